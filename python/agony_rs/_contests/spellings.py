"""Names as another table of the user's has them, where 12 may have become "12" or 12.0."""

import re
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.columns import is_missing
from agony_rs._contests.table import Contests

_WHOLE_NUMBER = re.compile(r"\+?0*(\d+)(\.0*)?")


def vertices_named(table: Contests, names: NDArray[Any], where: str) -> NDArray[np.int64]:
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
    for spelling in (_itself, _text, whole_number):
        if not wanted:
            break
        vertices = _by(spelling, table.names, set(map(spelling, wanted)))
        for name in wanted:
            found = vertices.get(spelling(name), [])
            if spelling is whole_number and isinstance(name, str):  # As texts, "07" and "7" differ.
                found = [vertex for vertex in found if not isinstance(table.names[vertex], str)]
            if len(found) > 1:
                fitting = ", ".join(repr(table.names[vertex]) for vertex in found[:3])
                raise ValueError(f"{name!r} in {where} fits {len(found)} vertices: {fitting}.")
            vertex_of[name] = found[0] if found else -1
        wanted = [name for name in wanted if vertex_of[name] < 0]
    if wanted and len(wanted) == len(vertex_of):
        raise ValueError(
            f"no name in {where} belongs to a vertex. It has {wanted[:3]}, and the network has "
            f"{list(table.names[:3])}."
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


def whole_number(name: Any) -> str | None:
    """The digits of a name that is a whole number: "12" for 12, 12.0, "12.0" and "012"."""
    whole = _WHOLE_NUMBER.fullmatch(_text(name) or "")
    return whole[1] if whole else None
