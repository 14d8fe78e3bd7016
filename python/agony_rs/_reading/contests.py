"""What every layout is read into, and how that becomes edges. Nothing is left out uncounted."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._contests.columns import Column
from agony_rs._files.column import Ints, Mask
from agony_rs._files.numbers import Values, whole_if_possible

from . import words
from .meaning import Meaning, swapped
from .name_checks import doubt_names
from .names import Names, in_order_of_appearance, tidy
from .options import keys
from .sheet import Sheet
from .times import as_times, read_times


@dataclass
class Meetings:
    """Meetings of two, each with its winner first. A row may hold several."""

    names: Names
    row: Ints
    weight: Values | None
    draw: Mask
    roles: dict[str, list[int]]
    """The columns that were used for each purpose."""
    undecided: Mask | None = None
    """The rows that have no result."""
    notes: dict[str, str] | None = None
    """How the columns of a role were read."""
    keep_vertices: bool = False
    """Whether the names are a list of the vertices, including those without an edge."""
    meaning: Meaning = field(default_factory=Meaning)


def to_edges(sheet: Sheet, contests: Meetings, kept: Collection[str] = ()) -> tuple[EdgeList, Ints]:
    """The edges, and the row that each came from."""
    options, row, weight = sheet.options, contests.row, contests.weight
    notes = dict(contests.notes or {})
    times = None
    if columns := contests.roles.get("time"):
        parts = list(map(sheet.time_part, columns))
        times, valid, notes["time"] = read_times(parts, options.time_format)
        for at, mask in zip(columns, valid, strict=True):
            sheet.require(at, mask, "a time like the others" if mask.any() else "a known time")

    meaning = contests.meaning
    for at in map(sheet.position, keys(options.event)):
        codes, cells = sheet.names(at)
        sheet.require(at, np.array(list(map(bool, cells)), bool)[codes], "an event")
        meaning.event = codes[row]
    keep, left_out = _select(sheet, contests)
    ends, draw = contests.names.ends, contests.draw
    negative = keep & (weight < 0) if weight is not None else np.zeros_like(keep)
    if weight is not None and negative.any():
        if options.negative is None:
            where = sheet.where(row[np.argmax(negative)])
            advice = _advice_on_signs(sheet, contests.roles.get("weights", []), weight)
            raise ValueError(f"{where} has a negative weight ({negative.sum():,} in all). {advice}")
        keep &= ~negative | (options.negative == "reverse")
        ends, weight, meaning = swapped(ends, negative), abs(weight), meaning.turn(negative)

    kept_draws = int(np.count_nonzero(keep & draw))
    if kept_draws or not keep.all():
        taken = np.repeat(np.arange(len(keep)), keep.astype(np.int8) + (keep & draw))
        ends, row, draw = ends[:, taken], row[taken], draw[taken]
        weight, meaning = None if weight is None else weight[taken], meaning.take(taken)
    if kept_draws:
        second_half = draw & (np.cumsum(draw) % 2 == 0)
        ends, meaning = swapped(ends, second_half), meaning.turn(second_half)
        meaning.draw = draw
        if weight is None:
            meaning.weights_are = meaning.weights_are or "counts"
        weight = np.where(draw, 0.5, 1) * (1 if weight is None else weight)

    attributes: dict[str, Column] = {}
    if times is not None:
        attributes["time"] = as_times(times, row)
    if weight is not None:
        attributes["weight"] = whole_if_possible(weight)
    report: dict[str, int | str] = {
        "read_as": _describe(sheet, contests.roles, notes),
        "rows": len(sheet),
        **left_out,
        "left_out_negative": int(np.count_nonzero(negative & ~keep)),
        "reversed_negative": int(np.count_nonzero(negative & keep)),
        "comment_lines": sheet.comment_lines,
    }
    meaning.weights_are = None if weight is None else options.weights_are or meaning.weights_are
    columns_of_meaning, said = meaning.as_attributes({"time", "weight", *kept})
    attributes |= columns_of_meaning
    if said:
        report["meaning"] = said
    if options.keep_draws:
        report["kept_draws"] = kept_draws
    names = Names(contests.names.names, ends)
    if not contests.keep_vertices:
        names = in_order_of_appearance(names)
        doubt_names(sheet, names.names)
    source, target = np.asarray(names.ends, np.uint32, order="C")
    return EdgeList(names.names, source, target, attributes, report), row


def _advice_on_signs(sheet: Sheet, columns: list[int], weight: Values) -> str:
    if columns and np.isin(weight, (-1, 0, 1)).all() and (weight == 0).any():
        return f"If 1, 0 and -1 are a win, a draw and a loss, pass result={sheet.key(*columns)}."
    return 'Turn such edges round with negative="reverse", or leave them out with negative="drop".'


def _select(sheet: Sheet, contests: Meetings) -> tuple[Mask, dict[str, int]]:
    """The contests to keep, and how many of the others there are for each reason.

    A row that is left out as a draw or as unknown may have faults, unless its cells have slipped.
    """
    options, names, row = sheet.options, contests.names, contests.row
    aligned = sheet.check_widths([at for columns in contests.roles.values() for at in columns])
    undecided = aligned & (False if contests.undecided is None else contests.undecided)
    draw = contests.draw & aligned[row]
    if options.keep_draws:  # Some tables name nobody in a draw.
        draw &= names.among(words.NO_NAME | words.DRAWN).all(axis=0)
    unknown = names.among(set(map(tidy, options.unknown))).any(axis=0)
    unknown &= aligned[row] & ~draw & ~undecided[row]
    wanted = ~(draw | unknown | undecided[row])
    needed = ~undecided
    needed[row[~wanted]] = False
    needed[row[wanted]] = True
    bad = sheet.bad_rows(needed)
    return wanted & ~bad[row], {
        "left_out_draws": int(np.count_nonzero(draw & ~undecided[row])),
        "left_out_unknown": int(np.count_nonzero(unknown) + np.count_nonzero(undecided)),
        "left_out_bad": int(np.count_nonzero(bad)),
    }


def _describe(sheet: Sheet, roles: dict[str, list[int]], notes: dict[str, str]) -> str:
    parts = [notes["layout"]] if "layout" in notes else []
    for role, columns in roles.items():
        if columns and role != "cells":
            titles = " and ".join(sheet.name(at) or f"column {at}" for at in columns)
            parts.append(f"{role}: {titles}" + (f" ({notes[role]})" if notes.get(role) else ""))
    return "; ".join(parts + sheet.table.notes)
