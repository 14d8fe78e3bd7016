"""A few vertices over time, each a line with its name at the end."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy
from numpy.typing import NDArray

from agony_rs._plots.canvas import PALE, PALETTE, ROW, Canvas, as_typed, label, width_of
from agony_rs._plots.clock import Clock
from agony_rs._plots.marks import Marks
from agony_rs._plots.track import Measure, Track

_DASHES = ("solid", "dashed", "dotted")
MOST_LINES = len(PALETTE) * len(_DASHES)
MOST_LEADERS = len(PALETTE)
_FEWEST_LEADERS = 3
_MOST_TRAVEL = 40
"""How far all lines together may go up and down, in heights of the plot."""
_LINE = 1.6
_NAME_GAP = 9


def lines(
    canvas: Canvas,
    clock: Clock,
    tracks: list[Track],
    measure: Measure,
    *,
    marks: Marks | None = None,
    title: str,
    note: str,
) -> Figure:
    """A track that says when it leads is drawn bold at those times, and thin at all others."""
    undrawn = [label(track.name) for track in tracks if not track.is_drawn]
    canvas.make_room(max(210, len(tracks) * (ROW + 2)))
    ax, drawn = canvas.ax, []
    for i, track in enumerate(tracks):
        colour, dash = PALETTE[i % len(PALETTE)], _DASHES[i // len(PALETTE)]
        [line] = ax.plot(*_corners(track.x, track.value), c=colour, ls=dash, lw=_LINE)
        line.set_label(label(track.name))
        drawn.append([line])
        if track.leads is not None:
            line.set(linewidth=0.8, alpha=0.55)
            on_top = _corners(track.x, np.where(track.leads, track.value, np.nan))
            drawn[-1] += ax.plot(*on_top, c=colour, lw=2.6, solid_capstyle="butt", zorder=3)
        if track.band:
            (x, low), (_, high) = (_corners(track.x, end) for end in track.band)
            ax.fill_between(x, low, high, color=colour, alpha=0.16, linewidth=0)

    _draw_scale(canvas, measure)
    if measure.name != "mean rank":
        _nudge_apart(canvas, drawn, measure)
    if marks:
        after = [_value_at(tracks[i], x) for i, x in zip(marks.track, marks.x, strict=True)]
        marks.draw(canvas, np.array(after), [PALETTE[i % len(PALETTE)] for i in marks.track])
    clock.draw(canvas)
    canvas.label_axes(ax.get_xlabel(), measure.label)
    names = _write_names(canvas, tracks)
    figure = canvas.finish(
        title,
        note,
        "A gap is an absence." if any(np.isnan(track.value).any() for track in tracks) else "",
        marks.key if marks else "",
        f"No rank in this time: {', '.join(undrawn)}." if undrawn else "",
    )
    _place_names(canvas, names)
    return figure


def legible(tracks: list[Track], measure: Measure) -> int:
    """How many of the first tracks can be drawn before their rises and falls hide each other."""
    if not measure.is_standing:
        return len(tracks)
    height = measure.stretch if measure.is_stretched else np.asarray
    travel = np.cumsum([np.nansum(abs(np.diff(height(track.value)))) for track in tracks])
    return max(int(np.count_nonzero(travel <= _MOST_TRAVEL)), min(len(tracks), _FEWEST_LEADERS))


def _corners(x: NDArray[Any], value: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The start and the end of each stretch, as points to join."""
    return np.repeat(x, 2)[1:-1], np.repeat(value, 2)


def _value_at(track: Track, x: float) -> float:
    """The first value from `x` on."""
    later = track.value[max(np.searchsorted(track.x, x, side="right") - 1, 0) :]
    return float(next(iter(later[~np.isnan(later)]), np.nan))


def _draw_scale(canvas: Canvas, measure: Measure) -> None:
    ax = canvas.ax
    low, high = ax.dataLim.intervaly
    if measure.is_stretched:
        ax.set_yscale("function", functions=(measure.stretch, measure.unstretch))
        ticks = measure.stretched_ticks()
        ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        ax.set_ylim(*measure.unstretch([min(measure.stretch(low), 0.5) - 0.03, 1.04]))
    elif measure.is_standing:
        ax.set_ylim(-0.04, 1.04)
    else:
        margin = max(0.4, 0.04 * (high - low))
        ax.set_ylim(high + margin, low - margin)
        ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.grid(axis="y", color=PALE)
    ax.set_axisbelow(True)


def _nudge_apart(canvas: Canvas, drawn: list[list[Line2D]], measure: Measure) -> None:
    """Lines on one level would hide each other, so each is drawn a little off it."""
    levels = 12 if measure.is_standing else np.ptp(canvas.ax.get_ylim())
    gap = min(_LINE + 0.4, 0.3 * canvas.size[1] / levels / len(drawn))
    for i, own in enumerate(drawn):
        shift = gap * ((len(drawn) - 1) / 2 - i)
        for line in own:
            line.set_transform(offset_copy(canvas.ax.transData, canvas.figure, 0, shift, "points"))


def _write_names(canvas: Canvas, tracks: list[Track]) -> list[Any]:
    """Each name beside the end of its line. `_place_names` moves them apart."""
    names, (start, end) = [], canvas.ax.get_xlim()
    for i, track in enumerate(tracks):
        if not track.is_drawn:
            continue
        last = np.flatnonzero(~np.isnan(track.value))[-1]
        x, colour, name = track.x[last + 1], PALETTE[i % len(PALETTE)], label(track.name)
        names.append(
            canvas.ax.annotate(
                name,
                (x, track.value[last]),
                (_NAME_GAP, 0),
                textcoords="offset points",
                va="center",
                color=colour,
                bbox={"boxstyle": "square,pad=0.05", "fc": "white", "lw": 0, "alpha": 0.85},
                annotation_clip=False,
                zorder=6,
                **as_typed([name]),
            )
        )
        if x < end - 0.01 * (end - start):
            canvas.ax.scatter(x, track.value[last], s=9, c=colour, zorder=4)
    return names


def _place_names(canvas: Canvas, names: list[Any]) -> None:
    """Moves each name up or down to the nearest place that no other has taken, and links it."""
    canvas.settle()
    ax, points = canvas.ax, 72 / canvas.figure.dpi
    bottom, top = ax.bbox.intervaly * points
    ends = ax.transData.transform([name.xy for name in names]) * points
    taken: list[tuple[float, float, float]] = []
    for i in np.argsort(-ends[:, 1], kind="stable"):
        x, y = ends[i]
        right = x + _NAME_GAP + width_of(names[i].get_text())
        in_the_way = np.array([y for start, end, y in taken if start < right and x < end])
        places = np.concatenate([[min(y, top - ROW / 2)], in_the_way - ROW, in_the_way + ROW])
        free = (abs(places[:, None] - in_the_way) > ROW - 0.01).all(axis=1)
        outside = (places < bottom) | (places > top)
        place = places[np.lexsort((abs(places - y), outside, ~free))[0]]
        names[i].set_position((_NAME_GAP, place - y))
        link = {"arrowstyle": "-", "color": names[i].get_color(), "lw": 0.5, "shrinkA": 1}
        ax.annotate(
            "",
            names[i].xy,
            names[i].get_position(),
            textcoords="offset points",
            arrowprops=link,
            annotation_clip=False,
        )
        taken.append((x, right, place))
