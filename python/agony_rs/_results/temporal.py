"""The result that changes over time."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._results.frames import Columns
from agony_rs._results.ranking import Ranking, figure, read_only


class TemporalHierarchy(Ranking[dict[Any, int]]):
    """A rank for each vertex at each time at which it has an edge, with 0 at the top.

    It is a sequence with a ``{time: rank}`` dict for each vertex: ``h[3]`` goes by index and
    ``h["ann"]`` by name, and ``g.vs["rank"] = h`` works. The arrays `vertex`, `time` and `rank`
    hold the same, one active pair an entry, sorted by vertex and then by time.
    """

    __module__ = "agony_rs"  # Pickles name the class, and only this name is there to stay.

    @property
    def rank(self) -> NDArray[np.int64]:
        """The rank of each active pair."""
        return self._pair_rank

    @cached_property
    def vertex(self) -> NDArray[np.int64]:
        """The index of the vertex of each active pair."""
        return read_only(self._table.network.pair_vertex().astype(np.int64))

    @cached_property
    def time(self) -> NDArray[Any]:
        """The time of each active pair, or the start of its bin, of the kind that went in."""
        return read_only(self._table.timeline.array[self._position])

    @property
    def lam(self) -> float | None:
        """The price of one step of rank, or None for a method that has none."""
        return self._problem.lam

    @property
    def fluctuation(self) -> int:
        """The sum of the sizes of all steps between a vertex's consecutive ranks."""
        return self._measures[1]

    @property
    def changes(self) -> int:
        """How many of those steps are not 0."""
        return self._measures[2]

    def at(self, t: Any) -> NDArray[np.int64]:
        """The rank of each vertex at its last active time up to `t`, else at its first.

        A vertex without edges has -1. Where the times are dates of any kind, `t` may be a date of
        any kind or ISO text; a date without a time of day stands for its midnight.
        """
        [position] = self._table.timeline.last_up_to([t], lambda _: "the argument t")
        vertices = np.arange(len(self), dtype=np.uint32)
        return self._ranks_at(vertices, np.full_like(vertices, max(position, 0)))

    def change_points(self) -> np.recarray[Any, Any]:
        """A record array with a row for each change of rank, sorted by vertex and time.

        Its columns are ``vertex`` (the name), ``time`` (the first of the new rank), ``before``
        and ``after``. ``pandas.DataFrame(h.change_points())`` makes a table of it.
        """
        columns = self._change_columns()
        dtype = [(name, column.dtype) for name, column in columns.items()]
        return np.rec.fromarrays(list(columns.values()), dtype=dtype)

    def _change_columns(self) -> dict[str, NDArray[Any]]:
        changed = self._changed
        return {
            "vertex": self._table.name_array[self.vertex[changed]],
            "time": self._table.timeline.array[self._position[changed]],
            "before": self.rank[changed - 1],
            "after": self.rank[changed],
        }

    @cached_property
    def _changed(self) -> NDArray[np.intp]:
        """The pairs whose rank differs from that of the vertex's pair before."""
        return np.flatnonzero((np.diff(self.vertex) == 0) & (np.diff(self.rank) != 0)) + 1

    @cached_property
    def _position(self) -> NDArray[np.uint32]:
        """Where each pair is on the timeline."""
        return self._table.network.pair_time()

    @cached_property
    def _starts(self) -> NDArray[np.intp]:
        """The pairs of vertex `v` are those from `_starts[v]` up to `_starts[v + 1]`."""
        return np.searchsorted(self.vertex, np.arange(len(self) + 1))

    def _item(self, vertex: int) -> dict[Any, int]:
        pairs = slice(self._starts[vertex], self._starts[vertex + 1])
        times = map(self._table.timeline.labels.__getitem__, self._position[pairs].tolist())
        return dict(zip(times, self.rank[pairs].tolist(), strict=True))

    def _columns(self) -> Columns:
        return {
            "vertex": self._table.name_array[self.vertex],
            "time": self._table.timeline.times.take(self._position),
            "rank": self.rank,
        }

    def _vertex_attributes(self) -> dict[str, NDArray[np.int64]]:
        vertices = np.arange(len(self), dtype=np.uint32)
        end = np.full_like(vertices, len(self._table.timeline))
        return {
            "rank_first": self._ranks_at(vertices, None),
            "rank_last": self._ranks_at(vertices, end),
            "rank_changes": np.bincount(self.vertex[self._changed], minlength=len(self)),
        }

    def _facts(self) -> dict[str, str]:
        movers = len(np.unique(self.vertex[self._changed]))
        facts = {
            "fluctuation": f"{self.fluctuation:,} (changes: {self.changes:,}; "
            f"vertices that change: {movers:,})",
            "objective": figure(self.objective),
        }
        if len(used := np.unique(self._position)):
            first, last = self._table.timeline.times.take(used[[0, -1]]).labels()
            facts["times"] = f"{len(used):,}, from {first} to {last}"
        return facts
