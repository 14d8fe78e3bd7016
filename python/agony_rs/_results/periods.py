"""The life of a group, period by period."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import divide_into_periods
from agony_rs._contests.moments import Moments
from agony_rs._extras import axes, figure
from agony_rs._record.attributes import edge_agony
from agony_rs._record.places import Places, by_name, leading, listing_order
from agony_rs._record.record import Record
from agony_rs._results.result import NAMES, Table


class Tenures(Table):
    """One row for each unbroken run of periods that a vertex led, the earliest first.

    Attributes
    ----------
    name : numpy.ndarray
        Who led. Several may lead at once.
    first, last : numpy.ndarray
        The starts of the first and of the last period of the run.
    periods : numpy.ndarray
        How many periods it lasted.
    ongoing : numpy.ndarray
        Whether it lasts to the end of the record, so that its true length is not known.
    """

    name: NDArray[np.object_]
    first: NDArray[Any]
    last: NDArray[Any]
    periods: NDArray[np.int64]
    ongoing: NDArray[np.bool_]

    _MOST_ROWS = 60


class Periods(Table):
    """One row per period: who led, and how hierarchical and how stable the group was.

    `present`, `levels` and `leaders` describe the end of the period, as ``standings(every=)`` does.

    Attributes
    ----------
    time : numpy.ndarray
        The start of the period.
    present : numpy.ndarray
        How many vertices were present.
    edges : numpy.ndarray
        How many edges the period has, without self loops and edges of weight 0.
    levels : numpy.ndarray
        How many different ranks those present had.
    score : numpy.ndarray
        ``1 - agony / weight`` of the period's edges: 1 if all point down. NaN if there are none.
    stability : numpy.ndarray
        Of the pairs of vertices present in this period and the one before, the share whose order
        was not reversed. NaN if there is no such pair.
    leaders : numpy.ndarray
        A tuple with the names of those present whom nobody present stood above. Provisional
        vertices do not count, unless all are provisional.
    """

    time: NDArray[Any]
    present: NDArray[np.int64]
    edges: NDArray[np.int64]
    levels: NDArray[np.int64]
    score: NDArray[np.float64]
    stability: NDArray[np.float64]
    leaders: NDArray[np.object_]

    _FORMATS: ClassVar[dict[str, str]] = {"score": ".3f", "stability": ".3f", "leaders": NAMES}
    _MOST_ROWS = 60

    def tenures(self) -> Tenures:
        """A table of how long each leader stayed on top, in whole periods."""
        return _tenures(self._data)

    def plot(
        self, *, since: Any = None, until: Any = None, ax: "axes.Axes | None" = None
    ) -> "figure.Figure":
        """Draws the succession of leaders, and how close each was to the top at other times.

        `since` and `until` limit the time that is drawn. The picture goes into `ax`, or else a new
        figure. Needs the ``plot`` extra.
        """
        from agony_rs._plots.strips import succession_of_leaders

        return succession_of_leaders(self._data, since, until, ax)

    def _printed_rows(self) -> NDArray[np.intp]:
        return np.arange(len(self))[-self._MOST_ROWS :]


def periods(record: Record, every: Any) -> Periods:
    """One row per period of the length `every`."""
    table = record.contests
    starts, ends, period_of_time = divide_into_periods(table.unbinned.timeline.times, every)
    count, moments = len(starts), Moments.of(table, ends)
    places = Places.at(table, record.rank, record.presence, moments)

    period = period_of_time[table.unbinned.time][table.counted]
    weight = None if table.weight is None else table.weight[table.counted].astype(np.float64)
    if table.against is not None:
        weight = (1 if weight is None else weight) + table.against[table.counted]
    cost = np.bincount(period, edge_agony(record)[table.counted].astype(np.float64), count)
    leads = leading(record, places)
    level_starts = np.flatnonzero(np.diff(places.level, prepend=-1))
    columns: dict[str, Any] = {
        "time": starts,
        "present": np.bincount(places.moment, minlength=count),
        "edges": np.bincount(period, minlength=count),
        "levels": np.bincount(places.moment[level_starts], minlength=count),
        "score": 1 - _share(cost, np.bincount(period, weight, count)),
        "stability": _stability(places, count),
        "leaders": _leaders(record, places.only(leads), moments),
    }
    ever_leads = np.isin(places.vertex, places.vertex[leads])
    columns |= {
        "_period": places.moment[ever_leads],
        "_vertex": by_name(table, places.vertex[ever_leads]),
        "_name": table.name_array[places.vertex[ever_leads]],
        "_standing": places.standing[ever_leads],
        "_leads": leads[ever_leads],
    }
    facts = {}
    if passed_over := len(np.unique(places.moment[(places.above == 0) & ~leads])):
        facts["leaders"] = (
            f"in {passed_over:,} of the periods, a provisional vertex on top is passed over"
        )
    return Periods(f"Periods (every={every}): {count:,}", columns, facts)


def _tenures(of_periods: dict[str, Any]) -> Tenures:
    """From the columns of `periods`, one row for each run of periods that one vertex led."""
    leads, time = of_periods["_leads"], of_periods["time"]
    period, vertex, name = (of_periods[column][leads] for column in ("_period", "_vertex", "_name"))
    order = np.lexsort((period, vertex))
    period, vertex, name = period[order], vertex[order], name[order]
    is_first = (np.diff(vertex, prepend=-1) != 0) | (np.diff(period, prepend=-1) != 1)
    first, last = np.flatnonzero(is_first), np.flatnonzero(np.roll(is_first, -1))
    earliest = np.argsort(period[first], kind="stable")
    first, last = first[earliest], last[earliest]
    columns = {
        "name": name[first],
        "first": time.take(period[first]),
        "last": time.take(period[last]),
        "periods": (last - first + 1).astype(np.int64),
        "ongoing": period[last] == len(time) - 1,
    }
    return Tenures(f"Tenures: {len(first):,} in {len(time):,} periods", columns, {})


def _leaders(record: Record, top: Places, moments: Moments) -> NDArray[np.object_]:
    names = record.contests.name_array[top.vertex[listing_order(record, top, moments)]]
    count = len(moments.clock)
    by_period = np.split(names, np.searchsorted(top.moment, np.arange(1, count)))
    return np.fromiter(map(tuple, by_period), dtype=object, count=count)


def _stability(places: Places, count: int) -> NDArray[np.float64]:
    before, after = places.stayers()
    after = after[np.lexsort((places.level[after], places.level[before]))]
    period = places.moment[after]
    stayers = np.bincount(period, minlength=count)
    reversed_pairs = _inversions(period, places.above[after], count)
    return 1 - _share(reversed_pairs, stayers * (stayers - 1) / 2)


def _inversions(group: NDArray[np.intp], value: NDArray[np.intp], count: int) -> NDArray[Any]:
    """For each sorted group, how many pairs of its entries have the larger value first.

    A pair is counted at the highest bit in which its two values differ.
    """
    found = np.zeros(count)
    bits = int(value.max(initial=0)).bit_length()
    key = group << bits | value
    for bit in reversed(range(bits)):
        higher_bits, is_set = key >> (bit + 1), key >> bit & 1
        set_before = np.cumsum(is_set) - is_set
        set_before -= set_before[np.searchsorted(higher_bits, higher_bits)]
        found += np.bincount(key >> bits, set_before * (1 - is_set), count)
        key = key[np.argsort(key >> bit, kind="stable")]
    return found


def _share(part: NDArray[Any], whole: NDArray[Any]) -> NDArray[np.float64]:
    """NaN where the whole is 0."""
    return np.asarray(part / np.where(whole > 0, whole, np.nan))
