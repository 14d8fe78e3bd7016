"""The Bayesian bootstrap: every observation stays, with a random multiple of its weight."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report
from agony_rs._resampling.draws import randomness
from agony_rs._resampling.observations import Observations

_MEAN_MULTIPLE = 8
"""Multiples are geometric with this mean: nearly exponential, but whole, which solves fastest."""

_ENTRIES_AT_ONCE = 1 << 24
"""The most ranks that are compared in one array, which then takes 128 MB."""


class Ranks(NamedTuple):
    """One draw's optimum, and the bounds of all its optima."""

    rank: NDArray[Any]
    low: NDArray[Any]
    high: NDArray[Any]
    middle: int | None


def reweighted_ranks(
    observed: Observations, problem: Fluc, seed: int, draws: range, check: Report | None
) -> Iterator[Ranks]:
    """The ranks of each draw. No weight becomes 0, so all have the same pairs."""
    lam, terms = _MEAN_MULTIPLE * float(problem.lam or 0), problem.terms.scaled(_MEAN_MULTIPLE)
    problem = replace(problem, lam=lam, terms=terms)
    for draw in draws:
        random = randomness(seed, draw)
        if observed.count is None:
            multiple = random.geometric(1 / _MEAN_MULTIPLE, len(observed))
        else:  # The sum of one geometric multiple for each copy.
            multiple = observed.count + random.negative_binomial(observed.count, 1 / _MEAN_MULTIPLE)
        solution = problem.solve(observed.repeated(multiple), check)
        assert solution.proof is not None
        rank = solution.rank
        levels = int(rank.max(initial=0)) + 1
        small = np.min_scalar_type(levels)
        low, high = (bound.astype(small) for bound in solution.proof.bounds(levels))
        yield Ranks(
            low if problem.ties == "top" else rank.astype(small), low, high, solution.middle
        )


def mean_middle(draws: list[Ranks]) -> float | None:
    """The mean rank of the middle, if there is one."""
    middles = [draw.middle for draw in draws if draw.middle is not None]
    return float(np.mean(middles)) if middles else None


def mean_and_interval(draws: list[Ranks], confidence: float) -> tuple[NDArray[np.float64], ...]:
    """For each pair its mean rank, and its bounds once the extreme draws are cut off.

    Where the draws have a middle, each is moved so that it lies at their mean middle. Otherwise an
    outlier that lifts the top of one draw would push all other vertices down.
    """
    count = len(draws)
    cut = min(math.floor(round(count * (1 - confidence) / 2, 9)), (count - 1) // 2)
    mean = np.zeros(len(draws[0].rank))
    for draw in draws:
        mean += draw.rank
    mean /= count
    middle = mean_middle(draws) or 0
    shift = np.array([middle - (draw.middle or 0) for draw in draws])
    low = _order_statistic([draw.low for draw in draws], shift, cut)
    high = _order_statistic([draw.high for draw in draws], shift, count - 1 - cut)
    return mean, np.minimum(low, mean), np.maximum(high, mean)


def _order_statistic(
    arrays: list[NDArray[Any]], shift: NDArray[np.float64], place: int
) -> NDArray[np.float64]:
    """For each entry, the value that has this place among those of all arrays, each shifted."""
    values = np.empty(len(arrays[0]))
    width = max(_ENTRIES_AT_ONCE // len(arrays), 1)
    for start in range(0, len(values), width):
        block = np.stack([array[start : start + width] for array in arrays], axis=1)
        block = block + shift if shift.any() else block
        values[start : start + width] = np.partition(block, place)[:, place]
    return values
