"""Chooses the finest bin in which a burst of repeated rows is one meeting.

One quarrel may leave twenty rows in ten minutes. At their exact times, the rows that are held out
are predicted by the rest of their burst, and cross-validation takes every quarrel for a change of
rank. So a bin is too fine if a coarser one would merge many repeats that are no coincidence.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import bin_starts
from agony_rs._contests.table import Contests
from agony_rs._contests.timeline import distinct
from agony_rs._contests.times import Times
from agony_rs._resampling.observations import Observations

Width = str | float

_SECONDS = {"1s": 1, "1min": 60, "1h": 3600, "1D": 86_400, "1W": 604_800, "1mo": 2_629_746}
_LATEST_SECOND = 10**11
"""Unix times beyond this, in the year 5138, are milliseconds."""
_MANY_REPEATS = 0.05
"""The share of the meetings that must be repeats beyond coincidence for a bin to be too fine.
Fewer twins raise the held-out accuracy of restless ranks by no more than a point or two."""
_FEWEST_BINS = 5
"""No bin is so wide that fewer have edges: a rank needs times on both sides of a change."""
_NEIGHBOURS = 8
"""Coincidence is measured among so many bins in a row: enough to spread a burst out, and few
enough that the same vertices are about."""


def choose_bin(table: Contests, observed: Observations) -> Width | None:
    """The bin for a table at its exact times and its observations; None if those times will do."""
    times = table.timeline.times
    if not len(observed):
        return None
    widths, up_to_a_day = _widths(times, float(table.clock[-1]))
    places = {width: distinct(bin_starts(times, width))[0][observed.time] for width in widths}
    places = {
        w: place
        for w, place in places.items()
        if len(distinct(place.astype(np.int64))[1]) >= _FEWEST_BINS
    }

    # An arrow is a set of vertices with an outcome: a source and a target, or the order of a race.
    arrow = observed.outcome
    chosen: Width | None = None
    meetings, wider = _first_of_each(arrow, observed.time), list(places)
    while any(
        _merges_bursts(arrow[meetings], places[width][meetings], within_a_day=width in up_to_a_day)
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
    elif _SECONDS["1D"] <= span < _LATEST_SECOND * 1000:
        unit = 1000 if abs(times.values[-1]) > _LATEST_SECOND else 1
        widths = {unit * s: s for width, s in _SECONDS.items() if width != "1mo"}
    elif 0 < span < math.inf:
        largest = math.floor(math.log10(span))
        return [float(f"1e{n}") if n < 0 else 10**n for n in range(largest - 6, largest)], []
    else:
        return [], []
    return list(widths), [width for width, seconds in widths.items() if seconds <= _SECONDS["1D"]]


def _merges_bursts(arrow: NDArray[Any], place: NDArray[Any], *, within_a_day: bool) -> bool:
    """Whether many of these meetings repeat another in their bin, which `place` gives.

    Repeats within a day always count. In wider bins they count only beyond twice as many as there
    are once the meetings are dealt out anew among neighbouring bins.
    """
    repeats = len(arrow) - len(_first_of_each(arrow, place))
    if repeats > _MANY_REPEATS * len(arrow) and not within_a_day:
        window = np.unique(place, return_inverse=True)[1] // _NEIGHBOURS
        dealt = np.lexsort((np.random.default_rng(0).random(len(arrow)), window))
        repeats -= 2 * (len(arrow) - len(_first_of_each(arrow[dealt], np.sort(place))))
    return repeats > _MANY_REPEATS * len(arrow)


def _first_of_each(arrow: NDArray[Any], place: NDArray[Any]) -> NDArray[np.uint32]:
    """One edge for each distinct arrow and place."""
    return distinct(arrow.astype(np.int64) << 32 | place)[1]
