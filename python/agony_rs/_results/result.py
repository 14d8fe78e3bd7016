"""What every result offers: tables and a summary."""

from abc import ABC, abstractmethod
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._results import frames, notebook

Scalar = TypeVar("Scalar", bound=np.generic)


class Result(ABC):
    """Builds the tables from `_columns`, and the summary from `_title` and `_summary_facts`."""

    @abstractmethod
    def _columns(self) -> frames.Columns: ...

    @abstractmethod
    def _title(self) -> str: ...

    @abstractmethod
    def _summary_facts(self) -> dict[str, str]: ...

    def to_pandas(self) -> Any:
        """A table with a row for each entry of the result's aligned arrays."""
        return frames.to_pandas(self._columns())

    def to_polars(self) -> Any:
        """The table of `to_pandas`, for Polars."""
        return frames.to_polars(self._columns())

    def summary(self) -> str:
        """A few lines on the input and the result, which ``print`` shows."""
        lines = [f"  {label:<12} {fact}" for label, fact in self._summary_facts().items()]
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> str:
        return notebook.to_html(self._title(), self._summary_facts(), self._columns())

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<{self._title()}>"


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """The same array, locked: results hand out their own arrays, not copies."""
    array.flags.writeable = False
    return array


def amounts(values: list[float]) -> NDArray[Any]:
    """Amounts of weight as a locked array, of Python ints where 64 bits would not hold them."""
    if all(isinstance(value, int) for value in values):
        return read_only(np.array(values, dtype=np.int64 if max(values) < 2**63 else object))
    return read_only(np.array(values, dtype=np.float64))


def figure(number: float) -> str:
    """A number as a summary shows it."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"
