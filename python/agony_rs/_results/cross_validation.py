"""How well each price predicts held-out edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import axes, figure
from agony_rs._record.table_columns import Columns, format_number, read_only
from agony_rs._resampling.folds import Curve
from agony_rs._results import storage
from agony_rs._results.result import Result
from agony_rs._results.summary import held_out

_ARRAYS = ("lam", "accuracy", "error")


class CrossValidation(Result):
    """The curve from which ``lam="auto"`` chose.

    Attributes
    ----------
    lam : numpy.ndarray
        The prices tried, from 0 to ``inf``.
    accuracy : numpy.ndarray
        For each, the share of held-out weight whose direction was predicted. A level pair counts
        half, so 0.5 is chance.
    error : numpy.ndarray
        The standard error of that share, from its spread over the folds.
    best : float
        The price chosen.
    folds : int
        Into how many parts the edges were split.
    """

    lam: NDArray[np.float64]
    accuracy: NDArray[np.float64]
    error: NDArray[np.float64]
    best: float
    folds: int
    _curve: Curve

    def __init__(self, curve: Curve) -> None:
        """Not public: results come from the package's functions."""
        arrays = {name: read_only(getattr(curve, name)) for name in _ARRAYS}
        self._hold(_curve=curve, best=curve.best, folds=curve.folds, **arrays)

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws the accuracy against the price, in `ax` or else a new figure."""
        from agony_rs._plots import curves

        return curves.cross_validation(self.lam, self.accuracy, self.error, self.best, ax)

    def _columns(self) -> Columns:
        return {"lam": self.lam, "accuracy": self.accuracy, "error": self.error}

    def _title(self) -> str:
        tried = f"{len(self.lam)} prices, {self.folds} folds"
        return f"CrossValidation ({tried}): lam={format_number(self.best)}"

    def _summary_facts(self) -> dict[str, str]:
        return held_out(self._curve)

    def _state(self) -> dict[str, Any]:
        return {
            **{name: storage.pack_array(getattr(self, name)) for name in _ARRAYS},
            "best": self.best,
            "folds": self.folds,
        }

    def _load(self, state: dict[str, Any]) -> None:
        lam, accuracy, error = (storage.unpack_array(state[name]) for name in _ARRAYS)
        CrossValidation.__init__(self, Curve(lam, accuracy, error, state["best"], state["folds"]))
