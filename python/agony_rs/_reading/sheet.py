"""The columns of a table below its header, and the options with which they are read."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from agony_rs._files.column import Ints, Mask, RawColumn, quoted
from agony_rs._files.formats.graphs import GraphFile
from agony_rs._files.kinds import Kind, kind_of
from agony_rs._files.numbers import Numbers, read_numbers
from agony_rs._files.table import RawTable, Rows, usual_width

from .names import Names, read_names, tidy_all
from .options import EXTRAS, ROLES, Key, Options, keys
from .words import find, find_key


@dataclass(frozen=True)
class Sheet:
    """Columns by position. Each can be read as cells, names or numbers."""

    table: RawTable
    header: list[str]
    """Empty if there is none."""
    sample: list[list[str]]
    """The first rows, from which the kind of each column is judged."""
    rows: Rows
    options: Options
    graph: GraphFile | None = None
    labels: int | None = None
    """The column of a matrix that has the names of its rows."""
    files: list[str] = field(default_factory=list)
    """The names of the files, if several were joined."""
    left_out: int = 0
    """How many rows `where` left out."""
    cache: dict[tuple[Any, ...], Any] = field(default_factory=dict)
    """What has been worked out from the rows. Sheets that differ only in options share it."""

    def __len__(self) -> int:
        return len(self.rows.number)

    @cached_property
    def width(self) -> int:
        return len(self.header) or usual_width(self.sample)

    def with_options(self, **changes: Any) -> "Sheet":
        return replace(self, options=replace(self.options, **changes))

    def _once(self, make: Callable[[], Any], *key: Any) -> Any:
        if key not in self.cache:
            self.cache[key] = make()
        return self.cache[key]

    @property
    def head(self) -> "Sheet":
        """The sample as a sheet of its own."""
        rows = Rows(lambda at: RawColumn.of(self.first_cells(at)), np.arange(len(self.sample)))
        return replace(self, rows=rows, graph=None, cache=self._once(dict, "head"))

    @property
    def was_read_before(self) -> bool:
        """Whether this is a graph that came from `read`, so that its results are edges already."""
        return self.graph is not None and "meaning" in self.graph.attributes

    # The contents of a column

    def name(self, at: int) -> str:
        return self.header[at] if self.header else ""

    def column(self, at: int) -> RawColumn:
        column: RawColumn = self._once(lambda: self.rows.column(at), "column", at)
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

    def vertices(self, *columns: int) -> Names:
        """The names in these columns, numbered together, after `rename` and `same_names`."""
        return self.vertices_as_typed(*columns).renamed(self.options)

    def vertices_as_typed(self, *columns: int) -> Names:
        if self.graph and max(columns) < 2:
            return Names(self.graph.names, self.graph.ends[list(columns)][:, self.rows.number])
        is_csv = self.table.separator == ","
        names: Names = self._once(lambda: read_names(map(self.column, columns), is_csv), *columns)
        return names

    def numbers(self, at: int) -> Numbers:
        marks = self.options.decimal, self.table.separator
        numbers: Numbers = self._once(lambda: read_numbers(self.column(at), *marks), at, marks)
        return numbers

    def belongs_to_a_vertex(self, at: int, sides: list[int], repeats: int = 3) -> bool:
        """Whether a column varies, but not among the rows of one source, or else of one target.

        Names must come again at least `repeats` times for that to mean something.
        """
        cells = self.first_cells(at)
        for side in sides:
            names = self.first_cells(side)
            constant = len(set(zip(names, cells, strict=True))) == len(set(names))
            if constant and len(names) - len(set(names)) >= repeats and len(set(cells)) > 1:
                return True
        return False

    # Columns and options

    def has(self, key: Key) -> bool:
        is_position = re.fullmatch("[0-9]{1,9}", str(key)) and int(key) < self.width
        return bool(is_position or find_key(self.header, key))

    def position(self, key: Key) -> int:
        if not self.has(key):
            raise ValueError(f"There is no column {key!r}. {self.listing()}")
        first, *others = find_key(self.header, key) or [int(key)]
        if others:
            raise ValueError(
                f"Columns {first} and {others[0]} are both {key!r}. Name one by its position."
            )
        return first

    def key(self, at: int) -> Key:
        """A column as the value of an option."""
        return self.name(at) if self.name(at) and self.header.count(self.name(at)) == 1 else at

    def keys(self, columns: Sequence[int]) -> Key | list[Key] | None:
        """Any number of columns as the value of an option."""
        return list(map(self.key, columns)) if columns[1:] else next(map(self.key, columns), None)

    def at(self, *options: str) -> list[int]:
        """The columns that these options name."""
        if self.options.layout == "matrix":
            return []
        return [self.position(key) for x in options for key in keys(getattr(self.options, x))]

    def free(self, *also: str) -> list[int]:
        """The columns that have no role yet, and that none of these further options names."""
        taken = self.at(*ROLES, *also)
        return [at for at in range(self.width) if at not in taken and self.may_have_role(at)]

    def may_have_role(self, at: int) -> bool:
        return self.table.fixed_columns is None or self.name(at) in self.table.fixed_columns

    def unused(self) -> list[int]:
        """The columns that no option names, not even to keep them or to select rows by them."""
        taken = [*self.at(*ROLES, *EXTRAS, "keep"), *map(self.position, self.options.where or ())]
        return [at for at in range(self.width) if at not in taken]

    def find(self, patterns: Sequence[str], among: Sequence[int]) -> list[int]:
        """Those of these columns whose header matches the first pattern that matches any."""
        return [among[at] for at in find(list(map(self.name, among)), patterns)]

    def is_called(self, at: int, *patterns: str) -> bool:
        return bool(find([self.name(at)], patterns))

    # Words for messages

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
