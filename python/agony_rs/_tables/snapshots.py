"""The network at one time: those present, their levels, and the edges of late."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.moments import Moments
from agony_rs._contests.timeline import later_by
from agony_rs._contests.times import Times
from agony_rs._extras import igraph
from agony_rs._tables.attributes import edge_agony
from agony_rs._tables.columns import Column, SomeTimes
from agony_rs._tables.layers import apart, usual_places
from agony_rs._tables.places import Places
from agony_rs._tables.record import Record
from agony_rs._tables.standings import standings

_USUAL_WINDOW = 0.1
"""The share of the record whose edges a snapshot has, unless the user gives a length."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Those present, in the order of the graph, and one edge for each ordered pair that met."""

    vertex: NDArray[np.int64]
    rank: NDArray[np.int64]
    level: NDArray[np.int64]
    """The rank in whole steps: as many ranks as the resolution share one."""
    ends: NDArray[np.intp]
    """A row for each edge, with the places of its source and its target in `vertex`."""
    weight: NDArray[Any]
    agony: NDArray[Any]
    """The sum over the merged edges, each at the ranks of its own time."""
    when: str
    """The time as text. It is empty for a static result."""
    since: str
    """The first time of the record within the window as text, if there is one."""

    @staticmethod
    def of(record: Record, t: Any, window: Any) -> "Snapshot":
        """At `t`, or at the end of the record if that is None."""
        table, when, since = record.contests, "", ""
        if record.has_times and len(record.rank):
            moment, time = Moments.one(table, t)
            places = Places.at(table, record.rank, record.presence, moment)
            order = np.argsort(places.vertex)
            vertex, rank = places.vertex[order], places.rank[order]
            first, last = _first_in_window(table, moment, window), moment.unbinned_position[0]
            position = np.asarray(table.unbinned.time).astype(np.int64)
            rows = table.counted & (first <= position) & (position <= last)
            when = "".join(time.short_texts())
            if first <= last:
                since = table.unbinned.timeline.times.take(np.array([first])).short_texts()[0]
        elif window is not None and not record.has_times:
            raise ValueError("a static result has no times, so its snapshot takes no window.")
        else:
            vertex, rank, rows = record.vertex, record.rank, table.counted

        place = np.full(len(table.names), -1)
        place[vertex] = np.arange(len(vertex))
        source, target = place[table.source], place[table.target]
        rows = rows & (source >= 0) & (target >= 0)
        pairs, merged = np.unique(source[rows] * len(vertex) + target[rows], return_inverse=True)
        wins = np.ones(len(rows), dtype=np.int64) if table.wins is None else table.wins
        weight, agony = (sums(merged, x[rows], len(pairs)) for x in (wins, edge_agony(record)))
        ends = np.column_stack(np.divmod(pairs, max(len(vertex), 1)))
        return Snapshot(vertex, rank, rank // record.resolution, ends, weight, agony, when, since)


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
    graph.vs["x"], graph.vs["y"] = _coordinates(record, snapshot).T.tolist()
    source_rank, target_rank = snapshot.rank[snapshot.ends].T
    graph.es["weight"], graph.es["agony"] = snapshot.weight.tolist(), snapshot.agony.tolist()
    graph.es["upset"] = (source_rank > target_rank).tolist()
    return graph


def snapshot_layout(record: Record, t: Any) -> "igraph.Layout":
    """It does not depend on the window."""
    return igraph.Layout(_coordinates(record, Snapshot.of(record, t, None)).tolist(), dim=2)


def snapshot_clustering(record: Record, t: Any, window: Any) -> "igraph.VertexClustering":
    """The levels that hold anybody, numbered from the top."""
    graph = snapshot_graph(record, t, window)
    membership = np.unique(graph.vs["level"], return_inverse=True)[1].tolist()
    return igraph.VertexClustering(graph, membership, modularity_params={"weights": "weight"})


def sums(group: NDArray[np.intp], values: NDArray[Any], groups: int) -> NDArray[Any]:
    """The sum of each group's values. Whole numbers stay whole, however large."""
    if values.dtype.kind == "i" and values.sum(dtype=np.float64) > 2**62:
        values = values.astype(object)
    total = np.zeros(groups, dtype=values.dtype)
    np.add.at(total, group, values)
    return total


def _first_in_window(table: Contests, moment: Moments, window: Any) -> int:
    """The first position before binning that is less than `window` before the moment."""
    timeline = table.unbinned.timeline
    if window is None:
        length = _USUAL_WINDOW * timeline.clock[-1]
        leaves = timeline.clock + (length or math.inf)
    else:
        leaves = later_by(timeline, window, "window")
    return int(np.count_nonzero(leaves <= moment.clock[0]))


def _coordinates(record: Record, snapshot: Snapshot) -> NDArray[np.float64]:
    """Each vertex as near to its usual place as the others of its level allow."""
    x = apart(usual_places(record)[snapshot.vertex], snapshot.level)
    return np.column_stack([x, snapshot.rank])


def _objects(column: Column) -> list[Any]:
    if isinstance(column, SomeTimes):
        both = zip(column.times.labels(), column.known, strict=True)
        return [time if known else None for time, known in both]
    return column.labels() if isinstance(column, Times) else list(column.tolist())
