"""Wall clocks and UTC for whole arrays. A `tzinfo` answers for one moment at a time, so we ask it
about each day that occurs, and look closer only where its offset has changed."""

from datetime import UTC, datetime, timedelta, timezone, tzinfo
from operator import attrgetter, methodcaller

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core

DAY = 86_400
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIRST, _LAST = -62_135_000_000, 253_402_000_000  # Just inside the years 1 to 9999.

Seconds = NDArray[np.int64]


def zone_and_offsets(
    moments: list[datetime], clocks: NDArray[np.int64]
) -> tuple[tzinfo, NDArray[np.int64]]:
    """The zone that all the moments share, or else UTC, and the offset of each.

    Offsets, like the readings of the moments' `clocks`, are in microseconds.
    """
    from zoneinfo import ZoneInfo

    zone = moments[0].tzinfo or UTC
    shared = _core.all_in_zone(moments, zone)
    if shared and isinstance(zone, timezone):
        return zone, _own_offsets(moments[:1])
    if shared and isinstance(zone, ZoneInfo):
        seconds = clocks // 10**6
        changes, by_period = _changes_near(zone, seconds)
        # Only within a day of a change can a reading be skipped, repeated, or in another period.
        period = np.searchsorted(changes + DAY, seconds)
        near = np.flatnonzero(seconds >= np.append(changes - DAY, np.iinfo(np.int64).max)[period])
        offsets = by_period[period] * 10**6
        offsets[near] = _own_offsets(list(map(moments.__getitem__, near.tolist())))
        return zone, offsets
    if hasattr(zone, "zone"):  # pytz has one object for a zone's summer and another for its winter.
        names = {getattr(other, "zone", None) for other in set(map(attrgetter("tzinfo"), moments))}
        shared = len(names) == 1
    return zone if shared else UTC, _own_offsets(moments)


def _own_offsets(moments: list[datetime]) -> NDArray[np.int64]:
    offsets = list(map(methodcaller("utcoffset"), moments))
    counts = {offset: offset // timedelta(microseconds=1) for offset in set(offsets)}
    return np.fromiter(map(counts.__getitem__, offsets), np.int64, len(offsets))


def offsets_at(zone: tzinfo, utc: Seconds) -> Seconds:
    """How many seconds the zone's clocks are ahead of UTC at each moment."""
    changes, offsets = _changes_near(zone, utc)
    return offsets[np.searchsorted(changes, utc, side="right")]


def first_moment(zone: tzinfo, clock: Seconds) -> Seconds:
    """The first moment at which the zone's clocks show each reading, or have jumped past it."""
    changes, offsets = _changes_near(zone, clock)
    period = np.searchsorted(changes + offsets[:-1], clock, side="right")
    period_starts = np.concatenate([[np.iinfo(np.int64).min], changes])
    return np.asarray(np.maximum(clock - offsets[period], period_starts[period]))


def _changes_near(zone: tzinfo, seconds: Seconds) -> tuple[Seconds, Seconds]:
    """When the offset changes, and the offsets around those moments.

    They hold within a day of the given seconds, for a zone that changes at most once a day.
    """
    days = seconds // DAY
    if np.ptp(days) < len(days):  # Counting is quicker than sorting.
        days = days.min() + np.flatnonzero(np.bincount(days - days.min()))
    days = np.unique(np.unique(days)[:, None] + np.arange(-1, 3))
    midnights = (days * DAY).tolist()
    changes, offsets = [], [_offset(zone, midnights[0])]
    for midnight in midnights[1:]:
        offset = _offset(zone, midnight)
        if offset != offsets[-1]:
            before, after = midnight - DAY, midnight
            while after - before > 1:
                middle = (before + after) // 2
                if _offset(zone, middle) == offset:
                    after = middle
                else:
                    before = middle
            changes.append(after)
            offsets.append(offset)
    return np.array(changes, dtype=np.int64), np.array(offsets, dtype=np.int64)


def _offset(zone: tzinfo, second: int) -> int:
    moment = _EPOCH + timedelta(seconds=min(max(second, _FIRST), _LAST))
    return (moment.astimezone(zone).utcoffset() or timedelta()) // timedelta(seconds=1)
