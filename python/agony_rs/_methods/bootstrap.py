"""Mean ranks with intervals, from many solves."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any, Literal

from agony_rs._contests.bins import Bin
from agony_rs._contests.options import Ties, check_draws, check_folds
from agony_rs._contests.weights import Default
from agony_rs._hints import futures
from agony_rs._problems.ranks import Fluc, explaining_no_optimum
from agony_rs._problems.terms import Margins, Penalty
from agony_rs._reading.given import table_with_any_times
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.folds import cross_validate
from agony_rs._resampling.observations import Observations
from agony_rs._resampling.repeats import warn_of_repeats
from agony_rs._resampling.reweighting import mean_and_interval, mean_middle, reweighted_ranks
from agony_rs._results.bootstrap import Bootstrap
from agony_rs._results.cross_validation import CrossValidation

_MOST_RANKS_KEPT = 10**11
"""At two or three bytes each, no machine that we run on has room for more."""


def agony_bootstrap(
    g: Any,
    lam: float | Literal["auto"] = 1,
    *,
    draws: int = 100,
    confidence: float = 0.95,
    seed: int = 0,
    executor: "futures.Executor | None" = None,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    ties: Ties = "top",
    prior: float = 0,
    start: Mapping[Any, float] | None = None,
    penalty: Penalty = "agony",
    resolution: int | None = None,
    lam_decay: float = 0,
    margins: Margins | None = None,
    effects: Mapping[str, float] | None = None,
    chances: Mapping[str, Any] | None = None,
    folds: int = 5,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> Bootstrap:
    """Solves `agony_fluc` under resampled weights, for a mean rank and an interval at each time.

    In each draw every observation's weight is multiplied by a random positive factor of mean 1 (a
    Bayesian bootstrap). An observation is an edge, or what ``read`` has said it is: a draw, a whole
    race, each one of a count. The mean separates vertices that whole levels leave tied. With a
    `prior`, the draws are aligned on their middle before the intervals are taken.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    lam : float or "auto"
        The price of one step of rank, as in `agony_fluc`. Where the edges have no times, or `time`
        is None, each vertex has one rank and the price plays no part.
    draws : int
        The number of solves.
    confidence : float
        The share of the draws that each interval holds at least.
    seed : int
        The same seed gives the same result, whatever the workers and the order of the edges.
    executor : concurrent.futures.Executor, optional
        Where the solves run, if not on local threads.
    k, time, weights, bin, ties, folds, source, target, progress
        As in `agony_fluc`.
    prior, start, penalty, resolution, lam_decay, margins, effects, chances
        As in `agony_fluc`.

    Returns
    -------
    Bootstrap

    Examples
    --------
    >>> import agony_rs
    >>> b = agony_rs.datasets.company().agony_bootstrap(lam=4, draws=20)
    >>> b.predict("employee00", "employee39", "2024-06-01")
    1
    """
    problem = Fluc.checked(
        lam,
        k=k,
        ties=ties,
        prior=prior,
        start=start,
        penalty=penalty,
        resolution=resolution,
        lam_decay=lam_decay,
        margins=margins,
        effects=effects,
        chances=chances,
    )
    count, folds = check_draws(draws), check_folds(folds)
    share, runner = _check_confidence(confidence), Draws(seed, executor, progress)
    columns = {"time": time, "weights": weights, "source": source, "target": target}
    table = table_with_any_times(g, bin=bin, timed_if_empty=True, **columns)
    warn_of_repeats(table, "agony_bootstrap", "its intervals are too narrow")
    table = problem.prepared(table)
    problem.check_start(table)
    if table.time is None:
        problem = replace(problem, lam=math.inf)

    _check_room(count, len(table.network.pair_time()))
    observed, curve = Observations.of(table), None
    with explaining_no_optimum(table, problem.terms):
        if problem.lam is None:
            found = cross_validate(observed, problem.by_index(table), folds, runner)
            problem = replace(problem, lam=found.best)
            curve = CrossValidation(found)
        job = partial(reweighted_ranks, observed, problem.by_index(table), runner.seed)
        drawn = runner.run(job, count, "agony_bootstrap")
    ranks = mean_and_interval(drawn, share)
    return Bootstrap(table, problem, ranks, count, share, curve, middle=mean_middle(drawn))


def _check_room(draws: int, pairs: int) -> None:
    """The intervals need the ranks of all draws at once."""
    if draws * pairs > _MOST_RANKS_KEPT:
        raise ValueError(
            f"draws={draws:,} would keep {draws * pairs:,} ranks in memory, and the limit is "
            f"{_MOST_RANKS_KEPT:,}. Pass fewer draws, or a coarser bin."
        )


def _check_confidence(confidence: Any) -> float:
    if isinstance(confidence, bool) or not isinstance(confidence, Real):
        raise TypeError(f"confidence must be a number such as 0.95, not {confidence!r}.")
    if not 0 < float(confidence) <= 1:
        raise ValueError(
            f"confidence is {confidence}. It is a share above 0 and at most 1, such as 0.95."
        )
    return float(confidence)
