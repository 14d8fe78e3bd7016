"""A table with the two ends of an edge in each row."""

import re
from dataclasses import replace

import numpy as np

from agony_rs._advice import keyword, refusal
from agony_rs._contests.meaning import Meaning, swapped
from agony_rs._files.column import Ints, Mask, RawColumn
from agony_rs._files.numbers import Values

from .. import words
from ..leads import LARGEST_SCORE, Leads, read_outcome, yes_or_no
from ..names import Names, items
from ..sheet import Sheet
from .meetings import BadRows, Meetings

_BESIDE_A_TOTAL = words.TOTALS | {"", "-", "\u2013", "\u2014", "*", "all", "na"}


def read_pairs(sheet: Sheet, bad: BadRows, meaning: Meaning) -> Meetings:
    """`meaning` is what a graph brings along for each row."""
    options, weight = sheet.options, None
    for at in sheet.at("weights"):
        weight, valid = sheet.numbers(at)
        bad.require(at, valid, "a number")
    names, row = sheet.vertices(*sheet.at("source", "target")), np.arange(len(sheet))
    if not sheet.graph:
        _mark_rows_without_edge(sheet, bad, names, weight)
    meaning = with_home_and_covariates(sheet, bad, meaning)
    wins = [_read_wins(sheet, bad, at) for at in sheet.at("wins")]
    if wins and ((wins[0] + wins[1] > 1) | (wins[0] % 1 > 0) | (wins[1] % 1 > 0)).any():
        return _from_counts(sheet, names, wins, weight, meaning)

    draw, turned, undecided = names_say_draw(names), None, None
    for at in sheet.at("draws"):
        draw |= _read_yes_or_no(sheet, bad, at)
    if outcome := _outcome(sheet, bad, wins):
        draw |= outcome.lead == 0
        turned, undecided = outcome.lead < 0, outcome.undecided
        meaning.scores = outcome.scores
        if outcome.is_margin and options.weights is True:
            weight = np.where(draw, 1, abs(np.nan_to_num(outcome.lead)))
            meaning.weights_are = "margins"
    if isinstance(options.split, str):
        names, row = _split_targets(sheet, options.split)
        meaning = meaning.take(row)
        meaning.event = row if len(row) > len(sheet) else None
        weight, draw = None if weight is None else weight[row], draw[row]
    if turned is not None:
        turned = turned[row]
        names, meaning = Names(names.names, swapped(names.ends, turned)), meaning.turn(turned)
    return Meetings(names, row, weight, draw, meaning, turned, undecided)


def _outcome(sheet: Sheet, bad: BadRows, wins: list[Values]) -> Leads | None:
    if wins:  # One game in each row.
        return Leads(wins[0] - wins[1], np.zeros(len(sheet), bool))
    if (outcome := read_outcome(sheet)) is None:
        return None
    for at in sheet.at("scores"):
        values, valid = sheet.numbers(at)
        bad.require(at, valid, "a number")
        bad.require(at, abs(values) < LARGEST_SCORE, "a score")
    for at in sheet.at("result"):
        is_name = str(sheet.options.result_is).endswith("name")
        what = "one of the two sides" if is_name else "a result like the others"
        bad.require(at, ~outcome.unread, f"{what} (codes can say what it means)")
    return outcome


def _read_wins(sheet: Sheet, bad: BadRows, at: int) -> Values:
    if sheet.kind(at) != "number":
        return _read_yes_or_no(sheet, bad, at).astype(float)
    values, valid = sheet.numbers(at)
    bad.require(at, valid & (values >= 0), "a number of wins")
    return np.where(valid & (values >= 0), values, np.nan)


def _read_yes_or_no(sheet: Sheet, bad: BadRows, at: int) -> Mask:
    said = sheet.each(at, yes_or_no, int)
    bad.require(at, said >= 0, "yes or no")
    return np.asarray(said == 1)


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


def with_home_and_covariates(sheet: Sheet, bad: BadRows, meaning: Meaning) -> Meaning:
    for at in sheet.at("home"):
        meaning.home = _read_home(sheet, bad, at)
    for at in sheet.at("neutral"):
        if meaning.home is None:
            text = " says where nobody was at home. Say who else was, with "
            raise refusal(keyword("neutral"), text, keyword("home"), ".")
        meaning.home = np.where(_read_yes_or_no(sheet, bad, at), 0, meaning.home)
    for at in sheet.at("covariates"):
        meaning.covariates[sheet.name(at) or f"column_{at}"], valid = sheet.numbers(at)
        bad.require(at, valid, "a number")
    return meaning


def _read_home(sheet: Sheet, bad: BadRows, at: int) -> Values:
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
    bad.require(at, coded != 2, "1, 0 or -1; H, N or A; or the name of a side")
    return coded


def _mark_rows_without_edge(
    sheet: Sheet, bad: BadRows, names: Names, weight: Values | None
) -> None:
    """They lack a name, are another header, or hold totals."""
    sides = sheet.at("source", "target")
    for at, empty in zip(sides, names.among(words.NO_NAME), strict=True):
        bad.require(at, ~empty, "a name")
    lower = Names("\0".join(names.names).lower().split("\0"), names.ends)
    titles = [sheet.name(at).lower() for at in sides]
    if min(map(len, titles)) > 1:  # Letters are names too.
        same = lower.among({titles[0]})[0] & lower.among({titles[1]})[1]
        bad.mark(same, lambda _: "repeats the header")
        telling = {*titles, *words.WINNER, *words.LOSER}
        any_title = lower.among(telling | {name.lower() for name in sheet.header if name})
        if (other := any_title.all(axis=0) & lower.among(telling).any(axis=0) & ~same).any():
            raise ValueError(
                f"{sheet.where(int(np.argmax(other)))} is a second header, unlike the first. Give "
                "all rows the same order of columns, and remove that header."
            )
    if (total := lower.among(words.TOTALS)).any():
        bad.mark(_totals(lower, total, weight), lambda _: "is a row of totals")
    elif weight is not None and len(weight) > 2 and np.isclose(weight[:-1].sum(), weight[-1]):
        last = [lower.names[code] for code in lower.ends[:, -1]]
        said = {*last, *re.findall(r"[^\W_]+", " ".join(last))}
        if lower.among(set(last)).sum() == 2 and (last[0] == last[1] or said & _BESIDE_A_TOTAL):
            bad.mark(np.arange(len(weight)) == len(weight) - 1, lambda _: "is a row of totals")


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
    codes, names = RawColumn.of(given.names + [item for cell in lists for item in cell]).distinct()
    count = sizes[given.ends[1]]
    rows = np.repeat(np.arange(len(count)), count)
    within = np.arange(len(rows)) - (np.cumsum(count) - count)[rows]
    target = len(given.names) + (np.cumsum(sizes) - sizes)[given.ends[1][rows]] + within
    ends = codes[np.stack([given.ends[0][rows], target])]
    return Names(names, ends).renamed(sheet.options), rows
