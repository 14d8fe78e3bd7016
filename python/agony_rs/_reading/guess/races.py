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
            *advise_races(sheet),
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


def advise_races(sheet: Sheet, by_values: bool = True) -> list[Advice]:
    """The options for a row per entrant. Each column is given, or known by its header, or else by
    its values. Nothing says whether a high score is good: in golf it is not."""
    columns = list(range(sheet.width))
    numbers = [at for at in columns if sheet.kind(at) == "number"]
    kinds = (*words.SCORE, words.RESULT | words.WON, words.DURATION)
    headed = [(at, words.squash(sheet.name(at))) for at in numbers]
    scores = [at for kind in kinds for at, word in headed if words.is_one_of(word, kind)]
    events = sheet.at("target") or sheet.find((*words.EVENT, *words.DATE), columns)
    names = sheet.at("source") or sheet.find(words.ENTRANT, columns)
    results = sheet.at("result") or sheet.find(words.PLACE, numbers) or scores
    if by_values:
        free = [at for at in columns if at not in events + names + results]
        events = events or [at for at in free if _may_be_event(sheet, at)]
        if events and not names:
            # Numbers are entrants only beside a known result: else any list of edges would fit.
            allowed = [at for at in free if sheet.kind(at) == "text"] or (free if results else [])
            names = [at for at in allowed if _may_be_entrant(sheet, at, events[0])]
        results = results or [at for at in numbers if at not in events[:1] + names[:1]][-1:]
    if not (events and names and results):
        return []
    source, target, result = (sheet.key(found[0]) for found in (names, events, results))
    named = {"layout": "races", "source": source, "target": target, "result": result}
    ways = {"higher": "highest-wins", "lower": "lowest-wins"}
    if results[0] not in scores and {"1", "2"} <= set(sheet.first_cells(results[0])):
        ways = {"lower": "lowest-wins", "higher": "highest-wins"}
    if sheet.is_called(results[0], *words.PLACE):
        del ways["higher"]
    return [
        Advice(f"If these are races in which a {way} {result!r} wins", **named, result_is=rule)
        for way, rule in ways.items()
    ]


def _may_be_event(sheet: Sheet, at: int) -> bool:
    """There are several events, each with its rows together, and two rows each on average."""
    return 1 < len(sheet.names(at)[1]) <= len(sheet) / 2 and sheet.comes_in_blocks(at)


def _may_be_entrant(sheet: Sheet, at: int, event: int) -> bool:
    """An entrant is once in an event, and some are in several."""
    cells, events = sheet.first_cells(at), sheet.first_cells(event)
    return len(set(zip(events, cells, strict=True))) == len(cells) > len(set(cells))
