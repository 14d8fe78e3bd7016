"""Who stands above whom, for any two vertices at any time."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import igraph
import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._input.columns import Column, as_column
from agony_rs._input.table import EdgeTable
from agony_rs._input.times import Times


def compare(
    rank: NDArray[Any], source: NDArray[np.int64], target: NDArray[np.int64]
) -> NDArray[np.int64]:
    """The sign of each target pair's rank less its source pair's; 0 where either is -1."""
    known = (source >= 0) & (target >= 0)
    sign = np.zeros(len(known), dtype=np.int64)
    sign[known] = np.sign(rank[target[known]] - rank[source[known]])
    return sign


def predict(
    table: EdgeTable, rank: NDArray[Any], source: Any, target: Any, time: Any, by_name: bool | None
) -> Any:
    """`compare` for the user's vertices and times, each one value or a sequence."""
    given = {"source": source, "target": target, "time": 0 if table.time is None else time}
    many = {
        name: list(values) if isinstance(values, igraph.VertexSeq) else as_column(values, name)
        for name, values in given.items()
        if not _is_one(values) and not (name != "time" and _is_tuple_name(table, values))
    }
    lengths = {name: len(column) for name, column in many.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise ValueError(f"the arguments differ in length: {found}.")
    columns = {name: many.get(name, [value]) for name, value in given.items()}

    ends = [_vertices(table, columns[name], name, by_name) for name in ("source", "target")]
    position = table.timeline.last_up_to(
        columns["time"], lambda i: f"entry {i} of time" if "time" in many else "the argument time"
    )
    first, second, when = (
        np.array(array, dtype=np.uint32) for array in np.broadcast_arrays(*ends, position.clip(0))
    )
    sign = compare(rank, table.network.locate(first, when), table.network.locate(second, when))
    return sign if many else int(sign[0])


def chosen_vertices(
    table: EdgeTable, vertices: Any, by_name: bool | None
) -> NDArray[np.int64] | None:
    """The indices of a plot's `vertices`, named as for `predict`: each once, in the given order."""
    if vertices is None:
        return None
    one = _is_one(vertices) or _is_tuple_name(table, vertices)
    if not (given := [vertices] if one else list(vertices)):
        raise ValueError("vertices is empty. Name some, or leave it out to have them chosen.")
    indices = _vertices(table, given, "vertices", by_name)
    return indices[np.sort(np.unique(indices, return_index=True)[1])]


def _is_one(value: Any) -> bool:
    if isinstance(value, str | bytes | igraph.Vertex):
        return True
    return not (isinstance(value, Iterable) or hasattr(value, "__len__"))


def _is_tuple_name(table: EdgeTable, value: Any) -> bool:
    """NetworkX names vertices by tuples."""
    return isinstance(value, tuple) and value in table.names


def _vertices(
    table: EdgeTable, column: Column, argument: str, by_name: bool | None
) -> NDArray[np.int64]:
    """The index of each vertex given. Each distinct one is looked up once."""
    if isinstance(column, Times):
        column = column.labels()
    if isinstance(column, np.ndarray):
        distinct, place = np.unique(column, return_inverse=True)
        return _vertices(table, distinct.tolist(), argument, by_name)[place]
    if _core.types_in(column) == [igraph.Vertex]:
        return _vertices(table, [vertex.index for vertex in column], argument, by_name=False)
    index = {key: _vertex(table, key, argument, by_name) for key in dict.fromkeys(column)}
    return np.fromiter(map(index.__getitem__, column), np.int64, len(column))


def _vertex(table: EdgeTable, key: Any, argument: str, by_name: bool | None) -> int:
    if by_name or not isinstance(key, Integral):
        return table.index_of(key)
    index, count = int(key), len(table.names)
    if not -count <= index < count:
        raise IndexError(
            f"{argument} has {index}, but there is no vertex with that index among {count}. "
            "Pass by_name=True for names that are numbers."
        )
    if by_name is None and table.names[index] != index and _is_name(table, index):
        raise ValueError(
            f"{argument} has {index}, which is the index of one vertex and the name of another. "
            "Pass by_name=True for names, or by_name=False for indices."
        )
    return index % count


def _is_name(table: EdgeTable, name: int) -> bool:
    try:
        table.index_of(name)
    except KeyError:
        return False
    except ValueError:  # Several vertices have it.
        pass
    return True
