"""Chooses `lam` by how well it predicts the direction of held-out edges."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._problems.problem import lead
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.terms import advantage
from agony_rs._progress import Report
from agony_rs._resampling.draws import Draws, randomness
from agony_rs._resampling.observations import Observations

_SAME_ACCURACY = 1e-12
"""Rounding must not decide between two prices."""


class Curve(NamedTuple):
    """The held-out accuracy at each price, its standard error, and the price chosen."""

    lam: NDArray[np.float64]
    accuracy: NDArray[np.float64]
    error: NDArray[np.float64]
    best: float
    folds: int


def cross_validate(table: Contests, problem: Fluc, folds: int, draws: Draws) -> Curve:
    """The accuracy of `problem` on a prepared table, at each price of a grid.

    A whole *meeting* is held out, all observations of the same vertices at one time. Otherwise a
    repeated row would predict its own twin, and ranks that follow every edge would be chosen.
    """
    observed, problem = Observations.of(table), problem.by_index(table)
    meetings = int(observed.meeting.max(initial=0)) + 1
    folds = min(folds, max(meetings, 2))
    fold = (randomness(draws.seed, 0).permutation(meetings) % folds)[observed.meeting]
    grid = _grid(observed)
    if problem.terms.for_rust().falls_for_ever:
        grid = grid[1:]  # With free steps there would be no optimum.

    job = partial(_leads, observed, problem, fold, grid)
    leads = draws.run(job, folds * len(grid), "lam", series=folds)
    rows = [np.flatnonzero(fold[observed.of_row] == number) for number in range(folds)]
    weight = observed.wins_of_all_copies
    favour = advantage(observed.rows, problem.terms) * problem.terms.resolution
    # The held-out weight that was predicted, less that contradicted, by fold and price.
    margin = np.empty((folds, len(grid)))
    for draw, ahead in enumerate(leads):
        held = rows[draw // len(grid)]
        margin.flat[draw] = np.sum(np.sign(ahead + favour[held]) * weight[held])
    total = np.bincount(fold[observed.of_row], weight, minlength=folds)
    total = np.maximum(total, np.finfo(np.float64).tiny)[:, None]  # No edges, no margin: chance.
    accuracy = 0.5 + margin.sum(axis=0) / total.sum() / 2
    error = np.std(margin / total / 2, axis=0, ddof=1) / np.sqrt(folds)

    # Of equally good prices, the highest claims the least change.
    chosen = np.flatnonzero(accuracy >= accuracy.max() - _SAME_ACCURACY)[-1]
    best = float(grid[chosen])
    whole = best.is_integer() and best < 2**53
    return Curve(grid, accuracy, error, int(best) if whole else best, folds)


def _grid(observed: Observations) -> NDArray[np.float64]:
    """0, the median observation's weight times 1/4, 3/8, 1/2, 3/4, 1, 3/2 and so on, and infinity.

    It ends at the weight of the busiest vertex, beyond which a step hardly ever pays.
    """
    if not len(observed):
        return np.array([0, np.inf])
    median = observed.median_weight()
    rows, weight = observed.rows, observed.wins_of_all_copies
    busiest = np.bincount(np.append(rows.source, rows.target), np.tile(weight / median, 2)).max()
    doublings = 2.0 ** np.arange(-2, np.log2(busiest * (1 + _SAME_ACCURACY)))
    return np.concatenate([[0], median * np.outer(doublings, [1, 1.5]).ravel(), [np.inf]])


def _leads(
    observed: Observations,
    problem: Fluc,
    fold: NDArray[Any],
    grid: NDArray[np.float64],
    draws: range,
    check: Report | None,
) -> Iterator[NDArray[Any]]:
    """By fold and then price, the leads of the fold's rows, in as few bytes as hold them."""
    for number, of_fold in groupby(draws, lambda draw: draw // len(grid)):
        rows = fold[observed.of_row] == number
        training = problem.prepared(observed.repeated(observed.copies * (fold != number)))
        network, time = training.network, observed.row_time[rows]
        ends = [network.locate(x[rows], time) for x in (observed.rows.source, observed.rows.target)]
        prices = [grid[draw % len(grid)] for draw in of_fold]
        solutions, leads, settled = problem.solve_each(training, prices, check), np.empty(0), False
        for _ in prices:
            if not settled:
                solution = next(solutions)
                leads = lead(solution.rank, ends[0], ends[1], solution.middle)
                leads = leads.astype(np.min_scalar_type(-int(abs(leads).max(initial=0)) - 1))
                # Once the smallest optimum stands still, it is that of every higher price too.
                settled = problem.ties != "bottom" and network.measure(solution.rank)[1] == 0
            yield leads
