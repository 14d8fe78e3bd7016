"""A strip along time for each vertex: the heat map, and the succession of leaders."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import FuncNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from agony_rs._contests.timeline import Timeline
from agony_rs._plots.canvas import (
    FONT,
    INK,
    ROW,
    Canvas,
    TableData,
    Vertices,
    label,
    round_ticks,
    selection_note,
)
from agony_rs._plots.events import Marks
from agony_rs._plots.time_axis import TimeAxis
from agony_rs._plots.trajectories import History, Measure, Trajectory, leaders_by_period

MOST_ROWS = 40
_HALF_ROW = 0.44
_MOST_SHAPES = 5000
"""Beyond this many, a vector file holds the cells as an image."""

_MOST_LEADERS, _LEADER_HEIGHT = 16, 21
_SOLE, _SHARED, _BEHIND = "#0B4F82", "#5B9FCB", "#CFD6DD"
_TALLEST, _LOWEST = 0.86, 0.05
"""The shares of its row that a leader fills, and one at the bottom."""


def heatmap(
    history: History,
    measure: Measure,
    chosen: Vertices | None,
    marks: Marks | None,
    ax: Axes | None,
) -> Figure:
    """Vertices by time, coloured by rank, standing or strength."""
    canvas, vertices, which = Canvas(ax), chosen, ""
    if vertices is None:
        vertices, which = _busy_or_moving(history, measure, canvas.rows_that_fit(MOST_ROWS))
    drawn = [history.trajectory(vertex, measure) for vertex in vertices]
    if not any(one.is_drawn for one in drawn):
        return canvas.say_empty(measure.title)
    cells = _cells(drawn, measure)
    canvas.ax.add_collection(cells)
    eras = history.record.answer.boundaries or []
    for x in history.axis.x[eras].tolist():
        canvas.ax.axvline(x, color="white", linewidth=2.5)
        canvas.ax.axvline(x, color="black", linewidth=1)
    if marks:
        marks = marks.of_rows(vertices)
        marks.draw(canvas, marks.row, np.full(len(marks.row), "white"), INK)

    height = len(drawn) * ROW
    canvas.make_room(height)
    ticks: Any = round_ticks(8, integer=measure.is_rank, min_n_ticks=1)
    bar = canvas.ax.figure.colorbar(
        cells,
        **canvas.colour_bar_place(min(1, 160 / height)),
        ticks=measure.stretched_ticks() if measure.is_stretched else ticks,
        format="%g",
    )
    bar.set_label(measure.label, fontsize=FONT + 1)
    bar.ax.tick_params(labelsize=FONT, length=0)
    if measure.is_rank:
        bar.ax.invert_yaxis()
    canvas.name_rows([label(one.name) for one in drawn])
    history.axis.draw(canvas)
    spans = {(one.x[0], one.x[-1]) for one in drawn}
    has_gaps = len(spans) > 1 or any(np.isnan(one.value).any() for one in drawn)
    return canvas.finish(
        measure.title,
        which,
        history.describe_falls(vertices, measure, also_to_rivals=False),
        "White is absence." if has_gaps else "",
        "Lines divide the eras." if eras else "",
        marks.key if marks else "",
    )


def _busy_or_moving(history: History, measure: Measure, rows: int) -> tuple[Vertices, str]:
    """The busiest, with half of the rows kept for those that change; and a note that says so."""
    ranked, record = history.ranked, history.record
    busiest = ranked[:rows]
    movers = ranked[np.isin(ranked, record.vertex[record.steps])][: rows // 2]
    shown = np.append(movers, busiest[~np.isin(busiest, movers)])[:rows]
    shown = history.from_the_top(shown, measure)
    which = "the busiest"
    if not np.isin(movers, busiest).all():
        which += ", and the busiest that change"
    return shown, selection_note(len(shown), len(ranked), which)


def _cells(trajectories: list[Trajectory], measure: Measure) -> PolyCollection:
    """A box for each step of each row."""
    boxes, values = [], []
    for row, one in enumerate(trajectories):
        drawn = ~np.isnan(one.value)
        start, end = one.x[:-1][drawn], one.x[1:][drawn]
        corners_x = np.column_stack([start, end, end, start])
        corners_y = row + _HALF_ROW * np.array([-1, -1, 1, 1])
        boxes.append(np.stack(np.broadcast_arrays(corners_x, corners_y), axis=-1))
        values.append(one.value[drawn])
    value = np.concatenate(values)
    return PolyCollection(
        list(np.concatenate(boxes)),
        array=value,
        linewidths=0,
        antialiased=False,
        rasterized=len(value) > _MOST_SHAPES,
        **_colours(measure),
    )


def _colours(measure: Measure) -> dict[str, Any]:
    """The top is dark. A rank or standing has the same colour whichever vertices are drawn."""
    if measure.is_stretched:
        norm = FuncNorm((measure.stretch, measure.unstretch), 0, 1)
        return {"cmap": colormaps["viridis_r"], "norm": norm}
    if measure.is_standing:
        return {"cmap": colormaps["viridis_r"], "norm": Normalize(0, 1)}
    if measure.is_strength:
        return {"cmap": colormaps["viridis_r"], "norm": Normalize()}
    colours = colormaps["viridis"].resampled(min(measure.size, 256))
    return {"cmap": colours, "norm": Normalize(-0.5, measure.size - 0.5)}


def succession_of_leaders(data: TableData, since: Any, until: Any, ax: Axes | None) -> Figure:
    """One row for each of those who led longest, in the order in which they first did."""
    title = "Who led"
    if not len(data["_period"]):
        return Canvas(ax).say_empty(title, "Nobody is present.")
    axis, canvas = TimeAxis(Timeline(data["time"]), since, until), Canvas(ax, width=560)
    most = canvas.rows_that_fit(_MOST_LEADERS, ROW + 2)
    leaders, total = leaders_by_period(
        axis, data, data["_name"], data["_leads"], [data["_standing"]], most
    )
    if not leaders:
        return canvas.say_empty(title, "Nobody is present.")

    ax, measure, any_shared = canvas.ax, Measure("standing", data["present"].max()), False
    for row, one in enumerate(leaders):
        assert one.leads is not None
        assert one.leads_alone is not None
        height = (measure.stretch(one.value) if measure.is_stretched else one.value) ** 2
        height = _LOWEST + (_TALLEST - _LOWEST) * np.where(one.leads, 1, height)
        sole = one.leads_alone
        any_shared |= bool((one.leads & ~sole).any())
        for colour, drawn in ((_BEHIND, ~np.isnan(height)), (_SHARED, one.leads), (_SOLE, sole)):
            floor = row + _TALLEST / 2
            top = floor - np.where(drawn, height, 0)
            ax.stairs(top, one.x, baseline=floor, fill=True, color=colour, linewidth=0)

    canvas.make_room(len(leaders) * _LEADER_HEIGHT)
    canvas.name_rows([label(one.name) for one in leaders])
    axis.draw(canvas)
    ax.grid(axis="x", color="#ECECEC", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines["bottom"].set_color(INK)
    key = {"leads": _SOLE, "shares the lead": _SHARED, "behind: the taller, the closer": _BEHIND}
    if not any_shared:
        del key["shares the lead"]
    ax.legend(
        [Patch(color=colour) for colour in key.values()],
        list(key),
        loc="upper left",
        bbox_to_anchor=(0, 0),
        borderaxespad=0,
        borderpad=0,
        bbox_transform=canvas.below_the_axis(),
        ncols=len(key) if canvas.size[0] > 300 else 1,
        frameon=False,
        fontsize=FONT,
        labelcolor=INK,
        handlelength=1,
    )
    return canvas.finish(
        title,
        f"At the end of each {axis.period_name()}.",
        selection_note(len(leaders), total, "those who led longest", "leaders"),
    )
