from collections.abc import Callable
from typing import Literal, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Indices: TypeAlias = NDArray[np.uint32]
_Ranks: TypeAlias = NDArray[np.int64]
_Numbers: TypeAlias = NDArray[np.int64] | NDArray[np.float64]
_Ties: TypeAlias = Literal["top", "bottom", "steady"]
# A numerator and a denominator, in units of `Network.unit`.
_Lam: TypeAlias = tuple[int, int]
# Called about ten times a second with the work done and the work in all. It may raise to stop.
_Progress: TypeAlias = Callable[[int, int], object] | None

@final
class Network:
    """The active (vertex, time) pairs, sorted by both, and the merged edges between them."""

    def __new__(
        cls,
        vertices: int,
        source: _Indices,
        target: _Indices,
        time: _Indices | None,
        weight: _Numbers | None,
    ) -> Self: ...
    @property
    def unit(self) -> tuple[float, int]:
        """One integer weight is worth `unit[0] / unit[1]` of the caller's."""
    @property
    def total_weight(self) -> int: ...
    def pair_vertex(self) -> _Indices: ...
    def pair_time(self) -> _Indices: ...
    def locate(self, vertex: _Indices, time: _Indices) -> _Ranks:
        """The vertex's last pair up to that time, else its first; -1 if it has none."""
    def measure(self, rank: _Ranks) -> tuple[int, int, int]:
        """Agony in integer weights, fluctuation and changes of one rank a pair."""
    def lam(self, lam: float) -> _Lam:
        """A price in the caller's units as an exact one; infinity is `(1, 0)`."""
    def fluc(self, lam: _Lam, k: int | None, ties: _Ties, progress: _Progress) -> Optimum:
        """Solves the fluc problem, which at an infinite `lam` is the static one."""

@final
class Optimum:
    """Optimal ranks, one a pair, and the flow that proves them."""

    def rank(self) -> _Ranks: ...
    def proves(self, rank: _Ranks) -> bool: ...
    def bounds(self, levels: int) -> tuple[_Ranks, _Ranks]: ...

def gen_agony(
    nodes: int,
    source: _Indices,
    target: _Indices,
    capacity: _Numbers,
    shift: _Ranks,
    progress: _Progress,
) -> tuple[_Ranks, _Numbers, int, tuple[float, int]]:
    """Ranks, flow, objective, and the unit in which the objective is counted."""
