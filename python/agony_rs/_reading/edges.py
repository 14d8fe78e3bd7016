"""From the meetings of any layout to edges. Nothing is left out uncounted."""

import re
from typing import Any

import numpy as np

from agony_rs._advice import Advice, keyword, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.column_times import RowTimes, as_times, read_row_times
from agony_rs._contests.edge_values import EdgeValues
from agony_rs._contests.meaning import Meaning, swapped
from agony_rs._files.cell_dates import Assumed
from agony_rs._files.cell_names import Names, tidy
from agony_rs._files.cell_numbers import Values, whole_if_possible
from agony_rs._files.column import Ints, Mask

from . import words
from .meetings import Applied, BadRows, Meetings, mirror_images, names_say_draw, read_pairs
from .races import read_races
from .read_options import Options, texts
from .sheet import Sheet
from .win_matrix import read_matrix


def apply_options(sheet: Sheet, given: Options) -> Applied:
    """`given` has the options that the user chose, which are not questioned."""
    options, graph, bad = sheet.options, sheet.graph, BadRows(sheet)
    own = dict(graph.edge_attributes) if graph else {}
    if options.layout == "races":
        times, time = _times(sheet, bad)
        meetings = read_races(sheet, given, bad, time)
    else:
        is_matrix, meaning = options.layout == "matrix", _inherited(sheet, own)
        meetings = read_matrix(sheet, bad) if is_matrix else read_pairs(sheet, bad, meaning)
        times, time = _times(sheet, bad)
    for at in sheet.named("event"):
        bad.require(at, sheet.each(at, bool), "an event")
        meetings.meaning.event = sheet.vertices(at).ends[0][meetings.row]

    usable, keep, counts = _select(sheet, bad, meetings, time)
    ends, row, weight, meaning = _as_edges(sheet, meetings, keep, counts)
    columns: dict[str, EdgeValues] = {}
    if times is not None:
        columns["time"] = as_times(times.values, row)
    if weight is not None:
        columns["weight"] = whole_if_possible(weight)
    columns |= _other_columns(sheet, own, row, ["time", "weight", *meaning.covariates])
    attributes, said = meaning.as_attributes({"time", "weight", *columns})

    # A copy of a graph keeps its attributes, but not the account of an earlier reading.
    earlier = graph.attributes if graph else {}
    report = {k: v for k, v in earlier.items() if not re.match("meaning$|kept_draws|left_out_", k)}
    report |= {"read_as": "", "rows": len(sheet) + sheet.left_out, **counts}
    report |= {"comment_lines": sheet.rows.comments} | ({"meaning": said} if said else {})
    if times and times.scale:
        report["time_scale"] = times.scale
    names = Names(meetings.names.names, ends)
    if options.layout == "matrix":  # A vertex without an edge stays, unless it is nobody.
        known = np.flatnonzero(~np.isin(names.names, texts(options.unknown)))
        names = Names([names.names[code] for code in known], np.searchsorted(known, ends))
    elif not graph:
        names = names.in_order_of_appearance()
    source, target = np.asarray(names.ends, np.uint32, order="C")
    edges = EdgeList(names.names, source, target, columns | attributes, report)
    edges.vertex_columns = graph.vertex_attributes if graph else {}
    return Applied(
        edges, row, meaning, meetings, usable, time, times.assumed if times else Assumed()
    )


def _times(sheet: Sheet, bad: BadRows) -> tuple[RowTimes | None, Values]:
    """The times, and a number for each row."""
    if not (columns := sheet.named("time")):
        return None, np.zeros(len(sheet), np.int8)
    times = read_row_times(sheet, columns, sheet.options.time_format)
    for at, valid in zip(columns, times.valid, strict=True):
        bad.require(at, valid, "a time like the others" if valid.any() else "a known time")
    return times, times.numbers


def _other_columns(
    sheet: Sheet, own: dict[str, list[Any]], row: Ints, taken: list[str]
) -> dict[str, EdgeValues]:
    """A graph's `own` attributes of its edges, or the columns that `keep` names."""
    if sheet.graph:
        edges = sheet.rows.number[row].tolist()
        return {k: list(map(x.__getitem__, edges)) for k, x in own.items() if k not in taken}
    kept = {sheet.name(at) or f"column_{at}": at for at in sheet.named("keep")}
    for name, option in (("time", "time"), ("weight", "weights")):
        if name in kept and kept[name] not in sheet.named(option):
            raise refusal(
                keyword("keep"), f" cannot keep {name!r}: it would be taken for the edges' own."
            )
    return {name: _kept_column(sheet, at, row) for name, at in kept.items() if name not in taken}


def _inherited(sheet: Sheet, attributes: dict[str, list[Any]]) -> Meaning:
    """What a graph that came from `read` says of its edges."""
    if not sheet.graph or "meaning" not in sheet.graph.attributes:
        return Meaning()
    meaning = Meaning.of_attributes(sheet.graph.attributes["meaning"], attributes)
    if sheet.options.home is None:
        meaning.home = None
    return meaning.take(sheet.rows.number).turn(np.full(len(sheet), sheet.named("source") == [1]))


def _select(
    sheet: Sheet, bad_rows: BadRows, meetings: Meetings, time: Values
) -> tuple[Mask, Mask, dict[str, int]]:
    """The usable meetings, those to keep, and how many of the others there are for each reason.

    A row that is left out as a draw or as unknown may have faults, unless its cells have slipped.
    """
    options, names, row = sheet.options, meetings.names, meetings.row
    aligned = bad_rows.check_widths()
    undecided = aligned & (False if meetings.undecided is None else meetings.undecided)
    draw = meetings.draw & aligned[row]
    if options.keep_draws:  # Some tables name nobody in a draw.
        draw &= names.among(words.NO_NAME | words.DRAWN).all(axis=0) | names_say_draw(names)
    unknown = names.among(set(map(tidy, texts(options.unknown)))).any(axis=0)
    unknown &= aligned[row] & ~draw & ~undecided[row]
    wanted = ~(draw | unknown | undecided[row])
    needed = ~undecided
    needed[row[~wanted]] = False
    needed[row[wanted]] = True
    bad = bad_rows.among(needed)
    usable = ~(unknown | undecided[row] | bad[row])
    counts = {"left_out_where": sheet.left_out} if options.where else {}
    if options.mirrored:
        again = mirror_images(meetings, time, usable)[1]
        usable[again], counts["left_out_mirrored"] = False, len(again)
    return usable, usable & wanted, counts | {
        "left_out_draws": int(np.count_nonzero(draw & usable)),
        "left_out_unknown": int(np.count_nonzero(unknown) + np.count_nonzero(undecided)),
        "left_out_bad": int(np.count_nonzero(bad)),
    }  # fmt: skip


def _as_edges(
    sheet: Sheet, meetings: Meetings, keep: Mask, counts: dict[str, int]
) -> tuple[Ints, Ints, Values | None, Meaning]:
    """The ends, row, weight and meaning of each edge. A draw becomes two halves, one each way."""
    options = sheet.options
    ends, row, weight = meetings.names.ends, meetings.row, meetings.weight
    draw, meaning = meetings.draw, meetings.meaning
    negative = keep & (weight < 0) if weight is not None else np.zeros_like(keep)
    if weight is not None and negative.any():
        if options.negative is None:
            raise _negative_weights(sheet, row[negative], weight)
        keep = keep & (~negative | (options.negative == "reverse"))
        ends, weight, meaning = swapped(ends, negative), abs(weight), meaning.turn(negative)
    counts["left_out_negative"] = int(np.count_nonzero(negative & ~keep))
    counts["reversed_negative"] = int(np.count_nonzero(negative & keep))

    kept_draws = int(np.count_nonzero(keep & draw))
    if options.keep_draws:
        counts["kept_draws"] = kept_draws
    if kept_draws or not keep.all():
        taken = np.repeat(np.flatnonzero(keep), np.where(draw[keep], 2, 1))
        ends, row, draw, meaning = ends[:, taken], row[taken], draw[taken], meaning.take(taken)
        weight = None if weight is None else weight[taken]
    if kept_draws:
        second_half = draw & (np.cumsum(draw) % 2 == 0)
        ends, meaning = swapped(ends, second_half), meaning.turn(second_half)
        meaning.draw, weight = draw, None if weight is None else np.where(draw, 0.5, 1) * weight
    if weight is None and meaning.draw is not None:
        weight = np.where(meaning.draw, 0.5, 1)
        meaning.weights_are = "importance" if options.layout == "races" else "counts"
    else:
        meaning.weights_are = None if weight is None else options.weights_are or meaning.weights_are
    return ends, row, weight, meaning


def _negative_weights(sheet: Sheet, rows: Ints, weight: Values) -> ValueError:
    text = f"{sheet.row_title(rows[0])} has a negative weight ({len(rows):,} in all)."
    if np.isin(weight, (-1, 0, 1)).all() and (weight == 0).any() and sheet.named("weights"):
        column = sheet.keys(sheet.named("weights"))
        condition = "If 1, 0 and -1 are a win, a draw and a loss"
        return refusal(text, Advice(condition, result=column, weights=None))
    return refusal(
        text,
        Advice("If a negative weight means that the target stood above", negative="reverse"),
        Advice("If negative rows say nothing of rank", negative="drop"),
    )


def _kept_column(sheet: Sheet, at: int, row: Ints) -> EdgeValues:
    """Numbers, with NaN for a gap, if that loses nothing; else text. 007 is no number."""
    codes, cells = sheet.coded_cells(at)
    if sheet.kind(at) == "number" and not any(re.match(r"0\d|\d{16}|\d+,\d{3}$", x) for x in cells):
        values, valid = sheet.numbers(at)
        if (valid | ~sheet.each(at, bool)).all():
            return whole_if_possible(np.where(valid, values, np.nan)[row])
    return list(np.array(cells, object)[codes[row]])
