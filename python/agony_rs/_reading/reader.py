"""From a file, a data frame or a graph to its edges: open, guess, apply and check."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from agony_rs._advice import Keywords, Message, message_of, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._files.table import SAMPLE

from .account import examples, read_as
from .apply.edges import apply_options
from .check.counting import check_counting
from .check.groups import check_groups
from .check.mirrored import check_mirrored
from .check.oddities import check_edges, check_sides_share_names
from .guess.draft import Guess
from .guess.layout import guess_options
from .opening import Opened, as_sheet, open_all, select_rows
from .options import DECIDING, Key, Options
from .sheet import Sheet


def read_edge_list(given: Any, options: Options) -> tuple[EdgeList, list[Message]]:
    """The edges, and what to warn of."""
    return read_opened(open_all(given, options), options)


def read_edge_lists(
    given: Any, column: Key, options: Options
) -> Iterator[tuple[str, EdgeList, list[Message]]]:
    """The same for each value of a column, in the order in which they appear."""
    opened, where = open_all(given, options), dict(options.where or {})
    with suppress(ValueError, KeyError):  # All rows may settle the order of a date, and a few not.
        settled = read_opened(opened, options)[0].options
        options = replace(options, time=settled["time"], time_format=settled.get("time_format"))
    if column == "file" and column not in as_sheet(opened[:1], options).header:
        groups = {name: ([(name, file)], options) for name, file in opened}
    else:
        whole = select_rows(as_sheet(opened, replace(options, keep=column)))[0]
        values = whole.names(whole.position(column))[1]
        groups = {x: (opened, replace(options, where=where | {column: x})) for x in values}
    for group, files_and_options in groups.items():
        try:
            yield group, *read_opened(*files_and_options)
        except ValueError as error:
            raise refusal(f"Where {column!r} is {group!r}: ", message_of(error)) from None


def read_opened(opened: Opened, options: Options) -> tuple[EdgeList, list[Message]]:
    sheet, doubts = select_rows(as_sheet(opened, options))
    edges, further_doubts = read_sheet(sheet)
    return edges, doubts + further_doubts


def read_sheet(sheet: Sheet) -> tuple[EdgeList, list[Message]]:
    guess, given = Guess(sheet), sheet.options
    sides = guess_options(guess)
    applied, times = apply_options(guess.sheet, given)
    doubts = [*guess.doubts, *applied.meetings.doubts, *check_edges(guess.sheet, given, applied)]
    if sides and len(sheet) and not sheet.was_read_before:
        if (mirrors := check_mirrored(guess.sheet, sides, applied)) is not None:
            guess.choose(mirrored=False)  # So that the options read it alike under other headers.
            doubts += mirrors
        doubts += check_sides_share_names(guess.sheet, sides)
        doubts += check_groups(guess.sheet, sides, applied)
        if not guess.suspects:  # Else a warning names the column already.
            doubts += check_counting(guess.sheet, given, sides)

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


def unused_result(frame: Any, source: Any, target: Any, used: Any = ()) -> Message | None:
    """A warning for a narwhals frame that is ranked as it is, if another column says who won."""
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
