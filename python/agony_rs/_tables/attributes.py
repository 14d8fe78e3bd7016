"""What a result says about each edge and each vertex of its graph."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters import adapt_graph
from agony_rs._contests.numbers import INT64_MAX
from agony_rs._tables.record import Record, or_missing


def end_ranks(record: Record) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The ranks of each edge's source and target at its time."""
    table = record.contests
    time = np.zeros_like(table.source) if table.time is None else table.time
    source, target = (table.network.locate(end, time) for end in (table.source, table.target))
    return or_missing(record.rank, source), or_missing(record.rank, target)


def edge_agony(record: Record) -> NDArray[Any]:
    """The agony of each edge, with that of the share of it that counts for its target."""
    table, resolution = record.contests, record.resolution
    source_rank, target_rank = end_ranks(record)
    climb = source_rank - target_rank - (0 if table.shift is None else table.shift)

    def cost(climb: NDArray[np.int64], weight: NDArray[Any] | None) -> NDArray[Any]:
        steps = np.where(table.source == table.target, 0, np.maximum(climb + resolution, 0))
        if resolution > 1:
            steps = steps / resolution
        elif table.whole_weights and record.agony > INT64_MAX:
            steps = steps.astype(object)  # Python's integers do not overflow.
        return steps if weight is None else steps * weight

    forward = cost(climb, table.weight)
    return forward if table.against is None else forward + cost(-climb, table.against)


def edge_attributes(record: Record) -> dict[str, NDArray[Any]]:
    """What `annotate` writes to the edges. No rank is -1."""
    source_rank, target_rank = end_ranks(record)
    return {"source_rank": source_rank, "target_rank": target_rank, "agony": edge_agony(record)}


def vertex_attributes(record: Record) -> dict[str, NDArray[Any]]:
    """What `annotate` writes to the vertices. No rank is -1."""
    first = or_missing(record.rank, record.pairs_at(0))
    if not record.has_times:
        return {"rank": first}
    return {
        "rank_first": first,
        "rank_last": or_missing(record.rank, record.pairs_at(len(record.contests.timeline))),
        "rank_changes": np.bincount(record.vertex[record.steps], minlength=len(first)),
    }


def annotate(record: Record, g: Any) -> None:
    """Writes those attributes to `g`, which must be the graph that was ranked."""
    graph, table = adapt_graph(g), record.contests
    if graph is None:
        raise TypeError(f"only a graph can be annotated, not a {type(g).__name__}.")
    if not (
        len(graph.names) == len(table.names)
        and np.array_equal(graph.source, table.source)
        and np.array_equal(graph.target, table.target)
    ):
        raise ValueError(
            "this is not the graph that was ranked: its vertices or edges differ, or are in "
            f"another order. It has {len(graph.names)} vertices and {len(graph.source)} "
            f"edges; the result has {len(table.names)} and {len(table.source)}."
        )
    for name, values in vertex_attributes(record).items():
        graph.write_vertices(name, values)
    for name, values in edge_attributes(record).items():
        graph.write_edges(name, values)
    exact = table.unbinned
    graph.write_copies(None if exact.time is None else exact.timeline.times.take(exact.time))
