"""The optimum at every price."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal

from agony_rs import _core
from agony_rs._contests.bins import Bin
from agony_rs._contests.numbers import INT64_MAX
from agony_rs._contests.options import check_k, check_lam, whole_number
from agony_rs._contests.weights import Default
from agony_rs._problems import prices
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.terms import Margins, Terms, refuse_penalty
from agony_rs._progress import progress_bar
from agony_rs._reading.given import temporal_table
from agony_rs._results.path import LambdaPath, Piece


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
    starts = [Fraction(str(first)), *(prices.in_user_units(network, p[0]) for p in found[1:])]
    pieces: list[Piece] = []
    for lam, (_, agony, distance, fluctuation, proven) in zip(starts, found, strict=True):
        cost = problem.with_prior(table.in_user_units(agony), distance)
        pieces.append((lam.as_integer_ratio(), cost, fluctuation, proven))
    return LambdaPath(table, problem, pieces, last)
