"""Who won in each row, from one column of results or from two of scores.

The lead of a row is above 0 if the source won, below 0 if the target did, 0 for a draw, and NaN
where the cells cannot be read.
"""

import re
from collections.abc import Mapping
from math import inf, nan
from typing import NamedTuple

import numpy as np

from agony_rs._files.column import LIST_MARK, Mask, RawColumn
from agony_rs._files.numbers import Values, read_numbers

from . import words
from .sheet import Sheet
from .words import plain, squash

_NO_RESULT = inf
_LEADS = {"source": 1, "target": -1, "draw": 0, "unknown": _NO_RESULT}
DASHES = dict.fromkeys(map(ord, LIST_MARK + ":\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
_SCORE = re.compile(r"(?:\(\d+\) ?)?(0|[1-9]\d{0,2}) ?- ?(0|[1-9]\d{0,2})(?: ?\(.*\)| ?[^\d-]+)*")
_SET = re.compile(r"\[?(\d\d?)-(\d\d?)\]?(?: ?\([\d-]+\))?(?:[ ,;]+|$)")
_SHORTEST_SET = 4
"""Nobody wins a set with less, so "2-1 1-0" is no match of two sets."""
LARGEST_SCORE = 1e15


class Leads(NamedTuple):
    lead: Values
    undecided: Mask
    """The rows that say that they have no result, as an empty cell does."""
    is_margin: bool = False
    scores: Values | None = None

    @property
    def unread(self) -> Mask:
        return np.asarray(np.isnan(self.lead) & ~self.undecided)


def read_outcome(sheet: Sheet) -> Leads | None:
    """By the scores or the result that the options name."""
    if columns := sheet.at("scores"):
        scores, lead = read_scores(sheet, columns)
        return Leads(lead, np.zeros(len(lead), bool), True, scores)
    for at in sheet.at("result"):
        return read_result(sheet, at, sheet.options.result_is or "coded", sheet.options.codes or {})
    return None


def read_scores(sheet: Sheet, columns: list[int]) -> tuple[Values, Values]:
    """Two rows of scores, and the lead."""
    numbers = map(sheet.numbers, columns)
    scores = np.stack([np.where(valid & (abs(x) < LARGEST_SCORE), x, nan) for x, valid in numbers])
    return scores, (scores[0] - scores[1]).round(9)  # 0.3 - 0.1 is 0.2.


def read_result(sheet: Sheet, at: int, result_is: str, codes: Mapping[str, str]) -> Leads:
    """`codes` overrule `result_is`. The words for a draw or for no result need no code."""
    scores = None
    lead = np.full(len(sheet), 1.0 if result_is == "source-won" else nan)
    if result_is.endswith("-name"):
        lead = _by_name(sheet, at)
    elif result_is.endswith("-first"):
        scores = _scores_in_cells(sheet, at)
        scores = scores[::-1] if result_is == "target-first" else scores
        lead = scores[0] - scores[1]
    elif result_is.endswith("-margin"):
        values, valid = read_numbers(sheet.column(at), sheet.options.decimal or ".", None)
        lead = np.where(valid, values, nan)
    if result_is in ("loser-name", "target-margin"):
        lead = -lead

    meant = {plain(cell): _LEADS[code] for cell, code in codes.items()}
    coded = sheet.each(
        at, lambda x: meant.get(plain(x), meant.get(plain(before_score(x)), nan)), float
    )
    said = np.where(np.isnan(coded) & np.isnan(lead), sheet.each(at, _in_words, float), coded)
    lead = np.where(np.isnan(said), lead, np.where(said == _NO_RESULT, nan, said))
    if scores is not None:  # A coded win, such as a forfeit, counts as 1-0.
        scores = np.where(np.isnan(said), scores, np.stack([lead > 0, lead < 0]))
    return Leads(lead, said == _NO_RESULT, result_is.endswith(("-first", "-margin")), scores)


def _in_words(cell: str) -> float:
    word = words.word_of(cell)
    return 0 if word in words.DRAWN else _NO_RESULT if word in words.UNDECIDED else nan


def _by_name(sheet: Sheet, at: int) -> Values:
    names, codes = sheet.vertices(at, *sheet.at("source", "target"))
    lower = RawColumn.of([name.casefold() for name in names]).distinct()[0]
    lead = np.full(codes.shape[1], nan)
    for named, first, second in (lower[codes], codes):  # The exact spelling overrules.
        lead[named == second], lead[named == first] = -1, 1
    return np.where(codes[0] == names.index(""), nan, lead) if "" in names else lead


def _scores_in_cells(sheet: Sheet, at: int) -> Values:
    """Two rows. 1/2 is a score only where no cell has a dash: beside 1-0 it is a draw."""
    has_dashes = any(score(cell) or sets(cell) for cell in sheet.names(at)[1])

    def read(cell: str) -> tuple[float, float]:
        return score(cell if has_dashes else cell.replace("/", "-")) or sets(cell) or (nan, nan)

    return np.asarray(sheet.each(at, read, float).reshape(-1, 2).T)


def before_score(cell: str) -> str:
    """The W of `W 3-1`; any other cell as it is."""
    found = re.match(r"([^\W\d]+)[ ,]*\d+ ?[-:\u2013] ?\d", cell)
    return found[1] if found else cell


def score(cell: str) -> tuple[int, int] | None:
    found = _SCORE.fullmatch(cell.translate(DASHES)) if len(cell) < 40 else None
    return (int(found[1]), int(found[2])) if found else None


def sets(cell: str) -> tuple[int, int] | None:
    """How many sets each side won in `6-4 3-6 7-6(5)`."""
    cell = cell.translate(DASHES)
    games = [(int(a), int(b)) for a, b in _SET.findall(cell)]
    won = sum(a > b for a, b in games), sum(a < b for a, b in games)
    is_whole = games[1:] and not _SET.sub("", cell) and all(max(x) >= _SHORTEST_SET for x in games)
    return won if is_whole and won[0] != won[1] else None


def yes_or_no(cell: str) -> int:
    """1 for yes, a cross or a word for a draw; 0 for no or nothing; -1 for anything else."""
    word = cell.removesuffix(".0") if cell[:1].isdecimal() else squash(cell)
    return 1 if word in words.YES | {"x", "draw", "tie"} else -(bool(cell) and word not in words.NO)
