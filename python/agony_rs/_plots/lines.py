"""A few vertices over time, each a line with its name at the end. Lengths are in points."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, offset_copy

from agony_rs._contests.timeline import Timeline
from agony_rs._plots.canvas import (
    GREY,
    PALE,
    PALETTE,
    ROW,
    Canvas,
    Floats,
    TableData,
    Vertices,
    as_typed,
    label,
    selection_note,
    width_of,
)
from agony_rs._plots.events import Marks
from agony_rs._plots.time_axis import TimeAxis
from agony_rs._plots.trajectories import Band, History, Measure, Trajectory, leaders_by_period
from agony_rs._record.places import Places, set_apart

_DASHES = ("solid", "dashed", "dotted")
_MOST_LINES = len(PALETTE) * len(_DASHES)
_FEW_LINES, _CANDIDATES = 3, 20
_MOST_TRAVEL = 40
"""How far all lines together may go up and down, in heights of the plot."""
_MOST_BANDS = 5
"""More bands of strength than this would hide each other."""
_LINE_WIDTH, _NAME_HEIGHT, _BEFORE_A_NAME, _AROUND_A_NAME = 1.6, ROW + 2, 9, 2
_NEARBY = [(x, y) for y in (0, 7, -7, 12, -12) for x in (1, 0, -1) if y or x == 1]
"""Where to try a name by the end of its line: right of it, centred or left; and how far up."""
_BOLD_NOTE = "A line is bold while it leads."


def steps(
    history: History,
    measure: Measure,
    chosen: Vertices | None,
    marks: Marks | None,
    ax: Axes | None,
    *,
    band: Band,
    band_note: str,
) -> Figure:
    """The chosen vertices; else a few busy ones from the top to the bottom, which keep apart."""
    canvas = Canvas(ax)
    if chosen is None:
        vertices = history.from_the_top(history.ranked[:_CANDIDATES], measure)
        if len(history.ranked) > len(PALETTE) and len(vertices) > _FEW_LINES:
            vertices = vertices[np.linspace(0, len(vertices) - 1, _FEW_LINES).round().astype(int)]
        which = selection_note(len(vertices), len(history.ranked), "busy ones, from high to low")
    else:
        vertices = chosen[: canvas.rows_that_fit(_MOST_LINES, _NAME_HEIGHT)]
        which = selection_note(len(vertices), len(chosen), "the first that were given")
    drawn = [history.trajectory(vertex, measure, band=band) for vertex in vertices]
    falls = history.describe_falls(vertices, measure, also_to_rivals=True)
    note = f"{which} {band_note if band else ''} {falls}"
    marks = marks and marks.of_rows(vertices)
    return _draw_lines(canvas, history.axis, drawn, measure, marks, measure.title, note)


def leaders(
    history: History,
    measure: Measure,
    chosen: Vertices | None,
    marks: Marks | None,
    ax: Axes | None,
) -> Figure:
    """Those who led longest, of the chosen vertices or of all."""
    canvas, among, vertices = Canvas(ax, width=560), history.drawable(chosen), history.leaders()
    vertices = vertices[np.isin(vertices, among)][
        : canvas.rows_that_fit(len(PALETTE), _NAME_HEIGHT)
    ]
    drawn = [history.trajectory(vertex, measure, with_leads=True) for vertex in vertices]
    if measure.is_standing:  # Lines are left out before their rises and falls hide each other.
        height = measure.stretch if measure.is_stretched else np.asarray
        travel = np.cumsum([np.nansum(abs(np.diff(height(one.value)))) for one in drawn])
        count = max(int(np.count_nonzero(travel <= _MOST_TRAVEL)), _FEW_LINES)
        vertices, drawn = vertices[:count], drawn[:count]
    note = selection_note(len(drawn), len(among), "those who led longest")
    if not measure.is_rank:
        note += f" {_BOLD_NOTE} {history.describe_falls(vertices, measure, also_to_rivals=False)}"
    marks = marks and marks.of_rows(vertices)
    return _draw_lines(canvas, history.axis, drawn, measure, marks, measure.title, note)


def standings_by_period(data: TableData, ax: Axes | None) -> Figure:
    """The strengths or standings of those who led longest."""
    canvas, rows = Canvas(ax, width=560), np.arange(len(data["name"]))
    if not len(rows):
        return canvas.say_empty("Standings", "Nobody is present.")
    axis, measure = TimeAxis(Timeline(data["_starts"])), Measure.of_standings(data)
    period, provisional = data["_period"], data.get("provisional", np.zeros(len(rows), dtype=bool))
    established = Places(period, rows, rows, data["rank"]).only(~set_apart(period, provisional))
    leads = np.isin(rows, established.pair[established.above == 0])
    names = ("strength", "low", "high") if measure.is_strength else ("standing",)
    most = canvas.rows_that_fit(len(PALETTE), _NAME_HEIGHT)
    drawn, _ = leaders_by_period(axis, data, data["name"], leads, [data[x] for x in names], most)
    title = f"{measure.name.capitalize()}s at the end of each {axis.period_name()}"
    which = selection_note(len(drawn), data["_vertex"].max() + 1, "those who led longest")
    return _draw_lines(canvas, axis, drawn, measure, None, title, f"{which} {_BOLD_NOTE}")


def _draw_lines(
    canvas: Canvas,
    axis: TimeAxis,
    trajectories: list[Trajectory],
    measure: Measure,
    marks: Marks | None,
    title: str,
    note: str,
) -> Figure:
    """One that says when it leads is drawn bold at those times, and thin at all others."""
    if not any(one.is_drawn for one in trajectories):
        return canvas.say_empty(title)
    canvas.make_room(max(210, len(trajectories) * _NAME_HEIGHT))
    ax, drawn = canvas.ax, []
    with_bands = not measure.is_strength or len(trajectories) <= _MOST_BANDS
    for i, one in enumerate(trajectories):
        colour, dash = PALETTE[i % len(PALETTE)], _DASHES[i // len(PALETTE)]
        x = np.repeat(one.x, 2)[1:-1]  # The start and the end of each step, as points to join.
        [line] = ax.plot(x, np.repeat(one.value, 2), c=colour, ls=dash, lw=_LINE_WIDTH)
        line.set_label(label(one.name))
        drawn.append([line])
        if one.leads is not None:
            line.set(linewidth=0.8, alpha=0.55)
            on_top = np.repeat(np.where(one.leads, one.value, np.nan), 2)
            drawn[-1] += ax.plot(x, on_top, c=colour, lw=2.6, solid_capstyle="butt", zorder=3)
        if one.band and with_bands:
            low, high = (np.repeat(end, 2) for end in one.band)
            ax.fill_between(x, low, high, color=colour, alpha=0.16, linewidth=0)

    _draw_scale(canvas, measure)
    if measure.name in ("rank", "standing"):
        _nudge_apart(canvas, drawn, measure)
    if marks:
        after = [_value_from(trajectories[i], x) for i, x in zip(marks.row, marks.x, strict=True)]
        marks.draw(canvas, np.array(after), np.array(PALETTE)[marks.row % len(PALETTE)], "white")
    axis.draw(canvas)
    canvas.label_axes(ax.get_xlabel(), measure.label)
    named = [own[0] for own, one in zip(drawn, trajectories, strict=True) if one.is_drawn]
    names = [_write_in_margin(ax, line) for line in named]
    undrawn = [label(one.name) for one in trajectories if not one.is_drawn]
    figure = canvas.finish(
        title,
        note,
        "Bands are 95% intervals." if measure.is_strength and with_bands else "",
        "A gap is an absence." if any(np.isnan(one.value).any() for one in trajectories) else "",
        marks.key if marks else "",
        f"No rank in this time: {', '.join(undrawn)}." if undrawn else "",
    )
    _place_names(canvas, named, names)
    return figure


def _value_from(trajectory: Trajectory, x: float) -> float:
    """The first value from `x` on."""
    later = trajectory.value[max(np.searchsorted(trajectory.x, x, side="right") - 1, 0) :]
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
    elif measure.is_strength:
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
    gap = min(_LINE_WIDTH + 0.4, 0.3 * canvas.size[1] / levels / len(drawn))
    for i, own in enumerate(drawn):
        shift = gap * ((len(drawn) - 1) / 2 - i)
        for line in own:
            line.set_transform(offset_copy(canvas.ax.transData, canvas.figure, 0, shift, "points"))


def _write_in_margin(ax: Axes, line: Line2D) -> Annotation:
    """A name starts in the right margin, so that the layout leaves room for it."""
    name = str(line.get_label())
    return ax.annotate(
        name,
        (1, _end(line)[1]),
        (_BEFORE_A_NAME, 0),
        xycoords=ax.get_yaxis_transform(),
        textcoords="offset points",
        va="center",
        color=line.get_color(),
        annotation_clip=False,
        zorder=6,
        **as_typed([name]),
    )


def _place_names(canvas: Canvas, lines: list[Line2D], names: list[Annotation]) -> None:
    """Moves the name of a line that stops early to its end, if there is room; the rest apart."""
    canvas.lay_out()
    ax, in_margin = canvas.ax, []
    to_points = 72 / canvas.figure.dpi
    frame = Bbox(ax.bbox.get_points() * to_points)
    drawn = [line.get_transform().transform(line.get_xydata()) * to_points for line in ax.lines]
    # The lines are steps, so each of their pieces is a box without width or height.
    pieces = np.concatenate([np.stack([xy[:-1], xy[1:]], axis=1) for xy in drawn])
    taken = np.sort(pieces[np.isfinite(pieces).all(axis=(1, 2))], axis=1)
    for line, name in zip(lines, names, strict=True):
        x, y = ax.transData.transform(_end(line)) * to_points
        stops_early = x < frame.x1 - _BEFORE_A_NAME
        if stops_early:
            ax.scatter(*_end(line), s=9, color=line.get_color(), zorder=4)
        if stops_early and (box := _free_box(x, y, width_of(name.get_text()), frame, taken)):
            name.xy, name.xycoords = _end(line), "data"
            name.set(position=(box.x0 - x, box.y0 + box.height / 2 - y))
            name.set_bbox({"boxstyle": "square,pad=0.05", "fc": "white", "lw": 0, "alpha": 0.7})
            taken = np.append(taken, [box.get_points()], axis=0)
        else:
            in_margin.append((y, stops_early, name))

    in_margin.sort(key=lambda entry: entry[0])
    heights = _spread(np.array([y for y, *_ in in_margin]), frame.y0 + ROW / 2, frame.y1 - ROW / 2)
    for (y, stops_early, name), height in zip(in_margin, heights, strict=True):
        name.set_position((_BEFORE_A_NAME, height - y))
        if not stops_early and abs(height - y) > 2:  # A level link would read as a minus.
            link = {"arrowstyle": "-", "color": name.get_color(), "lw": 0.5, "shrinkA": 1}
            places: dict[str, Any] = {"xycoords": name.xycoords, "textcoords": "offset points"}
            ax.annotate("", name.xy, name.xyann, arrowprops=link, annotation_clip=False, **places)


def _end(line: Line2D) -> tuple[float, float]:
    points = np.asarray(line.get_xydata())
    x, y = points[np.isfinite(points).all(axis=1)][-1]
    return x, y


def _free_box(x: float, y: float, width: float, frame: Bbox, taken: Floats) -> Bbox | None:
    """The first place near a point that is within the frame and meets none of the taken boxes."""
    for side, up in _NEARBY:
        left = x + side * 5 + (side - 1) * width / 2
        box = Bbox.from_bounds(left, y + up - 4, width, 8)
        low, high = box.padded(_AROUND_A_NAME).get_points()
        meets = ((taken[:, 0] < high) & (taken[:, 1] > low)).all(axis=1)
        if frame.count_contains(box.corners()) == 4 and not meets.any():
            return box
    return None


def _spread(wanted: Floats, bottom: float, top: float) -> Floats:
    """Heights near these sorted ones that are a row apart, and between the limits if they fit."""
    below = ROW * np.arange(len(wanted))
    slack = wanted - below
    slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return np.asarray(slack.clip(bottom, top - below.max(initial=0)) + below)
