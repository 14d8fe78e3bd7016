"""Where each vertex goes in a layered picture: a band for its level, and a column within it.

Arrays of ranks and bands have a row for each panel and an entry for each vertex, which is -1 where
the vertex is not in the panel. A vertex has one column in all panels.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.integer[Any]]

_FEWEST_STEPS = 3
"""Ranks that span fewer whole steps are drawn in halves or quarters of one."""
_CROWDING = 0.6
"""How many columns a vertex goes from its usual place to avoid one more name in its own."""


def into_bands(rank: Table, resolution: int, most: int) -> tuple[Table, list[str]]:
    """The bands and their labels. Where levels are more than `most`, low ones share a band."""
    step = resolution
    # In a close field, such as a league, whole steps would put nearly everybody on one level.
    while (
        np.ptp(rank[rank >= 0]) < _FEWEST_STEPS * step and step % 2 == 0 and 4 * step > resolution
    ):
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


def first_of_each_band(band: Table, most: int) -> NDArray[np.intp]:
    """The first vertices of each band, so that every panel has about `most` at most."""
    chosen = np.zeros(band.shape[1], dtype=bool)
    for panel in band:
        share = _fair_share(np.bincount(panel[panel >= 0]), most)
        for one in range(panel.max() + 1):
            chosen[np.flatnonzero(panel == one)[:share]] = True
    return np.flatnonzero(chosen)


def into_columns(
    band: Table, usual_place: NDArray[np.float64], columns: int, most_rows: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The column of each vertex, or -1 where there is no room; and the rows of each band.

    Earlier vertices choose first, and take the free column nearest to their `usual_place`.
    """
    bands = band.max() + 1
    sizes = np.max([np.bincount(panel[panel >= 0], minlength=bands) for panel in band], axis=0)
    needed = -(-sizes // columns)
    # A vertex needs a free seat in one column of every panel, which may take one more row.
    most = _fair_share(needed + (len(band) > 1), most_rows)
    taken = np.zeros((len(band), bands, columns), dtype=np.intp)
    column = np.full(band.shape[1], -1)
    for vertex, place in enumerate(usual_place):
        panels = np.flatnonzero(band[:, vertex] >= 0)
        own = band[panels, vertex]
        before = taken[panels, own]
        if (free := (before < most).all(axis=0)).any():
            adds_a_row = (before >= np.maximum(needed[own], before.max(axis=1))[:, None]).sum(
                axis=0
            )
            cost = abs(np.arange(columns) + 0.5 - place * columns) + _CROWDING * before.mean(axis=0)
            column[vertex] = np.lexsort((cost, adds_a_row, ~free))[0]
            taken[panels, own, column[vertex]] += 1
    return column, taken.max(axis=(0, 2)).clip(1)


def into_rows(band: Table, column: NDArray[np.intp], rank: Table) -> Table:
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
