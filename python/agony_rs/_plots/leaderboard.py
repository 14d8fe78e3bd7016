"""Vertices in rows from the top down, at one time: with dots and intervals, or their wins."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from numpy.typing import NDArray

from agony_rs._contests.moments import Moments
from agony_rs._plots.canvas import (
    BLUE,
    FONT,
    GREY,
    INK,
    PALE,
    ROW,
    VERMILION,
    Canvas,
    TableData,
    Vertices,
    as_typed,
    label,
    round_ticks,
    selection_note,
    width_of,
)
from agony_rs._plots.trajectories import Band, Measure
from agony_rs._record.attributes import win_matrix
from agony_rs._record.places import Places, from_the_top
from agony_rs._record.record import Record

_MOST_ROWS, _ROWS_OF_A_LONGER_TABLE = 40, 30
"""Any one league is drawn whole. A longer leaderboard is cut to its top."""
_CELL, _MARGIN = 20, 60
"""The side of a cell in a new figure of the matrix, and the room for its notes, in points."""
_PALEST, _DARKEST = 0.15, 0.6
"""The opacity of the cells with the fewest wins and with the most. Dark text stays legible."""


def leaderboard(data: TableData, title: str, period: str, ax: Axes | None) -> Figure:
    """`period` says when the wins and losses were counted, unless it was over the whole record."""
    widest = max((width_of(label(name)) for name in data["name"][:_MOST_ROWS]), default=0)
    canvas, total = Canvas(ax, width=400 + widest), len(data["name"])
    if not total:
        return canvas.say_empty(title, "Nobody is present.")
    measure, position = Measure.of_standings(data), data["position"]
    room = canvas.rows_that_fit(_MOST_ROWS + 1, FONT + 1)
    shown = np.arange(
        total if total <= min(room, _MOST_ROWS) else min(room, _ROWS_OF_A_LONGER_TABLE)
    )
    is_provisional = data.get("provisional", np.zeros(total, dtype=bool))[shown]
    established, provisional = shown[~is_provisional], shown[is_provisional]
    ax, value = canvas.ax, data[measure.column]
    for rows, colour, face in ((established, BLUE, BLUE), (provisional, "#777777", "white")):
        if not len(rows):
            continue
        if "low" in data:
            ax.hlines(rows, data["low"][rows], data["high"][rows], colour, alpha=0.4, linewidth=3.2)
        ax.plot(value[rows], rows, "o", color=colour, markerfacecolor=face, markersize=4.5)
    _draw_scale(canvas, data, measure, shown, established if len(established) else shown)
    is_tied = np.bincount(position)[position] > 1
    has_bands = measure.is_standing and is_tied[shown].any()
    if has_bands:
        firsts = np.flatnonzero(np.diff(position[shown], prepend=0))
        for first, beyond in list(zip(firsts, [*firsts[1:], len(shown)], strict=True))[::2]:
            ax.axhspan(first - 0.5, beyond - 0.5, color=PALE, linewidth=0, zorder=0)

    part = data.get("part", np.zeros(total, dtype=np.int64))
    has_parts = len(np.unique(part[shown])) > 1
    won, lost = (data[name if name in data else name[1:]] for name in ("_won", "_lost"))
    names, records = [], []
    for i in shown.tolist():
        of_part = f" (part {part[i]})" if has_parts else ""
        place = f"={_ordinal(position[i])}" if is_tied[i] else _ordinal(position[i])
        names.append(f"{label(data['name'][i])}{of_part}  {place}")
        records.append(f"{_amount(won[i])} : {_amount(lost[i])}")
    canvas.make_room(len(names) * (ROW + 1))
    canvas.name_rows(names)
    canvas.name_rows(records, right=True)
    return canvas.finish(
        title,
        selection_note(len(shown), total, "the highest"),
        "Bars are 95% intervals." if measure.is_strength else "",
        "Bars are the bootstrap's intervals." if measure.name == "mean rank" else "",
        "Those in one band are level." if has_bands else "",
        "Hollow dots are provisional: fewer than 10 contests." if len(provisional) else "",
        "Parts cannot be compared." if has_parts else "",
        f"On the right, wins and losses {period}".rstrip() + ".",
    )


def _draw_scale(
    canvas: Canvas,
    data: TableData,
    measure: Measure,
    shown: NDArray[np.intp],
    with_bars: NDArray[np.intp],
) -> None:
    """It holds every dot, but not every bar: that of a provisional vertex may be far wider."""
    ax = canvas.ax
    bars = (data[end][with_bars] for end in ("low", "high") if end in data)
    ends = np.concatenate([data[measure.column][shown], *bars])
    low, high = ends.min(), max(ends.max(), 1) if measure.is_standing else ends.max()
    margin = 0.04 * ((high - low) or 1)
    limits = low - margin, high + margin
    canvas.limit(x=limits[::-1] if measure.name == "mean rank" else limits)
    if measure.is_strength:
        ax.axvline(measure.middle, color=GREY, linewidth=0.7, zorder=1)
    ax.xaxis.set_major_locator(round_ticks(6))
    ax.xaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    ax.grid(color="#E6E6E6", linewidth=0.5)
    ax.set_axisbelow(True)
    canvas.label_axes(measure.label, "")


def _ordinal(position: int) -> str:
    """Such as 1st. A bare number would read as the end of a name such as "GPT 4"."""
    last_digit = 0 if position % 100 in (11, 12, 13) else position % 10
    return str(position) + {1: "st", 2: "nd", 3: "rd"}.get(last_digit, "th")


def _amount(weight: float) -> str:
    return f"{weight:,.0f}" if weight >= 1000 else f"{weight:.4g}"


def mean_ranks(
    record: Record, chosen: Vertices | None, at: Any, ax: Axes | None, *, band: Band, band_note: str
) -> Figure:
    """A bootstrap's mean ranks and intervals, of those present at the time `at`."""
    if record.has_times:
        moment = Moments.one(record.contests, at)[0]
        places = Places.at(record.contests, record.rank, record.presence, moment)
        title = f"Mean ranks at {at}"
    else:
        places, title = Places.of_all(record.vertex, record.rank), "Mean ranks"
    canvas = Canvas(ax, width=380)
    wanted = places.pair if chosen is None else places.pair[np.isin(places.vertex, chosen)]
    if not len(wanted):
        return canvas.say_empty(title)
    pairs = wanted[: canvas.rows_that_fit(_MOST_ROWS)] if chosen is None else wanted

    ax, rows = canvas.ax, np.arange(len(pairs))
    ax.hlines(rows, band[0][pairs], band[1][pairs], color=BLUE, alpha=0.35, linewidth=4)
    ax.plot(record.rank[pairs], rows, "o", color=BLUE, markersize=4.5)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.grid(color=PALE)
    ax.set_axisbelow(True)
    canvas.make_room(len(rows) * ROW)
    canvas.label_axes("mean rank (0 is the top)", "")
    canvas.name_rows([label(name) for name in record.contests.name_array[record.vertex[pairs]]])
    which = selection_note(len(pairs), len(wanted), "the highest of those present")
    return canvas.finish(title, which, band_note)


def matrix(record: Record, chosen: Vertices | None, ax: Axes | None) -> Figure:
    """The highest of the `chosen` vertices, or of all, with their wins over each other."""
    wanted, title = from_the_top(record, chosen), "Wins, row over column"
    if not len(wanted):
        return Canvas(ax).say_empty(title)
    names = [label(name) for name in record.contests.name_array[wanted[:_MOST_ROWS]]]
    side = max(len(names) * _CELL, 200) + max(map(width_of, names))
    canvas = Canvas(ax, width=side + 20, height=side + _MARGIN)
    count = min(len(names), canvas.rows_that_fit(_MOST_ROWS))
    names, wins = names[:count], win_matrix(record, wanted[:count]).astype(np.float64)

    rank = record.aligned(record.rank)[wanted[:count]]
    is_upset = (rank[:, None] > rank)[..., None]
    opacity = _PALEST + (_DARKEST - _PALEST) * np.sqrt(wins / (wins.max() or 1))
    opacity[wins <= 0] = 0
    colour = np.where(is_upset, to_rgb(VERMILION), to_rgb(BLUE))
    ax = canvas.ax
    ax.imshow(np.dstack([colour, opacity]), aspect="auto", interpolation="nearest")
    ax.plot([-0.5, count - 0.5], [-0.5, count - 0.5], color=INK, linewidth=0.5)
    ax.set_xticks(range(count), names, rotation=90, color=INK, **as_typed(names))
    ax.tick_params(axis="x", length=0)
    ax.spines["bottom"].set_visible(False)
    canvas.name_rows(names)

    cells = {cell: f"{wins[cell]:.4g}" for cell in zip(*np.nonzero(wins), strict=True)}
    widest = max(map(width_of, set(cells.values())), default=1)
    font = FONT * min(0.9 * canvas.size[0] / count / widest, 1)
    if font >= FONT / 2:  # Smaller numbers could not be read.
        for (row, column), text in cells.items():
            ax.text(column, row, text, ha="center", va="center_baseline", size=font, color=INK)
    which = selection_note(count, len(wanted), "the highest")
    return canvas.finish(title, which, "Orange is a win over a higher rank.")
