"""The warning that rows repeat, for the methods that take each row as one observation."""

import warnings

import numpy as np

from agony_rs._contests.table import Contests
from agony_rs._contests.timeline import distinct
from agony_rs._contests.zones import DAY
from agony_rs._files.stamps import unix_ticks_per_second
from agony_rs._resampling.observations import Observations

_MANY_SHARE, _MANY_ROWS = 0.1, 10
"""A smaller share of repeats changes an interval by under a tenth, and fewer rows may be luck."""
_SHORTEST_DAY = DAY - 2 * 3600
"""A day on which the clocks go forward."""
_MOST_DAYS = 100_000
"""Numbers that tell more moments apart than this do not count days, seasons or rounds."""


def warn_of_repeats(table: Contests, call: str, consequence: str) -> None:
    """Warns if many edges repeat another at so exact a time that both may be one event."""
    table = table.unbinned
    if table.time is None or not _is_finer_than_a_day(table):
        return
    observed = Observations.of(table)
    repeats = len(observed) - len(distinct(observed.outcome << 32 | observed.time)[1])
    if repeats >= max(_MANY_SHARE * len(observed), _MANY_ROWS):
        warnings.warn(
            f"{repeats:,} of {len(observed):,} rows repeat the source, target and time of "
            f"another row. {call} takes each row as an independent observation, so {consequence}."
            " If they record one event more than once, keep one row of each, for example with "
            'frame.drop_duplicates(["source", "target", "time"]), or say which rows belong '
            "together with agony_rs.read(..., event=).",
            stacklevel=3,
        )


def _is_finer_than_a_day(table: Contests) -> bool:
    times, clock = table.timeline.times, table.clock
    if len(clock) < 2:
        return False
    tick = np.diff(clock).min()
    per_second = unix_ticks_per_second(float(times.values[0])) if times.kind == "number" else 1
    if per_second:
        return bool(tick < _SHORTEST_DAY * per_second)
    return bool(clock[-1] > _MOST_DAYS * tick)
