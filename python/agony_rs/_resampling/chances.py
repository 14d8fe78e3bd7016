"""Fits the numbers that turn ranks into chances.

Those for contests within the record come from held-out contests. Those for contests beyond it come
from forecasts: the record is cut short at a few points, and predicts what came after.
"""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.table import Contests
from agony_rs._problems import odds
from agony_rs._problems.base import Solution
from agony_rs._problems.chances import Chances
from agony_rs._problems.odds import Clues, Floats, Known
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.uncertainty import Uncertainty
from agony_rs._resampling.rolling import as_it_grew, in_order_of_time

_MOST_HELD_OUT = 30_000
"""So many rows fix a slope to about one part in a hundred."""
_FLATTEST = 0.2
"""Before any row is held out, a lead of 1 is expected to win at least 55% of its contests."""
_POWERS = (1, 0.25, 0.5, 0.75, 1.25)
"""In a pecking order, a small lead wins more often than a straight line in log-odds says."""
_FADINGS = (0.4, 0.2, 0.8, 1.6)
"""Averaging over a random walk gives 0.2. Most real records fade faster."""
_DRIFTS = (1, 0.3, 3, 10)
"""Factors on the drift that explains the record best, which need not be the best for forecasts."""
_WORTH_A_CHANGE = 2
"""The first of each of these stays unless another gains this much in log-likelihood, which chance
gives about once in 20."""

_MOST_CUTS, _ROWS_SOLVED = 12, 600_000
"""The record is cut as often as makes up about so many rows, and at least once."""
_RECENT_ROWS = 6000
"""The cuts lie among so many of the last rows: at least a tenth of all, and at most half."""
_NEAR_ROWS = 24_000
"""At most so many rows that closely follow a cut are predicted, over all cuts."""
_FAR_WEIGHT = 0.25
"""Rows beyond the next cut show how fast forecasts fade. They weigh less, since most forecasts are
of the near future, and several cuts predict the same far rows."""


class Trial(NamedTuple):
    """Rows that were predicted unseen. Each is a win for its source, or a draw."""

    clues: Clues
    contests: Floats
    is_draw: NDArray[np.bool_]

    @property
    def wins(self) -> Floats:
        return self.contests * ~self.is_draw


def fit_chances(
    table: Contests,
    problem: Fluc,
    solution: Solution,
    rows: NDArray[np.intp],
    leads: Floats,
    copies: NDArray[np.int64],
) -> Chances:
    """The chances for a solved table.

    `rows` were held out, so many `copies` of each, and then had these `leads` in ranks.
    """
    smoother = Uncertainty(table, problem, solution.rank)
    known = Known(table, problem, solution, smoother)
    every_copy = odds.copies_of(table)
    # A row that was held out in several deals is still only one row's worth of evidence.
    share = copies / np.maximum(np.bincount(rows, copies, len(every_copy)), every_copy)[rows]
    some = _thinned(np.arange(len(rows)), _MOST_HELD_OUT)
    held = table.take(rows[some])
    clues = known.clues_to(held)._replace(lead=leads[some] / problem.terms.resolution)
    trial = Trial(clues, odds.contests_in(table)[rows[some]] * share[some], odds.draws_in(held))

    chances = _rounded(_fit_within(trial))
    trials = [(trial, odds.within(chances, trial.clues))]
    if table.time is not None:
        factors = _DRIFTS if 2 * len(table.source) <= _ROWS_SOLVED else _DRIFTS[:1]
        scales = replace(chances, forecast_spread=smoother.spread)
        tried = [_rounded(replace(scales, forecast_drift=x * smoother.drift)) for x in factors]
        chances, trial = _fit_beyond(tried, _forecasts(table, problem, tried))
        trials.append((trial, odds.beyond(chances, trial.clues)))
    if table.draw is not None:
        parts = ((each, trial.is_draw, trial.contests) for trial, each in trials)
        joined = map(np.concatenate, zip(*parts, strict=True))
        chances = replace(chances, draws=odds.draws_between_equals(*joined))
    return _rounded(chances)


def _fit_within(trial: Trial) -> Chances:
    """With few held-out rows to go by, a lead is worth what the smoothed strengths say it is.

    They are humble on little data, where the settings that won a search may have won by luck. Their
    word is taken to be right to about half its size, and that of an effect to 2 in log-odds.
    """
    clues, fits = trial.clues, []
    for power in _POWERS:
        curved, _ = odds.worth_of_lead(Chances(power=power), clues)
        weighted = trial.contests * curved
        smoothed = max(float(weighted @ clues.form / (weighted @ curved or 1)), _FLATTEST)
        columns = np.stack([curved * odds.kept(clues.variance), clues.advantage])
        prior = np.array([smoothed, 1]), np.diag([smoothed / 2, 2]) ** 2
        fits.append(_regression(columns, trial.wins, *prior))
    best = int(np.argmin([fit.loss + _WORTH_A_CHANGE * (i > 0) for i, fit in enumerate(fits)]))
    (slope, effects), variance = fits[best].coefficients, fits[best].variances[0]
    return Chances(slope=slope, power=_POWERS[best], slope_variance=variance, effects=effects)


def _fit_beyond(tried: list[Chances], trials: list[Trial]) -> tuple[Chances, Trial]:
    """The best weights for the best of the smoothers that were tried, and its trial.

    With few forecasts to go by, the ranks count a quarter and the form three quarters, which was
    near the best on ten records of sport and of animals. How the two share their sum is taken to be
    known to 0.3, the sum itself to 0.5, and where newcomers start to 1 in log-odds.
    """
    expected = np.array([0.25, 0.75, 0, tried[0].effects])
    fade_of_newcomer = 1 + _FADINGS[0] * (tried[0].forecast_spread or 0) ** 2
    covariance = np.diag([0.3, 0.3, fade_of_newcomer, 0.3]) ** 2
    covariance[:2, :2] *= [[1, -1], [-1, 1]]
    covariance[:2, :2] += 0.5**2 * np.outer(expected[:2], expected[:2])

    found = []
    for chances, trial in zip(tried, trials, strict=True):
        clues = trial.clues
        leads = np.stack([odds.worth_of_lead(chances, clues)[0], clues.form, clues.newness])
        for fading in _FADINGS:
            columns = np.vstack([leads * odds.unfaded(fading, clues), clues.advantage])
            fit = _regression(columns, trial.wins, expected, covariance, any_sign=2)
            ranks, form, newcomers, effects = fit.coefficients
            fitted = replace(
                chances,
                forecast_ranks=ranks,
                forecast_form=form,
                forecast_newcomers=newcomers,
                forecast_fading=fading,
                forecast_effects=effects,
            )
            changes = (chances is not tried[0]) + (fading != _FADINGS[0])
            found.append((fit.loss + _WORTH_A_CHANGE * changes, fitted, trial))
    return min(found, key=lambda each: each[0])[1:]


def _forecasts(table: Contests, problem: Fluc, tried: list[Chances]) -> list[Trial]:
    """With each smoother, what the record, cut short at a few points, said of the later rows."""
    table = in_order_of_time(table.take(table.counted))
    time, count = table.time, len(table.source)
    assert time is not None
    recent = min(count // 2, max(_RECENT_ROWS, count // 10))
    number = int(np.clip(_ROWS_SOLVED // max(count, 1), 1, _MOST_CUTS)) if recent else 0
    wanted = np.linspace(count - recent, count, number, endpoint=False).astype(np.intp)
    cuts = np.setdiff1d(np.searchsorted(time, time[wanted]), [0]).tolist()

    most = _NEAR_ROWS // max(number, 1)
    rows, weights = [np.zeros(0, np.intp)], [np.zeros(0)]
    clues = [[Clues(*np.zeros((len(Clues._fields), 0)))] for _ in tried]
    knowledge = as_it_grew(table, replace(problem, chances=tried[0]), cuts)
    # Without a prior, a part of the record may have no optimum although the whole has.
    with suppress(_core.NoOptimum):
        for known, end in zip(knowledge, [*cuts[1:], count], strict=False):
            cut = len(known.table.source)
            end = int(np.searchsorted(time, time[min(end, cut + most) - 1], "right"))
            near = _thinned(np.arange(cut, end), most)
            far = _thinned(np.arange(end, count), len(near))
            rows.append(np.append(near, far))
            weights.append(np.repeat([1, _FAR_WEIGHT], [len(near), len(far)]))
            later = table.take(rows[-1])
            for chances, found in zip(tried, clues, strict=True):
                asked = replace(problem, chances=chances)
                found.append(
                    Known.for_forecasts(known.table, asked, known.solution).clues_to(later)
                )
    row = np.concatenate(rows)
    results = odds.contests_in(table)[row] * np.concatenate(weights), odds.draws_in(table)[row]
    return [Trial(Clues(*np.hstack(found)), *results) for found in clues]


class _Fit(NamedTuple):
    coefficients: Floats
    variances: Floats
    loss: float


def _regression(
    columns: Floats, wins: Floats, expected: Floats, covariance: Floats, any_sign: int = -1
) -> _Fit:
    """The most probable logistic regression under a Gaussian prior, by Newton's method.

    Every row is a win. No coefficient is negative, but for the one with the index `any_sign`.
    """
    pull, found = np.linalg.inv(covariance), expected.astype(np.float64)
    floor = np.where(np.arange(len(found)) == any_sign, -np.inf, 0)

    def loss(at: Floats) -> float:
        away = at - expected
        return float(np.logaddexp(0, -at @ columns) @ wins + away @ pull @ away / 2)

    for _ in range(50):
        upset = odds.as_chance(-found @ columns)
        curvature = (columns * (wins * upset * (1 - upset))) @ columns.T + pull
        downhill = columns @ (wins * upset) - pull @ (found - expected)
        free, step = (found > floor) | (downhill > 0), np.zeros(len(found))
        step[free] = np.linalg.pinv(curvature[np.ix_(free, free)]) @ downhill[free]
        before = loss(found)
        while np.abs(step).max() > 1e-6 and loss(np.maximum(found + step, floor)) > before:
            step /= 2
        found = np.maximum(found + step, floor)
        if np.abs(step).max() <= 1e-6:
            break
    return _Fit(found, np.diag(np.linalg.pinv(curvature)), loss(found))


def _thinned(rows: NDArray[np.intp], most: int) -> NDArray[np.intp]:
    """At most so many of the rows, evenly spread."""
    return rows if len(rows) <= most else rows[np.arange(most) * len(rows) // most]


def _rounded(chances: Chances) -> Chances:
    """Three digits read well in the settings, and hide the rounding of sums."""
    numbers = asdict(chances).items()
    short: dict[str, Any] = {k: float(f"{x:.3g}") for k, x in numbers if isinstance(x, int | float)}
    return replace(chances, **short)
