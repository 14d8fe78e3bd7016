"""The plots without vertices: the path, cross-validation, the permutation test and the backtest."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from agony_rs._contests.timeline import Timeline
from agony_rs._plots.canvas import (
    AS_TYPED,
    BLUE,
    FONT,
    GREY,
    INK,
    ROW,
    VERMILION,
    Canvas,
    Floats,
    round_ticks,
    width_of,
)
from agony_rs._plots.time_axis import TimeAxis

_WIDTH, _HEIGHT = 380, 270
_MOST_MARKS = 80
_MOST_STEPS, _FEWEST_ROWS_IN_A_STEP = 20, 100
"""The mean loss of 100 contests has a standard error near 0.035. Fewer would show only noise."""
_SHUFFLED = {
    "direction": "random directions",
    "pair": "each pair turned at random",
    "degree": "edges rewired at the same degrees",
    "time": "shuffled times",
    "dyad_time": "times shuffled within each pair",
}


def path(
    lam: Floats,
    agony: NDArray[Any],
    fluctuation: NDArray[Any],
    proven: NDArray[Any],
    ax: Axes | None,
) -> Figure:
    canvas = Canvas(ax, width=_WIDTH, height=_HEIGHT)
    ax, points = canvas.ax, np.column_stack([fluctuation, agony]).astype(np.float64)
    marker = "o" if len(lam) <= _MOST_MARKS else ""
    ax.plot(*points.T, c=BLUE, marker=marker, markersize=3, ls="-" if proven.all() else ":")
    if not proven.all():
        for piece in np.flatnonzero(proven[1:]).tolist():
            ax.plot(*points[piece : piece + 2].T, c=BLUE)
    low, span = points.min(axis=0), np.maximum(np.ptp(points, axis=0), [1, 0])
    span[1] = span[1] or low[1] or 1
    canvas.limit(x=(low[0] - 0.04 * span[0], low[0] + 1.2 * span[0]))
    canvas.limit(y=(low[1] - 0.05 * span[1], low[1] + 1.12 * span[1]))
    ax.xaxis.set_major_locator(round_ticks(5, integer=True))
    ax.xaxis.set_major_formatter(_with_commas)
    ax.yaxis.set_major_formatter(_with_commas)
    canvas.label_axes("fluctuation", "agony")
    figure = canvas.finish(
        "Agony against fluctuation",
        "A label is the least lam that gives its point.",
        "" if proven.all() else "More points may lie along the dots.",
    )

    # The curve is convex, so there is room above and to the right of each point.
    canvas.lay_out()
    on_page = ax.transData.transform(points) * 72 / figure.dpi
    labels = [f"λ {'=' if sure else '≈'} {_price(x)}" for x, sure in zip(lam, proven, strict=True)]
    room = np.array([width_of(max(labels, key=len)) + 6, 1.8 * ROW])
    # The two ends come first, then the pieces that hold over the widest range of prices.
    ranges = lam[1:-1] / lam[2:]
    for piece in _spaced_out(on_page, [0, len(lam) - 1, *(1 + np.argsort(ranges))], room):
        ax.plot(*points[piece], "o", c=BLUE, markersize=5)
        ax.annotate(labels[piece], points[piece], (5, 4), textcoords="offset points", **AS_TYPED)
    return figure


def cross_validation(
    lam: Floats, accuracy: Floats, error: Floats, best: float, ax: Axes | None
) -> Figure:
    canvas = Canvas(ax, width=_WIDTH, height=_HEIGHT)
    # A logarithmic axis has no place for the two ends, 0 and infinity, so they stand a gap away.
    inner = np.log2(lam[1:-1]) if len(lam) > 2 else np.zeros(1)
    gap = max(np.ptp(inner) / 8, 1)
    x = np.concatenate([[inner[0] - gap], inner[: len(lam) - 2], [inner[-1] + gap]])
    chosen = int(np.searchsorted(lam, best))

    ax = canvas.ax
    ax.plot(x, accuracy, ":", c=BLUE, linewidth=1)
    ax.plot(x[1:-1], accuracy[1:-1], c=BLUE)
    ax.errorbar(x, accuracy, error, fmt="o", c=BLUE, markersize=3, elinewidth=0.8)
    ax.axvline(x[chosen], c=VERMILION, linewidth=1, zorder=0)
    ax.plot(x[chosen], accuracy[chosen], "D", c=VERMILION, markersize=6, zorder=3)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    canvas.label_axes("λ, from each time alone (0) to static (∞)", "held-out directions predicted")

    canvas.lay_out()
    labels = [_price(price) for price in lam]
    on_page = (x / np.ptp(x) * 0.9 * canvas.size[0])[:, None]
    room = np.array([max(map(width_of, labels)) + 6])
    ticks = sorted(_spaced_out(on_page, [chosen, 0, len(x) - 1, *range(len(x))], room))
    ax.set_xticks(x[ticks], [labels[i] for i in ticks])
    return canvas.finish(
        f"Cross-validation chose lam = {_price(best)}", "Bars are standard errors over the folds."
    )


def permutation_test(
    observed: float, null: NDArray[Any], null_model: str, pvalue: float, ax: Axes | None
) -> Figure:
    canvas = Canvas(ax, width=_WIDTH, height=_HEIGHT - 30)
    ax, values, observed = canvas.ax, null.astype(np.float64), float(observed)
    span = float(np.ptp(np.append(values, observed))) or abs(observed) or 1
    # Bins stay wide enough to be seen where the data is far from its copies.
    width = max(np.ptp(values) / np.sqrt(len(values)), span / 80, 1e-9 * abs(observed))
    start = values.min() - width / 2
    if whole := bool((values % 1 == 0).all()):
        width, start = np.ceil(width), values.min() - 0.5
    bins = start + width * np.arange((values.max() - start) // width + 2)
    ax.hist(values, bins.tolist(), color=GREY, edgecolor=INK, linewidth=0.4)
    ax.axvline(observed, c=VERMILION, linewidth=2)
    on_left = observed < np.mean(ax.get_xlim())
    ax.annotate(
        f"data: {observed:,.10g}",
        (observed, 1),
        (5 if on_left else -5, -3),
        xycoords=("data", "axes fraction"),
        textcoords="offset points",
        ha="left" if on_left else "right",
        va="top",
        **AS_TYPED,
    )
    ax.margins(y=0.15)
    ax.xaxis.set_major_locator(round_ticks(5, integer=whole))
    ax.xaxis.set_major_formatter(_with_commas)
    ax.yaxis.set_major_locator(round_ticks("auto", integer=True))
    canvas.label_axes("objective (lower is more ordered)", "copies")
    return canvas.finish(
        f"Permutation test: p = {pvalue:.3g}",
        f"The data beside {len(values):,} copies with {_SHUFFLED[null_model]}.",
    )


def side_by_side() -> tuple[Axes, Axes]:
    """The axes of a new figure, for the calibration and for the loss."""
    from matplotlib import pyplot

    left, right = pyplot.subplots(
        1, 2, figsize=(9, 3.9), layout="constrained", gridspec_kw={"width_ratios": [2, 3]}
    )[1]
    return left, right


def calibration(predicted: Floats, won: Floats, contests: NDArray[Any], ax: Axes | None) -> Figure:
    """Each argument has one entry for each tenth of chance in which there are favourites."""
    canvas = Canvas(ax, width=_HEIGHT + 30, height=_HEIGHT)
    ax = canvas.ax
    error = 1.96 * np.sqrt(predicted * (1 - predicted) / contests)
    ax.plot([0.5, 1], [0.5, 1], c=GREY, linewidth=1)
    ax.errorbar(predicted, won, error, fmt="o", c=BLUE, markersize=4, elinewidth=1)
    canvas.limit(x=(0.48, 1.02), y=(max((won - error).min(initial=0.5), 0) - 0.02, 1.02))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))
    canvas.label_axes("chance given to the favourite", "share won")
    return canvas.finish("Calibration", "Under the line is too sure. Bars: 95%.")


def loss_over_time(
    timeline: Timeline,
    position: NDArray[Any],
    weight: Floats,
    losses: dict[str, Floats],
    ax: Axes | None,
) -> Figure:
    """The rows are in order of time. `losses` holds ours, and then those to compare."""
    canvas = Canvas(ax, height=_HEIGHT)
    ax, axis = canvas.ax, TimeAxis(timeline)
    steps = int(np.clip(len(position) // _FEWEST_ROWS_IN_A_STEP, 1, _MOST_STEPS))
    step = np.searchsorted(position, position) * steps // len(position)  # One time, one step.
    starts = np.flatnonzero(np.diff(step, prepend=-1))
    edges = np.append(axis.x[position[starts]], axis.span[1])
    for (name, loss), colour in zip(losses.items(), (BLUE, VERMILION), strict=True):
        mean = np.add.reduceat(weight * loss, starts) / np.add.reduceat(weight, starts)
        ax.stairs(mean, edges, baseline=None, color=colour, linewidth=1.5, label=name)
    ax.axhline(math.log(2), c=GREY, linewidth=1, label="a coin", zorder=0)
    axis.span = float(edges[0]), axis.span[1]
    axis.draw(canvas, margin=0.01)
    ax.set_ylabel("log loss (less is better)", fontsize=FONT + 1)
    low, high = ax.get_ylim()
    canvas.limit(y=(low, high + 0.15 * (high - low)))  # Room for the legend.
    ax.legend(loc="upper right", ncol=3, frameon=False, fontsize=FONT, labelcolor=INK)
    return canvas.finish("Loss over time", "Each step holds about as many contests.")


def _with_commas(value: float, _position: float) -> str:
    return f"{value:,.12g}"


def _price(lam: float) -> str:
    if lam == np.inf:
        return "∞"
    return f"{lam:,.0f}" if 1000 <= lam < 1e7 else f"{lam:.3g}"


def _spaced_out(points: Floats, preferred: list[int], room: NDArray[Any]) -> list[int]:
    """Takes each point in turn, unless it is within `room` of one taken on every axis."""
    taken: list[int] = []
    for i in preferred:
        if not (abs(points[taken] - points[i]) < room).all(axis=1).any():
            taken.append(i)
    return taken
