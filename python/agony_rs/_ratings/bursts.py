"""Chooses the finest bin in which a burst of repeated rows is one meeting.

One quarrel may leave twenty rows in ten minutes. At their exact times they would pass for twenty
separate contests, and every quarrel for a change of rank. So a bin is too fine if a coarser one
would merge many repeats that are no coincidence.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import bin_starts
from agony_rs._contests.contests import Contests
from agony_rs._contests.timeline import distinct, pair_key
from agony_rs._contests.times import Times
from agony_rs._files.cell_dates import unix_ticks_per_second

Width = str | float

_SECONDS = {"1s": 1, "1min": 60, "1h": 3600, "1D": 86_400, "1W": 604_800, "1mo": 2_629_746}
_LONGEST_SPAN = 10**14
"""Numbers that span more than this are neither seconds nor milliseconds."""
_MANY_REPEATS = 0.05
"""The share of the meetings that must be repeats beyond coincidence for a bin to be too fine.
Fewer repeats narrow an interval by no more than a twentieth."""
_FEWEST_BINS = 5
"""No bin is so wide that fewer have edges: a rank needs times on both sides of a change."""
_NEIGHBOURS = 8
"""Coincidence is measured among this many bins in a row: enough to spread a burst out, and few
enough that the same vertices are about."""


def choose_bin(table: Contests) -> Width | None:
    """The bin for a table at its exact times, or None if those times will do."""
    times, rows = table.timeline.times, table.take(table.counted)
    if rows.time is None or not len(rows.time):
        return None
    # An arrow is a source and a target. Only rows whose arrow comes again can be repeats.
    arrow, _ = distinct(pair_key(rows.source, rows.target))
    comes_again = np.bincount(arrow)[arrow] > 1
    single = len(arrow) - np.count_nonzero(comes_again)
    arrow, time = arrow[comes_again], rows.time[comes_again]
    if len(arrow) <= _MANY_REPEATS * single:
        return None

    widths, up_to_a_day = _widths(times, float(table.clock[-1]))
    is_used, places = np.bincount(rows.time, minlength=len(times)) > 0, {}
    for width in widths:
        place = distinct(bin_starts(times, width))[0]
        if np.count_nonzero(np.diff(place[is_used])) + 1 >= _FEWEST_BINS:
            places[width] = place[time]

    chosen: Width | None = None
    meetings, wider = _first_of_each(arrow, time), list(places)
    while any(
        _bursts(arrow[meetings], places[width][meetings], within_a_day=width in up_to_a_day)
        > _MANY_REPEATS * (single + len(meetings))
        for width in wider
    ):
        chosen = wider.pop(0)
        meetings = _first_of_each(arrow, places[chosen])
    return chosen


def _widths(times: Times, span: float) -> tuple[list[Width], list[Width]]:
    """The bins to try from the finest up, and those of them that are at most a day wide.

    Numbers may be Unix seconds or milliseconds if they span a day of those or more. For any other
    numbers the bins are powers of ten.
    """
    widths: dict[Width, int]
    if times.kind != "number":
        widths = {w: s for w, s in _SECONDS.items() if s >= _SECONDS["1D"] or not times.whole_days}
    elif _SECONDS["1D"] <= span < _LONGEST_SPAN:
        unit = unix_ticks_per_second(abs(float(times.values[-1]))) or 1
        widths = {unit * s: s for width, s in _SECONDS.items() if width != "1mo"}
    elif 0 < span < math.inf:
        largest = math.floor(math.log10(span))
        return [float(f"1e{n}") if n < 0 else 10**n for n in range(largest - 6, largest)], []
    else:
        return [], []
    return list(widths), [width for width, seconds in widths.items() if seconds <= _SECONDS["1D"]]


def _bursts(arrow: NDArray[Any], place: NDArray[Any], *, within_a_day: bool) -> float:
    """How many of these meetings repeat another in their bin, which `place` gives.

    Repeats within a day always count. In wider bins they count only beyond twice as many as are
    expected if the meetings fell at random among neighbouring bins.
    """
    repeats = len(arrow) - len(_first_of_each(arrow, place))
    if within_a_day or not repeats:
        return repeats
    place = distinct(place.astype(np.int64))[0]
    in_bin = np.bincount(place).astype(np.float64)
    window_of_bin = np.arange(len(in_bin)) // _NEIGHBOURS
    # The chance that two meetings of a window share their bin.
    together = np.bincount(window_of_bin, in_bin**2) / np.bincount(window_of_bin, in_bin) ** 2
    group, first = distinct(pair_key(arrow, window_of_bin[place]))
    size, chance = np.bincount(group), together[window_of_bin[place[first]]]
    return float(repeats - 2 * np.sum(size - (1 - (1 - chance) ** size) / chance))


def _first_of_each(arrow: NDArray[Any], place: NDArray[Any]) -> NDArray[np.uint32]:
    """One edge for each distinct arrow and place."""
    return distinct(pair_key(arrow, place))[1]
