"""How well the contests fix each strength, at any moment. `src/strengths` has the method."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from agony_rs import _core
from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import places_by_name
from agony_rs._problems.base import Problem
from agony_rs._problems.observations import in_contests, noise

Floats = NDArray[np.float64]

_FEW_CONTESTS = 10
"""Ten even contests leave a standard error of 0.63 in log-odds, or 110 Elo points. That is where
the chess site Lichess ceases to call a rating provisional."""
_MOST_WORTH = 3
"""A place in a large race has a third of the variance of a win or a loss, and so is worth three
contests. In telling who is provisional, no observation is worth more."""
_ERRORS_IN_95 = 1.959964
"""A normal value lies within so many standard errors of its mean in 95% of cases."""
_STRETCH = 0.5
"""The ranks follow a jump better than a random walk does, so an interval is stretched towards them
by up to so many standard errors. On planted jumps, that takes it from 93% to 95%, and more adds
little but width. It also reaches at least so far past the ranks."""
_LATEST = 1e290
"""Moments are cut off here, and at its inverse, so that pauses and rates of drift are finite."""


class Uncertainty:
    """The posterior of the strengths, in log-odds under every penalty. Each part is lazy.

    Vertices are indices, and -1 or one without edges is a newcomer. A moment is on `table.clock`,
    and may lie between its times or outside them. None is its end. All arguments broadcast.

    Parameters
    ----------
    table, problem, rank
        A result's contests as they were solved, its problem and its ranks. Only `reach` reads the
        ranks.
    spread, drift
        If both are given, they are not estimated.
    start
        The same for these vertices, less a few of the last contests. This one then takes its
        scales, and goes on from its strengths.
    """

    def __init__(
        self,
        table: Contests,
        problem: Problem,
        rank: NDArray[np.int64],
        *,
        spread: float | None = None,
        drift: float | None = None,
        start: "Uncertainty | None" = None,
    ) -> None:
        self._table, self._terms, self._rank = table, problem.terms, rank
        self._scales = None if spread is None or drift is None else (spread**2, drift)
        self._start = None if start is None else start._strengths
        # The draws follow the numbers of the vertices, so those are put in the order of names.
        self._place: NDArray[np.uint32] = (
            places_by_name(table.names).astype(np.uint32) if start is None else start._place
        )
        self._clock = np.zeros(1) if table.time is None else table.clock.clip(0, _LATEST)
        self._clock[self._clock < 1 / _LATEST] = 0

    @property
    def spread(self) -> float:
        """The standard deviation of strengths among newcomers."""
        return float(np.sqrt(self._strengths.scales[0]))

    @property
    def drift(self) -> float:
        """The variance that one unit of the clock adds to a strength."""
        return self._strengths.scales[1]

    @property
    def log_odds_per_shift(self) -> float:
        """What one rank of `table.shift` is worth. It is fitted unless the penalty is logistic."""
        return self._strengths.scales[2]

    def mean(self, vertex: ArrayLike, moment: ArrayLike | None = None) -> Floats:
        """The posterior's own strength, above the mean of those present."""
        return self._ask(self._together.in_field, moment, vertex)[0]

    def reach(self, vertex: ArrayLike, moment: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """How far the 95% interval reaches below the strength in logistic ranks, and how far above.

        It is the posterior's interval, stretched on the side where the ranks lie. So it reaches far
        above a vertex that has only won, and not far below.
        """
        mean, variance, fit = self._ask(self._together.in_field, moment, vertex)
        error = np.sqrt(variance)

        def towards(ahead: Floats) -> Floats:
            end = _ERRORS_IN_95 * error + ahead.clip(0, _STRETCH * error)
            return np.asarray(np.maximum(end - ahead, _STRETCH * error))

        return towards(mean - fit), towards(fit - mean)

    def contests(self, vertex: ArrayLike) -> Floats:
        """How many single contests all of a vertex's edges are worth."""
        return np.asarray(self._contests[np.asarray(vertex, int)].round(6))

    def provisional(self, vertex: ArrayLike) -> NDArray[np.bool_]:
        """Whether all of a vertex's edges are worth too few contests to place it."""
        return np.asarray(self.contests(vertex) < _FEW_CONTESTS)

    def lead(
        self,
        source: ArrayLike,
        target: ArrayLike,
        moment: ArrayLike | None = None,
        *,
        together: bool = True,
    ) -> tuple[Floats, Floats]:
        """The mean and the variance of the source's strength less the target's, effects aside.

        With ``together=False`` the variance is the sum of the two sides' own, as if all their
        opponents were known. That needs no draws, and is too small between loosely linked groups.
        """
        if together:
            mean, variance = self._ask(self._together.lead, moment, source, target)
            return mean, variance
        one, other = (self._ask(self._strengths.alone, moment, side) for side in (source, target))
        return one[0] - other[0], one[1] + other[1]

    def _ask(self, method: Any, moment: ArrayLike | None, *sides: ArrayLike) -> tuple[Floats, ...]:
        end = self._clock.max(initial=0)
        moment = np.clip(np.asarray(end if moment is None else moment, float), -_LATEST, _LATEST)
        place = np.append(self._place, np.uint32(len(self._place)))
        asked = np.broadcast_arrays(*(place[np.asarray(side, int)] for side in sides), moment)
        found = method(*(column.flatten() for column in asked))
        return tuple(column.reshape(asked[0].shape) for column in found)

    @cached_property
    def _noise(self) -> float:
        return noise(self._table)

    @cached_property
    def _edges(self) -> Contests:
        """The edges that count, with weights in single contests."""
        edges = in_contests(self._table).turned_too()
        weight = edges.weights * edges.counted
        return replace(edges, weight=weight if self._noise == 1 else weight / self._noise)

    @cached_property
    def _contests(self) -> Floats:
        """How many contests each vertex's edges are worth, and last a newcomer's."""
        edges, count = self._edges, len(self._place) + 1
        won, lost = (np.bincount(end, edges.weight, count) for end in (edges.source, edges.target))
        return np.asarray((won + lost) * min(1.0, _MOST_WORTH * self._noise), np.float64)

    @cached_property
    def _network(self) -> _core.Network:
        edges, place = self._edges, self._place
        return replace(edges, source=place[edges.source], target=place[edges.target]).network

    @cached_property
    def _strengths(self) -> _core.Strengths:
        worth = 1 / self._terms.resolution if self._terms.penalty == "logistic" else None
        start, self._start = self._start, None
        return _core.Strengths(self._network, self._clock, worth, self._scales, start)

    @cached_property
    def _together(self) -> _core.Together:
        return _core.Together(self._strengths, self._fit())

    def _fit(self) -> Floats | None:
        """The ranks in log-odds, for the pairs of `_network`, if the penalty is logistic."""
        if self._terms.penalty != "logistic":
            return None
        vertex = np.argsort(self._place).astype(np.uint32)[self._network.pair_vertex()]
        pairs = self._table.network.locate(vertex, self._network.pair_time())
        return np.asarray(-self._rank[pairs] / self._terms.resolution)
