"""The ways in which cells say who won: how each is read, and the rule that recognises it.

The lead of a row is above 0 if the source won, below 0 if the target did, 0 for a draw, and NaN
where the cells cannot be read.
"""

import re
from collections.abc import Callable, Mapping
from math import inf, nan
from typing import Any, Literal, NamedTuple

import numpy as np

from agony_rs._advice import Advice
from agony_rs._files.cell_numbers import Values, read_numbers
from agony_rs._files.column import LIST_MARK, Mask, RawColumn

from . import headers, words
from .guess_sides import Sides
from .sheet import Sheet
from .words import plain, squash, word_of

_NO_RESULT = inf
_LEADS = {"source": 1, "target": -1, "draw": 0, "unknown": _NO_RESULT}
DASHES = dict.fromkeys(map(ord, LIST_MARK + ":\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
_SCORE = re.compile(r"(?:\(\d+\) ?)?(0|[1-9]\d{0,2}) ?- ?(0|[1-9]\d{0,2})(?: ?\(.*\)| ?[^\d-]+)*")
_SET = re.compile(r"\[?(\d\d?)-(\d\d?)\]?(?: ?\([\d-]+\))?(?:[ ,;]+|$)")
_SHORTEST_SET = 4
"""Nobody wins a set with less, so "2-1 1-0" is no match of two sets."""
LARGEST_SCORE = 1e15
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
_CODES = {lead: code for code, lead in _LEADS.items()}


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
    if columns := sheet.named("scores"):
        scores, lead = read_scores(sheet, columns)
        return Leads(lead, np.zeros(len(lead), bool), True, scores)
    for at in sheet.named("result"):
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
    names, codes = sheet.vertices(at, *sheet.named("source", "target"))
    lower = RawColumn.of([name.casefold() for name in names]).distinct()[0]
    lead = np.full(codes.shape[1], nan)
    for named, first, second in (lower[codes], codes):  # The exact spelling overrules.
        lead[named == second], lead[named == first] = -1, 1
    return np.where(codes[0] == names.index(""), nan, lead) if "" in names else lead


def _scores_in_cells(sheet: Sheet, at: int) -> Values:
    """Two rows. 1/2 is a score only where no cell has a dash: beside 1-0 it is a draw."""
    has_dashes = any(score(cell) or _sets(cell) for cell in sheet.distinct_cells(at))

    def read(cell: str) -> tuple[float, float]:
        return score(cell if has_dashes else cell.replace("/", "-")) or _sets(cell) or (nan, nan)

    return np.asarray(sheet.each(at, read, float).reshape(-1, 2).T)


def before_score(cell: str) -> str:
    """The W of `W 3-1`; any other cell as it is."""
    found = re.match(r"([^\W\d]+)[ ,]*\d+ ?[-:\u2013] ?\d", cell)
    return found[1] if found else cell


def score(cell: str) -> tuple[int, int] | None:
    found = _SCORE.fullmatch(cell.translate(DASHES)) if len(cell) < 40 else None
    return (int(found[1]), int(found[2])) if found else None


def _sets(cell: str) -> tuple[int, int] | None:
    """How many sets each side won in `6-4 3-6 7-6(5)`."""
    cell = cell.translate(DASHES)
    games = [(int(a), int(b)) for a, b in _SET.findall(cell)]
    won = sum(a > b for a, b in games), sum(a < b for a, b in games)
    is_whole = len(games) > 1 and not _SET.sub("", cell) and min(map(max, games)) >= _SHORTEST_SET
    return won if is_whole and won[0] != won[1] else None


def yes_or_no(cell: str) -> int:
    """1 for yes, a cross or a word for a draw; 0 for no or nothing; -1 for anything else."""
    word = cell.removesuffix(".0") if cell[:1].isdecimal() else squash(cell)
    if word in words.YES | {"x", "draw", "tie"}:
        return 1
    return 0 if not cell or word in words.NO else -1


# Recognising a column of results. Each rule gives `codes`, or a value of `result_is`.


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
                return 1 if side == 0 else -1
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
    fits = column.named and any(map(_sets, column.cells))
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
    [at], known = sheet.named("result"), dict(sheet.options.codes or {})
    heading = read_heading(sheet.name(at), sides.as_contest)
    column = _Cells([*known, *sheet.distinct_cells(at)], sides.as_contest, heading, named=True)
    wins = {cell: code for cell, code in known.items() if code in ("source", "target")}
    for rule in (SIDE, CHESS, WORD, YES_OR_NO):
        leads = rule.read(column)
        assert isinstance(leads, dict)
        for sign in (1, -1):
            codes = {cell: _CODES[sign * lead] for cell, lead in leads.items()}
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
    cells = sheet.distinct_cells(at)
    if rule is not NAME and len(cells) > _MOST_SPELLINGS:
        return None
    if not (found := rule.read(_Cells(cells, sides, heading, named))):
        return None
    options: dict[str, Any] = {"result": sheet.key(at), "result_is": found, "codes": {}}
    if isinstance(found, dict):
        options |= {"result_is": "coded", "codes": {x: _CODES[lead] for x, lead in found.items()}}
    # The cells may tell of the loser, or be told from the side of the target.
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
    return Candidate(at, heading, rule, options, outcome)
