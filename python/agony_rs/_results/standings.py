"""Who is on top: the named, sorted table of those present."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._hints import axes, figure
from agony_rs._results.table import Table
from agony_rs._tables.columns import Columns, SomeTimes

_PRINTED_OF_A_PERIOD = 3
_PRINTED_PERIODS = 12


class Standings(Table):
    """Those present at one time, best first; or the same at the end of each period.

    Vertices of one rank are level. They are listed by the share that they won, in which a short
    record counts for little, and then by name.

    Attributes
    ----------
    time : numpy.ndarray
        Only with ``every=``: the last time of the period. The last period ends with the record.
    name : numpy.ndarray
        The name of the vertex.
    position : numpy.ndarray
        1 plus the number of those present who are strictly above.
    rank : numpy.ndarray
        The rank in the result, with 0 at the top; of a bootstrap, the mean rank.
    standing : numpy.ndarray
        The share of the others present who are below, an equal counting half: 1 for a sole leader
        and 0 for a sole last. It compares across years, which `rank` does not.
    won, lost : numpy.ndarray
        The weight of the vertex's outgoing and incoming edges so far. A draw that was read as two
        edges of half weight adds a half to each.
    last_seen : numpy.ndarray
        The time of its last edge so far, or None if there is no such time.
    """

    time: NDArray[Any]
    name: NDArray[np.object_]
    position: NDArray[np.int64]
    rank: NDArray[Any]
    standing: NDArray[np.float64]
    won: NDArray[Any]
    lost: NDArray[Any]
    last_seen: NDArray[Any]

    _FORMATS: ClassVar[dict[str, str]] = {"standing": ".3f", "won": ",.10g", "lost": ",.10g"}

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws a leaderboard, in `ax` or else a new figure. Needs the ``plot`` extra.

        The standings of many periods are drawn as a line for each of those who led longest.
        """
        from agony_rs._plots.leaderboard import leaderboard
        from agony_rs._plots.table_plots import standings_by_period

        if "time" in self._data:
            return standings_by_period(self._data, self._heading, ax)
        record = self.won, self.lost
        return leaderboard(self.name, self.position, self.standing, record, self._heading, ax)

    def _printed_rows(self) -> NDArray[np.intp]:
        period = np.asarray(self._data.get("_period", 0))
        if not period.any() or len(self) <= self._MOST_ROWS:
            return super()._printed_rows()
        row = np.arange(len(self)) - np.searchsorted(period, period)
        latest = period > period[-1] - _PRINTED_PERIODS
        return np.flatnonzero(latest & (row < _PRINTED_OF_A_PERIOD))

    def _printed_columns(self) -> Columns:
        columns = self._columns()
        if isinstance(last_seen := columns["last_seen"], SomeTimes) and not last_seen.known.any():
            del columns["last_seen"]
        return {name: columns[name] for name in ("time", "position") if name in columns} | columns
