"""The values that `agony_auto` tries for `lam`, `prior` and `lam_decay`, and where it starts."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from agony_rs._problems.ranks import Fluc
from agony_rs._resampling.observations import Observations

_FIRST_PRICE = 3
"""In usual meetings. Fewer upsets in a row than this should not move a rank."""
_FIRST_LOGISTIC_PRIOR = 0.5
"""In contests. It says that strengths spread by 1.4 in log-odds, between a league and a troop."""
_LOGISTIC_PRIORS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50]
_WEAKEST_PRIOR, _STRONGEST_PRIOR = 0.3, 1.1
"""Under other penalties. The first, in light meetings, draws a vertex to the middle only where its
edges leave it free. Beyond the second, in usual meetings, no single meeting moves it from there."""
_DECAYS = [0, 0.25, 0.5, 0.75]
"""At 0.5 a price falls as the spread of a random walk grows."""


class Ladders:
    """The rungs for one set of observations under one way of counting margins.

    All are multiples of the weight of the usual observation, so that its unit makes no difference.
    """

    def __init__(self, observed: Observations, problem: Fluc) -> None:
        rows = problem.prepared(observed.rows)
        wins = rows.win_weights
        self._unit = observed.usual_weight(wins)
        self._noise = 1.0
        """How far a result swings a vertex, beside a plain win."""
        if rows.against is not None:
            swing = np.sum((rows.weights - rows.against) ** 2) / np.sum(wins**2)
            self._noise = float(f"{math.sqrt(swing) or 1:.1g}")

        weight = observed.weight_of_each(wins) * observed.counts / self._unit
        by_meeting = np.sort(np.bincount(observed.meeting, weight)).round(9)
        self._usual = self._noise * float(by_meeting[len(by_meeting) // 2])
        self._light = self._noise * (float(by_meeting[len(by_meeting) // 10]) or 1e-9)
        weight = wins * observed.counts[observed.of_row] / self._unit
        ends = np.append(rows.source, rows.target)
        self._busiest = round(float(np.bincount(ends, np.tile(weight, 2)).max()), 6)
        self._problem = problem

    @property
    def start(self) -> Fluc:
        """The problem with the settings that suit most data."""
        usual = _FIRST_PRICE * self._usual * self._unit
        lam = min(self.rungs("lam"), key=lambda price: round(abs(math.log(price / usual)), 9))
        if self._problem.terms.penalty != "logistic":
            return with_setting(self._problem, lam=lam, prior=self.rungs("prior")[0])
        prior = self._value(_FIRST_LOGISTIC_PRIOR * self._noise)
        return with_setting(self._problem, lam=lam, prior=prior, lam_decay=0.25 * (lam < math.inf))

    def rungs(self, name: str) -> list[float]:
        """The values of one setting, from the lowest up."""
        if name != "prior" and self._problem.lam is not None:  # No rank changes.
            return [math.inf if name == "lam" else 0]
        if name == "lam":  # Up to the weight of the busiest vertex, beyond which no step pays.
            doublings = self._light * 2.0 ** np.arange(-1, np.log2(self._busiest / self._light))
            return [*map(self._value, np.outer(doublings, [1, 1.5]).ravel().tolist()), math.inf]
        if name == "lam_decay":
            return _DECAYS
        if self._problem.terms.penalty == "logistic":
            return [self._value(prior * self._noise) for prior in _LOGISTIC_PRIORS]
        weakest, strongest = _WEAKEST_PRIOR * self._light, _STRONGEST_PRIOR * self._usual
        doublings = 2 ** np.arange(np.log2(1.25 * self._usual / weakest))
        return list(map(self._value, np.minimum(weakest * doublings, strongest).tolist()))

    def _value(self, multiple: float) -> float:
        """Three digits of a multiple read well in a call, and keep the solver's integers small."""
        short = float(f"{float(f'{multiple:.9g}'):.3g}") * self._unit
        short = rounded if abs((rounded := float(f"{short:.12g}")) / short - 1) < 1e-15 else short
        return int(short) if short.is_integer() and short < 2**53 else short


def with_setting(problem: Fluc, lam: float | None = None, **terms: Any) -> Fluc:
    """The problem with another price, or other terms."""
    return replace(problem, lam=lam or problem.lam, terms=replace(problem.terms, **terms))
