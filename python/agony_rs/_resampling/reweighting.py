"""The Bayesian bootstrap: every edge stays, with a random multiple of its weight."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._input.numbers import INT64_MAX
from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report
from agony_rs._resampling.draws import randomness
from agony_rs._resampling.sample import Sample

_MEAN_MULTIPLE = 8
"""Multiples are geometric with this mean: nearly exponential, but whole, which solves fastest."""

_ENTRIES_AT_ONCE = 1 << 24


class Ranks(NamedTuple):
    """One draw's optimum, and the bounds of all its optima."""

    rank: NDArray[Any]
    low: NDArray[Any]
    high: NDArray[Any]


def reweighted_ranks(
    sample: Sample, problem: Fluc, seed: int, draws: range, check: Report | None
) -> Iterator[Ranks]:
    """The ranks of each draw. No weight becomes 0, so all have the same pairs."""
    for draw in draws:
        random = randomness(seed, draw)
        multiple = random.geometric(1 / _MEAN_MULTIPLE, len(sample))
        weight = sample.weight
        if weight.max(initial=0) > INT64_MAX // multiple.max(initial=1):
            weight = weight.astype(np.float64)
        network = replace(sample, weight=weight * multiple).network
        lam = network.lam(_MEAN_MULTIPLE * float(problem.lam or 0))
        optimum = network.fluc(lam, problem.k, problem.ties, check)
        rank = optimum.rank()
        levels = int(rank.max(initial=0)) + 1
        small = np.min_scalar_type(levels)
        low, high = (bound.astype(small) for bound in optimum.bounds(levels))
        yield Ranks(low if problem.ties == "top" else rank.astype(small), low, high)


def mean_and_interval(draws: list[Ranks], confidence: float) -> tuple[NDArray[np.float64], ...]:
    """For each pair its mean rank, and its bounds once the extreme draws are cut off."""
    count = len(draws)
    cut = min(math.floor(round(count * (1 - confidence) / 2, 9)), (count - 1) // 2)
    mean = np.zeros(len(draws[0].rank))
    for draw in draws:
        mean += draw.rank
    mean /= count
    low = _order_statistic([draw.low for draw in draws], cut)
    high = _order_statistic([draw.high for draw in draws], count - 1 - cut)
    return mean, np.minimum(low, mean), np.maximum(high, mean)


def _order_statistic(arrays: list[NDArray[Any]], place: int) -> NDArray[np.float64]:
    """For each entry, the value that has this place among those of all arrays."""
    values = np.empty(len(arrays[0]))
    width = max(_ENTRIES_AT_ONCE // len(arrays), 1)
    for start in range(0, len(values), width):
        block = np.stack([array[start : start + width] for array in arrays], axis=1)
        values[start : start + width] = np.partition(block, place)[:, place]
    return values
