"""The result that changes over time."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.bins import Bin
from agony_rs._contests.numbers import INT64_MAX
from agony_rs._contests.options import whole_number
from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import chosen_vertices
from agony_rs._hints import axes, figure
from agony_rs._problems.base import Problem, Solution
from agony_rs._resampling.chances import Chances
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.frames import Columns
from agony_rs._results.misleading import restless
from agony_rs._results.moves import Moves, moves
from agony_rs._results.over_time import OverTime
from agony_rs._results.periods import Periods, periods
from agony_rs._results.presence import Presence
from agony_rs._results.ranking import Ranking, unpack_ranking
from agony_rs._results.result import format_number
from agony_rs._results.settings import Settings
from agony_rs._results.standings import Standings
from agony_rs._results.steps import large_changes


class TemporalHierarchy(Ranking[dict[Any, int]], OverTime[int]):
    """A rank for each vertex at each time at which it has an edge, with 0 at the top.

    It is a sequence with a ``{time: rank}`` dict for each vertex: ``h[3]`` goes by index and
    ``h["ann"]`` by name, and ``g.vs["rank"] = h`` works. The arrays `vertex`, `time` and `rank`
    hold the same, one entry per active pair, sorted by vertex and then by time.
    """

    def __init__(
        self,
        table: Contests,
        problem: Problem,
        solution: Solution,
        settings: Settings | None = None,
        *,
        cross_validation: CrossValidation | None = None,
        presence: Presence | None = None,
    ) -> None:
        """Not public: results come from the package's functions."""
        super().__init__(table, problem, solution, settings)
        self._cross_validation = cross_validation
        self._given_presence = presence

    @property
    def rank(self) -> NDArray[np.int64]:
        """The rank of each active pair."""
        return self._pair_rank

    @property
    def lam(self) -> float | None:
        """The price of one step of rank, or None for a method that has none."""
        return self._problem.step_price

    @property
    def cross_validation(self) -> CrossValidation | None:
        """The curve from which ``lam="auto"`` chose `lam`, or None."""
        return self._cross_validation

    @property
    def eras(self) -> list[Any] | None:
        """The boundaries that ``agony_eras`` found: the first time of each era but the first."""
        if self._solution.boundaries is None:
            return None
        return self._table.timeline.times.take(
            np.array(self._solution.boundaries, dtype=np.intp)
        ).labels()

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

        A rank is carried on however long its vertex has been silent. `standings` lists only those
        who are present, by name and in order.
        """
        return np.append(self.rank, -1)[self._pairs_at(t)]

    def periods(self, every: Bin) -> Periods:
        """A table with one row per period: who led, and how hierarchical and stable the group was.

        `every` is a length of time as for ``bin``, such as ``"1mo"``. Who counts as present is
        as in `standings`.
        """
        return periods(self._table, self.rank, self.edge_agony, self._presence, every)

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
        ranking = (self._table, self._problem, self.rank, self._presence)
        return moves(*ranking, draws=draws, seed=seed, progress=progress)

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
        least = self._resolution if least is None else whole_number("least", least, 1)
        pair, before, gain = self._changes(min(least, INT64_MAX))
        columns = {
            "vertex": self._table.name_array[self.vertex[pair]],
            "time": self._table.timeline.array[self._position[pair]],
            "before": before,
            "after": self.rank[pair],
            "gain": gain,
        }
        dtype = [(name, column.dtype) for name, column in columns.items()]
        return np.rec.fromarrays(list(columns.values()), dtype=dtype)

    def plot(
        self,
        *,
        vertices: Any = None,
        kind: Literal["heatmap", "steps", "leaders", "flows", "changes"] | None = None,
        measure: Literal["rank", "standing"] | None = None,
        moves: Any = None,
        since: Any = None,
        until: Any = None,
        by_name: bool | None = None,
        ax: "axes.Axes | None" = None,
    ) -> "figure.Figure":
        """Draws the hierarchy over time, and returns the figure. Needs the ``plot`` extra.

        A vertex is drawn only while it is present, as in `standings`.

        Parameters
        ----------
        vertices : vertex or sequence of vertices, optional
            Which to draw: as in ``h[...]``, text is a name and an integer an index. Without them,
            the plot chooses as many as it can label, and says so.
        kind : {"heatmap", "steps", "leaders", "flows", "changes"}, optional
            Vertices by time, in colour; a line for each vertex, with ranks in the band of `bounds`
            where there is one; lines for those who led longest; from first places to last; or the
            time line of `change_points`. The default is ``"steps"`` with `vertices`. Without, it is
            ``"heatmap"`` for up to 40 vertices, and ``"leaders"`` for more.
        measure : {"rank", "standing"}, optional
            What the colour or the vertical axis shows. Ranks drift as levels are added, and
            standings do not. The default is ``"standing"`` for ``"leaders"``, for a result of
            ``agony_auto`` and at a ``resolution`` above 1; else it is ``"rank"``.
        moves : bool or Moves, optional
            Whether to mark the moves with ``q <= 0.05`` on the lines or the heat map. The default
            is True for a result of ``agony_auto``. Pass ``h.moves()`` if you have it, to save time.
        since, until : date or number, optional
            Limits of the time that is drawn.
        by_name : bool, optional
            Whether integers are names, as in `predict`.
        ax : matplotlib.axes.Axes, optional
            Where to draw, if not in a new figure.
        """
        from agony_rs._results.drawing import draw_hierarchy

        chosen = chosen_vertices(self._table, vertices, by_name)
        return draw_hierarchy(self, chosen, kind, measure, moves, (since, until), ax)

    def _large_changes(self, least: int) -> tuple[NDArray[np.intp], ...]:
        """For each change of `least` ranks or more, its first and last step among `_changed`."""
        changed = self._changed
        return large_changes(
            self.vertex[changed], self.rank[changed - 1], self.rank[changed], least
        )

    def _changes(self, least: int) -> tuple[NDArray[np.intp], NDArray[np.int64], NDArray[Any]]:
        """For each such change, the first pair of the new rank, the rank before, and the gain."""
        first, last = self._large_changes(least)
        network, problem = self._table.network, self._problem
        gain = _core.gains(network, self.rank, problem.k, problem.terms.for_rust())
        if least > 1:
            total = np.append(0, np.cumsum(gain))
            gain = total[last + 1] - total[first]
        return self._changed[last], self.rank[self._changed[first] - 1], gain

    @cached_property
    def _changed(self) -> NDArray[np.intp]:
        """The pairs whose rank differs from that of the vertex's pair before."""
        return np.flatnonzero((np.diff(self.vertex) == 0) & (np.diff(self.rank) != 0)) + 1

    def _chances(self) -> Chances | None:
        if self._cross_validation is not None:
            return self._cross_validation._chances
        return None if self._settings is None else self._settings.chances

    def _pair_values(self) -> NDArray[np.int64]:
        return self._pair_rank

    def _final_standings(self) -> Standings:
        return self.standings()

    def _columns(self) -> Columns:
        return {**self._pair_columns(), "rank": self.rank}

    def _vertex_attributes(self) -> dict[str, NDArray[np.int64]]:
        vertices = np.arange(len(self), dtype=np.uint32)
        end = np.full_like(vertices, len(self._table.timeline))
        return {
            "rank_first": self._ranks_at(vertices, None),
            "rank_last": self._ranks_at(vertices, end),
            "rank_changes": np.bincount(self.vertex[self._changed], minlength=len(self)),
        }

    def _facts(self) -> dict[str, str]:
        _, last = self._large_changes(self._resolution)
        movers = len(np.unique(self.vertex[self._changed[last]]))
        changes = "changes" if self._resolution == 1 else f"changes of {self._resolution} or more"
        facts = {
            "fluctuation": f"{self.fluctuation:,} ({changes}: {len(last):,}; "
            f"vertices that change: {movers:,})",
            "objective": format_number(self.objective),
        }
        if len(used := np.unique(self._position)):
            first, last = self._table.timeline.times.take(used[[0, -1]]).labels()
            facts["times"] = f"{len(used):,}, from {first} to {last}"
        facts |= self._presence_facts()
        if (eras := self.eras) is not None:
            facts["eras"] = f"{len(eras) + 1:,}" + (
                f", the later ones from {', '.join(map(str, eras))}" if 0 < len(eras) < 10 else ""
            )
        if self._cross_validation is not None:
            facts["held out"] = self._cross_validation._verdict()
        return facts

    def _doubts(self) -> list[str]:
        first, last = (self._changed[steps] for steps in self._large_changes(self._resolution))
        changes = last, self.rank[first - 1], self.rank[last]
        return [*super()._doubts(), restless(self._table, *changes)]

    def _contents(self) -> dict[str, Any]:
        own = {"cross_validation": self._cross_validation, **self._packed_presence()}
        return super()._contents() | own

    def __setstate__(self, state: dict[str, Any]) -> None:
        TemporalHierarchy.__init__(
            self,
            *unpack_ranking(state),
            cross_validation=state.get("cross_validation"),
            presence=Presence.unpack(state.get("presence")),
        )
