"""Whether a hierarchy, or its change, is more than chance."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Literal

from agony_rs._contests.bins import Bin
from agony_rs._contests.options import Ties, check_draws
from agony_rs._contests.weights import Default
from agony_rs._hints import futures
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.terms import Margins, Penalty
from agony_rs._reading.given import static_table, table_with_any_times, temporal_table
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.nulls import NULLS, least_objective, null_objectives
from agony_rs._resampling.observations import Observations
from agony_rs._resampling.repeats import warn_of_repeats
from agony_rs._results.permutation import PermutationTest

_SAME_OBJECTIVE = 1e-9
"""Objectives in floats that differ by less than this share tie: the order of a sum can do that."""


def agony_test(
    g: Any,
    lam: float = 1,
    *,
    null: Literal["direction", "time", "dyad_time"] = "direction",
    draws: int = 199,
    seed: int = 0,
    executor: "futures.Executor | None" = None,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    prior: float = 0,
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
        The price of one step of rank. With ``inf`` and ``null="direction"`` this tests the static
        hierarchy, as it does where the edges have no times.
    null : {"direction", "time", "dyad_time"}
        ``"direction"`` exchanges the sides of each contest by a fair coin, and shuffles the
        entrants of a race: is there a hierarchy at all? ``"time"`` shuffles the times among all
        observations: does it change? ``"dyad_time"`` shuffles them only among observations of the
        same vertices, so that a change in who meets whom does not count.
    draws : int
        The number of copies. The least possible p-value is ``1 / (draws + 1)``.
    seed : int
        The same seed gives the same result, whatever the workers and the order of the edges.
    executor : concurrent.futures.Executor, optional
        Where the solves run, if not on local threads.
    k, time, weights, bin, source, target, progress
        As in `agony_fluc`.
    prior, penalty, resolution, lam_decay, margins, effects
        As in `agony_fluc`.
    ties, chances
        They change no objective, and are taken so that the ``settings`` of a result can be passed.

    Returns
    -------
    PermutationTest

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
    problem = Fluc.checked(
        lam,
        k=k,
        ties=ties,
        prior=prior,
        penalty=penalty,
        resolution=resolution,
        lam_decay=lam_decay,
        margins=margins,
        effects=effects,
        chances=chances,
    )
    problem = replace(problem, ties="top", chances=None)
    if not isinstance(null, str) or null not in NULLS:
        raise ValueError(f'null must be "direction", "time" or "dyad_time", not {null!r}.')
    count, runner = check_draws(draws), Draws(seed, executor, progress)
    columns = {"weights": weights, "source": source, "target": target}
    if null == "direction" and problem.lam == math.inf:
        table = timed = static_table(g, **columns)
        with suppress(KeyError, TypeError, ValueError):  # Times are needed only to see repeats.
            timed = temporal_table(g, time=time, bin=None, **columns)
    elif null == "direction":
        table = timed = table_with_any_times(g, time=time, bin=bin, timed_if_empty=True, **columns)
        problem = replace(problem, lam=math.inf) if table.time is None else problem
    else:
        table = timed = temporal_table(g, time=time, bin=bin, **columns)
    warn_of_repeats(timed, "agony_test", "its p-value is too small")

    table = problem.prepared(table)
    observed = least_objective(table, problem, None)
    job = partial(null_objectives, Observations.of(table), problem, null, runner.seed)
    copies = runner.run(job, count, "agony_test")
    tied = observed + abs(observed) * _SAME_OBJECTIVE if isinstance(observed, float) else observed
    pvalue = (1 + sum(copy <= tied for copy in copies)) / (1 + count)

    prices = (problem.terms.prior, 0 if problem.lam == math.inf else problem.lam)
    whole = table.whole_weights and all(float(price or 0).is_integer() for price in prices)
    whole = whole and all(isinstance(x, Fraction) and x % 1 == 0 for x in (observed, *copies))
    first, *others = (int(x) if whole else float(x) for x in (observed, *copies))
    return PermutationTest(problem, null, first, others, pvalue)
