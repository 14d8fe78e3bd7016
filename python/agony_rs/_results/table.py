"""Results that are nothing but a table: standings, periods and moves."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.times import Times
from agony_rs._results import printing, storage
from agony_rs._results.result import Result
from agony_rs._tables.columns import Columns, SomeTimes, read_only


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
        return printing.to_html(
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
            name: printing.cells(column.take(rows), formats.get(name))
            for name, column in self._printed_columns.items()
        }

    def _lines(self, rows: NDArray[np.intp]) -> list[str]:
        """A header and these rows, in aligned columns: numbers on the right, text on the left."""
        padded = []
        for name, texts in self._cells(rows).items():
            column, texts = self._data[name], [name, *texts]
            is_text = isinstance(column, np.ndarray) and column.dtype == object
            width = max(map(printing.width, texts))
            gaps = [" " * (width - printing.width(text)) for text in texts]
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
        return printing.to_html(self._heading, self._summary_facts(), shown, len(self))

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
