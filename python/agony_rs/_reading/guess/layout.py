"""Finds the layout of a table, and says what to do with one that has none of ours."""

import re

from agony_rs._files.column import quoted
from agony_rs._files.doubt import Advice, Doubt
from agony_rs._files.kinds import kind_of

from .. import words
from ..options import DECIDING, ROLES
from ..sheet import Sheet
from . import headers
from .columns import guess_columns
from .header_row import names_the_sides
from .matrix import is_matrix
from .races import advise_races, guess_races
from .sides import Sides, find_sides, sides_at, sides_by_values

_VERSUS = re.compile(r" +(vs?\.?|versus|def\.|d\.|@|x|-|\u2013) +(?=[^\W\d])", re.IGNORECASE)
_MOST_PAIRS = 3
"""So many pairs of columns are tried as the sides."""


def guess(sheet: Sheet) -> Sides | None:
    """Fills in the options of the sheet. For a list of edges, returns its sides."""
    given = sheet.given
    if sheet.graph:
        guess_columns(sheet, ends := _sides_of_graph(sheet))
        return ends
    sheet.choose(header=bool(sheet.header), **sheet.table.settled)
    if given.layout == "matrix":
        if given.source is None:
            source, target = ("columns", "rows") if _rows_are_losers(sheet) else ("rows", "columns")
            sheet.choose(source=source, target=target)
        return None
    if given.layout is None and given.source is None:
        _check_is_no_presence_table(sheet)
    sides = None if given.layout == "races" else find_sides(sheet)
    if (
        given.layout != "edges"
        and (sides is None or _is_unlikely(sheet, sides))
        and guess_races(sheet)
    ):
        return None
    if sides and given.naming(*ROLES) and given.layout is None and is_matrix(sheet.table):
        sheet.doubt(
            "The table looks like a matrix of wins, but is read as a list of edges.",
            Advice("If it is a matrix", layout="matrix", **dict.fromkeys(given.naming(*ROLES))),
        )
    if sides is None:
        return _without_named_sides(sheet)
    try:
        guess_columns(sheet, sides)
    except Doubt as doubt:
        if sides.kind == "contest" and not doubt.advice:
            _check_is_no_ranking(sheet, sides_by_values(sheet))
        raise
    return sides


def _rows_are_losers(sheet: Sheet) -> bool:
    """The corner of a matrix names its rows first, as in `loser / winner`."""
    corner = [] if sheet.labels is None else headers.tokens(sheet.name(sheet.labels))
    named = headers.sides_named(corner[0]) if corner and len(corner[0]) > 1 else []
    return any(side == 1 and pair.kind != "contest" for pair, side in named)


def _without_named_sides(sheet: Sheet) -> Sides:
    """The sides are known by their values, if a column says who won and one pair fits."""
    candidates, before = sides_by_values(sheet), sheet.options
    advice, is_only_pair = [], len(candidates) == 1 and bool(sheet.header)
    for sides in candidates[:_MOST_PAIRS]:
        sheet.options, sheet.doubts = before, []
        source, target = map(sheet.key, sides.columns)
        try:
            guess_columns(sheet, sides)
        except Doubt as doubt:
            if is_only_pair:
                raise
            met = f"If {source!r} met {target!r}"
            named = {"source": source, "target": target}
            advice += [Advice(x.after(met), **named | x.options) for x in doubt.advice]
            continue
        deciding = sheet.deciding
        # A winner's name fits one pair only.
        is_named = str(sheet.options.result_is).endswith("-name") and sheet.header
        if deciding and (is_named or is_only_pair):
            return sides
        condition = f"If {source!r} {'met' if deciding else 'always stood above'} {target!r}"
        advice.append(Advice(condition, source=source, target=target, **deciding))
    sheet.options = before
    _check_is_no_ranking(sheet, candidates)
    if not candidates:
        _check_no_cell_has_both_sides(sheet)
    raise Doubt(
        "Say which columns hold the ends of an edge, with source= and target=. The source is "
        "taken to stand above, so if another column says who won, name it too, with result= or "
        'scores=. Where a row is one entrant of a race, say layout="races". ' + sheet.listing(),
        *advise_races(sheet, by_values=not candidates) or advice,
    )


def _check_no_cell_has_both_sides(sheet: Sheet) -> None:
    for at in range(sheet.width):
        cells = sheet.filled_cells(at)
        split = [parts for cell in cells if len(parts := _VERSUS.split(cell)) == 3]
        if 2 * len(split) <= len(cells):
            continue
        first, marks, second = map(set, zip(*split, strict=True))
        # A dash may part anything, so some name must stand on both sides of it.
        if first & second or any(len(mark) > 1 for mark in marks):
            raise Doubt(
                f"The {sheet.title(at)} has two names in one cell, such as {quoted(cells[0])}. "
                "Split it into two columns, one for each side."
            )


def _sides_of_graph(sheet: Sheet) -> Sides:
    given = sheet.given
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
    told = sides.chosen or sheet.given.naming(*DECIDING)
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
    if (by_day or stays or days_on_top) and not names_the_sides(long_words, sheet.given):
        raise ValueError(
            "This is a presence table: it says who was there, not who stood above whom. Read the "
            "contests, and pass this table to with_presence of their result."
        )


def _check_is_no_ranking(sheet: Sheet, pairs: list[Sides]) -> None:
    """Either most rows have the first three places, or several columns all share their names."""
    places = sum({"1", "2", "3"} <= set(row) and row.count("1") < 3 for row in sheet.sample)
    columns = {at for pair in pairs for at in pair.columns}
    if (2 * places > len(sheet.sample) and not pairs) or len(pairs) >= len(columns) > 0:
        raise Doubt(
            "Each row looks like a whole ranking: a ballot, or a game of more than two. Write one "
            "row for each entrant, under the header ballot,candidate,rank (pandas calls that "
            "melt), which is read as races. To rank teams, join the names of each into one "
            f"column. {sheet.listing()}"
        )
