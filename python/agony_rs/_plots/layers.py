"""The network in layers, with one panel for each time. Lengths are in points."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._contests.moments import Moments
from agony_rs._plots import seating, wires
from agony_rs._plots.canvas import BLUE, FONT, INK, PALE, Canvas, as_typed, label, width_of
from agony_rs._plots.choice import Vertices, note
from agony_rs._plots.table_plots import Data, EvidentMoves, evident_moves
from agony_rs._tables.layers import usual_places
from agony_rs._tables.moves import SIGNIFICANT
from agony_rs._tables.places import set_apart
from agony_rs._tables.record import Record
from agony_rs._tables.snapshots import Snapshot

_MOST_PANELS, _MOST_BANDS, _MOST_ROWS, _MOST_VERTICES = 12, 20, 56, 160
"""What a page holds. All but the first are of one panel."""
_CROWD, _LONG_NAME, _SMALL_FONT = 40, 90, 6.5
"""More names than this, or a wider one, and all are written smaller."""
_MOST_EDGES, _MOST_UPSETS = 40, 8
"""With more edges than can be followed by eye, only the most telling are drawn."""
_PAGE, _BESIDE_A_PANEL, _ABOVE_A_PANEL = 740, 45, 55
_LEAST_GAP, _GAP, _PADDING, _AFTER_DOT = 12, 20, 2.5, 4.5
_FELL = "#882255"


@dataclass(frozen=True, eq=False)
class _Plan:
    """What all panels share. `band` and `row` have a row for each panel, as in `seating`."""

    vertex: Vertices
    names: list[str]
    font: float
    x: NDArray[np.float64]
    band: seating.Table
    row: seating.Table
    top: NDArray[np.float64]
    bottom: NDArray[np.float64]
    labels: list[str]
    width: float

    def seats(self, panel: int) -> wires.Seats:
        band, row = self.band[panel], self.row[panel]
        y = self.top[band] + _PADDING + (row + 0.5) * _line(self.font)
        same_cell = (band == band[:, None]) & (self.x == self.x[:, None])
        is_last = row == same_cell.sum(axis=1) - 1
        return wires.Seats(self.x, y, band, row == 0, is_last, self.top, self.bottom)


def layers(
    record: Record,
    vertices: Vertices | None,
    at: Any,
    window: Any,
    marked: Data | bool | None,
    ax: Any,
) -> Figure:
    """The arguments are those of `TemporalHierarchy.plot`; `marked` is its `moves`."""
    times = list(at) if isinstance(at, Iterable) and not isinstance(at, str) else [at]
    if not 0 < len(times) <= _MOST_PANELS:
        raise ValueError(f"at must hold 1 to {_MOST_PANELS} times, not {len(times):,}.")
    snapshots = [Snapshot.of(record, t, window) for t in times]
    titles = [f"Levels at {one.when}" if one.when else "Levels" for one in snapshots]
    wanted, rank = _busiest_first(snapshots, vertices, len(record.contests.names))
    canvases = _given_panels(ax, len(times))
    if not len(wanted):
        canvases = canvases or _new_panels(len(times), 300, 100)
        for canvas, title in zip(canvases, titles, strict=True):
            canvas.say_empty(title)
        return canvases[0].figure

    plan = _plan(record, wanted, rank, canvases)
    canvases = canvases or _new_panels(len(times), plan.width, plan.bottom[-1])
    is_sparse = all(len(_edges_among(one, plan.vertex)[0]) <= _MOST_EDGES for one in snapshots)
    key = "An arrow is an upset: a win, on balance, over a higher level. Grey lines are "
    key += "the other edges." if is_sparse else "each vertex's heaviest edge from above."
    provisional = record.ratings.provisional(plan.vertex)
    provisional = set_apart(np.zeros(len(provisional), dtype=np.intp), provisional)
    key += " Names in italics are provisional." * bool(provisional.any())
    which = "the busiest of each level" if vertices is None else "the first that were given"
    is_tested = len(times) > 1 and (not record.is_large if marked is None else marked is not False)
    evident = evident_moves(record, marked) if is_tested else None
    for panel, (canvas, one) in enumerate(zip(canvases, snapshots, strict=True)):
        _draw_bands(canvas, plan)
        span = times[max(panel - 1, 0)], times[panel]
        _draw_vertices(canvas.ax, plan, panel, provisional, *_established(record, evident, span))
        on_edges = _draw_edges(canvas.ax, one, plan, panel, is_sparse)
        shown, present = np.sum(plan.band[panel] >= 0), np.sum(rank[panel] >= 0)
        since = f"Edges from {one.since} on." if one.since else ""
        notes = [note(shown, present, which) if present else "Nobody is present.", since, on_edges]
        canvas.finish(titles[panel], *notes, key if len(times) == 1 else "")
    if len(times) > 1:
        key += " Since the last panel: ○\xa0arrived, △\xa0higher, ▽\xa0lower"
        key += f"; in colour where a move has evidence (q ≤ {SIGNIFICANT})." if is_tested else "."
        _write_key(canvases, key)
    return canvases[0].figure


def _established(
    record: Record, evident: EvidentMoves | None, times: tuple[Any, Any]
) -> tuple[Vertices, Vertices]:
    """Who has evidence of standing higher at the second time than at the first, and who lower."""
    if evident is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    start, end = (Moments.one(record.contests, t)[0].position[0] for t in times)
    overlaps = (evident.since < max(start, end)) & (evident.until > min(start, end))
    is_higher = evident.rose == (start < end)
    return evident.vertex[overlaps & is_higher], evident.vertex[overlaps & ~is_higher]


def _busiest_first(
    snapshots: list[Snapshot], vertices: Vertices | None, count: int
) -> tuple[Vertices, seating.Table]:
    """The vertices that are in any panel, unless their order is given; and their ranks."""
    rank, load = np.full((len(snapshots), count), -1), np.zeros(count)
    for panel, one in zip(rank, snapshots, strict=True):
        panel[one.vertex] = one.rank
        np.add.at(load, one.vertex[one.ends], one.weight.astype(np.float64)[:, None])
    if vertices is None:
        vertices = np.argsort(-load, kind="stable")
    vertices = vertices[np.sort(np.unique(vertices, return_index=True)[1])]
    vertices = vertices[(rank[:, vertices] >= 0).any(axis=0)]
    return vertices, rank[:, vertices]


def _plan(record: Record, wanted: Vertices, rank: seating.Table, given: list[Canvas]) -> _Plan:
    """As many of the wanted vertices as fit the given axes, or else a page."""
    width, height = np.min([canvas.size for canvas in given], axis=0) if given else (0, np.inf)
    height -= 2.5 * FONT  # The notes above may take more than the margin has.
    between = 2 * _PADDING + _LEAST_GAP
    most_bands = int(np.clip(height / (_line(FONT) + between), 1, _MOST_BANDS))
    band, labels = seating.into_bands(rank, record.resolution, most_bands)
    chosen = seating.first_of_each_band(band, _MOST_VERTICES)
    names = np.array([label(name) for name in record.contests.name_array[wanted[chosen]]], object)
    widest = max(map(width_of, names))
    font = FONT if len(chosen) <= _CROWD and widest <= _LONG_NAME else _SMALL_FONT
    pitch = wires.LANE + _AFTER_DOT + widest * font / FONT + 4
    if not given:
        fullest = max(np.bincount(panel[panel >= 0]).max(initial=1) for panel in band[:, chosen])
        width = np.clip(fullest * pitch, 280, max(_widest_panel(len(rank), len(chosen)), 280))
    columns = max(int(width // pitch), 1)
    rows = int(np.clip((height - len(labels) * between) / _line(font), 1, _MOST_ROWS))
    place = usual_places(record)[wanted[chosen]]
    column, depth = seating.into_columns(band[:, chosen], place, columns, rows)
    chosen, names, column = (x[column >= 0] for x in (chosen, names, column))

    heights = depth * _line(font) + 2 * _PADDING
    gap = np.clip((height - heights.sum()) / len(heights), _LEAST_GAP, _GAP)
    bottom = np.cumsum(heights + gap) - gap
    x, band = wires.LANE + 2 + column * width / columns, band[:, chosen]
    row = seating.into_rows(band, column, rank[:, chosen])
    return _Plan(
        wanted[chosen], list(names), font, x, band, row, bottom - heights, bottom, labels, width
    )


def _line(font: float) -> float:
    return font + 2


def _widest_panel(panels: int, vertices: int) -> float:
    """Two panels share the width of a page; of few vertices, three."""
    across = min(panels, 2 if vertices > _CROWD or panels == 4 else 3)
    return min(_PAGE / across - _BESIDE_A_PANEL / 2, 560)


def _given_panels(ax: Any, count: int) -> list[Canvas]:
    axes = [] if ax is None else np.ravel(np.array(ax, dtype=object)).tolist()
    if ax is not None and len(axes) != count:
        raise ValueError(f"ax must hold one Axes for each of the {count} times, not {len(axes)}.")
    return [Canvas(one) for one in axes]


def _new_panels(count: int, width: float, height: float) -> list[Canvas]:
    from matplotlib import pyplot

    across = min(count, 2 if count == 4 or width > 280 else 3)
    down = -(-count // across)
    size = across * (width + _BESIDE_A_PANEL), down * (height + _ABOVE_A_PANEL) + 30
    figure = pyplot.figure(figsize=(size[0] / 72, size[1] / 72), layout="constrained")
    return [Canvas(figure.add_subplot(down, across, i + 1), is_own=True) for i in range(count)]


def _draw_bands(canvas: Canvas, plan: _Plan) -> None:
    ax = canvas.ax
    for top, bottom in zip(plan.top, plan.bottom, strict=True):
        ax.axhspan(top, bottom, color=PALE, linewidth=0, zorder=0)
    canvas.limit(x=(0, plan.width), y=(plan.bottom[-1] + _LEAST_GAP, -1))
    ax.tick_params(axis="x", bottom=False, labelbottom=False)
    ax.spines["bottom"].set_visible(False)
    canvas.label_side((plan.top + plan.bottom) / 2, plan.labels)


def _draw_vertices(
    ax: Axes,
    plan: _Plan,
    panel: int,
    provisional: NDArray[np.bool_],
    rose: Vertices,
    fell: Vertices,
) -> None:
    """`rose` and `fell` are those whose move has evidence. Other changes of level get no colour."""
    seats, now, before = plan.seats(panel), plan.band[panel], plan.band[max(panel - 1, 0)]
    here, stayed = now >= 0, (now >= 0) & (before >= 0)
    higher, lower = stayed & (now < before), stayed & (now > before)
    ink = np.full(len(now), INK)
    ink[higher & np.isin(plan.vertex, rose)] = BLUE
    ink[lower & np.isin(plan.vertex, fell)] = _FELL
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
        style: dict[str, Any] = as_typed([plan.names[i]]) | {
            "fontsize": plan.font,
            "color": str(ink[i]),
        }
        style |= {"fontstyle": "italic", "alpha": 0.7} if provisional[i] else {}
        ax.text(seats.x[i] + _AFTER_DOT, seats.y[i], plan.names[i], va="center_baseline", **style)


def _edges_among(one: Snapshot, vertices: Vertices) -> tuple[NDArray[Any], ...]:
    """The ends of the edges as places in `vertices`, their weights, and the ranks they go up."""
    place = np.full(max(vertices.max(initial=0), one.vertex.max(initial=0)) + 1, -1)
    place[vertices] = np.arange(len(vertices))
    ends = place[one.vertex[one.ends]]
    kept = (ends >= 0).all(axis=1)
    source_rank, target_rank = one.rank[one.ends[kept]].T
    return ends[kept], one.weight[kept].astype(np.float64), source_rank - target_rank


def _draw_edges(ax: Axes, one: Snapshot, plan: _Plan, panel: int, is_sparse: bool) -> str:
    """Draws all edges or the most telling, and says how many upsets there are."""
    (ends, weight, climb), seats = _edges_among(one, plan.vertex), plan.seats(panel)
    _, first, pair = np.unique(np.sort(ends), axis=0, return_index=True, return_inverse=True)
    pair, (source_band, target_band) = pair.ravel(), seats.band[ends].T
    both_ways = np.bincount(pair, weight).astype(np.float64)
    balance = 2 * weight - both_ways[pair]
    size = np.where(source_band > target_band, balance * climb, 0)
    upsets = np.argsort(-size, kind="stable")[: np.count_nonzero(size > 0)]
    largest = upsets if is_sparse else upsets[: np.clip(len(plan.vertex) // 4, 3, _MOST_UPSETS)]
    drawn = wires.draw_arrows(ax, seats, ends[largest], size[largest])
    if is_sparse:
        others = np.setdiff1d(pair, pair[upsets])
        wires.draw_lines(ax, seats, ends[first[others]], both_ways[others])
    else:
        down = np.flatnonzero((source_band < target_band) & (balance > 0))
        down = down[np.argsort(-balance[down], kind="stable")]
        heaviest = down[np.unique(ends[down, 1], return_index=True)[1]]
        wires.draw_lines(ax, seats, ends[heaviest], balance[heaviest])
    return (
        note(drawn, len(upsets), "the largest", "upsets")
        if len(upsets)
        else "No upsets among these."
    )


def _write_key(canvases: list[Canvas], key: str) -> None:
    """Under a figure of our own, or else under the first of the user's axes."""
    first = canvases[0]
    width = 72 * first.figure.get_figwidth() if first.is_own else first.size[0]
    text = textwrap.fill(key, max(int(width / (0.56 * FONT)), 20))
    if first.is_own:
        first.figure.supxlabel(text, x=0.01, ha="left", fontsize=FONT, color=INK)
    else:
        first.ax.set_xlabel(text, loc="left", fontsize=FONT, color=INK)
