"""Races and ballots: one row for each entrant of each event, with a place or a score."""

import re
from math import nan
from typing import NamedTuple

import numpy as np

from agony_rs._files import limits
from agony_rs._files.column import Ints, Mask, quoted
from agony_rs._files.numbers import Values

from .. import words
from ..names import Names
from ..sheet import Sheet
from .meaning import Meaning
from .meetings import Meetings, joined

PLACE = re.compile(r"(?i)[t=p#]? ?(\d{1,9})(?:[.,]0*|st|nd|rd|th|=|t|e|er|º|°)?")
_NO_PLACE = re.compile(r"[^\W\d]{0,12}|[^\w]*|\\N|[nN]/[aA]|[A-Za-z ]+")
"""Somebody who did not finish has a code such as DNF, or nothing."""


class Finishers(NamedTuple):
    rows: Ints
    """By event, and within each from the best to the worst."""
    event: Ints
    place: Values
    """These two have an entry for every row of the sheet. A score counts as a negative place."""
    finished: Mask
    repeated: Mask
    """The rows of an entrant who has a better place in the same event."""


def read_finishers(sheet: Sheet, time: Values) -> Finishers:
    [name], [result] = sheet.at("source"), sheet.at("result")
    entrants = sheet.vertices(name)
    sheet.require(name, ~entrants.among(words.NO_NAME)[0], "a name")
    place = sheet.each(result, lambda x: int(m[1]) if (m := PLACE.fullmatch(x)) else nan, float)
    finished = ~sheet.each(result, lambda cell: bool(_NO_PLACE.fullmatch(cell)))
    finished &= ~sheet.each(result, (sheet.options.codes or {}).__contains__)
    if sheet.options.result_is == "highest-wins" or np.isnan(place[finished]).any():
        values, valid = sheet.numbers(result)
        place = np.where(valid, values, place)
    place *= -1 if sheet.options.result_is == "highest-wins" else 1
    sheet.require(result, ~np.isnan(place) | ~finished, "a place")

    event = np.zeros(len(sheet), np.int64) if sheet.rows.file is None else sheet.rows.file
    for at in sheet.at("target"):
        codes, cells = sheet.names(at)
        event = joined(event, np.array(cells, str)[codes])
        sheet.require(at, sheet.each(at, bool), "an event")
    # An event that comes again on another date is another event, unless each row has its own time.
    dated = joined(event, time)
    if not sheet.at("target") or 2 * (dated.max(initial=0) + 1) <= len(sheet):
        event = dated

    rows = np.flatnonzero(finished)
    rows = rows[np.lexsort((place[rows], event[rows]))]
    repeated = finished.copy()
    repeated[rows[np.unique(joined(event, entrants.ends[0])[rows], return_index=True)[1]]] = False
    again = "for the second time in one race or ballot (its best place is no bad row)"
    sheet.fault(
        repeated & ~entrants.among(words.NO_NAME)[0],
        lambda row: f"has {quoted(sheet.cell(name, row))} {again}",
    )
    return Finishers(rows, event, place, finished, repeated)


def read_races(sheet: Sheet, finishers: Finishers) -> Meetings:
    """Each pair of the n finishers of an event weighs 1 / (n - 1), so that each finisher takes
    part with a weight of 1. Equal places are a draw."""
    rows, event, place, finished, _ = finishers
    copies = None
    for at in sheet.at("weights"):
        copies, valid = sheet.numbers(at)
        same = copies == copies[np.unique(event, return_index=True)[1][event]]
        sheet.require(at, valid & same, "one number for the whole race or ballot")
    rows = rows[~sheet.bad_rows(finished | ~sheet.check_widths())[rows]]

    starts = np.flatnonzero(np.diff(event[rows], prepend=-1))
    sizes = np.diff(starts, append=len(rows))
    behind = np.repeat(starts + sizes, sizes) - np.arange(len(rows)) - 1
    limits.check_pairs(int(behind.sum()), int(sizes.max(initial=0)))
    ahead = np.repeat(rows, behind)
    other = rows[
        np.arange(len(ahead))
        + np.repeat(np.arange(len(rows)) + 1 + behind - np.cumsum(behind), behind)
    ]
    share = (1 if copies is None else copies[rows]) / np.maximum(np.repeat(sizes, sizes) - 1, 1)
    entrants = sheet.vertices(*sheet.at("source"))
    return Meetings(
        Names(entrants.names, np.stack([entrants.ends[0][x] for x in (ahead, other)])),
        ahead,
        None if sheet.options.weights is None else np.repeat(share, behind),
        place[ahead] == place[other],
        Meaning("importance", event=event[ahead], count=None if copies is None else copies[ahead]),
        undecided=~finished,
    )
