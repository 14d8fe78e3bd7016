"""The plain data inside a pickle, which every later release must be able to read.

Arrays are stored as bytes, since NumPy's own pickles do not open in its older versions.
"""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._input.table import EdgeTable
from agony_rs._input.timeline import Timeline
from agony_rs._input.times import Times

VERSION = 2


def _restore(class_name: str, state: dict[str, Any]) -> Any:
    """Rebuilds a result of the public class with this name.

    Pickles from format 2 on call this as ``agony_rs._restore``, so it keeps that name for ever.
    Those of format 1 name the class itself.
    """
    check_version(state)
    return getattr(sys.modules["agony_rs"], class_name)._from_state(state)


_restore.__module__ = "agony_rs"


def reduce(result: object, state: dict[str, Any]) -> tuple[Any, ...]:
    """What a result's ``__reduce__`` returns. It names no private module, since those may move."""
    return _restore, (type(result).__name__, state)


def check_version(state: dict[str, Any]) -> None:
    """Refuses a state that a later release wrote in a later format."""
    if state["version"] > VERSION:
        raise ValueError(
            f"this result was saved in format {state['version']}, and this release of agony-rs "
            f"reads formats up to {VERSION}. Upgrade it."
        )


def pack_array(array: NDArray[Any] | None) -> tuple[str, Any] | None:
    """A one-dimensional array as its dtype and contents."""
    if array is None:
        return None
    return array.dtype.str, array.tolist() if array.dtype == object else array.tobytes()


def unpack_array(packed: tuple[str, Any] | None) -> Any:
    """The inverse of `pack_array`."""
    if packed is None:
        return None
    dtype, contents = np.dtype(packed[0]), packed[1]
    if dtype.kind == "O":
        return np.fromiter(contents, dtype=object, count=len(contents))
    return np.frombuffer(contents, dtype=dtype).astype(dtype.newbyteorder("="))


def pack_table(table: EdgeTable) -> dict[str, Any]:
    """An edge table as plain data."""
    times = table.timeline.times
    return {
        "names": table.names,
        "source": pack_array(table.source),
        "target": pack_array(table.target),
        "weight": pack_array(table.weight),
        "time": pack_array(table.time),
        "times": pack_array(times.values),
        "kind": times.kind,
        "zone": times.zone,
        "spellings": pack_array(times.spellings),
        "graph_index": pack_array(table.graph_index),
    }


def unpack_table(packed: dict[str, Any]) -> EdgeTable:
    """The inverse of `pack_table`."""
    source, target, weight, time, values, spellings = (
        unpack_array(packed[key])
        for key in ("source", "target", "weight", "time", "times", "spellings")
    )
    times = Times(values, packed["kind"], packed["zone"], spellings)
    graph_index = unpack_array(packed.get("graph_index"))
    return EdgeTable(packed["names"], source, target, weight, time, Timeline(times), graph_index)
