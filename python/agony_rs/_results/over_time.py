"""Results with a value for each active (vertex, time) pair."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._results.by_vertex import ByVertex
from agony_rs._results.frames import Columns
from agony_rs._results.prediction import matchups, predict
from agony_rs._results.result import read_only

Value = TypeVar("Value")


class OverTime(ByVertex[dict[Any, Value]]):
    """Gives each vertex a ``{time: rank}`` dict, and compares vertices at any time."""

    @abstractmethod
    def _pair_values(self) -> NDArray[Any]:
        """The rank of each pair, whole or not."""

    @cached_property
    def vertex(self) -> NDArray[np.int64]:
        """The index of the vertex of each active pair."""
        return read_only(self._table.network.pair_vertex().astype(np.int64))

    @cached_property
    def time(self) -> NDArray[Any]:
        """The time of each active pair, or the start of its bin, of the kind that went in."""
        return read_only(self._table.timeline.array[self._position])

    def predict(
        self, source: Any, target: Any, time: Any, *, by_name: bool | None = None
    ) -> int | NDArray[np.int64]:
        """+1 where `source` stands above `target` at `time`, -1 where below, and 0 where level.

        A vertex has the rank of its last active time up to `time`, else of its first. One without
        edges has no rank, and gives 0.

        Parameters
        ----------
        source, target : vertex or sequence of vertices
            As in ``h[...]``, text is a name and an integer an index.
        time : time or sequence of times
            Any time, active or not. A single value in one argument goes with all of the others.
        by_name : bool, optional
            Whether integers are names. It must be given where one could be read both ways.

        Returns
        -------
        int or numpy.ndarray
            An int if all three arguments are single values.
        """
        return predict(self._pair_values(), matchups(self._table, source, target, time, by_name))

    def _pairs_at(self, t: Any) -> NDArray[np.int64]:
        """The pair that gives each vertex its rank at `t`; -1 for a vertex without edges."""
        [position] = self._table.timeline.last_up_to([t], lambda _: "the argument t")
        vertices = np.arange(len(self), dtype=np.uint32)
        return self._table.network.locate(vertices, np.full_like(vertices, max(position, 0)))

    @cached_property
    def _position(self) -> NDArray[np.uint32]:
        """Where each pair is on the timeline."""
        return self._table.network.pair_time()

    @cached_property
    def _starts(self) -> NDArray[np.intp]:
        """The pairs of vertex `v` are those from `_starts[v]` up to `_starts[v + 1]`."""
        return np.searchsorted(self.vertex, np.arange(len(self) + 1))

    def _item(self, vertex: int) -> dict[Any, Value]:
        pairs = slice(self._starts[vertex], self._starts[vertex + 1])
        times = map(self._table.timeline.labels.__getitem__, self._position[pairs].tolist())
        return dict(zip(times, self._pair_values()[pairs].tolist(), strict=True))

    def _pair_columns(self) -> Columns:
        return {
            "vertex": self._table.name_array[self.vertex],
            "time": self._table.timeline.times.take(self._position),
        }
