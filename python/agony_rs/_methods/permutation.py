"""Whether a hierarchy, or its change, is more than chance."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, Literal

from agony_rs._contests.bins import Bin
from agony_rs._contests.build import static_table, temporal_table
from agony_rs._contests.options import check_draws, check_k, check_lam
from agony_rs._contests.weights import Default
from agony_rs._hints import futures
from agony_rs._problems import prices
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.terms import Terms, refuse_penalty
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.nulls import NULLS, least_objective, null_objectives
from agony_rs._resampling.repeats import warn_of_repeats
from agony_rs._resampling.sample import Sample
from agony_rs._results.permutation import PermutationTest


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
    penalty: Literal["agony"] = "agony",
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> PermutationTest:
    """Tests whether the optimum of `agony_fluc` is lower than on randomised copies of the edges.

    Each edge counts as one independent observation, whatever its weight.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    lam : float
        The price of one step of rank. With ``inf`` and ``null="direction"`` this tests the static
        hierarchy, and the edges need no times.
    null : {"direction", "time", "dyad_time"}
        ``"direction"`` flips each edge by a fair coin: is there a hierarchy at all? ``"time"``
        shuffles the times among all edges: does it change? ``"dyad_time"`` shuffles them only among
        edges between the same two vertices, so that a change in who meets whom does not count.
    draws : int
        The number of copies. The least possible p-value is ``1 / (draws + 1)``.
    seed : int
        The same seed gives the same result, whatever the workers and the order of the edges.
    executor : concurrent.futures.Executor, optional
        Where the solves run, if not on local threads.
    penalty : {"agony"}
        No other penalty is possible here.
    k, time, weights, bin, prior, source, target, progress
        As in `agony_fluc`.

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
    reason = "its p-value counts the copies that tie with the data, which needs exact objectives"
    refuse_penalty("agony_test", penalty, reason)
    problem = Fluc(lam=check_lam(lam), k=check_k(k), terms=Terms.checked(prior=prior))
    if not isinstance(null, str) or null not in NULLS:
        raise ValueError(f'null must be "direction", "time" or "dyad_time", not {null!r}.')
    count, runner = check_draws(draws), Draws(seed, executor, progress)
    columns = {"weights": weights, "source": source, "target": target}
    if null == "direction" and problem.lam == math.inf:
        table = timed = static_table(g, **columns)
        with suppress(KeyError, TypeError, ValueError):  # Times are needed only to see repeats.
            timed = temporal_table(g, time=time, bin=None, **columns)
    else:
        table = timed = temporal_table(g, time=time, bin=bin, **columns)
    warn_of_repeats(timed, "agony_test", "its p-value is too small")

    network = table.network
    observed = least_objective(table, problem, None)
    job = partial(null_objectives, Sample.of(table), problem, null, runner.seed)
    copies = runner.run(job, count, "agony_test")
    pvalue = (1 + sum(copy <= observed for copy in copies)) / (1 + count)

    whole = table.whole_weights and (problem.lam == math.inf or float(lam).is_integer())
    whole = whole and float(prior).is_integer()

    def in_user_units(objective: Fraction) -> float:
        amount = prices.in_user_units(network, objective.as_integer_ratio())
        return int(amount) if whole else float(amount)

    null_values = [in_user_units(copy) for copy in copies]
    return PermutationTest(problem, null, in_user_units(observed), null_values, pvalue)
