"""How linear, transitive and steep a hierarchy is."""

from typing import Any

from agony_rs._contests.bins import Bin
from agony_rs._contests.options import check_draws, whole_number
from agony_rs._contests.weights import Default
from agony_rs._progress import progress_bar
from agony_rs._reading.given import static_table, temporal_table
from agony_rs._results.measures import Measures, measures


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
        return Measures(*measures(table, every, count, seed, report))
