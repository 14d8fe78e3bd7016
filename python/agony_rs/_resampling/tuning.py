"""Chooses the weights, `lam`, `prior` and `lam_decay` of `agony_auto` on held-out meetings.

Each setting has a ladder of values. The search starts on a rung that suits most data, and climbs
only as far as held-out edges are predicted better, so that it takes few solves.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._problems.ranks import Fluc
from agony_rs._resampling.chances import Chances, contests, fit_chances, has_counts, tally
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.held_out import HeldOut
from agony_rs._resampling.sample import Sample

_FOLDS = 6
_MEETINGS_RANKED = 120_000
"""Each setting is tried on as many folds as make up about so many meetings: at least 2."""
_FEWEST_MEETINGS = 200
"""Fewer cannot show that dropping the weights, or a strong prior, does no harm."""
_PRIOR_MAY_COST, _PRICE_MAY_COST = 0.01, 0.02
"""By what share the wrong predictions may grow for a higher prior, and for a higher price."""
_WEIGHTS_MUST_SAVE = 0.05
"""The share of the wrong predictions that weights must save if they may be margins.

Margins add a little to a prediction at best, and would make `won` and `lost` sums of goals.
"""
_HANDFUL = 10
"""With fewer meetings a vertex is barely seen, if that is also under a fifth of the usual."""
_STRETCHES = 50
"""The record is cut into so many stretches of time, to see who is on top in each."""
_LOGISTIC_PRIORS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50]
_DECAYS = [0, 0.25, 0.5, 0.75]


@dataclass(frozen=True)
class Choice:
    """What held-out edges chose, and how well it predicted them."""

    problem: Fluc
    drops_margins: bool
    """Whether every weight above 1 is to count as 1."""
    accuracy: float | None
    chances: Chances


def choose(sample: Sample, problem: Fluc, draws: Draws, *, keep_weights: bool) -> Choice:
    """The open settings of `problem`: its prior, and its prices unless `lam` is given."""
    if not len(sample):
        return Choice(replace(problem, lam=math.inf), False, None, (0.5,))
    search = _Search(sample, problem, draws)
    drops_margins = False
    if not keep_weights and _may_be_margins(sample):
        without = _Search(replace(sample, weight=sample.weight.clip(0, 1)), problem, draws)
        if drops_margins := not search.clearly_beats(without):
            search = without
    chosen = search.by_log_loss() if problem.terms.penalty == "logistic" else search.by_accuracy()

    [leads] = search.held_out.leads(chosen)
    counted = contests(search.sample)
    decisive = counted * ~_is_drawn(search.sample)
    tested = decisive[search.held_out.edges].any()
    accuracy = search.held_out.mean(_right(leads), decisive)[0] if tested else None
    chances = fit_chances([tally(leads, counted[search.held_out.edges])], chosen.terms)
    return Choice(chosen, drops_margins, accuracy, chances)


def _is_drawn(sample: Sample) -> NDArray[np.bool_]:
    """Which edges are the halves of a draw, which has no direction to predict."""
    meeting, way = sample.meetings(), np.where(sample.source < sample.target, 1.0, -1.0)
    is_half = sample.weight == 0.5
    return np.asarray(is_half & (np.bincount(meeting, way * is_half)[meeting] == 0))


def _may_be_margins(sample: Sample) -> bool:
    """Margins are whole numbers, but for the halves of a draw. Counts can often be told apart."""
    weight, meetings = sample.weight, int(sample.meetings()[-1]) + 1
    if (
        meetings < _FEWEST_MEETINGS
        or weight.max() <= 1
        or ((weight % 1 > 0) & (weight != 0.5)).any()
    ):
        return False
    rows_each_way = np.bincount(2 * sample.meetings() + (sample.source < sample.target))
    is_tally = rows_each_way.max() == 1
    return not (is_tally and (len(sample.clock) <= 1 or has_counts(sample)))


class _Search:
    """The ladders for one sample, and the climb along them."""

    def __init__(self, sample: Sample, problem: Fluc, draws: Draws) -> None:
        self.sample = sample
        by_meeting = np.sort(np.bincount(sample.meetings(), sample.weight))
        self._meetings = len(by_meeting)
        self._usual = float(by_meeting[self._meetings // 2])
        self._light = float(by_meeting[self._meetings // 10])
        is_logistic = problem.terms.penalty == "logistic"
        choices = (2, 4, _FOLDS) if is_logistic else (2, 4, _FOLDS, 2 * _FOLDS, 3 * _FOLDS)
        tested = max((n for n in choices if n * self._meetings <= _MEETINGS_RANKED), default=2)
        self.held_out = HeldOut(sample, _FOLDS, tested, draws)

        self._is_static = problem.lam is not None
        self._prices = [math.inf] if self._is_static else self._price_ladder()
        lam = min(self._prices, key=lambda price: abs(math.log(price / (3 * self._usual))))
        prior = _rounded((0.5 if is_logistic else 0.3) * self._light)
        self._start = _with(problem, lam=lam, prior=prior)

    def _price_ladder(self) -> list[float]:
        """1/2, 3/4, 1, 3/2, 2, 3 times a light meeting and so on, up to the busiest vertex."""
        sample = self.sample
        busiest = np.bincount(np.append(sample.source, sample.target), np.tile(sample.weight, 2))
        doublings = self._light * 2.0 ** np.arange(-1, np.log2(busiest.max() / self._light))
        return [*map(_rounded, np.outer(doublings, [1, 1.5]).ravel().tolist()), math.inf]

    def clearly_beats(self, other: "_Search") -> bool:
        """Whether our first setting predicts who won better than the other's, beyond doubt."""
        [ours], [theirs] = self.held_out.leads(self._start), other.held_out.leads(other._start)
        gain, error = self.held_out.mean(_right(ours) - _right(theirs), contests(self.sample))
        wrong = self.held_out.mean(1 - _right(theirs), contests(self.sample))[0]
        return gain > max(2 * error, _WEIGHTS_MUST_SAVE * wrong)

    def by_accuracy(self) -> Fluc:
        """Of the settings that predict about as well as the best, those that claim the least.

        That is the highest such price, and then the highest such prior.
        """
        ladder = [_with(self._start, lam=lam) for lam in self._prices]
        rung = self._climb(ladder, ladder.index(self._start), self._errors)
        rung = self._highest_as_good(ladder, rung)
        return self._with_best_prior(ladder[rung])

    def _with_best_prior(self, problem: Fluc) -> Fluc:
        """The highest prior that predicts about as well, or higher if luck reaches the top."""
        # Beyond one usual meeting, no single meeting moves a vertex from the middle.
        doublings = 2 ** np.arange(np.log2(1.25 * self._usual / (0.3 * self._light)))
        priors = np.minimum(0.3 * self._light * doublings, 1.1 * self._usual)
        ladder = [_with(problem, prior=_rounded(prior)) for prior in priors.tolist()]
        rung = 0
        if self._meetings >= _FEWEST_MEETINGS:
            self.held_out.leads(*ladder)
            errors = np.array([self._loss(problem, self._errors) for problem in ladder])
            rung = int(np.flatnonzero(errors <= errors.min() * (1 + _PRIOR_MAY_COST))[-1])
        while rung + 1 < len(ladder) and _barely_seen_lead(self.sample, ladder[rung]):
            rung += 1
        return ladder[rung]

    def _highest_as_good(self, ladder: list[Fluc], best: int) -> int:
        """The highest rung that is neither much worse than the best, nor surely worse."""
        may_cost = _PRICE_MAY_COST * self._loss(ladder[best], self._errors)
        highest, surely_worse = best, 0
        for rung in range(best + 1, len(ladder)):
            if surely_worse >= 2 and rung < len(ladder) - 1:
                continue  # Only ranks that never change may still recover.
            loss, error = self._accuracy_lost(ladder[best], ladder[rung])
            highest = rung if loss <= min(error, may_cost) else highest
            surely_worse = surely_worse + 1 if loss > 2 * error else 0
        return highest

    def by_log_loss(self) -> Fluc:
        """The logistic model with the least log loss, found one setting at a time."""
        ladders: dict[str, list[float]] = {
            "lam": self._prices,
            "prior": [_rounded(prior * self._light) for prior in _LOGISTIC_PRIORS],
            "lam_decay": [0] if self._is_static else _DECAYS,
        }
        best, before = _with(self._start, lam_decay=0 if self._is_static else 0.25), None
        while best != before:
            before = best
            for name, values in ladders.items():
                ladder = [_with(best, **{name: value}) for value in values]
                best = ladder[self._climb(ladder, ladder.index(best), self._log_losses)]
        return best

    def _climb(self, ladder: list[Fluc], start: int, losses: "_Losses") -> int:
        """The best rung, once the rungs on both sides of it are worse."""
        reach = 2 if losses == self._errors else 1  # Accuracy is too jumpy to trust one rung.
        best, before = start, None
        while best != before:
            before, near = best, range(max(best - reach, 0), min(best + reach + 1, len(ladder)))
            self.held_out.leads(*(ladder[rung] for rung in near))
            best = min(near, key=lambda rung: (self._loss(ladder[rung], losses), rung != before))
        return best

    def _loss(self, problem: Fluc, losses: "_Losses") -> float:
        return self.held_out.mean(losses(problem), self.sample.weight)[0]

    def _accuracy_lost(self, problem: Fluc, other: Fluc) -> tuple[float, float]:
        return self.held_out.mean(self._errors(other) - self._errors(problem), self.sample.weight)

    def _errors(self, problem: Fluc) -> NDArray[np.float64]:
        return 1 - _right(*self.held_out.leads(problem))

    def _log_losses(self, problem: Fluc) -> NDArray[np.float64]:
        [leads] = self.held_out.leads(problem)
        return np.asarray(np.logaddexp(0, -leads / problem.terms.resolution))


_Losses = Callable[[Fluc], NDArray[np.float64]]
"""The loss on each held-out edge under a problem."""


def _barely_seen_lead(sample: Sample, problem: Fluc) -> bool:
    """Whether a vertex with a handful of meetings is ever as high as the best well-seen one."""
    first = np.flatnonzero(np.diff(sample.meetings(), prepend=-1))
    ends = np.append(sample.source[first], sample.target[first])
    seen = np.bincount(ends)
    barely = seen[sample.network.pair_vertex()] < min(_HANDFUL, np.sort(seen[ends])[len(first)] / 5)
    if not barely.any():
        return False
    rank, time = problem.solve(sample).rank, sample.network.pair_time()
    stretch = np.searchsorted(np.sort(time), time) * _STRETCHES // len(time)
    best = np.full(_STRETCHES, rank.max())
    np.minimum.at(best, stretch[~barely], rank[~barely])
    return bool((rank <= best[stretch])[barely].any())


def _right(leads: NDArray[np.float64]) -> NDArray[np.float64]:
    """1 for an edge whose direction was predicted, 0 for the reverse, and 1/2 for a level pair."""
    return np.asarray((np.sign(leads) + 1) / 2)


def _with(problem: Fluc, lam: float | None = None, **terms: Any) -> Fluc:
    return replace(problem, lam=lam or problem.lam, terms=replace(problem.terms, **terms))


def _rounded(value: float) -> float:
    """Three digits read well in a call, and keep the solver's integers small."""
    short = float(f"{value:.3g}")
    return int(short) if short.is_integer() and short < 2**53 else short
