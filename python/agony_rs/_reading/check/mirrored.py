"""Finds games that are listed twice, once from each side."""

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._files.column import Ints
from agony_rs._files.doubt import Advice, Doubt

from ..apply.edges import Applied
from ..apply.meaning import swapped
from ..apply.meetings import joined, mirror_images
from ..guess.sides import Sides
from ..sheet import Sheet

_NEARLY_ALL = 0.9
"""Two sides who meet again with places changed mirror each other by chance in about every other
case. Where games are listed twice, only typing errors keep them from it."""
_FEWEST_PAIRS = 5
"""So many mirror each other by chance once in 32 times."""


def check_mirrored(sheet: Sheet, sides: Sides, applied: Applied) -> None:
    """Refuses where the table is a log of teams, or where dates or scores agree too. Else warns."""
    meetings, usable = applied.meetings, applied.usable
    if meetings.turned is None or not meetings.turned.any():
        return
    ends = swapped(meetings.names.ends, meetings.turned)[:, usable]  # In the order of the columns.
    if (found := _images(applied, ends)) is None:
        return
    first, again = found
    doubled = 2 * len(again) / ends.shape[1]
    time = applied.edges.columns.get("time")
    if sides.is_log:
        # Only some teams may have a log, and not for the same years. Most games between them count.
        between = np.count_nonzero(np.isin(ends[1], ends[0]))
        is_clear = doubled >= _NEARLY_ALL or (time is not None and 2 * len(again) > 0.7 * between)
    else:
        has_dates = isinstance(time, Times) and time.kind != "number"
        is_clear = doubled >= _NEARLY_ALL and len(again) > 1
        is_clear &= has_dates or meetings.weight is not None
    if is_clear or (doubled >= 0.5 and len(again) >= _FEWEST_PAIRS):
        one, other = (sheet.place(meetings.row[x[np.argmin(first)]]) for x in (first, again))
        doubt = Doubt(
            f"Games seem to be listed twice, from both sides: {other} mirrors {one} "
            f"({len(again):,} such pairs).",
            Advice("To count each game once", mirrored=True),
            Advice("If no game is listed twice", mirrored=False),
        )
        if is_clear:
            raise doubt
        sheet.doubts.append(doubt)


def _images(applied: Applied, ends: Ints) -> tuple[Ints, Ints] | None:
    """The mirror images, if nearly always when two met both ways round at one time, each of their
    games has one."""
    meetings, usable = applied.meetings, applied.usable
    pair = np.minimum(*ends) * len(meetings.names.names) + np.maximum(*ends)
    time = applied.time[meetings.row[usable]]
    # A plain sort is quick, and leaves the few rows whose two sides meet again at their time.
    key = pair + time * np.pi
    in_order = np.sort(key)
    again = np.isin(key, in_order[1:][np.diff(in_order) == 0])
    if not again.any():
        return None
    occasion, is_low_first = joined(pair[again], time[again]), (ends[0] < ends[1])[again]
    one_way, other_way = (np.bincount(occasion, x) for x in (is_low_first, ~is_low_first))
    among = usable.copy()
    among[usable] = again
    both_ways = np.minimum(one_way, other_way) > 0
    if not both_ways.any() or (one_way == other_way)[both_ways].mean() < _NEARLY_ALL:
        return None
    images = mirror_images(meetings, applied.time, among)
    mirrored = np.bincount(occasion[np.cumsum(among)[images[1]] - 1], minlength=len(one_way))
    return (
        images if (2 * mirrored == one_way + other_way)[both_ways].mean() >= _NEARLY_ALL else None
    )
