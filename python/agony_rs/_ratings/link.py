"""Strengths, intervals and chances, all read off the exact ranks.

A strength is a rank times one scale, in log-odds of the expected score. A lead becomes a chance by
one formula at every time: it is drawn towards even by the variances of the two sides, and so never
changes its sign.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from agony_rs import _core
from agony_rs._contests.contests import Contests
from agony_rs._contests.vertices import places_by_name
from agony_rs._problems.problem import Chances, Problem, Solution
from agony_rs._problems.terms import advantage
from agony_rs._ratings.evidence import Evidence, bounded, clock_of, margin_scale, result_variance
from agony_rs._ratings.logistic import Floats, as_chance, chance_of_draw, regression, shrinkage

_FEW_CONTESTS = 10
"""Ten even contests leave a standard error of 0.63 in log-odds, or 110 Elo points. That is where
the chess site Lichess ceases to call a rating provisional."""
_MOST_WORTH = 3
"""A place in a large race has a third of the variance of a win or a loss, and so is worth three
contests. In telling who is provisional, no observation is worth more."""
_ERRORS_IN_95 = 1.959964


def evidence_for(table: Contests, problem: Problem) -> Evidence:
    """The Gaussian model of a prepared table, with the problem's effects."""
    effects = dict(problem.terms.effects)
    if problem.terms.penalty == "logistic":
        return Evidence(table, effects)
    return Evidence(table, {}, list(effects))  # Those are in levels, and it needs log-odds.


class Ratings:
    """What a solved table says of each vertex at any moment. Each part is worked out when asked.

    Vertices are indices, and -1 or one without edges is a newcomer. A moment is on `table.clock`,
    and may lie between its times or outside them. The two broadcast.
    """

    def __init__(
        self,
        table: Contests,
        problem: Problem,
        solution: Solution,
        evidence: Evidence | None = None,
    ) -> None:
        self.table, self.problem, self.solution = table, problem, solution
        self._given, self._known_evidence = (problem.chances or Chances()).as_dict(), evidence

    def strength(self, vertex: ArrayLike, moment: ArrayLike) -> Floats:
        """In log-odds above the middle of the prior."""
        return self._strength(self._pair(vertex, moment))

    def variance(self, vertex: ArrayLike, moment: ArrayLike) -> Floats:
        """That of a strength if the opponents are known. It grows from one contest to the next."""
        return self._variance(self._pair(vertex, moment), moment)

    def log_odds(
        self, source: ArrayLike, target: ArrayLike, moment: ArrayLike, favour: Floats
    ) -> Floats:
        """Of a win against a loss. `favour` is the sum of the effects, in the unit of `x`."""
        # Draws give both sides the same score, so the decided contests are more lopsided.
        return self._expected_lead(source, target, moment, favour) / (1 - self.draws)

    def log_odds_of(self, rows: Contests) -> Floats:
        """The same for the rows of a table that has our names and our clock."""
        return self.log_odds(*self._asked_by(rows))

    def interval(
        self, vertex: NDArray[Any], moment: Floats, strength: Floats
    ) -> tuple[Floats, Floats]:
        """The ends of the 95% interval around each `strength`, under the logistic penalty.

        It is the Gaussian model's, widened where need be to one standard error past the ranks. So
        it reaches far above a vertex that has only won, and not far below.
        """
        moment = bounded(np.broadcast_to(moment, vertex.shape))
        above, variance = self._draws_of_strengths.in_field(vertex.astype(np.uint32), moment)
        error = np.sqrt(variance)
        low = np.minimum(above - _ERRORS_IN_95 * error, -error)
        high = np.maximum(above + _ERRORS_IN_95 * error, error)
        return strength + self.scale * low, strength + self.scale * high

    def contests(self, vertex: ArrayLike) -> Floats:
        """How many single contests all of a vertex's edges are worth."""
        return np.asarray(self._contests[np.asarray(vertex, int)].round(6))

    def provisional(self, vertex: ArrayLike) -> NDArray[np.bool_]:
        """Whether all of a vertex's edges are worth too few contests to place it."""
        return np.asarray(self.contests(vertex) < _FEW_CONTESTS)

    # The numbers of the link. `Chances` says what each is.

    def fixed(self) -> Chances:
        """All of them, with which the link stays the same as the record grows."""
        return Chances(
            **self._numbers
            | {"slope": self.scale, "effect_slope": self._effect_scale, "draws": self.draws}
        ).rounded()

    @property
    def drift(self) -> float:
        return self._numbers["drift"]

    @property
    def fading(self) -> float:
        return self._numbers["fading"]

    @property
    def effects(self) -> dict[str, float]:
        """What one unit of each covariate adds to a lead, in log-odds."""
        return {name: self._effect_scale * effect for name, effect in self.problem.terms.effects}

    @cached_property
    def scale(self) -> float:
        """The log-odds that `resolution` ranks are worth."""
        if "slope" in self._given or not self.table.counted.any():
            return self._given.get("slope", 1.0)
        if self.problem.terms.penalty != "logistic":
            return self._scale_of_levels()
        return 1.0 if self.table.against is None else self._scale_of_margins()

    @cached_property
    def _effect_scale(self) -> float:
        """The log-odds that an effect of 1 is worth. Whole levels have no say in that."""
        terms = self.problem.terms
        if "effect_slope" in self._given or terms.penalty == "logistic" or not terms.effects:
            return self._given.get("effect_slope", self.scale)
        evidence = self._evidence
        favour = advantage(evidence.rows, terms)
        fitted = float(favour @ evidence.advantage / (favour @ favour or 1))
        return max(fitted, 0) * margin_scale(self.table)

    @cached_property
    def draws(self) -> float:
        """The chance of a draw between equals, with which the record has as many as expected."""
        if "draws" in self._given or self.table.draw is None:
            return self._given.get("draws", 0.0)
        lead, contests = (
            self._expected_lead(*self._asked_by(self.table)),
            self.table.effective_count,
        )
        # Half a decided contest is added, so that nothing but draws still leaves room for a win.
        share = contests[self.table.is_draw].sum() / (contests.sum() + 0.5)
        low, high = 0.0, 0.999
        for _ in range(14 if share else 0):
            middle = (low + high) / 2
            expected = np.average(chance_of_draw(lead / (1 - middle), middle), weights=contests)
            low, high = (middle, high) if expected < share else (low, middle)
        return low

    @cached_property
    def _numbers(self) -> dict[str, float]:
        """Those that come from the Gaussian model, unless they were given."""
        if self.problem.chances and self.problem.chances.is_complete:
            return self._given
        evidence, terms = self._evidence, self.problem.terms
        # The scale of levels was fitted to the chances, so their leads need no fading.
        spread, unit, fading = evidence.starts[1], margin_scale(self.table), 0.0
        if terms.penalty == "logistic":
            # Under a weaker prior than the evidence asks for, ranks err more.
            spread = max(spread, math.sqrt(evidence.noise / (terms.prior or math.inf)))
            unit, fading = self.scale or 1, evidence.fading(terms.prior)
        found = {
            "noise": evidence.noise * unit**2,
            "spread": spread * unit,
            "drift": evidence.posterior.drift * unit**2,
            "fading": fading / unit**2,
            "newcomers": -self._latest_strength,
        }
        return found | self._given

    def _scale_of_margins(self) -> float:
        """Ranks give the odds of a point or a share. A lead in those wins many more games."""
        rows = self.table.take(self.table.counted)
        assert rows.against is not None
        source, target, moment, favour = self._asked_by(rows)
        one, other = (self.solution.rank[self._pair(side, moment)] for side in (source, target))
        lead = ((other - one) / self.problem.terms.resolution + favour)[None]
        wins, guess = rows.effective_count, margin_scale(rows)
        # Ranks fit the rows that made them too well. In this ratio of two slopes, that cancels.
        [of_shares] = regression(lead, rows.weights, rows.against, mean=1)
        [scale] = regression(of_shares * lead, wins, 0 * wins, mean=guess, deviation=guess / 4)
        return float(scale) if scale > 0 else guess

    def _scale_of_levels(self) -> float:
        """The one that best matches the Gaussian model's chances for a replay of each contest."""
        evidence, unit = self._evidence, margin_scale(self.table)
        flatter = shrinkage(unit**2 * evidence.variance)
        won = evidence.contests * as_chance(unit * (evidence.lead - evidence.advantage) * flatter)
        source, target = (self.solution.rank[pair] for pair in evidence.ends)
        lead = (target - source) / self.problem.terms.resolution * flatter
        [scale] = regression(lead[None], won, evidence.contests - won)
        return float(scale) if scale > 0 else unit * evidence.spread

    @cached_property
    def _evidence(self) -> Evidence:
        return self._known_evidence or evidence_for(self.table, self.problem)

    # The ranks, read at any moment.

    def _expected_lead(
        self, source: ArrayLike, target: ArrayLike, moment: ArrayLike, favour: Floats
    ) -> Floats:
        """The log-odds of the source's expected score."""
        one, other = self._pair(source, moment), self._pair(target, moment)
        lead = self._strength(one) - self._strength(other) + self._effect_scale * favour
        variance = self._variance(one, moment) + self._variance(other, moment)
        return lead * shrinkage(variance) / (1 + self.fading * variance)

    def _asked_by(self, rows: Contests) -> tuple[NDArray[Any], NDArray[Any], Floats, Floats]:
        """The source, the target, the moment and the sum of the effects of each row."""
        if rows.exact_times is not None:
            moment = rows.timeline.elapsed(rows.exact_times, str)
        else:
            moment = np.zeros(len(rows.source)) if rows.time is None else rows.clock[rows.time]
        return rows.source, rows.target, moment, advantage(rows, self.problem.terms)

    def _pair(self, vertex: ArrayLike, moment: ArrayLike) -> NDArray[np.int64]:
        """The vertex's last active pair up to the moment, else its first; -1 for a newcomer."""
        later = np.searchsorted(self.table.clock, np.asarray(moment), side="right")
        vertex, position = np.broadcast_arrays(vertex, np.maximum(later - 1, 0))
        asked = (np.ravel(each).astype(np.uint32) for each in (vertex, position))
        return self.table.network.locate(*asked).reshape(vertex.shape)

    def _strength(self, pair: NDArray[np.int64]) -> Floats:
        known, strength = pair >= 0, np.empty(pair.shape)
        strength[known] = self._above_middle(self.solution.rank[pair[known]])
        if not known.all():
            strength[~known] = self._latest_strength + self._numbers["newcomers"]
        return strength

    def _above_middle(self, rank: NDArray[Any]) -> Floats:
        middle = self._mean_rank if self.solution.middle is None else self.solution.middle
        return np.asarray(self.scale * (middle - rank) / self.problem.terms.resolution)

    @cached_property
    def _mean_rank(self) -> float:
        return float(self.solution.rank.mean()) if len(self.solution.rank) else 0.0

    @cached_property
    def _latest_strength(self) -> float:
        """The mean over the latest active pairs, as many as there are vertices with edges."""
        time, vertex = self.table.network.pair_time(), self.table.network.pair_vertex()
        if not len(time):
            return 0.0
        earlier = np.count_nonzero(vertex[1:] == vertex[:-1])
        latest = time >= np.partition(time, earlier)[earlier]
        return float(self._above_middle(self.solution.rank[latest]).mean())

    def _variance(self, pair: NDArray[np.int64], moment: ArrayLike) -> Floats:
        known, variance = pair >= 0, np.full(pair.shape, self._numbers["spread"] ** 2)
        at_pair, time, clock = self._variances
        since = np.broadcast_to(bounded(moment), pair.shape)[known] - clock[time[pair[known]]]
        variance[known] = at_pair[pair[known]] + self.drift * since.clip(0)
        return variance

    @cached_property
    def _variances(self) -> tuple[Floats, NDArray[np.uint32], Floats]:
        """The variance and the position in time of each active pair, and the clock."""
        network, clock = self.table.network, clock_of(self.table)
        rank = np.rint(self.solution.rank).astype(np.int64)  # A bootstrap's are not whole.
        per_rank = self.scale / self.problem.terms.resolution
        numbers = (self._numbers[name] for name in ("noise", "spread", "drift"))
        return _core.variances(network, clock, rank, per_rank, *numbers), network.pair_time(), clock

    @cached_property
    def _draws_of_strengths(self) -> _core.Together:
        place = places_by_name(self.table.names).astype(np.uint32)
        fit = -self.solution.rank / self.problem.terms.resolution
        return _core.Together(self._evidence.posterior, place, fit)

    @cached_property
    def _contests(self) -> Floats:
        """How many contests each vertex's edges are worth, and last a newcomer's."""
        edges, count = self.table.as_effective_edges(), len(self.table.names) + 1
        weight = edges.weights * edges.counted * min(1 / result_variance(self.table), _MOST_WORTH)
        won, lost = (np.bincount(end, weight, count) for end in (edges.source, edges.target))
        return np.asarray(won + lost, np.float64)
