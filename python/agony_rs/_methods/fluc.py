"""Ranks that may change over time, at a price."""

from typing import Any

from agony_rs._input.bins import Bin
from agony_rs._input.build import temporal_table
from agony_rs._input.options import Ties, check_k, check_lam, check_ties
from agony_rs._input.weights import Default
from agony_rs._progress import progress_bar
from agony_rs._results.problem import Problem
from agony_rs._results.temporal import TemporalHierarchy


def agony_fluc(
    g: Any,
    lam: float = 1,
    *,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    ties: Ties = "top",
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> TemporalHierarchy:
    """Finds the ranks over time with the least ``agony + lam * fluctuation``, exactly.

    An edge from ``u`` to ``v`` says that ``u`` stood above ``v`` at its time, and rank 0 is the
    top. The edge's agony is ``weight * max(0, rank[u] - rank[v] + 1)``, with the ranks of that
    time. Fluctuation sums every step of every vertex's rank. Self loops and edges of weight 0 are
    left out.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row an edge.
    lam : float
        The price of one step, in units of weight. At 0 each time is ranked on its own; at ``inf``
        no rank changes.
    k : int, optional
        The most levels allowed.
    time : str or sequence
        The name of an edge attribute, or one time an edge: numbers, dates, datetimes,
        ``datetime64``, pandas stamps or ISO text.
    weights : str, sequence or None
        The name of an edge attribute, or one number an edge. Left out, it is ``"weight"`` if there
        is such an attribute. With None all are 1.
    bin : number, timedelta or str, optional
        The resolution of time: a number for numeric times, else a timedelta or text such as
        ``"1h"``, ``"1D"``, ``"1W"``, ``"1mo"`` or ``"1y"``. A bin is named by its start.
    ties : {"top", "bottom", "steady"}
        Which optimum to return: with every vertex as high as it can be, as low as it can be within
        as many levels, or the highest of those with the least fluctuation.
    source, target : str, optional
        The columns of a data frame, if not ``"source"`` and ``"target"``.
    progress : bool, optional
        Whether to show a bar. By default one appears after two seconds in a terminal or notebook.

    Returns
    -------
    TemporalHierarchy

    Examples
    --------
    >>> import igraph, agony_rs
    >>> g = igraph.Graph([(0, 1), (1, 0)], directed=True, edge_attrs={"time": [1, 2]})
    >>> list(g.agony_fluc(lam=0.5))
    [{1: 0, 2: 1}, {1: 1, 2: 0}]
    """
    problem = Problem("fluc", lam=check_lam(lam), k=check_k(k), ties=check_ties(ties))
    table = temporal_table(g, time=time, weights=weights, bin=bin, source=source, target=target)
    with progress_bar(progress, "agony_fluc") as report:
        optimum = problem.solve(table, report)
    return TemporalHierarchy(table, problem, optimum.rank(), optimal=True, optimum=optimum)
