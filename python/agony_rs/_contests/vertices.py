"""Vertices as users name them: by index, by name, or by their graph's own vertex object.

Also the arguments that hold one value per vertex, and the parts of a network.
"""

import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import Part, refusal
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import EdgeValues, Where, as_column, is_missing, read_integers
from agony_rs._contests.times import Times
from agony_rs._files.cell_names import WHOLE_NUMBER

_LARGEST_RANK = 2**31 - 1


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


def vertices_named(table: Contests, names: NDArray[Any], where: Part) -> NDArray[np.int64]:
    """The vertex of each name, or -1 for none. Each distinct name is looked up once.

    The name itself comes first, then one with the same text, and then one of the same number, as
    "007" is to 7. It is an error if a name fits several vertices, or if none of them fits any.
    """
    if names.dtype != object:
        distinct, place = np.unique(names, return_inverse=True)
        return vertices_named(table, distinct.astype(object), where)[place]
    try:
        vertex_of = dict.fromkeys(names.tolist(), -1)
    except TypeError as error:
        raise TypeError(f"each name must be a single value ({error}).") from None
    wanted = list(vertex_of)
    for spelling in (_itself, _text, digits_of):
        if not wanted:
            break
        vertices = _by(spelling, table.names, set(map(spelling, wanted)))
        for name in wanted:
            found = vertices.get(spelling(name), [])
            if spelling is digits_of and isinstance(name, str):  # As texts, "07" and "7" differ.
                found = [vertex for vertex in found if not isinstance(table.names[vertex], str)]
            if len(found) > 1:
                fitting = ", ".join(repr(table.names[vertex]) for vertex in found[:3])
                raise refusal(f"{name!r} in ", where, f" fits {len(found)} vertices: {fitting}.")
            vertex_of[name] = found[0] if found else -1
        wanted = [name for name in wanted if vertex_of[name] < 0]
    if wanted and len(wanted) == len(vertex_of):
        raise refusal(
            "no name in ",
            where,
            f" belongs to a vertex. It has {wanted[:3]}, and the network has "
            f"{list(table.names[:3])}.",
        )
    return np.fromiter(map(vertex_of.__getitem__, names.tolist()), np.int64, len(names))


def _by(
    spelling: Callable[[Any], Any], names: Iterable[Any], wanted: set[Any]
) -> dict[Any, list[int]]:
    """The vertices that have each of the wanted spellings."""
    vertices: dict[Any, list[int]] = {}
    for vertex, key in enumerate(map(spelling, names)):
        if key is not None and key in wanted:
            vertices.setdefault(key, []).append(vertex)
    return vertices


def _itself(name: Any) -> Any:
    return None if is_missing(name) or not isinstance(name, Hashable) else name


def _text(name: Any) -> str | None:
    if is_missing(name):
        return None
    return str(int(name) if isinstance(name, float) and name.is_integer() else name).strip()


def digits_of(name: Any) -> str | None:
    """The digits of a name that is a whole number: "12" for 12, 12.0, "12.0" and "012"."""
    whole = WHOLE_NUMBER.fullmatch(_text(name) or "")
    return whole[1] if whole else None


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


def part_sizes(table: Contests) -> NDArray[np.intp]:
    """The number of vertices in each part, from the largest down."""
    sizes = np.bincount(table.network.parts())
    return -np.sort(-sizes[sizes > 1])


def parts(table: Contests) -> NDArray[np.int64]:
    """The part of each vertex, or -1 without edges. The largest is 0, and equal ones go by name.

    No chain of edges joins two parts, at any time.
    """
    root = table.network.parts()  # The smallest vertex of each vertex's part.
    sizes = np.bincount(root)
    roots = np.flatnonzero(sizes > 1)
    if len(roots) > 1:
        first_name = np.full(len(sizes), len(root))
        np.minimum.at(first_name, root, places_by_name(table.names))
        roots = roots[np.lexsort((first_name[roots], -sizes[roots]))]
    number = np.full(len(sizes), -1, dtype=np.int64)
    number[roots] = np.arange(len(roots))
    return number[root]
