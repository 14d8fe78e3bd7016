"""The columns of a table below its header, and the faults and doubts found in them."""

import re
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._files.column import Column, Ints, Mask, quoted
from agony_rs._files.numbers import Numbers, middle, read_numbers
from agony_rs._files.opening import open_table
from agony_rs._files.table import Rows, Table, usual_width

from . import headers
from .header_row import Kind, find_header, kind_of
from .names import tidy_all
from .options import Key, Options
from .times import TimePart, as_times, is_season, read_times


class Sheet:
    """Columns by position. Each can be read as names, numbers or times."""

    def __init__(self, table: Table, options: Options, header: list[str], skip: int) -> None:
        """`skip` rows of the table are titles or the header. Without a header, it is empty."""
        self.table, self.options, self.header, self._skip = table, options, header, skip
        self.sample = table.sample[skip:]
        self.width = len(header) or usual_width(self.sample)
        self.doubts: list[str] = []
        """What to warn of."""
        self._faults: list[tuple[Mask, Callable[[int], str]]] = []
        self._columns: dict[int, Column] = {}
        self._kinds: dict[int, Kind] = {}

    @cached_property
    def rows(self) -> Rows:
        return self.table.load(self._skip, self.width)

    def __len__(self) -> int:
        return len(self.rows.number)

    @property
    def comment_lines(self) -> int:
        """The comments and the titles."""
        return self.rows.comments + max(
            self._skip - (bool(self.header) and not self.table.header), 0
        )

    def column(self, at: int) -> Column:
        if at not in self._columns:
            self._columns[at] = self.rows.column(at)
        return self._columns[at]

    def name(self, at: int) -> str:
        return self.header[at] if self.header else ""

    def first_cells(self, at: int) -> list[str]:
        """One cell for each row of the sample."""
        return [row[at] if at < len(row) else "" for row in self.sample]

    def filled_cells(self, at: int) -> list[str]:
        """The cells of the sample that are not empty."""
        return list(filter(None, self.first_cells(at)))

    def kind(self, at: int) -> Kind:
        """What most cells of the sample are. A season such as 2019-20 is a number."""
        if at not in self._kinds:
            cells = self.filled_cells(at)
            self._kinds[at] = "number" if is_season(self.name(at), cells) else kind_of(cells)
        return self._kinds[at]

    def cell(self, at: int, row: int) -> str:
        return self.column(at)[row]

    def names(self, at: int) -> tuple[Ints, list[str]]:
        """A code for each row, and the text that each code stands for."""
        codes, cells = self.column(at).distinct()
        return codes, tidy_all(cells)

    def numbers(self, at: int) -> Numbers:
        return read_numbers(self.column(at), self.options.decimal, self.table.separator)

    def times(self, at: int) -> tuple[Times, Mask]:
        """The times of the rows that have one, and which rows those are."""
        times, [valid], _ = read_times([self.time_part(at)], self.options.time_format)
        return as_times(times, valid), valid

    def time_part(self, at: int) -> TimePart:
        numbers = cache(lambda: self.numbers(at))
        details = (self.filled_cells(at), self.column(at), numbers, self.table.days_from_1904)
        return TimePart(self.name(at), self.kind(at), *details)

    def position(self, key: Key) -> int:
        """The column that an option names."""
        if found := headers.find_key(self.header, key):
            return self.only(found, "its position")[0]
        if re.fullmatch("[0-9]{1,9}", str(key)) and int(key) < self.width:
            return int(key)
        raise ValueError(f"There is no column {key!r}. {self.listing()}")

    def find(self, patterns: Sequence[str], among: Sequence[int]) -> list[int]:
        """Those of these columns whose header matches the first pattern that matches any."""
        return [among[at] for at in headers.find(list(map(self.name, among)), patterns)]

    def others(self, taken: Sequence[int]) -> list[int]:
        return sorted(set(range(self.width)).difference(taken))

    def only(self, found: list[int], option: str) -> list[int]:
        """Refuses to choose among several columns."""
        if len(found) > 1:
            both = " and ".join(map(self.title, found[:2]))
            raise ValueError(f"Both {both} fit (at {found[0]} and {found[1]}). Choose by {option}.")
        return found

    def title(self, at: int) -> str:
        """What a message calls a column."""
        return f"column {self.key(at)}"

    def key(self, at: int) -> str:
        """A column as the value of an option."""
        return repr(self.name(at) or at)

    def listing(self) -> str:
        names = self.header or self.sample[0]
        shown = ", ".join(f"{at} {quoted(name)}" for at, name in enumerate(names[:30]))
        start = "The columns are" if self.header else "There is no header, and the first row has"
        return f"{start} {shown}{', ...' if len(names) > 30 else '.'}"

    def where(self, row: int) -> str:
        unit = self.table.unit
        return f"{unit[0].upper()}{unit[1:]} {self.rows.number[row]}"

    def fault(self, rows: Mask, describe: Callable[[int], str]) -> None:
        """Marks rows that are bad as a whole. `describe` goes on from "Line 7".

        That explains their bad cells, so it is reported before those.
        """
        self._faults.insert(0, (rows, describe))

    def require(self, at: int, valid: Mask, what: str) -> None:
        """Marks the rows whose cell in this column is not `what` it should be."""

        def describe(row: int) -> str:
            if not (cell := self.cell(at, row)).strip():
                return f"has nothing in {self.title(at)}"
            return f"has {quoted(cell)} in {self.title(at)}, which is not {what}"

        if not valid.all():
            self._faults.append((~valid, describe))

    def bad_rows(self, among: Mask) -> Mask:
        """The faulty ones among these rows. Raises for the first unless they are to be skipped."""
        bad: Mask = among & np.logical_or.reduce([mask for mask, _ in self._faults])
        if bad.any() and (not self.options.skip_bad_rows or bad.all()):
            row, count = int(np.argmax(bad)), int(bad.sum())
            fault = next(describe(row) for mask, describe in self._faults if mask[row])
            advice = (
                "No row can be read. Name other columns, or do without one, as with time=None or "
                "weights=None."
                if bad.all() and (count > 1 or self.options.skip_bad_rows)
                else f"Mend it, or leave out and count bad rows ({count:,} of {len(bad):,}) with "
                "skip_bad_rows=True."
            )
            raise ValueError(f"{self.where(row)} {fault}. {advice}")
        return bad

    def check_widths(self, used: Sequence[int]) -> Mask:
        """Marks the rows whose cells may have slipped into another column. Returns the others.

        Empty cells may be missing at the end of a row, or be there in excess. But between spaces
        a missing cell could be any, and an excess may have pushed an unused last column out.
        """
        sizes, filled = self.rows.width, self.rows.filled
        if sizes is None or filled is None:
            return np.ones(len(self), bool)
        slipped = filled > self.width
        if self.table.separator == " ":
            slipped |= sizes < self.width
        elif self.width - 1 not in used and sizes.max(initial=0) > self.width:
            slipped |= sizes > max(self.width, middle(sizes))
        self.fault(slipped, lambda row: f"has {sizes[row]} cells where {self.width} are expected")
        return ~slipped


def open_sheet(given: Any) -> Sheet:
    """The columns of a path, an open file or a data frame. A file must have a header."""
    options, table = Options(header=True), open_table(given, lambda row: False)
    if not isinstance(table, Table):
        raise ValueError("The file holds a graph, not a table.")
    return Sheet(table, options, *find_header(table, options))
