"""The trade-off between agony and fluctuation."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.call_options import Ties, check_lam, check_ties
from agony_rs._contests.contests import Contests
from agony_rs._extras import axes, figure
from agony_rs._problems.ranks import Fluc, price_at_least
from agony_rs._progress import progress_bar
from agony_rs._record.table_columns import Columns, format_number, read_only
from agony_rs._results import storage
from agony_rs._results.result import Result, amounts
from agony_rs._results.temporal import TemporalHierarchy

PathPiece = tuple[tuple[int, int], float, int, bool]
"""Its start as a fraction, agony, fluctuation and whether the start is proven, in user units."""


class LambdaPath(Result):
    """The optimum of ``agony + lam * fluctuation`` for every `lam`, piece by piece.

    Between ``lam[i]`` and ``lam[i + 1]`` all optima have ``agony[i]`` and ``fluctuation[i]``.
    From piece to piece the agony rises and the fluctuation falls. ``len(path)`` counts the pieces.

    Attributes
    ----------
    lam : numpy.ndarray
        Where each piece starts.
    exact_lam : tuple of fractions.Fraction
        The same, without rounding.
    agony, fluctuation : numpy.ndarray
        Those of each piece. With a prior, `agony` includes the prior's term: the optima of a piece
        share that sum, but may differ in its parts.
    proven : numpy.ndarray
        Whether no piece is missing before each one. Only ``max_solves`` can leave a gap; the
        piece after it is optimal at some price, but may start later than its `lam`.
    """

    lam: NDArray[np.float64]
    exact_lam: tuple[Fraction, ...]
    agony: NDArray[Any]
    fluctuation: NDArray[np.int64]
    proven: NDArray[np.bool_]
    _table: Contests
    _problem: Fluc
    _pieces: list[PathPiece]
    _end: float

    def __init__(self, table: Contests, problem: Fluc, pieces: list[PathPiece], end: float) -> None:
        """Not public: results come from the package's functions."""
        starts, agony, fluctuation, proven = map(list, zip(*pieces, strict=True))
        exact_lam = tuple(Fraction(*start) for start in starts)
        self._hold(_table=table, _problem=problem, _pieces=pieces, _end=end)
        self._hold(
            exact_lam=exact_lam,
            lam=read_only(np.array(exact_lam, dtype=np.float64)),
            agony=amounts(agony),
            fluctuation=read_only(np.array(fluctuation, dtype=np.int64)),
            proven=read_only(np.array(proven, dtype=np.bool_)),
        )

    def __len__(self) -> int:
        return len(self._pieces)

    @property
    def complete(self) -> bool:
        """Whether every piece in the range was found, as it is unless ``max_solves`` ran out."""
        return bool(self.proven.all())

    def objective(self, lam: float) -> float:
        """The least ``agony + lam * fluctuation``.

        It is always exact: a price outside the range, or beside a gap, costs a solve.
        """
        lam = check_lam(lam)
        piece = self._piece_at(lam)
        if piece < 0 or lam > self._end or not self.proven[piece : piece + 2].all():
            return self.at(lam, ties="top").objective
        _, agony, fluctuation, _ = self._pieces[piece]
        return replace(self._problem, lam=lam).with_steps(agony, fluctuation)

    def at(
        self, lam: float, *, ties: Ties = "steady", progress: bool | None = None
    ) -> TemporalHierarchy:
        """The hierarchy at any price, by one more call of the solver.

        Where two pieces meet both are optimal. ``ties="steady"`` takes the one that starts there,
        so that ``path.at(path.lam[i])`` has ``path.agony[i]`` and ``path.fluctuation[i]``.
        """
        lam = check_lam(lam)
        if (piece := self._piece_at(lam)) > 0 and lam == self.lam[piece]:
            lam = price_at_least(self._table.network, self.exact_lam[piece])
        problem = replace(self._problem, lam=lam, ties=check_ties(ties))
        with progress_bar(progress, "agony_fluc") as report:
            return TemporalHierarchy(self._table, problem, problem.solve(self._table, report))

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws agony against fluctuation, in `ax` or else a new figure."""
        from agony_rs._plots import curves

        return curves.path(self.lam, self.agony, self.fluctuation, self.proven, ax)

    def _piece_at(self, lam: float) -> int:
        return int(np.searchsorted(self.lam, float(lam), side="right")) - 1

    def _columns(self) -> Columns:
        columns: Columns = {"lam": self.lam, "agony": self.agony, "fluctuation": self.fluctuation}
        return columns if self.complete else {**columns, "proven": self.proven}

    def _title(self) -> str:
        gaps = np.count_nonzero(~self.proven)
        status = f"more may lie in {gaps:,} of the gaps" if gaps else "complete"
        pieces = "1 piece" if len(self) == 1 else f"{len(self):,} pieces"
        return f"LambdaPath ({self._problem}): {pieces}, {status}"

    def _summary_facts(self) -> dict[str, str]:
        first, last = self._pieces[0], self._pieces[-1]
        prices = f"{format_number(float(self.lam[0]))} to {format_number(self._end)}"
        if self._end == math.inf and self.proven[-1]:
            prices += f" (no rank changes above {format_number(float(self.lam[-1]))})"
        cost = "agony + prior" if self._problem.terms.prior else "agony"
        return {
            "lam": prices,
            cost: f"{format_number(first[1])} to {format_number(last[1])}",
            "fluctuation": f"{first[2]:,} to {last[2]:,}",
        }

    def _state(self) -> dict[str, Any]:
        return {
            "table": storage.pack_table(self._table),
            "problem": storage.pack_problem(self._problem),
            "pieces": self._pieces,
            "end": self._end,
        }

    def _load(self, state: dict[str, Any]) -> None:
        table, problem = (
            storage.unpack_table(state["table"]),
            storage.unpack_problem(state["problem"]),
        )
        LambdaPath.__init__(self, table, problem, state["pieces"], state["end"])
