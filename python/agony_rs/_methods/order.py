"""One strict order."""

from dataclasses import replace
from typing import Any, Literal

from agony_rs._contests.options import whole_number
from agony_rs._contests.weights import Default, read_weights
from agony_rs._methods.changes import check_effort
from agony_rs._problems.arcs import worth_as_wins
from agony_rs._problems.order import Order
from agony_rs._progress import progress_bar
from agony_rs._reading.given import static_table
from agony_rs._results.hierarchy import Hierarchy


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
        wins = read_weights(worth_as_wins(table), "edge {}".format)
        table = replace(table, weight=wins, weights_are="counts")
    with progress_bar(progress, "agony_order") as report:
        return Hierarchy(table, problem, problem.solve(table, report))
