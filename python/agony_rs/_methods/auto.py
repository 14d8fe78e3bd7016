"""Ranks with every setting chosen from the data."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from agony_rs._contests.bins import Bin
from agony_rs._contests.weights import Default
from agony_rs._hints import futures
from agony_rs._problems.terms import Margins, Penalty
from agony_rs._reading.given import table_with_any_times
from agony_rs._resampling.auto import choose_settings
from agony_rs._resampling.draws import Draws
from agony_rs._results.hierarchy import Hierarchy
from agony_rs._results.temporal import TemporalHierarchy
from agony_rs._tables.settings import Settings


def agony_auto(
    g: Any,
    *,
    penalty: Penalty = "agony",
    resolution: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = "auto",
    margins: Margins | Literal["auto"] | None = "auto",
    effects: Mapping[str, float] | Literal["auto"] | None = "auto",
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
        As in `agony_fluc`. Left out, it is 1, but for ``"logistic"`` 16 or more: fine enough that
        rounding hides no difference that the contests show.
    time : str, sequence or None
        As in `agony_fluc`. With None, or if there is no ``"time"``, each vertex gets one rank.
    weights : str, sequence or None
        As in `agony_fluc`. Left out, ``"weight"`` is used, unless it looks like margins of victory
        and does not help to predict held-out edges.
    bin : "auto", number, timedelta, str or None
        As in `agony_fluc`. ``"auto"`` takes the finest in which a burst of repeated rows cannot
        pass for a change of rank, and None keeps the exact times.
    margins : "auto", or as in `agony`
        How scores count. ``"auto"`` takes the way that best predicts who wins held-out contests.
    effects : "auto", dict or None
        ``"auto"`` fits the effect of playing at home and of each covariate from ``read``, and keeps
        those that held-out contests support. None uses none, and a dict is taken as it is.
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
    draws = Draws(seed, executor, progress)
    table = table_with_any_times(g, time=time, weights=weights, source=source, target=target)
    chosen = choose_settings(
        table,
        draws,
        keep_weights=weights is not Default.WEIGHTS,
        bin=bin,
        penalty=penalty,
        resolution=resolution,
        k=k,
        margins=margins,
        effects=effects,
    )

    problem, is_static = chosen.problem, table.time is None
    keywords = problem.terms.shown() | _given(k=problem.k, source=source, target=target)
    if not is_static:
        keywords = {"lam": problem.lam, **keywords, "ties": problem.ties}
        keywords |= {"bin": chosen.bin, "time": time}
    if weights is Default.WEIGHTS:
        is_used = table.weights_are or chosen.table.weight is not None or "margins" in keywords
        weights = weights.value if is_used and table.weight is not None else None
    assert problem.chances is not None
    keywords |= {"weights": weights, "chances": problem.chances.as_dict()}
    rebuilt = [name for name in ("time", "weights") if not _is_name_or_none(keywords.get(name))]
    rebuilt += ["penalty"] if callable(penalty) else []
    plain = {name: value for name, value in keywords.items() if name not in rebuilt}
    if "weights" in rebuilt and "margins" in keywords:  # The result holds other weights than these.
        rebuilt.remove("weights")
        plain["weights"] = table.weights.tolist()
    settings = Settings(plain, tuple(rebuilt), chosen.accuracy, chosen.remarks, chosen.errors)
    if is_static:
        static = replace(problem, ties="top").as_static()
        return Hierarchy(chosen.table, static, chosen.solution, settings=settings)
    return TemporalHierarchy(chosen.table, problem, chosen.solution, settings=settings)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _is_name_or_none(argument: Any) -> bool:
    return argument is None or isinstance(argument, str | int)


def agony_ratings(g: Any, **options: Any) -> TemporalHierarchy | Hierarchy:
    """Rates each vertex from contests: ``agony_auto`` with ``penalty="logistic"``."""
    return agony_auto(g, penalty="logistic", **options)
