"""Makes the table of contests from an adapter's edges and the arguments of a call."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters import Adapter, FrameAdapter
from agony_rs._contests.bins import Bin, as_plain_data
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default, EdgeValues, read_weights
from agony_rs._contests.meaning import with_meaning
from agony_rs._contests.timeline import Timeline, index_times, read_times
from agony_rs._contests.times import Times


def static_contests(edges: Adapter, weights: Any) -> Contests:
    timeline = Timeline(Times(np.empty(0, dtype=np.int64), "number"))
    return _table(edges, weights, None, timeline)


def temporal_contests(edges: Adapter, time: Any, weights: Any, bin: Bin) -> Contests:
    times = read_times(_column(edges, time, "time"), edges.describe)
    timeline, positions = index_times(times, bin)
    table = _table(edges, weights, positions, timeline)
    if bin is None:
        return table
    return replace(
        table,
        exact_times=Times(times.values.copy(), times.kind, times.zone),
        bin=as_plain_data(bin),
    )


def with_given(table: Contests, edges: Adapter, **arguments: Any) -> Contests:
    """The table with its `given`."""
    given: dict[str, Any] = {
        name: value if value is None or isinstance(value, str) else True
        for name, value in arguments.items()
        if value is not Default.WEIGHTS
    }
    if given.get("time") == "time" and (scale := edges.graph_attribute("time_scale")):
        given["time_scale"] = str(scale)
    with suppress(TypeError, ValueError, KeyError):  # The attribute may be somebody else's.
        how = json.loads(edges.graph_attribute("read_with"))
        given["read_with"] = {part: dict(how[part]) for part in ("given", "guessed")}
        given["contests"] = bool(how["contests"])
    return replace(table, given=given | {"frame": isinstance(edges, FrameAdapter)})


def _table(
    edges: Adapter, weights: Any, time: NDArray[np.uint32] | None, timeline: Timeline
) -> Contests:
    weight = _weights(edges, weights)
    table = Contests(
        edges.names, edges.source, edges.target, weight, time, timeline, edges.graph_index
    )
    own_weights = weights is Default.WEIGHTS or (isinstance(weights, str) and weights == "weight")
    return with_meaning(table, edges, own_weights=own_weights)


def _weights(edges: Adapter, weights: Any) -> Any:
    if weights is Default.WEIGHTS:
        weights = "weight" if edges.has("weight") else None
    if weights is None:
        return None
    return read_weights(_column(edges, weights, "weights"), edges.describe)


def _column(edges: Adapter, given: Any, argument: str) -> EdgeValues:
    """The values that an argument names or holds."""
    count = len(edges.source)
    if edges.has(given):
        return edges.column(given)
    if isinstance(given, str):
        if not count:  # Without edges, a graph has had no occasion to get the attribute.
            return []
        raise edges.no_such_attribute(given, argument)
    column = edges.values(given, argument)
    if len(column) != count:
        raise ValueError(
            f"{argument} has length {len(column)}, but there are {count} {edges.edge_word}s. "
            "Pass one value for each."
        )
    return column
