"""Spots the two ways in which exact ranks mislead, for the summary of a plain call."""

import numpy as np

from agony_rs._tables.changes import large_changes
from agony_rs._tables.record import Record
from agony_rs._tables.standings import at_the_end, present

_FEW_EDGES, _SHARE_OF_USUAL = 10, 1 / 5
"""A vertex is barely seen with fewer edges than make it provisional, if others have far more."""
_FEWEST_ON_TOP = 3
"""Fewer that once reached the top level are no pattern."""
_HIGHEST = 10
"""A reader looks at the first ten positions, or at the top tenth of a smaller group."""
_FEWEST_CHANGES = 30
"""A reader can check fewer changes one by one."""
_EDGES_OF_A_CHANGE = 15
"""To tell winning one in four from three in four takes about 15 contests."""
_SHORT_LIVED = 1 / 100
"""A rank is short-lived if it lasts for less than this share of the record."""


def barely_seen_on_top(record: Record) -> str:
    """A remark if barely seen vertices fill the top level, or stand very high at the end."""
    table = record.contests
    if not len(record.rank):
        return ""
    rows = table.counted * (table.weights if table.weights_are == "counts" else 1.0)
    edges = sum(np.bincount(end, rows, len(table.names)) for end in (table.source, table.target))
    usual = np.dot(edges, edges / np.sum(edges))  # Those of the vertex at a random end of an edge.
    is_barely_seen = np.asarray((edges < _FEW_EDGES) & (edges <= usual * _SHARE_OF_USUAL))

    few = f"under {_FEW_EDGES} edges"
    top = np.flatnonzero(np.bincount(record.vertex[record.rank < record.resolution]))
    barely = np.count_nonzero(is_barely_seen[top])
    if barely >= _FEWEST_ON_TOP and 2 * barely > len(top):
        return f"{barely:,} of the {len(top):,} that reach the top level have {few}"

    if record.is_large and record.has_times:
        return ""
    places = present(record, at_the_end(record))
    highest = places.vertex[places.above < min(_HIGHEST, len(places.vertex) / 10)]
    if not len(strangers := highest[is_barely_seen[highest]]):
        return ""
    when = " at the end" if record.has_times else ""
    have = "has" if len(strangers) == 1 else "have"
    return f"{len(strangers):,} of the {len(highest):,} highest{when} {have} {few}"


def restless(record: Record) -> str:
    """A remark if there are more changes than the edges can carry, or many are soon undone."""
    table = record.contests
    first, pair = (record.steps[x] for x in large_changes(record, record.resolution))
    before, after = record.rank[first - 1], record.rank[pair]
    changes, edges = len(pair), np.count_nonzero(table.counted)
    if changes < _FEWEST_CHANGES:
        return ""
    vertex, when = record.vertex[pair], table.clock[record.position[pair]]
    turns = (np.diff(vertex) == 0) & np.diff(after < before)
    soon = (np.diff(when) < _SHORT_LIVED * table.clock[-1]) | (np.diff(pair) == 1)
    undone = np.count_nonzero(turns & soon)
    if 5 * undone > changes:
        return f"{undone:,} of {changes:,} changes are soon undone"
    if _EDGES_OF_A_CHANGE * changes > edges:
        return f"{changes:,} changes rest on {edges:,} edges"
    return ""
