"""The problems in which ranks change at a few change points."""

from dataclasses import KW_ONLY, dataclass, field
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.call_options import Ties
from agony_rs._contests.contests import Contests
from agony_rs._contests.vertices import places_by_name
from agony_rs._problems.problem import Problem, Solution
from agony_rs._progress import Report


@dataclass(frozen=True)
class Seg(Problem):
    """At most `changes` changes per vertex, by our search."""

    method = "seg"
    has_bounds = False

    changes: int
    _: KW_ONLY
    effort: float = 1
    seed: int = 0

    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        # The search depends on how the vertices are numbered, so they are put in order of name.
        place = places_by_name(edges.names).astype(np.uint32)
        ends = place[edges.source], place[edges.target]
        network = _core.Network(len(place), *ends, edges.time, edges.weight)
        found = _core.seg(network, self.changes, self.k, self.effort, self.seed % 2**64, report)
        pairs = np.argsort(place[edges.network.pair_vertex()], kind="stable")
        return Solution(found.rank()[np.argsort(pairs)], _Renumbered(found, pairs), found.optimal)


@dataclass(frozen=True, eq=False)
class _Renumbered:
    """The proof of a search on a network whose pairs are `pairs` of the user's."""

    found: _core.Solved
    pairs: NDArray[np.intp]

    def proves(self, rank: NDArray[np.int64]) -> bool:
        return self.found.proves(rank[self.pairs])

    def bounds(self, levels: int) -> NoReturn:
        raise ValueError("a search has no bounds.")


@dataclass(frozen=True)
class SegPaper(Problem):
    """At most one change per vertex, by the paper's alternating method."""

    method = "seg_paper"
    has_bounds = False

    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        return _solution(_core.seg_paper(edges.network, self.k, report))


@dataclass(frozen=True)
class Eras(Problem):
    """At most `eras` stretches of time, each with a static hierarchy."""

    method = "eras"
    has_bounds = False

    eras: int
    ties: Ties = field(default="top", kw_only=True)

    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        return _solution(_core.eras(edges.network, self.eras, self.k, self.ties, report))


@dataclass(frozen=True)
class Change2Ranks(Problem):
    """Each vertex's two ranks around a given change point."""

    method = "change2ranks"

    change_points: bytes = field(repr=False)
    """A position in time per vertex, or -1 for none, from `to_bytes`."""
    ties: Ties = field(default="top", kw_only=True)

    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        given = _from_bytes(self.change_points)
        return _solution(_core.change2ranks(edges.network, given, self.k, self.ties, report))


@dataclass(frozen=True)
class Ranks2Change(Problem):
    """Each vertex's change point between two given ranks, which are from `to_bytes`."""

    method = "ranks2change"

    before: bytes = field(repr=False)
    after: bytes = field(repr=False)

    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        before, after = _from_bytes(self.before), _from_bytes(self.after)
        return _solution(_core.ranks2change(edges.network, before, after, report))


def to_bytes(values: NDArray[np.int64]) -> bytes:
    """One integer per vertex, as plain data that reads the same on every machine."""
    return values.astype("<i8").tobytes()


def _from_bytes(values: bytes) -> NDArray[np.int64]:
    return np.frombuffer(values, "<i8").astype(np.int64)


def _solution(found: _core.Solved) -> Solution:
    return Solution(found.rank(), found, found.optimal, boundaries=found.boundaries)
