"""Mean ranks with intervals."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import chosen_vertices
from agony_rs._hints import axes, figure
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.stored import pack_problem, unpack_problem
from agony_rs._resampling.chances import Chances
from agony_rs._results import storage
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.frames import Columns
from agony_rs._results.over_time import OverTime
from agony_rs._results.presence import Presence
from agony_rs._results.result import read_only

_ARRAYS = ("mean", "low", "high")


class Bootstrap(OverTime[float]):
    """The mean rank of each vertex at each time at which it has an edge, with an interval.

    It is a sequence with a ``{time: mean rank}`` dict for each vertex: ``b[3]`` goes by index and
    ``b["ann"]`` by name. The arrays `vertex`, `time`, `mean`, `low` and `high` have one active pair
    an entry, in the order of a `TemporalHierarchy` of the same edges.

    Attributes
    ----------
    mean : numpy.ndarray
        The mean rank over the draws; 0 is the top.
    low, high : numpy.ndarray
        An interval that holds the mean and, in at least `confidence` of the draws, the rank in
        every optimum. So it is wide where the edges disagree, and also where they say little.
    lam : float
        The price of one step of rank.
    draws, confidence
        As they were passed.
    cross_validation : CrossValidation or None
        The curve from which ``lam="auto"`` chose `lam`.
    """

    def __init__(
        self,
        table: Contests,
        problem: Fluc,
        ranks: tuple[NDArray[np.float64], ...],
        draws: int,
        confidence: float,
        cross_validation: CrossValidation | None,
        presence: Presence | None = None,
        middle: float | None = None,
    ) -> None:
        """Not public: results come from the package's functions."""
        self._table, self._problem, self.lam = table, problem, problem.lam
        self.mean, self.low, self.high = map(read_only, ranks)
        self.draws, self.confidence, self.cross_validation = draws, confidence, cross_validation
        self._given_presence = presence
        self._middle = middle

    @property
    def middle(self) -> float | None:
        """The mean rank to which the prior draws every vertex, or None without a prior.

        The intervals are measured from it, so `low` may lie above the top, at less than 0.
        """
        return self._middle

    def at(self, t: Any) -> NDArray[np.float64]:
        """The mean rank of each vertex at its last active time up to `t`, else at its first.

        A vertex without edges has NaN. `standings` lists only those who are present.
        """
        return np.append(self.mean, np.nan)[self._pairs_at(t)]

    def plot(
        self,
        *,
        vertices: Any = None,
        at: Any = None,
        by_name: bool | None = None,
        ax: "axes.Axes | None" = None,
    ) -> "figure.Figure":
        """Draws a few vertices' mean ranks over time, each in the band of its intervals.

        With the time `at`, it draws the intervals of those present then, one per row. The other
        arguments are those of `TemporalHierarchy.plot`.
        """
        from agony_rs._results.drawing import draw_bootstrap

        return draw_bootstrap(self, chosen_vertices(self._table, vertices, by_name), at, ax)

    def _chances(self) -> Chances | None:
        return None if self.cross_validation is None else self.cross_validation._chances

    def _pair_values(self) -> NDArray[np.float64]:
        return self.mean

    def _columns(self) -> Columns:
        return {**self._pair_columns(), "mean": self.mean, "low": self.low, "high": self.high}

    def _title(self) -> str:
        return f"Bootstrap ({self._problem}, draws={self.draws})"

    def _summary_facts(self) -> dict[str, str]:
        facts = {"vertices": f"{len(self):,}", "active pairs": f"{len(self.mean):,}"}
        if len(self.mean):
            width = np.mean(self.high - self.low)
            facts["mean ranks"] = f"{self.mean.min():.2f} to {self.mean.max():.2f}"
            facts["intervals"] = f"{100 * self.confidence:g}%, {width:.2f} levels wide on average"
        return facts | self._presence_facts()

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            "table": storage.pack_table(self._table),
            "problem": pack_problem(self._problem),
            **{name: storage.pack_array(getattr(self, name)) for name in _ARRAYS},
            "middle": self._middle,
            "draws": self.draws,
            "confidence": self.confidence,
            "cross_validation": self.cross_validation,
            **self._packed_presence(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        storage.check_version(state)
        table, problem = storage.unpack_table(state["table"]), unpack_problem(state["problem"])
        ranks = tuple(storage.unpack_array(state[name]) for name in _ARRAYS)
        draws, confidence, curve = (state[x] for x in ("draws", "confidence", "cross_validation"))
        presence = Presence.unpack(state.get("presence"))
        middle = state.get("middle")
        Bootstrap.__init__(self, table, problem, ranks, draws, confidence, curve, presence, middle)
