"""The table of periods."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import axes, figure
from agony_rs._results.printing import NAMES
from agony_rs._results.table import Table
from agony_rs._tables.periods import tenures


class Tenures(Table):
    """One row for each unbroken run of periods that a vertex led, the earliest first.

    Attributes
    ----------
    name : numpy.ndarray
        Who led. Several may lead at once.
    first, last : numpy.ndarray
        The starts of the first and of the last period of the run.
    periods : numpy.ndarray
        How many periods it lasted.
    ongoing : numpy.ndarray
        Whether it lasts to the end of the record, so that its true length is not known.
    """

    name: NDArray[np.object_]
    first: NDArray[Any]
    last: NDArray[Any]
    periods: NDArray[np.int64]
    ongoing: NDArray[np.bool_]

    _MOST_ROWS = 60


class Periods(Table):
    """One row per period: who led, and how hierarchical and how stable the group was.

    `present`, `levels` and `leaders` describe the end of the period, as ``standings(every=)`` does.

    Attributes
    ----------
    time : numpy.ndarray
        The start of the period.
    present : numpy.ndarray
        How many vertices were present.
    edges : numpy.ndarray
        How many edges the period has, without self loops and edges of weight 0.
    levels : numpy.ndarray
        How many different ranks those present had.
    score : numpy.ndarray
        ``1 - agony / weight`` of the period's edges: 1 if all point down. NaN if there are none.
    stability : numpy.ndarray
        Of the pairs of vertices present in this period and the one before, the share whose order
        was not reversed. NaN if there is no such pair.
    leaders : numpy.ndarray
        A tuple with the names of those present whom nobody present stood above. Provisional
        vertices do not count, unless all are provisional.
    """

    time: NDArray[Any]
    present: NDArray[np.int64]
    edges: NDArray[np.int64]
    levels: NDArray[np.int64]
    score: NDArray[np.float64]
    stability: NDArray[np.float64]
    leaders: NDArray[np.object_]

    _FORMATS: ClassVar[dict[str, str]] = {"score": ".3f", "stability": ".3f", "leaders": NAMES}
    _MOST_ROWS = 60

    def tenures(self) -> Tenures:
        """A table of how long each leader stayed on top, in whole periods."""
        return Tenures(*tenures(self._data))

    def plot(
        self, *, since: Any = None, until: Any = None, ax: "axes.Axes | None" = None
    ) -> "figure.Figure":
        """Draws the succession of leaders, and how close each was to the top at other times.

        `since` and `until` limit the time that is drawn. The picture goes into `ax`, or else a new
        figure. Needs the ``plot`` extra.
        """
        from agony_rs._plots.strips import succession_of_leaders

        return succession_of_leaders(self._data, since, until, ax)

    def _printed_rows(self) -> NDArray[np.intp]:
        return np.arange(len(self))[-self._MOST_ROWS :]
