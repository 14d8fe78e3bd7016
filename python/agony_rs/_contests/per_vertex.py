"""Arguments that hold one value per vertex: a sequence in vertex order, or values by name."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.columns import EdgeValues, Where, as_column, is_missing
from agony_rs._contests.numbers import read_integers
from agony_rs._contests.table import Contests

_LARGEST_RANK = 2**31 - 1


def read_change_points(table: Contests, given: Any) -> NDArray[np.int64]:
    """The first position on the timeline of each vertex's second rank, or -1 if it has none."""
    column, vertices, where = _present(table, given, "change_points", absent=_is_never)
    positions = np.full(len(table.names), -1, dtype=np.int64)
    positions[vertices] = table.timeline.first_from(column, where)
    return positions


def read_ranks(table: Contests, given: Any, argument: str) -> NDArray[np.int64]:
    """One rank per vertex. One without edges needs none, and gets 0."""
    column, vertices, where = _present(table, given, argument, absent=is_missing)
    ranks = read_integers(column, "rank", where)
    needed = np.zeros(len(table.names), dtype=bool)
    needed[table.network.pair_vertex()] = True
    # In the arrays of results, -1 is the rank of a vertex without edges.
    at_fault = (ranks < np.where(needed[vertices], 0, -1)) | (ranks > _LARGEST_RANK)
    if at_fault.any():
        i = int(at_fault.argmax())
        raise ValueError(
            f"{where(i)} has rank {ranks[i]}. Ranks run from 0 at the top to {_LARGEST_RANK:,}, "
            "and cannot be negative."
        )
    needed[vertices] = False
    if needed.any():
        vertex = _describe(table, int(needed.argmax()), argument)
        raise ValueError(f"{vertex} has a missing rank. Every vertex with an edge needs one.")
    by_vertex = np.zeros(len(table.names), dtype=np.int64)
    by_vertex[vertices] = np.maximum(ranks, 0)
    return by_vertex


def _is_never(time: Any) -> bool:
    return is_missing(time) or (isinstance(time, float | np.floating) and bool(np.isinf(time)))


def _present(
    table: Contests, given: Any, argument: str, absent: Callable[[Any], bool]
) -> tuple[EdgeValues, NDArray[np.intp], Where]:
    """The values that are not `absent`, the vertex of each, and how to name it in an error."""
    count = len(table.names)
    if isinstance(given, Mapping) or _is_indexed_by_name(table, given):
        given = _in_vertex_order(table, given, argument)
    column = as_column(given, argument)
    if len(column) != count:
        raise ValueError(
            f"{argument} has length {len(column)}, but there are {count} vertices. "
            "Pass one value for each, or a dict by name."
        )
    vertices = np.arange(count)
    if isinstance(column, list):
        vertices = vertices[[not absent(value) for value in column]]
        column = [column[vertex] for vertex in vertices.tolist()]
    elif isinstance(column, np.ndarray):
        odd = vertices[~np.isfinite(column)]
        vertices = np.delete(vertices, [vertex for vertex in odd if absent(column[vertex])])
        column = column[vertices]
    return column, vertices, lambda i: _describe(table, int(vertices[i]), argument)


def _is_indexed_by_name(table: Contests, given: Any) -> bool:
    """Whether this is a pandas Series whose index holds names, and does not just number rows."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(given, pandas.Series):
        return False
    index = given.index
    known = index.isin(table.names)
    if type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1:
        return bool(known.all() and len(index) == len(table.names))
    if isinstance(table.names, range):  # Some numbers of any index would be vertices by chance.
        return bool(known.all() and index.is_unique)
    both_text = index.inferred_type == "string" and any(isinstance(x, str) for x in table.names)
    return bool(known.any() or both_text)


def _in_vertex_order(table: Contests, by_name: Any, argument: str) -> list[Any]:
    values = [None] * len(table.names)
    seen = set()
    for name, value in by_name.items():
        if name in seen:
            raise ValueError(f"{argument} has {name!r} twice in its index.")
        seen.add(name)
        try:
            values[table.index_of(name)] = value
        except KeyError:
            raise ValueError(f"{argument} has the key {name!r}, which names no vertex.") from None
    return values


def _describe(table: Contests, vertex: int, argument: str) -> str:
    name = table.names[vertex]
    unnamed = isinstance(name, int) and name == vertex
    return f"vertex {vertex}{'' if unnamed else f' ({name})'} in {argument}"
