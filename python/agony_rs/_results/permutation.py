"""The outcome of a permutation test."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._hints import axes, figure
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.stored import pack_problem, unpack_problem
from agony_rs._results import storage
from agony_rs._results.result import Result, amounts
from agony_rs._tables.columns import Columns, format_number


class PermutationTest(Result):
    """The optimum of the data beside those of randomised copies of it. Lower is more ordered.

    Attributes
    ----------
    pvalue : float
        ``(1 + copies whose objective is at most the observed one) / (1 + draws)``.
    observed : int or float
        The objective of the data.
    null : numpy.ndarray
        The objective of each copy.
    null_model : str
        How the copies were made: the ``null`` that was passed.
    lam : float
        The price of one step of rank.
    """

    pvalue: float
    observed: float
    null: NDArray[Any]
    null_model: str
    lam: float
    _problem: Fluc

    def __init__(
        self, problem: Fluc, null_model: str, observed: float, null: list[float], pvalue: float
    ) -> None:
        """Not public: results come from the package's functions."""
        self._hold(_problem=problem, lam=problem.lam, null_model=null_model)
        self._hold(observed=observed, null=amounts(null), pvalue=pvalue)

    @property
    def draws(self) -> int:
        """The number of copies."""
        return len(self.null)

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws the copies' objectives beside the observed one, in `ax` or else a new figure."""
        from agony_rs._plots import curves

        return curves.permutation_test(self.observed, self.null, self.null_model, self.pvalue, ax)

    def _columns(self) -> Columns:
        return {"draw": np.arange(self.draws), "objective": self.null}

    def _title(self) -> str:
        return f"PermutationTest ({self._problem}, null={self.null_model}): p = {self.pvalue:.3g}"

    def _summary_facts(self) -> dict[str, str]:
        null = sorted(self.null.tolist())
        facts = {
            "observed": format_number(self.observed),
            "null": f"{format_number(null[0])} to {format_number(null[-1])} (median "
            f"{format_number(null[len(null) // 2])}; draws: {self.draws:,})",
        }
        if self.observed < null[0]:
            facts["p"] = "the least that this many draws can give"
        return facts

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            "problem": pack_problem(self._problem),
            "null_model": self.null_model,
            "observed": self.observed,
            "null": self.null.tolist(),
            "pvalue": self.pvalue,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        storage.check_version(state)
        outcome = (state[name] for name in ("null_model", "observed", "null", "pvalue"))
        PermutationTest.__init__(self, unpack_problem(state["problem"]), *outcome)
