"""Who led when: one row per leader, in the order in which they came."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from agony_rs._plots.canvas import FONT, INK, Canvas, label
from agony_rs._plots.clock import Clock
from agony_rs._plots.track import Measure, Track

MOST_ROWS = 16
ROW_HEIGHT = 21
_SOLE, _SHARED, _BEHIND = "#0B4F82", "#5B9FCB", "#CFD6DD"
_TALLEST, _LOWEST = 0.86, 0.05


def succession(
    canvas: Canvas, clock: Clock, tracks: list[Track], measure: Measure, title: str, note: str
) -> Figure:
    """The tracks hold standings, and say when they lead."""
    ax, any_shared = canvas.ax, False
    for row, track in enumerate(tracks):
        assert track.leads is not None
        assert track.leads_alone is not None
        height = (measure.stretch(track.value) if measure.is_stretched else track.value) ** 2
        height = _LOWEST + (_TALLEST - _LOWEST) * np.where(track.leads, 1, height)
        sole = track.leads_alone
        any_shared |= bool((track.leads & ~sole).any())
        for colour, drawn in ((_BEHIND, ~np.isnan(height)), (_SHARED, track.leads), (_SOLE, sole)):
            floor = row + _TALLEST / 2
            top = floor - np.where(drawn, height, 0)
            ax.stairs(top, track.x, baseline=floor, fill=True, color=colour, linewidth=0)

    canvas.make_room(len(tracks) * ROW_HEIGHT)
    canvas.name_rows([label(track.name) for track in tracks])
    clock.draw(canvas)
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
    return canvas.finish(title, note)
