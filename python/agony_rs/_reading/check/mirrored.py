"""Finds games that are listed twice, once from each side."""

import numpy as np

from agony_rs._advice import Advice, Message, refusal
from agony_rs._contests.meaning import swapped
from agony_rs._contests.times import Times
from agony_rs._files.column import Ints

from ..apply.meetings import Applied, joined, mirror_images
from ..guess.sides import Sides
from ..sheet import Sheet

_NEARLY_ALL = 0.9
"""Two sides who meet again with places changed mirror each other by chance in about every other
case. Where games are listed twice, only typing errors keep them from it."""
_MANY = 5
"""Five pairs of players all mirror each other by chance once in 32 times."""


def check_mirrored(sheet: Sheet, sides: Sides, applied: Applied) -> list[Message] | None:
    """Raises where that is clear, and gives a warning where it is likely. None says that no rows
    mirror each other, or that the user has answered.

    A return game with the same winner is a mirror image too. So more must speak for it: the header
    of a log, dates or scores that agree, or the order of the rows.
    """
    meetings, usable = applied.meetings, applied.usable
    if sheet.options.mirrored is not None or meetings.turned is None or not meetings.turned.any():
        return None
    ends = swapped(meetings.names.ends, meetings.turned)[:, usable]  # In the order of the columns.
    if (found := _images(applied, ends)) is None:
        return None
    first, again = found
    doubled = 2 * len(again) / ends.shape[1]
    is_whole = doubled >= _NEARLY_ALL
    pairs = joined(*np.sort(meetings.names.ends[:, first], axis=0)).max() + 1
    players, is_many = len(np.unique(ends)), pairs >= _MANY
    is_adjacent = bool((meetings.row[again] - meetings.row[first] == 1).all())
    has_scores, time = meetings.weight is not None, applied.edges.columns.get("time")
    times_differ = bool((applied.time != applied.time[0]).any())

    is_round_robin = ends.shape[1] == joined(*ends).max() + 1 == players * (players - 1)
    is_round_robin &= not times_differ

    home = meetings.meaning.home
    if sides.is_log and home is not None and (home[first] != home[again]).all():
        is_clear = is_likely = False  # Each winner won once at home and once away.
    elif sides.is_log:
        team, teams = sheet.names(sides.columns[sides.turned])
        by_team = np.count_nonzero(np.diff(team)) + 1 == len(teams)
        # Only some teams may have a log, and not for the same years. Most games between them count.
        is_part = times_differ and 2 * len(again) > 0.7 * np.isin(ends[1], ends[0]).sum()
        is_clear = is_whole and (times_differ or has_scores or is_adjacent or players > 3)
        is_clear |= (is_whole or is_part) and (by_team or is_many)
        # A double round robin without upsets looks the same. No two then have as many wins.
        wins = np.bincount(meetings.names.ends[0][usable], minlength=players)
        is_clear &= not (is_round_robin and len(set(wins.tolist())) == players > 2)
        is_likely = (is_whole and pairs > 2) or (is_many and doubled >= 0.5)
    elif not sides.marks[sides.turned].isdisjoint(("home", "white")):
        # These two change places for a return game, but not when one game is listed again.
        is_clear = False
        is_likely = is_whole and has_scores and (is_many or (times_differ and pairs > 1))
    else:
        has_dates = times_differ and isinstance(time, Times) and time.kind != "number"
        is_clear = is_whole and pairs > 1 and (has_dates or has_scores)
        is_likely = (
            doubled >= 0.5 and pairs > 2 and (is_adjacent or (is_many and not is_round_robin))
        )

    one, other = (sheet.place(meetings.row[x[np.argmin(first)]]) for x in (first, again))
    doubt = Message(
        f"Games seem to be listed twice, from both sides: {other} mirrors {one} "
        f"({len(again):,} such pairs).",
        Advice("To count each game once", mirrored=True),
        Advice("If no game is listed twice", mirrored=False),
    )
    if is_clear:
        raise refusal(doubt)
    return [doubt] if is_likely else []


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
    # Equal numbers are needed for what follows, and much quicker to rule out.
    if not both_ways.any() or (one_way == other_way)[both_ways].mean() < _NEARLY_ALL:
        return None
    images = mirror_images(meetings, applied.time, among)
    mirrored = np.bincount(occasion[np.cumsum(among)[images[1]] - 1], minlength=len(one_way))
    return (
        images if (2 * mirrored == one_way + other_way)[both_ways].mean() >= _NEARLY_ALL else None
    )
