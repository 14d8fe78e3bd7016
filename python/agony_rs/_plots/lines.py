"""A few vertices over time, each a line with its name at the end."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy
from numpy.typing import NDArray

from agony_rs._plots.canvas import GREY, PALE, PALETTE, ROW, Canvas, label
from agony_rs._plots.clock import Clock
from agony_rs._plots.marks import Marks
from agony_rs._plots.names import place_names, write_names
from agony_rs._plots.track import Measure, Track

_DASHES = ("solid", "dashed", "dotted")
MOST_LINES = len(PALETTE) * len(_DASHES)
MOST_LEADERS = len(PALETTE)
_FEWEST_LEADERS = 3
_MOST_TRAVEL = 40
"""How far all lines together may go up and down, in heights of the plot."""
_LINE = 1.6
_MOST_BANDS = 5
"""More bands of strength than this would hide each other."""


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
    of_strength = measure.name == "strength"
    with_bands = not of_strength or len(tracks) <= _MOST_BANDS
    for i, track in enumerate(tracks):
        colour, dash = PALETTE[i % len(PALETTE)], _DASHES[i // len(PALETTE)]
        [line] = ax.plot(*_corners(track.x, track.value), c=colour, ls=dash, lw=_LINE)
        line.set_label(label(track.name))
        drawn.append([line])
        if track.leads is not None:
            line.set(linewidth=0.8, alpha=0.55)
            on_top = _corners(track.x, np.where(track.leads, track.value, np.nan))
            drawn[-1] += ax.plot(*on_top, c=colour, lw=2.6, solid_capstyle="butt", zorder=3)
        if track.band and with_bands:
            (x, low), (_, high) = (_corners(track.x, end) for end in track.band)
            ax.fill_between(x, low, high, color=colour, alpha=0.16, linewidth=0)

    _draw_scale(canvas, measure)
    if measure.name in ("rank", "standing"):
        _nudge_apart(canvas, drawn, measure)
    if marks:
        after = [_value_at(tracks[i], x) for i, x in zip(marks.track, marks.x, strict=True)]
        marks.draw(canvas, np.array(after), [PALETTE[i % len(PALETTE)] for i in marks.track])
    clock.draw(canvas)
    canvas.label_axes(ax.get_xlabel(), measure.label)
    named = [own[0] for own, track in zip(drawn, tracks, strict=True) if track.is_drawn]
    names = write_names(canvas, named)
    figure = canvas.finish(
        title,
        note,
        "Bands are 95% intervals." if of_strength and with_bands else "",
        "A gap is an absence." if any(np.isnan(track.value).any() for track in tracks) else "",
        marks.key if marks else "",
        f"No rank in this time: {', '.join(undrawn)}." if undrawn else "",
    )
    place_names(canvas, named, names)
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
        canvas.limit(y=tuple(measure.unstretch([min(measure.stretch(low), 0.5) - 0.03, 1.04])))
    elif measure.is_standing:
        canvas.limit(y=(-0.04, 1.04))
    elif measure.name == "strength":
        margin = 0.05 * ((high - low) or 1)
        canvas.limit(y=(low - margin, high + margin))
        ax.axhline(measure.middle, color=GREY, linewidth=0.7, zorder=1)
    else:
        margin = max(0.4, 0.04 * (high - low))
        canvas.limit(y=(high + margin, low - margin))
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
