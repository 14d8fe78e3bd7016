"""One rank per vertex."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

from agony_rs._contests.options import Ties
from agony_rs._contests.weights import Default
from agony_rs._problems.ranks import Fluc, explaining_no_optimum
from agony_rs._problems.terms import Margins, Penalty
from agony_rs._progress import progress_bar
from agony_rs._reading.given import static_table
from agony_rs._results.hierarchy import Hierarchy


def agony(
    g: Any,
    *,
    k: int | None = None,
    weights: Any = Default.WEIGHTS,
    ties: Ties = "top",
    prior: float = 0,
    start: Mapping[Any, float] | None = None,
    penalty: Penalty = "agony",
    resolution: int | None = None,
    lam_decay: float = 0,
    margins: Margins | None = None,
    effects: Mapping[str, float] | None = None,
    chances: Mapping[str, Any] | None = None,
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
    start : dict, optional
        For the vertices that it names, where the `prior` draws them instead: how far above the
        middle, in units of ``x``. ``{"cub7": -2}`` expects a cub two levels below it.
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
        Static ranks take no steps, so any value but 0 only gives a warning.
    margins : {"weight", "ignore", "points"} or float, optional
        How scores count. By default the weights are used as they are, so a margin that ``read``
        made the weight counts as so many wins. ``"ignore"`` counts each win once. ``"points"``
        counts each point of either side as a contest. With a number ``s``, a margin ``m`` wins the
        share ``1 / (1 + exp(-m / s))`` of one contest, and the loser the rest.
    effects : dict, optional
        What a covariate from ``read`` is worth in units of ``x``, as in ``{"home": 0.4}``. The
        ``x`` of an edge is lowered by the sum of effect times covariate, rounded to whole ranks, so
        a win at home says less. ``agony_auto`` fits these.
    chances : dict, optional
        What turns ranks into chances, from the ``settings`` of ``agony_auto``. It changes no rank.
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
    problem = Fluc.checked(
        math.inf,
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
    if problem.terms.lam_decay:
        warnings.warn(
            f"lam_decay={lam_decay} has no effect: agony gives each vertex one rank, so there are "
            "no steps to price. For ranks over time, call agony_fluc.",
            stacklevel=2,
        )
    static = problem.as_static()
    table = static.prepared(static_table(g, weights=weights, source=source, target=target))
    problem.check_start(table)
    with progress_bar(progress, "agony") as report, explaining_no_optimum(table, static.terms):
        return Hierarchy(table, static, static.solve(table, report))
