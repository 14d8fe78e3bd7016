"""Vertices by time, coloured by rank or standing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.colors import FuncNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from agony_rs._plots.canvas import FONT, ROW, Canvas, label
from agony_rs._plots.clock import Clock
from agony_rs._plots.marks import Marks
from agony_rs._plots.track import Measure, Track

MOST_ROWS = 40
_HALF_ROW = 0.44
_MOST_SHAPES = 5000
"""Beyond this many, a vector file holds the cells as an image."""


def heatmap(
    canvas: Canvas,
    clock: Clock,
    tracks: list[Track],
    measure: Measure,
    *,
    eras: Sequence[float],
    marks: Marks | None,
    title: str,
    note: str,
) -> Figure:
    boxes, values = [], []
    for row, track in enumerate(tracks):
        drawn = ~np.isnan(track.value)
        start, end = track.x[:-1][drawn], track.x[1:][drawn]
        corners_x = np.column_stack([start, end, end, start])
        corners_y = row + _HALF_ROW * np.array([-1, -1, 1, 1])
        boxes.append(np.stack(np.broadcast_arrays(corners_x, corners_y), axis=-1))
        values.append(track.value[drawn])
    value = np.concatenate(values)
    cells = PolyCollection(
        list(np.concatenate(boxes)),
        array=value,
        linewidths=0,
        antialiased=False,
        rasterized=len(value) > _MOST_SHAPES,
        **_colours(measure),
    )
    canvas.ax.add_collection(cells)
    for x in eras:
        canvas.ax.axvline(x, color="white", linewidth=2.5)
        canvas.ax.axvline(x, color="black", linewidth=1)
    if marks:
        marks.draw(canvas, marks.track, "white")

    height = len(tracks) * ROW
    canvas.make_room(height)
    ticks: Any = MaxNLocator(8, integer=measure.is_rank, min_n_ticks=1, steps=[1, 2, 5, 10])
    bar = canvas.ax.figure.colorbar(
        cells,
        **canvas.beside(min(1, 160 / height)),
        ticks=measure.stretched_ticks() if measure.is_stretched else ticks,
        format="%g",
    )
    bar.set_label(measure.label, fontsize=FONT + 1)
    bar.ax.tick_params(labelsize=FONT, length=0)
    if measure.is_rank:
        bar.ax.invert_yaxis()
    canvas.name_rows([label(track.name) for track in tracks])
    clock.draw(canvas)
    spans = {(track.x[0], track.x[-1]) for track in tracks}
    has_gaps = len(spans) > 1 or any(np.isnan(track.value).any() for track in tracks)
    return canvas.finish(
        title,
        note,
        "White is absence." if has_gaps else "",
        "Lines divide the eras." if len(eras) else "",
        marks.key if marks else "",
    )


def _colours(measure: Measure) -> dict[str, Any]:
    """The top is dark. A rank or standing has the same colour whichever vertices are drawn."""
    if measure.is_stretched:
        norm = FuncNorm((measure.stretch, measure.unstretch), 0, 1)
        return {"cmap": colormaps["viridis_r"], "norm": norm}
    if measure.is_standing:
        return {"cmap": colormaps["viridis_r"], "norm": Normalize(0, 1)}
    if measure.name == "strength":
        return {"cmap": colormaps["viridis_r"], "norm": Normalize()}
    colours = colormaps["viridis"].resampled(min(measure.size, 256))
    return {"cmap": colours, "norm": Normalize(-0.5, measure.size - 0.5)}
