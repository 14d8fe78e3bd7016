"""A snapshot as igraph's graph, layout and clustering."""

from typing import Any

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._extras import igraph
from agony_rs._record.record import Record
from agony_rs._record.snapshots import Snapshot, snapshot_coordinates
from agony_rs._record.table_columns import Column, SomeTimes
from agony_rs._results.standings import standings


def snapshot_graph(record: Record, t: Any, window: Any) -> "igraph.Graph":
    """The snapshot, with the columns of the standings on its vertices."""
    snapshot, columns = Snapshot.of(record, t, window), standings(record, t).columns
    graph = igraph.Graph(len(snapshot.vertex), snapshot.ends.tolist(), directed=True)
    in_order = np.argsort(np.asarray(columns["_index"]))
    for name, column in columns.items():
        if not name.startswith("_") and (record.has_times or name != "last_seen"):
            graph.vs[name] = _objects(column.take(in_order))
    index = record.contests.graph_index
    graph.vs["vertex"] = (snapshot.vertex if index is None else index[snapshot.vertex]).tolist()
    graph.vs["level"] = snapshot.level.tolist()
    graph.vs["x"], graph.vs["y"] = snapshot_coordinates(record, snapshot).T.tolist()
    source_rank, target_rank = snapshot.rank[snapshot.ends].T
    graph.es["weight"], graph.es["agony"] = snapshot.weight.tolist(), snapshot.agony.tolist()
    graph.es["upset"] = (source_rank > target_rank).tolist()
    return graph


def snapshot_layout(record: Record, t: Any) -> "igraph.Layout":
    """It does not depend on the window."""
    return igraph.Layout(snapshot_coordinates(record, Snapshot.of(record, t, None)).tolist(), dim=2)


def snapshot_clustering(record: Record, t: Any, window: Any) -> "igraph.VertexClustering":
    """The levels that hold anybody, numbered from the top."""
    graph = snapshot_graph(record, t, window)
    membership = np.unique(graph.vs["level"], return_inverse=True)[1].tolist()
    return igraph.VertexClustering(graph, membership, modularity_params={"weights": "weight"})


def _objects(column: Column) -> list[Any]:
    if isinstance(column, SomeTimes):
        both = zip(column.times.labels(), column.known, strict=True)
        return [time if known else None for time, known in both]
    return column.labels() if isinstance(column, Times) else list(column.tolist())
