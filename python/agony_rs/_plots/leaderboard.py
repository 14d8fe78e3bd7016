"""The top of the standings at one time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, FONT, GREY, PALE, ROW, Canvas, label, width_of
from agony_rs._plots.choice import note
from agony_rs._plots.table_plots import Data, measure_of
from agony_rs._plots.track import Measure

_WHOLE, _TOP = 40, 30
"""Any one league is drawn whole. Of more, the top is."""
_ROW = ROW + 1


def leaderboard(data: Data, title: str, lately: str, ax: Axes | None) -> Figure:
    """`lately` says of which time the wins and losses are, if not of all."""
    widest = max((width_of(label(name)) for name in data["name"][:_WHOLE]), default=0)
    canvas, total = Canvas(ax, width=400 + widest), len(data["name"])
    if not total:
        return canvas.say_empty(title, "Nobody is present.")
    measure, position = measure_of(data), data["position"]
    room = canvas.rows(_WHOLE + 1, FONT + 1)
    shown = np.arange(total if total <= min(room, _WHOLE) else min(room, _TOP))
    is_provisional = data.get("provisional", np.zeros(total, dtype=bool))[shown]
    known, provisional = shown[~is_provisional], shown[is_provisional]
    if len(known):
        _draw_dots(canvas, data, measure, known, BLUE, BLUE)
    if len(provisional):
        _draw_dots(canvas, data, measure, provisional, "#777777", "white")
    _draw_scale(canvas, data, measure, shown, known if len(known) else shown)
    shared = np.bincount(position)[position] > 1
    has_bands = measure.is_standing and shared[shown].any()
    if has_bands:
        firsts = np.flatnonzero(np.diff(position[shown], prepend=0))
        for first, beyond in list(zip(firsts, [*firsts[1:], len(shown)], strict=True))[::2]:
            canvas.ax.axhspan(first - 0.5, beyond - 0.5, color=PALE, linewidth=0, zorder=0)

    part = data.get("part", np.zeros(total, dtype=np.int64))
    has_parts = len(np.unique(part[shown])) > 1
    won, lost = (data[name if name in data else name[1:]] for name in ("_won", "_lost"))
    names, records = [], []
    for i in shown.tolist():
        of_part = f" (part {part[i]})" if has_parts else ""
        place = f"={_ordinal(position[i])}" if shared[i] else _ordinal(position[i])
        names.append(f"{label(data['name'][i])}{of_part}  {place}")
        records.append(f"{_amount(won[i])} : {_amount(lost[i])}")
    canvas.make_room(len(names) * _ROW)
    canvas.name_rows(names)
    canvas.name_rows(records, right=True)
    return canvas.finish(
        title,
        note(len(shown), total, "the highest"),
        "Bars are 95% intervals." if measure.name == "strength" else "",
        "Bars are the bootstrap's intervals." if measure.name == "mean rank" else "",
        "Those in one band are level." if has_bands else "",
        "Hollow dots are provisional: fewer than 10 contests." if len(provisional) else "",
        "Parts cannot be compared." if has_parts else "",
        f"On the right, wins and losses {lately}".rstrip() + ".",
    )


def _draw_dots(
    canvas: Canvas,
    data: Data,
    measure: Measure,
    rows: NDArray[np.intp],
    colour: str,
    face: str,
) -> None:
    ax, value = canvas.ax, data[measure.column][rows]
    if "low" in data:
        ax.hlines(rows, data["low"][rows], data["high"][rows], colour, alpha=0.4, linewidth=3.2)
    ax.plot(value, rows, "o", color=colour, markerfacecolor=face, markersize=4.5)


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
