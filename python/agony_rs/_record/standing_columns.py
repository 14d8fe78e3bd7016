"""The columns that standings, tracks and the page share: positions, totals and strengths."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Keywords, function_name, refusal
from agony_rs._contests.moments import Moments
from agony_rs._contests.presence import Clock
from agony_rs._record.places import (
    standing,
)
from agony_rs._record.record import Record
from agony_rs._record.table_columns import Columns

ELO_PER_LOG_ODDS = 400 / math.log(10)
"""On Elo's scale, 400 points are odds of ten to one."""
_SCALES = {"log-odds": (0, 1), "elo": (1500, ELO_PER_LOG_ODDS)}
"""The mean strength, and the size of one log-odds."""


def has_strengths(record: Record) -> bool:
    """Only the logistic penalty gives them. A bootstrap has none: its intervals are of ranks."""
    return record.problem.terms.penalty == "logistic" and record.spread is None


def check_scale(record: Record, scale: Any) -> None:
    """Refuses a scale that is unknown, or that these ranks cannot be put on."""
    if not (isinstance(scale, str) and scale in _SCALES):
        raise ValueError(f'scale must be "log-odds" or "elo", not {scale!r}.')
    if scale != "log-odds" and not has_strengths(record):
        raise refusal(
            Keywords(scale=scale),
            " is for strengths, and this result has only ranks. Call ",
            function_name("ratings"),
            ".",
        )


def strengths(
    record: Record,
    vertex: NDArray[Any],
    clock: Clock,
    lead: NDArray[np.float64],
    scale: str = "log-odds",
) -> dict[str, NDArray[np.float64]]:
    """The columns `strength`, `low` and `high`, for each vertex at its time.

    `clock` is that of `Moments`, and `lead` is the mean rank of those present less the vertex's.
    """
    table = record.contests
    if table.unbinned is not table and len(vertex):  # The first bin starts before the first edge.
        clock = clock + table.timeline.elapsed(
            table.unbinned.timeline.times.take(np.arange(1)), str
        )
    ratings = record.ratings
    strength = ratings.scale * lead / record.resolution
    low, high = ratings.interval(vertex, clock, strength)
    middle, unit = _SCALES[scale]
    found = {"strength": strength, "low": low, "high": high}
    return {name: middle + unit * values for name, values in found.items()}


def further_columns(
    record: Record,
    vertex: NDArray[np.int64],
    pair: NDArray[np.int64],
    when: Moments,
    mean_rank: NDArray[np.float64],
    scale: str,
) -> Columns:
    """The columns from `won` on. All arguments but `scale` have one entry per row."""
    won, lost = record.tally.won_and_lost(vertex, when.unbinned_position)
    last_seen = record.tally.last_seen(vertex, when.unbinned_position)
    columns: Columns = {"won": won, "lost": lost, "last_seen": last_seen}
    if has_strengths(record):
        columns |= strengths(record, vertex, when.clock, mean_rank - record.rank[pair], scale)
    elif record.spread is not None:
        columns |= {"low": record.spread.low[pair], "high": record.spread.high[pair]}
    return columns | {
        "provisional": record.ratings.provisional(vertex),
        "part": record.part[vertex],
    }


def standings_of(
    record: Record, vertex: NDArray[Any], moment: NDArray[np.intp], moments: Moments, scale: str
) -> Columns:
    """The columns for vertices that have edges, each at one of the sorted `moments`."""
    when, census = moments.take(moment), _Census(record, moments)
    pair, present = census.pair(vertex, moment), census.is_present(vertex, moment)
    above, level = census.above_and_level(pair, moment)
    return {
        "present": present,
        "position": np.ma.masked_array(above + 1, ~present),
        "rank": record.rank[pair],
        "standing": np.where(present, standing(above, level, census.count[moment]), np.nan),
        **further_columns(record, vertex, pair, when, census.mean_rank[moment], scale),
    }


class _Census:
    """How many of those present hold each rank, at any number of moments.

    `Places` lists everybody at every moment. This counts only arrivals, departures and steps, so a
    million moments among thousands of vertices cost no more than their sum. A moment is given by
    its index among the sorted `moments`.
    """

    def __init__(self, record: Record, moments: Moments) -> None:
        self._record, self._moments, self._end = record, moments, len(moments.clock)
        vertex, moment = self._turning_points()
        present, pair = self.is_present(vertex, moment), self.pair(vertex, moment)
        until = np.where(np.diff(vertex, append=-1) == 0, np.roll(moment, -1), self._end)

        # An event adds a vertex to a rank, or takes one away, from its moment on.
        self._moment = np.append(moment[present], until[present])
        self._change = np.repeat([1, -1], np.count_nonzero(present))
        self._rank = np.tile(record.rank[pair[present]], 2)
        self.count = self._running(self._change).astype(np.int64)
        """How many are present at each moment."""
        total = self._running(self._change * self._rank)
        self.mean_rank = total / np.where(self.count, self.count, np.nan)

    def is_present(self, vertex: NDArray[Any], moment: NDArray[Any]) -> NDArray[np.bool_]:
        """For vertices that have edges."""
        if not self._record.has_times:
            return np.ones(len(vertex), dtype=bool)
        return self._record.presence.holds(vertex, self._moments.clock[moment])

    def pair(self, vertex: NDArray[Any], moment: NDArray[Any]) -> NDArray[np.int64]:
        """The pair that gives each vertex its rank at its moment."""
        position = self._moments.position.clip(0).astype(np.uint32)[moment]
        return self._record.contests.network.locate(vertex.astype(np.uint32), position)

    def above_and_level(self, pair: NDArray[Any], moment: NDArray[Any]) -> tuple[Any, Any]:
        """How many of those present have a smaller rank than each pair, and how many the same.

        Ranks are numbered in order. One is counted at the highest bit in which it is the smaller.
        """
        ranks = np.unique(self._record.rank)
        held, asked = ranks.searchsorted(self._rank), ranks.searchsorted(self._record.rank[pair])
        above = np.zeros(len(pair), dtype=np.int64)
        for bit in range(len(ranks).bit_length()):
            rows = np.flatnonzero(asked >> bit & 1)
            above[rows] += self._in_group(held >> bit, (asked[rows] >> bit) - 1, moment[rows])
        return above, self._in_group(held, asked, moment)

    def _in_group(self, group: NDArray[Any], asked: NDArray[Any], moment: NDArray[Any]) -> Any:
        """How many are in each asked group at its moment. `group` is that of each event."""
        key = group * (self._end + 1) + self._moment
        order = np.argsort(key)
        # All who join a group leave it by the end, so the groups before it add up to 0.
        total = np.append(0, np.cumsum(self._change[order]))
        return total[np.searchsorted(key[order], asked * (self._end + 1) + moment, side="right")]

    def _running(self, amounts: NDArray[Any]) -> NDArray[Any]:
        return np.cumsum(np.bincount(self._moment, amounts, self._end + 1))[:-1]

    def _turning_points(self) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        """Each vertex with each first moment after it arrives, leaves or steps, sorted by both."""
        record, moments = self._record, self._moments
        if not record.has_times:
            return record.vertex, np.zeros(len(record.vertex), dtype=np.intp)
        stays, steps = record.presence, record.steps
        vertex = np.concatenate([stays.vertex, stays.vertex, record.vertex[steps]])
        moment = np.append(
            np.searchsorted(moments.clock, np.append(stays.start, stays.end)),
            np.searchsorted(moments.position, record.position[steps]),
        )
        return np.divmod(np.unique((vertex * self._end + moment)[moment < self._end]), self._end)
