"""The ways in which one column can say who won, and how each is read.

A rule gives each row a lead: above 0 if the first side won, below 0 if the second did, 0 for a
draw, and NaN for a cell that it cannot read.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._files.column import Column, Ints, Mask
from agony_rs._files.numbers import read_numbers

from . import headers, words
from .names import read_names, tidy_all
from .sheet import Sheet
from .sides import Sides
from .words import squash

Leads = NDArray[np.float64]
Topic = Literal["winner", "loser", "won", "lost", "result", "choice", "score", "margin", ""]

_TOPICS: dict[Topic, words.Words] = {
    "result": words.RESULT,
    "winner": words.WINNER | words.DOMINANT,
    "loser": words.LOSER | words.SUBORDINATE,
    "won": words.WON,
    "lost": words.LOST,
    "choice": words.CHOICE,
    "score": words.SCORE[0],
    "margin": words.MARGIN,
}
_HINTS: dict[Topic, words.Words] = {"won": words.HINT_WON, "lost": words.HINT_LOST}
_ONLY_IN_CONTESTS = ("choice", "score", "margin")
_BETTER = words.WON | words.WINNER | {"better"}
_MOST_SPELLINGS = 20_000
_CHESS = {"1-0": 1, "0-1": -1, "+--": 1, "--+": -1, "1/2": 0, "½": 0, "=": 0}
_CHESS |= {f"{half}-{half}": 0 for half in ("1/2", "½", "0.5", "0,5", ".5", "=")}
_SCORE = re.compile(r"(?:\(\d+\) ?)?(0|[1-9]\d{0,2}) ?- ?(0|[1-9]\d{0,2})(?: ?\(.*\)| ?[^\d-]+)*")
_DASHES = dict.fromkeys(map(ord, ":\u2010\u2011\u2012\u2013\u2014\u2212"), "-")


class Heading(NamedTuple):
    """What the header of a column says about it."""

    topic: Topic
    side: int | None
    """The side from which the result is told, as in `away_win`."""
    exact: bool
    """Whether it says nothing else. `toss_winner` and `previous_result` do."""


def read_heading(name: str, sides: Sides) -> Heading:
    topics = {
        topic: known
        for topic, known in _TOPICS.items()
        if sides.kind == "contest" or topic not in _ONLY_IN_CONTESTS
    }
    for topic, known in topics.items():
        for rest in headers.beside(name, known):
            side = headers.side_meant(rest, sides.marks) if rest else None
            if side is not None or not rest or rest in words.NOUNS | words.ENDINGS:
                return Heading(topic, side, exact=True)
    tokens = headers.tokens(name)
    meant = {at for at in (0, 1) if not sides.marks[at].isdisjoint(tokens)}
    side = meant.pop() if len(meant) == 1 else None
    for topic, known in [*topics.items(), *_HINTS.items()]:
        if not known.isdisjoint(tokens):
            return Heading(topic, side, exact=False)
    return Heading("", side, exact=False)


@dataclass
class _Cells:
    """A column, or its first rows, and what the rules need to know beside it."""

    column: Column
    ends: list[Column]
    sides: Sides
    heading: Heading
    named: bool
    """Whether the header or the user says that this is a result."""

    @cached_property
    def distinct(self) -> tuple[Ints, list[str]]:
        codes, cells = self.column.distinct()
        return codes, [cell.casefold() for cell in tidy_all(cells)]

    @cached_property
    def plain(self) -> list[str]:
        return list(map(_plain, self.distinct[1][: _MOST_SPELLINGS + 1]))

    def each(self, lead: Callable[[str, str], float]) -> Leads:
        """`lead` is given each distinct cell, in lower case and in its plain form."""
        codes, cells = self.distinct
        if len(cells) > _MOST_SPELLINGS:
            return np.full(len(codes), nan)
        return np.array(list(map(lead, cells, self.plain)), float)[codes]

    def among(self, choices: words.Words) -> Mask:
        return np.asarray(self.each(lambda _, word: word in choices) == 1)


def _plain(cell: str) -> str:
    """A squashed word, or a number in its shortest spelling."""
    if re.fullmatch(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)", cell):
        return f"{float(cell.replace(',', '.')):g}"
    return "0.5" if cell in ("½", "1/2") else squash(cell) or cell.strip("-?*.\u2013\u2014 ")


def _by_name(cells: _Cells) -> Leads:
    names, codes = read_names(cells.column, *cells.ends)
    lower = Column.of([name.casefold() for name in names]).distinct()[0]
    lead = np.full(codes.shape[1], nan)
    for named, first, second in (lower[codes], codes):  # The exact spelling overrules.
        lead[named == second], lead[named == first] = -1, 1
    return np.where(codes[0] == names.index(""), nan, lead) if "" in names else lead


def _by_side(cells: _Cells) -> Leads:
    codes: dict[str, float] = {"d": 0, "t": 0, "x": 0}
    codes |= dict.fromkeys(words.FORWARD, 1) | dict.fromkeys(words.BACKWARD, -1)
    about_winner = cells.heading.topic in ("winner", "loser", "choice")
    numbered = about_winner or (cells.named and cells.sides.kind != "directed")
    if numbered:
        first = -1 if cells.sides.turned else 1
        codes |= {"1": first, "first": first, "2": -first, "second": -first}
    if about_winner and "2" in cells.plain:  # Beside results, 2, 1 and 0 may be points.
        codes["0"] = 0

    def lead(cell: str, word: str) -> float:
        phrase = headers.beside(cell, _BETTER) if word[:1].isalpha() or word[-1:].isalpha() else []
        for form in (word, *phrase):
            side = headers.side_meant(form, cells.sides.marks) if form else None
            if side is not None and (numbered or not form.isdecimal()):
                return 1 - 2 * side
        return codes.get(word, nan)

    return cells.each(lead)


def _by_chess(cells: _Cells) -> Leads:
    return cells.each(lambda cell, _: _CHESS.get(cell.translate(_DASHES).replace(" ", ""), nan))


def _by_word(cells: _Cells) -> Leads:
    def start(cell: str, word: str) -> str:
        """`W 3-1`, `L (OT)` and `lost on time` start with their result."""
        found = re.match(r"([^\W\d]{3,})\b(?![/-]\D)|([^\W\d])[ ,]*\d+ ?[-:\u2013] ?\d", cell)
        return squash(found[1] or found[2]) if found else word

    seen = set(map(start, cells.distinct[1], cells.plain))
    letters = {x for x in seen if len(x) == 1 and x not in words.WON | words.LOST | words.DRAWN}
    fitting = [x for x in words.LETTERS if letters <= set(x)]
    if not cells.named:  # S and N could be anything; W and L hardly.
        fitting = [x for x in fitting if letters == set(x) or letters == set(x[:2]) == {"w", "l"}]
    leads: dict[str, float] = dict(zip(fitting[0], (1, -1, 0), strict=True)) if fitting else {}
    leads |= dict.fromkeys(words.WON | {"winner"}, 1) | dict.fromkeys(words.LOST | {"loser"}, -1)
    return cells.each(lambda cell, word: leads.get(start(cell, word), nan))


def _by_score(cells: _Cells) -> Leads:
    def margin(cell: str, _: str) -> float:
        if not cells.named and re.fullmatch(r"\d\d?:\d\d.*", cell):  # A clock.
            return nan
        score = _SCORE.fullmatch(cell.translate(_DASHES)) if len(cell) < 40 else None
        return int(score[1]) - int(score[2]) if score else nan

    return cells.each(margin)


def lower_score(cell: str) -> int:
    score = _SCORE.fullmatch(cell.translate(_DASHES)) if len(cell) < 40 else None
    return min(int(score[1]), int(score[2])) if score else 0


def _by_margin(cells: _Cells) -> Leads:
    """A margin that is never negative may be the winner's, whichever side that is."""
    values, valid = read_numbers(cells.column, ".", None)
    return np.where(valid & cells.named & (values < 0).any(), values, nan)


def _by_yes_or_no(cells: _Cells) -> Leads:
    leads = {"0.5": 0} | dict.fromkeys(words.YES, 1) | dict.fromkeys(words.NO, -1)
    return cells.each(lambda _, word: leads.get(word, nan))


class Rule(NamedTuple):
    says: str
    read: Callable[[_Cells], Leads]
    told_from: Literal["nobody", "the source", "the first of the pair"]
    """The side whose result the cell gives, unless the header names one."""
    evident: bool = False
    """Whether such cells are a result under any header."""
    margin: bool = False
    """Whether the size of the lead is a weight."""


RULES = (
    NAME := Rule("a name", _by_name, "nobody"),  # ann
    SIDE := Rule("a side", _by_side, "nobody"),  # left, model_b, H, 1 X 2
    CHESS := Rule("chess notation", _by_chess, "the first of the pair", evident=True),  # 1-0
    WORD := Rule("win or loss", _by_word, "the source", evident=True),  # W, lost, Sieg
    SCORE := Rule("a score", _by_score, "the first of the pair", margin=True),  # 3-1
    MARGIN := Rule("a margin", _by_margin, "the source", margin=True),  # -2
    YES_OR_NO := Rule("yes or no", _by_yes_or_no, "the source"),  # true, 1 0.5 0
)
"""The rule that reads the most rows of a column is taken, and of several the first."""


class Result(NamedTuple):
    """One column, as a rule reads it."""

    at: int
    heading: Heading
    rule: Rule
    lead: Leads
    """For the source."""
    undecided: Mask
    """The rows that say that they have no result, as an empty cell does."""


def read_result(
    sheet: Sheet, at: int, sides: Sides, heading: Heading, named: bool
) -> Result | None:
    """The column as a result, or None if no rule fits. The first rows narrow down the rules."""

    def fitting(column: Callable[[int], Column], rules: list[Rule]) -> list[Result]:
        cells = _Cells(column(at), list(map(column, sides.columns)), sides, heading, named)
        return [Result(at, heading, x, *read) for x in rules if (read := _apply(x, cells))]

    rules = list(RULES)
    if len(sheet) > len(sheet.sample) and not named:
        rules = [x.rule for x in fitting(lambda at: Column.of(sheet.first_cells(at)), rules)]
    found = fitting(sheet.column, rules) if rules else []
    return min(found, key=lambda result: np.isnan(result.lead).sum(), default=None)


def _apply(rule: Rule, cells: _Cells) -> tuple[Leads, Mask] | None:
    lead = rule.read(cells)
    unread = np.isnan(lead)
    draw = unread & cells.among(words.DRAWN)
    undecided = unread & cells.among(words.UNDECIDED)
    lead[draw] = 0
    unread &= ~draw & ~undecided
    if unread.any() and not _may_pass(rule, cells, unread, int((~undecided).sum())):
        return None
    topic, side = cells.heading.topic, cells.heading.side
    turned = topic in ("loser", "lost") and rule in (NAME, SIDE, YES_OR_NO)
    if rule.told_from != "nobody" and side is not None:
        turned ^= side == 1
    elif rule.told_from == "the first of the pair" and cells.sides.turned:
        source, target = cells.sides.columns
        turned ^= target < source or (rule is CHESS and "white" in cells.sides.marks[1])
    return (-lead if turned else lead), undecided


def _may_pass(rule: Rule, cells: _Cells, unread: Mask, told: int) -> bool:
    """Whether a rule fits although it cannot read some of the rows that tell a result."""
    codes, spellings = cells.distinct
    odd = [spellings[code] for code in np.flatnonzero(np.bincount(codes[unread]))[:1000]]
    has_code = any(len(x) <= 2 or re.fullmatch(r"[-+\d.,: ]+", x.translate(_DASHES)) for x in odd)
    if has_code and rule not in (NAME, SCORE):
        return False  # One unknown code casts doubt on all: among 0, 1 and 2, the 1 may be a draw.
    unknown_word_for_draw = len(odd) <= 2 and not has_code
    return bool(unread.sum() < told * (0.5 if cells.named or unknown_word_for_draw else 0.1))
