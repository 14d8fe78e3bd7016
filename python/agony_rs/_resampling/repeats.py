"""The warning that rows repeat, for the methods that take each row as one observation."""

import warnings

import numpy as np

from agony_rs._contests.table import Contests
from agony_rs._contests.zones import DAY

_MANY_SHARE, _MANY_ROWS = 0.1, 10
_SHORTEST_DAY = DAY - 2 * 3600
"""A day on which the clocks go forward."""
_UNIX_SECONDS = 1e8
"""Numbers from here on are taken for seconds since 1970."""
_MOST_DAYS = 100_000
"""Numbers that tell more moments apart than this do not count days, seasons or rounds."""


def warn_of_repeats(table: Contests, call: str, consequence: str) -> None:
    """Warns if many edges repeat another at so exact a time that both may be one event."""
    table = table.unbinned
    if table.time is None or not _is_finer_than_a_day(table):
        return
    source, target, time = (x[table.counted] for x in (table.source, table.target, table.time))
    dyad = source.astype(np.uint64) << np.uint64(32) | target
    order = np.lexsort((time, dyad))
    repeats = np.count_nonzero((np.diff(dyad[order]) == 0) & (np.diff(time[order]) == 0))
    if repeats >= max(_MANY_SHARE * len(time), _MANY_ROWS):
        warnings.warn(
            f"{repeats:,} of {len(time):,} rows repeat the source, target and time of another row. "
            f"{call} takes each row as an independent observation, so {consequence}. If they "
            "record one event more than once, keep one row of each, for example with "
            'frame.drop_duplicates(["source", "target", "time"]).',
            stacklevel=3,
        )


def _is_finer_than_a_day(table: Contests) -> bool:
    times, clock = table.timeline.times, table.clock
    if len(clock) < 2:
        return False
    tick = np.diff(clock).min()
    if times.kind != "number" or times.values[0] >= _UNIX_SECONDS:
        return bool(tick < _SHORTEST_DAY)
    return bool(clock[-1] > _MOST_DAYS * tick)
