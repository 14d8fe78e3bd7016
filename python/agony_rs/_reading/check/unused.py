"""Warnings from the columns that were not read, where they could change who stands above whom."""

import re
from collections.abc import Iterator

import numpy as np

from agony_rs._advice import Advice, Blank, Keywords, Message, Wording
from agony_rs._files.column import quoted
from agony_rs._files.numbers import Values

from .. import words
from ..apply.meetings import Applied
from ..guess.draft import Guess
from ..guess.outcome import find_pair
from ..guess.sides import Sides
from ..guess.times import is_calendar_time
from ..headers import beside, tokens
from ..options import DECIDING, Options
from ..outcomes import read_scores
from ..sheet import Sheet

_MOST_KINDS = 100
"""A column with more distinct cells holds notes, not behaviours or groups."""
_TWO_NUMBERS = re.compile(r"\d{1,3} ?[^\w\s.,] ?\d{1,3}(?:$|[\s,(].*)|\d{1,3} ?[a-z]{1,2} ?\d{1,3}")
"""A score, whatever stands between its numbers."""
_CODE = re.compile(r"\D{1,2}|-?[\d.]{1,3}|(?i:true|false|yes)")


def check_unused(guess: Guess, sides: Sides, applied: Applied) -> Iterator[Message]:
    """A column that is kept, or that selects the rows, has been thought of."""
    sheet, unused = (
        guess.sheet,
        [at for at in guess.sheet.unused() if guess.sheet.may_have_role(at)],
    )
    for at in unused:
        yield from _check_behaviours(sheet, sides, at)
        yield from _check_groups(sheet, sides, at, applied.time)
    if sheet.graph:  # Its other attributes stay on the edges.
        yield from _check_relations(sheet, unused)
        return
    yield from _check_more_names(sheet, sides, unused)
    if sheet.at("scores") and sides.kind != "decided":
        yield from _check_second_part(sheet, sides, unused)
    elif not guess.suspects:
        yield from _check_amounts_and_results(sheet, guess.given, sides, unused)


# What each row counts for


def _check_amounts_and_results(
    sheet: Sheet, given: Options, sides: Sides, unused: list[int]
) -> Iterator[Message]:
    found = []
    if sides.kind in ("contest", "unknown") and not sheet.at(*DECIDING):
        if given.result is None:
            return
        found += [at for at in unused if _may_be_result(sheet, at)]
    if sheet.options.weights is None and given.weights is not None:
        found += _amounts(sheet, sides, unused)
    if not (found := sorted(set(found))):
        return
    shown = " and ".join(
        f"{sheet.title(at)} ({_some(list(dict.fromkeys(sheet.filled_cells(at))), 3)})"
        for at in found[:4]
    )
    more = f" and {len(found) - 4:,} more" if found[4:] else ""
    yield Message(
        f"Each row counts as one win, and {shown}{more} {'are' if found[1:] else 'is'} not used. "
        "Name an amount with ", Keywords(weights=Blank("COLUMN")), ", who won with ",
        Keywords(result=Blank("COLUMN")), ", or two scores with ",
        Keywords(scores=[Blank("A"), Blank("B")]), ". If none of them matters, say ",
        Keywords(weights=None, **({} if sheet.at("result") else {"result": None})), ".",
    )  # fmt: skip


def _may_be_result(sheet: Sheet, at: int) -> bool:
    """Scores in one cell, or two or three short codes such as 1 and 0."""
    cells = set(sheet.filled_cells(at))
    scores = list(filter(_TWO_NUMBERS.fullmatch, cells))
    are_scores = sheet.kind(at) == "text" and 2 * len(scores) > len(cells)
    are_codes = (
        2 <= len(cells) <= 3 and all(map(_CODE.fullmatch, cells)) and not _is_label(sheet, at)
    )
    return are_scores or are_codes


def _amounts(sheet: Sheet, sides: Sides, unused: list[int]) -> list[int]:
    """The columns of numbers that may say how much each row counts."""
    numbers = [
        at
        for at in unused
        if sheet.kind(at) == "number"
        and len(set(sheet.filled_cells(at))) > 1
        and not _is_label(sheet, at)
        and not re.search(words.BODY_WEIGHT, sheet.name(at))
    ]
    named = [at for at in numbers if "" in beside(sheet.name(at), words.AMOUNT)]
    numbers = [at for at in numbers if not sheet.belongs_to_a_vertex(at, sides.columns, 10)]
    if sheet.at(*DECIDING):
        return named
    if sides.kind == "decided" or "actor" in sides.marks[0]:
        # A log of fights has many numbers. A tally has one, no times, and each pair once.
        pairs = set(zip(*map(sheet.first_cells, sides.columns), strict=True))
        is_tally = len(numbers) == 1 and len(pairs) == len(sheet.sample) and not sheet.at("time")
        return numbers if is_tally else named
    return [at for at in numbers if not {"0", "1", "-1"}.issuperset(sheet.filled_cells(at))]


def _is_label(sheet: Sheet, at: int) -> bool:
    """Whether a column only numbers the rows, identifies something, or is part of a time."""
    said = tokens(sheet.name(at))
    if (said and said[-1] in words.IDENTIFIERS) or sheet.is_called(at, *words.UNITS.values()):
        return True
    if sheet.kind(at) != "number":
        return False
    cells = sheet.filled_cells(at)
    rises = all(map(str.isdecimal, cells)) and set(np.diff(np.array(cells, float))) == {1}
    is_unnamed = bool(sheet.header) and said[:1] in ([], ["unnamed"])
    return (rises and len(cells) > 2) or is_unnamed or is_calendar_time(sheet, at)


def _check_second_part(sheet: Sheet, sides: Sides, unused: list[int]) -> Iterator[Message]:
    """Goals may be only a part of the score, and a shoot-out may follow a level one."""
    scores = sheet.at("scores")
    numbers = [at for at in unused if sheet.kind(at) == "number"]
    pairs = [find_pair(sheet, sides, numbers, kind) for kind in (*words.SCORE, words.SECOND_PART)]
    # Or each side's score is followed by one more number. Several would be the facts of the game.
    next_to, after_that = ([at + step for at in scores] for step in (1, 2))
    if set(next_to) <= set(numbers) and not set(after_that) <= set(numbers):
        pairs.append(next_to)
    is_total = all(beside(sheet.name(at), words.SCORE[0]) for at in scores)
    first = read_scores(sheet, scores)
    for pair in filter(None, pairs):
        second = read_scores(sheet, pair)
        assert first.scores is not None
        assert second.scores is not None
        differs = (abs(second.lead) > 0) & (np.sign(second.lead) != np.sign(first.lead))
        breaks_ties = not np.nan_to_num(second.scores)[:, first.lead != 0].any()
        # Shots and ratings are never fewer than the goals, and expected goals are not whole.
        is_fact = pair is next_to and (
            not (second.scores < first.scores).any() or np.nan_to_num(second.scores % 1).any()
        )
        if (differs := differs & ~np.isnan(first.lead)).any() and (
            breaks_ties or not (is_total or is_fact)
        ):
            used, other = (" and ".join(repr(sheet.key(at)) for at in x) for x in (scores, pair))
            yield Message(
                f"Only {used} decide, but {other} may be a second part of the score, and point "
                f"another way ({sheet.places(differs)}). If they count, name the totals with ",
                Keywords(scores=[Blank("A"), Blank("B")]),
                '; "Recipes" in the manual shows how to add parts up.',
                Advice(
                    "If they do not count", **sheet.options.also("keep", list(map(sheet.key, pair)))
                ),
            )
            return


# Which rows belong together


def _check_behaviours(sheet: Sheet, sides: Sides, at: int) -> Iterator[Message]:
    """Who grooms or flees does not stand above. Beside a winner, to flee is just how one lost."""
    headers = words.BEHAVIOUR if "actor" in sides.marks[0] else words.BEHAVIOUR[:1]
    is_named = at in sheet.find(headers, range(sheet.width))
    may_be = is_named or (sheet.kind(at) == "text" and len({*sheet.first_cells(at)}) <= _MOST_KINDS)
    cells = list(filter(None, sheet.names(at)[1])) if may_be else []
    if not 1 < len(cells) <= _MOST_KINDS:
        return

    def like(pattern: str) -> list[str]:
        return [x for x in cells if any(re.match(pattern, word) for word in tokens(x))]

    is_decided = sides.kind == "decided" or bool(sheet.at(*DECIDING))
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
            f"{_some(harmless)} ({sheet.places(sheet.each(at, harmless.__contains__))}).",
            Advice(
                f"To read only {_some(wins)}", **sheet.options.also("where", {sheet.key(at): wins})
            ),
            Advice("If all count", **sheet.options.also("keep", [sheet.key(at)])),
        )


def _some(cells: list[str], most: int = 4) -> str:
    return ", ".join(map(quoted, cells[:most])) + (" and the like" if cells[most:] else "")


def _check_relations(sheet: Sheet, unused: list[int]) -> Iterator[Message]:
    """A Pajek file may have several networks on the same vertices, such as liking and disliking."""
    for at in sheet.find(["relation"], unused):
        if (relations := sheet.names(at)[1])[1:]:
            key, also = sheet.key(at), sheet.options.also
            yield Message(
                f"The graph has several relations, {_some(relations)}, and all are read as one.",
                Advice(
                    f"To read only {quoted(relations[0])}", **also("where", {key: relations[0]})
                ),
                Advice("If all count", **also("keep", [key])),
            )


def _check_groups(sheet: Sheet, sides: Sides, at: int, time: Values) -> Iterator[Message]:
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
    (group, groups), (names, ends) = sheet.names(at), sheet.vertices(*sides.columns)
    shared = np.bincount(np.unique(ends * len(groups) + group) // len(groups)) > 1
    if 4 * shared.sum() >= len(names):
        rows = np.flatnonzero((ends == shared.argmax()).any(axis=0))
        rows = rows[[0, int(np.argmax(group[rows] != group[rows[0]]))]]
        yield Message(
            f"The {sheet.title(at)} has {len(groups):,} groups that share {shared.sum():,} names, "
            f"such as {quoted(names[shared.argmax()])} ({sheet.places(rows)}). Each name is read "
            "as one vertex.",
            Wording("", Advice("To rank each group by itself", by=sheet.key(at))),
            Advice("To read one group", **sheet.options.also("where", {sheet.key(at): groups[0]})),
            Advice(
                "If they are the same individuals", **sheet.options.also("keep", [sheet.key(at)])
            ),
        )


def _starts_the_time_again(sheet: Sheet, at: int, time: Values) -> bool:
    """Whether the rows are in order of time but for where this column changes to a new value."""
    back = np.flatnonzero(np.diff(time) < 0)
    if not 0 < len(back) < min(_MOST_KINDS, len(sheet) / 3):
        return False
    group, groups = sheet.names(at)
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
    if not (more := by_header or (by_names if by_names[1:] else [])):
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
