"""Finds the columns of races and ballots: the entrants, the places, the events and the times."""

from agony_rs._files.doubt import Advice, Doubt

from .. import words
from ..apply.races import PLACE
from ..options import Auto
from ..sheet import Sheet
from .times import guess_formats, time_by_header


def guess_races(sheet: Sheet) -> bool:
    """Fills in the options, if the table has races."""
    given, told = sheet.given, sheet.given.layout == "races"
    name, place, time = (sheet.at(x) for x in ("source", "result", "time"))
    event = sheet.at("target") or sheet.at("event")

    def free() -> list[int]:
        return [at for at in range(sheet.width) if at not in name + place + event + time]

    def has_places(at: int) -> bool:
        return any(map(PLACE.fullmatch, sheet.filled_cells(at)))

    place = place or sheet.find(words.PLACE, list(filter(has_places, free())))
    name = name or sheet.find(words.ENTRANT, free())
    if given.source is None:
        event = event or sheet.find(words.EVENT, free())
    if told and sheet.width == 3 and not name + event:
        place = place or [2]
        event, name = ([at] for at in free())
    if not name and event and len(texts := [at for at in free() if sheet.kind(at) == "text"]) == 1:
        name = texts
    if len(name) == len(place) == 1:
        if isinstance(given.time, Auto) and sheet.header:
            # A column called `time` is how long each entrant took, unless it has dates.
            spans = [at for at in sheet.find(words.CLOCK, free()) if sheet.kind(at) != "date"]
            dated = [
                at for at in sorted(free() + event) if at not in spans and sheet.kind(at) != "clock"
            ]
            time = time_by_header(sheet, dated, name)
        if not event and not time and len(free()) == 1 and given.source is None and not sheet.files:
            event = free()
        if told or ((event or time or sheet.files) and has_places(*place)):
            sheet.choose(layout="races", source=sheet.keys(name), target=sheet.keys(event))
            sheet.choose(result=sheet.keys(place), result_is=given.result_is or "lowest-wins")
            sheet.choose(time=sheet.keys(time), weights=_copies(sheet, free(), event + time))
            if given.naming("scores", "wins"):
                raise ValueError("Races have one column of places or scores. Name it with result=.")
            guess_formats(sheet)
            return True
    if told or (place and sheet.header and not given.naming("result")):
        raise Doubt(
            'For races or ballots, say layout="races" and name the columns: the entrants with '
            f"source=, the events with target=, and the places with result=. {sheet.listing()}",
            *points_of_races(sheet),
        )
    return False


def _copies(sheet: Sheet, free: list[int], event: list[int]) -> object:
    """The column that says how often each event counts, as when equal ballots are listed once."""
    if not isinstance(sheet.given.weights, Auto):
        return sheet.given.weights
    events = list(zip(*map(sheet.first_cells, event), strict=True))
    for at in sheet.find(words.BALLOTS, free) if event else []:
        if len(set(zip(events, sheet.first_cells(at), strict=True))) == len(set(events)):
            return sheet.key(at)
    return True


def points_of_races(sheet: Sheet) -> list[Advice]:
    """For a row per entrant with a score. Nothing says whether much is good: in golf it is not."""
    columns = list(range(sheet.width))
    name = sheet.at("source") or sheet.find(words.ENTRANT, columns)
    event = (
        sheet.at("target") or sheet.find(words.EVENT, columns) or sheet.find(words.DATE, columns)
    )
    kinds = (*words.SCORE, words.RESULT | words.WON, words.DURATION)
    numbers = [at for at in columns if sheet.kind(at) == "number"]
    scores = (
        at for x in kinds for at in numbers if words.is_one_of(words.squash(sheet.name(at)), x)
    )
    if not (name and event and (score := sheet.at("result") or list(scores))):
        return []
    roles = {"source": name[0], "target": event[0], "result": score[0]}
    named = {"layout": "races"} | {role: sheet.key(at) for role, at in roles.items()}
    return [
        Advice(
            f"If these are races in which a {x} {named['result']!r} wins", **named, result_is=rule
        )
        for x, rule in (("higher", "highest-wins"), ("lower", "lowest-wins"))
    ]
