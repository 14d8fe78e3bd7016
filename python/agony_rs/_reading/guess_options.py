"""Fills in the options: the layout of a table, and the roles of the columns beside its sides."""

import re
from contextlib import suppress

import numpy as np

from agony_rs._advice import Advice, Keywords, Message, Wording, keyword, keywords_in_a_row, refusal
from agony_rs._files.cell_names import is_mail, items
from agony_rs._files.column import LIST_MARK, quoted
from agony_rs._files.raw_table import kind_of

from . import headers, words
from .guess_outcome import guess_outcome
from .guess_sides import Sides, check_first_row_is_data, find_sides, sides_at, sides_by_values
from .guess_time import time_by_header, time_by_values, time_formats
from .opening import names_the_sides
from .outcomes import read_outcome, yes_or_no
from .read_options import DECIDING, EXTRAS, ROLES
from .sheet import Guess, Sheet, at_most_one, unsettled

_MOST_PAIRS = 3
"""A column of winners is compared with this many pairs of columns, those that share most names."""


def guess_options(guess: Guess) -> Sides | None:
    """Fills in the options. For a list of edges, returns its sides."""
    sheet, given = guess.sheet, guess.given
    if sheet.graph:
        _guess_columns(guess, ends := _sides_of_graph(sheet))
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
    may_be_races = given.layout != "edges" and (sides is None or _are_unlikely_sides(sheet, sides))
    if may_be_races and _guess_races(guess):
        return None
    if given.unranked:
        raise refusal(keyword("unranked"), " is for races and ballots, and these are edges.")
    _guess_columns(guess, sides := sides or _sides_beside_a_result(sheet))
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
    raise unsettled(sheet, f"{cause} which columns hold the two sides.")


def _sides_of_graph(sheet: Sheet) -> Sides:
    given = sheet.options
    is_other_layout = given.layout not in (None, "edges")
    if is_other_layout or given.rename or given.same_names:
        named = keywords_in_a_row("layout", "rename", "same_names")
        raise refusal("A graph has its vertices and edges, so ", named, " do not apply.")
    ends = sheet.named("source", "target")
    if ends not in ([], [0, 1], [1, 0]):
        raise ValueError("In a graph, the ends of an edge are called 'source' and 'target'.")
    source, target = ends or [0, 1]
    return sides_at(sheet, source, target, chosen=bool(ends))


def _are_unlikely_sides(sheet: Sheet, sides: Sides) -> bool:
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
    name, place, time = (sheet.named(x) for x in ("source", "result", "time"))
    event = sheet.named("target") or sheet.named("event")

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
                guess.choose(weights=_column_of_ballot_counts(sheet, free(), event + time))
            guess.choose(time_format=time_formats(guess.sheet))
            return True
    if is_told or (place and sheet.header and not given.naming("result")):
        cause = Message(
            "For ",
            Keywords(layout="races"),
            " the headers must say which columns hold the entrant, the race and the place, and "
            "these do not.",
        )
        raise unsettled(sheet, cause)
    return False


def _column_of_ballot_counts(sheet: Sheet, free: list[int], event: list[int]) -> object:
    """The column that says how often each event counts, as when equal ballots are listed once."""
    events = list(zip(*map(sheet.first_cells, event), strict=True))
    for at in sheet.find(words.BALLOTS, free) if event else []:
        if len(set(zip(events, sheet.first_cells(at), strict=True))) == len(set(events)):
            return sheet.key(at)
    return True


# The columns of a list of edges


def _guess_columns(guess: Guess, sides: Sides) -> None:
    source, target = map(guess.sheet.key, sides.columns)
    guess.choose(layout="edges", source=source, target=target)
    sheet = guess.sheet
    for at in (taken := sheet.named(*ROLES)):
        if taken.count(at) > 1:
            raise ValueError(f"Two options ask for {sheet.title(at)}; each needs its own.")
    if sheet.was_read_before:
        for option in ("result", "scores", "wins", "draws", "neutral"):
            guess.settle(option, [])
        guess.settle("weights", sheet.find(("weight",), sheet.free()))
        guess.settle("time", sheet.find(("time",), sheet.free()))
    _check_is_directed(guess, sides)
    if not sheet.header:
        _roles_by_values(guess, sides)
        if guess.given.header is None:
            check_first_row_is_data(sheet, sides)
    # In a contest a column such as `margin` or `w` may be the result, so that comes first.
    weights_first = (
        guess.is_open("weights") and sides.kind != "contest" and not sheet.named(*DECIDING)
    )
    if weights_first and (found := _find_weights(guess, sides, words.WEIGHT)):
        guess.settle("weights", found)
    guess_outcome(guess, sides)
    _guess_weights_and_draws(guess, sides)
    if guess.is_open("time"):
        guess.settle("time", time_by_header(guess, guess.sheet.free(), sides.columns))
    guess.choose(time_format=time_formats(guess.sheet))
    if guess.is_open("home") and not sheet.was_read_before:
        guess.settle("home", _find_home(guess, sides))
    named = sheet.find(words.NEUTRAL, guess.sheet.free()) if guess.sheet.named("home") else []
    guess.settle("neutral", [at for at in named if -1 not in sheet.each(at, yes_or_no, int)][:1])
    if guess.is_open("split"):
        guess.choose(split=None if sheet.graph else _find_split(guess, sides))


def _guess_weights_and_draws(guess: Guess, sides: Sides) -> None:
    sheet = guess.sheet
    has_margins = sheet.named("scores") or str(sheet.options.result_is).endswith(
        ("first", "margin")
    )
    if guess.is_open("weights") and (has_margins or sheet.named("wins")):
        guess.choose(weights=True)
    elif guess.is_open("weights"):
        decides = sheet.named("result") and sheet.options.result_is != "source-won"
        guess.settle(
            "weights", _find_weights(guess, sides, words.COUNT if decides else words.WEIGHT)
        )
    for kind, header in (("counts", words.COUNT[1]), ("margins", "margin")):
        if sheet.find([header], guess.sheet.named("weights")):
            guess.choose(weights_are=guess.given.weights_are or kind)
    if has_margins and sides.kind != "decided":
        guess.settle("draws", [])
    elif guess.is_open("draws"):
        # Beside a source and a target, a tie is a link.
        header = f"{words.DRAW}|ties?" if sides.kind in ("decided", "contest") else words.DRAW
        guess.settle(
            "draws", at_most_one(sheet, sheet.find([header], guess.sheet.free(*EXTRAS)), "draws")
        )


def _check_is_directed(guess: Guess, sides: Sides) -> None:
    """Gephi writes the type of each edge into a column."""
    sheet, free = guess.sheet, guess.sheet.free()
    says_so = [at for at in free if "undirected" in map(str.lower, sheet.first_cells(at))]
    for at in says_so + sheet.find(["(?:edge)?type|(?:is)?directed"], free):
        flag = sheet.name(at).lower().endswith("directed")
        marks = {"false", "no", "0", "undirected"} if flag else {"undirected"}
        if (rows := sheet.each(at, lambda cell: cell.lower() in marks)).any():  # noqa: B023
            doubt = Message(
                f"The {sheet.title(at)} marks edges as undirected ({sheet.places(rows)}), and a "
                "hierarchy needs directed ones."
            )
            if directed := sheet.cells_in(at, ~rows):
                doubt = Message(
                    doubt, Advice("To read the others", where={sheet.key(at): directed})
                )
            if not sides.chosen:
                raise refusal(doubt)
            guess.warn(doubt)
            return


def _find_weights(guess: Guess, sides: Sides, known: tuple[str, ...]) -> list[int]:
    """Where animals or athletes meet, a weight may be that of a body, or a class of bodies."""
    sheet, free = guess.sheet, guess.sheet.free(*EXTRAS)
    has_bodies = sides.kind in ("decided", "contest") or "aggressor" in sides.marks[0]
    if has_bodies:
        free = [at for at in free if not re.search(words.BODY_WEIGHT, sheet.name(at))]
        free = [at for at in free if sheet.kind(at) != "text"]
    filled = [at for at in sheet.find(known, free) if sheet.filled_cells(at)]
    found = at_most_one(sheet, sheet.find(known[:1], free) or filled, "weights")
    if has_bodies and found and sheet.belongs_to_a_vertex(found[0], sides.columns, repeats=10):
        guess.warn(
            f"The {sheet.title(found[0])} is always the same for a vertex, as a body weight is.",
            Advice("If it does not say how much each edge counts", weights=None),
        )
    return found


def _roles_by_values(guess: Guess, sides: Sides) -> None:
    """Without a header, only the layouts of SNAP and KONECT are read unasked."""
    sheet, konect = guess.sheet, guess.sheet.table.konect
    free = [at for at in sheet.free(*EXTRAS) if sheet.kind(at) not in ("", "text")]
    time = [at for at in free if at == 3] if konect else time_by_values(sheet, free)
    if guess.is_open("time"):
        with_clock = list(map(sheet.kind, time)) == ["date", "clock"]
        guess.settle("time", time if with_clock else at_most_one(sheet, time, "time"))
    rest = [at for at in free if at not in time]
    if guess.is_open("weights") and rest and not guess.given.naming("scores", "wins"):
        if (rest == [2] and 3 in (*time, *sheet.named("time"))) or (konect and 2 in rest):
            guess.settle("weights", [2])
        elif not sides.chosen and not guess.given.naming("result"):
            raise unsettled(
                sheet,
                f"The file has no header, and column {rest[0]} (counting from 0) could be a time, "
                "a weight, a score or none of them.",
            )


def _find_home(guess: Guess, sides: Sides) -> list[int]:
    """The first side of a contest. In the log of a team, a column must say where it played."""
    sheet = guess.sheet
    if sides.kind not in ("contest", "unknown") or not sheet.named(*DECIDING):
        return []
    if (sides.kind == "unknown" or sides.is_log) and not sides.turned:
        for at in sheet.free():
            if _says_where(sheet, at):
                return [at]
    if sides.is_log:
        return []
    # A side that never loses is the winner, written first, unless it is called the home side.
    is_winner = _first_side_never_loses(guess) and "home" not in sides.first_marks
    return [] if is_winner else [sides.first_column]


def _says_where(sheet: Sheet, at: int) -> bool:
    first = set(map(words.plain, sheet.filled_cells(at)))
    if not first or not first <= words.VENUES.keys():
        return False
    said = set(map(words.plain, sheet.distinct_cells(at)))
    return said <= {"", *words.VENUES} and (said >= {"h", "a"} or bool(said & {"away", "@"}))


def _first_side_never_loses(guess: Guess) -> bool:
    """In ten rows that happens by chance once in a thousand."""
    sheet = guess.sheet
    for rows in (sheet.head, sheet):
        outcome = read_outcome(rows)
        if outcome is None or (outcome.lead < 0).any():
            return False
    if outcome is None or (outcome.lead > 0).sum() < 10:
        return False
    if sheet.options.result_is == "source-first" and not guess.given.result_is:
        [at] = sheet.named("result")
        guess.warn(
            f"By the scores in {sheet.title(at)}, {sheet.options.source!r} won every game. If the "
            "winner's score is written first, whoever that is, add a column that says who won.",
            Advice("If it did", result=sheet.key(at), result_is="source-first"),
        )
    return True


def _find_split(guess: Guess, sides: Sides) -> str | None:
    """How the names in a target's cell are set apart, if some cell has several."""
    given = guess.sheet.vertices(*sides.columns)
    if not re.search(f"[,;|{LIST_MARK}\\[]|@[^\0]*@", "\0".join(given.names)):
        return None
    used = [np.flatnonzero(np.bincount(ends)).tolist() for ends in given.ends]
    sources, targets = ([given.names[code] for code in codes] for codes in used)
    mark = _list_mark(guess, sides.columns[1], sources, targets)
    refused = [x for x in sources if LIST_MARK in x]
    if sides.kind in ("contest", "decided"):
        refused += [x for x in targets if len(items(x, mark)) > 1]
    if refused:
        advice = [] if refused[0] in sources else [Advice("If the source met each", split=mark)]
        if LIST_MARK not in refused[0]:
            advice.append(Advice("If it is one name", split=None))
        raise refusal(
            f"The cell {quoted(refused[0])} holds several names, which "
            "only a column of recipients may. Write one row for each pair.",
            *advice,
        )
    return mark if any(items(x, mark) != [x] for x in targets) else None


def _list_mark(guess: Guess, at: int, sources: list[str], targets: list[str]) -> str:
    """The character between the names of a list. A comma may also be part of a name, as in
    "Lee, Ann", so some cell must show by its parts that it is a list."""
    sheet = guess.sheet
    known, all_sources = {*sources, *targets}, "".join(sources)
    plural = headers.is_known(sheet.name(at)) and sheet.name(at).lower().endswith("s")
    for mark in (x for x in ";|," if x not in all_sources):
        unsure = None
        for cell in (x for x in targets if mark in x and not is_mail(x)):
            parts = [part.strip() for part in cell.removesuffix(mark).split(mark)]
            # Single letters are names only in a list that is spaced as people write one.
            name = r"[@\w][\w .'-]*\w|" + (r"\w" if f"{mark} " in cell else r"\d")
            plain = all(re.fullmatch(name, part) for part in parts)
            enough = plural or mark != "," or len(parts) > 2
            if (known.issuperset(parts) and len(cell) > 2) or (plain and enough and len(parts) > 1):
                return mark
            if plain and len(parts) > 1 and not known.isdisjoint(parts):
                unsure = cell
        if unsure:
            guess.warn(
                f"{quoted(unsure)} in {sheet.title(at)} is read as one name.",
                Advice("If it is several", split=mark),
            )
    return "lists"
