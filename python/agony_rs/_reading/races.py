"""Races and ballots: one row for each entrant of each event, with a place."""

import re

import numpy as np

from agony_rs._files import limits
from agony_rs._files.column import Ints, Mask, quoted
from agony_rs._files.numbers import Values

from . import words
from .contests import Meetings
from .meaning import Meaning
from .names import Names, read_names
from .options import Auto, keys
from .sheet import Sheet
from .time_columns import time_by_header
from .times import as_times, read_times

_PLACE = re.compile(r"(?i)[t=p#]? ?(\d{1,9})(?:[.,]0*|st|nd|rd|th|=|t|e|er|º|°)?")
_NO_PLACE = re.compile(r"[^\W\d]{0,12}|[^\w]*|\\N|[nN]/[aA]|[A-Za-z ]+")
"""Somebody who did not finish has a code such as DNF, or nothing."""


def find_races(sheet: Sheet) -> dict[str, list[int]] | None:
    """The columns of the names, the places, the events and the times."""
    options, told = sheet.options, sheet.options.layout == "races"
    given = [keys(x) for x in (options.source, options.result, options.target, options.time)]
    name, place, event, time = ([sheet.position(key) for key in some] for some in given)

    def free() -> list[int]:
        return sheet.others(name + place + event + time)

    place = place or sheet.find(words.PLACE, [at for at in free() if _has_places(sheet, at)])
    name = name or sheet.find(words.ENTRANT, free())
    event = event or sheet.find(words.EVENT, free())
    if told and sheet.width == 3 and not name + event:
        place = place or [2]
        event, name = ([at] for at in free())
    if not name and event and len(texts := [at for at in free() if sheet.kind(at) == "text"]) == 1:
        name = texts
    if len(name) == len(place) == 1:
        if isinstance(options.time, Auto) and sheet.header:
            # A column called `time` is how long each entrant took, unless it has dates.
            spans = [at for at in sheet.find(words.CLOCK, free()) if sheet.kind(at) != "date"]
            dated = [at for at in sheet.others(name + place + spans) if sheet.kind(at) != "clock"]
            time = time_by_header(sheet, dated, name)
        if not event and not time and len(free()) == 1:
            event = free()
        if told or ((event or time) and _has_places(sheet, *place)):
            return {"name": name, "place": place, "event": event, "time": time}
    if told or (place and sheet.header and not given[1]):
        raise ValueError(
            'For races or ballots, pass layout="races" and name the columns: the entrants with '
            f"source=, the events with target=, and the places with result=. {sheet.listing()}"
        )
    return None


def _has_places(sheet: Sheet, at: int) -> bool:
    return any(map(_PLACE.fullmatch, sheet.filled_cells(at)))


def read_races(sheet: Sheet, roles: dict[str, list[int]]) -> Meetings:
    """Each pair of the n finishers of an event weighs 1 / (n - 1), so that each finisher takes
    part with a weight of 1. Equal places are a draw."""
    [name], [place] = roles["name"], roles["place"]
    entrants = read_names(sheet.column(name))
    sheet.require(name, ~entrants.among(words.NO_NAME)[0], "a name")
    again = entrants.among({sheet.name(name)})[0] & bool(sheet.header)
    sheet.fault(again, lambda _: "repeats the header")
    places, finished = _read_places(sheet, place)
    finished |= again
    event = _events(sheet, roles)
    copies = _read_copies(sheet, roles, event)
    aligned = sheet.check_widths([at for columns in roles.values() for at in columns])
    rows = np.flatnonzero(finished & ~sheet.bad_rows(finished | ~aligned))
    rows = rows[np.lexsort((places[rows], event[rows]))]
    _check_events(sheet, roles, rows, event, entrants, places)

    starts = np.flatnonzero(np.diff(event[rows], prepend=-1))
    sizes = np.diff(starts, append=len(rows))
    behind = np.repeat(starts + sizes, sizes) - np.arange(len(rows)) - 1
    limits.check(int(behind.sum()), limits.ROWS, "pairs of entrants")
    ahead = np.repeat(np.arange(len(rows)), behind)
    other = ahead + 1 + np.arange(len(ahead)) - (np.cumsum(behind) - behind)[ahead]
    pairs = rows[np.stack([ahead, other])]
    weight = copies[pairs[0]] / (np.repeat(sizes, sizes)[ahead] - 1)
    return Meetings(
        Names(entrants.names, entrants.ends[0][pairs]),
        pairs[0],
        None if sheet.options.weights is None else weight,
        places[pairs[0]] == places[pairs[1]],
        roles,
        undecided=~finished,
        notes={"layout": "races"},
        meaning=Meaning(
            "importance",
            event=event[pairs[0]],
            count=copies[pairs[0]] if "weights" in roles else None,
        ),
    )


def _read_places(sheet: Sheet, at: int) -> tuple[Ints, Mask]:
    """The places, and the rows of those who finished or have a faulty place."""
    codes, cells = sheet.names(at)
    places = np.array([int(x[1]) if x else -1 for x in map(_PLACE.fullmatch, cells)], int)[codes]
    out = np.array([bool(_NO_PLACE.fullmatch(cell)) for cell in cells], bool)[codes]
    sheet.require(at, (places >= 0) | out, "a place")
    return places, ~out


def _read_copies(sheet: Sheet, roles: dict[str, list[int]], event: Ints) -> Values:
    """How often each event counts, as when equal ballots are listed once."""
    given = list(map(sheet.position, keys(sheet.options.weights)))
    free = sheet.others([at for columns in roles.values() for at in columns])
    found = sheet.find(words.BALLOTS, free) if isinstance(sheet.options.weights, Auto) else []
    for at in given or found:
        values, valid = sheet.numbers(at)
        first = np.unique(event, return_index=True)[1]
        same = values == values[first[event]]
        if given or same.all():
            sheet.require(at, valid & same, "one number for the whole race or ballot")
            roles["weights"] = [at]
            return values
    return np.ones(len(sheet))


def _joined(first: Ints, second: Ints) -> Ints:
    """One code for each distinct pair of codes."""
    return np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]


def _events(sheet: Sheet, roles: dict[str, list[int]]) -> Ints:
    """A code for each row. An event that comes again on another date is another event."""
    event = np.zeros(len(sheet), np.int64)
    for at in roles["event"]:
        codes, cells = sheet.names(at)
        event = _joined(event, np.unique(cells, return_inverse=True)[1][codes])
        sheet.require(at, np.array(list(map(bool, cells)), bool)[codes], "an event")
    if roles["time"] and len(sheet):
        parts = list(map(sheet.time_part, roles["time"]))
        times, valid, _ = read_times(parts, sheet.options.time_format)
        for at, mask in zip(roles["time"], valid, strict=True):
            sheet.require(at, mask, "a time like the others")
        known = np.logical_and.reduce(valid)
        moment = np.zeros(len(sheet), np.int64)
        moment[known] = np.unique(as_times(times, known).values, return_inverse=True)[1]
        dated = _joined(event, moment)
        if not roles["event"] or 2 * (dated.max() + 1) <= len(sheet):  # Else each has its own time.
            return dated
    return event


def _check_events(
    sheet: Sheet,
    roles: dict[str, list[int]],
    rows: Ints,
    event: Ints,
    entrants: Names,
    places: Ints,
) -> None:
    """Refuses where the rows seem to have been grouped into the wrong events."""
    advice = "Give each event a name of its own, in one column."
    entrant, same = entrants.ends[0][rows], np.diff(event[rows]) == 0
    _, firsts = np.unique(_joined(event[rows], entrant), return_index=True)
    if len(firsts) < len(rows):
        twice = np.setdiff1d(np.arange(len(rows)), firsts)[0]
        raise ValueError(
            f"{sheet.where(rows[twice])} has {quoted(entrants.names[entrant[twice]])} for the "
            f"second time in one race or ballot. {advice}"
        )
    # After a true tie the next place is skipped. Two classes in one race give 1, 1, 2, 2.
    tied = same & (np.diff(places[rows]) == 0)
    goes_on = same & (np.diff(places[rows]) == 1)
    doubled = 3 * tied.sum() > len(rows) > 3 and 4 * (tied[:-1] & goes_on[1:]).sum() >= len(rows)
    if doubled and sheet.options.layout is None:
        raise ValueError(
            f"Most places in {sheet.title(roles['place'][0])} come twice in a race, as if it had "
            f'several classes. {advice} If they are ties, pass layout="races".'
        )
    best = places[rows][np.append(True, ~same)[: len(rows)]]
    if sheet.options.layout is None and len(rows) and (not same.any() or np.median(best) > 1):
        raise ValueError(
            "The table has places, but most of its races would have one entrant or no winner. Pass "
            'layout="races", and name the column of the events with target=, that of the entrants '
            f"with source=, and that of the places with result=. {sheet.listing()}"
        )
    zero = places[rows] == 0
    if zero.any() and best.any():
        raise ValueError(
            f"{sheet.where(rows[np.argmax(zero)])} has the place 0, which other races lack. If it "
            "means no place, leave the cell empty."
        )
