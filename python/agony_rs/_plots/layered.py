"""The network in layers, with one panel for each time.

Names stand in columns, each to the right of its dot. So that it crosses no name, an edge runs up or
down in the *lane* to the left of a column, and sideways only in the gaps between bands. Lengths are
in points, and y grows downwards.
"""

import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from agony_rs._contests.moments import Moments
from agony_rs._plots.canvas import (
    BLUE,
    FONT,
    INK,
    PALE,
    VERMILION,
    Canvas,
    Floats,
    TableData,
    Vertices,
    as_typed,
    selection_note,
    wrap,
)
from agony_rs._plots.events import SignificantMoves, index_in, significant_moves
from agony_rs._plots.seating import AFTER_A_DOT, BESIDE_A_PANEL, LEAST_GAP, ByPanel, Seats, arrange
from agony_rs._record.places import set_apart
from agony_rs._record.rank_changes import SIGNIFICANT
from agony_rs._record.record import Record
from agony_rs._record.snapshots import Snapshot

Point = tuple[float, float]

_MOST_PANELS, _ABOVE_A_PANEL = 12, 55
_MOST_EDGES, _MOST_UPSETS = 40, 8
"""With more edges than can be followed by eye, only the most telling are drawn."""
_FELL, _GREY = "#882255", "#7F8C99"
_GREY_TRACK, _TRACKS = 4.0, (7.0, 9.6, 12.2, 14.8)
"""Distances from the dots. Grey lines share one track of a lane, and arrows keep apart."""
_CROSSINGS = (0.5, 0.3, 0.7, 0.1, 0.9)
"""At which shares of its height arrows run along a gap."""
_CORNER, _BEFORE_A_DOT = 2.5, 1.5
_ARROW = "-|>,head_length=3,head_width=1.7"


def layers(
    record: Record,
    chosen: Vertices | None,
    at: Any,
    window: Any,
    moves: TableData | bool | None,
    ax: Any,
) -> Figure:
    """The arguments are those of `TemporalHierarchy.plot`."""
    times = list(at) if isinstance(at, Iterable) and not isinstance(at, str) else [at]
    if not 0 < len(times) <= _MOST_PANELS:
        raise ValueError(f"at must hold 1 to {_MOST_PANELS} times, not {len(times):,}.")
    snapshots = [Snapshot.of(record, t, window) for t in times]
    titles = [f"Levels at {one.when}" if one.when else "Levels" for one in snapshots]
    wanted, rank = _vertices_and_ranks(snapshots, chosen, len(record.contests.names))
    canvases = _given_panels(ax, len(times))
    if not len(wanted):
        canvases = canvases or _new_panels(len(times), 300, 100)
        for canvas, title in zip(canvases, titles, strict=True):
            canvas.say_empty(title)
        return canvases[0].figure

    panels = arrange(record, wanted, rank, canvases)
    vertex = panels[0].vertex
    canvases = canvases or _new_panels(len(times), panels[0].width, panels[0].band_bottom[-1])
    is_sparse = all(len(_edges_among(one, vertex)[0]) <= _MOST_EDGES for one in snapshots)
    provisional = set_apart(
        np.zeros(len(vertex), dtype=np.intp), record.ratings.provisional(vertex)
    )
    wants_moves = not record.is_large if moves is None else moves is not False
    significant = significant_moves(record, moves) if wants_moves and len(times) > 1 else None
    key = "An arrow is an upset: a win, on balance, over a higher level. Grey lines are "
    key += "the other edges." if is_sparse else "each vertex's heaviest edge from above."
    if provisional.any():
        key += " Names in italics are provisional."
    which = "the busiest of each level" if chosen is None else "the first that were given"

    for i, (canvas, snapshot, seats) in enumerate(zip(canvases, snapshots, panels, strict=True)):
        previous = max(i - 1, 0)
        rose, fell = _rose_and_fell(record, significant, times[previous], times[i])
        _draw_bands(canvas, seats)
        _draw_vertices(canvas.ax, seats, panels[previous].band, provisional, rose, fell)
        on_upsets = _draw_edges(canvas.ax, snapshot, seats, is_sparse)
        shown, present = int(np.sum(seats.band >= 0)), int(np.sum(rank[i] >= 0))
        canvas.finish(
            titles[i],
            selection_note(shown, present, which) if present else "Nobody is present.",
            f"Edges from {snapshot.since} on." if snapshot.since else "",
            on_upsets,
            key if len(times) == 1 else "",
        )
    if len(times) > 1:
        key += " Since the last panel: ○\xa0arrived, △\xa0higher, ▽\xa0lower"
        key += f"; in colour where a move has evidence (q ≤ {SIGNIFICANT})." if wants_moves else "."
        _write_key(canvases[0], key)
    return canvases[0].figure


def _rose_and_fell(
    record: Record, moves: SignificantMoves | None, before: Any, after: Any
) -> tuple[Vertices, Vertices]:
    """Who has evidence of standing higher at the time `after` than at `before`, and who lower."""
    if moves is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    start, end = (Moments.one(record.contests, t)[0].position[0] for t in (before, after))
    overlaps = (moves.since < max(start, end)) & (moves.until > min(start, end))
    is_higher = moves.rose == (start < end)  # The panels may go back in time.
    return moves.vertex[overlaps & is_higher], moves.vertex[overlaps & ~is_higher]


def _vertices_and_ranks(
    snapshots: list[Snapshot], vertices: Vertices | None, count: int
) -> tuple[Vertices, ByPanel]:
    """Those of the vertices that are in any panel. If none are given, all, the busiest first."""
    rank, load = np.full((len(snapshots), count), -1), np.zeros(count)
    for panel, one in zip(rank, snapshots, strict=True):
        panel[one.vertex] = one.rank
        np.add.at(load, one.vertex[one.ends], one.weight.astype(np.float64)[:, None])
    if vertices is None:
        vertices = np.argsort(-load, kind="stable")
    vertices = vertices[np.sort(np.unique(vertices, return_index=True)[1])]
    vertices = vertices[(rank[:, vertices] >= 0).any(axis=0)]
    return vertices, rank[:, vertices]


def _given_panels(ax: Any, count: int) -> list[Canvas]:
    axes = [] if ax is None else np.ravel(np.array(ax, dtype=object)).tolist()
    if ax is not None and len(axes) != count:
        raise ValueError(f"ax must hold one Axes for each of the {count} times, not {len(axes)}.")
    return [Canvas(one) for one in axes]


def _new_panels(count: int, width: float, height: float) -> list[Canvas]:
    from matplotlib import pyplot

    across = min(count, 2 if count == 4 or width > 280 else 3)
    down = math.ceil(count / across)
    size = across * (width + BESIDE_A_PANEL), down * (height + _ABOVE_A_PANEL) + 30
    figure = pyplot.figure(figsize=(size[0] / 72, size[1] / 72), layout="constrained")
    return [Canvas(figure.add_subplot(down, across, i + 1), is_own=True) for i in range(count)]


def _draw_bands(canvas: Canvas, seats: Seats) -> None:
    ax = canvas.ax
    for top, bottom in zip(seats.band_top, seats.band_bottom, strict=True):
        ax.axhspan(top, bottom, color=PALE, linewidth=0, zorder=0)
    canvas.limit(x=(0, seats.width), y=(seats.band_bottom[-1] + LEAST_GAP, -1))
    ax.tick_params(axis="x", bottom=False, labelbottom=False)
    ax.spines["bottom"].set_visible(False)
    canvas.label_side((seats.band_top + seats.band_bottom) / 2, seats.band_labels)


def _draw_vertices(
    ax: Axes,
    seats: Seats,
    before: NDArray[np.intp],
    provisional: NDArray[np.bool_],
    rose: Vertices,
    fell: Vertices,
) -> None:
    """`before` is the band in the panel before. Only those who `rose` or `fell` get a colour."""
    now = seats.band
    here, stayed = now >= 0, (now >= 0) & (before >= 0)
    higher, lower = stayed & (now < before), stayed & (now > before)
    ink = np.full(len(now), INK)
    ink[higher & np.isin(seats.vertex, rose)] = BLUE
    ink[lower & np.isin(seats.vertex, fell)] = _FELL
    face = np.where((ink == INK) & (now != before), "white", ink)
    for drawn, marker, area in (
        (stayed & (now == before), "o", 9),
        (higher, "^", 18),
        (lower, "v", 18),
        (here & ~stayed, "o", 10),
    ):
        colours: dict[str, Any] = {"facecolors": face[drawn], "edgecolors": ink[drawn]}
        x, y = seats.x[drawn], seats.y[drawn]
        ax.scatter(x, y, area, marker=marker, linewidths=0.5, zorder=4, **colours)
    for i in np.flatnonzero(here).tolist():
        style = as_typed([seats.names[i]])
        style.update(fontsize=seats.font, color=str(ink[i]))
        if provisional[i]:
            style.update(fontstyle="italic", alpha=0.7)
        ax.text(seats.x[i] + AFTER_A_DOT, seats.y[i], seats.names[i], va="center_baseline", **style)


def _write_key(first: Canvas, key: str) -> None:
    """Under a figure of our own, or else under the first of the user's axes."""
    if first.is_own:
        text = "\n".join(wrap(key, 72 * first.figure.get_figwidth()))
        first.figure.supxlabel(text, x=0.01, ha="left", fontsize=FONT, color=INK)
    else:
        text = "\n".join(wrap(key, first.size[0]))
        first.ax.set_xlabel(text, loc="left", fontsize=FONT, color=INK)


def _edges_among(snapshot: Snapshot, vertices: Vertices) -> tuple[NDArray[Any], ...]:
    """The ends of the edges as indices of `vertices`, their weights, and the ranks they go up."""
    ends = index_in(vertices, snapshot.vertex)[snapshot.ends]
    among = (ends >= 0).all(axis=1)
    source_rank, target_rank = snapshot.rank[snapshot.ends[among]].T
    return ends[among], snapshot.weight[among].astype(np.float64), source_rank - target_rank


def _draw_edges(ax: Axes, snapshot: Snapshot, seats: Seats, is_sparse: bool) -> str:
    """Draws all edges or the most telling, and says how many upsets there are."""
    ends, weight, climb = _edges_among(snapshot, seats.vertex)
    _, first, pair = np.unique(np.sort(ends), axis=0, return_index=True, return_inverse=True)
    pair, (source_band, target_band) = pair.ravel(), seats.band[ends].T
    both_ways = np.bincount(pair, weight).astype(np.float64)
    balance = 2 * weight - both_ways[pair]
    size = np.where(source_band > target_band, balance * climb, 0)
    upsets = np.argsort(-size, kind="stable")[: np.count_nonzero(size > 0)]
    largest = upsets if is_sparse else upsets[: np.clip(len(seats.vertex) // 4, 3, _MOST_UPSETS)]
    drawn = _draw_arrows(ax, seats, ends[largest], size[largest])
    if is_sparse:
        others = np.setdiff1d(pair, pair[upsets])
        _draw_curves(ax, seats, ends[first[others]], both_ways[others])
    else:
        down = np.flatnonzero((source_band < target_band) & (balance > 0))
        down = down[np.argsort(-balance[down], kind="stable")]
        heaviest = down[np.unique(ends[down, 1], return_index=True)[1]]
        _draw_curves(ax, seats, ends[heaviest], balance[heaviest])
    if not len(upsets):
        return "No upsets among these."
    return selection_note(drawn, len(upsets), "the largest", "upsets")


def _draw_curves(ax: Axes, seats: Seats, ends: NDArray[np.intp], weight: Floats) -> None:
    """Grey curves, the wider the heavier."""
    for pair, width in zip(ends.tolist(), _widths(weight, 0.4, 1.2), strict=True):
        upper, lower = sorted(pair, key=seats.band.__getitem__)
        band = seats.band[lower]
        if is_level := seats.band[upper] == band:
            start, end = (_to_gap(seats, v, seats.band_bottom[band]) for v in (upper, lower))
        else:
            start = _to_gap(seats, upper, seats.band_bottom[band - 1])
            end = _to_gap(seats, lower, seats.band_top[band])
        (x, y), (next_x, next_y) = start[-1], end[-1]
        turn = y + min(5 + abs(next_x - x) / 15, 13) if is_level else (y + next_y) / 2
        codes = [Path.MOVETO, *[Path.LINETO] * (len(start) - 1), *[Path.CURVE4] * 3]
        codes += [Path.LINETO] * (len(end) - 1)
        way = Path([*start, (x, turn), (next_x, turn), *end[::-1]], codes)
        ax.add_artist(PathPatch(way, fill=False, color=_GREY, alpha=0.45, lw=width, zorder=1))


def _draw_arrows(ax: Axes, seats: Seats, ends: NDArray[np.intp], size: Floats) -> int:
    """Orange arrows to higher bands, until one finds no way of its own. Returns how many."""
    taken: list[tuple[str, int, float, float]] = []

    def free_track(place: str, one_end: float, other_end: float) -> int:
        """Takes the first track of a lane or gap that no arrow uses between these ends."""
        low, high = sorted((one_end, other_end))
        used = {track for at, track, a, b in taken if at == place and a <= high and low <= b}
        track = next(track for track in itertools.count() if track not in used)
        taken.append((place, track, low, high))
        return track

    widths = _widths(size, 0.6, 1.3)
    for i, (source, target) in enumerate(ends):
        (x, next_x), (y, next_y) = (at[[source, target]].tolist() for at in (seats.x, seats.y))
        below, above = seats.band_top[seats.band[source]], seats.band_bottom[seats.band[source] - 1]
        if x == next_x:
            leaving = arriving = free_track(f"lane {x}", y, next_y)
            crossing = 0
        else:
            leaving = free_track(f"lane {x}", y, above)
            arriving = free_track(f"lane {next_x}", below, next_y)
            crossing = free_track(f"gap {below}", x, next_x)
        if max(leaving, arriving) >= len(_TRACKS) or crossing >= len(_CROSSINGS):
            return i
        lane, next_lane = x - _TRACKS[leaving], next_x - _TRACKS[arriving]
        turn = above + _CROSSINGS[crossing] * (below - above)
        across = [] if x == next_x else [(lane, turn), (next_lane, turn)]
        way = [(x, y), (lane, y), *across, (next_lane, next_y), (next_x - _BEFORE_A_DOT, next_y)]
        style: dict[str, Any] = {"color": VERMILION, "lw": widths[i], "zorder": 3}
        ax.add_artist(FancyArrowPatch(path=_rounded(way), arrowstyle=_ARROW, **style))
    return len(ends)


def _widths(weight: Floats, least: float, most: float) -> Floats:
    return np.asarray(least + (most - least) * np.sqrt(weight / weight.max(initial=0)))


def _to_gap(seats: Seats, vertex: int, gap: float) -> list[Point]:
    """The corners from a dot to the edge of a gap: straight if no other dot is in the way."""
    x, y, band = seats.x[vertex], seats.y[vertex], seats.band[vertex]
    is_just_below = gap == seats.band_bottom[band] and seats.is_last[vertex]
    is_just_above = gap == seats.band_top[band] and seats.is_first[vertex]
    if is_just_below or is_just_above:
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
