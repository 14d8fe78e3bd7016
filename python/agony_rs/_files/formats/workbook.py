"""Excel workbooks, through python-calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time

from agony_rs._extras import require

from .. import limits
from ..column import Column
from ..layout import TITLE_ROWS, names_the_sides
from ..options import Options
from ..table import SAMPLE, Rows, Table

XLS = b"\xd0\xcf\x11\xe0"


def open_workbook(data: bytes, options: Options) -> Table:
    calamine = require("python_calamine", "files")
    with _reading():
        cells = 0 if data.startswith(XLS) else _largest_sheet(data)
    limits.check(cells, limits.SHEET_CELLS, "cells in the used range of a sheet")
    with _reading():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))

    def open_sheet(name: str) -> Table:
        with _reading():
            grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return _table(grid, [f"sheet: {name}"] * (len(names) > 1))

    names = book.sheet_names
    listing = f"The sheets are {', '.join(map(repr, names))}."
    if options.sheet is not None:
        by_key = {str(at): name for at, name in enumerate(names)} | {name: name for name in names}
        if (name := by_key.get(str(options.sheet))) is None:
            raise ValueError(f"There is no sheet {options.sheet!r}. {listing}")
        return open_sheet(names[options.sheet] if isinstance(options.sheet, int) else name)
    tables = [table for table in map(open_sheet, names) if table.sample]
    if not tables:
        raise ValueError("The file has no rows.")
    known = [t for t in tables if any(names_the_sides(r, options) for r in t.sample[:TITLE_ROWS])]
    if len(known or tables) > 1:
        raise ValueError(f"Say which sheet to read, with sheet=. {listing}")
    return (known or tables)[0]


def _table(grid: list[list[object]], notes: list[str]) -> Table:
    def has_text(row: list[object]) -> bool:
        return any(not isinstance(cell, str) or cell.strip() for cell in row)

    numbers = [number for number, row in enumerate(grid, 1) if has_text(row)]
    rows = [grid[number - 1] for number in numbers]
    sample = [list(map(_text, row)) for row in rows[:SAMPLE]]
    left = min((next(at for at, cell in enumerate(row) if cell) for row in sample), default=0)

    def fetch(positions: list[int]) -> Rows:
        columns = [Column.of([_text(row[left + at]) for row in rows]) for at in positions]
        return Rows.even(columns, numbers, len(rows[0]) - left)

    return Table([row[left:] for row in sample], fetch, notes=notes)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return cell.isoformat() if isinstance(cell, date | time) else str(cell).strip()


def _largest_sheet(data: bytes) -> int:
    """Calamine holds a sheet as a full rectangle, so one far cell could take all memory."""
    largest = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError("it is a zip archive, but not xlsx or a single table")
        for name in archive.namelist():
            xml = archive.read(name)
            letters = set(re.findall(rb"""\sr=["']([A-Za-z]+)\d""", xml))
            rows = set(re.findall(rb"""\sr=["'][A-Za-z]*(\d+)""", xml))
            width = max((_column_number(column) for column in letters), default=0)
            largest = max(largest, width * max(map(int, rows), default=0))
    return largest


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters.upper()[::-1][:9]))


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as why:  # A panic in calamine is no Exception.
        raise ValueError(f"The file cannot be read as a workbook: {why}.") from why
