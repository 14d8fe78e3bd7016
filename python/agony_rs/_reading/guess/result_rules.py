"""The ways in which one column can say who won. Each gives `codes`, or a value of `result_is`."""

import re
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from agony_rs._advice import Advice
from agony_rs._files.numbers import Values

from .. import headers, words
from ..leads import DASHES, Leads, before_score, read_result, score, sets
from ..sheet import Sheet
from ..words import squash, word_of
from .sides import Sides

Topic = Literal["winner", "loser", "won", "lost", "result", "choice", "score", "margin", ""]
_TOPICS: dict[Topic, words.Words] = {
    "result": words.RESULT,
    "winner": words.WINNER | words.DOMINANT,
    "loser": words.LOSER | words.SUBORDINATE,
    "won": words.WON,
    "lost": words.LOST,
}
_IN_CONTESTS: dict[Topic, words.Words] = {
    "choice": words.CHOICE,
    "score": words.SCORE[0],
    "margin": words.MARGIN,
}
_HINTS: dict[Topic, words.Words] = {"won": words.HINT_WON, "lost": words.HINT_LOST}
_MOST_SPELLINGS = 20_000
"""A column with more distinct cells is free text, unless they are names."""
_CHESS = {"1-0": 1, "0-1": -1, "+--": 1, "--+": -1, "1/2": 0, "½": 0, "=": 0}
_CHESS |= {f"{half}-{half}": 0 for half in ("1/2", "½", "0.5", "0,5", ".5", "=")}
_YES_OR_NO = {"0.5": 0} | dict.fromkeys(words.YES, 1) | dict.fromkeys(words.NO, -1)
_OPPOSITES = {
    "source": "target",
    "winner-name": "loser-name",
    "source-first": "target-first",
    "source-margin": "target-margin",
}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}
CODES = {1: "source", -1: "target", 0: "draw"}


class Heading(NamedTuple):
    """What the header of a column says about it."""

    topic: Topic
    side: int | None
    """The side from which the result is told, as in `away_win`."""
    exact: bool
    """Whether it says nothing else. `toss_winner` and `previous_result` do."""


def read_heading(name: str, sides: Sides) -> Heading:
    topics = _TOPICS | _IN_CONTESTS if sides.kind == "contest" else _TOPICS
    for topic, known in topics.items():
        for rest in headers.beside(name, known):
            side = headers.side_meant(rest, sides.marks) if rest else None
            if side is not None or not rest or rest in words.NOUNS | words.ENDINGS:
                return Heading(topic, side, exact=True)
    tokens = headers.tokens(name)
    meant = {at for at in (0, 1) if not sides.marks[at].isdisjoint(tokens)}
    side = meant.pop() if len(meant) == 1 else None
    found = (x for x, known in [*topics.items(), *_HINTS.items()] if not known.isdisjoint(tokens))
    return Heading(next(found, ""), side, exact=False)


class _Cells(NamedTuple):
    """The distinct cells of a column, and what the rules need to know beside them."""

    cells: list[str]
    sides: Sides
    heading: Heading
    named: bool
    """Whether the header or the user says that this is a result."""

    def leads(self, lead: Callable[[str], int | None]) -> dict[str, int]:
        return {cell: value for cell in self.cells if (value := lead(cell)) is not None}


def _by_side(column: _Cells) -> dict[str, int]:
    codes = (
        {"d": 0, "t": 0, "x": 0}
        | dict.fromkeys(words.FORWARD, 1)
        | dict.fromkeys(words.BACKWARD, -1)
    )
    about_winner = column.heading.topic in ("winner", "loser", "choice")
    numbered = about_winner or (column.named and column.sides.kind != "directed")
    if numbered:
        first = -1 if column.sides.turned else 1
        codes |= {"1": first, "first": first, "2": -first, "second": -first}
    if about_winner and "2" in map(word_of, column.cells):  # Under `result`, they may be points.
        codes["0"] = 0

    def lead(cell: str) -> int | None:
        word, better = word_of(cell), words.WON | words.WINNER | {"better"}
        phrase = headers.beside(cell, better) if word[:1].isalpha() or word[-1:].isalpha() else []
        for form in filter(None, (word, *phrase)):
            side = headers.side_meant(form, column.sides.marks)
            if side is not None and (numbered or not form.isdecimal()):
                return 1 - 2 * side
        return codes.get(word)

    return column.leads(lead)


def _by_word(column: _Cells) -> dict[str, int]:
    def start(cell: str) -> str:
        """`L (OT)` and `lost on time` start with their result."""
        found = re.match(r"[^\W\d]{3,}\b(?![/-]\D)", cell)
        return squash(found[0]) if found else word_of(cell)

    column = column._replace(cells=list(dict.fromkeys(map(before_score, column.cells))))
    letters = (
        {x for x in map(start, column.cells) if len(x) == 1} - words.WON - words.LOST - words.DRAWN
    )
    fitting = [x for x in words.LETTERS if letters <= set(x)]
    if not column.named:  # S and N could be anything; W and L hardly.
        fitting = [x for x in fitting if letters == set(x) or letters == set(x[:2]) == {"w", "l"}]
    leads = dict(zip(fitting[0], (1, -1, 0), strict=True)) if fitting else {}
    leads |= dict.fromkeys(words.WON | {"winner"}, 1) | dict.fromkeys(words.LOST | {"loser"}, -1)
    return column.leads(lambda cell: leads.get(start(cell)))


def _by_chess(column: _Cells) -> dict[str, int]:
    return column.leads(lambda cell: _CHESS.get(cell.translate(DASHES).replace(" ", "")))


def _by_yes_or_no(column: _Cells) -> dict[str, int]:
    return column.leads(lambda cell: _YES_OR_NO.get(word_of(cell)))


def _by_score(column: _Cells) -> str | None:
    is_clock = not column.named and any(re.fullmatch(r"\d\d?:\d\d.*", x) for x in column.cells)
    # 3/1 may be a date, and 1/2 a draw.
    has_slashes = column.named and not _by_chess(column).keys() >= set(column.cells)
    cells = [cell.replace("/", "-") for cell in column.cells] if has_slashes else column.cells
    fits = any(map(score, cells)) and not is_clock and not _by_sets(column)
    return "source-first" if fits else None


def _by_sets(column: _Cells) -> str | None:
    fits = column.named and any(map(sets, column.cells))
    return "source-first" if fits else None


def _by_margin(column: _Cells) -> str | None:
    """A margin that is never negative may be the winner's, whichever side that is."""
    signed = any(re.match(r"[-\u2212\u2013][\d.]*[1-9]", cell) for cell in column.cells)
    return "source-margin" if column.named and signed else None


class Rule(NamedTuple):
    says: str
    read: Callable[[_Cells], dict[str, int] | str | None]
    told_from: Literal["nobody", "the source", "the first of the pair"]
    """The side whose result the cell gives, unless the header names one."""
    evident: bool = False
    """Whether such cells are a result under any header."""

    @property
    def has_two_parts(self) -> bool:
        return self.told_from == "the first of the pair"


RULES = (
    NAME := Rule("a name", lambda _: "winner-name", "nobody"),  # ann
    SIDE := Rule("a side", _by_side, "nobody"),  # left, model_b, H, 1 X 2
    CHESS := Rule("chess notation", _by_chess, "the first of the pair", evident=True),  # 1-0
    WORD := Rule("a win or a loss", _by_word, "the source", evident=True),  # W, lost, Sieg
    SCORE := Rule("a score", _by_score, "the first of the pair"),  # 3-1
    MARGIN := Rule("a margin", _by_margin, "the source"),  # -2
    YES_OR_NO := Rule("yes or no", _by_yes_or_no, "the source"),  # true, 1 0.5 0
    SETS := Rule("sets", _by_sets, "the first of the pair"),  # 6-4 3-6 6-2
)


class Candidate(NamedTuple):
    """One column, as a rule reads it."""

    at: int
    heading: Heading
    rule: Rule
    options: dict[str, Any]
    outcome: Leads
    turned: bool
    """Whether the cells tell of the loser, or are told from the side of the target."""

    @property
    def lead(self) -> Values:
        return self.outcome.lead

    def advice(self, condition: str, turned: bool = False) -> Advice:
        options = _turned(self.options) if turned else self.options
        shown = {k: v for k, v in options.items() if v not in ("coded", {})}
        return Advice(condition, **shown, **{"weights": None} if self.rule is SETS else {})


def _turned(options: dict[str, Any]) -> dict[str, Any]:
    codes = {cell: _OPPOSITES.get(code, code) for cell, code in options["codes"].items()}
    return options | {"codes": codes, "result_is": _OPPOSITES.get(options["result_is"], "coded")}


def completed_codes(sheet: Sheet, sides: Sides) -> dict[str, str]:
    """The `codes` of an earlier file, and the further ones of a rule that agrees with them all."""
    [at], known = sheet.at("result"), dict(sheet.options.codes or {})
    heading = read_heading(sheet.name(at), sides.as_contest)
    column = _Cells([*known, *sheet.names(at)[1]], sides.as_contest, heading, named=True)
    wins = {cell: code for cell, code in known.items() if code in ("source", "target")}
    for rule in (SIDE, CHESS, WORD, YES_OR_NO):
        leads = rule.read(column)
        assert isinstance(leads, dict)
        for sign in (1, -1):
            codes = {cell: CODES[sign * lead] for cell, lead in leads.items()}
            if wins and wins.items() <= codes.items():
                return codes | known
    return dict(known)


def candidates(
    sheet: Sheet, at: int, sides: Sides, heading: Heading, named: bool
) -> list[Candidate]:
    """The rules that read the most rows of a column. Its first rows narrow them down."""
    rules = list(RULES)
    if len(sheet) > len(sheet.sample) and not named:
        rules = [x for x in rules if _read(sheet.head, at, sides, heading, named, x)]
    found = [result for rule in rules if (result := _read(sheet, at, sides, heading, named, rule))]
    unread = [np.isnan(result.lead).sum() for result in found]
    return [result for result, count in zip(found, unread, strict=True) if count == min(unread)]


def _read(
    sheet: Sheet, at: int, sides: Sides, heading: Heading, named: bool, rule: Rule
) -> Candidate | None:
    cells = sheet.names(at)[1]
    if rule is not NAME and len(cells) > _MOST_SPELLINGS:
        return None
    if not (found := rule.read(_Cells(cells, sides, heading, named))):
        return None
    options: dict[str, Any] = {"result": sheet.key(at), "result_is": found, "codes": {}}
    if isinstance(found, dict):
        options |= {"result_is": "coded", "codes": {x: CODES[lead] for x, lead in found.items()}}
    turned = heading.topic in ("loser", "lost") and rule in (NAME, SIDE, YES_OR_NO)
    if rule.told_from != "nobody" and heading.side is not None:
        turned ^= heading.side == 1
    elif rule.has_two_parts and sides.turned:
        source, target = sides.columns
        turned ^= target < source or (rule is CHESS and "white" in sides.marks[1])
    options = _turned(options) if turned else options
    options["codes"] |= sheet.options.codes or {}
    outcome = read_result(sheet, at, options["result_is"], options["codes"])

    if (unread := outcome.unread).any():
        odd = sheet.cells_in(at, unread)[:1000]
        has_code = any(
            len(x) <= 2 or re.fullmatch(r"[-+\d.,: ]+", x.translate(DASHES)) for x in odd
        )
        if has_code and rule not in (NAME, SCORE, SETS):
            return None  # One unknown code casts doubt on all: among 0, 1 and 2, 1 may be a draw.
        # One or two unknown words may mean a draw. Other faults are rare in a true result.
        allowed = 0.5 if named or (len(odd) <= 2 and not has_code) else 0.1
        if unread.sum() >= allowed * (~outcome.undecided).sum():
            return None
    return Candidate(at, heading, rule, options, outcome, turned)
