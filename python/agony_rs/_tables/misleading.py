"""Spots the two ways in which exact ranks mislead, for the summary of a plain call."""

import numpy as np

from agony_rs._tables.changes import large_changes
from agony_rs._tables.record import Record

_FEW_EDGES = 10
_EDGES_OF_A_CHANGE = 15
_FEWEST_ON_TOP, _FEWEST_CHANGES = 3, 30
_SHORT_LIVED = 1 / 100
"""A rank is short-lived if it lasts for less than this share of the record."""


def barely_seen_on_top(record: Record) -> str:
    """A remark if most vertices on top have few edges, and far fewer than others have."""
    table = record.contests
    top = np.flatnonzero(np.bincount(record.vertex[record.rank < record.resolution]))
    ends = np.append(table.source[table.counted], table.target[table.counted])
    if not len(ends):
        return ""
    edges = np.bincount(ends)
    usual = np.dot(edges, edges / len(ends))  # Those of the vertex at a random end of an edge.
    barely = np.count_nonzero((edges[top] < _FEW_EDGES) & (edges[top] <= usual / 5))
    if barely < _FEWEST_ON_TOP or 2 * barely <= len(top):
        return ""
    return f"{barely:,} of the {len(top):,} that reach the top level have under {_FEW_EDGES} edges"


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
