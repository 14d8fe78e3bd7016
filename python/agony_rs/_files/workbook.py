"""Excel workbooks, through python-calamine."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import dropwhile

from agony_rs._advice import keyword, refusal
from agony_rs._extras import require

from . import limits
from .raw_table import TITLE_ROWS, RawTable
from .text_files import IsHeader

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)[^>]*(?<!/)>(?!</)""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)[^>]*><(?:\w+:)?c(?![^>]*\br=)""")
_ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c\s[^>]*?\bt=["'])e(["'])""")


def open_workbook(data: bytes, sheet: str | int | None, is_header: IsHeader) -> RawTable:
    calamine = require("python_calamine", "files")
    from_1904 = False
    if data.startswith(b"PK"):  # An xlsx file is a zip archive.
        with _workbook_errors():
            parts = _parts(data)
            cells = max(map(_used_range, parts.values()))
        limits.check(cells, limits.SHEET_CELLS, "cells in the used range of a sheet")
        from_1904 = bool(re.search(rb"""date1904=["'](1|true)""", parts["xl/workbook.xml"]))
        if any(map(_ERROR_CELL.search, parts.values())):
            data = _with_errors_as_text(parts)
    with _workbook_errors():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))

    def open_sheet(name: str) -> RawTable:
        with _workbook_errors():
            grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return _table(grid, name if len(names) > 1 else None, from_1904)

    names = book.sheet_names
    listing = f"The sheets are {', '.join(map(repr, names))}."
    if sheet is not None:
        by_key = {str(at): name for at, name in enumerate(names)} | {name: name for name in names}
        if (name := by_key.get(str(sheet))) is None:
            raise ValueError(f"There is no sheet {sheet!r}. {listing}")
        return open_sheet(names[sheet] if isinstance(sheet, int) else name)
    tables = [table for table in map(open_sheet, names) if table.sample]
    if not tables:
        raise ValueError("The file has no rows.")
    known = [t for t in tables if any(map(is_header, t.sample[:TITLE_ROWS]))]
    if len(known or tables) > 1:
        raise refusal("Say which sheet to read, with ", keyword("sheet"), f". {listing}")
    return (known or tables)[0]


def _table(grid: list[list[object]], sheet: str | None, from_1904: bool) -> RawTable:
    def has_text(row: Sequence[object]) -> bool:
        return any(not isinstance(cell, str) or cell.strip() for cell in row)

    numbers = [number for number, row in enumerate(grid, 1) if has_text(row)]
    columns = zip(*(grid[number - 1] for number in numbers), strict=True)
    used = list(dropwhile(lambda column: not has_text(column), columns))
    notes, settled = ([f"sheet: {sheet}"], {"sheet": sheet}) if sheet else ([], {})
    return RawTable.of_lists(
        None, used, numbers, notes=notes, settled=settled, days_from_1904=from_1904
    )


def _parts(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError("it is a zip archive, but not xlsx or a single table")
        return {name: archive.read(name) for name in archive.namelist()}


def _with_errors_as_text(parts: dict[str, bytes]) -> bytes:
    """Calamine gives a cell such as #REF! as an empty one, which would hide it."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, _ERROR_CELL.sub(rb"\1str\2", xml))
    return data.getvalue()


def _used_range(xml: bytes) -> int:
    """Calamine holds a sheet as a full rectangle, so one far cell could take all memory.

    Cells that have a format but no value do not count.
    """
    cells = _FILLED_CELL.findall(xml)
    width = max(map(_column_number, {letters for letters, _ in cells}), default=1)
    return width * max(map(int, [*(row for _, row in cells), *_ROW.findall(xml)]), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters.upper()[::-1][:9]))


@contextmanager
def _workbook_errors() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as why:  # A panic in calamine is no Exception.
        raise ValueError(f"The file cannot be read as a workbook: {why}.") from why
