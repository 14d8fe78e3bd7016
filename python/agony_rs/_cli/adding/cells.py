"""The cells of the user's table as they stand in the file."""

import csv
import io
import re

import numpy as np

from agony_rs._cli.joining import unused
from agony_rs._contests.times import Times
from agony_rs._files.column import Typed
from agony_rs._files.formats.encoding import as_utf8
from agony_rs._reading.sheet import Sheet
from agony_rs._tables.columns import Column, Columns, SomeTimes


def own_cells(sheet: Sheet, data: bytes) -> tuple[list[str], Columns]:
    """The header, and the columns under names that differ. `data` is the file.

    Cells are text, except for the numbers and times of a format that has types.
    """
    header = sheet.header or [f"column_{at}" for at in range(sheet.width)]
    columns = [_column(sheet, at) for at in range(sheet.width)]
    if lines := _untrimmed_lines(sheet, data):
        rows = [lines.get(line, []) for line in sheet.rows.number.tolist()]
        for at, column in enumerate(columns):
            assert isinstance(column, np.ndarray)
            cells = np.array([row[at] if at < len(row) else "" for row in rows], dtype=object)
            columns[at] = np.where(list(map(str.strip, cells)) == column, cells, column)
        header = next((x for x in lines.values() if list(map(str.strip, x)) == header), header)
    named: Columns = {}
    for name, column in zip(header, columns, strict=True):
        named[unused(name, named)] = column
    return header, named


def _column(sheet: Sheet, at: int) -> Column:
    column = sheet.column(at)
    if not isinstance(column, Typed):
        return np.array(column.cells(), dtype=object)
    if column.values.dtype.kind != "M":
        return np.ma.masked_array(column.values, ~column.present)
    values = np.where(column.present, column.values, np.zeros(1, column.values.dtype))
    return SomeTimes(Times(values, "numpy", column.zone), column.present)


def _untrimmed_lines(sheet: Sheet, data: bytes) -> dict[int, list[str]]:
    """The cells of each line, if the reader has taken spaces off the ends of any."""
    if (separator := sheet.table.separator) in (None, " "):
        return {}
    text, border = as_utf8(data, None)[0].decode(errors="ignore"), re.escape(f'{separator}"\n')
    if not re.search(f"[{border}] | [{border}]", f"\n{text}\n"):
        return {}
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=str(separator))
    lines, start = {}, 1
    try:
        for row in reader:
            lines[start], start = row, reader.line_num + 1
    except csv.Error:  # A cell is longer than this module allows.
        return {}
    return lines
