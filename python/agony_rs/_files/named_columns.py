"""The columns of a table below its titles and its header."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np

from agony_rs._advice import Advice, refusal

from . import limits
from .cell_dates import format_of
from .cell_names import Names, read_names, tidy_all
from .cell_numbers import Values, read_numbers
from .column import Ints, Mask, RawColumn, quoted
from .graph_files import GraphFile
from .raw_table import SAMPLE, TITLE_ROWS, Kind, RawTable, Rows, kind_of, usual_width
from .text_files import IsHeader


@dataclass(frozen=True)
class NamedColumns:
    """`at` is always the position of a column. What is worked out from one is kept."""

    table: RawTable
    header: list[str]
    """Empty if there is none."""
    sample: list[list[str]]
    """The first rows, from which the kind of each column is judged."""
    rows: Rows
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

    def where(self, row: int) -> str:
        """The `place` of a row, at the start of a sentence."""
        return self.place(row)[0].upper() + self.place(row)[1:]

    def places(self, rows: Ints | Mask) -> str:
        """Such as "line 7, line 9 and 40 more"."""
        rows = np.flatnonzero(rows if rows.dtype == bool else np.bincount(rows))
        more = f" and {len(rows) - 2:,} more" if len(rows) > 2 else ""
        return ", ".join(map(self.place, rows[:2].tolist())) + more

    def listing(self) -> str:
        names = self.header or self.sample[0]
        shown = ", ".join(f"{at} {quoted(name)}" for at, name in enumerate(names[:30]))
        start = "The columns are" if self.header else "There is no header, and the first row has"
        return f"{start} {shown}{', ...' if len(names) > 30 else '.'}"


# Finding the header


class HeaderHints(NamedTuple):
    """What the caller knows of headers, from its options and from the words that it understands."""

    has_header: bool | None
    is_header: IsHeader
    is_known_word: Callable[[str], bool]
    """Whether a cell is a word of headers that nobody would have as a name."""
    columns_are_chosen: bool
    """Whether the user has said which columns to read."""


def find_header(table: RawTable, hints: HeaderHints) -> tuple[list[str], int]:
    """The header, which is empty if there is none, and how many rows stand above the data."""
    if table.header is not None:
        return table.header, 0
    if not table.sample:
        raise ValueError("The file has no rows.")
    limits.check(table.width, limits.COLUMNS, "columns")
    start, has_header = _find_start(table, hints)
    header = table.sample[start] if has_header else []
    if header and _has_row_names(header, table.sample[start + 1 :]):
        header = ["", *header]
    return header, start + has_header


def _find_start(table: RawTable, hints: HeaderHints) -> tuple[int, bool]:
    rows, width = table.sample, usual_width(table.sample)
    body = rows[-max(len(rows) // 2, 1) :]
    columns = ([row[at] for row in body if at < len(row) and row[at]] for at in range(width))
    typed = [at for at, cells in enumerate(columns) if kind_of(cells) not in ("", "text")]

    def words_above_values(row: list[str]) -> list[bool]:
        return [kind_of([row[at]]) == "text" for at in typed if at < len(row) and row[at]]

    def is_title(row: list[str]) -> bool:
        alone = [cell for cell in row if cell]
        if len(alone) == 1:
            if hints.is_known_word(alone[0]):
                return False
            return bool(row[0]) and (len(row) == 1 or bool(typed)) and kind_of(alone) == "text"
        return (
            len(row) != width and not _has_row_names(row, rows[1:]) and any(words_above_values(row))
        )

    for at, row in enumerate(rows[:TITLE_ROWS]):
        if hints.is_header(row):
            if hints.has_header is None:
                _check_no_edge_above(rows, at)
            return at, True
    start = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if not is_title(row)), 0)
    if hints.has_header is not None:
        return start, hints.has_header
    if rows[start] == list(map(str, range(width))) and len(typed) < width:
        return start, True  # The header that pandas writes for columns without names.
    above = words_above_values(rows[start])
    if above and all(above):
        return start, True
    only_words = not any(kind_of([cell]) in ("number", "date") for cell in rows[start])
    if only_words and any(map(hints.is_known_word, rows[start])):
        return start, True
    # Three columns of words are not read by position, so taking a row for a header loses no edge.
    three_words = only_words and width > 2 and 2 not in typed and not hints.columns_are_chosen
    again = any(a == b for row in rows[start + 1 :] for a, b in zip(row, rows[start], strict=False))
    distinct = len(set(rows[start])) == width
    return start, three_words and distinct and len(rows) > start + 1 and not again


def _check_no_edge_above(rows: list[list[str]], header: int) -> None:
    """Sorting a file moves its header down, and the rows above it are then no titles."""
    below = [[kind_of([cell]) for cell in row] for row in rows[header + 1 : header + 2]]
    for row in rows[:header]:
        if [kind_of([cell]) for cell in row] in below:
            raise refusal(
                f"The row that starts with {quoted(row[0])} looks like an edge, but stands above "
                "the header. Move the header up.",
                Advice("If the row is a title", header=True),
            )


def _has_row_names(header: list[str], sample: list[list[str]]) -> bool:
    """R numbers the rows in a first column for which the header has no cell."""
    firsts = [row[0] for row in sample]
    longer = all(len(row) == len(header) + 1 and row[-1] for row in sample)
    return longer and len(sample) > 2 and firsts == [str(at + 1) for at in range(len(sample))]
