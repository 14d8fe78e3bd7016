"""The static result."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.vertices import chosen_vertices
from agony_rs._extras import axes, figure, igraph, pandas, require
from agony_rs._problems.order import Order
from agony_rs._results.base_hierarchy import BaseHierarchy
from agony_rs._tables import upsets
from agony_rs._tables.columns import Columns, read_only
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

    @property
    def membership(self) -> list[int]:
        """The level of each vertex, for igraph's calls that need a number for every one.

        It is ``rank // resolution``, and vertices without a rank form one more level at the end. It
        fits ``g.assortativity``, ``g.modularity`` and ``g.layout_sugiyama(layers=)``.
        """
        level = self.rank // self._record.resolution
        return list(np.where(level < 0, level.max(initial=-1) + 1, level).tolist())

    @cached_property
    def upsets(self) -> NDArray[np.int64]:
        """The indices of the edges that point up, in the graph's order.

        Self loops and edges of weight 0 are never among them. In a result of ``agony_order``, the
        other edges that count form no cycle.
        """
        return read_only(upsets.upsets(self._record))

    def matrix(self, *, vertices: Any = None, by_name: bool | None = None) -> "pandas.DataFrame":
        """The wins of each row over each column, with the vertices from the top down.

        Upsets lie below the diagonal. A draw is half a win for each side, and a margin counts as
        one win. `vertices` limits the matrix to some, named as for `plot`. Needs pandas.
        """
        pd, record = require("pandas", "pandas"), self._record
        listed = upsets.from_the_top(record, chosen_vertices(record.contests, vertices, by_name))
        names = pd.Index(record.contests.name_array[listed].tolist(), tupleize_cols=False)
        frame: pandas.DataFrame = pd.DataFrame(upsets.win_matrix(record, listed), names, names)
        return frame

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
        kind: Literal["layers", "matrix"] | None = None,
        at: Any = None,
        by_name: bool | None = None,
        ax: "axes.Axes | None" = None,
    ) -> "figure.Figure":
        """Draws the levels, with arrows for the edges that go against them; or the `matrix`.

        The arguments are those of `TemporalHierarchy.plot`; `at` makes no difference here. Without
        `vertices`, each level shows as many of its busiest as fit. ``kind="matrix"`` shows the
        highest 40, and is the default for a result of ``agony_order``.
        """
        from agony_rs._plots.drawing import draw_hierarchy

        chosen = chosen_vertices(self._record.contests, vertices, by_name)
        if kind is None and isinstance(self._record.problem, Order):
            kind = "matrix"
        return draw_hierarchy(self._record, chosen, kind, ax, at=at)

    def _summary_facts(self) -> dict[str, str]:
        facts = super()._summary_facts()
        if not isinstance(self._record.problem, Order):
            return facts
        # Levels and agony say nothing about an order that does not care how far an edge points up.
        of_input = {name: facts[name] for name in ("vertices", "edges", "parts") if name in facts}
        return of_input | upsets.order_facts(self._record)

    def __repr__(self) -> str:
        if not isinstance(problem := self._record.problem, Order):
            return super().__repr__()
        return f"<Hierarchy ({problem}): {len(self):,} vertices, {len(self.upsets):,} upsets>"

    def _columns(self) -> Columns:
        # Masked arrays take longer to import than a small network takes to rank.
        rank = np.ma.masked_less(self.rank, 0) if (self.rank < 0).any() else self.rank
        return {**self._pair_columns(), "rank": rank}
