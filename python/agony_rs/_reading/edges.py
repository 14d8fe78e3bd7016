"""A table with the two ends of an edge in each row."""

import re

import numpy as np

from agony_rs._files.column import Ints, Mask
from agony_rs._files.numbers import Values

from . import words
from .contests import Meetings
from .meaning import Meaning
from .name_checks import check_rows, split_recipients
from .names import Names, read_names
from .options import Auto, keys
from .outcome import Outcome, read_yes_or_no
from .sheet import Sheet
from .sides import Sides
from .time_columns import belongs_to_a_vertex, time_by_header, time_by_values
from .who_won import find_outcome


def read_edge_rows(
    sheet: Sheet, sides: Sides, vertices: Names | None = None, meaning: Meaning | None = None
) -> Meetings:
    """`vertices` are given for a graph file, which has numbered them itself."""
    roles, outcome = _find_roles(sheet, sides)
    weight = None
    for at in roles["weights"]:
        weight, valid = sheet.numbers(at)
        sheet.require(at, valid, "a number")
    names, row = vertices, np.arange(len(sheet))
    if names is None:
        names = read_names(*map(sheet.column, sides.columns))
        check_rows(sheet, sides.columns, names, weight)
        directed = sides.kind != "contest" and sides.kind != "decided"
        names, row = split_recipients(sheet, sides.columns[1], names, directed)

    meaning = _meaning(sheet, sides, roles, outcome, meaning or Meaning()).take(row)
    if len(row) > len(sheet):
        meaning.event = row
    if outcome.wins is not None:
        counts = [*outcome.wins, *(sheet.numbers(at).values for at in roles["draws"])]
        return _from_wins(names, row, counts, weight, roles, meaning)
    draw = np.zeros(len(sheet), bool)
    for at in roles["draws"]:
        draw |= read_yes_or_no(sheet, at, "yes or no (draws=None ignores the column)")
    if outcome.lead is not None:
        draw |= outcome.lead == 0
        names = Names(names.names, np.where(outcome.lead[row] < 0, names.ends[::-1], names.ends))
        meaning = meaning.turn(outcome.lead[row] < 0)
        if outcome.is_margin and weight is None and sheet.options.weights is not None:
            meaning.weights_are = "margins"
            weight = np.where(draw, 1, abs(np.nan_to_num(outcome.lead)))
    if outcome.role == "draws":
        roles["draws"] = roles["draws"] + outcome.columns
    weight = None if weight is None else weight[row]
    draw = draw[row] | _says_draw(names, sides)
    notes = {"result": outcome.note}
    return Meetings(
        names, row, weight, draw, roles, outcome.undecided, notes, vertices is not None, meaning
    )


def _meaning(
    sheet: Sheet, sides: Sides, roles: dict[str, list[int]], outcome: Outcome, meaning: Meaning
) -> Meaning:
    """For each row, as its source sees it."""
    options = sheet.options
    if outcome.scores is not None:
        meaning.scores = outcome.scores
    if sheet.find(("count|frequency|freq|n",), roles["weights"]):
        meaning.weights_are = "counts"
    elif sheet.find(("margin",), roles["weights"]):
        meaning.weights_are = "margins"
    is_contest = sides.kind in ("contest", "unknown") and bool(outcome.columns)
    if isinstance(options.home, Auto) and is_contest and "" not in sides.marks[sides.turned]:
        meaning.home = np.full(len(sheet), -1 if sides.turned else 1)
    elif options.home is None:
        meaning.home = None
    for at in map(sheet.position, keys(options.home)):
        meaning.home = _read_home(sheet, sides, at)
    neutral = list(map(sheet.position, keys(options.neutral)))
    if isinstance(options.neutral, Auto) and meaning.home is not None:
        neutral = sheet.find(("(?:is)?neutral(?:site|venue|ground)?",), sheet.others([]))[:1]
    for at in neutral:
        home = 1 if meaning.home is None else meaning.home
        meaning.home = np.where(read_yes_or_no(sheet, at, "yes or no"), 0, home)
    for at in map(sheet.position, keys(options.covariates)):
        meaning.covariates[sheet.name(at) or str(at)], valid = sheet.numbers(at)
        sheet.require(at, valid, "a number")
    return meaning


def _read_home(sheet: Sheet, sides: Sides, at: int) -> Ints:
    codes, cells = sheet.names(at)
    known = {"1": 1, "+1": 1, "h": 1, "home": 1, "0": 0, "n": 0, "neutral": 0, "": 0}
    known |= {"-1": -1, "a": -1, "away": -1}
    home = np.array([known.get(x.lower().removesuffix(".0"), 2) for x in cells], int)[codes]
    named, source, target = read_names(*map(sheet.column, [at, *sides.columns])).ends
    if (home == 2).any():
        home = np.where(named == source, 1, np.where(named == target, -1, 0))
    return home


def _says_draw(names: Names, sides: Sides) -> Mask:
    """The rows that have a word such as "draw" in place of both winner and loser."""
    spellings = {x for word in words.DRAWN for x in (word, word.title(), word.upper())}
    said = names.among(spellings if sides.kind == "decided" else set())
    return np.asarray(said.any(axis=0) & (said | names.among({""})).all(axis=0))


def _from_wins(
    names: Names,
    row: Values,
    counts: list[Values],
    weight: Values | None,
    roles: dict[str, list[int]],
    meaning: Meaning,
) -> Meetings:
    """`counts` are the wins of the source, those of the target, and perhaps the draws."""
    table = np.stack(counts, axis=1)[row]
    pair, kind = np.nonzero(np.nan_to_num(table))
    ends = np.where(kind == 1, names.ends[::-1, pair], names.ends[:, pair])
    amounts = table[pair, kind] * (1 if weight is None else weight[row[pair]])
    meaning = meaning.take(pair).turn(kind == 1)
    meaning.weights_are = "counts" if weight is None else None
    return Meetings(Names(names.names, ends), row[pair], amounts, kind == 2, roles, meaning=meaning)


def _find_roles(sheet: Sheet, sides: Sides) -> tuple[dict[str, list[int]], Outcome]:
    options = sheet.options
    roles = {"source": sides.columns[:1], "target": sides.columns[1:]}
    for role in ("time", "weights", "scores", "result", "draws"):
        roles[role] = list(map(sheet.position, keys(getattr(options, role))))
    given = [at for columns in roles.values() for at in columns]
    for at in given:
        if given.count(at) > 1:
            raise ValueError(f"Two options ask for {sheet.title(at)}; each needs its own.")

    def free() -> list[int]:
        return sheet.others([at for columns in roles.values() for at in columns])

    _check_is_directed(sheet, free())
    if not sheet.header:
        _roles_by_values(sheet, roles, free())
    # In a contest a column such as `margin` or `w` may be the result, so that comes first.
    weights_first = sides.kind != "contest" and not (roles["scores"] or roles["result"])
    if isinstance(options.weights, Auto) and weights_first and sheet.header:
        roles["weights"] = _find_weights(sheet, sides, words.WEIGHT, free())
    outcome = find_outcome(sheet, sides, free())
    if outcome.role != "draws":
        roles[outcome.role] = outcome.columns
    if isinstance(options.weights, Auto) and not weights_first and not outcome.is_margin:
        known: tuple[str, ...] = words.COUNT if outcome.columns else words.WEIGHT
        roles["weights"] = roles["weights"] or _find_weights(sheet, sides, known, free())
        if outcome.wins is not None:  # A count beside the wins is their sum.
            roles["weights"] = []
    if isinstance(options.draws, Auto) and not outcome.is_margin:
        # Beside a source and a target, a tie is a link.
        known = (f"{words.DRAW[0]}|ties?",) if sides.kind in ("decided", "contest") else words.DRAW
        others = [at for at in free() if at not in outcome.columns]
        roles["draws"] = sheet.only(sheet.find(known, others), "draws=")
    if isinstance(options.time, Auto) and sheet.header:
        roles["time"] = time_by_header(sheet, free(), sides.columns)
    return roles, outcome


def _check_is_directed(sheet: Sheet, free: list[int]) -> None:
    """Gephi writes the type of each edge into a column."""
    says_so = [at for at in free if "undirected" in map(str.lower, sheet.first_cells(at))]
    for at in says_so + sheet.find(["(?:edge)?type|(?:is)?directed"], free):
        said = {cell.lower() for cell in sheet.names(at)[1]}
        flag = sheet.name(at).lower().endswith("directed")
        if said & ({"false", "no", "0", "undirected"} if flag else {"undirected"}):
            message = f"The {sheet.title(at)} marks edges as undirected"
            if sheet.options.source is None:
                raise ValueError(f"{message}; a hierarchy needs directed ones.")
            sheet.doubts.append(f"{message}, but they are read from source to target.")
            return


def _find_weights(sheet: Sheet, sides: Sides, known: tuple[str, ...], free: list[int]) -> list[int]:
    """Where animals or athletes meet, a weight may be that of a body."""
    has_bodies = sides.kind in ("decided", "contest") or "aggressor" in sides.marks[0]
    if has_bodies:
        free = [at for at in free if not re.search(words.BODY_WEIGHT, sheet.name(at))]
    filled = [at for at in sheet.find(known, free) if sheet.filled_cells(at)]
    found = sheet.only(sheet.find(known[:1], free) or filled, "weights= (or weights=None)")
    if has_bodies and found and belongs_to_a_vertex(sheet, found[0], sides.columns, repeats=10):
        sheet.doubts.append(
            f"The {sheet.title(found[0])} is always the same for a vertex, as a body weight is. "
            "If it does not say how much each edge counts, pass weights=None."
        )
    return found


def _roles_by_values(sheet: Sheet, roles: dict[str, list[int]], free: list[int]) -> None:
    """Without a header, only the layouts of SNAP and KONECT go without saying."""
    options, konect = sheet.options, sheet.table.konect
    free = [at for at in free if sheet.kind(at) not in ("", "text")]
    time = [3] * (3 in free) if konect else time_by_values(sheet, free)
    if isinstance(options.time, Auto):
        with_clock = list(map(sheet.kind, time)) == ["date", "clock"]
        roles["time"] = time if with_clock else sheet.only(time, "time=")
    rest = [at for at in free if at not in time]
    if isinstance(options.weights, Auto) and rest and not roles["scores"]:
        before_the_time = rest == [2] and 3 in (*time, *roles["time"])
        if not (before_the_time or (konect and 2 in rest)):
            at = rest[0]
            raise ValueError(
                f"The file has no header, and column {at} (counting from 0) could be a time, a "
                f"weight or neither. Say which: time={at}, weights={at} or weights=None. If it "
                f"says who won, pass result={at}."
            )
        roles["weights"] = [2]
