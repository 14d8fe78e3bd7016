"""Chooses `lam` by how well it predicts the direction of held-out edges."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report
from agony_rs._resampling.chances import Chances, contests, fit_chances, tally
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.held_out import Split, deal_folds
from agony_rs._resampling.sample import Sample

_SAME_ACCURACY = 1e-12
"""Rounding must not decide between two prices."""


class Curve(NamedTuple):
    """The held-out accuracy at each price, its standard error, and the price chosen."""

    lam: NDArray[np.float64]
    accuracy: NDArray[np.float64]
    error: NDArray[np.float64]
    best: float
    folds: int
    chances: Chances | None
    """As fitted at the price chosen. A pickle of format 1 has none."""


def is_auto(lam: Any) -> bool:
    """Whether `lam` asks for cross-validation. Any other text is an error."""
    if isinstance(lam, str) and lam != "auto":
        raise TypeError(f'lam must be a number from 0 to inf, or "auto", not {lam!r}.')
    return isinstance(lam, str)


def cross_validate(sample: Sample, problem: Fluc, folds: int, draws: Draws) -> Curve:
    """The accuracy of `problem` at each price of a grid, and the best price."""
    folds = min(folds, max(int(sample.meetings().max(initial=0)) + 1, 2))
    fold = deal_folds(sample, folds, draws.seed)
    grid = _grid(sample)
    if problem.terms.for_rust().falls_for_ever:
        grid = grid[1:]  # With free steps there would be no optimum.

    job = partial(_outcomes, sample, problem, fold, grid, contests(sample))
    margins, tallies = zip(*draws.run(job, folds * len(grid), "lam", series=folds), strict=True)
    margin = np.reshape(margins, (folds, len(grid)))
    held = np.bincount(fold, sample.weight.astype(np.float64), minlength=folds)
    held = np.maximum(held, np.finfo(np.float64).tiny)[:, None]  # No edges, no margin: chance.
    accuracy = 0.5 + margin.sum(axis=0) / held.sum() / 2
    error = np.std(margin / held / 2, axis=0, ddof=1) / np.sqrt(folds)

    # Of equally good prices, the highest claims the least change.
    chosen = np.flatnonzero(accuracy >= accuracy.max() - _SAME_ACCURACY)[-1]
    best = float(grid[chosen])
    chances = fit_chances(list(tallies[chosen :: len(grid)]), problem.terms)
    whole = best.is_integer() and best < 2**53
    return Curve(grid, accuracy, error, int(best) if whole else best, folds, chances)


def _grid(sample: Sample) -> NDArray[np.float64]:
    """0, the median weight times 1/4, 3/8, 1/2, 3/4, 1, 3/2, 2, 3 and so on, and infinity.

    It ends at the weight of the busiest vertex, beyond which a step hardly ever pays.
    """
    if not len(sample):
        return np.array([0, np.inf])
    weight = sample.weight.astype(np.float64)
    median = np.sort(weight)[len(weight) // 2]
    ends = np.concatenate([sample.source, sample.target])
    busiest = np.bincount(ends, np.tile(weight / median, 2)).max()
    doublings = 2.0 ** np.arange(-2, np.log2(busiest * (1 + _SAME_ACCURACY)))
    return np.concatenate([[0], median * np.outer(doublings, [1, 1.5]).ravel(), [np.inf]])


def _outcomes(
    sample: Sample,
    problem: Fluc,
    fold: NDArray[Any],
    grid: NDArray[np.float64],
    counted: NDArray[np.float64],
    draws: range,
    check: Report | None,
) -> Iterator[tuple[float, NDArray[np.float64]]]:
    """By fold and then price: the held-out weight predicted less that contradicted, and `tally`."""
    for number, of_fold in groupby(draws, lambda draw: draw // len(grid)):
        split, held_contests = Split.of(sample, fold == number), counted[fold == number]
        for leads in split.leads(problem, [grid[draw % len(grid)] for draw in of_fold], check):
            yield float(np.sum(np.sign(leads) * split.held.weight)), tally(leads, held_contests)
