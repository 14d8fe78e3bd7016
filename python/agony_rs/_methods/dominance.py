"""What studies of dominance report: one strict order, and how linear and steep it is."""

from dataclasses import replace
from typing import Any, Literal

from agony_rs._contests.bins import Bin
from agony_rs._contests.call_options import check_draws, check_effort, whole_number
from agony_rs._contests.edge_values import Default, read_weights
from agony_rs._problems.order import Order
from agony_rs._progress import progress_bar
from agony_rs._reading.given import static_table, temporal_table
from agony_rs._results.hierarchy import Hierarchy
from agony_rs._results.measures import Measures, measures


def agony_order(
    g: Any,
    *,
    by: Literal["weight", "pairs"] = "weight",
    effort: float = 1,
    seed: int = 0,
    weights: Any = Default.WEIGHTS,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> Hierarchy:
    """Puts the vertices in one strict order, with as few upsets as it can find.

    An upset is an edge that points up, however far. The least weight of them is the minimum
    feedback arc set, which is NP-hard. The search starts from the exact agony ranks and moves
    single vertices. Where the groups that cycles join are small, it also proves the order best, and
    only then is the result ``optimal``. Times are ignored.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    by : {"weight", "pairs"}
        ``"weight"`` minimises the weight of the upsets. ``"pairs"`` minimises the number of pairs
        whose lower side won more, and then the sum of their distances in the order: the I&SI order
        of animal behaviour. There a win counts once, whatever its margin.
    effort : float
        A factor on the work of the search and of the proof.
    seed : int
        The same seed gives the same result, whatever the threads and the order of the edges. Where
        the vertices have names, their order makes no difference either.
    weights, source, target, progress
        As in `agony`.

    Returns
    -------
    Hierarchy
        All of its ranks differ. ``objective`` is the weight of the ``upsets``, or the number of
        inconsistent pairs. Among equally good orders, those who won more stand higher.

    Examples
    --------
    >>> import igraph, agony_rs
    >>> g = igraph.Graph([(0, 1), (1, 2), (2, 0)], directed=True)
    >>> h = g.agony_order(weights=[3, 1, 2])
    >>> list(h), h.upsets.tolist(), h.optimal
    ([1, 2, 0], [1], True)
    """
    if not isinstance(by, str) or by not in ("weight", "pairs"):
        raise ValueError(
            f'by must be "weight" or "pairs", not {by!r}. To name an attribute, pass weights=.'
        )
    problem = Order(by, effort=check_effort(effort), seed=whole_number("seed", seed, 0))
    table = static_table(g, weights=weights, source=source, target=target)
    if by == "pairs" and table.weights_are == "margins":
        wins = read_weights(table.wins_ignoring_margins, "edge {}".format)
        table = replace(table, weight=wins, weights_are="counts")
    with progress_bar(progress, "agony_order") as report:
        return Hierarchy(table, problem, problem.solve(table, report))


def agony_measures(
    g: Any,
    *,
    every: Bin = None,
    draws: int = 1999,
    seed: int = 0,
    time: Any = "time",
    weights: Any = Default.WEIGHTS,
    source: str | None = None,
    target: str | None = None,
    progress: bool | None = None,
) -> Measures:
    """The measures of dominance that papers report, with their usual tests, and David's scores.

    A weight counts as that many wins, unless ``read`` has said that it is a margin: then the edge
    is one win. A draw is half a win for each side. Vertices without a contest are left out.

    Parameters
    ----------
    g : graph or data frame
        A directed graph of igraph, graph-tool or NetworkX, or a table with one row per edge.
    every : number, timedelta or str, optional
        A length of time as for ``bin``, such as ``"1y"``, for one row per period. Each period is
        measured on its own contests. Left out, there is one row, and times are ignored.
    draws : int
        The number of random tables for each test; 0 leaves the tests out. So do over 300 vertices,
        and races or other events of more than two.
    seed : int
        The same seed gives the same p-values, whatever the order of the edges.
    time, weights, source, target, progress
        As in `agony_fluc`.

    Returns
    -------
    Measures

    Examples
    --------
    >>> import igraph, agony_rs
    >>> m = igraph.Graph([(0, 1), (1, 2), (0, 2)], directed=True).agony_measures()
    >>> m["linearity"], m["steepness"], m.davids_scores.score.tolist()
    (1.0, 1.0, [3.0, 0.0, -3.0])
    """
    count = check_draws(draws) if whole_number("draws", draws, 0) else 0
    seed = whole_number("seed", seed, 0)
    columns = {"weights": weights, "source": source, "target": target}
    if every is None:
        table = static_table(g, **columns)
    else:
        table = temporal_table(g, time=time, bin=None, **columns)
    with progress_bar(progress, "agony_measures") as report:
        return measures(table, every, count, seed, report)
