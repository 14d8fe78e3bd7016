"""Reads further rows of a record with the options that its first rows were read with."""

from typing import Any

from agony_rs._advice import Message
from agony_rs._contests.adapters import EdgeList

from .guess.result_rules import completed_codes
from .guess.sides import sides_at
from .header_row import names_the_sides
from .opening import Opened, as_sheet, open_all, select_rows
from .options import EXTRAS, ROLES, Options, keys
from .reader import read_opened, read_sheet
from .sheet import Sheet

_OF_THE_FILE = ("separator", "encoding", "sheet")
"""A guess at these need not hold for the next file."""
_IF_NEEDED = ("result", "draws", "split", "neutral")
"""Where a record has had no use for one of these, its next file may."""
_OF_ANY_TABLE = ("keep_draws", "rename", "same_names", "unknown", "negative", "skip_bad_rows")
_VOID_WITH = {"time": ["time_format"], "result": ["result_is", "codes"]}


def read_further(
    file: Any, read_with: dict[str, Any], named: dict[str, Any]
) -> tuple[EdgeList, list[Message]]:
    """The edges, and what to warn of. `named` has options that come before the record's."""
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
    void = [x for x in roles if x not in given and not all(map(sheet.has, keys(saved.get(x))))]
    void += [name for role in [*void, *named] for name in _VOID_WITH.get(role, ())]
    options = Options(**{name: x for name, x in saved.items() if name not in void} | named)
    sheet, _ = select_rows(as_sheet(opened, options))  # A round need not have every value.
    if options.result_is == "coded" and "result_is" not in given:
        source, target = sheet.at("source", "target")
        sheet = sheet.with_options(codes=completed_codes(sheet, sides_at(sheet, source, target)))
    return read_sheet(sheet)


def _sheet_of_the_same_kind(opened: Opened, saved: dict[str, Any]) -> Sheet | None:
    """None unless the table has the sides of the record, in columns of the same names."""
    try:
        sheet = as_sheet(opened, options := Options(**saved))
        has_sides = sheet.at("source", "target") or options.layout == "matrix"
    except ValueError:
        return None
    first_row = sheet.header or sheet.sample[0]
    gained_a_header = options.header is False and names_the_sides(first_row, Options())
    is_turned_already = sheet.graph and "read_with" in sheet.graph.attributes
    return sheet if has_sides and not gained_a_header and not is_turned_already else None


def _read_another_kind(
    opened: Opened, given: dict[str, Any], named: dict[str, Any]
) -> tuple[EdgeList, list[Message]]:
    """Its columns are guessed afresh."""
    options = {name: given[name] for name in _OF_ANY_TABLE if name in given} | named
    sheet = as_sheet(opened, Options(**options))
    if sheet.graph:
        options = named
    elif where := {key: x for key, x in given.get("where", {}).items() if sheet.has(key)}:
        options["where"] = where
    edges, doubts = read_opened(opened, Options(**options))
    if "source" in given and "source" not in named and not sheet.was_read_before:
        text = (
            f"The record was read with {given['source']!r} as its source, which the new rows lack."
        )
        doubts.append(Message(f"{text} They are read as {edges.report['read_as']}."))
    return edges, doubts
