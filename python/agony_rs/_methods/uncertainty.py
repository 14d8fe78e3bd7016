"""The calls that solve many random variants of the edges: the bootstrap and the test."""

import math
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any, Literal

import numpy as np

from agony_rs._advice import Keywords, Message, Wording, read_call, refusal
from agony_rs._contests.bins import Bin
from agony_rs._contests.call_options import Ties, check_draws, check_folds
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default
from agony_rs._contests.timeline import distinct, pair_key
from agony_rs._extras import futures
from agony_rs._problems.ranks import Fluc, explaining_no_optimum
from agony_rs._problems.terms import Margins, Penalty
from agony_rs._reading.given import static_table, table_with_any_times, temporal_table
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.folds import cross_validate
from agony_rs._resampling.nulls import (
    NULLS,
    OF_ORDER,
    has_crowded_events,
    least_objective,
    null_objectives,
)
from agony_rs._resampling.observations import Observations, warn_of_repeats
from agony_rs._resampling.reweighting import mean_and_interval, mean_middle, reweighted_ranks
from agony_rs._results.bootstrap import Bootstrap
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.permutation import PermutationTest

_MOST_RANKS_KEPT = 10**11
"""At two or three bytes each, no machine that we run on has room for more."""
_SAME_OBJECTIVE = 1e-9
"""Objectives in floats that differ by less than this share tie: the order of a sum can do that."""
_FEWEST_TO_LOOK_LIKE_COUNTS = 10
"""Fewer edges may well all join different pairs without having been merged."""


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
    problem = Fluc.of_call(lam, locals())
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
            found = cross_validate(table, problem, folds, runner)
            problem = replace(problem, lam=found.best)
            curve = CrossValidation(found)
        job = partial(reweighted_ranks, observed, problem.by_index(table), runner.seed)
        drawn = runner.run(job, count, "agony_bootstrap")
    ranks = mean_and_interval(drawn, share)
    return Bootstrap(table, problem, ranks, count, share, curve, middle=mean_middle(drawn))


def _check_room(draws: int, pairs: int) -> None:
    """The intervals need the ranks of all draws at once."""
    if draws * pairs > _MOST_RANKS_KEPT:
        raise refusal(
            Wording(f"draws={draws:,}", f"--draws {draws:,}"),
            f" would keep {draws * pairs:,} ranks in memory, and the limit is "
            f"{_MOST_RANKS_KEPT:,}. Pass fewer draws, or a coarser bin.",
        )


def _check_confidence(confidence: Any) -> float:
    if isinstance(confidence, bool) or not isinstance(confidence, Real):
        raise TypeError(f"confidence must be a number such as 0.95, not {confidence!r}.")
    if not 0 < float(confidence) <= 1:
        raise ValueError(
            f"confidence is {confidence}. It is a share above 0 and at most 1, such as 0.95."
        )
    return float(confidence)


def agony_test(
    g: Any,
    lam: float = 1,
    *,
    null: Literal["direction", "pair", "degree", "time", "dyad_time"] = "direction",
    draws: int = 199,
    seed: int = 0,
    executor: "futures.Executor | None" = None,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    prior: float = 0,
    start: Mapping[Any, float] | None = None,
    penalty: Penalty = "agony",
    resolution: int | None = None,
    lam_decay: float = 0,
    ties: Ties = "top",
    margins: Margins | None = None,
    effects: Mapping[str, float] | None = None,
    chances: Mapping[str, Any] | None = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> PermutationTest:
    """Tests whether the optimum of `agony_fluc` is lower than on randomised copies of the edges.

    An edge is one independent observation, whatever its weight, unless ``read`` has said otherwise:
    a draw or a whole race is one, and a count of ``n`` is ``n``.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    lam : float
        The price of one step of rank. With ``inf`` the first three nulls test the static
        hierarchy, as they do where the edges have no times.
    null : {"direction", "pair", "degree", "time", "dyad_time"}
        How the copies are made, and so what the test asks.

        - ``"direction"``: are results more ordered than coin tosses? It exchanges the sides of each
          contest by a coin, and shuffles the entrants of a race.
        - ``"pair"``: do the pairs fit one order? A coin turns all edges of a pair together, which
          keeps who meets whom, how one-sided each pair is, and mutual pairs.
        - ``"degree"``: is there more order than the degrees give? Pairs are rewired, keeping each
          vertex's degrees in and out and its mutual pairs. An edge keeps its time and weight.
        - ``"time"``: does the hierarchy change? It shuffles the times among all observations.
        - ``"dyad_time"``: the same, but only among observations of the same vertices, so that a
          change in who meets whom does not count.
    draws : int
        The number of copies. The least possible p-value is ``1 / (draws + 1)``.
    seed : int
        The same seed gives the same result, whatever the workers and the order of the edges.
    executor : concurrent.futures.Executor, optional
        Where the solves run, if not on local threads.
    k, time, weights, bin, source, target, progress
        As in `agony_fluc`.
    prior, start, penalty, resolution, lam_decay, margins, effects
        As in `agony_fluc`.
    ties, chances
        They change no objective, and are taken so that the ``settings`` of a result can be passed.

    Returns
    -------
    PermutationTest
        Its summary says what the test has shown, and what not.

    Warns
    -----
    UserWarning
        If the weights look like counts and nobody has said so, or if the null takes races or other
        events apart.

    Examples
    --------
    >>> import agony_rs
    >>> agony_rs.datasets.company().agony_test(lam=4, null="time", draws=19).pvalue
    0.05
    """
    if isinstance(lam, str) and lam == "auto":
        raise ValueError(
            'a test cannot take lam="auto": a price fitted to the data, and not to the copies, '
            "would bias the p-value. Pass a number."
        )
    problem = Fluc.of_call(lam, locals())
    problem = replace(problem, ties="top", chances=None)
    if not isinstance(null, str) or null not in NULLS:
        raise ValueError(
            f'null must be "direction", "pair", "degree", "time" or "dyad_time", not {null!r}.'
        )
    count, runner = check_draws(draws), Draws(seed, executor, progress)
    columns = {"weights": weights, "source": source, "target": target}
    if null in OF_ORDER and problem.lam == math.inf:
        table = timed = static_table(g, **columns)
        with suppress(KeyError, TypeError, ValueError):  # Times are needed only to see repeats.
            timed = temporal_table(g, time=time, bin=None, **columns)
    elif null in OF_ORDER:
        table = timed = table_with_any_times(g, time=time, bin=bin, timed_if_empty=True, **columns)
        problem = replace(problem, lam=math.inf) if table.time is None else problem
    else:
        table = timed = temporal_table(g, time=time, bin=bin, **columns)
    if null in ("pair", "degree"):  # They keep the edges of a pair together, repeats and all.
        _warn_of_events(table, null)
    else:
        warn_of_repeats(timed, "agony_test", "its p-value is too small")
        _warn_of_counts(timed)

    problem.check_start(table)
    table = problem.prepared(table)
    observations, indexed = Observations.of(table), problem.by_index(table)
    table = replace(table, names=range(len(table.names)))  # As in the copies.
    observed = least_objective(table, indexed, None)
    job = partial(null_objectives, observations, indexed, null, runner.seed)
    copies = runner.run(job, count, "agony_test")
    tied = observed + abs(observed) * _SAME_OBJECTIVE if isinstance(observed, float) else observed
    pvalue = (1 + sum(copy <= tied for copy in copies)) / (1 + count)

    prices = (problem.terms.prior, 0 if problem.lam == math.inf else problem.lam)
    whole = table.whole_weights and all(float(price or 0).is_integer() for price in prices)
    whole = whole and all(isinstance(x, Fraction) and x % 1 == 0 for x in (observed, *copies))
    first, *others = (int(x) if whole else float(x) for x in (observed, *copies))
    one_level = indexed.objective(table, np.zeros(len(table.network.pair_time()), np.int64))
    return PermutationTest(problem, null, first, others, pvalue, float(one_level))


def _warn_of_events(table: Contests, null: str) -> None:
    if has_crowded_events(table):
        warnings.warn(
            Message(
                Keywords(null=null),
                " treats each pair alone, so it takes apart the races, mails or other events of "
                "this network. Each of those is ordered in itself, so the p-value may be too "
                "small. ",
                Keywords(null="direction"),
                " keeps them together.",
            ),
            stacklevel=3,
        )


def _warn_of_counts(table: Contests) -> None:
    """Whole weights on edges of which no two are parallel are what merging parallel edges gives."""
    if table.weights_are is not None or table.weight is None or not table.whole_weights:
        return
    table = table.unbinned.take(table.counted)
    arrow = table.source.astype(np.int64) * len(table.names) + table.target
    if table.time is not None:
        arrow = pair_key(distinct(arrow)[0], table.time)
    are_merged = len(distinct(arrow)[1]) == len(arrow) >= _FEWEST_TO_LOOK_LIKE_COUNTS
    if are_merged and table.weights.min() < table.weights.max():
        warnings.warn(
            Message(
                "The weights look like counts: they are whole numbers, and no edge repeats "
                "another. agony_test takes each edge as one observation, whatever its weight, so "
                "its p-value may be too large. If they are counts, say so with ",
                read_call(Keywords(weights_are="counts")),
                "; if not, with ",
                Keywords(weights_are="importance"),
                ".",
            ),
            stacklevel=3,
        )
