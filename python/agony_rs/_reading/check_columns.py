"""Warnings from columns that were not used, but may matter. Nothing here changes an edge."""

import re
from collections.abc import Iterator

import numpy as np

from agony_rs._advice import Advice, Blank, Keywords, Message, Wording
from agony_rs._files.cell_numbers import Values
from agony_rs._files.column import Mask, and_more, quoted, some_of

from . import words
from .guess_sides import Sides, find_pair
from .headers import beside, tokens
from .meetings import Applied
from .outcomes import read_scores
from .read_options import DECIDING, Options
from .sheet import Sheet

_TWO_NUMBERS = re.compile(r"\d{1,3} ?(?:[^\w\s.,]|[a-z]{1,2}) ?\d{1,3}(?:[\s,(].*)?")
"""A score, whatever stands between its numbers."""
_CODE = re.compile(r"\D{1,2}|-?[\d.]{1,3}|(?i:true|false|yes)")
_SCORES = Keywords(scores=[Blank("A"), Blank("B")])
_MOST_KINDS = 100
"""A column with more distinct cells holds notes, not behaviours or groups."""


# Columns that could change what a row counts for, or who won it


def check_counting(sheet: Sheet, given: Options, sides: Sides) -> Iterator[Message]:
    if sheet.graph:  # Its other attributes stay on the edges.
        return
    unused = list(filter(sheet.may_have_role, sheet.unused()))
    if sheet.named("scores") and sides.kind != "decided":
        yield from _check_second_part(sheet, given, sides, unused)
        return
    found = set()
    if sides.kind in ("contest", "unknown") and not sheet.named(*DECIDING):
        if given.result is None:
            return
        found |= {at for at in unused if _may_be_result(sheet, at)}
    if sheet.options.weights is None and given.weights is not None:
        found |= set(_amounts(sheet, sides, unused))
    if not found:
        return
    shown = [f"{sheet.title(at)} ({some_of(sheet.filled_cells(at), 3)})" for at in sorted(found)]
    neither = {"weights": None} if sheet.named("result") else {"weights": None, "result": None}
    yield Message(
        f"Each row counts as one win. Not used: {', '.join(shown[:4])}{and_more(len(shown), 4)}. ",
        Message("Name an amount with ", Keywords(weights=Blank("COLUMN"))),
        Message(", who won with ", Keywords(result=Blank("COLUMN"))),
        Message(", or two scores with ", _SCORES),
        Message(". If none of them matters, say ", Keywords(**neither), "."),
    )


def _may_be_result(sheet: Sheet, at: int) -> bool:
    """Scores in one cell, or two or three short codes such as 1 and 0."""
    cells = set(sheet.filled_cells(at))
    scores = list(filter(_TWO_NUMBERS.fullmatch, cells))
    if sheet.kind(at) == "text" and 2 * len(scores) > len(cells):
        return True
    return 2 <= len(cells) <= 3 and all(map(_CODE.fullmatch, cells)) and not _is_label(sheet, at)


def _amounts(sheet: Sheet, sides: Sides, unused: list[int]) -> list[int]:
    """The columns of numbers that may say how much each row counts."""
    numbers = [at for at in unused if sheet.kind(at) == "number" and not _is_label(sheet, at)]
    numbers = [at for at in numbers if len(set(sheet.filled_cells(at))) > 1]
    if sheet.named(*DECIDING):
        return [at for at in numbers if "" in beside(sheet.name(at), words.AMOUNT)]
    numbers = [at for at in numbers if not re.search(words.BODY_WEIGHT, sheet.name(at))]
    numbers = [at for at in numbers if not sheet.belongs_to_a_vertex(at, sides.columns, 10)]
    if sides.kind == "decided" or sheet.is_called(sides.columns[0], words.FIGHTER):
        # A log of fights has many numbers. A tally has one, and each pair once in each period.
        key = [*sides.columns, *sheet.find(words.PERIOD, sheet.named("time"))]
        is_unique = len(set(zip(*map(sheet.first_cells, key), strict=True))) == len(sheet.sample)
        if len(numbers) == 1 and is_unique and set(sheet.named("time")) <= set(key):
            return numbers
        amounts = words.AMOUNT.union(*words.SCORE)
        named = [at for at in numbers if "" in beside(sheet.name(at), amounts)]
        return [] if len(named) == 2 else named  # Two are the scores of winner and loser.
    return [at for at in numbers if not {"0", "1"}.issuperset(sheet.filled_cells(at))]


def _is_label(sheet: Sheet, at: int) -> bool:
    """Whether a column only numbers the rows, identifies something, or is part of a time."""
    said = tokens(sheet.name(at))
    if (said and said[-1] in words.IDENTIFIERS) or sheet.is_called(at, *words.UNITS.values()):
        return True
    cells = sheet.filled_cells(at)
    rises = all(map(str.isdecimal, cells)) and set(np.diff(list(map(float, cells)))) == {1}
    is_unnamed = bool(sheet.header) and said[:1] in ([], ["unnamed"])
    return (rises and len(cells) > 2) or is_unnamed or sheet.is_calendar_time(at)


def _check_second_part(
    sheet: Sheet, given: Options, sides: Sides, unused: list[int]
) -> Iterator[Message]:
    """Goals may be only a part of the score, and a shoot-out may follow a level one."""
    scores = sheet.named("scores")
    numbers = [at for at in unused if sheet.kind(at) == "number"]
    first, lead = read_scores(sheet, scores)
    is_total = find_pair(sheet, sides, scores, words.SCORE[0]) == scores
    named = [find_pair(sheet, sides, numbers, kind) for kind in (*words.SCORE, words.SECOND_PART)]
    shoot_out = find_pair(sheet, sides, numbers, words.SHOOT_OUT)
    # Or each side's score is followed by one more number. Several would be the facts of the game.
    next_to, after_that = ([at + step for at in scores] for step in (1, 2))
    is_alone = set(next_to) <= set(numbers) and not set(after_that) <= set(numbers)
    for pair in filter(None, [*named, shoot_out, next_to if is_alone else []]):
        second, other_lead = read_scores(sheet, pair)
        only_breaks_ties = not np.nan_to_num(second[:, lead != 0]).any()
        # Shots and ratings are never fewer than the goals, and expected goals are not whole.
        is_fact = not (second < first).any() or np.nan_to_num(second % 1).any()
        is_part = pair in named or (pair != shoot_out and not is_fact)
        is_included = is_total or (given.naming("scores") and not (second > first).any())
        differs: Mask = (abs(np.sign(other_lead) - np.sign(lead)) > 0) & (other_lead != 0)
        if differs.any() and (only_breaks_ties or (is_part and not is_included)):
            used, other = (list(map(sheet.key, columns)) for columns in (scores, pair))
            yield Message(
                f"Only the columns {used} decide, but {other} may be a second part of the score, "
                f"and point another way ({sheet.places(differs)}). If they count, add the parts "
                'up as "Recipes" in the manual shows, and name the totals with ',
                _SCORES,
                ".",
                Advice("If they do not count", **sheet.options.also("keep", other)),
            )
            return


# Columns that divide the rows: behaviours, groups, relations and partners


def check_groups(sheet: Sheet, sides: Sides, applied: Applied) -> Iterator[Message]:
    """A column that is kept, or that selects the rows, has been thought of."""
    unused = list(filter(sheet.may_have_role, sheet.unused()))
    for at in unused:
        yield from _check_behaviours(sheet, sides, at)
        yield from _check_shared_names(sheet, sides, at, applied.time)
    if sheet.graph:
        yield from _check_relations(sheet, unused)
    else:
        yield from _check_more_names(sheet, sides, unused)


def _select_or_keep(sheet: Sheet, at: int, cells: list[str]) -> list[Advice]:
    key, also = sheet.key(at), sheet.options.also
    some = Advice(f"To read only {some_of(cells)}", **also("where", {key: cells}))
    return [some, Advice("If all belong together", **also("keep", [key]))]


def _check_behaviours(sheet: Sheet, sides: Sides, at: int) -> Iterator[Message]:
    """Who grooms or flees does not stand above. Beside a winner, to flee is just how one lost."""
    headers = words.BEHAVIOUR if "actor" in sides.marks[0] else words.BEHAVIOUR[:1]
    is_named = at in sheet.find(headers, range(sheet.width))
    may_be = is_named or (sheet.kind(at) == "text" and len({*sheet.first_cells(at)}) <= _MOST_KINDS)
    cells = list(filter(None, sheet.distinct_cells(at))) if may_be else []
    if not 1 < len(cells) <= _MOST_KINDS:
        return

    def like(pattern: str) -> list[str]:
        return [x for x in cells if any(re.match(pattern, word) for word in tokens(x))]

    is_decided = sides.kind == "decided" or bool(sheet.named(*DECIDING))
    hostile = like(words.HOSTILE)
    harmless = like(words.FRIENDLY if is_decided else f"{words.FRIENDLY}|{words.SUBMISSIVE}")
    if is_named and not (is_decided or harmless):  # Codes that we do not know.
        harmless = cells
    harmless = [cell for cell in harmless if cell not in hostile]
    # Notes and the names of tournaments have the odd such word too.
    by_chance = 2 * len(hostile + harmless) < len(cells) or (is_decided and not hostile)
    if harmless and (is_named or not by_chance):
        wins = hostile or [cell for cell in cells if cell not in harmless] or cells[:1]
        yield Message(
            f"The {sheet.title(at)} has several kinds of behaviour, and all are read as wins, also "
            f"{some_of(harmless)} ({sheet.places(sheet.each(at, harmless.__contains__))}).",
            *_select_or_keep(sheet, at, wins),
        )


def _check_relations(sheet: Sheet, unused: list[int]) -> Iterator[Message]:
    """A Pajek file may have several networks on the same vertices, such as liking and disliking."""
    for at in sheet.find(["relation"], unused):
        if len(kinds := sheet.distinct_cells(at)) > 1:
            text = f"The graph has several relations, {some_of(kinds)}, and all are read as one."
            yield Message(text, *_select_or_keep(sheet, at, kinds[:1]))


def _check_shared_names(sheet: Sheet, sides: Sides, at: int, time: Values) -> Iterator[Message]:
    """Groups that each number their members from 1 share many names. Teams that change their group
    keep their names too, and so do animals that migrate, but hardly a quarter of them."""
    some = [cell for side in sides.columns for cell in sheet.filled_cells(side)]
    are_ids = all(len(name) == 1 or name[-1].isdecimal() for name in some)
    said = set(tokens(sheet.name(at))) - words.OF_A_GROUP
    if said and said <= words.GROUP:
        is_group = are_ids or sides.kind != "contest"
    else:
        is_site = bool(said) and said <= words.GROUP | words.SITE
        is_group = are_ids and (is_site or _starts_the_time_again(sheet, at, time))
    if not is_group:
        return
    (group, groups), (names, ends) = sheet.coded_cells(at), sheet.vertices(*sides.columns)
    shared = np.bincount(np.unique(ends * len(groups) + group) // len(groups)) > 1
    if 4 * shared.sum() >= len(names):
        rows = np.flatnonzero((ends == shared.argmax()).any(axis=0))
        rows = rows[[0, int(np.argmax(group[rows] != group[rows[0]]))]]
        yield Message(
            f"The {sheet.title(at)} has {len(groups):,} groups that share {shared.sum():,} names, "
            f"such as {quoted(names[shared.argmax()])} ({sheet.places(rows)}). Each name is read "
            "as one vertex.",
            Wording("", Advice("To rank each group by itself", by=sheet.key(at))),
            *_select_or_keep(sheet, at, groups[:1]),
        )


def _starts_the_time_again(sheet: Sheet, at: int, time: Values) -> bool:
    """Whether the rows are in order of time but for where this column changes to a new value."""
    back = np.flatnonzero(np.diff(time) < 0)
    if not 0 < len(back) < min(_MOST_KINDS, len(sheet) / 3):
        return False
    group, groups = sheet.coded_cells(at)
    return len(groups) == len(back) + 1 and np.array_equal(np.flatnonzero(np.diff(group)), back)


def _check_more_names(sheet: Sheet, sides: Sides, unused: list[int]) -> Iterator[Message]:
    """In doubles, further columns have the names of the vertices, but never those of their row. One
    such column may be the referee, unless its header is like that of a side."""
    sources, targets = map(sheet.first_cells, sides.columns)
    known, stems = {*sources, *targets}, [_stem(sheet.name(at)) for at in sides.columns]
    by_names, by_header = [], []
    for at in (at for at in unused if sheet.kind(at) == sheet.kind(sides.columns[0])):
        rows = [x for x in zip(sheet.first_cells(at), sources, targets, strict=True) if x[0]]
        if not rows or 10 * sum(cell in ends for cell, *ends in rows) > len(rows):
            continue
        # Even in a short table, a third of the partners have also been a source or a target.
        if sheet.kind(at) == "text" and 3 * sum(cell in known for cell, *_ in rows) >= len(rows):
            by_names.append(at)
        is_alike = _stem(sheet.name(at)) in stems or "partner" in tokens(sheet.name(at))
        if is_alike and isinstance(sheet.key(at), str):
            by_header.append(at)
    if not (more := by_header or (by_names if len(by_names) > 1 else [])):
        return
    source, target, *others = map(sheet.key, sides.columns + more)
    row = int(np.argmax(sheet.each(more[0], bool)))
    yield Message(
        f"There are more names in {' and '.join(map(sheet.title, more[:4]))}, as in doubles "
        f"({sheet.place(row)} has {quoted(sheet.cell(more[0], row))}). To rank teams, join the "
        f"names of each into one column. Now {source!r} and {target!r} are read as opponents.",
        Advice("If those two are opponents, and enough", **sheet.options.also("keep", others)),
    )


def _stem(name: str) -> str:
    return re.sub(r"\d", "", words.squash(name))
