"""Meetings of two, which every layout is read into, and how a list of edges gives them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from agony_rs._advice import Advice, Message, Part, keyword, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.meaning import Meaning, swapped
from agony_rs._files.cell_dates import Assumed
from agony_rs._files.cell_names import Names, items
from agony_rs._files.cell_numbers import Values, middle
from agony_rs._files.column import Ints, Mask, RawColumn, quoted

from . import words
from .outcomes import LARGEST_SCORE, Leads, read_outcome, yes_or_no
from .sheet import Sheet

_FEW_ROWS = 0.1
"""Where a larger share of the rows is bad, the fault is more likely in the choice of columns."""
_BESIDE_A_TOTAL = words.TOTALS | {"", "-", "\u2013", "\u2014", "*", "all", "na"}


@dataclass
class Meetings:
    """Meetings of two, each with its winner first. A row may hold several."""

    names: Names
    row: Ints
    weight: Values | None
    draw: Mask
    meaning: Meaning = field(default_factory=Meaning)
    turned: Mask | None = None
    """Where a result decides: whether the winner stands in the column of the targets."""
    undecided: Mask | None = None
    """The rows that have no result."""
    doubts: list[Message] = field(default_factory=list)


class Applied(NamedTuple):
    """What came of applying the options: the edges, and what the checks need beside them."""

    edges: EdgeList
    row: Ints
    """The row that each edge came from."""
    meaning: Meaning
    meetings: Meetings
    usable: Mask
    """The meetings that are neither bad nor unknown. Draws are among them."""
    time: Values
    """A number for each row, equal where the times are."""
    assumed: Assumed
    """What was decided where the spelling of the dates left something open."""


class BadRows:
    """The faults that were found in the rows of a sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._faults: list[tuple[Mask, int | None, Callable[[int], str]]] = []

    def mark(self, rows: Mask, describe: Callable[[int], str]) -> None:
        """Marks rows that are bad as a whole. `describe` goes on from "Line 7".

        That explains their bad cells, so it is reported before those.
        """
        self._faults.insert(0, (rows, None, describe))

    def require(self, at: int, valid: Mask, what: str) -> None:
        """Marks the rows whose cell in this column is not `what` it should be."""
        sheet = self._sheet

        def describe(row: int) -> str:
            if not (cell := sheet.cell(at, row)).strip():
                return f"has nothing in {sheet.title(at)}"
            return f"has {quoted(cell)} in {sheet.title(at)}, which is not {what}"

        if not valid.all():
            self._faults.append((~valid, at, describe))

    def check_widths(self) -> Mask:
        """Marks the rows whose cells may have slipped into another column. Returns the others.

        Empty cells may be missing at the end of a row, or be there in excess. But between spaces
        a missing cell could be any, and an excess may have pushed an unused last column out.
        """
        sheet, width = self._sheet, self._sheet.width
        sizes, filled = sheet.rows.width, sheet.rows.filled
        if sizes is None or filled is None:
            return np.ones(len(sheet), bool)
        slipped = filled > width
        if sheet.table.separator == " ":
            slipped |= sizes < width
        elif sizes.max(initial=0) > width and sheet.options.layout != "matrix":
            slipped |= (sizes > max(width, middle(sizes))) & (width - 1 in sheet.free())
        self.mark(slipped, lambda row: f"has {sizes[row]} cells where {width} are expected")
        return ~slipped

    def among(self, rows: Mask) -> Mask:
        """The bad ones among these rows. Raises for the first, unless they are to be skipped."""
        bad: Mask = rows & np.logical_or.reduce([mask for mask, *_ in self._faults])
        if not bad.any() or (self._sheet.options.skip_bad_rows and not bad.all()):
            return bad
        row = int(np.argmax(bad))
        at, describe = next(fault[1:] for fault in self._faults if fault[0][row])
        size = f"Mend the bad rows ({bad.sum():,} of {len(bad):,})."
        text = f"{self._sheet.row_title(row)} {describe(row)}. "
        text += "No row can be read." if bad.all() else size
        raise refusal(text, *self._advice(bad, row, at))

    def _advice(self, bad: Mask, row: int, at: int | None) -> list[Part]:
        sheet, time = self._sheet, self._sheet.named("time")
        skip = Advice("To leave out and count bad rows", skip_bad_rows=True)
        are_few = bad.sum() <= max(_FEW_ROWS * len(bad), 1) and not bad.all()
        if at is None:
            return [skip] if are_few or 2 * bad.sum() <= len(bad) else []
        if at in time:
            # A time that is missing, or known in part, does not cast doubt on the game.
            cell, earlier_parts = sheet.cell(at, row), time[: time.index(at)]
            if earlier_parts:
                return [Advice("To do without that column", time=sheet.keys(earlier_parts))]
            years = [Advice("To read the years alone", time_format="year")] if "?" in cell else []
            is_unknown = "?" in cell or not re.search(r"\d", cell)
            may_skip = bad.mean() <= _FEW_ROWS if is_unknown else are_few
            return [*years, Advice("To read no times", time=None), *([skip] if may_skip else [])]
        if are_few:
            return [skip]
        if at in sheet.named("weights"):
            return [Advice("To read no weights", weights=None)]
        if at in sheet.named("scores", "wins") and not bad.all():
            has_score = sheet.each(at, lambda cell: bool(re.search(r"\d", cell)))
            if not has_score[bad].any():
                return [Advice("If the rows without a score were not played", skip_bad_rows=True)]
        return []


def combined_codes(*columns: Values) -> Ints:
    """A code from 0 for each distinct combination of values."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        distinct, own = np.unique(column, return_inverse=True)
        codes = np.unique(codes * len(distinct) + own, return_inverse=True)[1]
    return codes


def index_in_group(sizes: Ints) -> Ints:
    """Counts from 0 within each group of these sizes: 0, 1, 0, 1, 2 for groups of 2 and 3."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def mirror_images(meetings: Meetings, time: Values, among: Mask) -> tuple[Ints, Ints]:
    """Pairs of meetings that agree in all but which side stands first: the earlier of each pair,
    and the later. `time` has one entry per row."""
    if meetings.turned is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    chosen = np.flatnonzero(among)
    ends = meetings.names.ends[:, chosen]
    flip = meetings.draw[chosen] & (ends[0] > ends[1])  # A draw has no winner to put first.
    side = meetings.turned[chosen] ^ flip
    alike = [*swapped(ends, flip), time[meetings.row[chosen]], meetings.draw[chosen]]
    for values in (meetings.weight, meetings.meaning.scores):
        if values is not None:
            alike += list(np.atleast_2d(values)[:, chosen])
    game = combined_codes(*alike, *(abs(x[chosen]) for x in meetings.meaning.covariates.values()))
    # The first listing from one side goes with the first from the other, and so on.
    order = np.argsort(listing := 2 * game + side, kind="stable")
    counts = np.bincount(listing, minlength=2 * len(game))
    paired = order[index_in_group(counts) < counts[listing[order] ^ 1]]
    one, other = chosen[paired[~side[paired]]], chosen[paired[side[paired]]]
    return np.minimum(one, other), np.maximum(one, other)


# A table with the two ends of an edge in each row


def read_pairs(sheet: Sheet, bad: BadRows, meaning: Meaning) -> Meetings:
    """`meaning` is what a graph brings along for each row."""
    options, weight = sheet.options, None
    for at in sheet.named("weights"):
        weight, valid = sheet.numbers(at)
        bad.require(at, valid, "a number")
    names, row = sheet.vertices(*sheet.named("source", "target")), np.arange(len(sheet))
    if not sheet.graph:
        _mark_rows_without_edge(sheet, bad, names, weight)
    meaning = with_home_and_covariates(sheet, bad, meaning)
    wins = [_read_wins(sheet, bad, at) for at in sheet.named("wins")]
    if wins and ((wins[0] + wins[1] > 1) | (wins[0] % 1 > 0) | (wins[1] % 1 > 0)).any():
        return _from_counts(sheet, names, wins, weight, meaning)

    draw, turned, undecided = names_say_draw(names), None, None
    for at in sheet.named("draws"):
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
    for at in sheet.named("scores"):
        values, valid = sheet.numbers(at)
        bad.require(at, valid, "a number")
        bad.require(at, abs(values) < LARGEST_SCORE, "a score")
    for at in sheet.named("result"):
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
    table = np.stack([*wins, *(sheet.numbers(at).values for at in sheet.named("draws"))], axis=1)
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
    for at in sheet.named("home"):
        meaning.home = _read_home(sheet, bad, at)
    for at in sheet.named("neutral"):
        if meaning.home is None:
            text = " says where nobody was at home. Say who else was, with "
            raise refusal(keyword("neutral"), text, keyword("home"), ".")
        meaning.home = np.where(_read_yes_or_no(sheet, bad, at), 0, meaning.home)
    for at in sheet.named("covariates"):
        meaning.covariates[sheet.name(at) or f"column_{at}"], valid = sheet.numbers(at)
        bad.require(at, valid, "a number")
    return meaning


def _read_home(sheet: Sheet, bad: BadRows, at: int) -> Values:
    """From a code, or from the name of who was at home. A third name is neutral ground."""
    sides = sheet.named("source", "target")
    if at in sides:
        return np.full(len(sheet), 1 if at == sides[0] else -1, np.int8)
    # Beside @, an empty cell means at home.
    empty_means = 1 if "@" in sheet.distinct_cells(at) else 0  # Beside @, that is at home.
    codes = words.VENUES | {"": empty_means}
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
    sides = sheet.named("source", "target")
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
                f"{sheet.row_title(int(np.argmax(other)))} is a second header, unlike the first. "
                "Give all rows the same order of columns, and remove that header."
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
    given = sheet.vertices_as_typed(*sheet.named("source", "target"))
    lists = [[name] for name in given.names]
    for code in np.flatnonzero(np.bincount(given.ends[1])).tolist():
        if given.names[code] not in (sheet.options.rename or ()):
            lists[code] = items(given.names[code], mark)
    sizes = np.array(list(map(len, lists)), int)
    codes, names = RawColumn.of(given.names + [item for cell in lists for item in cell]).distinct()
    count = sizes[given.ends[1]]
    rows = np.repeat(np.arange(len(count)), count)
    target = (
        len(given.names) + (np.cumsum(sizes) - sizes)[given.ends[1][rows]] + index_in_group(count)
    )
    ends = codes[np.stack([given.ends[0][rows], target])]
    return sheet.renamed(Names(names, ends)), rows
