"""The static result."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.vertices import chosen_vertices
from agony_rs._hints import axes, figure, igraph
from agony_rs._results.frames import Columns
from agony_rs._results.layers import places
from agony_rs._results.prediction import matchups, predict, probability
from agony_rs._results.ranking import Ranking
from agony_rs._results.result import read_only
from agony_rs._results.standings import Standings, static_standings

_LEVELS_SHOWN = 12


class Hierarchy(Ranking[int | None]):
    """One rank per vertex, with 0 at the top.

    It is a sequence with an int for each vertex, or None for one without edges: ``h[3]`` goes by
    index and ``h["ann"]`` by name, and ``g.vs["rank"] = h`` works.
    """

    @cached_property
    def rank(self) -> NDArray[np.int64]:
        """The rank of each vertex; -1 for one without edges."""
        return self._aligned(self._pair_rank)

    def predict(
        self, source: Any, target: Any, time: Any = None, *, by_name: bool | None = None
    ) -> int | NDArray[np.int64]:
        """+1 where `source` stands above `target`, -1 where below, and 0 where level.

        The arguments are those of `TemporalHierarchy.predict`; `time` makes no difference here.
        """
        asked = matchups(self._table, source, target, time, by_name)
        return predict(self._pair_rank, self.middle, asked)

    def probability(
        self, source: Any, target: Any, time: Any = None, *, by_name: bool | None = None
    ) -> float | NDArray[np.float64]:
        """The chance that `source` comes out above `target`, as a temporal result gives it."""
        asked = matchups(self._table, source, target, time, by_name)
        chances = None if self._settings is None else self._settings.chances
        return probability(self._pair_rank, self.middle, asked, self._problem.terms, chances)

    def standings(self, t: Any = None, *, every: None = None) -> Standings:
        """The table of all vertices that have a rank, best first.

        A static result has no times, so `t` makes no difference, and `every` is refused.
        """
        if every is not None:
            raise ValueError(
                "a static result has no times to divide into periods. Call agony_auto or "
                "agony_fluc on edges with times."
            )
        return static_standings(self._table, self._pair_rank)

    def layout(self) -> "igraph.Layout":
        """A layered layout: ``y`` is the rank, and ``x`` keeps neighbours close, one unit apart.

        Vertices without a rank form one more layer at the end. As with igraph's own layered
        layouts, call ``ax.invert_yaxis()`` after drawing with Matplotlib to have rank 0 on top.
        """
        from igraph import Layout

        return Layout(self._coordinates().tolist(), dim=2)

    def plot(
        self, *, vertices: Any = None, by_name: bool | None = None, ax: "axes.Axes | None" = None
    ) -> "figure.Figure":
        """Draws the levels, with arrows for the edges that go against them.

        The arguments are those of `TemporalHierarchy.plot`. Without `vertices`, each level shows
        as many of its busiest as fit.
        """
        from agony_rs._plots.levels import levels

        chosen = chosen_vertices(self._table, vertices, by_name)
        x = self._coordinates()[:, 0] if self._resolution == 1 else self.rank.astype(np.float64)
        title = f"Levels ({self._problem})"
        return levels(self._table, self.rank, self._resolution, x, chosen, title, ax)

    def _coordinates(self) -> NDArray[np.float64]:
        layer = np.where(self.rank < 0, self.levels, self.rank)
        return np.column_stack([places(self._table, layer), layer])

    def _aligned(self, by_pair: NDArray[np.int64]) -> NDArray[np.int64]:
        values = np.full(len(self), -1, dtype=np.int64)
        values[self._table.network.pair_vertex()] = by_pair
        return read_only(values)

    def _item(self, vertex: int) -> int | None:
        rank = int(self.rank[vertex])
        return None if rank < 0 else rank

    def _final_standings(self) -> Standings:
        return self.standings()

    def _columns(self) -> Columns:
        # Masked arrays take longer to import than a small network takes to rank.
        rank = np.ma.masked_less(self.rank, 0) if (self.rank < 0).any() else self.rank
        return {"vertex": self._table.name_array, "rank": rank}

    def _vertex_attributes(self) -> dict[str, NDArray[np.int64]]:
        return {"rank": self.rank}

    def _facts(self) -> dict[str, str]:
        step, counts = self._resolution, np.bincount(self._pair_rank // self._resolution)
        sizes = [*map(str, counts[:_LEVELS_SHOWN]), *["..."] * (len(counts) > _LEVELS_SHOWN)]
        note = f" (taken {step} at a time)" * (step > 1)
        return {"level sizes": ", ".join(sizes) + note} if sizes else {}
