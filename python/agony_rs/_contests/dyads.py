"""Who met whom: the contests summed for each pair of vertices."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.timeline import distinct

_ROUNDING = 1e-12
"""Sums of floats that differ by less than this share are equal, as 0.1 + 0.2 is to 0.3."""


@dataclass(frozen=True, eq=False)
class Dyads:
    """The pairs that have met, sorted by their vertices, of which the first is the smaller."""

    first: NDArray[np.uint32]
    second: NDArray[np.uint32]
    won: NDArray[np.float64]
    """The wins of the first over the second."""
    lost: NDArray[np.float64]
    of_row: NDArray[np.uint32]
    """The pair of each row that was summed."""

    @classmethod
    def of(cls, source: NDArray[Any], target: NDArray[Any], wins: NDArray[Any]) -> Self:
        """From rows without self loops."""
        first, second = np.minimum(source, target), np.maximum(source, target)
        vertices = int(second.max(initial=0)) + 1
        of_row, row = distinct(first.astype(np.int64) * vertices + second)
        side = 2 * of_row.astype(np.int64) + (source > target)
        won, lost = np.bincount(side, wins, 2 * len(row)).astype(np.float64).reshape(-1, 2).T
        return cls(first[row].astype(np.uint32), second[row].astype(np.uint32), won, lost, of_row)

    def __len__(self) -> int:
        return len(self.first)

    @property
    def contests(self) -> NDArray[np.float64]:
        return self.won + self.lost

    @property
    def leader(self) -> NDArray[np.float64]:
        """1 where the first won more, -1 where the second did, and 0 in a tie."""
        balance = self.won - self.lost
        return np.asarray(np.sign(balance) * (abs(balance) > _ROUNDING * self.contests))
