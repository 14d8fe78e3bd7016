"""Warnings from unused columns that could change what a row counts for, or who won it."""

import re
from collections.abc import Iterator

import numpy as np

from agony_rs._advice import Advice, Blank, Keywords, Message
from agony_rs._files.column import Mask, some_of

from .. import words
from ..guess.outcome import find_pair
from ..guess.sides import Sides
from ..guess.time_columns import is_calendar_time
from ..headers import beside, tokens
from ..leads import read_scores
from ..options import DECIDING, Options
from ..sheet import Sheet

_TWO_NUMBERS = re.compile(r"\d{1,3} ?(?:[^\w\s.,]|[a-z]{1,2}) ?\d{1,3}(?:[\s,(].*)?")
"""A score, whatever stands between its numbers."""
_CODE = re.compile(r"\D{1,2}|-?[\d.]{1,3}|(?i:true|false|yes)")
_SCORES = Keywords(scores=[Blank("A"), Blank("B")])


def check_counting(sheet: Sheet, given: Options, sides: Sides) -> Iterator[Message]:
    if sheet.graph:  # Its other attributes stay on the edges.
        return
    unused = list(filter(sheet.may_have_role, sheet.unused()))
    if sheet.at("scores") and sides.kind != "decided":
        yield from _check_second_part(sheet, given, sides, unused)
        return
    found = set()
    if sides.kind in ("contest", "unknown") and not sheet.at(*DECIDING):
        if given.result is None:
            return
        found |= {at for at in unused if _may_be_result(sheet, at)}
    if sheet.options.weights is None and given.weights is not None:
        found |= set(_amounts(sheet, sides, unused))
    if found:
        shown = [
            f"{sheet.title(at)} ({some_of(sheet.filled_cells(at), 3)})" for at in sorted(found)
        ]
        more = f" and {len(shown) - 4:,} more" if shown[4:] else ""
        neither = (
            Keywords(weights=None) if sheet.at("result") else Keywords(weights=None, result=None)
        )
        yield Message(
            f"Each row counts as one win. Not used: {', '.join(shown[:4])}{more}. "
            "Name an amount with ",
            Keywords(weights=Blank("COLUMN")),
            ", who won with ",
            Keywords(result=Blank("COLUMN")),
            ", or two scores with ",
            _SCORES,
            ". If none of them matters, say ",
            neither,
            ".",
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
    if sheet.at(*DECIDING):
        return [at for at in numbers if "" in beside(sheet.name(at), words.AMOUNT)]
    numbers = [at for at in numbers if not re.search(words.BODY_WEIGHT, sheet.name(at))]
    numbers = [at for at in numbers if not sheet.belongs_to_a_vertex(at, sides.columns, 10)]
    if sides.kind == "decided" or sheet.is_called(sides.columns[0], words.FIGHTER):
        # A log of fights has many numbers. A tally has one, and each pair once in each period.
        key = [*sides.columns, *sheet.find(words.PERIOD, sheet.at("time"))]
        is_unique = len(set(zip(*map(sheet.first_cells, key), strict=True))) == len(sheet.sample)
        if len(numbers) == 1 and is_unique and set(sheet.at("time")) <= set(key):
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
    return (rises and len(cells) > 2) or is_unnamed or is_calendar_time(sheet, at)


def _check_second_part(
    sheet: Sheet, given: Options, sides: Sides, unused: list[int]
) -> Iterator[Message]:
    """Goals may be only a part of the score, and a shoot-out may follow a level one."""
    scores = sheet.at("scores")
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
        differs: Mask = abs(np.sign(other_lead) - np.sign(lead)) * abs(other_lead) > 0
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
