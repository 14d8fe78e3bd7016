"""The top of the standings at one time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, FONT, GREY, PALE, ROW, Canvas, label, width_of
from agony_rs._plots.choice import note
from agony_rs._plots.table_plots import Data, measure_of, placed
from agony_rs._plots.track import Measure

_WHOLE, _TOP, _MOST_PROVISIONAL = 40, 30, 5
"""Any one league is drawn whole. Of more, the top is, with the highest of the provisional."""
_ROW = ROW + 1


def leaderboard(data: Data, title: str, lately: str, ax: Axes | None) -> Figure:
    """`lately` says of which time the wins and losses are, if not of all."""
    widest = max((width_of(label(name)) for name in data["name"][:_WHOLE]), default=0)
    canvas, total = Canvas(ax, width=400 + widest), len(data["name"])
    if not total:
        return canvas.say_empty(title, "Nobody is present.")
    measure, places = measure_of(data), placed(data)
    position = np.zeros(total, dtype=np.int64)
    position[places.pair] = places.above + 1
    room = canvas.rows(_WHOLE + 1, FONT + 1)
    top, apart = np.flatnonzero(position), np.flatnonzero(position == 0)
    if total + bool(len(apart)) > room:
        apart = apart[: min(_MOST_PROVISIONAL, room // 6)]
        top = top[: min(_TOP, room - len(apart) - bool(len(apart)))]

    # An empty row sets the provisional apart.
    y, shown = np.arange(len(top) + len(apart)), np.append(top, apart)
    y[len(top) :] += 1
    _draw_dots(canvas, data, measure, top, y[: len(top)], BLUE, BLUE)
    if len(apart):
        _draw_dots(canvas, data, measure, apart, y[len(top) :], "#777777", "white")
    _draw_scale(canvas, data, measure, shown, top)
    shared = np.bincount(position)[position] > 1
    has_bands = measure.is_standing and shared[top].any()
    if has_bands:
        firsts = np.flatnonzero(np.diff(position[top], prepend=0))
        for first, beyond in list(zip(firsts, [*firsts[1:], len(top)], strict=True))[::2]:
            canvas.ax.axhspan(first - 0.5, beyond - 0.5, color=PALE, linewidth=0, zorder=0)

    part = data.get("part", np.zeros(total, dtype=np.int64))
    has_parts = len(np.unique(part[shown])) > 1
    won, lost = (data[name if name in data else name[1:]] for name in ("_won", "_lost"))
    names, records = [""] * (y[-1] + 1), [""] * (y[-1] + 1)
    for row, i in zip(y.tolist(), shown.tolist(), strict=True):
        place = f"  {'=' * int(shared[i])}{_ordinal(position[i])}" if position[i] else ""
        names[row] = label(data["name"][i]) + f" (part {part[i]})" * has_parts + place
        records[row] = f"{_amount(won[i])} : {_amount(lost[i])}"
    canvas.make_room(len(names) * _ROW)
    canvas.name_rows(names)
    canvas.name_rows(records, right=True)
    return canvas.finish(
        title,
        note(len(shown), total, "the highest"),
        "Bars are 95% intervals." if measure.name == "strength" else "",
        "Bars are the bootstrap's intervals." if measure.name == "mean rank" else "",
        "Those in one band are level." if has_bands else "",
        "Hollow dots are provisional: too little seen to be placed." if len(apart) else "",
        "Parts cannot be compared." if has_parts else "",
        f"On the right, wins and losses {lately}".rstrip() + ".",
    )


def _draw_dots(
    canvas: Canvas,
    data: Data,
    measure: Measure,
    rows: NDArray[np.intp],
    y: NDArray[Any],
    colour: str,
    face: str,
) -> None:
    ax, value = canvas.ax, data[measure.column][rows]
    if "low" in data:
        ax.hlines(y, data["low"][rows], data["high"][rows], colour, alpha=0.4, linewidth=3.2)
    ax.plot(value, y, "o", color=colour, markerfacecolor=face, markersize=4.5)


def _draw_scale(
    canvas: Canvas, data: Data, measure: Measure, shown: NDArray[np.intp], top: NDArray[np.intp]
) -> None:
    """It holds every dot. The bar of a provisional vertex may be far wider, and is cut off."""
    ax = canvas.ax
    bars = (data[end][top] for end in ("low", "high") if end in data)
    ends = np.concatenate([data[measure.column][shown], *bars])
    low, high = ends.min(), max(ends.max(), 1) if measure.is_standing else ends.max()
    margin = 0.04 * ((high - low) or 1)
    limits = low - margin, high + margin
    canvas.limit(x=limits[::-1] if measure.name == "mean rank" else limits)
    if measure.name == "strength":
        ax.axvline(measure.middle, color=GREY, linewidth=0.7, zorder=1)
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    ax.grid(color="#E6E6E6", linewidth=0.5)
    ax.set_axisbelow(True)
    canvas.label_axes(measure.label, "")


def _ordinal(position: int) -> str:
    """Such as 1st. A bare number would read as the end of a name such as "GPT 4"."""
    last_digit = 0 if position % 100 in (11, 12, 13) else position % 10
    return f"{position}{({1: 'st', 2: 'nd', 3: 'rd'}).get(last_digit, 'th')}"


def _amount(weight: float) -> str:
    return f"{weight:,.0f}" if weight >= 1000 else f"{weight:.4g}"
