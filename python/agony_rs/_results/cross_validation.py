"""How well each price predicts held-out edges."""

from typing import Any

import numpy as np

from agony_rs._hints import axes, figure
from agony_rs._resampling.folds import Curve
from agony_rs._results import storage
from agony_rs._results.frames import Columns
from agony_rs._results.result import Result, format_number, read_only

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

    def __init__(self, curve: Curve) -> None:
        """Not public: results come from the package's functions."""
        self.lam, self.accuracy = read_only(curve.lam), read_only(curve.accuracy)
        self.error, self.best, self.folds = read_only(curve.error), curve.best, curve.folds
        self._chances = curve.chances

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws the accuracy against the price, in `ax` or else a new figure."""
        from agony_rs._plots import curves

        return curves.cross_validation(self.lam, self.accuracy, self.error, self.best, ax)

    def _verdict(self) -> str:
        chosen = self.accuracy[np.searchsorted(self.lam, self.best)]
        lowest = "lowest price" if self.lam[0] else "snapshot"
        return (
            f"{chosen:.1%} of directions predicted at the best of {len(self.lam)} prices, which "
            f"flatters it ({lowest}: {self.accuracy[0]:.1%}; static: {self.accuracy[-1]:.1%})"
        )

    def _columns(self) -> Columns:
        return {"lam": self.lam, "accuracy": self.accuracy, "error": self.error}

    def _title(self) -> str:
        tried = f"{len(self.lam)} prices, {self.folds} folds"
        return f"CrossValidation ({tried}): lam={format_number(self.best)}"

    def _summary_facts(self) -> dict[str, str]:
        return {"held out": self._verdict()}

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            **{name: storage.pack_array(getattr(self, name)) for name in _ARRAYS},
            "best": self.best,
            "folds": self.folds,
            "chances": self._chances,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        storage.check_version(state)
        lam, accuracy, error = (storage.unpack_array(state[name]) for name in _ARRAYS)
        CrossValidation.__init__(
            self, Curve(lam, accuracy, error, state["best"], state["folds"], state.get("chances"))
        )
