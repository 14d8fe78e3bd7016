"""The edges of a layered picture, on ways that cross no name.

Names stand in columns, each to the right of its dot. An edge runs up or down in the *lane* to the
left of a column, and sideways only in the gaps between bands. Lengths are in points, and y grows
downwards.
"""

from dataclasses import dataclass
from itertools import count

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from agony_rs._plots.canvas import VERMILION

LANE = 15
_GREY_TRACK, _TRACKS = 4.0, (7.0, 9.6, 12.2, 14.8)
"""Distances from the dots. Grey lines share one track of a lane, and arrows keep apart."""
_CROSSINGS = (0.5, 0.3, 0.7, 0.1, 0.9)
"""At which shares of its height arrows run along a gap."""
_CORNER, _BEFORE_A_DOT = 2.5, 1.5
_GREY = "#7F8C99"

Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Seats:
    """Where the vertices of one panel are. All but `top` and `bottom` have an entry for each."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    band: NDArray[np.intp]
    is_first: NDArray[np.bool_]
    """Whether nobody is above it in its band and column."""
    is_last: NDArray[np.bool_]
    top: NDArray[np.float64]
    """Of each band."""
    bottom: NDArray[np.float64]


def draw_lines(ax: Axes, seats: Seats, ends: NDArray[np.intp], weight: NDArray[np.float64]) -> None:
    """Grey curves, the wider the heavier."""
    for pair, width in zip(ends.tolist(), _widths(weight, 0.4, 1.2), strict=True):
        upper, lower = sorted(pair, key=seats.band.__getitem__)
        if is_level := seats.band[upper] == seats.band[lower]:
            start, end = (_to_gap(seats, v, seats.bottom[seats.band[v]]) for v in (upper, lower))
        else:
            start = _to_gap(seats, upper, seats.bottom[seats.band[lower] - 1])
            end = _to_gap(seats, lower, seats.top[seats.band[lower]])
        (x, y), (next_x, next_y) = start[-1], end[-1]
        turn = y + min(5 + abs(next_x - x) / 15, 13) if is_level else (y + next_y) / 2
        codes = [Path.MOVETO, *[Path.LINETO] * (len(start) - 1), *[Path.CURVE4] * 3]
        codes += [Path.LINETO] * (len(end) - 1)
        way = Path([*start, (x, turn), (next_x, turn), *end[::-1]], codes)
        ax.add_artist(PathPatch(way, fill=False, color=_GREY, alpha=0.45, lw=width, zorder=1))


def draw_arrows(ax: Axes, seats: Seats, ends: NDArray[np.intp], size: NDArray[np.float64]) -> int:
    """Orange arrows to higher bands, until one finds no way of its own. Returns how many."""
    taken: list[tuple[float | str, int, float, float]] = []

    def free_track(place: float | str, one_end: float, other_end: float) -> int:
        low, high = sorted((one_end, other_end))
        used = {track for at, track, a, b in taken if at == place and a <= high and low <= b}
        track = next(track for track in count() if track not in used)
        taken.append((place, track, low, high))
        return track

    for drawn, ((source, target), width) in enumerate(
        zip(ends, _widths(size, 0.6, 1.3), strict=True)
    ):
        (x, next_x), (y, next_y) = (at[[source, target]].tolist() for at in (seats.x, seats.y))
        below, above = seats.top[seats.band[source]], seats.bottom[seats.band[source] - 1]
        if x == next_x:
            leaving = arriving = free_track(x, y, next_y)
            crossing = 0
        else:
            leaving, arriving = free_track(x, y, above), free_track(next_x, below, next_y)
            crossing = free_track(f"gap {below}", x, next_x)
        if max(leaving, arriving) >= len(_TRACKS) or crossing >= len(_CROSSINGS):
            return drawn
        lane, next_lane = x - _TRACKS[leaving], next_x - _TRACKS[arriving]
        turn = above + _CROSSINGS[crossing] * (below - above)
        across = [] if x == next_x else [(lane, turn), (next_lane, turn)]
        way = [(x, y), (lane, y), *across, (next_lane, next_y), (next_x - _BEFORE_A_DOT, next_y)]
        style = "-|>,head_length=3,head_width=1.7"
        ax.add_artist(
            FancyArrowPatch(
                path=_rounded(way), arrowstyle=style, color=VERMILION, lw=width, zorder=3
            )
        )
    return len(ends)


def _widths(weight: NDArray[np.float64], least: float, most: float) -> NDArray[np.float64]:
    return np.asarray(least + (most - least) * np.sqrt(weight / weight.max(initial=0)))


def _to_gap(seats: Seats, vertex: int, gap: float) -> list[Point]:
    """The corners from a dot to the edge of a gap: straight if no other dot is in the way."""
    x, y, band = seats.x[vertex], seats.y[vertex], seats.band[vertex]
    if (gap == seats.bottom[band] and seats.is_last[vertex]) or (
        gap == seats.top[band] and seats.is_first[vertex]
    ):
        return [(x, y), (x, gap)]
    lane = x - _GREY_TRACK
    return [(x, y), (lane + 1.5, y), (lane, y + np.copysign(1.5, gap - y)), (lane, gap)]


def _rounded(corners: list[Point]) -> Path:
    """The way through these corners, each cut by a short curve."""
    points = np.array(corners)
    way, codes = [points[0]], [Path.MOVETO]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        start, end = (
            corner + np.clip((x - corner) / 3, -_CORNER, _CORNER) for x in (before, after)
        )
        way += [start, corner, end]
        codes += [Path.LINETO, Path.CURVE3, Path.CURVE3]
    return Path([*way, points[-1]], [*codes, Path.LINETO])
