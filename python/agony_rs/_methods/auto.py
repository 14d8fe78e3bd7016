"""Ranks with every setting chosen from the data."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from agony_rs._contests.bins import Bin
from agony_rs._contests.build import table_with_any_times
from agony_rs._contests.options import check_k
from agony_rs._contests.table import Contests
from agony_rs._contests.weights import Default, read_weights
from agony_rs._hints import futures
from agony_rs._problems.ranks import Fluc, Static, explaining_no_optimum
from agony_rs._problems.terms import Penalty, Terms
from agony_rs._progress import progress_bar
from agony_rs._resampling.bursts import choose_bin
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.sample import Sample
from agony_rs._resampling.tuning import choose
from agony_rs._results.hierarchy import Hierarchy
from agony_rs._results.temporal import TemporalHierarchy
from agony_rs._tables.settings import Settings

_LOGISTIC_RESOLUTION = 16
"""Fine enough that hardly any two vertices are level only because of rounding."""


def agony_auto(
    g: Any,
    *,
    penalty: Penalty = "agony",
    resolution: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = "auto",
    k: int | None = None,
    seed: int = 0,
    executor: "futures.Executor | None" = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy | Hierarchy:
    """Finds who stands above whom, and when, with every setting chosen from the data.

    This is the call to start with. It holds out some of the edges, and takes the `lam` and the
    `prior` of `agony_fluc` that predict them well while claiming least. So a vertex must earn its
    place at the top, and a change of rank needs more than a few upsets. The ranks are the exact
    optimum for those settings, which the result shows, and keeps in its ``settings``.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge. An
        edge from ``u`` to ``v`` says that ``u`` stood above ``v``.
    penalty : {"agony", "squared", "logistic"} or callable
        What an edge costs, as in `agony_fluc`. ``"agony"`` gives a few whole levels.
        ``"logistic"`` gives a leaderboard and the best chances of winning; its `lam`, `prior` and
        `lam_decay` are those with the least log loss on held-out edges.
    resolution : int, optional
        As in `agony_fluc`. Left out, it is 16 for ``"logistic"`` and otherwise 1.
    time : str, sequence or None
        As in `agony_fluc`. With None, or if there is no ``"time"``, each vertex gets one rank.
    weights : str, sequence or None
        As in `agony_fluc`. Left out, ``"weight"`` is used if it counts contests. Margins of
        victory, which do not help to predict held-out edges, are dropped.
    bin : "auto", number, timedelta, str or None
        As in `agony_fluc`. ``"auto"`` takes the finest in which a burst of repeated rows cannot
        pass for a change of rank, and None keeps the exact times.
    seed : int
        Decides which edges are held out. The same seed gives the same result, whatever the workers
        and the order of the edges.
    k, executor, source, target, progress
        As in `agony_fluc`.

    Returns
    -------
    TemporalHierarchy or Hierarchy
        The second where the edges have no times.

    Examples
    --------
    >>> import agony_rs
    >>> g = agony_rs.datasets.company()
    >>> h = g.agony_auto()
    >>> list(g.agony_fluc(**h.settings)) == list(h)
    True
    """
    if resolution is None and isinstance(penalty, str) and penalty == "logistic":
        resolution = _LOGISTIC_RESOLUTION
    terms, k, draws = (
        Terms.checked(penalty, resolution),
        check_k(k),
        Draws(seed, executor, progress),
    )
    table = table_with_any_times(g, time=time, weights=weights, source=source, target=target)
    is_static, finds_bin = table.time is None, isinstance(bin, str) and bin == "auto"
    if is_static and not (finds_bin or bin is None):
        raise ValueError(
            f"bin={bin!r} is given, but the edges have no times. Name them with time=."
        )

    sample, remarks = Sample.of(table), {}
    if is_static:
        bin, remarks["times"] = None, "none, so each vertex has one rank; time= names them"
    elif finds_bin and (bin := choose_bin(table, sample)) is not None:
        remarks["bin"] = f"{bin}, because rows repeat in bursts at finer times"
    if bin is not None:
        table = table.binned(bin)
        sample = Sample.of(table)

    open_problem = Fluc(math.inf if is_static else None, k=k, ties="steady", terms=terms)
    with explaining_no_optimum(table, terms):
        choice = choose(sample, open_problem, draws, keep_weights=weights is not Default.WEIGHTS)
        if choice.drops_margins:
            table = _without_margins(table)
            weights, remarks["weights"] = table.weight, "not used: they do not help to predict"
        fluc = choice.problem
        problem = Static(k=k, terms=fluc.terms) if is_static else fluc
        with progress_bar(progress, "agony_auto") as report:
            solution = problem.solve(table, report)

    if terms.penalty == "logistic" and choice.accuracy is not None and choice.chances:
        remarks["chances"] = "corrected on held-out edges, on which the model's own were off"
    keywords = fluc.terms.shown() | _given(k=k, source=source, target=target)
    if not is_static:
        keywords = {"lam": fluc.lam, **keywords, "ties": fluc.ties, "bin": bin, "time": time}
    if weights is Default.WEIGHTS:
        weights = None if table.weight is None else weights.value
    keywords["weights"] = weights
    rebuilt = [name for name in ("time", "weights") if not _is_name_or_none(keywords.get(name))]
    rebuilt += ["penalty"] if callable(penalty) else []
    plain = {name: value for name, value in keywords.items() if name not in rebuilt}
    settings = Settings(plain, tuple(rebuilt), choice.accuracy, choice.chances, remarks)
    kind = Hierarchy if is_static else TemporalHierarchy
    return kind(table, problem, solution, settings=settings)


def _without_margins(table: Contests) -> Contests:
    """Every win counts 1, and each half of a draw keeps its half."""
    assert table.weight is not None
    return replace(table, weight=read_weights(np.minimum(table.weight, 1), "edge {}".format))


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _is_name_or_none(argument: Any) -> bool:
    return argument is None or isinstance(argument, str | int)
