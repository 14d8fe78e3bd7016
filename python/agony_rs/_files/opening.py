"""Finds the format of a file by its contents."""

import os
from typing import Any

from .contents import ZIP, load
from .formats import graphs, records
from .formats.delimited import IsHeader, open_delimited
from .formats.encoding import as_utf8
from .formats.frames import open_frame
from .table import Table

_PARQUET = b"PAR1"
_XLS = b"\xd0\xcf\x11\xe0"


def open_table(
    given: Any,
    is_header: IsHeader,
    *,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Table | graphs.GraphFile:
    """The contents of a path, an open file, a data frame or an array.

    `is_header` helps to choose among the separators of a text and the sheets of a workbook.
    """
    if not isinstance(given, str | os.PathLike) and not callable(getattr(given, "read", None)):
        return open_frame(given)
    data, suffix = load(given)
    if data.startswith((ZIP, _XLS)):
        from .formats.workbook import open_workbook

        return open_workbook(data, sheet, is_header)
    if data.startswith(_PARQUET) and (data.endswith(_PARQUET) or suffix == ".parquet"):
        from .formats.parquet import open_parquet

        return open_parquet(data)
    if name := graphs.graph_format(data, suffix):
        return graphs.open_graph(data, name, encoding)
    text, guessed = as_utf8(data, encoding)
    table = records.open_records(text, suffix) or open_delimited(text, separator, is_header)
    if guessed:
        table.notes.append(f"encoding: {guessed} (a guess)")
        table.settled["encoding"] = guessed
    return table
