"""The result that changes over time."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import Bin
from agony_rs._contests.call_options import whole_number
from agony_rs._contests.edge_values import INT64_MAX
from agony_rs._contests.vertices import chosen_vertices
from agony_rs._extras import axes, figure
from agony_rs._record.table_columns import Columns, read_only
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.hierarchy import BaseHierarchy
from agony_rs._results.moves import Moves, change_points, moves
from agony_rs._results.periods import Periods, periods


class TemporalHierarchy(BaseHierarchy[dict[Any, int]]):
    """A rank for each vertex at each time at which it has an edge, with 0 at the top.

    It is a sequence with a ``{time: rank}`` dict for each vertex: ``h[3]`` goes by index and
    ``h["ann"]`` by name, and ``g.vs["rank"] = h`` works. The arrays `vertex`, `time` and `rank`
    hold the same, one entry per active pair, sorted by vertex and then by time.
    """

    @property
    def vertex(self) -> NDArray[np.int64]:
        """The index of the vertex of each active pair."""
        return self._record.vertex

    @cached_property
    def time(self) -> NDArray[Any]:
        """The time of each active pair, or the start of its bin, of the kind that went in."""
        return read_only(self._record.contests.timeline.array[self._record.position])

    @property
    def rank(self) -> NDArray[np.int64]:
        """The rank of each active pair."""
        return self._record.rank

    @property
    def lam(self) -> float | None:
        """The price of one step of rank, or None for a method that has none."""
        return self._record.problem.step_price

    @cached_property
    def cross_validation(self) -> CrossValidation | None:
        """The curve from which ``lam="auto"`` chose `lam`, or None."""
        curve = self._record.curve
        return None if curve is None else CrossValidation(curve)

    @property
    def eras(self) -> list[Any] | None:
        """The boundaries that ``agony_eras`` found: the first time of each era but the first."""
        return self._record.eras

    @property
    def fluctuation(self) -> int:
        """The sum of the sizes of all steps between a vertex's consecutive ranks."""
        return self._record.fluctuation

    @property
    def changes(self) -> int:
        """How many of those steps are not 0."""
        return len(self._record.steps)

    def at(self, t: Any) -> NDArray[np.int64]:
        """The rank of each vertex at its last active time up to `t`, else at its first.

        A vertex without edges has -1. Where the times are dates of any kind, `t` may be a date of
        any kind or ISO text; a date without a time of day stands for its midnight.

        A rank is carried on however long its vertex has been silent. `standings` lists only those
        who are present, by name and in order.
        """
        return self._record.ranks_at(t)

    def with_presence(self, presence: Any) -> Self:
        """The same ranks, read with your own account of who was present when.

        Presence decides who is in standings, periods, moves and plots. It changes no rank.

        Parameters
        ----------
        presence : length of time, data frame, path or None
            - The longest silence after which a vertex is still present: ``"90D"``, a timedelta,
              or a number where times are numbers. With ``math.inf`` nobody ever leaves.
            - A table with the columns ``name``, ``start`` and ``end``, and one row per stay. Both
              ends belong to the stay, and an empty one leaves it open.
            - A table with a column of dates, and a column of 0 and 1 for each vertex. Each row
              holds until the next.
            - None, for the default rule of `standings`.

            A vertex that a table does not name is absent.

        Warns
        -----
        UserWarning
            If a vertex has an edge when the table calls it absent.
        """
        return self._with_presence(presence)

    def periods(self, every: Bin) -> Periods:
        """A table with one row per period: who led, and how hierarchical and stable the group was.

        `every` is a length of time as for ``bin``, such as ``"1mo"``. Who counts as present is
        as in `standings`.
        """
        return periods(self._record, every)

    def moves(
        self, *, draws: int | None = None, seed: int = 0, progress: bool | None = None
    ) -> Moves:
        """A table of who moved, when and past how many others, with the evidence for each move.

        Each vertex's record is compared with shuffles of its own active times. A burst stays
        together in a shuffle, so repeated rows add no evidence. The test is the same whatever the
        method and the price of this result. Trust the moves with ``q <= 0.05``.

        Parameters
        ----------
        draws : int, optional
            The most shuffles for one test, so that no p-value is below ``1 / (draws + 1)``. Left
            out, it is 1,999, or as many more as the correction for the number of tests needs.
        seed : int
            The same seed gives the same table, whatever the threads and the order of the edges.
        progress : bool, optional
            As in `agony_fluc`.

        Examples
        --------
        >>> import agony_rs
        >>> moves = agony_rs.datasets.company().agony_fluc(lam=2).moves()
        >>> int((moves.q <= 0.05).sum())
        6
        """
        return moves(self._record, draws, seed, progress)

    def change_points(self, *, least: int | None = None) -> np.recarray[Any, Any]:
        """A record array with a row for each change of rank, sorted by vertex and time.

        Its columns are ``vertex`` (the name), ``time`` (the first of the new rank), ``before``,
        ``after`` and ``gain``. The gain is the agony that the change saves: how much more there
        would be if the stretches on its two sides had to share their best one rank, with all other
        ranks as they are. Under another penalty, it is that penalty which is saved.
        ``pandas.DataFrame(h.change_points())`` makes a table of it. `moves` says which are real.

        Parameters
        ----------
        least : int, optional
            The smallest change to list, in ranks. Smaller steps add up until they have taken the
            vertex that far; its row then has the time of the last one and the sum of their gains.
            The default is the ``resolution``, so every step is listed unless that is above 1.
        """
        least = self._record.resolution if least is None else whole_number("least", least, 1)
        return change_points(self._record, min(least, INT64_MAX))

    def plot(
        self,
        *,
        vertices: Any = None,
        kind: Literal["heatmap", "steps", "leaders", "flows", "changes", "layers"] | None = None,
        measure: Literal["rank", "standing", "strength"] | None = None,
        moves: Any = None,
        since: Any = None,
        until: Any = None,
        at: Any = None,
        window: Any = None,
        by_name: bool | None = None,
        ax: "axes.Axes | Sequence[axes.Axes] | None" = None,
    ) -> "figure.Figure":
        """Draws the hierarchy over time, and returns the figure. Needs the ``plot`` extra.

        A vertex is drawn only while it is present, as in `standings`.

        Parameters
        ----------
        vertices : vertex or sequence of vertices, optional
            Which to draw: as in ``h[...]``, text is a name and an integer an index. Without them,
            the plot chooses as many as it can label, and says so.
        kind : {"heatmap", "steps", "leaders", "flows", "changes", "layers"}, optional
            Vertices by time, in colour; a line for each vertex, with ranks in the band of `bounds`
            where there is one; lines for those who led longest; from first places to last; the
            time line of `change_points`; or the network, level by level. The default is
            ``"layers"`` with `at`, and else ``"steps"`` with `vertices`. Without either, it is
            ``"heatmap"`` for up to 40 vertices, and ``"leaders"`` for more.
        measure : {"rank", "standing", "strength"}, optional
            What the colour or the vertical axis shows. Ranks drift as levels are added, and
            standings do not. Strengths need the logistic penalty, where they are the default for
            ``"steps"``, with their 95% band. Otherwise the default is ``"standing"`` for
            ``"leaders"``, for ``agony_auto`` and at a ``resolution`` above 1, and else ``"rank"``.
        moves : bool or Moves, optional
            Whether to mark the moves with ``q <= 0.05`` on the lines or the heat map. The default
            is True for a result of ``agony_auto``. Pass ``h.moves()`` if you have it, to save time.
            Layers colour those moves by default, for up to 250,000 edges.
        since, until : date or number, optional
            Limits of the time that is drawn.
        at : time or sequence of times, optional
            For ``"layers"``, the time of each panel. The default is the end of the record.
        window : length of time, optional
            For ``"layers"``, how far back the edges go, as in `snapshot`.
        by_name : bool, optional
            Whether integers are names, as in `predict`.
        ax : matplotlib.axes.Axes, optional
            Where to draw, if not in a new figure. For ``"layers"``, one for each time.
        """
        from agony_rs._plots.drawing import draw_hierarchy

        if not (moves is None or isinstance(moves, bool | Moves)):
            raise TypeError(
                f"moves must be True, False or the table from h.moves(), not {moves!r:.60}."
            )
        return draw_hierarchy(
            self._record,
            chosen_vertices(self._record.contests, vertices, by_name),
            kind,
            ax,
            measure=measure,
            moves=moves._data if isinstance(moves, Moves) else moves,
            since=since,
            until=until,
            at=at,
            window=window,
        )

    def _columns(self) -> Columns:
        return {**self._pair_columns(), "rank": self.rank}
