"""A table with the two ends of an edge in each row."""

import re
from dataclasses import replace

import numpy as np

from agony_rs._files.column import LIST_MARK, Column, Ints, Mask
from agony_rs._files.numbers import Values

from .. import words
from ..names import Names, tidy
from ..sheet import Sheet
from .meaning import Meaning, swapped
from .meetings import Meetings
from .results import Outcome, read_result, read_scores, read_wins, read_yes_or_no

_BESIDE_A_TOTAL = words.TOTALS | {"", "-", "\u2013", "\u2014", "*", "all", "na"}
_ADDRESS = r"[^\s@<>,;|]+@[^\s@<>,;|]+"
_AFTER_AN_ADDRESS = re.compile(rf"(<{_ADDRESS}>|{_ADDRESS})\s*(?:[,;|]\s*|\s(?=<?{_ADDRESS}))")
_PYTHON_LIST = re.compile(r"""\[\s*(?:(?:'[^']*'|"[^"]*"|\d+)\s*,?\s*)+\]""")


def read_pairs(sheet: Sheet, meaning: Meaning) -> Meetings:
    """`meaning` is what a graph brings along for each row."""
    options, weight = sheet.options, None
    for at in sheet.at("weights"):
        weight, valid = sheet.numbers(at)
        sheet.require(at, valid, "a number")
    names, row = sheet.vertices(*sheet.at("source", "target")), np.arange(len(sheet))
    if not sheet.graph:
        _mark_rows_without_edge(sheet, names, weight)
    meaning = with_home_and_covariates(sheet, meaning)
    wins = [read_wins(sheet, at) for at in sheet.at("wins")]
    if wins and ((wins[0] + wins[1] > 1) | (wins[0] % 1 > 0) | (wins[1] % 1 > 0)).any():
        return _from_counts(sheet, names, wins, weight, meaning)

    draw, turned, undecided = names_say_draw(names), None, None
    for at in sheet.at("draws"):
        draw |= read_yes_or_no(sheet, at)
    if outcome := read_outcome(sheet, wins):
        draw |= outcome.lead == 0
        turned, undecided = outcome.lead < 0, outcome.undecided
        meaning.scores = outcome.scores
        if outcome.is_margin and options.weights is True:
            weight, meaning.weights_are = (
                np.where(draw, 1, abs(np.nan_to_num(outcome.lead))),
                "margins",
            )
    if isinstance(options.split, str):
        names, row = _split_targets(sheet, options.split)
        meaning = meaning.take(row)
        meaning.event = row if len(row) > len(sheet) else None
        weight, draw = None if weight is None else weight[row], draw[row]
    if turned is not None:
        turned = turned[row]
        names, meaning = Names(names.names, swapped(names.ends, turned)), meaning.turn(turned)
    return Meetings(names, row, weight, draw, meaning, turned, undecided)


def read_outcome(sheet: Sheet, wins: list[Values]) -> Outcome | None:
    if wins:  # One game in each row.
        return Outcome(wins[0] - wins[1], np.zeros(len(sheet), bool))
    if scores := sheet.at("scores"):
        return read_scores(sheet, scores)
    for at in sheet.at("result"):
        result_is = sheet.options.result_is or "coded"
        outcome = read_result(sheet, at, result_is, sheet.options.codes or {})
        what = "one of the two sides" if result_is.endswith("name") else "a result like the others"
        sheet.require(at, ~outcome.unread, f"{what} (codes= can say what it means)")
        return outcome
    return None


def _from_counts(
    sheet: Sheet, names: Names, wins: list[Values], weight: Values | None, meaning: Meaning
) -> Meetings:
    """Each row has the wins of the source, those of the target, and perhaps the draws."""
    table = np.stack([*wins, *(sheet.numbers(at).values for at in sheet.at("draws"))], axis=1)
    row, kind = np.nonzero(np.nan_to_num(table))
    amounts = table[row, kind] * (1 if weight is None else weight[row])
    names = Names(names.names, swapped(names.ends[:, row], kind == 1))
    meaning = replace(meaning.take(row).turn(kind == 1), weights_are="counts")
    return Meetings(names, row, amounts, kind == 2, meaning, kind == 1)


def names_say_draw(names: Names) -> Mask:
    """The rows that have a word such as "draw" in place of both names."""
    said = names.among({x for word in words.DRAWN for x in (word, word.title(), word.upper())})
    if not said.any():
        return np.zeros(said.shape[1], bool)
    alone = (names.ends[0] == names.ends[1]) | names.among({""}).any(axis=0)
    return np.asarray(said.any(axis=0) & alone)


def with_home_and_covariates(sheet: Sheet, meaning: Meaning) -> Meaning:
    for at in sheet.at("home"):
        meaning.home = _read_home(sheet, at)
    for at in sheet.at("neutral"):
        if meaning.home is None:
            raise ValueError(
                "neutral= says where nobody was at home. Say who else was, with home=."
            )
        meaning.home = np.where(read_yes_or_no(sheet, at), 0, meaning.home)
    for at in sheet.at("covariates"):
        meaning.covariates[sheet.name(at) or f"column_{at}"], valid = sheet.numbers(at)
        sheet.require(at, valid, "a number")
    return meaning


def _read_home(sheet: Sheet, at: int) -> Values:
    """From a code, or from the name of who was at home. A third name is neutral ground."""
    sides = sheet.at("source", "target")
    if at in sides:
        return np.full(len(sheet), 1 if at == sides[0] else -1, np.int8)
    codes = words.VENUES | {"": int("@" in sheet.names(at)[1])}  # Beside @, nothing means at home.
    coded: Values = sheet.each(at, lambda cell: codes.get(words.plain(cell), 2), int)
    named, source, target = sheet.vertices(at, *sides).ends
    by_name: Values = (named == source).astype(int) - (named == target)
    if (coded == 2).any() and np.count_nonzero(by_name) > np.count_nonzero(abs(coded) == 1):
        return by_name
    sheet.require(at, coded != 2, "1, 0 or -1; H, N or A; or the name of a side")
    return coded


def _mark_rows_without_edge(sheet: Sheet, names: Names, weight: Values | None) -> None:
    """They lack a name, are another header, or hold totals."""
    sides = sheet.at("source", "target")
    for at, empty in zip(sides, names.among(words.NO_NAME), strict=True):
        sheet.require(at, ~empty, "a name")
    lower = Names("\0".join(names.names).lower().split("\0"), names.ends)
    titles = [sheet.name(at).lower() for at in sides]
    if min(map(len, titles)) > 1:  # Letters are names too.
        same = lower.among({titles[0]})[0] & lower.among({titles[1]})[1]
        sheet.fault(same, lambda _: "repeats the header")
        telling = {*titles, *words.WINNER, *words.LOSER}
        any_title = lower.among(telling | {name.lower() for name in sheet.header if name})
        if (other := any_title.all(axis=0) & lower.among(telling).any(axis=0) & ~same).any():
            raise ValueError(
                f"{sheet.where(int(np.argmax(other)))} is a second header, unlike the first. Give "
                "all rows the same order of columns, and remove that header."
            )
    if (total := lower.among(words.TOTALS)).any():
        sheet.fault(_totals(lower, total, weight), lambda _: "is a row of totals")
    elif weight is not None and len(weight) > 2 and np.isclose(weight[:-1].sum(), weight[-1]):
        last = [lower.names[code] for code in lower.ends[:, -1]]
        said = {*last, *re.findall(r"[^\W_]+", " ".join(last))}
        if lower.among(set(last)).sum() == 2 and (last[0] == last[1] or said & _BESIDE_A_TOTAL):
            sheet.fault(np.arange(len(weight)) == len(weight) - 1, lambda _: "is a row of totals")


def _totals(lower: Names, total: Mask, weight: Values | None) -> Mask:
    """Total is also a company. A row of totals has no name opposite the word, or adds up."""
    rows: Mask = total[0] | total[1]
    no_name = set(_BESIDE_A_TOTAL)
    numbers = {name for name in lower.names if name.isdecimal()}
    opposite = lower.among(numbers)[::-1] & total
    if opposite.sum() == 1 and len(numbers) in (1, len(lower.names) - 1):
        no_name |= numbers
    sums: Mask = np.logical_or(*(lower.among(no_name)[::-1] & total))
    if weight is not None and np.count_nonzero(~rows) > 1:
        adds_up = np.isclose(weight[rows & ~sums].sum(), weight[~rows].sum())
        return rows if adds_up and not total.any(axis=1).all() else sums
    return sums


def _split_targets(sheet: Sheet, mark: str) -> tuple[Names, Ints]:
    """One pair of ends for each name in a target's cell, and the row of each pair. A cell that
    `rename` mentions is one name."""
    given = sheet.vertices_as_typed(*sheet.at("source", "target"))
    lists = [[name] for name in given.names]
    for code in np.flatnonzero(np.bincount(given.ends[1])).tolist():
        if given.names[code] not in (sheet.options.rename or ()):
            lists[code] = items(given.names[code], mark)
    sizes = np.array(list(map(len, lists)), int)
    codes, names = Column.of(given.names + [item for cell in lists for item in cell]).distinct()
    count = sizes[given.ends[1]]
    rows = np.repeat(np.arange(len(count)), count)
    within = np.arange(len(rows)) - (np.cumsum(count) - count)[rows]
    target = len(given.names) + (np.cumsum(sizes) - sizes)[given.ends[1][rows]] + within
    ends = codes[np.stack([given.ends[0][rows], target])]
    return Names(names, ends).renamed(sheet.options), rows


def items(cell: str, mark: str) -> list[str]:
    """The names in a cell. Lists of Python and lists of e-mail addresses need no mark."""
    if _PYTHON_LIST.fullmatch(cell):
        cell = LIST_MARK.join(map("".join, re.findall(r"""'([^']*)'|"([^"]*)"|(\d+)""", cell)))
    elif is_mail(cell) and (cell.count("@") > 1 or cell.endswith((",", ";"))):
        cell = _AFTER_AN_ADDRESS.sub(rf"\1{LIST_MARK}", cell)
    if LIST_MARK not in cell and mark != "lists":
        cell = cell.replace(mark, LIST_MARK)
    return list(filter(None, map(tidy, cell.split(LIST_MARK)))) or [""]


def is_mail(cell: str) -> bool:
    return len(cell) < 100_000 and bool(re.search(r"\w@\w", cell))
