"""Where each vertex goes in a layered picture: a band for its level, and a column within it.

Arrays of ranks and bands have a row for each panel and an entry for each vertex, which is -1 where
the vertex is not in the panel. A vertex has one column in all panels. Lengths are in points, and y
grows downwards.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._plots.canvas import FONT, Canvas, Floats, Vertices, label, width_of
from agony_rs._record.record import Record
from agony_rs._record.snapshots import usual_places

ByPanel = NDArray[np.integer[Any]]

AFTER_A_DOT, BESIDE_A_PANEL, LEAST_GAP = 4.5, 45, 12
_LANE = 15
"""The room for edges to the left of each column."""
_PAGE_WIDTH, _WIDEST_GAP, _PADDING = 740, 20, 2.5
_MOST_BANDS, _MOST_ROWS, _MOST_VERTICES = 20, 56, 160
"""What one panel holds."""
_CROWD, _LONG_NAME, _SMALL_FONT = 40, 90, 6.5
"""More names than this, or a wider one, and all are written smaller."""
_FEWEST_STEPS = 3
"""Ranks that span fewer whole steps are drawn in halves or quarters of one."""
_CROWDING = 0.6
"""How many columns a vertex goes from its usual place to avoid one more name in its own."""


@dataclass(frozen=True, eq=False)
class Seats:
    """Where the vertices are in one panel. The first seven fields have an entry for each."""

    vertex: Vertices
    names: list[str]
    x: Floats
    y: Floats
    band: NDArray[np.intp]
    is_first: NDArray[np.bool_]
    """Whether nobody is above it in its band and column."""
    is_last: NDArray[np.bool_]
    band_top: Floats
    band_bottom: Floats
    band_labels: list[str]
    font: float
    width: float


def arrange(record: Record, wanted: Vertices, rank: ByPanel, given: list[Canvas]) -> list[Seats]:
    """Seats in each panel for as many of the wanted vertices as fit the given axes, or a page."""
    width, height = np.min([canvas.size for canvas in given], axis=0) if given else (0, np.inf)
    height -= 2.5 * FONT  # The notes above may take more than the margin has.
    between_bands = 2 * _PADDING + LEAST_GAP
    most_bands = int(np.clip(height / (FONT + 2 + between_bands), 1, _MOST_BANDS))
    band, labels = _into_bands(rank, record.resolution, most_bands)
    shown = _first_of_each_band(band, _MOST_VERTICES)
    vertex, band, rank = wanted[shown], band[:, shown], rank[:, shown]

    names = np.array([label(name) for name in record.contests.name_array[vertex]], object)
    widest = max(map(width_of, names))
    font = FONT if len(vertex) <= _CROWD and widest <= _LONG_NAME else _SMALL_FONT
    row_height, column_width = font + 2, _LANE + AFTER_A_DOT + widest * font / FONT + 4
    if not given:
        fullest = max(np.bincount(panel[panel >= 0]).max(initial=1) for panel in band)
        width = np.clip(fullest * column_width, 280, _widest_panel(len(rank), len(vertex)))
    columns = max(int(width // column_width), 1)
    rows = int(np.clip((height - len(labels) * between_bands) / row_height, 1, _MOST_ROWS))
    column, rows_of_band = _into_columns(band, usual_places(record)[vertex], columns, rows)
    seated = column >= 0
    vertex, names, column = vertex[seated], names[seated], column[seated]
    band, rank = band[:, seated], rank[:, seated]

    heights = rows_of_band * row_height + 2 * _PADDING
    gap = np.clip((height - heights.sum()) / len(heights), LEAST_GAP, _WIDEST_GAP)
    bottom = np.cumsum(heights + gap) - gap
    top, x, panels = bottom - heights, _LANE + 2 + column * width / columns, []
    for own_band, row in zip(band, _into_rows(band, column, rank), strict=True):
        y = top[own_band] + _PADDING + (row + 0.5) * row_height
        in_same_cell = (own_band == own_band[:, None]) & (column == column[:, None])
        is_first, is_last = row == 0, row == in_same_cell.sum(axis=1) - 1
        panels.append(
            Seats(
                vertex,
                list(names),
                x,
                y,
                own_band,
                is_first,
                is_last,
                top,
                bottom,
                labels,
                font,
                width,
            )
        )
    return panels


def _widest_panel(panels: int, vertices: int) -> float:
    """Two panels share the width of a page; of few vertices, three."""
    across = min(panels, 2 if vertices > _CROWD or panels == 4 else 3)
    return float(np.clip(_PAGE_WIDTH / across - BESIDE_A_PANEL / 2, 280, 560))


def _into_bands(rank: ByPanel, resolution: int, most: int) -> tuple[ByPanel, list[str]]:
    """The bands and their labels. Where levels are more than `most`, low ones share a band."""
    step, span = resolution, np.ptp(rank[rank >= 0])
    # In a close field, such as a league, whole steps would put nearly everybody on one level.
    while span < _FEWEST_STEPS * step and step % 2 == 0 and 4 * step > resolution:
        step //= 2
    level = rank // step * step / resolution
    levels = np.unique(level[rank >= 0])
    groups = [x[::-1] for x in np.array_split(levels[::-1], min(len(levels), most))[::-1]]
    word = "rank" if resolution == 1 else "level"
    labels = [
        f"{word} {x[0]:.12g}" if len(x) == 1 else f"{word}s {x[0]:.12g} to {x[-1]:.12g}"
        for x in groups
    ]
    return np.searchsorted([group[0] for group in groups], level, side="right") - 1, labels


def _first_of_each_band(band: ByPanel, most: int) -> NDArray[np.intp]:
    """The first vertices of each band, so that every panel has about `most` at most."""
    chosen = np.zeros(band.shape[1], dtype=bool)
    for panel in band:
        share = _fair_share(np.bincount(panel[panel >= 0]), most)
        for one in range(panel.max() + 1):
            chosen[np.flatnonzero(panel == one)[:share]] = True
    return np.flatnonzero(chosen)


def _into_columns(
    band: ByPanel, usual_place: Floats, columns: int, most_rows: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The column of each vertex, or -1 where there is no room; and the rows of each band.

    Earlier vertices choose first, and take the free column nearest to their `usual_place`.
    """
    bands = band.max() + 1
    sizes = np.max([np.bincount(panel[panel >= 0], minlength=bands) for panel in band], axis=0)
    needed = np.ceil(sizes / columns).astype(np.intp)
    # A vertex needs a free seat in one column of every panel, which may take one more row.
    most = _fair_share(needed + 1 if len(band) > 1 else needed, most_rows)
    taken = np.zeros((len(band), bands, columns), dtype=np.intp)
    column = np.full(band.shape[1], -1)
    for vertex, place in enumerate(usual_place):
        panels = np.flatnonzero(band[:, vertex] >= 0)
        own = band[panels, vertex]
        before = taken[panels, own]
        if (free := (before < most).all(axis=0)).any():
            rows_so_far = np.maximum(needed[own], before.max(axis=1))
            adds_a_row = (before >= rows_so_far[:, None]).sum(axis=0)
            cost = abs(np.arange(columns) + 0.5 - place * columns) + _CROWDING * before.mean(axis=0)
            column[vertex] = np.lexsort((cost, adds_a_row, ~free))[0]
            taken[panels, own, column[vertex]] += 1
    return column, taken.max(axis=(0, 2)).clip(1)


def _into_rows(band: ByPanel, column: NDArray[np.intp], rank: ByPanel) -> ByPanel:
    """The row of each vertex within its band and column: by rank, and then those who stay first."""
    moves = (band != band[0]).any(axis=0)
    row = np.zeros_like(band)
    for panel in range(len(band)):
        cell = band[panel] * (column.max() + 1) + column
        order = np.lexsort((moves, rank[panel], cell))
        row[panel, order] = np.arange(len(cell)) - np.searchsorted(cell[order], cell[order])
    return row


def _fair_share(sizes: NDArray[np.intp], total: int) -> int:
    """The largest limit, of at least 1, under which these sizes add up to `total` at most."""
    limits = np.arange(1, total + 1)
    return max(int(np.count_nonzero(np.minimum(sizes, limits[:, None]).sum(axis=1) <= total)), 1)
