"""What every result offers (frames, a summary, equality, a pickle), and how it is printed."""

import unicodedata
from abc import ABC, abstractmethod
from functools import cached_property, update_wrapper
from html import escape
from inspect import getmembers, isfunction
from types import FunctionType
from typing import Any, ClassVar, NoReturn, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.times import Times
from agony_rs._extras import pandas, polars
from agony_rs._record.table_columns import Column, Columns, SomeTimes, read_only
from agony_rs._results import storage, to_frames
from agony_rs._terminal import printable

_ROWS_IN_A_NOTEBOOK = 10

NAMES = "names"
"""The format of a column that holds a tuple of names in each cell."""
_MOST_NAMES_IN_A_CELL = 4
_NO_MATH = "tex2jax_ignore mathjax_ignore"
"""The classes that keep MathJax from reading ``$...$`` in a name as a formula."""


class Result(ABC):
    """Builds the tables from `_columns`, and the summary from `_title` and `_summary_facts`.

    A result is built whole and never changed. Two are equal if they store the same.
    """

    def __init_subclass__(cls) -> None:
        """Copies inherited public methods, so that a wrong call names no private base class."""
        super().__init_subclass__()
        for name, method in getmembers(cls, isfunction):
            if not name.startswith("_") and method.__module__.startswith("agony_rs."):
                own = FunctionType(
                    method.__code__,
                    method.__globals__,
                    name,
                    method.__defaults__,
                    method.__closure__,
                )
                update_wrapper(own, method).__qualname__ = f"{cls.__name__}.{name}"
                own.__kwdefaults__ = method.__kwdefaults__
                setattr(cls, name, own)

    @abstractmethod
    def _state(self) -> dict[str, Any]:
        """All that the result holds, as plain data."""

    @abstractmethod
    def _load(self, state: dict[str, Any]) -> None:
        """Builds the result from its `_state`."""

    @abstractmethod
    def _columns(self) -> Columns: ...

    @abstractmethod
    def _title(self) -> str: ...

    @abstractmethod
    def _summary_facts(self) -> dict[str, str]: ...

    def to_pandas(self, *, full: bool = False) -> "pandas.DataFrame":
        """A table with a row for each entry of the result's aligned arrays.

        With `full`, dates are a ``datetime64`` column however they went in, so that they merge
        with yours, and standings have all of their columns.
        """
        return to_frames.to_pandas(self._full_columns() if full else self._columns(), full)

    def to_polars(self, *, full: bool = False) -> "polars.DataFrame":
        """The table of `to_pandas`, for Polars."""
        return to_frames.to_polars(self._full_columns() if full else self._columns(), full)

    def _full_columns(self) -> Columns:
        return self._columns()

    def summary(self) -> str:
        """A few lines on the input and the result, which ``print`` shows."""
        lines = [f"  {label:<12} {fact}" for label, fact in self._summary_facts().items()]
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> str:
        columns = self._columns()
        rows = max(map(len, columns.values()))
        first = np.arange(min(rows, _ROWS_IN_A_NOTEBOOK))
        shown = {name: _as_texts(column.take(first)) for name, column in columns.items()}
        return _to_html(self._title(), self._summary_facts(), shown, rows)

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def _hold(self, **attributes: Any) -> None:
        """Gives a new result its attributes. There is no other way to set one."""
        self.__dict__.update(attributes)

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(
            f"{type(self).__name__}.{name} cannot be changed: a result stays as it was computed. "
            "Repeat the call with other arguments."
        )

    __delattr__ = __setattr__

    def _contents(self) -> dict[str, Any]:
        """What equality compares."""
        return storage.without_spelling(self._state())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result) or type(other) is not type(self):
            return NotImplemented
        return self is other or self._contents() == other._contents()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Names need not be hashable, so only the bytes of the result's own arrays count.
        tuples = (value for value in self._contents().values() if isinstance(value, tuple))
        arrays = (part for parts in tuples for part in parts if isinstance(part, bytes))
        return hash((type(self), *arrays))

    def __getstate__(self) -> dict[str, Any]:
        return {"version": storage.VERSION, **self._state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._load(storage.upgraded(type(self).__name__, state))

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.reduce(self, self.__getstate__())

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> Self:
        result = cls.__new__(cls)
        result.__setstate__(state)
        return result


def amounts(values: list[float]) -> NDArray[Any]:
    """Amounts of weight as a locked array, of Python ints where 64 bits would not hold them."""
    if all(isinstance(value, int) for value in values):
        return read_only(np.array(values, dtype=np.int64 if max(values) < 2**63 else object))
    return read_only(np.array(values, dtype=np.float64))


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
        return _to_html(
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
            name: _as_texts(column.take(rows), formats.get(name))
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
        return _to_html(self._heading, self._summary_facts(), shown, len(self))

    def __repr__(self) -> str:
        return self.summary()

    def _state(self) -> dict[str, Any]:
        return {
            "title": self._heading,
            "facts": self._facts,
            "columns": {name: storage.pack_column(column) for name, column in self._data.items()},
        }

    def _load(self, state: dict[str, Any]) -> None:
        columns = {name: storage.unpack_column(column) for name, column in state["columns"].items()}
        Table.__init__(self, state["title"], columns, state["facts"])


def _to_html(title: str, facts: dict[str, str], columns: dict[str, list[str]], rows: int) -> str:
    """The summary, and these cells of a table that has `rows` rows in all."""
    shown = list(zip(*columns.values(), strict=True))
    summary = "".join(
        f"<tr>{_cell('th', name)}{_cell('td', fact, 'left')}</tr>" for name, fact in facts.items()
    )
    head = "".join(_cell("th", name) for name in columns)
    body = "".join(f"<tr>{''.join(_cell('td', text) for text in row)}</tr>" for row in shown)
    more = ""
    if len(shown) < rows:
        more = f"<p>{len(shown)} of {rows:,} rows; <code>to_pandas()</code> has all.</p>"
    return (
        f'<div class="{_NO_MATH}"><p><strong>{escape(title)}</strong></p><table>{summary}</table>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}</div>"
    )


def _cell(tag: str, text: str, align: str = "right") -> str:
    return f'<{tag} style="text-align: {align}">{escape(text)}</{tag}>'


def _as_texts(column: Column, form: str | None = None) -> list[str]:
    """The values as a reader wants to see them. A missing one is empty."""
    if isinstance(column, SomeTimes):
        texts = np.full(len(column), "", dtype=object)
        texts[column.known] = _as_texts(column.times.take(np.flatnonzero(column.known)))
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
