"""Wall clocks and UTC for whole arrays. A `tzinfo` answers for one moment at a time, so we ask it
about each day that occurs, and look closer only where its offset has changed."""

from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

DAY = 86_400
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIRST, _LAST = -62_135_000_000, 253_402_000_000  # Just inside the years 1 to 9999.

Seconds = NDArray[np.int64]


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
    days = np.unique(np.unique(seconds // DAY)[:, None] + np.arange(-1, 3))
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
