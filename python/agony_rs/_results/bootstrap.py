"""Mean ranks with intervals."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.vertices import chosen_vertices
from agony_rs._extras import axes, figure
from agony_rs._problems.problem import Problem, Solution
from agony_rs._record.record import Record, Spread
from agony_rs._record.table_columns import Columns, read_only
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.ranking import Ranking
from agony_rs._results.summary import bootstrap_facts


class Bootstrap(Ranking[Any]):
    """The mean rank of each vertex at each time at which it has an edge, with an interval.

    It is a sequence with a ``{time: mean rank}`` dict for each vertex: ``b[3]`` goes by index and
    ``b["ann"]`` by name. The arrays `vertex`, `time`, `mean`, `low` and `high` have one active pair
    an entry, in the order of a `TemporalHierarchy` of the same edges.

    Without times, an item is the mean rank itself, and the arrays have one entry per vertex. A
    vertex without edges is None as an item, and NaN in the arrays.
    """

    def __init__(
        self,
        table: Contests,
        problem: Problem,
        ranks: tuple[NDArray[Any], ...],
        draws: int,
        confidence: float,
        cross_validation: CrossValidation | None,
        *,
        middle: Any = None,
    ) -> None:
        """Not public: results come from the package's functions."""
        mean, low, high = ranks
        answer = Solution(mean, proof=None, optimal=False, middle=middle)
        curve = cross_validation._curve if cross_validation else None
        spread = Spread(low, high, draws, confidence)
        self._hold(_record=Record(table, problem, answer, curve=curve, spread=spread))

    @property
    def _spread(self) -> Spread:
        assert self._record.spread is not None
        return self._record.spread

    @property
    def vertex(self) -> NDArray[np.int64]:
        """The index of the vertex of each entry."""
        return self._record.vertex if self._record.has_times else read_only(np.arange(len(self)))

    @cached_property
    def time(self) -> NDArray[Any] | None:
        """The time of each entry, or the start of its bin; None without times."""
        record = self._record
        times = record.contests.timeline.array
        return read_only(times[record.position]) if record.has_times else None

    @cached_property
    def mean(self) -> NDArray[np.float64]:
        """The mean rank over the draws; 0 is the top."""
        return self._record.aligned(self._record.rank)

    @cached_property
    def low(self) -> NDArray[np.float64]:
        """The start of an interval that holds the mean.

        In at least `confidence` of the draws it holds the rank in every optimum too. So it is wide
        where the edges disagree, and also where they say little.
        """
        return self._record.aligned(self._spread.low)

    @cached_property
    def high(self) -> NDArray[np.float64]:
        """The end of that interval."""
        return self._record.aligned(self._spread.high)

    @property
    def draws(self) -> int:
        """How many times the edges were reweighted."""
        return self._spread.draws

    @property
    def confidence(self) -> float:
        """The share of the draws that an interval holds."""
        return self._spread.confidence

    @property
    def lam(self) -> float | None:
        """The price of one step of rank."""
        return self._record.problem.step_price

    @cached_property
    def cross_validation(self) -> CrossValidation | None:
        """The curve from which ``lam="auto"`` chose `lam`, or None."""
        curve = self._record.curve
        return None if curve is None else CrossValidation(curve)

    @property
    def middle(self) -> float | None:
        """The mean rank to which the prior draws every vertex, or None without a prior.

        The intervals are measured from it, so `low` may lie above the top, at less than 0.
        """
        return self._record.answer.middle

    def at(self, t: Any) -> NDArray[np.float64]:
        """The mean rank of each vertex at its last active time up to `t`, else at its first.

        A vertex without edges has NaN. `standings` lists only those who are present.
        """
        return self._record.ranks_at(t) if self._record.has_times else self.mean

    def with_presence(self, presence: Any) -> Self:
        """The same ranks with another account of who was present, as in `TemporalHierarchy`."""
        return self._with_presence(presence)

    def plot(
        self,
        *,
        vertices: Any = None,
        at: Any = None,
        by_name: bool | None = None,
        ax: "axes.Axes | None" = None,
    ) -> "figure.Figure":
        """Draws a few vertices' mean ranks over time, each in the band of its intervals.

        With the time `at`, or without times, it draws the intervals of those present, one per
        row. The other arguments are those of `TemporalHierarchy.plot`.
        """
        from agony_rs._plots.drawing import draw_bootstrap

        chosen = chosen_vertices(self._record.contests, vertices, by_name)
        return draw_bootstrap(self._record, chosen, at, ax)

    def _columns(self) -> Columns:
        return {**self._pair_columns(), "mean": self.mean, "low": self.low, "high": self.high}

    def _title(self) -> str:
        return f"Bootstrap ({self._record.problem}, draws={self.draws})"

    def _summary_facts(self) -> dict[str, str]:
        return bootstrap_facts(self._record)
