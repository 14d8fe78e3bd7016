"""From a file, a data frame or a graph to its edges: open, guess, apply and check."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from agony_rs._advice import Keywords, Message, message_of, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.times import Times
from agony_rs._files.column import and_more
from agony_rs._files.raw_table import SAMPLE

from .check_columns import check_counting, check_groups
from .check_edges import check_edges, check_mirrored, check_sides_share_names
from .edges import apply_options
from .guess_options import guess_options
from .guess_sides import Sides, sides_at
from .meetings import Applied
from .opening import Opened, as_sheet, names_the_sides, open_all, select_rows
from .outcomes import completed_codes
from .read_options import DECIDING, EXTRAS, ROLES, Key, Options, keys
from .sheet import Guess, Sheet

_MOST_NAMED = 30
_ROLES_IN_RACES = {"source": "name", "result": "place", "target": "event"}
_VENUES = {1: "at home", -1: "away", 0: "on neutral ground"}
_OF_THE_FILE = ("separator", "encoding", "sheet")
"""A guess at these need not hold for the next file."""
_IF_NEEDED = ("result", "draws", "split", "neutral")
"""Where a record has had no use for one of these, its next file may."""
_OF_ANY_TABLE = ("keep_draws", "rename", "same_names", "unknown", "negative", "skip_bad_rows")
_DEPENDENT_OPTIONS = {"time": ["time_format"], "result": ["result_is", "codes"]}


def read_edge_list(given: Any, options: Options) -> EdgeList:
    return _read_opened(open_all(given, options), options)


def read_edge_lists(given: Any, column: Key, options: Options) -> Iterator[tuple[str, EdgeList]]:
    """The edges for each value of a column, in the order in which they appear."""
    opened, where = open_all(given, options), dict(options.where or {})
    with suppress(ValueError, KeyError):  # All rows may settle the order of a date, and a few not.
        settled = _read_opened(opened, options).options
        options = replace(options, time=settled["time"], time_format=settled.get("time_format"))
    if column == "file" and column not in as_sheet(opened[:1], options).header:
        groups = {name: ([(name, file)], options) for name, file in opened}
    else:
        whole = select_rows(as_sheet(opened, replace(options, keep=column)))[0]
        values = whole.distinct_cells(whole.position(column))
        groups = {x: (opened, replace(options, where=where | {column: x})) for x in values}
    for group, files_and_options in groups.items():
        try:
            yield group, _read_opened(*files_and_options)
        except ValueError as error:
            raise refusal(f"Where {column!r} is {group!r}: ", message_of(error)) from None


def _read_opened(opened: Opened, options: Options) -> EdgeList:
    sheet, doubts = select_rows(as_sheet(opened, options))
    edges = _read_sheet(sheet)
    edges.doubts[:0] = doubts
    return edges


def _read_sheet(sheet: Sheet) -> EdgeList:
    guess, given = Guess(sheet), sheet.options
    sides = guess_options(guess)
    applied = apply_options(guess.sheet, given)
    edges, notes = applied.edges, list(sheet.table.notes)
    edges.doubts += _checks(guess, sides, applied)
    if applied.assumed.order:
        later_parts = str(guess.options.time_format).split()[1:]
        guess.choose(time_format=" ".join([applied.assumed.order, *later_parts]))
    if applied.assumed.first_year:
        notes.append(f"years from {applied.assumed.first_year}")
    are_contests = sides is None or sides.kind == "decided" or bool(guess.sheet.named(*DECIDING))
    edges.options = guess.options.as_keywords()
    edges.examples = _examples(guess.sheet, applied, are_contests)
    edges.report["read_as"] = _read_as(guess.sheet, notes)
    if "read_with" not in edges.report or given.source is not None:  # A copy keeps the first.
        named = given.as_keywords()
        guessed = {k: x for k, x in edges.options.items() if k not in named or x != named[k]}
        how = {"given": named, "guessed": guessed, "contests": are_contests}
        edges.report["read_with"] = json.dumps(how, default=str)
    return edges


def _checks(guess: Guess, sides: Sides | None, applied: Applied) -> Iterator[Message]:
    sheet = guess.sheet
    yield from guess.doubts + applied.meetings.doubts
    yield from check_edges(sheet, guess.given, applied)
    if sides is None or not len(sheet) or sheet.was_read_before:
        return
    if (mirrors := check_mirrored(sheet, sides, applied)) is not None:
        guess.choose(mirrored=False)  # So that the options read it alike under other headers.
        yield from mirrors
    yield from check_sides_share_names(sheet, sides)
    yield from check_groups(sheet, sides, applied)
    if not guess.suspects:  # Else a warning names the column already.
        yield from check_counting(sheet, guess.given, sides)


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
        meetings = apply_options(guess.sheet, options).meetings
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


# The account of a reading


def _read_as(sheet: Sheet, notes: list[str]) -> str:
    """The role of each column that was used, and the columns that were not."""
    options = sheet.options
    if options.layout == "matrix":
        order = "column over row" if options.source == "columns" else "row over column"
        return "; ".join([f"matrix: {order}", *notes])

    def titles(columns: list[int]) -> list[str]:
        return [sheet.name(at) or f"column {at}" for at in columns]

    is_race = options.layout == "races"
    details = {"time": str(options.time_format).partition(" ")[0], "result": options.result_is}
    parts = ["races"] if is_race else []
    for role in (*ROLES, *EXTRAS):
        if columns := sheet.named(role):
            text = " and ".join(titles(columns))
            if role in details and details[role] not in ("calendar", "number", "coded"):
                text += f" ({details[role]})"
            parts.append(f"{_ROLES_IN_RACES.get(role, role) if is_race else role}: {text}")
    parts += notes
    if not sheet.was_read_before and (unused := titles(sheet.unused())):
        listed = ", ".join(unused[:_MOST_NAMED]) + and_more(len(unused), _MOST_NAMED)
        parts.append(f"not used: {listed}")
    return "; ".join(parts)


def _examples(sheet: Sheet, applied: Applied, are_contests: bool) -> list[str]:
    """The first edge, and two that show the most: one that a result turned round, and a draw."""
    edges, meetings, meaning = applied.edges, applied.meetings, applied.meaning
    if not (count := len(applied.row)):
        return []
    chosen = [0]
    if meetings.turned is not None:
        turned = np.zeros(len(sheet), bool)
        turned[meetings.row[meetings.turned]] = True
        chosen.append(int(np.argmax(turned[applied.row] != turned[applied.row[0]])))
    chosen += [0 if meaning.draw is None else int(np.argmax(meaning.draw)), count - 1, count // 2]
    verb = "beat" if are_contests else "stood above"
    verb = "finished ahead of" if sheet.options.layout == "races" else verb

    def sentence(edge: int) -> str:
        drawn = meaning.draw is not None and bool(meaning.draw[edge])
        source, target = (edges.names[x[edge]] for x in (edges.source, edges.target))
        parts = [f"{source} {'drew with' if drawn else verb} {target}"]
        weight = edges.columns["weight"][edge] if edges.has("weight") else 1  # type: ignore[index]
        weight = 2 * weight if drawn and edges.has("weight") else weight  # A draw has two halves.
        if meaning.scores is not None:
            parts[0] += " {:g}-{:g}".format(*meaning.scores[:, edge])
        elif meaning.weights_are == "margins" and not drawn:
            parts[0] += f" by {weight:g}"
        if weight != 1 and meaning.weights_are != "margins":
            is_count = meaning.weights_are == "counts"
            parts.append(f"{weight:g} times" if is_count else f"with weight {round(weight, 3):g}")
        if meaning.home is not None:
            parts.append(_VENUES[int(meaning.home[edge])])
        if isinstance(times := edges.columns.get("time"), Times):
            [time] = times.take(np.array([edge])).short_texts()
            parts.append(f"at time {time}" if times.kind == "number" else f"on {time}")
        return f"{sheet.place(applied.row[edge])}: {', '.join(parts)}"

    return [sentence(edge) for edge in sorted(list(dict.fromkeys(chosen))[:3])]


# Further rows of a record, read with the options of its first rows


def read_further(file: Any, read_with: dict[str, Any], named: dict[str, Any]) -> EdgeList:
    """`named` has options that come before the record's."""
    given, guessed = read_with.get("given", {}), read_with.get("guessed", {})
    of_the_file = {name: given[name] for name in (*_OF_THE_FILE, "layout") if name in given}
    opened = open_all(file, Options(**of_the_file | named))
    saved = given | {
        name: value
        for name, value in guessed.items()
        if name not in _OF_THE_FILE and not (value is None and name in _IF_NEEDED)
    }
    if "source" in named or (sheet := _sheet_of_the_same_kind(opened, saved)) is None:
        return _read_another_kind(opened, given, named)

    # A column that was only guessed may be missing. One that was named may not.
    roles = [] if sheet.options.layout == "matrix" else [*ROLES, *EXTRAS]
    dropped = [x for x in roles if x not in given and not all(map(sheet.has, keys(saved.get(x))))]
    dropped += [name for role in [*dropped, *named] for name in _DEPENDENT_OPTIONS.get(role, ())]
    options = Options(**{name: x for name, x in saved.items() if name not in dropped} | named)
    sheet, _ = select_rows(as_sheet(opened, options))  # A round need not have every value.
    if options.result_is == "coded" and "result_is" not in given:
        source, target = sheet.named("source", "target")
        sheet = sheet.with_options(codes=completed_codes(sheet, sides_at(sheet, source, target)))
    return _read_sheet(sheet)


def _sheet_of_the_same_kind(opened: Opened, saved: dict[str, Any]) -> Sheet | None:
    """None unless the table has the sides of the record, in columns of the same names."""
    try:
        sheet = as_sheet(opened, options := Options(**saved))
        has_sides = sheet.named("source", "target") or options.layout == "matrix"
    except ValueError:
        return None
    first_row = sheet.header or sheet.sample[0]
    gained_a_header = options.header is False and names_the_sides(first_row, Options())
    is_turned_already = sheet.graph and "read_with" in sheet.graph.attributes
    return sheet if has_sides and not gained_a_header and not is_turned_already else None


def _read_another_kind(opened: Opened, given: dict[str, Any], named: dict[str, Any]) -> EdgeList:
    """Its columns are guessed afresh."""
    options = {name: given[name] for name in _OF_ANY_TABLE if name in given} | named
    sheet = as_sheet(opened, Options(**options))
    if sheet.graph:
        options = named
    elif where := {key: x for key, x in given.get("where", {}).items() if sheet.has(key)}:
        options["where"] = where
    edges = _read_opened(opened, Options(**options))
    if "source" in given and "source" not in named and not sheet.was_read_before:
        source, reading = given["source"], edges.report["read_as"]
        text = f"The record was read with {source!r} as its source, which the new rows lack."
        edges.doubts.append(Message(f"{text} They are read as {reading}."))
    return edges
