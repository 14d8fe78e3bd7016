"""One rank per vertex."""

from typing import Any

from agony_rs._contests.build import static_table
from agony_rs._contests.options import Ties, check_k, check_ties
from agony_rs._contests.weights import Default
from agony_rs._problems.ranks import Static, explaining_no_optimum
from agony_rs._problems.terms import Penalty, Terms
from agony_rs._progress import progress_bar
from agony_rs._results.hierarchy import Hierarchy


def agony(
    g: Any,
    *,
    k: int | None = None,
    weights: Any = Default.WEIGHTS,
    ties: Ties = "top",
    prior: float = 0,
    penalty: Penalty = "agony",
    resolution: int | None = None,
    lam_decay: float = 0,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> Hierarchy:
    """Finds the ranks with the least agony, exactly.

    An edge from ``u`` to ``v`` says that ``u`` stood above ``v``, and rank 0 is the top. The edge's
    agony is ``weight * max(0, rank[u] - rank[v] + 1)``. Self loops and edges of weight 0 are left
    out.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    k : int, optional
        The most levels allowed.
    weights : str, sequence or None
        The name of an edge attribute, or one number per edge. Left out, it is ``"weight"`` if there
        is such an attribute. With None all are 1.
    ties : {"top", "bottom", "steady"}
        Which optimum to return: with every vertex as high as it can be, or as low as it can be
        within as many levels. Static ranks never change, so ``"steady"`` is ``"top"``.
    prior : float
        How strongly each vertex is drawn to a common middle rank, in units of weight. It has to
        earn its way out, so one that was barely seen does not end up on top. 0.3 times the usual
        weight is enough for that; above the usual weight, no single edge moves a vertex.
    penalty : {"agony", "squared", "logistic"} or callable
        What an edge costs for each unit of weight, as a function of
        ``x = (rank[u] - rank[v]) / resolution``: ``max(0, x + 1)``, its square,
        ``log(1 + exp(x))``, or any convex function of ``x`` with a least value. The logistic
        penalty is the Bradley-Terry model, in which ``-x`` is the log odds that ``u`` wins. It
        needs a `prior` where a vertex, or a group, never lost or never won. The prior costs the
        distance from the middle in units of ``x``; under the logistic penalty, half its square.
    resolution : int, optional
        Into how many ranks one unit of ``x`` is divided: 4 for the logistic penalty, else 1.
    lam_decay : float
        As in `agony_fluc`. Static ranks take no steps, so it makes no difference here.
    source, target : str, optional
        The columns of a data frame, if not ``"source"`` and ``"target"``.
    progress : bool, optional
        Whether to show a bar. By default one appears after two seconds in a terminal or notebook.

    Returns
    -------
    Hierarchy

    Examples
    --------
    >>> import igraph, agony_rs
    >>> list(igraph.Graph([(0, 1), (1, 2), (0, 2)], directed=True).agony())
    [0, 1, 2]
    """
    terms = Terms.checked(penalty, resolution, prior, lam_decay)
    problem = Static(k=check_k(k), ties=check_ties(ties), terms=terms)
    table = static_table(g, weights=weights, source=source, target=target)
    with progress_bar(progress, "agony") as report, explaining_no_optimum(table, terms):
        return Hierarchy(table, problem, problem.solve(table, report))
