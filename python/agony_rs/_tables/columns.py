"""What a table is made of."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.times import Times

Scalar = TypeVar("Scalar", bound=np.generic)


@dataclass(frozen=True, eq=False)
class SomeTimes:
    """A column of times with gaps."""

    times: Times
    known: NDArray[np.bool_]
    """Where this is False, the entry of `times` means nothing."""

    def __len__(self) -> int:
        return len(self.known)

    def take(self, indices: NDArray[Any]) -> "SomeTimes":
        """The entries at these positions."""
        return SomeTimes(self.times.take(indices), self.known[indices])

    def array(self) -> NDArray[Any]:
        """As `Times.array`, with NaT in the gaps of a `datetime64` array and None in any other."""
        array = self.times.array()
        gap: Any = np.datetime64("NaT") if array.dtype.kind == "M" else None
        return np.where(self.known, array, gap)


Column = NDArray[Any] | Times | SomeTimes
Columns = dict[str, Column]
"""The columns of a table by name. A masked array of integers has missing values."""


class Titled(NamedTuple):
    """A table as plain data. A column whose name starts with an underscore is never shown."""

    title: str
    columns: Columns
    facts: dict[str, str]
    """The lines that are printed under the title."""


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """The same array, locked: results hand out their own arrays, not copies."""
    array.flags.writeable = False
    return array


def format_number(number: float) -> str:
    """A number as a summary shows it."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"
