"""The contests of a graph or data frame that is given straight to a call."""

import json
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters import Adapter, FrameAdapter
from agony_rs._contests.bins import Bin, as_plain_data, without_times
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default, EdgeValues, read_weights
from agony_rs._contests.graph_adapters import adapt
from agony_rs._contests.meaning import with_meaning
from agony_rs._contests.timeline import Timeline, index_times, read_times
from agony_rs._contests.times import Times


def static_table(g: Any, *, weights: Any, source: Any, target: Any) -> Contests:
    """The edges of a graph or data frame, without times."""
    edges = _edges(g, source, target, weights)
    table = _static_table(edges, weights)
    return _noting(table, edges, weights=weights, source=source, target=target)


def _static_table(edges: Adapter, weights: Any) -> Contests:
    timeline = Timeline(Times(np.empty(0, dtype=np.int64), "number"))
    return _table(edges, weights, None, timeline)


def temporal_table(
    g: Any, *, time: Any, weights: Any, bin: Bin, source: Any, target: Any
) -> Contests:
    """The edges of a graph or data frame, with their binned times."""
    edges = _edges(g, source, target, weights, time)
    table = _temporal_table(edges, time, weights, bin)
    return _noting(table, edges, time=time, weights=weights, source=source, target=target)


def table_with_any_times(
    g: Any,
    *,
    time: Any,
    weights: Any,
    source: Any,
    target: Any,
    bin: Bin = None,
    timed_if_empty: bool = False,
) -> Contests:
    """The edges with their times; without times if `time` is None, or a "time" not there.

    A graph without edges has had no occasion to get a "time", and is `timed_if_empty`.
    """
    edges = _edges(g, source, target, weights, time)
    lacks_times = isinstance(time, str) and time == "time" and not edges.has(time)
    if time is None or (lacks_times and (len(edges.source) or not timed_if_empty)):
        if bin is not None:
            raise without_times(bin)
        table = _static_table(edges, weights)
    else:
        table = _temporal_table(edges, time, weights, bin)
    return _noting(table, edges, time=time, weights=weights, source=source, target=target)


def _noting(table: Contests, edges: Adapter, **arguments: Any) -> Contests:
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


def _edges(g: Any, source: Any, target: Any, *used: Any) -> Adapter:
    """The adapter, with a warning if a frame has a column that says who won and is not `used`."""
    edges = adapt(g, source, target)
    if isinstance(edges, FrameAdapter):
        ends = "source" if source is None else source, "target" if target is None else target
        names = [x.value if x is Default.WEIGHTS else x for x in used]
        names = [name for name in names if edges.has(name)]
        if set(edges.attributes()) - {*ends, *names}:
            from agony_rs._reading.reader import unused_result  # Most calls never need the reader.

            if doubt := unused_result(edges._frame, *ends, names):
                warnings.warn(doubt, stacklevel=4)
    return edges


def _temporal_table(edges: Adapter, time: Any, weights: Any, bin: Bin) -> Contests:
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
