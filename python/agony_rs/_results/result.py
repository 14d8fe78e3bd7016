"""What every result offers: tables, a summary, equality and a pickle."""

from abc import ABC, abstractmethod
from functools import cached_property, update_wrapper
from inspect import getmembers, isfunction
from types import FunctionType
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import pandas, polars
from agony_rs._results import frames, printing, storage
from agony_rs._tables.columns import Columns, read_only

_ROWS_IN_A_NOTEBOOK = 10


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
    def __getstate__(self) -> dict[str, Any]:
        """All that the result holds as plain data, with the format's number under "version"."""

    @abstractmethod
    def __setstate__(self, state: dict[str, Any]) -> None:
        """Builds the result from a state of this format or any earlier one."""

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
        return frames.to_pandas(self._full_columns() if full else self._columns(), full)

    def to_polars(self, *, full: bool = False) -> "polars.DataFrame":
        """The table of `to_pandas`, for Polars."""
        return frames.to_polars(self._full_columns() if full else self._columns(), full)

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
        shown = {name: printing.cells(column.take(first)) for name, column in columns.items()}
        return printing.to_html(self._title(), self._summary_facts(), shown, rows)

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
        return storage.without_spelling(self.__getstate__())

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
