"""Finds the format of a file by its contents."""

import os
from typing import Any

from .contents import ZIP, load
from .formats import graphs, records
from .formats.delimited import IsHeader, open_delimited
from .formats.encoding import as_utf8
from .formats.frames import open_frame
from .table import RawTable

_PARQUET = b"PAR1"
_XLS = b"\xd0\xcf\x11\xe0"
_FEATHER = "Feather, which is not read. Load it with pandas.read_feather, and pass the frame."
_NOT_READ = {
    b"ARROW1\0\0": _FEATHER,
    b"FEA1\0\0\0\0": _FEATHER,
    "\u26fe gt".encode(): "graph-tool's. Load it with graph_tool.load_graph, and pass the graph.",
}
"""What other formats start with, and how to bring them in."""


def open_table(
    given: Any,
    is_header: IsHeader,
    *,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> RawTable | graphs.GraphFile:
    """The contents of a path, an open file, a data frame or an array.

    `is_header` helps to choose among the separators of a text and the sheets of a workbook.
    """
    if not isinstance(given, str | os.PathLike) and not callable(getattr(given, "read", None)):
        return open_frame(given)
    data, suffix = load(given)
    for start, remedy in _NOT_READ.items():
        if data.startswith(start):
            raise ValueError(f"The file's format is {remedy}")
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
