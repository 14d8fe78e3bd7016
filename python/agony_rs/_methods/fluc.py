"""The calls that one flow solves: fixed ranks, ranks that change at a price, and all prices."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, Literal

from agony_rs import _core
from agony_rs._contests.bins import Bin
from agony_rs._contests.call_options import Ties, check_folds, check_k, check_lam, whole_number
from agony_rs._contests.edge_values import INT64_MAX, Default
from agony_rs._extras import futures
from agony_rs._problems.ranks import Fluc, explaining_no_optimum, price_between, price_in_user_units
from agony_rs._problems.terms import Margins, Penalty, Terms, refuse_penalty
from agony_rs._progress import progress_bar
from agony_rs._reading.given import static_table, temporal_table
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.folds import cross_validate
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.hierarchy import Hierarchy
from agony_rs._results.path import LambdaPath, PathPiece
from agony_rs._results.temporal import TemporalHierarchy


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
        made the weight counts as that many wins. ``"ignore"`` counts each win once. ``"points"``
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
    problem = Fluc.of_call(math.inf, locals())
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


class _NotGiven(int):
    """A default that can be told from the same number passed."""


_ONE = _NotGiven(1)


def agony_fluc(
    g: Any,
    lam: float | Literal["auto"] = _ONE,
    *,
    budget: float | None = None,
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
    seed: int = 0,
    executor: "futures.Executor | None" = None,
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
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    lam : float or "auto"
        The price of one step, in units of weight. At 0 each time is ranked on its own; at ``inf``
        no rank changes. ``"auto"`` takes the price that best predicts the direction of held-out
        edges, and keeps the curve in the result's ``cross_validation``.
    budget : float, optional
        In place of `lam`: the most fluctuation allowed. The result is the piece of `agony_path`
        with the least agony within it, and its ``lam`` is a price inside that piece.
    k : int, optional
        The most levels allowed.
    time : str or sequence
        The name of an edge attribute, or one time per edge: numbers, dates, datetimes,
        ``datetime64``, pandas stamps or ISO text.
    weights : str, sequence or None
        The name of an edge attribute, or one number per edge. Left out, it is ``"weight"`` if there
        is such an attribute. With None all are 1.
    bin : number, timedelta or str, optional
        The resolution of time: a number for numeric times, else a timedelta or text such as
        ``"1h"``, ``"1D"``, ``"1W"``, ``"1mo"`` or ``"1y"``. A bin is named by its start.
    ties : {"top", "bottom", "steady"}
        Which optimum to return: with every vertex as high as it can be, as low as it can be within
        as many levels, or the highest of those with the least fluctuation.
    prior : float
        How strongly each vertex's first rank is drawn to a common middle rank, in units of weight.
        A vertex has to earn its way out, so one that was barely seen does not end up on top. 0.3
        times the usual weight is enough for that.
    start : dict, optional
        How far above the middle the prior draws the vertices that it names, as in `agony`.
    penalty, resolution
        What an edge costs in place of its agony, as in `agony`. With ``"logistic"`` the result is a
        Bradley-Terry model whose strengths move in steps. A step of one rank costs
        ``lam / resolution``.
    lam_decay : float
        Makes a step cheaper after a long pause between two active times of its vertex: its price
        is multiplied by ``(pause / median pause) ** -lam_decay``.
    margins, effects, chances
        How scores count, what playing at home is worth, and what gives chances, as in `agony`.
    folds, seed : int
        For ``lam="auto"``: into how many parts the edges are split, and the seed of the split.
    executor : concurrent.futures.Executor, optional
        For ``lam="auto"``: where the solves run, if not on local threads. The result is the same.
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
    if budget is not None and lam is not _ONE:
        raise ValueError(
            f"both lam={lam!r} and budget={budget!r} are given. Pass one: a budget decides lam."
        )
    problem = Fluc.of_call(lam, locals())
    terms = problem.terms
    if budget is not None and not terms.is_plain:
        raise ValueError(
            "a budget cannot go with a penalty, resolution or lam_decay: it is found on the exact "
            "path of the paper's agony against fluctuation. Pass lam instead."
        )
    steps = None if budget is None else _check_budget(budget)
    folds, draws = check_folds(folds), Draws(seed, executor, progress)
    table = temporal_table(g, time=time, weights=weights, bin=bin, source=source, target=target)
    table = problem.prepared(table)
    problem.check_start(table)

    curve, near = None, None
    with explaining_no_optimum(table, terms):
        if problem.lam is None:
            curve = cross_validate(table, problem, folds, draws)
            problem = replace(problem, lam=curve.best)
        elif steps is not None:
            with progress_bar(progress, "budget", "solves") as report:
                lowest, highest, near = _core.piece_within(
                    table.network, steps, terms.prior, problem.k, report, terms.centres(table.names)
                )
            problem = replace(problem, lam=price_between(table.network, lowest, highest))
        with progress_bar(progress, "agony_fluc") as report:
            solution = problem.solve(table, report, near)
    if curve is None:
        return TemporalHierarchy(table, problem, solution)
    return TemporalHierarchy(table, problem, solution, cross_validation=CrossValidation(curve))


def _check_budget(budget: Any) -> int:
    """The most whole steps allowed."""
    if isinstance(budget, bool) or not isinstance(budget, Real | Decimal):
        raise TypeError(f"budget must be a number of steps, not {budget!r}.")
    steps: Any = budget
    if steps != steps or steps < 0:
        raise ValueError(f"budget is {budget}. It is the most fluctuation allowed, from 0 to inf.")
    return int(min(steps, INT64_MAX))


def agony_path(
    g: Any,
    *,
    min_lam: float = 0,
    max_lam: float = math.inf,
    max_solves: int | None = None,
    k: int | None = None,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    bin: Bin = None,
    prior: float = 0,
    start: Mapping[Any, float] | None = None,
    penalty: Literal["agony"] = "agony",
    margins: Margins | None = None,
    effects: Mapping[str, float] | None = None,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> LambdaPath:
    """Finds the whole trade-off between agony and fluctuation, exactly.

    The optimum of `agony_fluc` is piecewise linear in ``lam``. This finds every piece, from the
    snapshot ranking at 0 to the static one, in about two solves a piece, on threads.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    min_lam, max_lam : float
        The range of prices to cover.
    max_solves : int, optional
        Stop after this many solves, at least 2. The path then still spans the range, but may lack
        pieces: see its ``complete`` and ``proven``.
    prior : float
        As in `agony_fluc`. The path's ``agony`` then includes the prior's term.
    penalty : {"agony"}
        No other penalty is possible here.
    k, time, weights, bin, start, margins, effects, source, target, progress
        As in `agony_fluc`.

    Returns
    -------
    LambdaPath

    Examples
    --------
    >>> import igraph, agony_rs
    >>> g = igraph.Graph([(0, 1), (1, 0)], directed=True, edge_attrs={"time": [1, 2]})
    >>> path = g.agony_path()
    >>> path.lam.tolist(), path.agony.tolist(), path.fluctuation.tolist()
    ([0.0, 1.0], [0, 2], [2, 0])
    """
    first, last = check_lam(min_lam, "min_lam"), check_lam(max_lam, "max_lam")
    if first > last or first == math.inf:
        raise ValueError(
            f"min_lam is {first} and max_lam is {last}. min_lam must be finite and at most max_lam."
        )
    if max_solves is not None:
        max_solves = min(whole_number("max_solves", max_solves, 2), INT64_MAX)
    refuse_penalty("agony_path", penalty, "its exact pieces are those of the paper's agony")
    terms = Terms.checked(prior=prior, start=start, margins=margins, effects=effects)
    problem = Fluc(k=check_k(k), terms=terms)
    table = temporal_table(g, time=time, weights=weights, bin=bin, source=source, target=target)
    table = problem.prepared(table)
    problem.check_start(table)

    network = table.network
    with progress_bar(progress, "agony_path", "solves") as report:
        ends = network.lam(first), network.lam(last)
        found = _core.lambda_path(
            network, *ends, terms.prior, problem.k, max_solves, report, terms.centres(table.names)
        )
    starts = [Fraction(str(first)), *(price_in_user_units(network, p[0]) for p in found[1:])]
    pieces: list[PathPiece] = []
    for lam, (_, agony, distance, fluctuation, proven) in zip(starts, found, strict=True):
        cost = problem.with_prior(table.in_user_units(agony), distance)
        pieces.append((lam.as_integer_ratio(), cost, fluctuation, proven))
    return LambdaPath(table, problem, pieces, last)
