"""Text in which each record names its fields: JSON, JSON lines, chess games, PrefLib."""

import re
from itertools import chain, zip_longest
from operator import methodcaller
from typing import Any

from .. import limits
from ..table import Table

_JSON = re.compile(rb'\s*(\[\s*[\[{]|\{\s*"|\[\s*\]\s*$)')
_PGN = re.compile(rb'(?:\s*+[%;].*+)*+\s*+\[\w+\s+".*"\s*\]')
_TAG = re.compile(r'\[(\w+)\s+"((?:[^"\\\n]|\\.)*)"\s*\]')
_TAGS_OF_A_GAME = re.compile(rf"(?m)^(?:[ \t]*{_TAG.pattern}[ \t]*\n?)+")
_PREFLIB = re.compile(rb"(?:#.*\n)*?# ?(?:DATA TYPE: *[st]o[ci]|ALTERNATIVE NAME)")
_SPACE = re.compile(r"\s*")


def open_records(text: bytes, suffix: str) -> Table | None:
    """The table of a text in one of these formats; None for any other text."""
    if _JSON.match(text):
        return _open_json(text.decode())
    if _PREFLIB.match(text):
        return _open_preflib(text.decode())
    if suffix in (".soc", ".soi", ".toc", ".toi"):
        raise ValueError(
            "These ballots lack the header of PrefLib. Download them in today's format."
        )
    return _open_pgn(text.decode()) if _PGN.match(text) else None


def _table(records: list[dict[str, Any]], unit: str) -> Table:
    header = list(dict.fromkeys(chain.from_iterable(records)))
    limits.check(len(header), limits.COLUMNS, "fields")
    limits.check(len(header) * len(records), limits.CELLS, "cells")
    columns = [list(map(methodcaller("get", name), records)) for name in header]
    return Table.of_lists(header, columns, range(1, len(records) + 1), unit=unit)


def _open_json(text: str) -> Table:
    items = _json_values(text)
    if len(items) == 1 and isinstance(items[0], list):
        items = items[0]
    elif len(items) == 1:  # One record, or a wrapper such as {"games": [...]}.
        lists = [x for x in items[0].values() if isinstance(x, list) and x and type(x[0]) is dict]
        if len(lists) > 1:
            raise ValueError(
                "The JSON has several lists of records, as a graph of nodes and links has. Save "
                "one list by itself, or the graph as GraphML."
            )
        items = lists[0] if lists else items
    kinds = set(map(type, items))
    if not items:
        raise ValueError("The file has no rows.")
    if kinds == {list}:
        limits.check(len(items) * max(map(len, items)), limits.SHEET_CELLS, "cells")
        return Table.of_lists(None, list(zip_longest(*items)), range(1, len(items) + 1))
    if kinds != {dict}:
        raise ValueError("The JSON must be a list of records, or have one record on each line.")
    return _table(items, "record")


def _json_values(text: str) -> list[Any]:
    """Numbers stay text, so that a long id keeps its digits."""
    import json

    decoder = json.JSONDecoder(parse_float=str, parse_int=str, object_pairs_hook=_flattened)
    values, at = [], 0
    try:
        while (space := _SPACE.match(text, at)) and space.end() < len(text):
            value, at = decoder.raw_decode(text, space.end())
            values.append(value)
    except json.JSONDecodeError as why:
        raise ValueError(f"Line {why.lineno} is not valid JSON: {why.msg}.") from None
    except RecursionError:
        raise ValueError("The JSON is nested too deeply.") from None
    return values


def _flattened(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """`{"winner": {"name": "ann"}}` becomes the field `winner.name`."""
    record = {}
    for name, value in pairs:
        if isinstance(value, dict):
            record.update({f"{name}.{inner}": cell for inner, cell in value.items()})
        else:
            record[name] = value
    return record


def _open_pgn(text: str) -> Table:
    games: list[dict[str, str]] = []
    for block in _TAGS_OF_A_GAME.finditer(text):
        games.append({})
        for tag, value in _TAG.findall(block[0]):
            if tag in ("White", "Black", "Result", "Date"):
                if tag in games[-1]:  # The last game had no moves.
                    games.append({})
                games[-1][tag] = re.sub(r"\\(.)", r"\1", value)
    if all(game.get("Date", "?").startswith("?") for game in games):
        games = [{tag: game[tag] for tag in game if tag != "Date"} for game in games]
    return _table([game for game in games if game], "PGN game")


def _open_preflib(text: str) -> Table:
    """`4: 1,{2,3}` is four ballots with the first candidate on top, and two others tied."""
    names = dict(re.findall(r"(?m)^# ?ALTERNATIVE NAME (\d+): *(.*)", text))
    if len(set(names.values())) < len(names):
        names = {number: f"{name} ({number})" for number, name in names.items()}
    rows = []
    for line, ballot in enumerate(text.split("\n"), 1):
        if ballot.strip() and not ballot.startswith("#"):
            if not re.fullmatch(r" *\d+ *:[\d{}, ]*", ballot):
                raise ValueError(f"Line {line} is no PrefLib ballot, which looks like '4: 1,3,2'.")
            count, _, order = ballot.partition(":")
            for rank, tied in enumerate(re.findall(r"\{[^{}]*\}|\d+", order), 1):
                rows += [(line, names.get(x, x), rank, count) for x in re.findall(r"\d+", tied)]
    columns = list(zip(*rows, strict=True)) or [()] * 4
    header = ["ballot", "candidate", "rank", "count"]
    return Table.of_lists(header, columns, columns[0], unit="line", settled={"layout": "races"})
