"""Vertices as users name them: by index, by name, or by their graph's own vertex object."""

import sys
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.columns import EdgeValues, as_column
from agony_rs._contests.table import Contests
from agony_rs._contests.times import Times


def places_by_name(names: Sequence[Any]) -> NDArray[np.int64]:
    """The place of each vertex in the order of names: a graph's indices follow its edge list."""
    try:
        order = sorted(range(len(names)), key=names.__getitem__)
    except (TypeError, ValueError):  # The names cannot be compared.
        order = list(range(len(names)))
    return np.argsort(order).astype(np.int64)


def is_vertex_object(value: Any) -> bool:
    """Whether this is a ``Vertex`` of igraph or graph-tool."""
    return isinstance(value, _vertex_classes())


def index_of_object(table: Contests, vertex: Any) -> int:
    """The index in the table of a ``Vertex`` of igraph or graph-tool."""
    index = int(vertex.index if hasattr(vertex, "index") else vertex)
    if table.graph_index is None:
        return index
    place = int(np.searchsorted(table.graph_index, index))
    if index not in table.graph_index[place : place + 1]:
        raise IndexError(f"vertex {index} is not in the view of the graph that was ranked.")
    return place


def is_one(value: Any) -> bool:
    """Whether an argument is a single vertex or time, and not a sequence of them."""
    if isinstance(value, str | bytes) or is_vertex_object(value):
        return True
    return not (isinstance(value, Iterable) or hasattr(value, "__len__"))


def is_one_vertex(table: Contests, value: Any) -> bool:
    """As `is_one`, but a tuple may be a name, as in NetworkX."""
    return is_one(value) or (isinstance(value, tuple) and value in table.names)


def vertex_column(values: Any, argument: str) -> EdgeValues:
    """A sequence of vertices as a column."""
    of_a_graph = type(values).__module__.partition(".")[0] in ("igraph", "graph_tool")
    return list(values) if of_a_graph else as_column(values, argument)


def chosen_vertices(
    table: Contests, vertices: Any, by_name: bool | None
) -> NDArray[np.int64] | None:
    """The indices of a plot's `vertices`, named as for `predict`: each once, in the given order."""
    if vertices is None:
        return None
    if not (given := [vertices] if is_one_vertex(table, vertices) else list(vertices)):
        raise ValueError("vertices is empty. Name some, or leave it out to have them chosen.")
    indices = vertex_indices(table, given, "vertices", by_name)
    return indices[np.sort(np.unique(indices, return_index=True)[1])]


def vertex_indices(
    table: Contests,
    column: EdgeValues,
    argument: str,
    by_name: bool | None,
    newcomers: bool = False,
) -> NDArray[np.int64]:
    """The index of each vertex given, or with `newcomers` -1 for an unknown name.

    Each distinct one is looked up once.
    """
    if isinstance(column, Times):
        column = column.labels()
    if isinstance(column, np.ndarray):
        distinct, place = np.unique(column, return_inverse=True)
        return vertex_indices(table, distinct.tolist(), argument, by_name, newcomers)[place]
    if column and all(issubclass(kind, _vertex_classes()) for kind in _core.types_in(column)):
        indices = [index_of_object(table, vertex) for vertex in column]
        return vertex_indices(table, indices, argument, by_name=False)
    index = dict.fromkeys(column, -1)
    for key in index:
        try:
            index[key] = _vertex_index(table, key, argument, by_name)
        except KeyError:
            if not newcomers or key is None or (isinstance(key, float) and key != key):
                raise
    return np.fromiter(map(index.__getitem__, column), np.int64, len(column))


def is_name(table: Contests, name: Any) -> bool:
    """Whether at least one vertex has this name."""
    try:
        table.index_of(name)
    except KeyError:
        return False
    except ValueError:  # Several vertices have it.
        pass
    return True


def _vertex_classes() -> tuple[type, ...]:
    # Whoever holds such a vertex has imported its library, so we never need to.
    libraries = {"igraph": "Vertex", "graph_tool": "VertexBase"}
    classes = (getattr(sys.modules.get(library), name, None) for library, name in libraries.items())
    return tuple(filter(None, classes))


def _vertex_index(table: Contests, key: Any, argument: str, by_name: bool | None) -> int:
    if by_name or not isinstance(key, Integral):
        return table.index_of(key)
    index, count = int(key), len(table.names)
    if not -count <= index < count:
        raise IndexError(
            f"{argument} has {index}, but there is no vertex with that index among {count}. "
            "Pass by_name=True for names that are numbers."
        )
    if by_name is None and table.names[index] != index and is_name(table, index):
        raise ValueError(
            f"{argument} has {index}, which is the index of one vertex and the name of another. "
            "Pass by_name=True for names, or by_name=False for indices."
        )
    return index % count
