"""Results that are nothing but a table: standings, periods and moves."""

import unicodedata
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.times import Times
from agony_rs._results import notebook, storage
from agony_rs._results.result import Result
from agony_rs._tables.columns import Column, Columns, SomeTimes, read_only
from agony_rs._terminal import printable

NAMES = "names"
"""The format of a column that holds a tuple of names in each cell."""
_MOST_NAMES_IN_A_CELL = 4


class Table(Result):
    """Columns of one length, each also an attribute that holds an array.

    A subclass annotates its columns and documents them. Printing, frames, pickles and equality
    come from here. A column whose name starts with an underscore is kept for plots and never
    shown, and may have any length.
    """

    _FORMATS: ClassVar[dict[str, str]] = {}
    """How to print a column, such as ``".3f"``, if not in the usual way."""
    _MOST_ROWS: ClassVar[int] = 20
    _heading: str
    _data: Columns
    _facts: dict[str, str]

    def __init__(self, title: str, columns: Columns, facts: dict[str, str]) -> None:
        """Not public: tables come from the methods of results."""
        self._hold(_heading=title, _data=columns, _facts=facts)
        for name, column in columns.items():
            array = column.array() if isinstance(column, Times | SomeTimes) else column
            if not name.startswith("_"):
                self._hold(**{name: read_only(array)})

    def __len__(self) -> int:
        return max(map(len, self._columns().values()))

    def summary(self) -> str:
        """The table as ``print`` shows it: a title and the first rows."""
        rows = self._printed_rows()
        lines = [super().summary(), *self._lines(rows)]
        if len(rows) < len(self):
            lines.append(f"  {len(rows):,} of {len(self):,} rows; to_pandas() has all.")
        return "\n".join(lines)

    def _top(self, count: int) -> str:
        """The title and the first rows, for the end of another result's summary."""
        return "\n".join([super().summary(), *self._lines(np.arange(min(len(self), count)))])

    def _top_as_html(self, count: int, title: str, facts: dict[str, str]) -> str:
        shown = self._cells(np.arange(min(len(self), count)))
        return notebook.cells_to_html(
            title, facts | {"table": self._heading} | self._summary_facts(), shown, len(self)
        )

    def _printed_rows(self) -> NDArray[np.intp]:
        return np.arange(min(len(self), self._MOST_ROWS))

    @property
    def _printed_columns(self) -> Columns:
        """The table as it is printed, in which rows may have another order."""
        return self._columns()

    def _formats(self) -> dict[str, str]:
        return self._FORMATS

    def _cells(self, rows: NDArray[np.intp]) -> dict[str, list[str]]:
        formats = self._formats()
        return {
            name: cells(column.take(rows), formats.get(name))
            for name, column in self._printed_columns.items()
        }

    def _lines(self, rows: NDArray[np.intp]) -> list[str]:
        """A header and these rows, in aligned columns: numbers on the right, text on the left."""
        padded = []
        for name, texts in self._cells(rows).items():
            column, texts = self._data[name], [name, *texts]
            is_text = isinstance(column, np.ndarray) and column.dtype == object
            width = max(map(_width, texts))
            gaps = [" " * (width - _width(text)) for text in texts]
            pairs = zip(texts, gaps, strict=True)
            padded.append([text + gap if is_text else gap + text for text, gap in pairs])
        return [f"  {'  '.join(row)}".rstrip() for row in zip(*padded, strict=True)]

    def _columns(self) -> Columns:
        return {name: column for name, column in self._data.items() if not name.startswith("_")}

    def _title(self) -> str:
        return self._heading

    def _summary_facts(self) -> dict[str, str]:
        return self._facts

    def _repr_html_(self) -> str:
        shown = self._cells(self._printed_rows())
        return notebook.cells_to_html(self._heading, self._summary_facts(), shown, len(self))

    def __repr__(self) -> str:
        return self.summary()

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            "title": self._heading,
            "facts": self._facts,
            "columns": {name: storage.pack_column(column) for name, column in self._data.items()},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        columns = {name: storage.unpack_column(column) for name, column in state["columns"].items()}
        Table.__init__(self, state["title"], columns, state["facts"])


def cells(column: Column, form: str | None = None) -> list[str]:
    """The values as a reader wants to see them. A missing one is empty."""
    if isinstance(column, SomeTimes):
        texts = np.full(len(column), "", dtype=object)
        texts[column.known] = cells(column.times.take(np.flatnonzero(column.known)))
        return list(texts)
    if isinstance(column, Times):
        return column.short_texts()
    if column.dtype == object:
        return [(_names if form == NAMES else printable)(cell) for cell in column]
    if column.dtype == bool:
        return ["yes" if cell else "no" for cell in column]
    form = form or (",.6g" if column.dtype.kind == "f" else ",")
    return ["" if x is None or x != x else format(x, form) for x in column.tolist()]


def _names(names: tuple[Any, ...]) -> str:
    if len(names) <= _MOST_NAMES_IN_A_CELL:
        return ", ".join(map(printable, names))
    shown = names[: _MOST_NAMES_IN_A_CELL - 1]
    return f"{_names(shown)} and {len(names) - len(shown):,} more"


def _width(text: str) -> int:
    """The columns that text takes on a terminal: two for a Chinese letter, none for an accent."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(unicodedata.combining(letter) > 0 for letter in text)
