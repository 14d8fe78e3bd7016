"""What the contests say of strengths in general: how far they spread, and how fast they drift.

`src/strengths` fits a Gaussian to the posterior of a Bradley-Terry model. Here that is repeated
until the effects of covariates, and the worth of repeats within a meeting, agree with it.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.contests import Contests, sorted_sum
from agony_rs._contests.timeline import distinct, pair_key
from agony_rs._ratings.effects import fitted_effects
from agony_rs._ratings.logistic import Floats, as_chance, shrinkage

SIGNIFICANT = 2.0
"""Standard errors that chance gives once in 20."""
_MOST_FITS = 8
_SETTLED = 0.1
"""The fits end once the worth of the contests changes by less than this share, and no effect
moves by half its standard error."""
_UNSEEN_WINS = 3
"""The number of plain wins added to the results seen, so that a league of nothing but draws is not
known without error. What is not seen in n trials has a chance below 3 / n, with 95% confidence."""
_LATEST = 1e290
"""Moments are cut off here, and at its inverse, so that pauses and rates of drift are finite."""


def clock_of(table: Contests) -> Floats:
    """The moment of each of the table's times. Without times there is one moment."""
    clock = np.zeros(1) if table.time is None else bounded(table.clock)
    return np.where(clock < 1 / _LATEST, 0, clock)


def bounded(moment: Any) -> Floats:
    """Moments at which variances are finite."""
    return np.asarray(np.clip(np.asarray(moment, np.float64), -_LATEST, _LATEST))


def result_variance(table: Contests) -> float:
    """The variance of one observation's result for a vertex, against that of a toss of a coin.

    It is 1 for wins and losses, and less where results lie between the two: draws, places in a race
    and shares of a win. It is more where the points of a game come in lumps.
    """
    if table.draw is None and table.event is None and table.against is None:
        return 1.0
    won = table.share * table.counted
    if table.against is None:
        net, total = np.where(table.is_draw, 0, won), won
    else:
        won = np.where(table.counted, table.weights, 0)
        lost = np.where(table.counted, table.against, 0)
        net, total = won - lost, won + lost
    copies = 1 if table.count is None else table.count
    if table.event is None:
        squares = sorted_sum(copies * net**2)
    else:
        scaled = np.sqrt(copies) * net
        of_vertex = np.bincount(table.entrants().ravel(), np.concatenate([scaled, -scaled]))
        squares = sorted_sum(of_vertex.astype(np.float64) ** 2) / 2
    return (squares + _UNSEEN_WINS) / (sorted_sum(copies * total) + _UNSEEN_WINS)


def margin_scale(table: Contests) -> float:
    """The log-odds of the expected score that one log-odds of the table's weights is worth.

    It is 1 unless margins count. The weights are then points or shares, and a lead that wins a few
    more points wins many more games. This is the slope of who won on the net points won.
    """
    if table.against is None or table.worth is None:
        return 1.0
    rows = table.take(table.counted & (table.worth > 0))
    assert rows.against is not None
    assert rows.worth is not None
    net, total = abs(rows.weights - rows.against), rows.weights + rows.against
    if not (squares := sorted_sum(net**2 / rows.worth)):
        return 1.0
    return sorted_sum(net) / squares * sorted_sum(total) / sorted_sum(rows.worth)


class Evidence:
    """The Gaussian model of a prepared table.

    Its unit is the log-odds of the table's weights, so of a share or a point where margins count.

    Parameters
    ----------
    known : dict
        The effects that are given.
    fitted : sequence
        The names of the covariates whose effects are to be found.
    """

    def __init__(
        self, table: Contests, known: Mapping[str, float], fitted: Sequence[str] = ()
    ) -> None:
        self.table = table
        # In the order of their sources, half of all visits to the active pairs are in sequence.
        time = np.zeros_like(table.source) if table.time is None else table.time
        order = np.argsort(pair_key(table.source, time))
        order = order[table.counted[order]]
        rows, time = table.take(order), time[order]
        self.rows = rows
        """Those that count. All arrays here are aligned with them."""
        source, target = (table.network.locate(end, time) for end in (rows.source, rows.target))
        self.ends = source.astype(np.uint32), target.astype(np.uint32)
        """The active pairs of the sources, and those of the targets."""
        self._noise = result_variance(rows)
        if rows.against is None:
            self._won, self._lost = rows.effective_count / self._noise, np.zeros(len(time))
        else:
            self._won, self._lost = rows.weights / self._noise, rows.against / self._noise
        self.correlation = 0.0 if rows.time is None else 1.0
        """Of two results of one meeting. Over time it starts at 1, so no burst passes for drift."""
        self.effects = dict(known) | dict.fromkeys(fitted, 0.0)
        self.errors = dict.fromkeys(fitted, np.inf)
        """The standard error of each effect that is fitted."""
        self._fit(None)

    def leave_out(self, name: str) -> None:
        """Fits everything else again without this effect."""
        del self.effects[name], self.errors[name]
        self._fit(self.posterior)

    def _fit(self, earlier: _core.Strengths | None) -> None:
        # Beforehand, strengths are thought to differ by about one log-odds of a win against a loss.
        rows, contests = self.rows, self.rows.effective_count
        decided = (contests[~rows.is_draw].sum() + 1) / (contests.sum() + 1)
        usual = (decided / margin_scale(rows)) ** 2
        for _ in range(_MOST_FITS):
            discount = self._discount(self.correlation)
            won, lost = self._won * discount, self._lost * discount
            self.advantage = advantage = np.zeros(len(won))
            for name, effect in self.effects.items():
                advantage += effect * rows.covariates.get(name, 0)
            self.posterior = earlier = _core.Strengths(
                self.table.network,
                clock_of(self.table),
                self.ends,
                (won, lost, advantage),
                usual,
                earlier,
            )
            self.lead, self.variance = self.posterior.leads()
            self.contests = won + lost
            """How many independent contests each row is worth."""
            self._chance = as_chance(self.lead * shrinkage(self.variance))
            self._surprise = won - self.contests * self._chance
            self.information = self.contests * self._chance * (1 - self._chance)
            is_same_record = self._refit_correlation()
            if self._refit_effects(won, lost) and is_same_record:
                break
            earlier = earlier if is_same_record else None  # The first guess must leave no trace.

    def _refit_effects(self, won: Floats, lost: Floats) -> bool:
        """Returns whether they have settled."""
        if not (names := sorted(self.errors)):
            return True
        before = np.array([self.effects[name] for name in names])
        effects, errors = fitted_effects(self.rows, names, before, self.lead, won, lost)
        self.effects |= zip(names, effects.tolist(), strict=True)
        self.errors |= zip(names, errors.tolist(), strict=True)
        return bool((abs(effects - before) <= errors / 2).all())

    @cached_property
    def _meeting(self) -> NDArray[np.intp]:
        """A number for each row's *meeting*: all contests of its two vertices at its time."""
        first, second = np.minimum(*self.ends), np.maximum(*self.ends)
        return distinct(pair_key(first, second))[0].astype(np.intp)

    @cached_property
    def _repeats(self) -> Floats:
        """How many contests each meeting has beyond its first. Counts are said to be separate."""
        contests = np.bincount(self._meeting, np.where(self.rows.is_draw, 0.5, 1))
        return np.asarray((contests - 1).clip(0) * (self.rows.count is None))

    def _discount(self, correlation: float) -> Floats:
        """The share of its weight that each row keeps: the inverse of Kish's design effect."""
        return np.asarray((1 / (1 + correlation * self._repeats))[self._meeting])

    def _by_meeting(self, values: Floats, *, signed: bool = False) -> Floats:
        """Sums by meeting. With `signed`, each is from the side of the lower-numbered vertex."""
        values = np.where(self.ends[0] < self.ends[1], values, -values) if signed else values
        return np.asarray(np.bincount(self._meeting, values), np.float64)

    @cached_property
    def _meeting_rows(self) -> Floats:
        return np.bincount(self._meeting).astype(np.float64)

    def _leverage(self) -> Floats:
        """For each meeting, the share of a surprise that the fit has absorbed."""
        variance = self._by_meeting(self.variance) / self._meeting_rows
        own = self._by_meeting(self.information) * variance / 2
        # Each side alone would absorb the share `own`. As odds, the two shares add up.
        return np.asarray(2 * own.clip(0, 1) / (1 + own.clip(0, 1)))

    def _refit_correlation(self) -> bool:
        """Williams's (1982) estimate by moments. Returns whether it has settled."""
        repeats, before = self._repeats, self.correlation
        if not repeats.any():
            return True
        contests = self._by_meeting(self.contests)
        squared = (self._by_meeting(self._surprise, signed=True) / contests) ** 2
        # The variance of a meeting's mean result is `independent * (1 + correlation * repeats)`.
        independent = self._by_meeting(self.information) / contests**2 / (1 + before * repeats)
        independent *= 1 - self._leverage()
        # Only the excess beyond luck counts, and one more even meeting without any is assumed.
        luck = SIGNIFICANT * np.sqrt(2 * np.sum(independent[repeats > 0] ** 2))
        excess = (squared - independent)[repeats > 0].sum() - luck
        self.correlation = float(np.clip(excess / (independent @ repeats + 1 / 4), 0, 1))
        worth, was = (self._discount(x).sum() for x in (self.correlation, before))
        return bool(abs(worth - was) <= _SETTLED * worth)

    @property
    def noise(self) -> float:
        """How much of the table's weight is worth one independent contest."""
        rows = self.rows
        weight = rows.weights + (0.0 if rows.against is None else rows.against)
        if not len(weight):
            return 1.0
        return float(weight.sum() / self.contests.sum())

    @cached_property
    def starts(self) -> tuple[Floats, float]:
        """Where each vertex is expected to start, above a newcomer; and a newcomer's deviation."""
        return self.posterior.starts()

    @property
    def spread(self) -> float:
        """The deviation of a first strength from its start, with the start's own error.

        That error is what the Gaussian prior adds to the spread, unless the starts hardly differ.
        """
        return min(self.posterior.loose_spread, self.starts[1])

    def fading(self, prior: float) -> float:
        """By what share a lead in the ranks overstates the true one, per unit of its variance.

        A step of the ranks follows a run of results in full, luck included, and so does a first
        rank as far as its `prior` is too weak. That part of the variance is noise on top of the
        true leads, and a lead regresses to the mean as any noisy measure does: the more, the closer
        those who meet usually are.
        """
        rows, vertices = self.rows, len(self.table.names)
        if not len(rows.source):
            return 0.0
        ends = rows.source, rows.target
        information = self.information * shrinkage(self.variance)
        total = sum(np.bincount(end, information, vertices) for end in ends)
        without_drift = 1 / (self.posterior.loose_spread**-2 + np.asarray(total))
        from_drift = 1 - sum(without_drift[end] for end in ends) / self.variance
        share, usual_square = (
            np.average(each, weights=self.contests)
            for each in (from_drift.clip(0), self.lead**2 + self.variance)
        )
        shrunk = min(prior * self.spread**2 / self.noise, 1) * (
            1 - share if self.posterior.drift else 1
        )
        return float((1 - shrunk) / usual_square)

    def beats_a_coin(self) -> bool:
        """Whether the strengths tell who wins the meetings that they have not seen."""
        rows, surprise = self.rows, self._surprise
        if rows.event is None:
            surprise = self._by_meeting(surprise, signed=True)[self._meeting]
            surprise = np.where(self.ends[0] < self.ends[1], surprise, -surprise)
        else:  # Each side's whole race is unseen.
            entrants = pair_key(rows.event, np.array([rows.source, rows.target]))
            entry = distinct(entrants.ravel())[0]
            of_sides = np.bincount(entry, np.append(surprise, -surprise))[entry].reshape(2, -1)
            surprise = (of_sides[0] - of_sides[1]) / 2
        variance = self.variance / np.maximum(1 - self._leverage()[self._meeting], 1e-6)
        unseen = np.tanh((self.lead - self.advantage - variance * surprise) / 2)
        among_equals = as_chance(self.advantage)
        won = self._surprise + self.contests * (self._chance - among_equals)
        # Any two meetings of a vertex each predict the other, which doubles the variance.
        error = np.sqrt(2 * unseen**2 @ (self.contests * among_equals * (1 - among_equals)))
        return bool(unseen @ won > SIGNIFICANT * error)
