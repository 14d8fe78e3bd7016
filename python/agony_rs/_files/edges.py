"""Turns each row into an edge, or counts why it is left out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import headers
from .column import Column, Mask, quoted
from .labels import Labels, in_order_of_appearance, read_labels, tidy
from .layout import kind_of
from .numbers import Numbers, Values, read_numbers, whole_if_possible
from .options import Options
from .roles import Roles
from .table import Table
from .times import as_attribute, read_times

_NO_NAME = {"", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}
_YES = {"true", "t", "yes", "y", "1", "1.0", "x", "draw", "tie", "wahr", "vrai"}
_NO = {"false", "f", "no", "n", "0", "0.0", "", "falsch", "faux"}


@dataclass
class Edges:
    labels: Labels
    attributes: dict[str, list[Any]]
    kept: Mask
    """Which rows became edges."""
    report: dict[str, int | str]
    """The graph's attributes."""


class _Sheet:
    """The columns in use, and the faults found in them so far."""

    def __init__(self, table: Table, roles: Roles, options: Options) -> None:
        self.table, self.options = table, options
        self.rows = table.fetch(roles.positions)
        self.columns = dict(zip(roles.positions, self.rows.columns, strict=True))
        self.faults: list[tuple[Mask, Callable[[int], str]]] = []

    def where(self, row: int) -> str:
        return f"{self.table.unit.capitalize()} {self.rows.number[row]}"

    def numbers(self, column: Column) -> Numbers:
        return read_numbers(column, self.options.decimal, self.table.separator)

    def require(self, position: int, valid: Mask, what: str) -> None:
        def describe(row: int) -> str:
            cell, title = self.columns[position][row], self.table.title(position)
            return (
                f"has {quoted(cell)} in {title}, which is not {what}"
                if cell.strip()
                else (f"has nothing in {title}")
            )

        self.faults.append((~valid, describe))

    def values(self, position: int) -> Numbers:
        numbers = self.numbers(self.columns[position])
        self.require(position, numbers.valid, "a number")
        return numbers

    def bad_rows(self, among: Mask) -> Mask:
        """The faulty ones among these rows. Raises for the first unless they are to be skipped."""
        bad: Mask = among & np.logical_or.reduce([mask for mask, _ in self.faults])
        if bad.any() and (not self.options.skip_bad_rows or bad.all()):
            row, count = int(np.argmax(bad)), int(bad.sum())
            fault = next(describe(row) for mask, describe in self.faults if mask[row])
            advice = (
                "No row can be read. Name other columns, or do without one, as with time=None or "
                "weights=None."
                if bad.all() and (count > 1 or self.options.skip_bad_rows)
                else f"Mend it, or leave out and count bad rows ({count:,} of {len(bad):,}) with "
                "skip_bad_rows=True."
            )
            raise ValueError(f"{self.where(row)} {fault}. {advice}")
        return bad


def read_edges(table: Table, roles: Roles, options: Options) -> Edges:
    sheet = _Sheet(table, roles, options)
    whole = _check_widths(sheet, roles)
    labels = _read_sides(sheet, roles)
    weight, draw = _read_outcome(sheet, roles)
    times, time_format = None, ""
    if roles.time:
        named_date = "date" in headers.squash(table.header[roles.time[0]] if table.header else "")
        columns = [sheet.columns[position] for position in roles.time]
        times, valid, time_format = read_times(
            columns, options.time_format, named_date, sheet.numbers
        )
        for position, mask in zip(roles.time, valid, strict=True):
            sheet.require(
                position, mask, "a time like the others" if mask.any() else "a known time"
            )

    draw &= whole
    unknown = labels.among(set(map(tidy, options.unknown))).any(axis=0) & whole & ~draw
    bad = sheet.bad_rows(~draw & ~unknown)
    keep = ~(draw | unknown | bad)
    negative = keep & (weight < 0) if weight is not None else np.zeros_like(keep)
    if negative.any() and not roles.scores:
        if options.negative is None:
            raise ValueError(
                f"{sheet.where(int(np.argmax(negative)))} has a negative weight "
                f'({negative.sum():,} in all). Turn such edges round with negative="reverse", or '
                'leave them out with negative="drop".'
            )
        if options.negative == "drop":
            keep &= ~negative

    ends = np.where(negative, labels.ends[::-1], labels.ends)[:, keep]
    attributes: dict[str, list[Any]] = {}
    if times is not None:
        attributes["time"] = as_attribute(times, keep)
    if weight is not None and options.weights is not None:
        attributes["weight"] = whole_if_possible(abs(weight[keep])).tolist()
    report: dict[str, int | str] = {
        "read_as": _describe(table, roles, time_format),
        "rows": len(keep),
        "left_out_draws": int(draw.sum()),
        "left_out_unknown": int(unknown.sum()),
        "left_out_bad": int(bad.sum()),
        "left_out_negative": int((negative & ~keep).sum()),
        "reversed_negative": 0 if roles.scores else int((negative & keep).sum()),
        "comment_lines": sheet.rows.comments,
    }
    return Edges(in_order_of_appearance(Labels(labels.names, ends)), attributes, keep, report)


def _check_widths(sheet: _Sheet, roles: Roles) -> Mask:
    """Finds the rows whose cells may have slipped into another column. Returns the others.

    Empty cells may be missing at the end of a row, or be there in excess; but between spaces a
    missing cell could be any, and an excess may have pushed an unused last column out.
    """
    table, rows = sheet.table, sheet.rows
    slipped = rows.filled > table.width
    if table.separator == " ":
        slipped |= rows.width < table.width
    elif table.width - 1 not in roles.positions and len(slipped):
        slipped |= rows.width > max(table.width, np.median(rows.width))
    sheet.faults.append(
        (slipped, lambda row: f"has {rows.width[row]} cells where {table.width} are expected")
    )
    return ~slipped


def _read_sides(sheet: _Sheet, roles: Roles) -> Labels:
    labels = read_labels(*(sheet.columns[position] for position in roles.sides))
    for position, empty in zip(roles.sides, labels.among(_NO_NAME), strict=True):
        sheet.require(position, ~empty, "a name")
    if header := sheet.table.header:
        source, target = (labels.among({header[position]}) for position in roles.sides)
        if len(header[roles.sides[0]]) > 1:
            sheet.faults.append((source[0] & target[1], lambda _: "repeats the header"))
    elif sheet.options.header is None:
        _check_first_row_is_data(sheet.table, labels)
    total = np.logical_or(*labels.among({"Total", "TOTAL", "total", "Sum", "Grand Total"}))
    if total.sum() == 1 and total[-1] and sum(not x.isdecimal() for x in labels.names) == 1:
        sheet.faults.append((total, lambda _: "is a row of totals"))
    return labels


def _check_first_row_is_data(table: Table, labels: Labels) -> None:
    """Among words alone, a first row shows itself to be an edge by a name that comes again."""
    first = [labels.names[code] for code in labels.ends[:, 0]]
    words = all(kind_of([cell]) in ("", "text") for cell in table.sample[0])
    letters = all(len(name) < 2 for name in labels.names)
    if words and not letters and len(table.sample) > 1 and labels.among(set(first)).sum() == 2:
        raise ValueError(
            f"The first row, {quoted(first[0])} and {quoted(first[1])}, may be an edge or a "
            "header. Pass header=False, or name its columns with source= and target=."
        )


def _read_outcome(sheet: _Sheet, roles: Roles) -> tuple[Values | None, Mask]:
    """The weights, which are negative where the target won, and the draws."""
    weight, draw = None, np.zeros(len(sheet.rows.number), bool)
    if roles.weights:
        weight = sheet.values(*roles.weights).values
    if roles.scores:
        first, second = map(sheet.values, roles.scores)
        for position, score in zip(roles.scores, (first, second), strict=True):
            sheet.require(position, abs(score.values) < 1e15, "a score")
        margin = np.subtract(*(np.clip(x.values, -1e15, 1e15) for x in (first, second)))
        weight = margin.round(9)  # 0.3 - 0.1 is 0.2.
        draw |= (weight == 0) & first.valid & second.valid
    for position in roles.draws:
        codes, cells = sheet.columns[position].distinct()
        words = [tidy(cell).lower() for cell in cells]
        yes, no = (np.array([word in said for word in words], bool)[codes] for said in (_YES, _NO))
        sheet.require(position, yes | no, "yes or no (draws=None ignores the column)")
        draw |= yes
    return weight, draw


def _describe(table: Table, roles: Roles, time_format: str) -> str:
    named = {"source": roles.sides[:1], "target": roles.sides[1:]} | vars(roles)
    parts = [
        f"{role}: "
        + " and ".join(table.header[at] if table.header else f"column {at}" for at in positions)
        + (f" ({time_format})" if role == "time" and time_format else "")
        for role, positions in named.items()
        if positions and role != "sides"
    ]
    return "; ".join(parts + table.notes)
