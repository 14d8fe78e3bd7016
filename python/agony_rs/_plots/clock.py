"""The horizontal axis of plots over time."""

from datetime import UTC
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from agony_rs._input.times import Times
from agony_rs._plots.canvas import FONT, Canvas

_FIRST_DAY, _LAST_DAY = np.datetime64("0001-01-02"), np.datetime64("9999-12-30")
_NARROWEST = 1 / 200
"""The least share of the axis that one time takes, so that it can be seen."""
_FINEST = 1e-9
"""The least span of an axis, as a share of its values, that can still be told apart."""


class Clock:
    """Where each position of a timeline is on the axis.

    Attributes
    ----------
    x : numpy.ndarray
        One coordinate a position.
    tick : float
        How long a time is drawn that no other follows.
    """

    def __init__(self, times: Times) -> None:
        self._times, self._origin = times, None
        values = times.values
        if times.kind == "number":
            first, last = values[[0, -1]].tolist()
            if 0 < last - first < _FINEST * float(abs(last)):
                self._origin, values = first, values - first
            self.x: NDArray[np.float64] = values.astype(np.float64)
            alone = max(1, _FINEST * abs(self.x[0]))
        else:
            self.x = _days(values).clip(_days(_FIRST_DAY), _days(_LAST_DAY))
            alone = 1
        span = self.x[-1] - self.x[0]
        self.tick = float(max(np.median(np.diff(self.x)), span * _NARROWEST) if span else alone)

    def draw(self, canvas: Canvas, *, margin: float = 0) -> None:
        """Sets the limits and the ticks. `margin` is a share of the whole span."""
        ax, times = canvas.ax, self._times
        start, end = self.x[0], self.x[-1] + self.tick
        start, end = start - margin * (end - start), end + margin * (end - start)
        canvas.settle()
        ticks = int(np.clip(canvas.size[0] // (5 * FONT), 3, 9))
        if times.kind == "number":
            longest = len(f"{max(abs(start), abs(end)):.0f}")
            whole = times.values.dtype.kind in "iu"
            bins = max(ticks * 6 // max(longest, 6), 2)
            ax.xaxis.set_major_locator(MaxNLocator(bins, integer=whole, steps=[1, 2, 5, 10]))
            ax.ticklabel_format(axis="x", useOffset=False, scilimits=(-4, 11))
            canvas.label_axes("time" if self._origin is None else f"time after {self._origin}", "")
        else:
            start, end = max(start, _days(_FIRST_DAY)), min(end, _days(_LAST_DAY) + 1)
            zone = times.zone or UTC
            calendar: Any = dates  # This module of Matplotlib has no annotations.
            locator = calendar.AutoDateLocator(zone, minticks=2, maxticks=max(ticks, 6))
            ax.xaxis_date(zone)
            ax.xaxis.set_major_locator(locator)
            ax.xaxis.set_major_formatter(calendar.ConciseDateFormatter(locator, zone))
        ax.xaxis.get_offset_text().set_fontsize(FONT)
        ax.set_xlim(start, end)


def _days(moments: Any) -> Any:
    return dates.date2num(moments)  # type: ignore[no-untyped-call]
