"""From a lead in rank to a chance of winning, as held-out edges show it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._problems.arcs import worth_as_wins
from agony_rs._problems.base import Solution
from agony_rs._problems.chances import Chances as Fitted
from agony_rs._problems.ranks import Fluc

Chances = tuple[float, ...]
"""The chance of winning with a lead of 0, 1, 2 and so on. The last holds for all larger leads.

It is empty where the logistic model's own chances hold.
"""

_TRUST_IN_CURVE = 20
"""At each lead, a logistic curve counts for as many contests beside those that were seen."""
_SURELY_BETTER, _CLEARLY_OFF = 10, 0.02
"""What a correction of the model must gain in log-likelihood, and change the usual chance by."""
_LONGEST_LEAD = 16
"""In log-odds."""


def tally(leads: NDArray[np.float64], contests: NDArray[np.float64]) -> NDArray[np.float64]:
    """The contests won and lost by the leader, as two columns with a row for each size of lead."""
    size = np.abs(leads).astype(np.intp)
    return np.column_stack(
        [np.bincount(size, contests * side, minlength=2) for side in (leads > 0, leads < 0)]
    )


def fit_chances(
    table: Contests,
    problem: Fluc,
    solution: Solution,
    rows: NDArray[np.intp],
    leads: NDArray[np.float64],
    copies: NDArray[np.int64],
) -> Fitted:
    """The chances that fit the held-out rows of a table."""
    won, lost = tally(leads, worth_as_wins(table)[rows] * copies.astype(np.float64))[1:].T
    if problem.terms.penalty == "logistic":
        return Fitted(by_lead=_corrected_model(won, lost, problem.terms.resolution))
    return Fitted(by_lead=_shares_won(won, lost))


def _corrected_model(won: NDArray[Any], lost: NDArray[Any], resolution: int) -> Chances:
    """The best log-odds of the form ``factor * lead**power``, if the model's are clearly off.

    In a pecking order, for one, a small lead wins more often than the model says.
    """
    lead = np.arange(1, len(won) + 1) / resolution
    won, lost, lead = (x[won + lost > 0] for x in (won, lost, lead))
    factors, powers = np.geomspace(0.25, 4, 57), np.linspace(0.4, 1.5, 23)
    losses = np.array([_log_loss(np.outer(factors, lead**power), won, lost) for power in powers])
    row, column = np.unravel_index(losses.argmin(), losses.shape)
    power, factor = powers[row], factors[column]

    gain = _log_loss(lead, won, lost) - losses.min()
    moved = _chance(factor * lead**power) - _chance(lead)
    if gain < _SURELY_BETTER or np.average(moved**2, weights=won + lost) < _CLEARLY_OFF**2:
        return ()
    every_lead = np.arange(_LONGEST_LEAD * resolution + 1) / resolution
    return tuple(_chance(factor * every_lead**power).tolist())


def _log_loss(odds: NDArray[Any], won: NDArray[Any], lost: NDArray[Any]) -> NDArray[np.float64]:
    """The loss of each row of log-odds, which has one entry per lead."""
    return np.asarray(np.logaddexp(0, -odds) @ won + np.logaddexp(0, odds) @ lost)


def _chance(odds: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(1 / (1 + np.exp(-odds)))


def _shares_won(won: NDArray[Any], lost: NDArray[Any]) -> Chances:
    """The share won at each lead, drawn towards a logistic curve and made to rise with the lead."""
    size = np.arange(1, len(won) + 1)

    # Half a win and half a loss keep a perfect record from an infinite slope.
    won[0], lost[0] = won[0] + 0.5, lost[0] + 0.5
    slopes = np.geomspace(1e-3 / len(size), 10, 400)
    slope = slopes[np.argmin(_log_loss(np.outer(slopes, size), won, lost))]
    curve = _chance(slope * size)

    seen = won + lost + _TRUST_IN_CURVE
    rising = _rising((won + _TRUST_IN_CURVE * curve) / seen, seen)
    return (0.5, *rising.clip(0.5, 1 - 0.5 / seen.sum()).tolist())


def _rising(values: NDArray[Any], weights: NDArray[Any]) -> NDArray[np.float64]:
    """The nearest sequence that never falls: neighbours in the wrong order share their mean."""
    runs: list[tuple[float, float, int]] = []
    for value, weight in zip(values.tolist(), weights.tolist(), strict=True):
        total, length = value * weight, 1
        while runs and runs[-1][0] / runs[-1][1] > total / weight:
            before = runs.pop()
            total, weight, length = total + before[0], weight + before[1], length + before[2]
        runs.append((total, weight, length))
    return np.repeat([total / weight for total, weight, _ in runs], [run[2] for run in runs])
