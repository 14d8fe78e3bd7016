"""All that a result knows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import time_argument
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import INT64_MAX
from agony_rs._contests.presence import Presence, usual_presence
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import parts
from agony_rs._problems.problem import Problem, Proof, Solution
from agony_rs._ratings.link import Ratings
from agony_rs._record.settings import Settings
from agony_rs._record.table_columns import SomeTimes, read_only
from agony_rs._resampling.folds import Curve

_LARGE = 250_000
"""Bounds and presence each take up to a fifth of a solve, which a user notices from this number
of edges on."""


class Tally:
    """What each vertex had won and lost by any time.

    Times are positions on the timeline before binning, and -1 is before all of them.
    """

    def __init__(self, contests: Contests) -> None:
        table = self._table = contests.unbinned
        self._vertex, self._position = table.network.pair_vertex(), table.network.pair_time()
        wins = table.wins[table.counted]
        self.mean_contests = 2 * float(wins.sum(dtype=np.float64)) / max(len(table.names), 1)
        if wins.dtype.kind != "f" and wins.sum(dtype=np.float64) > INT64_MAX // 2:
            wins = wins.astype(object)
        self._won, self._lost = (self._totals(end, wins) for end in (table.source, table.target))

    def won_and_lost(self, vertex: NDArray[Any], until: NDArray[Any]) -> tuple[Any, Any]:
        """The totals of each vertex up to its time."""
        pair = self._last_pair(vertex, until)
        return self._won[pair], self._lost[pair]

    def last_seen(self, vertex: NDArray[Any], until: NDArray[Any]) -> Times | SomeTimes:
        """The time of each vertex's last edge up to its time."""
        pair = self._last_pair(vertex, until)
        if self._table.time is None or not len(self._position):
            never = np.zeros(len(pair), dtype=bool)
            return SomeTimes(Times(np.zeros(len(pair), dtype=np.int64), "number"), never)
        times = self._table.timeline.times.take(self._position[pair])
        return times if (pair >= 0).all() else SomeTimes(times, pair >= 0)

    def _last_pair(self, vertex: NDArray[Any], until: NDArray[Any]) -> NDArray[np.int64]:
        """-1 where the vertex has had no edge yet."""
        pair = self._table.network.locate(vertex.astype(np.uint32), until.clip(0).astype(np.uint32))
        return np.where(np.append(self._position, 0)[pair] <= until, pair, -1)

    def _totals(self, end: NDArray[np.uint32], wins: NDArray[Any]) -> NDArray[Any]:
        """For each pair, the sum so far of the edges with its vertex at this end; and last a 0."""
        table = self._table
        time = np.zeros_like(end) if table.time is None else table.time
        total = np.zeros(len(self._vertex) + 1, dtype=wins.dtype)
        np.add.at(total, table.network.locate(end[table.counted], time[table.counted]) + 1, wins)
        first_pair = np.searchsorted(self._vertex, self._vertex)

        def running(amounts: NDArray[Any]) -> NDArray[Any]:
            sums = np.cumsum(amounts)
            return np.append(sums[1:] - sums[first_pair], sums[:1])

        if total.dtype.kind != "f":
            return running(total)
        # The totals are differences of long sums, which would lose their last digits. Multiples of
        # this power of 2 add up exactly, and what is left of each amount is too small to matter.
        unit = max(2 * np.spacing(total.sum()), np.finfo(np.float64).tiny)
        coarse = np.floor(total / unit) * unit
        return np.asarray(running(coarse) + running(total - coarse))


class Spread(NamedTuple):
    """A bootstrap's interval of the rank of each pair, and how it was drawn."""

    low: NDArray[np.float64]
    high: NDArray[np.float64]
    draws: int
    confidence: float


@dataclass(frozen=True, eq=False)
class Record:
    """The contests, the problem that was set on them, and its answer.

    A *pair* is a vertex with a time at which it has an edge; without times, a vertex with an edge.
    Pairs are sorted by vertex and then by time. What follows from the fields is worked out when it
    is first asked for.
    """

    contests: Contests
    problem: Problem
    answer: Solution
    """Of a bootstrap, it holds the means over the draws: ranks and a middle that are not whole."""
    settings: Settings | None = None
    """What `agony_auto` chose."""
    curve: Curve | None = None
    """What ``lam="auto"`` chose from."""
    spread: Spread | None = None
    given_presence: Presence | None = None

    @property
    def rank(self) -> NDArray[Any]:
        """The rank of each pair."""
        return read_only(self.answer.rank)

    @property
    def has_times(self) -> bool:
        return self.contests.time is not None

    @property
    def is_large(self) -> bool:
        """Whether a summary should leave out the lines that take long."""
        return len(self.contests.source) > _LARGE

    @property
    def resolution(self) -> int:
        return self.problem.terms.resolution

    @property
    def unit(self) -> str:
        """The name of what `resolution` ranks make up."""
        return "unit of strength" if self.problem.terms.penalty == "logistic" else "level"

    @property
    def levels(self) -> int:
        return int(self.rank.max(initial=-1)) + 1

    @property
    def has_chances(self) -> bool:
        """Whether the settings were chosen to predict, or come with a model that does."""
        is_logistic = self.problem.terms.penalty == "logistic"
        return bool(is_logistic or self.problem.chances or self.settings or self.curve)

    @property
    def effects(self) -> dict[str, tuple[float, float | None]]:
        """Each effect with its standard error, which one that the user gave lacks."""
        errors = {} if self.settings is None else self.settings.errors
        return {name: (value, errors.get(name)) for name, value in self.problem.terms.effects}

    @property
    def eras(self) -> list[Any] | None:
        """The first time of each era but the first."""
        if self.answer.boundaries is None:
            return None
        return self.contests.timeline.times.take(np.array(self.answer.boundaries, np.intp)).labels()

    @cached_property
    def vertex(self) -> NDArray[np.int64]:
        """The vertex of each pair."""
        return read_only(self.contests.network.pair_vertex().astype(np.int64))

    @cached_property
    def position(self) -> NDArray[np.uint32]:
        """Where each pair is on the timeline."""
        return self.contests.network.pair_time()

    @cached_property
    def starts(self) -> NDArray[np.intp]:
        """The pairs of vertex `v` are those from `starts[v]` up to `starts[v + 1]`."""
        return np.searchsorted(self.vertex, np.arange(len(self.contests.names) + 1))

    @cached_property
    def is_ranked(self) -> NDArray[np.bool_]:
        """Which vertices have an edge that counts, and so a rank."""
        return np.diff(self.starts) > 0

    @property
    def ranked_count(self) -> int:
        return int(np.count_nonzero(self.is_ranked))

    @cached_property
    def steps(self) -> NDArray[np.intp]:
        """The pairs whose rank differs from that of the vertex's pair before."""
        return np.flatnonzero((np.diff(self.vertex) == 0) & (np.diff(self.rank) != 0)) + 1

    @cached_property
    def presence(self) -> Presence:
        return self.given_presence or usual_presence(self.contests)

    @cached_property
    def tally(self) -> Tally:
        return Tally(self.contests)

    @cached_property
    def part(self) -> NDArray[np.int64]:
        """The part of the network that each vertex is in."""
        return parts(self.contests)

    @cached_property
    def ratings(self) -> Ratings:
        return Ratings(self.contests, self.problem, self.answer)

    @cached_property
    def _measures(self) -> tuple[int, int, int]:
        return self.contests.network.measure(self.rank, self.resolution)

    @property
    def agony(self) -> float:
        agony = self.contests.in_user_units(self._measures[0])
        return agony if self.resolution == 1 else agony / self.resolution

    @property
    def score(self) -> float:
        total = self.contests.network.total_weight * self.resolution
        return 1 - self._measures[0] / total if total else 1.0

    @property
    def fluctuation(self) -> int:
        return self._measures[1]

    @cached_property
    def objective(self) -> float:
        return self.problem.objective(self.contests, self.rank)

    @cached_property
    def proof(self) -> Proof:
        """The flow behind the answer. A pickle leaves it behind, so it may cost a solve."""
        proof = self.answer.proof or self.problem.solve(self.contests).proof
        assert proof is not None
        return proof

    @cached_property
    def bounds(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The smallest and the largest rank of each pair over all optima within `levels`."""
        if not self.problem.has_bounds:
            reason = (
                "no single flow describes all of its optima"
                if self.answer.optimal
                else "it was searched for, so its optima are not known"
            )
            raise ValueError(
                f"a result of {self.problem.method} has no bounds: {reason}. "
                "Those of agony and agony_fluc have them."
            )
        low, high = self.proof.bounds(self.levels) if self.levels else (self.rank, self.rank)
        return read_only(low), read_only(high)

    @property
    def fixed_ranks(self) -> int | None:
        """How many ranks are the same in all optima, if that is known or quick to find out."""
        if self.answer.proof is None or not self.problem.has_bounds:
            return self.answer.fixed_ranks
        if self.is_large:
            return None
        return int(np.count_nonzero(np.equal(*self.bounds)))

    def aligned(self, by_pair: NDArray[Any]) -> NDArray[Any]:
        """As users get values of pairs: without times, one per vertex, as `or_missing` has it."""
        if self.has_times:
            return read_only(by_pair)
        return read_only(or_missing(by_pair, self.pairs_at(0)))

    def pairs_at(self, position: int) -> NDArray[np.int64]:
        """Each vertex's last pair up to this position, else its first; -1 if it has none."""
        vertices = np.arange(len(self.contests.names), dtype=np.uint32)
        return self.contests.network.locate(vertices, np.full_like(vertices, max(position, 0)))

    def ranks_at(self, t: Any) -> NDArray[Any]:
        """The rank of each vertex at the user's time."""
        [position] = self.contests.timeline.last_up_to([t], lambda _: time_argument("t"))
        return or_missing(self.rank, self.pairs_at(position))

    def ranks_of(self, vertex: int) -> Any:
        """The ``{time: rank}`` dict of a vertex; without times its rank, or None."""
        pairs = slice(self.starts[vertex], self.starts[vertex + 1])
        ranks = self.rank[pairs].tolist()
        if not self.has_times:
            return ranks[0] if ranks else None
        times = map(self.contests.timeline.labels.__getitem__, self.position[pairs].tolist())
        return dict(zip(times, ranks, strict=True))


def or_missing(by_pair: NDArray[Any], pair: NDArray[np.int64]) -> NDArray[Any]:
    """The values of these pairs. The pair -1 has -1 among integers, and NaN among floats."""
    return np.asarray(np.append(by_pair, np.nan if by_pair.dtype.kind == "f" else -1)[pair])
