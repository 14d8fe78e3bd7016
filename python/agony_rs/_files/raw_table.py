"""What every format is turned into, and what kind of cells a column of it holds."""

import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .cell_dates import MONTH_NAME, MONTHS, is_clock, is_date
from .cell_numbers import is_number
from .column import Ints, Mask, RawColumn, shape_of

SAMPLE = 500
"""The header and the kind of each column are found from this many rows."""
TITLE_ROWS = 30
"""A header is looked for in this many rows."""
Kind: TypeAlias = Literal["", "number", "date", "clock", "text"]

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}
BLANK = re.compile(r"(?i)[-\u2013\u2014.*x\u00d7\\/ ]*|na|n/a|nan|null")
"""A cell of a matrix that has no wins."""
_SEASON = re.compile(r"(\d\d|\d{4}) ?[-/\u2013] ?(?:\d\d)?(\d\d)")


class Rows(NamedTuple):
    """The rows that are not blank."""

    column: Callable[[int], RawColumn]
    number: NDArray[np.integer[Any]]
    """What a message calls each row: its line in a text file."""
    width: NDArray[np.uint32] | None = None
    """How many cells each row has, in a format where they can slip into another column."""
    filled: NDArray[np.uint32] | None = None
    """How many it has without the empty ones at its end."""
    comments: int = 0
    file: Ints | None = None
    """Where files were joined: the one that each row is from."""

    def take(self, rows: Mask) -> "Rows":
        arrays: Any = {k: v[rows] for k, v in self._asdict().items() if isinstance(v, np.ndarray)}
        return self._replace(column=lambda at: self.column(at).take(rows), **arrays)

    @staticmethod
    def joined(column: Callable[[int], RawColumn], parts: "list[tuple[Rows, int]]") -> "Rows":
        """Each part comes with the number of columns that it lacks."""
        sizes = [
            (x.width + n, x.filled + n)
            for x, n in parts
            if x.width is not None and x.filled is not None
        ]
        width, filled = np.hstack(sizes) if len(sizes) == len(parts) else (None, None)
        file = np.repeat(np.arange(len(parts)), [len(x.number) for x, _ in parts])
        number = np.concatenate([x.number for x, _ in parts])
        return Rows(column, number, width, filled, sum(x.comments for x, _ in parts), file)


@dataclass(frozen=True)
class RawTable:
    sample: list[list[str]]
    """The first rows that are not blank."""
    load: Callable[[int, int], Rows]
    """Takes a number of rows to skip and a number of columns, and reads all other rows."""
    header: list[str] | None = None
    """The names of the columns, in a format that sets them apart."""
    unit: str = "row"
    """The word before a row's number in a message."""
    separator: str | None = None
    konect: bool = False
    """Whether the first line marks the file as one of the KONECT collection."""
    days_from_1904: bool = False
    """Whether this is a workbook that counts days from 1904 instead of 1900."""
    fixed_columns: tuple[str, ...] | None = None
    """In a format that says where the game is: those columns. No other gets a role unasked."""
    notes: list[str] = field(default_factory=list)
    """What was decided about the file as a whole."""
    settled: dict[str, str] = field(default_factory=dict)
    """The options that say so: the separator, the encoding, the sheet, or a fixed layout."""

    @classmethod
    def of_columns(
        cls,
        header: list[str] | None,
        column: Callable[[int], RawColumn],
        numbers: Sequence[int],
        first_rows: list[RawColumn],
        **details: Any,
    ) -> Self:
        """A table that makes a column when it is needed. `numbers` has one entry per row."""

        def load(skip: int, width: int) -> Rows:
            return Rows(lambda at: column(at).after(skip), np.asarray(numbers)[skip:])

        sample = zip(*(cells.cells() for cells in first_rows), strict=True)
        return cls(list(map(list, sample)), load, header, **details)

    @classmethod
    def of_lists(
        cls,
        header: list[str] | None,
        columns: Sequence[Sequence[Any]],
        numbers: Sequence[int],
        **details: Any,
    ) -> Self:
        """A table of Python values, given column by column."""
        first = [RawColumn.of_values(values[:SAMPLE]) for values in columns]
        return cls.of_columns(
            header, lambda at: RawColumn.of_values(columns[at]), numbers, first, **details
        )

    @property
    def width(self) -> int:
        return len(self.header) if self.header else usual_width(self.sample)


def usual_width(rows: list[list[str]]) -> int:
    """The most frequent number of cells; of several, the one that comes last."""
    widths = [len(row) for row in reversed(rows)]
    return max(dict.fromkeys(widths), key=widths.count, default=0)


def kind_of(cells: list[str]) -> Kind:
    """What most of these cells are; nothing if all are missing. A season is a number."""
    if are_seasons(cells) and len(cells[0]) > 5:
        could_be_months = all(len(cell) == 7 and "01" <= cell[5:] <= "12" for cell in cells)
        if not could_be_months:
            return "number"
    kinds: Counter[Kind] = Counter()
    for shape, count in Counter(map(shape_of, cells[:: len(cells) // 50 + 1])).items():
        if is_number(shape):
            kinds["number"] += count
        elif shape not in _MISSING:
            kinds["clock" if is_clock(shape) else "date" if is_date(shape) else "text"] += count
    return kinds.most_common(1)[0][0] if kinds else ""


def are_seasons(cells: list[str]) -> bool:
    """Whether all cells are like 2019-20."""
    return bool(cells) and all(_SEASON.fullmatch(x) and ordinal(x) is not None for x in cells)


def ordinal(cell: str) -> int | None:
    """The number of a part of a date: of `7`, `Week 7` or `July`, or a season's first year."""
    if season := _SEASON.fullmatch(cell):
        year = int(season[1])
        if (year + 1) % 100 != int(season[2]):
            return None
        this_year = time.gmtime().tm_year
        return year if len(season[1]) == 4 else this_year - (this_year - year) % 100
    if number := re.fullmatch(r"[^\W\d]*[ .]*([0-9]{1,9})(?:\.0*)?(?: ?[^\W\d]+)?", cell):
        return int(number[1])
    month = re.fullmatch(MONTH_NAME, cell.lower())
    return MONTHS.index(month["name"]) + 1 if month else None
