"""The horizontal axis of plots over time."""

from datetime import UTC
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.ticker import ScalarFormatter
from numpy.typing import NDArray

from agony_rs._advice import Keywords, refusal
from agony_rs._contests.edge_values import EdgeValues
from agony_rs._contests.timeline import Timeline
from agony_rs._contests.times import Times
from agony_rs._contests.zones import DAY
from agony_rs._plots.canvas import FONT, Canvas, Floats, round_ticks

_FIRST_DAY, _LAST_DAY = np.datetime64("0001-01-02"), np.datetime64("9999-12-30")
_NARROWEST = 1 / 200
"""The least share of the axis that one time takes, so that it can be seen."""
_FINEST = 1e-9
"""The least span of an axis, as a share of its values, that can still be told apart."""
_TICKS = ["%Y", "%b\n%Y", "%d %b\n%Y", "%H:%M\n%d %b", "%H:%M", "%S.%f"]
"""The labels of ticks that are years, months, days, hours, minutes or seconds apart."""
_ROUND_TICKS = [*_TICKS[:-1], "%H:%M"]
_OFFSETS = ["", "", "", "%Y", "%d %b %Y", "%d %b %Y, %H:%M"]
"""What those labels leave out, written once at the end of the axis."""
_DAYS_IN = {"day": {1}, "week": {7}, "month": {28, 29, 30, 31}, "year": {365, 366}}


class TimeAxis:
    """Where each position of a timeline is on the axis.

    Attributes
    ----------
    x : numpy.ndarray
        One coordinate per position.
    last_width : float
        The width of a time that no other follows, such as the last.
    span : tuple of float
        The part of the axis that is drawn.
    """

    def __init__(self, timeline: Timeline, since: Any = None, until: Any = None) -> None:
        times = timeline.times
        self._timeline, self._origin = timeline, None
        self._unit = 1 if times.kind == "number" else DAY
        values = times.values
        if times.kind == "number":
            first, last = values[[0, -1]].tolist()
            if 0 < last - first < _FINEST * float(abs(last)):
                self._origin, values = first, values - first
            self.x: Floats = values.astype(np.float64)
            width_if_alone = max(1, _FINEST * abs(self.x[0]))
        else:
            self.x = _days(values).clip(_days(_FIRST_DAY), _days(_LAST_DAY))
            width_if_alone = 1
        span = self.x[-1] - self.x[0]
        width = max(np.median(np.diff(self.x)), span * _NARROWEST) if span else width_if_alone
        self.last_width = float(width)
        start, end = self.x[0], self.x[-1] + self.last_width
        if times.kind != "number":
            end = min(end, _days(_LAST_DAY) + 1)
        if since is not None:
            start = max(start, self.place([since], "the argument since")[0])
        if until is not None:
            end = min(end, self.place([until], "the argument until")[0])
        if start >= end:
            first, last = times.take(np.array([0, -1])).short_texts()
            rest = f" leave nothing of the record, which runs from {first} to {last}."
            raise refusal(Keywords(since=since), " and ", Keywords(until=until), rest)
        self.span = float(start), float(end)

    def place(self, times: EdgeValues, what: str = "a time") -> Floats:
        """Where any times are on the axis."""
        return np.asarray(self.x[0] + self._timeline.elapsed(times, lambda _: what) / self._unit)

    def after(self, times: Times, elapsed: Floats) -> Floats:
        """Where the axis is so long after the first of `times`, as `Timeline.elapsed` counts."""
        return np.asarray(self.place(times.take(np.array([0]))) + elapsed / self._unit)

    def elapsed(self, x: Floats, times: Times) -> Floats:
        """The inverse of `after`."""
        return np.asarray((x - self.place(times.take(np.array([0])))) * self._unit)

    def shows(self, x: Floats) -> NDArray[np.bool_]:
        return (self.span[0] <= x) & (x <= self.span[1])

    def period_name(self) -> str:
        """Such as "month", if the times are a month apart."""
        if self._timeline.times.kind == "number" or len(self.x) < 2:
            return "period"
        days = set(np.diff(self.x).round(1).tolist())
        return next((name for name, lengths in _DAYS_IN.items() if days <= lengths), "period")

    def draw(self, canvas: Canvas, *, margin: float = 0) -> None:
        """Sets the limits and the ticks. `margin` is a share of the whole span."""
        ax, times, (start, end) = canvas.ax, self._timeline.times, self.span
        start, end = start - margin * (end - start), end + margin * (end - start)
        canvas.lay_out()
        ticks = int(np.clip(canvas.size[0] // (5 * FONT), 3, 9))
        if times.kind == "number":
            longest = len(f"{max(abs(start), abs(end)):.0f}")
            whole = times.values.dtype.kind in "iu"
            bins = max(ticks * 6 // max(longest, 6), 2)
            ax.xaxis.set_major_locator(round_ticks(bins, integer=whole))
            ax.xaxis.set_major_formatter(ScalarFormatter(useOffset=False))
            ax.ticklabel_format(axis="x", scilimits=(-4, 11))
            canvas.label_axes("time" if self._origin is None else f"time after {self._origin}", "")
        else:
            start, end = max(start, _days(_FIRST_DAY)), min(end, _days(_LAST_DAY) + 1)
            zone = times.zone or UTC
            calendar: Any = dates  # This module of Matplotlib has no annotations.
            locator = calendar.AutoDateLocator(zone, minticks=2, maxticks=max(ticks, 6))
            ax.xaxis_date(zone)
            ax.xaxis.set_major_locator(locator)
            ax.xaxis.set_major_formatter(
                calendar.ConciseDateFormatter(locator, zone, _TICKS, _OFFSETS, _ROUND_TICKS)
            )
        ax.xaxis.get_offset_text().set_fontsize(FONT)
        canvas.limit(x=(start, end))


def _days(moments: Any) -> Any:
    return dates.date2num(moments)  # type: ignore[no-untyped-call]
