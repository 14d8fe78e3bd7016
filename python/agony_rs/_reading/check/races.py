"""Refuses races whose rows seem to be grouped into the wrong events, or ranked by no place."""

import numpy as np

from agony_rs._files.doubt import Advice, Doubt
from agony_rs._files.numbers import Values

from .. import words
from ..apply.meetings import joined
from ..apply.races import Finishers
from ..guess.races import advise_races
from ..sheet import Sheet


def check_races(sheet: Sheet, finishers: Finishers) -> None:
    rows, [result] = finishers.rows, sheet.at("result")
    if not len(rows):
        return
    event, place = finishers.event[rows], finishers.place[rows]
    same = np.diff(event) == 0
    first, last = np.append(True, ~same), np.append(~same, True)
    if 3 * finishers.repeated.sum() > len(rows):  # More than shared cars and typing errors give.
        raise Doubt(
            f"Many entrants are in one race or ballot for the second time "
            f"({sheet.places(finishers.repeated)}). Give each event a name of its own.",
            *_finer_events(sheet, finishers, sheet.vertices(*sheet.at("source")).ends[0]),
        )
    if sheet.given.result_is:
        return

    is_place = sheet.is_called(result, *words.PLACE)
    word = words.squash(sheet.name(result))
    is_score = any(words.is_one_of(word, kind) for kind in (*words.SCORE, words.WON))
    beyond = (place[last] > np.bincount(finishers.event)[event[last]]) | (place[first] < 1)
    if is_score or (not is_place and word not in words.DURATION and beyond.mean() > 0.5):
        raise Doubt(f"The {sheet.title(result)} is not a place.", *advise_races(sheet))
    # After a true tie the next place is skipped. Two classes in one race give 1, 1, 2, 2.
    tied, goes_on = (same & (np.diff(place) == step) for step in (0, 1))
    doubled = 3 * tied.sum() > len(rows) > 3 and 4 * (tied[:-1] & goes_on[1:]).sum() >= len(rows)
    if doubled and sheet.given.layout is None:
        raise Doubt(
            f"Most places in {sheet.title(result)} come twice in a race, as if it had several "
            "classes.",
            *_finer_events(sheet, finishers, finishers.place),
            Advice("If they are ties", layout="races"),
        )
    if sheet.given.layout is None and (not same.any() or np.median(place[first]) > 1):
        raise Doubt(
            "The table has places, but most of its races would have one entrant or no winner. Say "
            'layout="races", and name the column of the events with target=, that of the entrants '
            f"with source=, and that of the places with result=. {sheet.listing()}",
            Advice("If the winners are simply not listed", layout="races"),
        )
    if (zero := place == 0).any() and place[first].any():
        raise Doubt(
            f"{sheet.where(rows[np.argmax(zero)])} has the place 0, which other races lack.",
            Advice("If it means no place", codes={"0": "unknown"}),
            Advice("If it is the best", result_is="lowest-wins"),
        )


def _finer_events(sheet: Sheet, finishers: Finishers, once: Values) -> list[Advice]:
    """The columns that part the events so that each of these values is there only once."""
    rows, advice = finishers.rows, []
    named = {"layout": "races", "source": sheet.options.source, "result": sheet.options.result}
    for at in sheet.free():
        event = joined(finishers.event[rows], sheet.names(at)[0][rows])
        if joined(event, once[rows]).max() == len(rows) - 1 and 2 * event.max() < len(rows):
            target = sheet.keys([*sheet.at("target"), at])
            advice.append(Advice(f"If {sheet.key(at)!r} tells them apart", **named, target=target))
    return advice
