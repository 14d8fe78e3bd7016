"""The Bayesian bootstrap: every edge stays, with a random multiple of its weight."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._input.numbers import INT64_MAX
from agony_rs._progress import Report
from agony_rs._resampling.draws import randomness
from agony_rs._resampling.sample import Sample
from agony_rs._results.problem import Problem

_MEAN_MULTIPLE = 8
"""Multiples are geometric with this mean: nearly exponential, but whole, which solves fastest."""

_ENTRIES_AT_ONCE = 1 << 24


def reweighted_ranks(
    sample: Sample, problem: Problem, seed: int, draws: range, check: Report | None
) -> Iterator[NDArray[Any]]:
    """The rank of each pair in each draw. No weight becomes 0, so all have the same pairs."""
    for draw in draws:
        random = randomness(seed, draw)
        multiple = random.geometric(1 / _MEAN_MULTIPLE, len(sample))
        weight = sample.weight
        if weight.max(initial=0) > INT64_MAX // multiple.max(initial=1):
            weight = weight.astype(np.float64)
        network = replace(sample, weight=weight * multiple).network()
        lam = network.lam(_MEAN_MULTIPLE * float(problem.lam or 0))
        rank = network.fluc(lam, problem.k, problem.ties, check).rank()
        yield rank.astype(np.min_scalar_type(rank.max(initial=0)))


def mean_and_interval(
    ranks: list[NDArray[Any]], confidence: float
) -> tuple[NDArray[np.float64], ...]:
    """For each pair its mean, and its range once the extreme draws at either end are cut off."""
    draws, pairs = len(ranks), len(ranks[0])
    cut = min(math.floor(round(draws * (1 - confidence) / 2, 9)), (draws - 1) // 2)
    mean, low, high = np.empty(pairs), np.empty(pairs), np.empty(pairs)
    width = max(_ENTRIES_AT_ONCE // draws, 1)
    for start in range(0, pairs, width):
        part = slice(start, start + width)
        block = np.stack([rank[part] for rank in ranks], axis=1)
        block.sort(kind="stable")  # A radix sort, on integers as small as these.
        mean[part], low[part], high[part] = block.mean(axis=1), block[:, cut], block[:, -1 - cut]
    return mean, np.minimum(low, mean), np.maximum(high, mean)
