"""How well each price predicts held-out edges."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._results import storage
from agony_rs._results.frames import Columns
from agony_rs._results.result import Result, figure, read_only

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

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

    __module__ = "agony_rs"  # Pickles name the class, and only this name is there to stay.

    def __init__(
        self,
        lam: NDArray[np.float64],
        accuracy: NDArray[np.float64],
        error: NDArray[np.float64],
        best: float,
        folds: int,
    ) -> None:
        """Not public: results come from the package's functions."""
        self.lam, self.accuracy, self.error = read_only(lam), read_only(accuracy), read_only(error)
        self.best, self.folds = best, folds

    def plot(self, *, ax: "Axes | None" = None) -> "Figure":
        """Draws the accuracy against the price, in `ax` or else a new figure."""
        from agony_rs._plots import curves

        return curves.cross_validation(self.lam, self.accuracy, self.error, self.best, ax)

    def _verdict(self) -> str:
        chosen = self.accuracy[np.searchsorted(self.lam, self.best)]
        return (
            f"{chosen:.1%} of directions predicted (snapshot: {self.accuracy[0]:.1%}; "
            f"static: {self.accuracy[-1]:.1%})"
        )

    def _columns(self) -> Columns:
        return {"lam": self.lam, "accuracy": self.accuracy, "error": self.error}

    def _title(self) -> str:
        tried = f"{len(self.lam)} prices, {self.folds} folds"
        return f"CrossValidation ({tried}): lam={figure(self.best)}"

    def _summary_facts(self) -> dict[str, str]:
        return {"held out": self._verdict()}

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            **{name: storage.pack_array(getattr(self, name)) for name in _ARRAYS},
            "best": self.best,
            "folds": self.folds,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        storage.check_version(state)
        lam, accuracy, error = (storage.unpack_array(state[name]) for name in _ARRAYS)
        CrossValidation.__init__(self, lam, accuracy, error, state["best"], state["folds"])
