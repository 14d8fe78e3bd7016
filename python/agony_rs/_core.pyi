from collections.abc import Callable, Iterable
from datetime import date, datetime, tzinfo
from typing import Any, ClassVar, Literal, Self, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

_Indices: TypeAlias = NDArray[np.uint32]
_Ranks: TypeAlias = NDArray[np.int64]
_Numbers: TypeAlias = NDArray[np.int64] | NDArray[np.float64]
_Ties: TypeAlias = Literal["top", "bottom", "steady"]
# A numerator and a denominator, in units of `Network.unit`.
_Lam: TypeAlias = tuple[int, int]
# The number that each vertex and each time has in another network, or None if it is the same.
_Renumbering: TypeAlias = tuple[_Indices | None, _Indices | None]
# Called about ten times a second with the work done and the work in all. It may raise to stop.
_Progress: TypeAlias = Callable[[int, int], object] | None

@final
class Network:
    """The active (vertex, time) pairs, sorted by both, and the merged edges between them."""

    MOST_EDGES: ClassVar[int]
    """The most edges, and the most vertices."""
    MOST_SHIFT: ClassVar[int]
    """The largest shift in ranks, signs aside."""
    def __new__(
        cls,
        vertices: int,
        source: _Indices,
        target: _Indices,
        time: _Indices | None,
        weight: _Numbers | None,
        shift: _Ranks | None = None,
    ) -> Self:
        """An edge costs `weight * P((rank[source] - rank[target] - shift) / resolution)`."""
    def joined(self, renumbering: _Renumbering, more: Network) -> Network | None:
        """The network of the edges of both, or None unless their weights are simple fractions."""
    @property
    def unit(self) -> tuple[float, int]:
        """One integer weight is worth `unit[0] / unit[1]` of the caller's."""
    @property
    def total_weight(self) -> int: ...
    def parts(self) -> _Indices:
        """For each vertex, the first one that a chain of edges joins it to, directions aside."""
    def pair_vertex(self) -> _Indices: ...
    def pair_time(self) -> _Indices: ...
    def locate(self, vertex: _Indices, time: _Indices) -> _Ranks:
        """The vertex's last pair up to that time, else its first; -1 if it has none."""
    def measure(self, rank: _Ranks, resolution: int = 1) -> tuple[int, int, int]:
        """Agony in integer weights and times `resolution`, fluctuation and changes."""
    def lam(self, lam: float) -> _Lam:
        """A price in the caller's units as an exact one; infinity is `(1, 0)`."""

@final
class Terms:
    """What is minimised. A penalty is a name, or a first difference of ranks and the values."""

    MOST_RESOLUTION: ClassVar[int]
    def __new__(
        cls,
        penalty: str | tuple[int, NDArray[np.float64]],
        resolution: int,
        prior: float,
        lam_decay: float,
        clock: NDArray[np.float64] | None,
        start: _Ranks | None = None,
    ) -> Self: ...
    @property
    def falls_for_ever(self) -> bool:
        """Whether the penalty only nears its least value, so that there may be no optimum."""
    def objective(self, network: Network, lam: float, rank: _Ranks) -> float:
        """In the caller's units."""
    def middles(self, network: Network, rank: _Ranks) -> tuple[int, int] | None:
        """The smallest and the largest best rank of the middle, if there is a prior."""
    def distance(self, network: Network, rank: _Ranks) -> int:
        """How far the vertices' first ranks lie from the middle in all; 0 without a prior."""

class NoOptimum(ValueError):
    """Its arguments are the two vertices of an edge that the penalty would stretch without end."""

@final
class Solved:
    """The ranks that a problem gave, one per pair, and what proves them if anything does."""

    def rank(self) -> _Ranks: ...
    def at(self, lam: _Lam, ties: _Ties, progress: _Progress) -> Solved:
        """The same fluc problem at another price, solved on from this optimum."""
    def update(
        self,
        network: Network,
        renumbering: _Renumbering,
        lam: _Lam,
        terms: Terms,
        ties: _Ties,
        progress: _Progress,
    ) -> Solved:
        """The fluc problem on a network with further edges, solved on from this optimum."""
    @property
    def optimal(self) -> bool: ...
    @property
    def boundaries(self) -> list[int] | None:
        """The first time of each era but the first, if these are eras."""
    def proves(self, rank: _Ranks) -> bool: ...
    def bounds(self, levels: int) -> tuple[_Ranks, _Ranks]:
        """Not for `seg` and `eras`."""

def fluc(
    network: Network, lam: _Lam, terms: Terms, k: int | None, ties: _Ties, progress: _Progress
) -> Solved:
    """Solves the fluc problem, which at an infinite `lam` is the static one."""

def split_cells(
    text: bytes, separator: int, width: int, start: int, stop: int
) -> tuple[list[NDArray[np.uint32]], list[bytes], int, int | None]:
    """Each row's line, width and filled width; the columns; the comments; an open quote's line."""

def distinct_cells(column: bytes) -> tuple[NDArray[np.uintp], bytes]:
    """A code for each NUL-terminated cell, and a column of the distinct cells."""

def iso_times(
    column: bytes,
) -> tuple[NDArray[np.int64], list[NDArray[np.int32]], NDArray[np.uint8]]:
    """Each cell's seconds on its own clock; its nanoseconds and offset; and how many of date,
    clock and offset it has, which is 0 if it is no ISO 8601 time."""

def change2ranks(
    network: Network, change_points: _Ranks, k: int | None, ties: _Ties, progress: _Progress
) -> Solved:
    """A negative change point stands for none."""

def ranks2change(
    network: Network, before: _Ranks, after: _Ranks, progress: _Progress
) -> Solved: ...
def seg(
    network: Network, changes: int, k: int | None, effort: float, seed: int, progress: _Progress
) -> Solved: ...
def seg_paper(network: Network, k: int | None, progress: _Progress) -> Solved: ...
def eras(
    network: Network, eras: int, k: int | None, ties: _Ties, progress: _Progress
) -> Solved: ...
def gains(network: Network, rank: _Ranks, k: int | None, terms: Terms) -> _Numbers:
    """The penalty that each change saves, in the caller's units and in the order of the pairs."""

@type_check_only
class _Moves(TypedDict):
    since: NDArray[np.uintp]
    until: NDArray[np.uintp]
    passed: _Ranks
    gain: NDArray[np.float64]
    p: NDArray[np.float64]
    q: NDArray[np.float64]
    tests: int
    missed: int

@type_check_only
class _Rows(TypedDict):
    """Edges with the network's pairs, and what part of one contest each is for its two ends."""

    source: _Indices
    target: _Indices
    time: _Indices
    weight: NDArray[np.float64]
    shift: _Ranks | None
    source_part: NDArray[np.float64]
    target_part: NDArray[np.float64]
    party: _Indices

def moves(
    network: Network,
    rows: _Rows | None,
    clock: NDArray[np.float64],
    rank: _Ranks,
    terms: Terms,
    k: int | None,
    stays: tuple[_Indices, _Indices, _Indices],
    draws: int | None,
    seed: int,
    progress: _Progress,
) -> _Moves:
    """The moves of a ranking, each from one pair until another, with their evidence."""

@final
class Strengths:
    """The Gaussian posterior of strengths in log-odds, for contests between active pairs."""

    def __new__(
        cls,
        network: Network,
        clock: NDArray[np.float64],
        ends: tuple[_Indices, _Indices],
        results: tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]],
        usual: float,
        earlier: Strengths | None,
    ) -> Self:
        """`results` are the contests won and lost by the first end, and what favours it."""
    @property
    def spread(self) -> float:
        """The standard deviation of a first strength around what its opponents suggest."""
    @property
    def loose_spread(self) -> float:
        """That of the prior, which is looser so as not to flatten a ladder."""
    @property
    def drift(self) -> float:
        """The variance that a unit of time adds."""
    @property
    def drift_evidence(self) -> float:
        """The log of the factor by which the contests favour some drift over none."""
    def leads(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The log-odds of each contest, and their variance if all other opponents are known."""
    def starts(self) -> tuple[NDArray[np.float64], float]:
        """Where each vertex is expected to start, above a newcomer; and a newcomer's deviation."""

def variances(
    network: Network,
    clock: NDArray[np.float64],
    rank: NDArray[np.int64],
    per_rank: float,
    noise: float,
    spread: float,
    drift: float,
) -> NDArray[np.float64]:
    """The variance of each pair's strength around these ranks, if its opponents are known."""

@final
class Together:
    """Draws from that posterior, which allow for opponents who are uncertain too."""

    def __new__(cls, strengths: Strengths, place: _Indices, fit: NDArray[np.float64]) -> Self: ...
    def in_field(
        self, vertex: _Indices, moment: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """How far the mean lies above the fit, and the variance, both measured from the field."""

def gen_agony(
    nodes: int,
    source: _Indices,
    target: _Indices,
    capacity: _Numbers,
    shift: _Ranks,
    progress: _Progress,
) -> tuple[_Ranks, _Numbers, int, tuple[float, int]]:
    """Ranks, flow, objective, and the unit in which the objective is counted."""

def types_in(values: list[Any]) -> list[type]:
    """The distinct types of the values."""

def integers(values: list[Any]) -> NDArray[np.int64]: ...
def floats(values: list[Any]) -> NDArray[np.float64]: ...
def unzip(edges: list[tuple[int, int]]) -> tuple[_Indices, _Indices]: ...
def owners(incident: Iterable[list[int]], edges: int) -> _Indices:
    """For each edge, the vertex in whose list it is."""

def clocks(moments: list[date] | list[datetime]) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """What each wall clock shows, in microseconds since 1970, and whether it has a `tzinfo`."""

def all_in_zone(moments: list[datetime], zone: tzinfo) -> bool: ...
def distinct(keys: NDArray[np.int64]) -> tuple[_Indices, _Indices]:
    """The place of each key among the sorted distinct ones, and where each of those first is."""

def lambda_path(
    network: Network,
    first: _Lam,
    last: _Lam,
    prior: float,
    k: int | None,
    most_solves: int | None,
    progress: _Progress,
    start: _Ranks | None = None,
) -> list[tuple[_Lam, int, int, int, bool]]:
    """Each piece's start, agony, distance from the middle and fluctuation, and if it is proven."""

def piece_within(
    network: Network,
    budget: int,
    prior: float,
    k: int | None,
    progress: _Progress,
    start: _Ranks | None = None,
) -> tuple[_Lam, _Lam, Solved | None]:
    """The start and end of the best piece within a budget of fluctuation, and a near optimum."""

def strict_order(
    network: Network, place: _Indices, by_pairs: bool, effort: float, seed: int, progress: _Progress
) -> tuple[NDArray[np.int64], tuple[int, int] | None]:
    """The ranks, and the least `cost_of_order` if that is proven. `place` sorts pairs by name."""

def cost_of_order(network: Network, rank: NDArray[np.int64], by_pairs: bool) -> tuple[int, int]:
    """The net weight of the upsets and 0; or the inconsistent pairs and their distances."""

def weight_of_upsets(network: Network, rank: NDArray[np.int64]) -> int: ...
def rewire(ends: _Indices, kind: _Indices, is_symmetric: NDArray[np.bool_], seed: int) -> _Indices:
    """The two ends of each pair in turn, after pairs of one kind have exchanged ends at random."""

def triangles(source: _Indices, target: _Indices) -> tuple[int, int]:
    """The number of triangles among edges of different pairs, and how many are cycles."""

def set_cores_busy(busy: bool) -> None: ...
