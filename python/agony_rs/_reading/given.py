"""The contests of a graph or data frame that is given straight to a call."""

import warnings
from typing import Any

from agony_rs._contests.adapters import Adapter, FrameAdapter
from agony_rs._contests.bins import Bin, without_times
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default
from agony_rs._contests.from_edges import static_contests, temporal_contests, with_given
from agony_rs._contests.graph_adapters import adapt


def static_table(g: Any, *, weights: Any, source: Any, target: Any) -> Contests:
    """The edges of a graph or data frame, without times."""
    edges = _edges(g, source, target, weights)
    table = static_contests(edges, weights)
    return with_given(table, edges, weights=weights, source=source, target=target)


def temporal_table(
    g: Any, *, time: Any, weights: Any, bin: Bin, source: Any, target: Any
) -> Contests:
    """The edges of a graph or data frame, with their binned times."""
    edges = _edges(g, source, target, weights, time)
    table = temporal_contests(edges, time, weights, bin)
    return with_given(table, edges, time=time, weights=weights, source=source, target=target)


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
        table = static_contests(edges, weights)
    else:
        table = temporal_contests(edges, time, weights, bin)
    return with_given(table, edges, time=time, weights=weights, source=source, target=target)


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
