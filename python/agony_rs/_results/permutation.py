"""The outcome of a permutation test."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from agony_rs._results import storage
from agony_rs._results.frames import Columns
from agony_rs._results.problem import Problem
from agony_rs._results.result import Result, amounts, figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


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

    __module__ = "agony_rs"  # Pickles name the class, and only this name is there to stay.

    def __init__(
        self, problem: Problem, null_model: str, observed: float, null: list[float], pvalue: float
    ) -> None:
        """Not public: results come from the package's functions."""
        self._problem, self.lam, self.null_model = problem, problem.lam, null_model
        self.observed, self.null, self.pvalue = observed, amounts(null), pvalue

    @property
    def draws(self) -> int:
        """The number of copies."""
        return len(self.null)

    def plot(self, *, ax: "Axes | None" = None) -> "Figure":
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
            "observed": figure(self.observed),
            "null": f"{figure(null[0])} to {figure(null[-1])} (median "
            f"{figure(null[len(null) // 2])}; draws: {self.draws:,})",
        }
        if self.observed < null[0]:
            facts["p"] = "the least that this many draws can give"
        return facts

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            "problem": asdict(self._problem),
            "null_model": self.null_model,
            "observed": self.observed,
            "null": self.null.tolist(),
            "pvalue": self.pvalue,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        storage.check_version(state)
        outcome = (state[name] for name in ("null_model", "observed", "null", "pvalue"))
        PermutationTest.__init__(self, Problem(**state["problem"]), *outcome)
