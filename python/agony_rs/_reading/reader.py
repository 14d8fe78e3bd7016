"""From a file, a data frame or a graph to its edges: open, guess, apply and check."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from agony_rs._advice import Advice, Keywords, Message, message_of, refusal
from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._files.table import SAMPLE

from .account import examples, read_as
from .apply.edges import apply_options
from .apply.meetings import Applied
from .check.mirrored import check_mirrored
from .check.names import check_matrix, check_names, check_sides_share_names
from .check.unused import check_unused
from .guess.draft import Guess
from .guess.layout import guess_options
from .guess.results import completed_codes
from .guess.sides import Sides, sides_at
from .header_row import names_the_sides
from .opening import Opened, as_sheet, open_all, select_rows
from .options import DECIDING, EXTRAS, ROLES, Key, Options, keys
from .sheet import Sheet

_OF_ONE_FILE = ("separator", "encoding", "sheet", "header")
"""Guesses that need not hold for the next file of a record."""
_IF_NEEDED = ("result", "draws", "split", "neutral")
"""Where a record has had no use for one of these, its next file may."""
_OF_ANY_TABLE = ("keep_draws", "rename", "same_names", "unknown", "negative", "skip_bad_rows")


def read_edge_list(given: Any, options: Options) -> tuple[EdgeList, list[Message]]:
    """The edges, and what to warn of."""
    return _read(open_all(given, options), options)


def read_edge_lists(
    given: Any, column: Key, options: Options
) -> Iterator[tuple[str, EdgeList, list[Message]]]:
    """The same for each value of a column, in the order in which they appear."""
    opened, where = open_all(given, options), dict(options.where or {})
    with suppress(ValueError, KeyError):  # All rows may settle the order of a date, and a few not.
        settled = _read(opened, options)[0].options
        options = replace(options, time=settled["time"], time_format=settled.get("time_format"))
    if column == "file" and column not in as_sheet(opened[:1], options).header:
        groups = {name: ([(name, file)], options) for name, file in opened}
    else:
        whole = select_rows(as_sheet(opened, replace(options, keep=column)))[0]
        values = whole.names(whole.position(column))[1]
        groups = {x: (opened, replace(options, where=where | {column: x})) for x in values}
    for group, files_and_options in groups.items():
        try:
            yield group, *_read(*files_and_options)
        except ValueError as error:
            raise refusal(f"Where {column!r} is {group!r}: ", message_of(error)) from None


def _read(opened: Opened, options: Options) -> tuple[EdgeList, list[Message]]:
    sheet, doubts = select_rows(as_sheet(opened, options))
    edges, further_doubts = _read_sheet(sheet, options)
    return edges, doubts + further_doubts


def _read_sheet(sheet: Sheet, given: Options) -> tuple[EdgeList, list[Message]]:
    guess = Guess(sheet)
    sides = guess_options(guess)
    applied, times = apply_options(guess.sheet, guess.given)
    doubts = [*guess.doubts, *applied.meetings.doubts, *_check(guess, sides, applied)]

    notes = list(sheet.table.notes)
    if times and times.assumed.order:
        later_parts = str(guess.options.time_format).split()[1:]
        guess.choose(time_format=" ".join([times.assumed.order, *later_parts]))
    if times and times.assumed.first_year:
        notes.append(f"years from {times.assumed.first_year}")
    are_contests = sides is None or sides.kind == "decided" or bool(guess.sheet.at(*DECIDING))
    edges = applied.edges
    edges.options = guess.options.as_keywords()
    edges.examples = examples(guess.sheet, applied, are_contests)
    edges.report["read_as"] = read_as(guess.sheet, notes)
    if "read_with" not in edges.report or given.source is not None:  # A copy keeps the first.
        named = given.as_keywords()
        guessed = {k: x for k, x in edges.options.items() if k not in named or x != named[k]}
        how = {"given": named, "guessed": guessed, "contests": are_contests}
        edges.report["read_with"] = json.dumps(how, default=str)
    return edges, doubts


def _check(guess: Guess, sides: Sides | None, applied: Applied) -> Iterator[Message]:
    sheet = guess.sheet
    if not len(applied.row):
        yield _why_no_edges(applied.edges)
    if sheet.options.layout == "matrix":
        yield from check_matrix(sheet, applied)
    elif sheet.graph:
        yield from map(Message, sheet.graph.doubts)
    else:
        yield from check_names(sheet, applied, may_split=guess.given.split is not None)
    if sides is None or not len(sheet) or sheet.was_read_before:
        return
    yield from _check_undecided(sheet, applied)
    mirrors = check_mirrored(sheet, sides, applied) if sheet.options.mirrored is None else None
    if mirrors is not None:
        guess.choose(mirrored=False)  # So that the options read it alike under other headers.
        yield from mirrors
    if not sheet.graph:
        yield from check_sides_share_names(sheet, sides)
    yield from check_unused(guess, sides, applied)


def _why_no_edges(edges: EdgeList) -> Message:
    counts = (f"{k} is {n:,}" for k, n in edges.report.items() if k.startswith("left_out") and n)
    text = f"The graph has no edges: rows is {edges.report['rows']:,}"
    text = ", ".join([text, *counts]) + "."
    if edges.report["left_out_draws"]:
        return Message(text, Advice("To count a draw as half a win each way", keep_draws=True))
    return Message(text)


def _check_undecided(sheet: Sheet, applied: Applied) -> Iterator[Message]:
    undecided, codes = applied.meetings.undecided, dict(sheet.options.codes or {})
    if undecided is None or not undecided.any():
        return
    [at] = sheet.at("result")
    if said := [cell for cell in sheet.cells_in(at, undecided) if cell not in codes]:
        same = {"result": sheet.key(at), "result_is": sheet.options.result_is}
        yield Message(
            f"Some rows have no result in {sheet.title(at)}, and are left out "
            f"({sheet.places(undecided)}).",
            Advice("If they are draws", **same, codes=codes | dict.fromkeys(said, "draw")),
        )


# Further rows of a record


def read_further(
    file: Any, read_with: dict[str, Any], named: dict[str, Any]
) -> tuple[EdgeList, list[Message]]:
    """Reads a file as the record was read. `named` has options that come before the record's."""
    given, guessed = read_with.get("given", {}), read_with.get("guessed", {})
    opened = open_all(
        file,
        Options(**{k: x for k, x in (given | named).items() if k in (*_OF_ONE_FILE, "layout")}),
    )
    saved = {k: x for k, x in guessed.items() if k not in _OF_ONE_FILE}
    saved = {k: x for k, x in saved.items() if x is not None or k not in _IF_NEEDED}
    saved = given | saved | ({"header": False} if guessed.get("header") is False else {})
    sheet = _sheet_with_the_sides(opened, saved) if saved and "source" not in named else None
    if sheet is None:
        options = Options(**{k: x for k, x in given.items() if k in _OF_ANY_TABLE} | named)
        edges, doubts = _read(opened, options)
        if "source" not in named and (
            sides := [given[x] for x in ("source", "target") if x in given]
        ):
            text = f"The record was read with the sides {sides}, which the new rows lack. They are "
            doubts.append(Message(f"{text}read as {edges.report['read_as']}."))
        return edges, doubts

    # A column that was only guessed may be missing. One that was named may not.
    lacking = [x for x in (*ROLES, *EXTRAS) if not all(map(sheet.has, keys(saved.get(x))))]
    lacking = [x for x in lacking if x not in given and sheet.options.layout != "matrix"]
    void = {*lacking, *named}
    void |= {"time_format"} if "time" in void else set()
    void |= {"result_is", "codes"} if "result" in void else set()
    options = Options(**{k: x for k, x in saved.items() if k not in void} | named)
    sheet = select_rows(as_sheet(opened, options))[0]  # A round need not have every value.
    if options.result_is == "coded" and "result_is" not in given:
        source, target = sheet.at("source", "target")
        codes = completed_codes(sheet, sides_at(sheet, source, target))
        sheet = sheet.with_options(codes=codes)
    return _read_sheet(sheet, options)


def _sheet_with_the_sides(opened: Opened, saved: dict[str, Any]) -> Sheet | None:
    """None for a table of another kind than the record's."""
    try:
        sheet = as_sheet(opened, options := Options(**saved))
        sides = sheet.at("source", "target")
    except ValueError:
        return None
    if options.header is False and names_the_sides(sheet.header or sheet.sample[0], Options()):
        return None
    return sheet if sides or options.layout == "matrix" else None


# Frames that are ranked as they are


def unused_result(frame: Any, source: Any, target: Any, used: Any = ()) -> Message | None:
    """A warning for a narwhals frame, if another column says who won."""
    others = [name for name in frame.columns if name not in (source, target, *used)]
    if not others:
        return None
    head = frame.head(SAMPLE)[:, [frame.columns.index(x) for x in (source, target, *others)]]
    options = Options(source=0, target=1, time=None, weights=None, split=None, skip_bad_rows=True)
    try:
        guess = Guess(as_sheet(open_all(head, options), options))
        guess_options(guess)
        meetings = apply_options(guess.sheet, options)[0].meetings
    except (ValueError, TypeError):
        return None
    # Scores are used by `read` unasked, and for a column of results it has a doubt.
    changes = meetings.draw.any() or (meetings.turned is not None and meetings.turned.any())
    found = [guess.options.as_keywords()] if changes else []
    found += [advice.options for doubt in guess.doubts for advice in doubt.advice]
    found += [{"result": guess.sheet.key(at)} for at in guess.suspects]
    named = [(option, x[option]) for x in found for option in (*DECIDING, "draws") if x.get(option)]
    if not named:
        return None
    code = Keywords(source=source, target=target, **dict(named[:1]))
    return Message(
        f"Each row is ranked as a win of {source!r} over {target!r}, but {named[0][1]!r} may say "
        f"otherwise. If it does, rank agony_rs.read(frame, {code}). If not, drop it from the frame."
    )
