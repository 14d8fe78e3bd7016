"""What a result says about each edge, each vertex and each pair of vertices of its graph."""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import INT64_MAX
from agony_rs._contests.graph_adapters import GraphAdapter, adapt_graph
from agony_rs._record.record import Record, or_missing
from agony_rs._record.table_columns import sums

_LARGEST_MATRIX = 5000
"""A matrix of this many vertices takes 200 MB."""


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


def annotate(record: Record, g: Any, prefix: str) -> None:
    """Writes those attributes to `g`, which must be the graph that was ranked or its reverse."""
    graph, table = adapt_graph(g), record.contests
    if graph is None:
        raise TypeError(f"only a graph can be annotated, not a {type(g).__name__}.")
    if not isinstance(prefix, str):
        raise TypeError(f'prefix must be text, such as "agony_", not {prefix!r}.')
    rows, is_reversed = _rows_of_edges(graph, table)
    of_vertices = vertex_attributes(record)
    of_edges = {name: values[rows] for name, values in edge_attributes(record).items()}
    if is_reversed:
        of_edges |= {"source_rank": of_edges["target_rank"], "target_rank": of_edges["source_rank"]}
    if lost := _users_own(graph, prefix, of_vertices, of_edges):
        warnings.warn(
            f"annotate overwrites the graph's own {' and '.join(map(repr, lost))}. To keep "
            f'yours, pass a prefix, as in annotate(g, prefix="{prefix}agony_").',
            stacklevel=3,
        )
    for name, values in of_vertices.items():
        graph.write_vertices(prefix + name, values)
    for name, values in of_edges.items():
        graph.write_edges(prefix + name, values)
    exact = table.unbinned
    graph.write_copies(None if exact.time is None else exact.timeline.times.take(exact.time[rows]))


def _rows_of_edges(graph: GraphAdapter, table: Contests) -> tuple[NDArray[np.intp], bool]:
    """The row of the table for each edge of the graph, and whether the graph is its reverse."""
    size, ours = len(table.names), np.arange(len(table.source))
    if len(graph.names) == size:
        ranked = table.source.astype(np.int64) * size + table.target
        forward = graph.source.astype(np.int64) * size + graph.target
        backward = graph.target.astype(np.int64) * size + graph.source
        if np.array_equal(forward, ranked):
            return ours, False
        if np.array_equal(backward, ranked):
            return ours, True
        # NetworkX lists the edges of a reversed copy in another order, but parallel ones in theirs.
        rows, edges = np.argsort(ranked, kind="stable"), np.argsort(backward, kind="stable")
        is_reverse = np.array_equal(backward[edges], ranked[rows])
        may_be_shuffled = np.array_equal(np.sort(forward), ranked[rows])
        if is_reverse and not may_be_shuffled and list(graph.names) == list(table.names):
            return rows[np.argsort(edges)], True
    raise ValueError(
        "this is not the graph that was ranked, nor its reverse: its vertices or edges differ, or "
        f"are in another order. It has {len(graph.names)} vertices and {len(graph.source)} "
        f"edges; the result has {size} and {len(table.source)}."
    )


def _users_own(
    graph: GraphAdapter,
    prefix: str,
    of_vertices: dict[str, NDArray[Any]],
    of_edges: dict[str, NDArray[Any]],
) -> list[str]:
    """The attributes that would change, other than those that an earlier `annotate` left."""
    old = {name: graph.vertex_values(prefix + name) for name in of_vertices}
    old |= {name: graph.column(prefix + name) for name in of_edges if graph.has(prefix + name)}
    numbers = {name: _as_numbers(values) for name, values in old.items() if values is not None}
    new = of_vertices | of_edges
    changed = [name for name, values in numbers.items() if not np.array_equal(values, new[name])]
    if of_edges.keys() <= numbers.keys():
        # The graph has been annotated. A vertex's ``rank`` is a common name, and may still be the
        # user's: it is ours if the edges agree with it, as far as they have a rank.
        if "rank" not in changed:
            return []
        source_rank = numbers["source_rank"]
        agrees = (numbers["rank"][graph.source] == source_rank) | (source_rank < 0)
        changed = [] if agrees.all() else ["rank"]
    return [prefix + name for name in changed]


def _as_numbers(values: Any) -> NDArray[np.float64]:
    """With -1 for a missing value, as in what is written; all NaN if they are not numbers."""
    with suppress(TypeError, ValueError, OverflowError):
        if (numbers := np.array(values, dtype=np.float64)).ndim == 1:
            return np.nan_to_num(numbers, nan=-1)
    return np.full(len(values), np.nan)


def upsets(record: Record) -> NDArray[np.int64]:
    """The indices of the edges that count and point up."""
    source_rank, target_rank = end_ranks(record)
    return np.flatnonzero(record.contests.counted & (source_rank > target_rank))


def win_matrix(record: Record, vertices: NDArray[np.int64]) -> NDArray[Any]:
    """The wins of each of these vertices, in a row, over each of them, in a column."""
    table, count = record.contests, len(vertices)
    if count > _LARGEST_MATRIX:
        raise ValueError(
            f"a matrix of {count:,} vertices is too large: the limit is {_LARGEST_MATRIX:,}. "
            "Choose some with vertices=."
        )
    place = np.full(len(table.names), -1)
    place[vertices] = np.arange(count)
    row, column = place[table.source], place[table.target]
    rows = table.counted & (row >= 0) & (column >= 0)
    cell = row[rows] * count + column[rows]
    return sums(cell, table.wins_ignoring_margins[rows], count * count).reshape(count, count)
