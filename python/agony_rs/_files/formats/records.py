"""Text in which each record names its fields: JSON, JSON lines, chess games, PrefLib."""

import re
from itertools import chain, zip_longest
from operator import methodcaller
from typing import Any

from .. import limits
from ..table import RawTable

_JSON = re.compile(rb'\s*(\[\s*[\[{]|\{\s*"|\[\s*\]\s*$)')
_PGN = re.compile(rb'(?:\s*+[%;].*+)*+\s*+\[\w+\s+".*"\s*\]')
_TAG = re.compile(r'\[(\w+)\s+"((?:[^"\\\n]|\\.)*)"\s*\]')
_TAGS_OF_A_GAME = re.compile(rf"(?m)^(?:[ \t]*{_TAG.pattern}[ \t]*\n?)+")
_PREFLIB = re.compile(rb"(?:#.*\n)*?# ?(?:DATA TYPE: *[st]o[ci]|ALTERNATIVE NAME)")
_OF_A_GAME = ("White", "Black", "Result", "Date")
_SPACE = re.compile(r"\s*")


def open_records(text: bytes, suffix: str) -> RawTable | None:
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


def _table(records: list[dict[str, Any]], **details: Any) -> RawTable:
    header = list(dict.fromkeys(chain.from_iterable(records)))
    limits.check(len(header), limits.COLUMNS, "fields")
    limits.check(len(header) * len(records), limits.CELLS, "cells")
    columns = [list(map(methodcaller("get", name), records)) for name in header]
    return RawTable.of_lists(header, columns, range(1, len(records) + 1), **details)


def _open_json(text: str) -> RawTable:
    items = _json_values(text)
    if len(items) == 1 and isinstance(items[0], list):
        items = items[0]
    elif len(items) == 1:  # One record, or a wrapper such as {"games": [...]}.
        lists = [x for x in items[0].values() if isinstance(x, list) and x and type(x[0]) is dict]
        if _is_frame_in_another_layout(items[0], bool(lists)):
            raise ValueError(
                "The JSON is not a list of records, but a data frame in another layout. Write it "
                'with to_json(orient="records"), or load it with pandas and pass the frame.'
            )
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
        return RawTable.of_lists(None, list(zip_longest(*items)), range(1, len(items) + 1))
    if kinds != {dict}:
        raise ValueError("The JSON must be a list of records, or have one record on each line.")
    return _table(items, unit="record")


def _is_frame_in_another_layout(fields: dict[str, Any], has_records: bool) -> bool:
    """Whether the one object of a file has a schema, or a list or object for each column or row."""
    if "schema.fields" in fields or {"columns", "data"} <= fields.keys():
        return True
    are_lists = all(isinstance(value, list) for value in fields.values())
    # A single record may have objects too, such as `winner.name`.
    are_objects = all("." in name and not name.endswith((".name", ".id")) for name in fields)
    return not has_records and (are_lists or are_objects)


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


def _open_pgn(text: str) -> RawTable:
    games: list[dict[str, str]] = []
    for block in _TAGS_OF_A_GAME.finditer(text):
        games.append({})
        for tag, value in _TAG.findall(block[0]):
            if tag in games[-1] and tag in _OF_A_GAME:  # The last game had no moves.
                games.append({})
            games[-1][tag] = re.sub(r"\\(.)", r"\1", value)
    games = [game for game in games if not game.keys().isdisjoint(_OF_A_GAME)]
    if not any("White" in game and "Black" in game for game in games):
        raise ValueError("No game in the PGN file names its players, in the tags White and Black.")
    for game in games:
        if "?" in game.get("Date", "?") and "?" not in game.get("UTCDate", "?"):
            game["Date"] = game["UTCDate"]
    if all(game.get("Date", "?").startswith("?") for game in games):
        games = [{tag: game[tag] for tag in game if tag != "Date"} for game in games]
    # The usual tags come first, so that their positions do not depend on the others.
    games[0] = {tag: x for tag, x in games[0].items() if tag in _OF_A_GAME} | games[0]
    return _table(games, unit="PGN game", fixed_columns=_OF_A_GAME)


def _open_preflib(text: str) -> RawTable:
    """`4: 1,{2,3}` is four ballots with the first candidate on top, and two others tied."""
    names = dict(re.findall(r"(?m)^# ?ALTERNATIVE NAME (\d+): *(.*)", text))
    if len(set(names.values())) < len(names):
        names = {number: f"{name} ({number})" for number, name in names.items()}
    rows: list[tuple[int, str, int | str, str]] = []
    for line, ballot in enumerate(text.split("\n"), 1):
        if ballot.strip() and not ballot.startswith("#"):
            if not re.fullmatch(r" *\d+ *:[\d{}, ]*", ballot):
                raise ValueError(f"Line {line} is no PrefLib ballot, which looks like '4: 1,3,2'.")
            count, _, order = ballot.partition(":")
            for rank, tied in enumerate(re.findall(r"\{[^{}]*\}|\d+", order), 1):
                rows += [(line, names.get(x, x), rank, count) for x in re.findall(r"\d+", tied)]
    ranked = {row[1] for row in rows}
    # A candidate whom nobody ranks stands on the last ballot without a rank.
    rows += [
        (x[0], name, "", x[3]) for x in rows[-1:] for name in names.values() if name not in ranked
    ]
    columns = list(zip(*rows, strict=True)) or [()] * 4
    header = ["ballot", "candidate", "rank", "count"]
    return RawTable.of_lists(header, columns, columns[0], unit="line", settled={"layout": "races"})
