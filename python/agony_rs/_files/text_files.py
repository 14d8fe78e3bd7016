"""Tables as text: CSV and its kin, JSON, chess games in PGN, and PrefLib's ballots."""

import re
from collections.abc import Callable
from itertools import chain, zip_longest
from operator import methodcaller
from typing import Any, NamedTuple, TypeAlias

from agony_rs import _core

from . import limits
from .cell_numbers import is_number
from .column import RawColumn
from .raw_table import SAMPLE, TITLE_ROWS, RawTable, Rows, usual_width

IsHeader: TypeAlias = Callable[[list[str]], bool]
"""Whether a row shows itself to be a header by its words."""

_SEPARATORS = "\t;,| "
_SAMPLE_BYTES = 4 * limits.LINE_BYTES
_COMMENTS = re.compile(rb'(?:[ \t]*+(?:"?sep=."?|[#%](?:[ \t#%].*)?)?\n)*+')
_MARKED = re.compile(rb"(?:[ \t]*+(?:[#%].*)?\n)*+")
_KONECT = re.compile(rb"\s*% ?(asym|sym|bip)\b")
_JSON = re.compile(rb'\s*(\[\s*[\[{]|\{\s*"|\[\s*\]\s*$)')
_PGN = re.compile(rb'(?:\s*+[%;].*+)*+\s*+\[\w+\s+".*"\s*\]')
_TAG = re.compile(r'\[(\w+)\s+"((?:[^"\\\n]|\\.)*)"\s*\]')
_TAGS_OF_A_GAME = re.compile(rf"(?m)^(?:[ \t]*{_TAG.pattern}[ \t]*\n?)+")
_PREFLIB = re.compile(rb"(?:#.*\n)*?# ?(?:DATA TYPE: *[st]o[ci]|ALTERNATIVE NAME)")
_OF_A_GAME = ("White", "Black", "Result", "Date")
_SPACE = re.compile(r"\s*")


# Commas, semicolons, tabs, bars or spaces between the cells


class _Split(NamedTuple):
    """One way to read the start of the text."""

    separator: str
    start: int
    """Where the rows begin, in bytes."""
    header: list[str] | None
    """A header that was written as the last comment."""
    sample: list[list[str]]


def open_delimited(text: bytes, separator: str | None, is_header: IsHeader) -> RawTable:
    lines = _count_lines(text)
    konect = _KONECT.match(text)
    if konect and konect[1] != b"asym":
        kind = "undirected" if konect[1] == b"sym" else "bipartite"
        raise ValueError(f"KONECT marks this network as {kind}; a hierarchy needs a directed one.")
    if re.match(rb"(?i)\s*(<\?xml|<!doctype|<html|<table)", text):
        raise ValueError("The file is markup, not a table. Save it as CSV.")
    if re.match(rb"\S+ \S+ \{'.*\}\n", text):
        raise ValueError("The file is NetworkX's edge list. Save the graph as GraphML instead.")

    head = text[:_SAMPLE_BYTES]
    declared = re.match(rb'"?sep=([!#-~\t])"?\n', head)
    given = separator or (declared and declared[1].decode()) or (konect and " ")
    split = _best_split([_split(head, mark, is_header) for mark in given or _SEPARATORS], is_header)
    above = text[: split.start].split(b"\n")[:-1]
    comments = sum(bool(line.strip()) for line in above) - (split.header is not None)

    def load(skip: int, width: int) -> Rows:
        limits.check(lines * width, limits.CELLS, "cells")
        rows, quote = _split_rows(text[split.start :], split.separator, width, skip, limits.ROWS)
        if quote is not None:
            raise ValueError(
                f"Line {len(above) + quote + 1} opens a quote that does not close where it should. "
                'Remove it, or write it as "" inside a quoted cell.'
            )
        return rows._replace(
            number=rows.number + (len(above) + 1), comments=rows.comments + comments
        )

    if len(split.sample) < SAMPLE:
        load(0, 0)  # A quote that cut the sample short is the first thing to report.
    settled = {"separator": split.separator}
    return RawTable(
        split.sample, load, split.header, "line", split.separator, bool(konect), settled=settled
    )


def _count_lines(text: bytes) -> int:
    """Refuses a text with too many lines, or with one that is too long."""
    lines = text.count(b"\n", 0, -1) + 1
    limits.check(lines, limits.ROWS, "lines")
    start = 0
    while len(text) - start > limits.LINE_BYTES:
        end = text.rfind(b"\n", start, start + limits.LINE_BYTES + 1)
        limits.check(len(text) - start if end < 0 else 0, limits.LINE_BYTES, "bytes in one line")
        start = end + 1
    return lines


def _split(head: bytes, separator: str, is_header: IsHeader) -> _Split:
    """Sets the leading comments apart. `#tag` starts one only in a line unlike the rows below."""
    start = _skip(_COMMENTS, head, 0)
    marked = _skip(_MARKED, head, start)
    below = _sample(head[marked:], separator)
    width = usual_width(below)
    last = head[:marked].rstrip().rpartition(b"\n")[2].lstrip(b"#% \t")
    for header in _sample(last, separator) + _sample(last, " "):
        if len(header) == width and is_header(header) and not is_header(below[0]):
            return _Split(separator, marked, header, below)
    for line in head[start:marked].splitlines(keepends=True)[:SAMPLE]:
        if [len(row) for row in _sample(line, separator)] == [width] or not below:
            return _Split(separator, start, None, _sample(head[start:], separator))
        start += len(line)
    return _Split(separator, marked, None, below)


def _skip(pattern: re.Pattern[bytes], text: bytes, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start


def _best_split(splits: list[_Split], is_header: IsHeader) -> _Split:
    """The first that shows a known header; else the first that splits most rows alike."""

    def even_rows(split: _Split) -> int:
        """A tab with nothing on one side of it is only white space."""
        width = usual_width(split.sample)
        rows = [row for row in split.sample if len(row) == width > 1]
        return sum(split.separator != "\t" or sum(map(bool, row)) > 1 for row in rows)

    most = max(map(even_rows, splits))
    for split in splits:
        # Split at spaces, a row of data such as `4,Team 1,Team 2` has words like a header's.
        rows = [
            x for x in split.sample[:TITLE_ROWS] if split.separator != " " or "," not in "".join(x)
        ]
        known = any(map(is_header, rows))
        if (split.header or known) and even_rows(split) >= 0.2 * most:
            return split
    spaced = splits[-1]  # Lists of numbers often mix tabs and spaces.
    cells = [cell for row in spaced.sample for cell in row]
    numbers = sum(len(shape.rows) for shape in RawColumn.of(cells).shapes if is_number(shape.text))
    if numbers == len(cells) and even_rows(spaced) == len(spaced.sample) > 0:
        return spaced
    return next(split for split in splits if even_rows(split) >= 0.6 * most)


def _sample(text: bytes, separator: str) -> list[list[str]]:
    if not text:
        return []
    sizes = _split_rows(text, separator, 0, 0, SAMPLE)[0].width
    widths = [] if sizes is None else sizes.tolist()
    width = min(max(widths, default=0), limits.COLUMNS + 1)
    rows = _split_rows(text, separator, width, 0, SAMPLE)[0]
    cells = zip(*(rows.column(at).cells() for at in range(width)), strict=True)
    return [list(row[:size]) for row, size in zip(cells, widths, strict=False)]


def _split_rows(
    text: bytes, separator: str, width: int, skip: int, stop: int
) -> tuple[Rows, int | None]:
    """The rows, and the line of a quote that does not close."""
    if separator == " ":
        text = text.replace(b"\t", b" ")
    counts, columns, comments, quote = _core.split_cells(text, ord(separator), width, skip, stop)
    line, sizes, filled = counts
    return Rows(lambda at: RawColumn(columns[at]), line, sizes, filled, comments), quote


# Records that each name their fields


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


def _table_of_records(records: list[dict[str, Any]], **details: Any) -> RawTable:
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
    return _table_of_records(items, unit="record")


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
    return _table_of_records(games, unit="PGN game", fixed_columns=_OF_A_GAME)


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
