"""Ranks that change a few times, and the two exact halves of that problem."""

from typing import Any, Literal

from agony_rs._advice import Keywords, refusal
from agony_rs._contests.bins import Bin
from agony_rs._contests.call_options import Ties, check_effort, check_k, check_ties, whole_number
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default
from agony_rs._contests.vertices import read_change_points, read_ranks
from agony_rs._problems.change_points import (
    Change2Ranks,
    Eras,
    Ranks2Change,
    Seg,
    SegPaper,
    to_bytes,
)
from agony_rs._problems.problem import Problem
from agony_rs._problems.terms import refuse_penalty
from agony_rs._progress import progress_bar
from agony_rs._reading.given import temporal_table
from agony_rs._results.temporal import TemporalHierarchy

_MORE_TIMES_THAN_ANY_NETWORK = 2**32 - 1
_HALF_OF_SEG = "it is one half of agony_seg, which minimises the paper's agony"


def agony_seg(
    g: Any,
    *,
    changes: int = 1,
    method: Literal["search", "paper"] = "search",
    effort: float = 1,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    seed: int = 0,
    penalty: Literal["agony"] = "agony",
    effects: None = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy:
    """Searches for the ranks of least agony in which no vertex changes more than a few times.

    The problem is NP-hard, so the result is the best that was found, and ``optimal`` only where
    that is proven. ``change_points()`` lists who changed and when, and the agony that each change
    saves. On noisy data, small gains are noise.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    changes : int
        The most changes of one vertex. More never give more agony; 0 gives the static optimum.
    method : {"search", "paper"}
        The search is never worse than the paper's method or the static optimum, and each of its
        changes saves agony. The paper's method alternates `change2ranks` and `ranks2change` from
        each vertex's median time. It allows one change, and has no use for `effort` or `seed`.
    effort : float
        A factor on the work of the search. At 1 it takes a few seconds, or less on small networks.
    k : int, optional
        The most levels allowed.
    time, weights, bin, source, target, progress
        As in `agony_fluc`.
    seed : int
        The same seed gives the same result, whatever the threads and the order of the edges. Where
        the vertices have names, their order makes no difference either.
    penalty : {"agony"}
        No other penalty is possible here.
    effects : None
        Nor are effects.

    Returns
    -------
    TemporalHierarchy

    Examples
    --------
    >>> import igraph, agony_rs
    >>> edges = [(0, 1), (1, 2), (1, 2), (2, 0)]
    >>> g = igraph.Graph(edges, directed=True, edge_attrs={"time": [1, 1, 2, 2]})
    >>> g.agony().agony, g.agony_seg().agony
    (3, 0)
    """
    _keep_to_agony(
        "agony_seg", penalty, effects, "its search and its bounds rest on the paper's agony"
    )
    if not (isinstance(method, str) and method in ("search", "paper")):
        raise ValueError(f'method must be "search" or "paper", not {method!r}.')
    changes = min(whole_number("changes", changes, 0), _MORE_TIMES_THAN_ANY_NETWORK)
    k, effort, seed = check_k(k), check_effort(effort), whole_number("seed", seed, 0)
    problem: Problem
    if method == "search" or changes == 0:
        problem = Seg(changes, k=k, effort=effort, seed=seed)
    elif changes == 1:
        problem = SegPaper(k=k)
    else:
        raise refusal(
            Keywords(method="paper"),
            " allows one change per vertex, not ",
            Keywords(changes=changes),
            ". Leave out method for more.",
        )
    table = temporal_table(g, time=time, weights=weights, bin=bin, source=source, target=target)
    return _solved(table, problem, progress, "agony_seg")


def agony_eras(
    g: Any,
    eras: int,
    *,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    ties: Ties = "top",
    penalty: Literal["agony"] = "agony",
    effects: None = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy:
    """Divides time into eras, each with a static hierarchy, at the least agony, exactly.

    All vertices share the change points, as after a reorganisation or a season break. The result's
    ``eras`` lists them: the first time of each era but the first.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    eras : int
        The most eras allowed. A boundary that would save no agony is left out.
    k : int, optional
        The most levels allowed.
    time, weights, bin, source, target, progress
        As in `agony_fluc`. Where too many distinct times make the work slow, a ValueError asks for
        a coarser `bin`.
    ties : {"top", "bottom", "steady"}
        Which of the optimal ranks within those eras to return, as in `agony_fluc`. With
        ``"steady"``, the ranks move as little as they can at each boundary.
    penalty : {"agony"}
        No other penalty is possible here.
    effects : None
        Nor are effects.

    Returns
    -------
    TemporalHierarchy

    Examples
    --------
    >>> import igraph, agony_rs
    >>> g = igraph.Graph([(0, 1), (0, 1), (1, 0)], directed=True, edge_attrs={"time": [1, 2, 5]})
    >>> g.agony_eras(2).eras
    [5]
    """
    _keep_to_agony("agony_eras", penalty, effects, "its bounds on an era rest on the paper's agony")
    eras = min(whole_number("eras", eras, 1), _MORE_TIMES_THAN_ANY_NETWORK)
    problem = Eras(eras, k=check_k(k), ties=check_ties(ties))
    table = temporal_table(g, time=time, weights=weights, bin=bin, source=source, target=target)
    return _solved(table, problem, progress, "agony_eras")


def change2ranks(
    g: Any,
    change_points: Any,
    *,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    ties: Ties = "top",
    penalty: Literal["agony"] = "agony",
    effects: None = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy:
    """Finds each vertex's best ranks before and after a given change point, exactly.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    change_points : sequence or dict
        The first time of each vertex's second rank, in the order of the vertices or by name. A
        vertex that has None or infinity, or is not in the dict, keeps one rank. With `bin`, the
        second rank begins with the first bin that starts at or after the change point.
    k, time, weights, bin, ties, source, target, progress
        As in `agony_fluc`.
    penalty : {"agony"}
        No other penalty is possible here.
    effects : None
        Nor are effects.

    Returns
    -------
    TemporalHierarchy

    Examples
    --------
    >>> import igraph, agony_rs
    >>> g = igraph.Graph([(0, 1), (1, 0)], directed=True, edge_attrs={"time": [1, 2]})
    >>> list(agony_rs.change2ranks(g, [2, None]))
    [{1: 0, 2: 2}, {1: 1, 2: 1}]
    """
    _keep_to_agony("change2ranks", penalty, effects, _HALF_OF_SEG)
    k, ties = check_k(k), check_ties(ties)
    table = temporal_table(g, time=time, weights=weights, bin=bin, source=source, target=target)
    problem = Change2Ranks(to_bytes(read_change_points(table, change_points)), k=k, ties=ties)
    return _solved(table, problem, progress, "change2ranks")


def ranks2change(
    g: Any,
    before: Any,
    after: Any,
    *,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    penalty: Literal["agony"] = "agony",
    effects: None = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy:
    """Finds each vertex's best time to go from one given rank to another, exactly.

    A vertex may also hold either rank throughout. Where several times are equally good, each
    vertex holds the smaller of its two ranks for as long as it can.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    before, after : sequence or dict
        The first and the second rank of each vertex, in the order of the vertices or by name:
        whole numbers from 0 up. A vertex without edges needs none.
    time, weights, bin, source, target, progress
        As in `agony_fluc`.
    penalty : {"agony"}
        No other penalty is possible here.
    effects : None
        Nor are effects.

    Returns
    -------
    TemporalHierarchy

    Examples
    --------
    >>> import igraph, agony_rs
    >>> g = igraph.Graph([(0, 1), (0, 1), (1, 0)], directed=True, edge_attrs={"time": [1, 2, 3]})
    >>> agony_rs.ranks2change(g, [0, 1], [2, 1])[0]
    {1: 0, 2: 0, 3: 2}
    """
    _keep_to_agony("ranks2change", penalty, effects, _HALF_OF_SEG)
    table = temporal_table(g, time=time, weights=weights, bin=bin, source=source, target=target)
    ranks = read_ranks(table, before, "before"), read_ranks(table, after, "after")
    return _solved(table, Ranks2Change(*map(to_bytes, ranks)), progress, "ranks2change")


def _solved(
    table: Contests, problem: Problem, progress: bool | None, title: str
) -> TemporalHierarchy:
    with progress_bar(progress, title) as report:
        return TemporalHierarchy(table, problem, problem.solve(table, report))


def _keep_to_agony(call: str, penalty: Any, effects: Any, reason: str) -> None:
    """Refuses effects, and for this `reason` any penalty but the paper's."""
    refuse_penalty(call, penalty, reason)
    if effects is not None and effects != {}:
        raise ValueError(
            f"{call} cannot take effects={effects!r}: it rests on edges that all ask for one step "
            "down. Effects are for agony, agony_fluc and the calls that solve those."
        )
