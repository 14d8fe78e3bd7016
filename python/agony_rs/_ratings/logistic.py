"""The logistic curve: from log-odds to chances and back."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_LONGEST_ODDS = 27.0
"""A chance stays 2e-12 from 0 and from 1."""


def as_chance(odds: Floats) -> Floats:
    """Chances that are never 0 or 1, and that add up to exactly 1 for the two sides."""
    of_favourite = 1 / (1 + np.exp(-np.minimum(np.abs(odds), _LONGEST_ODDS)))
    return np.asarray(np.where(odds < 0, 1 - of_favourite, of_favourite))


def shrinkage(variance: Floats) -> Floats:
    """The share of log-odds that is left once they are averaged over this variance.

    The approximation is MacKay's (1992).
    """
    return np.asarray(1 / np.sqrt(1 + np.pi / 8 * variance))


def chance_of_draw(odds: Floats, between_equals: float) -> Floats:
    """Davidson's (1970): it is in proportion to the geometric mean of the chances of winning."""
    apart = np.cosh(np.minimum(np.abs(odds), _LONGEST_ODDS) / 2)
    return np.asarray(between_equals / (between_equals + (1 - between_equals) * apart))


def regression(
    features: Floats, won: Floats, lost: Floats, *, mean: float = 0, deviation: float = 10
) -> Floats:
    """The coefficients with which the features, one per row, best predict the wins of the sources.

    Each has a Gaussian prior. The default only keeps a perfect record from running away.
    """
    prior, coefficient = np.eye(len(features)) / deviation**2, np.full(len(features), float(mean))
    for _ in range(100):
        chance = as_chance(coefficient @ features)
        expected = (won + lost) * chance
        information = (features * (expected * (1 - chance))) @ features.T + prior
        slope = features @ (won - expected) - prior @ (coefficient - mean)
        step = np.linalg.lstsq(information, slope, rcond=None)[0]
        # Beyond a typical change of one log-odds, the parabola is no guide.
        change = np.sqrt(np.mean((step @ features) ** 2))
        coefficient += step / max(change, 1)
        if change < 1e-4:
            break
    return coefficient
