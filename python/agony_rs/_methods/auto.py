"""Ranks with every setting chosen from the data."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, TypedDict, Unpack, cast, overload

from agony_rs._contests.bins import Bin
from agony_rs._contests.edge_values import Default
from agony_rs._extras import futures
from agony_rs._problems.terms import Margins, Penalty
from agony_rs._progress import progress_bar
from agony_rs._ratings.rule import choose_settings
from agony_rs._reading.given import table_with_any_times
from agony_rs._record.settings import Settings
from agony_rs._resampling.draws import Draws
from agony_rs._results.hierarchy import Hierarchy
from agony_rs._results.temporal import TemporalHierarchy


class _Options(TypedDict, total=False):
    """The keywords of both calls but `time` and `penalty`, for the overloads.

    A type checker cannot see whether a graph has times. It expects them unless ``time=None``.
    """

    resolution: int | None
    weights: Any
    bin: Bin
    margins: Margins | Literal["auto"] | None
    effects: Mapping[str, float] | Literal["auto"] | None
    start: Mapping[Any, float] | None
    k: int | None
    seed: int
    executor: "futures.Executor | None"
    source: str | None
    target: str | None
    progress: bool | None


@overload
def agony_auto(
    g: Any, *, time: None, penalty: Penalty = ..., **options: Unpack[_Options]
) -> Hierarchy: ...
@overload
def agony_auto(
    g: Any, *, time: Any = ..., penalty: Penalty = ..., **options: Unpack[_Options]
) -> TemporalHierarchy: ...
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
    start: Mapping[Any, float] | None = None,
    k: int | None = None,
    seed: int = 0,
    executor: "futures.Executor | None" = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy | Hierarchy:
    """Finds who stands above whom, and when, with every setting chosen from the data.

    It measures how far strengths spread and how fast they drift, and takes the `prior` and the
    `lam` of `agony_fluc` from those by a formula. So a vertex must earn its place at the top, and a
    change of rank needs more than a few upsets. The ranks are the exact optimum for those settings,
    which the result keeps in its ``settings``. The choices may improve between versions.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge. An
        edge from ``u`` to ``v`` says that ``u`` stood above ``v``.
    penalty : {"agony", "squared", "logistic"} or callable
        What an edge costs, as in `agony_fluc`. ``"agony"`` gives a few whole levels.
        ``"logistic"`` gives a leaderboard, as `agony_ratings` does.
    resolution : int, optional
        As in `agony_fluc`. Left out, it is 1, but for ``"logistic"`` 1,000, so that ties are rare.
    time : str, sequence or None
        As in `agony_fluc`. With None, or if there is no ``"time"``, each vertex gets one rank.
    weights : str, sequence or None
        As in `agony_fluc`. Margins of victory that you name here are used as weights.
    bin : "auto", number, timedelta, str or None
        As in `agony_fluc`. ``"auto"`` takes the finest in which a burst of repeated rows cannot
        pass for a change of rank, and None keeps the exact times.
    margins : "auto", or as in `agony`
        How scores count. ``"auto"`` makes a margin a share of one win under the logistic penalty,
        and otherwise counts each win once.
    effects : "auto", dict or None
        ``"auto"`` fits the effect of each covariate that you named in ``read``, and that of playing
        at home if the contests show one. None uses none, and a dict is taken as it is.
    start : dict, optional
        Where the vertices that it names are expected to start, as in `agony`. Under the logistic
        penalty, the others are expected to be like those that they meet.
    seed, executor
        They have no effect, since nothing is drawn at random.
    k, source, target, progress
        As in `agony_fluc`.

    Returns
    -------
    TemporalHierarchy or Hierarchy
        The second where the edges have no times. Type checkers know that only from ``time=None``.

    Examples
    --------
    >>> import agony_rs
    >>> g = agony_rs.datasets.company()
    >>> h = g.agony_auto()
    >>> list(g.agony_fluc(**h.settings)) == list(h)
    True
    """
    Draws(seed, executor, progress)  # They have no effect, but wrong ones are still refused.
    columns = {"time": time, "weights": weights, "source": source, "target": target}
    table = table_with_any_times(g, **columns)
    with progress_bar(progress, "agony_auto") as report:
        chosen = choose_settings(
            table,
            report,
            keep_weights=weights is not Default.WEIGHTS,
            bin=bin,
            penalty=penalty,
            resolution=resolution,
            k=k,
            margins=margins,
            effects=effects,
            start=start,
        )

    problem, settings = chosen.problem, Settings.of_auto(chosen, table, columns)
    if table.time is None:
        static = replace(problem, ties="top").as_static()
        return Hierarchy(chosen.table, static, chosen.solution, settings=settings)
    return TemporalHierarchy(chosen.table, problem, chosen.solution, settings=settings)


@overload
def agony_ratings(
    g: Any, *, time: None, penalty: Literal["logistic"] = ..., **options: Unpack[_Options]
) -> Hierarchy: ...
@overload
def agony_ratings(
    g: Any, *, time: Any = ..., penalty: Literal["logistic"] = ..., **options: Unpack[_Options]
) -> TemporalHierarchy: ...
def agony_ratings(
    g: Any,
    *,
    penalty: Literal["logistic"] = "logistic",
    resolution: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = "auto",
    margins: Margins | Literal["auto"] | None = "auto",
    effects: Mapping[str, float] | Literal["auto"] | None = "auto",
    start: Mapping[Any, float] | None = None,
    k: int | None = None,
    seed: int = 0,
    executor: "futures.Executor | None" = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy | Hierarchy:
    """Rates each side of a record of contests: how strong it is, and who would win.

    This is the call to start with for games, votes and fights. The ranks are those of a
    Bradley-Terry model whose strengths move in steps, solved exactly. ``standings`` gives them as
    strengths with intervals, and ``probability`` and ``outcomes`` as chances.

    Parameters
    ----------
    g : graph or data frame
        An edge runs from the winner to the loser. One from `read` brings its home sides, scores and
        draws along.
    penalty : {"logistic"}
        No other is possible here: this is `agony_auto` with that penalty.
    resolution, time, weights, bin, margins, effects, start, k
        As in `agony_auto`.
    seed, executor, source, target, progress
        As in `agony_auto`.

    Returns
    -------
    TemporalHierarchy or Hierarchy
        The second where the edges have no times. Type checkers know that only from ``time=None``.

    Examples
    --------
    >>> import igraph, agony_rs
    >>> g = igraph.Graph.TupleList([("ann", "bob")] * 7 + [("bob", "ann")] * 3, directed=True)
    >>> 0.5 < g.agony_ratings().probability("ann", "bob") < 0.7
    True
    """
    if penalty != "logistic":
        raise ValueError(f"ratings need the logistic penalty. Call agony_auto for {penalty!r}.")
    return cast(TemporalHierarchy | Hierarchy, agony_auto(**locals()))
