"""Ranks that may change over time, at a price."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, Literal

from agony_rs import _core
from agony_rs._contests.bins import Bin
from agony_rs._contests.numbers import INT64_MAX
from agony_rs._contests.options import Ties, check_folds
from agony_rs._contests.weights import Default
from agony_rs._hints import futures
from agony_rs._problems import prices
from agony_rs._problems.ranks import Fluc, explaining_no_optimum
from agony_rs._problems.terms import Margins, Penalty
from agony_rs._progress import progress_bar
from agony_rs._reading.given import temporal_table
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.folds import cross_validate
from agony_rs._resampling.observations import Observations
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.temporal import TemporalHierarchy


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
    problem = Fluc.checked(
        lam,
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
            curve = cross_validate(Observations.of(table), problem.by_index(table), folds, draws)
            problem = replace(problem, lam=curve.best)
        elif steps is not None:
            with progress_bar(progress, "budget", "solves") as report:
                lowest, highest, near = _core.piece_within(
                    table.network, steps, terms.prior, problem.k, report, terms.centres(table.names)
                )
            problem = replace(problem, lam=prices.between(table.network, lowest, highest))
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
