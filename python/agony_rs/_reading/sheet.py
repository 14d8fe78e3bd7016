"""The columns of a table below its header, with the options, faults and doubts of one reading."""

import re
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from agony_rs._files.column import Column, Ints, Mask, quoted
from agony_rs._files.doubt import Advice, Doubt
from agony_rs._files.formats.graphs import GraphFile
from agony_rs._files.kinds import Kind, kind_of
from agony_rs._files.numbers import Numbers, middle, read_numbers
from agony_rs._files.table import Rows, Table, usual_width

from .names import Names, read_names, tidy_all
from .options import DECIDING, ROLES, Auto, Key, Options, keys
from .words import find, find_key

_FEW_ROWS = 0.05
"""To lose this share of the rows is better than to lose the times of all."""


@dataclass
class Sheet:
    """Columns by position. Each can be read as cells, names or numbers."""

    table: Table
    header: list[str]
    """Empty if there is none."""
    sample: list[list[str]]
    """The first rows, from which the kind of each column is judged."""
    rows: Rows
    given: Options
    graph: GraphFile | None = None
    labels: int | None = None
    """The column of a matrix that has the names of its rows."""
    files: list[str] = field(default_factory=list)
    """The names of the files, if several were joined."""
    left_out: int = 0
    """How many rows `where` left out."""

    def __post_init__(self) -> None:
        self.options = replace(self.given)
        """The given options, and those that have been guessed so far."""
        self.width = len(self.header) or usual_width(self.sample)
        self.doubts: list[Doubt] = []
        self.notes = list(self.table.notes)
        """What was decided that no option says."""
        self._faults: list[tuple[Mask, int | None, Callable[[int], str]]] = []
        self._known: dict[tuple[Any, ...], Any] = {}

    def __len__(self) -> int:
        return len(self.rows.number)

    def _once(self, make: Callable[[], Any], *key: Any) -> Any:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]

    @property
    def head(self) -> "Sheet":
        """The sample as a sheet of its own."""
        rows = Rows(lambda at: Column.of(self.first_cells(at)), np.arange(len(self.sample)))
        head: Sheet = self._once(lambda: replace(self, rows=rows, graph=None), "head")
        head.options = self.options
        return head

    # The contents of a column

    def name(self, at: int) -> str:
        return self.header[at] if self.header else ""

    def column(self, at: int) -> Column:
        column: Column = self._once(lambda: self.rows.column(at), "column", at)
        return column

    def first_cells(self, at: int) -> list[str]:
        """One cell for each row of the sample."""
        return [row[at] if at < len(row) else "" for row in self.sample]

    def filled_cells(self, at: int) -> list[str]:
        return list(filter(None, self.first_cells(at)))

    def kind(self, at: int) -> Kind:
        kind: Kind = self._once(lambda: kind_of(self.filled_cells(at)), "kind", at)
        return kind

    def cell(self, at: int, row: int) -> str:
        return self.column(at)[row]

    def names(self, at: int) -> tuple[Ints, list[str]]:
        """A code for each row, and the text that each code stands for."""
        codes, cells = self._once(self.column(at).distinct, "names", at)
        return codes, tidy_all(cells)

    def each(self, at: int, read: Callable[[str], Any], kind: type = bool) -> Any:
        """An array of what `read` makes of each row's cell. It is called once for equal cells."""
        codes, cells = self.names(at)
        return np.array(list(map(read, cells)), kind)[codes]

    def cells_in(self, at: int, rows: Mask) -> list[str]:
        """The distinct cells of some rows."""
        codes, cells = self.names(at)
        return [cells[code] for code in np.flatnonzero(np.bincount(codes[rows]))]

    def comes_in_blocks(self, at: int) -> bool:
        """Whether the rows with equal cells in this column stand together."""
        codes, cells = self.names(at)
        return int(np.count_nonzero(np.diff(codes))) + 1 == len(cells)

    def vertices(self, *columns: int) -> Names:
        """The names in these columns, numbered together, after `rename` and `same_names`."""
        return self.vertices_as_typed(*columns).renamed(self.options)

    def vertices_as_typed(self, *columns: int) -> Names:
        if self.graph and max(columns) < 2:
            return Names(self.graph.names, self.graph.ends[list(columns)][:, self.rows.number])
        names: Names = self._once(lambda: read_names(*map(self.column, columns)), *columns)
        return names

    def numbers(self, at: int) -> Numbers:
        return read_numbers(self.column(at), self.options.decimal, self.table.separator)

    # Columns and options

    def position(self, key: Key) -> int:
        if found := find_key(self.header, key):
            if found[1:]:
                raise ValueError(
                    f"Columns {found[0]} and {found[1]} are both {key!r}. Name one by its position."
                )
            return found[0]
        if re.fullmatch("[0-9]{1,9}", str(key)) and int(key) < self.width:
            return int(key)
        raise ValueError(f"There is no column {key!r}. {self.listing()}")

    def key(self, at: int) -> Key:
        """A column as the value of an option."""
        return self.name(at) if self.name(at) and self.header.count(self.name(at)) == 1 else at

    def at(self, *options: str) -> list[int]:
        """The columns that these options name."""
        if self.options.layout == "matrix":
            return []
        return [self.position(key) for x in options for key in keys(getattr(self.options, x))]

    def keys(self, columns: Sequence[int]) -> Key | list[Key] | None:
        """Any number of columns as the value of an option."""
        return list(map(self.key, columns)) if columns[1:] else next(map(self.key, columns), None)

    def choose(self, **guessed: Any) -> None:
        self.options = copy(self.options)
        vars(self.options).update(guessed)

    def is_open(self, option: str) -> bool:
        return isinstance(getattr(self.options, option), Auto)

    def settle(self, option: str, columns: list[int]) -> None:
        """Gives an option these columns, unless it has been given or guessed already."""
        if self.is_open(option):
            self.choose(**{option: self.keys(columns)})

    def also(self, option: str, more: list[Any] | dict[Any, Any]) -> dict[str, Any]:
        """As advice: an option with these values beside those that it has."""
        own = getattr(self.options, option)
        return {option: {**(own or {}), **more} if isinstance(more, dict) else keys(own) + more}

    @property
    def deciding(self) -> dict[str, Any]:
        """The option that says who won, if there is one."""
        return {option: getattr(self.options, option) for option in self.options.naming(*DECIDING)}

    @property
    def was_read_before(self) -> bool:
        """Whether this is a graph that came from `read`, so that its results are edges already."""
        return self.graph is not None and "meaning" in self.graph.attributes

    def free(self, *also: str) -> list[int]:
        """The columns that have no role yet, and that none of these further options names."""
        return sorted(set(range(self.width)).difference(self.at(*ROLES, *also)))

    def find(self, patterns: Sequence[str], among: Sequence[int]) -> list[int]:
        """Those of these columns whose header matches the first pattern that matches any."""
        return [among[at] for at in find(list(map(self.name, among)), patterns)]

    def is_called(self, at: int, *patterns: str) -> bool:
        return bool(find([self.name(at)], patterns))

    def only(self, found: list[int], option: str) -> list[int]:
        """Refuses to choose among several columns."""
        if found[1:]:
            raise Doubt(
                f"Both {self.title(found[0])} and {self.title(found[1])} could be the {option}.",
                *(
                    Advice(f"If {self.title(x)} is the {option}", **{option: self.key(x)})
                    for x in found[:4]
                ),
                Advice(f"To read no {option}", **{option: None}),
            )
        return found

    # Messages

    def title(self, at: int) -> str:
        return f"column {self.key(at)!r}"

    def listing(self) -> str:
        names = self.header or self.sample[0]
        shown = ", ".join(f"{at} {quoted(name)}" for at, name in enumerate(names[:30]))
        start = "The columns are" if self.header else "There is no header, and the first row has"
        return f"{start} {shown}{', ...' if len(names) > 30 else '.'}"

    def place(self, row: int) -> str:
        """Such as "line 7", or "line 7 of b.csv"."""
        file = "" if self.rows.file is None else f" of {self.files[self.rows.file[row]]}"
        return f"{self.table.unit} {self.rows.number[row]}{file}"

    def where(self, row: int) -> str:
        """The `place` of a row, at the start of a sentence."""
        return self.place(row)[0].upper() + self.place(row)[1:]

    def places(self, rows: Ints | Mask) -> str:
        """Such as "line 7, line 9 and 40 more"."""
        rows = np.flatnonzero(rows if rows.dtype == bool else np.bincount(rows))
        more = f" and {len(rows) - 2:,} more" if len(rows) > 2 else ""
        return ", ".join(map(self.place, rows[:2].tolist())) + more

    def doubt(self, text: str, *advice: Advice) -> None:
        self.doubts.append(Doubt(text, *advice))

    # Bad rows

    def fault(self, rows: Mask, describe: Callable[[int], str]) -> None:
        """Marks rows that are bad as a whole. `describe` goes on from "Line 7".

        That explains their bad cells, so it is reported before those.
        """
        self._faults.insert(0, (rows, None, describe))

    def require(self, at: int, valid: Mask, what: str) -> None:
        """Marks the rows whose cell in this column is not `what` it should be."""

        def describe(row: int) -> str:
            if not (cell := self.cell(at, row)).strip():
                return f"has nothing in {self.title(at)}"
            return f"has {quoted(cell)} in {self.title(at)}, which is not {what}"

        if not valid.all():
            self._faults.append((~valid, at, describe))

    def bad_rows(self, among: Mask) -> Mask:
        """The faulty ones among these rows. Raises for the first unless they are to be skipped."""
        bad: Mask = among & np.logical_or.reduce([mask for mask, *_ in self._faults])
        if not bad.any() or (self.options.skip_bad_rows and not bad.all()):
            return bad
        row, count, time = int(np.argmax(bad)), int(bad.sum()), self.at("time")
        at, describe = next(fault[1:] for fault in self._faults if fault[0][row])
        text = f"{self.where(row)} {describe(row)}. "
        text += (
            "No row can be read."
            if bad.all()
            else f"Mend the bad rows ({count:,} of {len(bad):,})."
        )
        advice, are_games = [], False
        if at is not None and at in time:
            # A time that is missing, or known in part, does not cast doubt on the game.
            cell, whole = self.cell(at, row), time[: time.index(at)]
            is_unknown = "?" in cell or not re.search(r"\d", cell)
            are_games = bool(whole) or (is_unknown and count > _FEW_ROWS * len(bad))
            if whole:
                advice.append(Advice("To do without that column", time=self.keys(whole)))
            elif "?" in cell:
                advice.append(Advice("To read the years alone", time_format="year"))
            advice.append(Advice("To read no times", bool(whole), time=None))
        elif at in self.at("weights") and 2 * count > len(bad):
            advice.append(Advice("To read no weights", weights=None))
        skip = Advice("To leave out and count bad rows", are_games, skip_bad_rows=True)
        raise Doubt(text, *advice, skip)

    def check_widths(self) -> Mask:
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
        elif sizes.max(initial=0) > self.width and self.options.layout != "matrix":
            slipped |= (sizes > max(self.width, middle(sizes))) & (self.width - 1 in self.free())
        self.fault(slipped, lambda row: f"has {sizes[row]} cells where {self.width} are expected")
        return ~slipped
