"""The edges that draws are made from."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import places_by_name


@dataclass(frozen=True, eq=False)
class Sample:
    """The edges that count, in an order that does not depend on the one in which they came.

    They are sorted by *dyad* (their two vertices, in either direction) and then by time. This is
    all that a worker receives: no names and no dates.
    """

    vertices: int
    source: NDArray[np.uint32]
    target: NDArray[np.uint32]
    time: NDArray[np.uint32]
    weight: NDArray[Any]
    clock: NDArray[np.float64]
    """For each position in time, how long after the first it is."""

    @classmethod
    def of(cls, table: Contests) -> Self:
        """The table's edges, less self loops and those of weight 0."""
        time = np.zeros_like(table.source) if table.time is None else table.time
        weight = np.ones(len(time), dtype=np.int64) if table.weight is None else table.weight
        place = places_by_name(table.names)
        source, target = place[table.source], place[table.target]
        dyad = np.minimum(source, target) * len(place) + np.maximum(source, target)
        order = np.lexsort((weight, 2 * time.astype(np.int64) + (source < target), dyad))
        edges = cls(len(place), table.source, table.target, time, weight, table.clock)
        return edges.take(order[((source != target) & (weight > 0))[order]])

    def __len__(self) -> int:
        return len(self.source)

    def take(self, edges: NDArray[Any]) -> Self:
        """The edges that an index array or a mask picks."""
        columns = (self.source, self.target, self.time, self.weight)
        source, target, time, weight = (column[edges] for column in columns)
        return type(self)(self.vertices, source, target, time, weight, self.clock)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def network(self) -> _core.Network:
        """The edges as Rust holds them."""
        # On a Dask worker the arrays lie where they arrived in the message, perhaps unaligned.
        columns: list[NDArray[Any]] = [self.source, self.target, self.time, self.weight]
        aligned = [np.require(column, requirements=["C", "A"]) for column in columns]
        return _core.Network(self.vertices, *aligned)

    def dyads(self) -> NDArray[np.intp]:
        """A number for each edge's dyad, counted from 0."""
        return _runs(np.minimum(self.source, self.target), np.maximum(self.source, self.target))

    def meetings(self) -> NDArray[np.intp]:
        """A number for each edge's dyad and time, counted from 0."""
        return _runs(self.dyads(), self.time)


def _runs(*keys: NDArray[Any]) -> NDArray[np.intp]:
    """Numbers the runs of entries that agree in all keys."""
    begins = np.zeros(len(keys[0]), dtype=bool)
    for key in keys:
        begins[1:] |= key[1:] != key[:-1]
    return np.cumsum(begins)
