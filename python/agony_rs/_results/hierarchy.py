"""The static result."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.vertices import chosen_vertices
from agony_rs._hints import axes, figure, igraph
from agony_rs._results.base_hierarchy import BaseHierarchy
from agony_rs._tables.columns import Columns
from agony_rs._tables.layers import coordinates


class Hierarchy(BaseHierarchy[int | None]):
    """One rank per vertex, with 0 at the top.

    It is a sequence with an int for each vertex, or None for one without edges: ``h[3]`` goes by
    index and ``h["ann"]`` by name, and ``g.vs["rank"] = h`` works.
    """

    @cached_property
    def rank(self) -> NDArray[np.int64]:
        """The rank of each vertex; -1 for one without edges."""
        return self._record.aligned(self._record.rank)

    def layout(self, t: Any = ...) -> "igraph.Layout":
        """A layered layout: ``y`` is the rank, and ``x`` keeps neighbours close, one unit apart.

        Without `t` it is for the graph that was ranked, and vertices without a rank form one more
        layer at the end. With any `t`, None included, it is for the `snapshot`, which lacks those.
        Call ``ax.invert_yaxis()`` after drawing with Matplotlib to have rank 0 on top.
        """
        if t is not ...:
            return super().layout(t)
        return igraph.Layout(coordinates(self._record).tolist(), dim=2)

    def plot(
        self,
        *,
        vertices: Any = None,
        kind: Literal["layers"] | None = None,
        at: Any = None,
        by_name: bool | None = None,
        ax: "axes.Axes | None" = None,
    ) -> "figure.Figure":
        """Draws the levels, with arrows for the edges that go against them.

        The arguments are those of `TemporalHierarchy.plot`; `at` makes no difference here. Without
        `vertices`, each level shows as many of its busiest as fit.
        """
        from agony_rs._plots.drawing import draw_hierarchy

        chosen = chosen_vertices(self._record.contests, vertices, by_name)
        return draw_hierarchy(self._record, chosen, kind, ax, at=at)

    def _columns(self) -> Columns:
        # Masked arrays take longer to import than a small network takes to rank.
        rank = np.ma.masked_less(self.rank, 0) if (self.rank < 0).any() else self.rank
        return {**self._pair_columns(), "rank": rank}
