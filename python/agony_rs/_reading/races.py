"""Races and ballots: one row for each entrant of each event, with a place or a score."""

import re
from math import nan
from typing import NamedTuple

import numpy as np

from agony_rs._advice import Advice, Message, keyword, refusal
from agony_rs._contests.meaning import Meaning
from agony_rs._files import limits
from agony_rs._files.cell_names import Names
from agony_rs._files.cell_numbers import Values
from agony_rs._files.column import Ints, Mask, quoted

from . import words
from .meetings import BadRows, Meetings, combined_codes, index_in_group
from .read_options import Options, texts
from .sheet import RACES_FORM, Sheet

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


def read_races(sheet: Sheet, given: Options, bad: BadRows, time: Values) -> Meetings:
    """Each pair of the n finishers of an event weighs 1 / (n - 1), so that each finisher takes
    part with a weight of 1. Equal places are a draw."""
    finishers = _finishers(sheet, bad, time)
    _check_events(sheet, given, finishers)  # Before the pairs, which may take much memory.
    rows, event, place, finished, _ = finishers
    copies = None
    for at in sheet.named("weights"):
        copies, valid = sheet.numbers(at)
        same = copies == copies[np.unique(event, return_index=True)[1][event]]
        bad.require(at, valid & same, "one number for the whole race or ballot")
    rows = rows[~bad.among(finished | ~bad.check_widths())[rows]]
    entrants = sheet.vertices(*sheet.named("source"))
    who, place = entrants.ends[0][rows], place[rows]
    if sheet.options.unranked == "last":
        rows, who, place = _with_the_unranked(sheet, event, rows, who, place)

    starts = np.flatnonzero(np.diff(event[rows], prepend=-1))
    sizes = np.diff(starts, append=len(rows))
    behind = np.repeat(sizes, sizes) - index_in_group(sizes) - 1
    limits.check_pairs(int(behind.sum()), int(sizes.max(initial=0)))
    ahead = np.repeat(np.arange(len(rows)), behind)
    other = ahead + 1 + index_in_group(behind)
    share = (1 if copies is None else copies[rows]) / np.maximum(np.repeat(sizes, sizes) - 1, 1)
    row = rows[ahead]
    return Meetings(
        Names(entrants.names, np.stack([who[ahead], who[other]])),
        row,
        None if sheet.options.weights is None else share[ahead],
        place[ahead] == place[other],
        Meaning("importance", event=event[row], count=None if copies is None else copies[row]),
        undecided=~finished,
        doubts=_doubt_the_unranked(sheet, rows[starts], sizes, copies),
    )


def _candidates(sheet: Sheet) -> Ints:
    """All entrants of the file who are somebody."""
    entrants = sheet.vertices(*sheet.named("source"))
    nobody = words.NO_NAME.union(texts(sheet.options.unknown))
    return np.flatnonzero([name not in nobody for name in entrants.names])


def _with_the_unranked(
    sheet: Sheet, event: Ints, rows: Ints, who: Ints, place: Values
) -> tuple[Ints, Ints, Values]:
    """Adds to each event those that it does not place, as tied for last. They get its first row."""
    candidates = _candidates(sheet)
    _, first, own = np.unique(event[rows], return_index=True, return_inverse=True)
    size = len(candidates)
    limits.check_pairs(len(first) * size * (size - 1) // 2, size)
    is_placed = np.zeros((len(first), max(candidates.max(initial=0), who.max(initial=0)) + 1), bool)
    is_placed[own, who] = True
    lacking, candidate = np.nonzero(~is_placed[:, candidates])
    rows, who = np.append(rows, rows[first][lacking]), np.append(who, candidates[candidate])
    place = np.append(place, np.full(len(lacking), np.inf))
    order = np.lexsort((place, event[rows]))
    return rows[order], who[order], place[order]


def _doubt_the_unranked(
    sheet: Sheet, rows: Ints, sizes: Ints, copies: Values | None
) -> list[Message]:
    """A runner may stay away from a race, but a voter who omits a candidate says something.

    `rows` has the first row of each event, and `sizes` the number of its finishers.
    """
    are_ballots = sheet.find(words.OF_BALLOTS, sheet.named("source", "target", "result"))
    short = sizes < (len(_candidates(sheet)) if are_ballots else 2)
    if sheet.options.unranked or not short.any():
        return []
    counts = np.ones(len(rows)) if copies is None else copies[rows]
    text = f"Of {counts.sum():,.0f} races or ballots, {counts[short].sum():,.0f} leave some names "
    text += f"unranked ({sheet.places(rows[short])}), and say nothing of those."
    if alone := counts[sizes < 2].sum():
        text += f" The {alone:,.0f} with one name give no edge at all."
    last = Advice("To put the unranked last", unranked="last")
    return [Message(text, last, Advice("If nothing is known of them", unranked="ignore"))]


def _finishers(sheet: Sheet, bad: BadRows, time: Values) -> Finishers:
    [name], [result] = sheet.named("source"), sheet.named("result")
    entrants = sheet.vertices(name)
    bad.require(name, ~entrants.among(words.NO_NAME)[0], "a name")
    place = sheet.each(
        result, lambda x: int(m[1]) if (m := words.A_PLACE.fullmatch(x)) else nan, float
    )
    finished = ~sheet.each(result, lambda cell: bool(_NO_PLACE.fullmatch(cell)))
    finished &= ~sheet.each(result, (sheet.options.codes or {}).__contains__)
    if sheet.options.result_is == "highest-wins" or np.isnan(place[finished]).any():
        values, valid = sheet.numbers(result)
        place = np.where(valid, values, place)
    place *= -1 if sheet.options.result_is == "highest-wins" else 1
    bad.require(result, ~np.isnan(place) | ~finished, "a place")

    event = np.zeros(len(sheet), np.int64) if sheet.rows.file is None else sheet.rows.file
    for at in sheet.named("target"):
        codes, cells = sheet.coded_cells(at)
        event = combined_codes(event, np.array(cells, str)[codes])
        bad.require(at, sheet.each(at, bool), "an event")
    # An event that comes again on another date is another event, unless each row has its own time.
    dated = combined_codes(event, time)
    if not sheet.named("target") or 2 * (dated.max(initial=0) + 1) <= len(sheet):
        event = dated

    rows = np.flatnonzero(finished)
    rows = rows[np.lexsort((place[rows], event[rows]))]
    repeated = finished.copy()
    repeated[
        rows[np.unique(combined_codes(event, entrants.ends[0])[rows], return_index=True)[1]]
    ] = False
    again = "for the second time in one race or ballot (its best place is no bad row)"
    bad.mark(
        repeated & ~entrants.among(words.NO_NAME)[0],
        lambda row: f"has {quoted(sheet.cell(name, row))} {again}",
    )
    return Finishers(rows, event, place, finished, repeated)


def _check_events(sheet: Sheet, given: Options, finishers: Finishers) -> None:
    """Refuses rows that seem to be grouped into the wrong events, or ranked by no place."""
    rows, [result] = finishers.rows, sheet.named("result")
    if not len(rows):
        if len(sheet):
            raise ValueError(f"The {sheet.title(result)} holds no places. {sheet.listing()}")
        return
    event, place = finishers.event[rows], finishers.place[rows]
    same = np.diff(event) == 0
    first, last = np.append(True, ~same), np.append(~same, True)
    finer = Message(
        " Name all columns that together tell the events apart, with ",
        keyword("target"),
        f". {sheet.listing()}",
    )
    if 3 * finishers.repeated.sum() > len(rows):  # More than shared cars and typing errors give.
        places = sheet.places(finishers.repeated)
        text = f"Many entrants are in one race or ballot for the second time ({places})."
        raise refusal(text, finer)
    if given.result_is:
        return

    is_place = sheet.is_called(result, *words.PLACE)
    word = words.squash(sheet.name(result))
    is_score = any(words.is_one_of(word, kind) for kind in (*words.SCORE, words.WON))
    # A place lies between 1 and the number of entrants.
    beyond = (place[last] > np.bincount(finishers.event)[event[last]]) | (place[first] < 1)
    if is_score or (not is_place and word not in words.DURATION and beyond.mean() > 0.5):
        raise refusal(
            f"The {sheet.title(result)} is not a place.",
            Advice("If the higher number wins", result_is="highest-wins"),
            Advice("If the lower number wins", result_is="lowest-wins"),
        )
    # After a true tie the next place is skipped. Two classes in one race give 1, 1, 2, 2.
    tied, goes_on = (same & (np.diff(place) == step) for step in (0, 1))
    doubled = 3 * tied.sum() > len(rows) > 3 and 4 * (tied[:-1] & goes_on[1:]).sum() >= len(rows)
    if doubled and given.layout is None:
        raise refusal(
            f"Most places in {sheet.title(result)} come twice in a race, as if it had several "
            "classes.",
            finer,
            Advice("If they are ties", layout="races"),
        )
    if given.layout is None and (not same.any() or np.median(place[first]) > 1):
        raise refusal(
            "The table has places, but most of its races would have one entrant or no winner. Say ",
            RACES_FORM,
            f" with the right columns. {sheet.listing()}",
        )
    if (zero := place == 0).any() and place[first].any():
        raise refusal(
            f"{sheet.row_title(rows[np.argmax(zero)])} has the place 0, which other races lack.",
            Advice("If it means no place", codes={"0": "unknown"}),
            Advice("If it is the best", result_is="lowest-wins"),
        )
