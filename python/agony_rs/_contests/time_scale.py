"""Further times that `read` made of several columns, on the scale of the earlier ones.

Round 17 of 2023 is 202317, but 2023017 in a file that reaches round 100.
"""

from dataclasses import replace

import numpy as np

from agony_rs._contests.table import Contests
from agony_rs._contests.timeline import Timeline

_SUSPICIOUS_FACTOR = 5
"""Two scales differ by a factor of 10 or more, and the seasons of one record by far less."""


def on_the_scale_of(old: Contests, new: Contests, *, was_read: bool) -> Contests:
    """`new` with the times that it would have in one file with `old`.

    Unless it `was_read` just now, times without a scale are the user's own, and stay.
    """
    ours, theirs = (list(map(int, x.given.get("time_scale", "").split())) for x in (old, new))
    earlier, times = old.timeline.times, new.timeline.times
    if ours == theirs or not (theirs or was_read) or not len(times) or not len(earlier):
        return new
    if not ours:  # They came from an early pickle, a graph file or a column of numbers.
        if earlier.kind != "number":
            return new
        low, high = sorted([earlier.values[-1], times.values[-1]])
        if high < _SUSPICIOUS_FACTOR * low:
            return new
    elif not theirs:
        raise ValueError(
            "the times so far were read from several columns, such as a season and a round, but "
            "the new ones from one. Pass read(path, time=[...]) with the same columns."
        )
    elif len(ours) == len(theirs) and times.values.dtype.kind == "i":
        rest, values, worth = times.values, np.zeros_like(times.values), 1
        for our_room, their_room in zip(ours[::-1], theirs[::-1], strict=True):
            rest, count = np.divmod(rest, their_room)
            if count.max() >= our_room:
                break
            values, worth = values + worth * count, worth * our_room
        else:
            return replace(new, timeline=Timeline(replace(times, values=values + worth * rest)))
    raise ValueError(
        f"the new times, such as {times.values[-1]}, are made of several columns and do not fit "
        f"the scale of those so far, such as {earlier.values[-1]}. Read the old and the new rows "
        "together, and repeat the call on all of them."
    )
