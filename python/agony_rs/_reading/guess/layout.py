"""Finds the layout of a table: a list of edges, races or a matrix."""

from contextlib import suppress

from agony_rs._advice import Keywords, Wording, keyword, refusal
from agony_rs._files.kinds import kind_of

from .. import headers, words
from ..account import columns_and_forms
from ..header_row import names_the_sides
from ..options import DECIDING
from ..sheet import Sheet
from .draft import Guess
from .outcome import guess_outcome
from .roles import guess_columns
from .sides import Sides, find_sides, sides_at, sides_by_values
from .time_columns import time_by_header, time_formats

_MOST_PAIRS = 3
"""A column of winners is compared with this many pairs of columns, those that share most names."""


def guess_options(guess: Guess) -> Sides | None:
    """Fills in the options. For a list of edges, returns its sides."""
    sheet, given = guess.sheet, guess.given
    if sheet.graph:
        guess_columns(guess, ends := _sides_of_graph(sheet))
        return ends
    guess.choose(header=bool(sheet.header), **sheet.table.settled)
    if given.layout == "matrix":
        if given.source is None:
            source, target = ("columns", "rows") if _rows_are_losers(sheet) else ("rows", "columns")
            guess.choose(source=source, target=target)
        return None
    if given.layout is None and given.source is None:
        _check_is_no_presence_table(sheet)
    sides = None if given.layout == "races" else find_sides(sheet)
    may_be_races = given.layout != "edges" and (sides is None or _is_unlikely(sheet, sides))
    if may_be_races and _guess_races(guess):
        return None
    if given.unranked:
        raise refusal(keyword("unranked"), " is for races and ballots, and these are edges.")
    guess_columns(guess, sides := sides or _sides_beside_a_result(sheet))
    return sides


def _rows_are_losers(sheet: Sheet) -> bool:
    """The corner of a matrix names its rows first, as in `loser / winner`."""
    corner = [] if sheet.labels is None else headers.tokens(sheet.name(sheet.labels))
    named = headers.sides_named(corner[0]) if corner and len(corner[0]) > 1 else []
    return any(side == 1 and pair.kind != "contest" for pair, side in named)


def _sides_beside_a_result(sheet: Sheet) -> Sides:
    """Sides under unknown headers are known by their values, if a column says who won: they are the
    only pair of columns that share names, or the pair whose names stand in that column."""
    candidates = sides_by_values(sheet) if sheet.header else []
    for sides in candidates[:_MOST_PAIRS]:
        source, target = map(sheet.key, sides.columns)
        with suppress(ValueError):
            trial = Guess(sheet)
            trial.choose(source=source, target=target)
            guess_outcome(trial, sides)
            is_named = str(trial.options.result_is).endswith("-name")
            if trial.options.naming(*DECIDING) and (is_named or len(candidates) == 1):
                return sides
    cause = "The headers do not say" if sheet.header else "The file has no header that says"
    raise refusal(f"{cause} which columns hold the two sides.", columns_and_forms(sheet))


def _sides_of_graph(sheet: Sheet) -> Sides:
    given = sheet.options
    if given.layout not in (None, "edges") or given.rename or given.same_names:
        raise ValueError(
            "A graph has its vertices and edges, so layout=, rename= and same_names= do not apply."
        )
    ends = sheet.at("source", "target")
    if ends not in ([], [0, 1], [1, 0]):
        raise ValueError("In a graph, the ends of an edge are called 'source' and 'target'.")
    source, target = ends or [0, 1]
    return sides_at(sheet, source, target, chosen=bool(ends))


def _is_unlikely(sheet: Sheet, sides: Sides) -> bool:
    """Beside a column of entrants, numbers under `x` and `y` are hardly the sides of a contest."""
    numbers = all(sheet.kind(at) != "text" for at in sides.columns)
    told = sides.chosen or sheet.options.naming(*DECIDING)
    others = [at for at in range(sheet.width) if at not in sides.columns]
    return (
        sides.kind == "contest"
        and not told
        and numbers
        and bool(sheet.find(words.ENTRANT[:2], others))
    )


def _check_is_no_presence_table(sheet: Sheet) -> None:
    """It has a date and a column of 0 and 1 for each vertex; or a name, a start and an end."""
    columns = range(sheet.width)
    dates = [at for at in columns if sheet.kind(at) == "date"] or sheet.find(("day",), [0])
    others = [at for at in columns if at not in dates and sheet.name(at)]
    marks = {"0", "1", "true", "false", "na"}
    flags = (marks.issuperset(map(str.lower, sheet.filled_cells(at))) for at in others)
    by_day = len(dates) == 1 and len(others) > 1 and all(flags)
    stays = len(others) == 1 and len(dates) == 2
    top = [] if sheet.header else sheet.sample[0][1:]
    days_on_top = len(top) > 1 and all(kind_of([cell]) == "date" for cell in top)
    long_words = [name for name in sheet.header if len(name) > 1]  # Animals may be called i and j.
    if (by_day or stays or days_on_top) and not names_the_sides(long_words, sheet.options):
        raise refusal(
            "This is a presence table: it says who was there, not who stood above whom. Read the "
            "contests, and pass this table ",
            Wording("to with_presence of their result", keyword("presence")),
            ".",
        )


def _guess_races(guess: Guess) -> bool:
    """Fills in the options, if the table has a row for each entrant of a race or ballot."""
    sheet, given = guess.sheet, guess.given
    is_told = given.layout == "races"
    name, place, time = (sheet.at(x) for x in ("source", "result", "time"))
    event = sheet.at("target") or sheet.at("event")

    def free() -> list[int]:
        return [at for at in range(sheet.width) if at not in name + place + event + time]

    def has_places(at: int) -> bool:
        return any(map(words.A_PLACE.fullmatch, sheet.filled_cells(at)))

    place = place or sheet.find(words.PLACE, list(filter(has_places, free())))
    name = name or sheet.find(words.ENTRANT, free())
    if given.source is None:
        event = event or sheet.find(words.EVENT, free())
    if is_told and sheet.width == 3 and not name + event and (place or sheet.kind(2) != "text"):
        place = place or [2]
        event, name = ([at] for at in free())
    if not name and event and len(texts := [at for at in free() if sheet.kind(at) == "text"]) == 1:
        name = texts
    if len(name) == len(place) == 1:
        if guess.is_open("time") and sheet.header:
            # A column called `time` is how long each entrant took, unless it has dates.
            spans = [at for at in sheet.find(words.CLOCK, free()) if sheet.kind(at) != "date"]
            dated = [at for at in sorted(free() + event) if sheet.kind(at) != "clock"]
            time = time_by_header(guess, [at for at in dated if at not in spans], name)
        if not event and not time and len(free()) == 1 and given.source is None and not sheet.files:
            event = free()
        if is_told or ((event or time or sheet.files) and has_places(*place)):
            if given.naming("scores", "wins"):
                text = "Races have one column of places or scores. Name it with "
                raise refusal(text, keyword("result"), ".")
            guess.choose(layout="races", source=sheet.keys(name), target=sheet.keys(event))
            guess.choose(result=sheet.keys(place), result_is=given.result_is or "lowest-wins")
            guess.choose(time=sheet.keys(time))
            if guess.is_open("weights"):
                guess.choose(weights=_copies(sheet, free(), event + time))
            guess.choose(time_format=time_formats(guess.sheet))
            return True
    if is_told or (place and sheet.header and not given.naming("result")):
        raise refusal(
            "For ", Keywords(layout="races"), " the headers must say which columns hold the "
            "entrant, the race and the place, and these do not.", columns_and_forms(sheet),
        )  # fmt: skip
    return False


def _copies(sheet: Sheet, free: list[int], event: list[int]) -> object:
    """The column that says how often each event counts, as when equal ballots are listed once."""
    events = list(zip(*map(sheet.first_cells, event), strict=True))
    for at in sheet.find(words.BALLOTS, free) if event else []:
        if len(set(zip(events, sheet.first_cells(at), strict=True))) == len(set(events)):
            return sheet.key(at)
    return True
