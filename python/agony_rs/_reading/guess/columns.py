"""Finds the columns beside the two sides: the weights, the draws, the home side and the times."""

import re

import numpy as np

from agony_rs._files.column import LIST_MARK, quoted
from agony_rs._files.doubt import Advice, Doubt

from .. import words
from ..apply.pairs import is_mail, items, read_outcome
from ..apply.results import yes_or_no
from ..options import DECIDING, EXTRAS, ROLES, Auto
from ..sheet import Sheet
from . import headers
from .outcome import guess_outcome
from .sides import Sides, check_first_row_is_data
from .times import belongs_to_a_vertex, guess_formats, time_by_header, time_by_values


def guess_columns(sheet: Sheet, sides: Sides) -> None:
    source, target = map(sheet.key, sides.columns)
    sheet.choose(layout="edges", source=source, target=target)
    for at in (taken := sheet.at(*ROLES)):
        if taken.count(at) > 1:
            raise ValueError(f"Two options ask for {sheet.title(at)}; each needs its own.")
    if sheet.was_read_before:
        for option in ("result", "scores", "wins", "draws", "neutral"):
            sheet.settle(option, [])
        sheet.settle("weights", sheet.find(("weight",), sheet.free()))
        sheet.settle("time", sheet.find(("time",), sheet.free()))
    _check_is_directed(sheet, sides)
    if not sheet.header:
        _roles_by_values(sheet)
        check_first_row_is_data(sheet, sides)
    # In a contest a column such as `margin` or `w` may be the result, so that comes first.
    weights_first = sheet.is_open("weights") and sides.kind != "contest" and not sheet.at(*DECIDING)
    if weights_first and (found := _find_weights(sheet, sides, words.WEIGHT)):
        sheet.settle("weights", found)
    guess_outcome(sheet, sides)
    _guess_weights_and_draws(sheet, sides)
    if sheet.is_open("time"):
        found = time_by_header(sheet, sheet.free(), sides.columns) if sheet.header else []
        sheet.settle("time", found)
    guess_formats(sheet)
    _guess_venue(sheet, sides)
    if sheet.is_open("split"):
        sheet.choose(split=None if sheet.graph else _find_split(sheet, sides))


def _guess_weights_and_draws(sheet: Sheet, sides: Sides) -> None:
    has_margins = sheet.at("scores") or str(sheet.options.result_is).endswith(("first", "margin"))
    if sheet.is_open("weights") and (has_margins or sheet.at("wins")):
        sheet.choose(weights=True)
    elif sheet.is_open("weights"):
        decides = sheet.at("result") and sheet.options.result_is != "source-won"
        known = words.COUNT if decides else words.WEIGHT
        sheet.settle("weights", _find_weights(sheet, sides, known))
    for kind, header in (("counts", words.COUNT[1]), ("margins", "margin")):
        if sheet.find([header], sheet.at("weights")):
            sheet.choose(weights_are=sheet.given.weights_are or kind)
    if has_margins and sides.kind != "decided":
        sheet.settle("draws", [])
    elif sheet.is_open("draws"):
        # Beside a source and a target, a tie is a link.
        header = f"{words.DRAW}|ties?" if sides.kind in ("decided", "contest") else words.DRAW
        sheet.settle("draws", sheet.only(sheet.find([header], sheet.free(*EXTRAS)), "draws"))


def _guess_venue(sheet: Sheet, sides: Sides) -> None:
    if sheet.is_open("home") and not sheet.was_read_before:
        sheet.settle("home", _find_home(sheet, sides))
    named = sheet.find(words.NEUTRAL, sheet.free()) if sheet.at("home") else []
    sheet.settle("neutral", [at for at in named if -1 not in sheet.each(at, yes_or_no, int)][:1])


def _check_is_directed(sheet: Sheet, sides: Sides) -> None:
    """Gephi writes the type of each edge into a column."""
    free = sheet.free()
    says_so = [at for at in free if "undirected" in map(str.lower, sheet.first_cells(at))]
    for at in says_so + sheet.find(["(?:edge)?type|(?:is)?directed"], free):
        flag = sheet.name(at).lower().endswith("directed")
        marks = {"false", "no", "0", "undirected"} if flag else {"undirected"}
        if (rows := sheet.each(at, lambda cell: cell.lower() in marks)).any():  # noqa: B023
            directed = [cell for cell in sheet.names(at)[1] if cell.lower() not in marks]
            doubt = Doubt(
                f"The {sheet.title(at)} marks edges as undirected ({sheet.places(rows)}), and a "
                "hierarchy needs directed ones.",
                Advice("To read the others", where={sheet.key(at): directed}),
            )
            if not sides.chosen:
                raise doubt
            sheet.doubts.append(doubt)
            return


def _find_weights(sheet: Sheet, sides: Sides, known: tuple[str, ...]) -> list[int]:
    """Where animals or athletes meet, a weight may be that of a body, or a class of bodies."""
    free = sheet.free(*EXTRAS)
    has_bodies = sides.kind in ("decided", "contest") or "aggressor" in sides.marks[0]
    if has_bodies:
        free = [at for at in free if not re.search(words.BODY_WEIGHT, sheet.name(at))]
        free = [at for at in free if sheet.kind(at) != "text"]
    filled = [at for at in sheet.find(known, free) if sheet.filled_cells(at)]
    found = sheet.only(sheet.find(known[:1], free) or filled, "weights")
    if has_bodies and found and belongs_to_a_vertex(sheet, found[0], sides.columns, repeats=10):
        sheet.doubt(
            f"The {sheet.title(found[0])} is always the same for a vertex, as a body weight is.",
            Advice("If it does not say how much each edge counts", weights=None),
        )
    return found


def _roles_by_values(sheet: Sheet) -> None:
    """Without a header, only the layouts of SNAP and KONECT are read unasked."""
    given, konect = sheet.given, sheet.table.konect
    free = [at for at in sheet.free(*EXTRAS) if sheet.kind(at) not in ("", "text")]
    time = [3] * (3 in free) if konect else time_by_values(sheet, free)
    if isinstance(given.time, Auto):
        with_clock = list(map(sheet.kind, time)) == ["date", "clock"]
        sheet.choose(time=sheet.keys(time if with_clock else sheet.only(time, "time")))
    rest = [at for at in free if at not in time]
    if isinstance(given.weights, Auto) and rest and not given.naming("scores", "wins"):
        before_the_time = rest == [2] and 3 in (*time, *sheet.at("time"))
        if not (before_the_time or (konect and 2 in rest)):
            raise Doubt(
                f"The file has no header, and column {rest[0]} (counting from 0) could be a time, "
                "a weight or neither.",
                *[Advice(f"If column {rest[0]} is a time", time=rest[0])] * (not sheet.at("time")),
                Advice(f"If column {rest[0]} is a weight", weights=rest[0]),
                Advice(f"To do without column {rest[0]}", weights=None),
                Advice(f"If column {rest[0]} says who won", result=rest[0]),
            )
        sheet.choose(weights=2)


def _find_home(sheet: Sheet, sides: Sides) -> list[int]:
    """The first side of a contest. In the log of a team, a column must say where it played."""
    if sides.kind not in ("contest", "unknown") or not sheet.at(*DECIDING):
        return []
    if (sides.kind == "unknown" or sides.is_log) and not sides.turned:
        for at in sheet.free():
            if _says_where(sheet, at):
                return [at]
    return [] if sides.is_log or _first_side_never_loses(sheet) else [sides.columns[sides.turned]]


def _says_where(sheet: Sheet, at: int) -> bool:
    first = set(map(words.plain, sheet.filled_cells(at)))
    if not first or not first <= words.VENUES.keys():
        return False
    said = set(map(words.plain, sheet.names(at)[1]))
    return said <= {"", *words.VENUES} and (said >= {"h", "a"} or bool(said & {"away", "@"}))


def _first_side_never_loses(sheet: Sheet) -> bool:
    """In ten rows that happens by chance once in a thousand."""
    for rows in (sheet.head, sheet):
        outcome = read_outcome(rows, [])
        if outcome is None or (outcome.lead < 0).any():
            return False
    if outcome is None or (outcome.lead > 0).sum() < 10:
        return False
    if sheet.options.result_is == "source-first" and not sheet.given.result_is:
        [at] = sheet.at("result")
        sheet.doubt(
            f"By the scores in {sheet.title(at)}, {sheet.options.source!r} won every game. If the "
            "winner's score is written first, whoever that is, add a column that says who won.",
            Advice("If it did", result=sheet.key(at), result_is="source-first"),
        )
    return True


def _find_split(sheet: Sheet, sides: Sides) -> str | None:
    """How the names in a target's cell are set apart, if some cell has several."""
    given = sheet.vertices(*sides.columns)
    if not re.search(f"[,;|{LIST_MARK}\\[]|@[^\0]*@", "\0".join(given.names)):
        return None
    used = [np.flatnonzero(np.bincount(ends)).tolist() for ends in given.ends]
    sources, targets = ([given.names[code] for code in codes] for codes in used)
    mark = _list_mark(sheet, sides.columns[1], sources, targets)
    refused = [x for x in sources if LIST_MARK in x]
    if sides.kind in ("contest", "decided"):
        refused += [x for x in targets if items(x, mark)[1:]]
    if refused:
        raise Doubt(
            f"The cell {quoted(refused[0].replace(LIST_MARK, ', '))} holds several names, which "
            "only a column of recipients may. Write one row for each pair.",
            *[Advice("If the source met each of them", split=mark)] * (refused[0] not in sources),
            *[Advice("If it is one name", split=None)] * (LIST_MARK not in refused[0]),
        )
    return mark if any(items(x, mark) != [x] for x in targets) else None


def _list_mark(sheet: Sheet, at: int, sources: list[str], targets: list[str]) -> str:
    """The character between the names of a list. A comma may also be part of a name, as in
    "Lee, Ann", so some cell must show by its parts that it is a list."""
    known, all_sources = {*sources, *targets}, "".join(sources)
    plural = headers.is_known(sheet.name(at)) and sheet.name(at).lower().endswith("s")
    for mark in (x for x in ";|," if x not in all_sources):
        unsure = None
        for cell in (x for x in targets if mark in x and not is_mail(x)):
            parts = [part.strip() for part in cell.removesuffix(mark).split(mark)]
            # Single letters are names only in a list that is spaced as people write one.
            name = r"[@\w][\w .'-]*\w|\d" + r"|\w" * (f"{mark} " in cell)
            plain = all(re.fullmatch(name, part) for part in parts)
            enough = plural or mark != "," or len(parts) > 2
            if (known.issuperset(parts) and len(cell) > 2) or (plain and enough and parts[1:]):
                return mark
            unsure = cell if plain and parts[1:] and not known.isdisjoint(parts) else unsure
        if unsure:
            sheet.doubt(
                f"{quoted(unsure)} in {sheet.title(at)} is read as one name.",
                Advice("If it is several", split=mark),
            )
    return "lists"
