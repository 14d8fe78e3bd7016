"""The columns of a table below its titles and its header."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np

from .cell_dates import format_of
from .cell_names import Names, read_names, tidy_all
from .cell_numbers import Numbers, Values, read_numbers
from .column import Ints, Mask, RawColumn, and_more, quoted
from .graph_files import GraphFile
from .raw_table import SAMPLE, Kind, RawTable, Rows, kind_of, usual_width


@dataclass(frozen=True)
class NamedColumns:
    """`at` is always the position of a column. What is worked out from one is kept."""

    table: RawTable
    header: list[str]
    """Empty if there is none."""
    sample: list[list[str]]
    """The first rows, from which the kind of each column is judged."""
    rows: Rows
    decimal: str | None
    """The mark before the decimals of numbers, if it was given."""
    graph: GraphFile | None = None
    files: list[str] = field(default_factory=list)
    """The names of the files, if several were joined."""
    cache: dict[tuple[Any, ...], Any] = field(default_factory=dict)
    """Copies that have the same rows share it."""

    def __len__(self) -> int:
        return len(self.rows.number)

    @cached_property
    def width(self) -> int:
        return len(self.header) or usual_width(self.sample)

    def _once(self, make: Callable[[], Any], *key: Any) -> Any:
        if key not in self.cache:
            self.cache[key] = make()
        return self.cache[key]

    @property
    def head(self) -> Self:
        """The sample as columns of their own."""
        rows = Rows(lambda at: RawColumn.of(self.first_cells(at)), np.arange(len(self.sample)))
        return replace(self, rows=rows, graph=None, cache=self._once(dict, "head"))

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

    def numbers(self, at: int) -> Numbers:
        marks = self.decimal, self.table.separator
        numbers: Numbers = self._once(lambda: read_numbers(self.column(at), *marks), at, marks)
        return numbers

    def first_numbers(self, at: int) -> Values:
        """Those of the sample, under the decimal mark that reads more of them."""
        column = RawColumn.of(self.filled_cells(at))
        readings = (read_numbers(column, mark, None) for mark in ".,")
        values, valid = max(readings, key=lambda numbers: numbers.valid.sum())
        return values[valid]

    def is_calendar_time(self, at: int) -> bool:
        """Whether a column has numbers that are dates, such as Unix times."""
        if self.kind(at) != "number" or max(map(len, self.filled_cells(at))) < 8:
            return False
        return format_of(self.first_numbers(at), named_date=False) != "number"

    def cell(self, at: int, row: int) -> str:
        return self.column(at)[row]

    def coded_cells(self, at: int) -> tuple[Ints, list[str]]:
        """A code for each row, and the text that each code stands for."""
        codes, cells = self._once(self.column(at).distinct, "names", at)
        return codes, tidy_all(cells)

    def distinct_cells(self, at: int) -> list[str]:
        return self.coded_cells(at)[1]

    def each(self, at: int, read: Callable[[str], Any], kind: type = bool) -> Any:
        """An array of what `read` makes of each row's cell. It is called once for equal cells."""
        codes, cells = self.coded_cells(at)
        return np.array(list(map(read, cells)), kind)[codes]

    def cells_in(self, at: int, rows: Mask) -> list[str]:
        """The distinct cells of some rows."""
        codes, cells = self.coded_cells(at)
        return [cells[code] for code in np.flatnonzero(np.bincount(codes[rows]))]

    def vertices_as_typed(self, *columns: int) -> Names:
        if self.graph and max(columns) < 2:
            return Names(self.graph.names, self.graph.ends[list(columns)][:, self.rows.number])
        is_csv = self.table.separator == ","
        names: Names = self._once(lambda: read_names(map(self.column, columns), is_csv), *columns)
        return names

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

    def identities(self) -> list[tuple[str, int]]:
        """What each column is matched by in another file: its name, and how many of that name
        stand before it."""
        names = list(map(self.name, range(self.width)))
        return [(name, names[:at].count(name)) for at, name in enumerate(names)]

    # Fewer rows, or more

    def without_repeated_header(self) -> Self:
        """Where exports were joined, the header comes again. Letters and numbers may be names."""
        header, rows = self.header, self.rows
        longest = max(header, key=len, default="")
        if self.table.header or len(longest) < 2 or longest.isdecimal():
            return self
        if longest.encode() + b"\0" not in self.column(header.index(longest)).text:
            return self
        again = np.ones(len(self), bool)
        for at, name in enumerate(header):
            codes, cells = rows.column(at).distinct()
            again &= codes == (cells.index(name) if name in cells else -1)
        rows = rows.take(~again)._replace(comments=rows.comments + int(again.sum()))
        return replace(self, rows=rows, sample=[x for x in self.sample if x != header], cache={})

    @classmethod
    def joined(cls, parts: Sequence[Self], files: list[str], add_file_column: bool) -> Self:
        """The rows of several files. A column is empty for a file that lacks it."""
        first, identities = parts[0], [part.identities() for part in parts]
        columns = list(dict.fromkeys(chain.from_iterable(identities)))
        header = [name for name, _ in columns] if first.header else []
        if header and add_file_column and "file" not in header:
            header.append("file")
        width = max(len(header), len(columns))

        def column(at: int, parts: Sequence[Self] = parts) -> RawColumn:
            pieces = []
            for file, part, own in zip(files, parts, identities, strict=True):
                if at == len(columns):
                    pieces.append(RawColumn.of([file] * len(part)))
                elif columns[at] in own:
                    pieces.append(part.column(own.index(columns[at])))
                else:
                    pieces.append(RawColumn(b"\0" * len(part)))
            return RawColumn.joined(pieces)

        share = SAMPLE // len(parts) + 1
        heads = [replace(part, sample=part.sample[:share], cache={}).head for part in parts]
        sample = zip(*(column(at, heads).cells() for at in range(width)), strict=True)
        agreed = {
            option: value
            for option, value in first.table.settled.items()
            if all(part.table.settled.get(option) == value for part in parts)
        }
        return replace(
            first,
            table=replace(first.table, settled=agreed),
            header=header,
            sample=list(map(list, sample)),
            rows=Rows.joined(column, [(part.rows, width - part.width) for part in parts]),
            files=files,
            cache={},
        )

    # Words for messages

    def place(self, row: int) -> str:
        """Such as "line 7", or "line 7 of b.csv"."""
        file = "" if self.rows.file is None else f" of {self.files[self.rows.file[row]]}"
        return f"{self.table.unit} {self.rows.number[row]}{file}"

    def row_title(self, row: int) -> str:
        """The `place` of a row, at the start of a sentence."""
        return self.place(row)[0].upper() + self.place(row)[1:]

    def places(self, rows: Ints | Mask) -> str:
        """Such as "line 7, line 9 and 40 more"."""
        rows = np.flatnonzero(rows if rows.dtype == bool else np.bincount(rows))
        return ", ".join(map(self.place, rows[:2].tolist())) + and_more(len(rows), 2)

    def listing(self) -> str:
        names = self.header or self.sample[0]
        shown = ", ".join(f"{at} {quoted(name)}" for at, name in enumerate(names[:30]))
        start = "The columns are" if self.header else "There is no header, and the first row has"
        return f"{start} {shown}{', ...' if len(names) > 30 else '.'}"
