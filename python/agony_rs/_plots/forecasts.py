"""How a backtest's forecasts fared: their calibration, and their loss over time."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from agony_rs._contests.timeline import Timeline
from agony_rs._plots.canvas import BLUE, FONT, GREY, INK, VERMILION, Canvas
from agony_rs._plots.clock import Clock

_HEIGHT = 270
_MOST_STRETCHES, _FEWEST_ROWS = 20, 100
"""The mean loss of 100 contests has a standard error near 0.035. Fewer would show only noise."""


def side_by_side() -> tuple[Axes, Axes]:
    """The axes of a new figure, for the calibration and for the loss."""
    from matplotlib import pyplot

    left, right = pyplot.subplots(
        1, 2, figsize=(9, 3.9), layout="constrained", gridspec_kw={"width_ratios": [2, 3]}
    )[1]
    return left, right


def calibration(
    said: NDArray[np.float64], won: NDArray[np.float64], contests: NDArray[Any], ax: Axes | None
) -> Figure:
    """Each argument has one entry for each tenth of chance in which there are favourites."""
    canvas = Canvas(ax, width=_HEIGHT + 30, height=_HEIGHT)
    ax = canvas.ax
    error = 1.96 * np.sqrt(said * (1 - said) / contests)
    ax.plot([0.5, 1], [0.5, 1], c=GREY, linewidth=1)
    ax.errorbar(said, won, error, fmt="o", c=BLUE, markersize=4, elinewidth=1)
    canvas.limit(x=(0.48, 1.02), y=(max((won - error).min(initial=0.5), 0) - 0.02, 1.02))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))
    canvas.label_axes("chance given to the favourite", "share won")
    return canvas.finish("Calibration", "Under the line is too sure. Bars: 95%.")


def loss_over_time(
    timeline: Timeline,
    position: NDArray[Any],
    weight: NDArray[np.float64],
    losses: dict[str, NDArray[np.float64]],
    ax: Axes | None,
) -> Figure:
    """The rows are in order of time. `losses` holds ours, and then those to compare."""
    canvas = Canvas(ax, height=_HEIGHT)
    ax, clock = canvas.ax, Clock(timeline)
    stretches = int(np.clip(len(position) // _FEWEST_ROWS, 1, _MOST_STRETCHES))
    stretch = np.searchsorted(position, position) * stretches // len(position)
    starts = np.flatnonzero(np.diff(stretch, prepend=-1))
    edges = np.append(clock.x[position[starts]], clock.span[1])
    for (name, loss), colour in zip(losses.items(), (BLUE, VERMILION), strict=True):
        mean = np.add.reduceat(weight * loss, starts) / np.add.reduceat(weight, starts)
        ax.stairs(mean, edges, baseline=None, color=colour, linewidth=1.5, label=name)
    ax.axhline(math.log(2), c=GREY, linewidth=1, label="a coin", zorder=0)
    clock.span = float(edges[0]), clock.span[1]
    clock.draw(canvas, margin=0.01)
    ax.set_ylabel("log loss (less is better)", fontsize=FONT + 1)
    low, high = ax.get_ylim()
    canvas.limit(y=(low, high + 0.15 * (high - low)))  # Room for the legend.
    ax.legend(loc="upper right", ncol=3, frameon=False, fontsize=FONT, labelcolor=INK)
    return canvas.finish("Loss over time", "Each step holds about as many contests.")
