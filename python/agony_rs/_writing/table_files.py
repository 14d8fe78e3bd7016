"""A table as CSV, JSON or Parquet."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.times import Times
from agony_rs._extras import require
from agony_rs._files.column import FORMULA
from agony_rs._record.table_columns import Column, Columns, SomeTimes, unused
from agony_rs._terminal import printable

from .rows import Style, blocks, rows
from .whole_files import save_text

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_JSON_STYLE = Style(json.JSONEncoder(ensure_ascii=False).encode, missing="null", quote='"')


def edge_table(edges: EdgeList) -> Columns:
    """One row for each edge: the names of its ends, and its attributes."""
    names = np.array(edges.names, dtype=object)
    columns: Columns = {"source": names[edges.source], "target": names[edges.target]}
    for name, cells in edges.columns.items():
        column = np.array(cells, dtype=object) if isinstance(cells, list) else cells
        columns[unused(name, columns)] = column
    return columns


def save_table(suffix: str, columns: Columns, path: Path, own: Sequence[str] = ()) -> None:
    """Writes the format that `suffix` names. `own` is as in `csv_text`."""
    if suffix == ".parquet":
        _save_parquet(columns, path)
    else:
        save_text(csv_text(columns, own) if suffix == ".csv" else json_text(columns), path)


def csv_text(
    columns: Columns, own: Sequence[str] = (), *, on_terminal: bool = False
) -> Iterator[str]:
    """CSV that a spreadsheet opens safely, in parts.

    `own` has the headers of the first columns, if those are the user's and stay as they are. Only
    on a terminal are control characters escaped.
    """

    def cell(value: Any, is_own: bool = False) -> str:
        if not isinstance(value, str | tuple):
            return str(value)
        name = value if isinstance(value, str) else "; ".join(value)
        if on_terminal:
            name = printable(name)
        if not is_own and FORMULA.match(name):
            name = "'" + name  # An apostrophe keeps a spreadsheet from running it.
        return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name

    layout: list[str | tuple[Column, Style]] = []
    for at, column in enumerate(columns.values()):
        layout += [(column, Style(partial(cell, is_own=at < len(own)))), ","]
    header = [cell(name, True) for name in own] + [cell(name) for name in list(columns)[len(own) :]]
    yield ",".join(header) + "\n"
    yield from rows([*layout[:-1], "\n"])


def json_text(columns: Columns) -> Iterator[str]:
    """A list with one object per row, in parts."""
    layout: list[str | tuple[Column, Style]] = []
    for name, column in columns.items():
        key = _JSON_STYLE.spell(name)
        layout += [f", {key}: " if layout else f",\n{{{key}: ", (column, _JSON_STYLE)]
    blocks = rows([*layout, "}"])
    yield "[" + next(blocks, "").removeprefix(",")
    yield from blocks
    yield "\n]\n"


def _save_parquet(columns: Columns, path: Path) -> None:
    """Each column keeps its type, and each block is one row group."""
    arrow, parquet = require("pyarrow", "files"), require("pyarrow.parquet", "files")
    tables = (
        arrow.table([_array(arrow, column) for column in block], list(columns))
        for block in blocks(columns.values())
    )
    if (first := next(tables, None)) is None:
        first = arrow.table({name: _array(arrow, column) for name, column in columns.items()})
    with parquet.ParquetWriter(path, first.schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table.cast(first.schema))


def save_parquet_beside(data: bytes, columns: Columns, path: Path) -> None:
    """Writes the Parquet file that `data` holds, with these columns after its own."""
    arrow, parquet = require("pyarrow", "files"), require("pyarrow.parquet", "files")
    table = parquet.read_table(arrow.BufferReader(data))
    for name, column in columns.items():
        table = table.append_column(name, _array(arrow, column))
    parquet.write_table(table, path)


def _array(arrow: Any, column: Column, missing: Any = None) -> Any:
    if isinstance(column, SomeTimes):
        return _array(arrow, column.times, ~column.known)
    if not isinstance(column, Times):
        return arrow.array(column, from_pandas=True)  # So that NaN is missing.
    if column.kind == "number":
        return arrow.array(column.values, mask=missing)
    nanoseconds = np.datetime_data(column.values.dtype)[0] == "ns"
    unit = "D" if column.whole_days else "ns" if nanoseconds else "us"
    array = arrow.array(column.values.astype(f"datetime64[{unit}]"), mask=missing)
    if column.zone is None or column.whole_days:
        return array
    zone = arrow.scalar(datetime.now(column.zone)).type.tz
    return array.cast(arrow.timestamp(unit, zone))
