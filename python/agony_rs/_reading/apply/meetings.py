"""What every layout is read into, and the rows that cannot be read."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from agony_rs._advice import Advice, Message, Part, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.meaning import Meaning, swapped
from agony_rs._files.column import Ints, Mask, quoted
from agony_rs._files.numbers import Values, middle

from ..names import Names
from ..sheet import Sheet

_FEW_ROWS = 0.1
"""Where a larger share of the rows is bad, the fault is more likely in the choice of columns."""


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
    edges: EdgeList
    row: Ints
    """The row that each edge came from."""
    meaning: Meaning
    meetings: Meetings
    usable: Mask
    """The meetings that are neither bad nor unknown. Draws are among them."""
    time: Values
    """A number for each row, equal where the times are."""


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
        text = f"{self._sheet.where(row)} {describe(row)}. "
        text += "No row can be read." if bad.all() else size
        raise refusal(text, *self._advice(bad, row, at))

    def _advice(self, bad: Mask, row: int, at: int | None) -> list[Part]:
        sheet, time = self._sheet, self._sheet.at("time")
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
        if at in sheet.at("weights"):
            return [Advice("To read no weights", weights=None)]
        if at in sheet.at("scores", "wins") and not bad.all():
            has_score = sheet.each(at, lambda cell: bool(re.search(r"\d", cell)))
            if not has_score[bad].any():
                return [Advice("If the rows without a score were not played", skip_bad_rows=True)]
        return []


def joined(*columns: Values) -> Ints:
    """A code from 0 for each distinct combination of values."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        distinct, own = np.unique(column, return_inverse=True)
        codes = np.unique(codes * len(distinct) + own, return_inverse=True)[1]
    return codes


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
        alike += [] if values is None else list(np.atleast_2d(values)[:, chosen])
    game = joined(*alike, *(abs(x[chosen]) for x in meetings.meaning.covariates.values()))
    # The first listing from one side goes with the first from the other, and so on.
    order = np.argsort(listing := 2 * game + side, kind="stable")
    counts = np.bincount(listing, minlength=2 * len(game))
    within = np.arange(len(order)) - (np.cumsum(counts) - counts)[listing[order]]
    paired = order[within < counts[listing[order] ^ 1]]
    one, other = chosen[paired[~side[paired]]], chosen[paired[side[paired]]]
    return np.minimum(one, other), np.maximum(one, other)
