"""From paths, frames and graphs to one sheet, without the rows that are not wanted."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from agony_rs._advice import Advice, Message, message_of, refusal
from agony_rs._contests.adapters import as_list
from agony_rs._contests.graph_adapters import adapt_graph
from agony_rs._contests.text_copies import without_copies
from agony_rs._files.column import Mask, RawColumn, TypedColumn, some_of
from agony_rs._files.graph_files import GraphFile, joined_graphs
from agony_rs._files.header_row import HeaderHints, find_start
from agony_rs._files.loading import open_table
from agony_rs._files.raw_table import RawTable, kind_of, usual_width

from . import headers, words
from .read_options import Options, keys
from .sheet import Sheet
from .words import may_be_summary, plain, spelling

Opened = list[tuple[str, RawTable | GraphFile]]
"""The name and the contents of each file. One that was not given in a list has no name."""
_PATH = (str, os.PathLike)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_OF_CONTESTS = words.NOUNS - {"user", "node", "account", "animal"}


def open_all(given: Any, options: Options) -> Opened:
    is_list = isinstance(given, list | tuple)
    if not (is_list and given and all(map(_is_file, given))):
        if (is_list or isinstance(given, np.ndarray)) and options.layout is None:
            text = f"read takes a list of paths, or a {type(given).__name__} of rows with a layout."
            advice = Advice("For a matrix of wins, row over column", layout="matrix")
            raise TypeError(Message(text, advice))
        return [("", _open(given, options))]
    paths = [str(x) if isinstance(x, _PATH) else f"table {at}" for at, x in enumerate(given)]
    names = [Path(path).name for path in paths]
    opened = []
    for name, file in zip(names if len({*names}) == len(names) else paths, given, strict=True):
        try:
            opened.append((name, _open(file, options)))
        except ValueError as error:
            raise refusal(f"{name}: ", message_of(error)) from None
    return opened


def _is_file(given: Any) -> bool:
    return isinstance(given, _PATH) or hasattr(given, "read") or hasattr(given, "columns")


def _open(given: Any, options: Options) -> RawTable | GraphFile:
    found = _graph_in_memory(given) or open_table(
        given,
        lambda row: names_the_sides(row, options),
        separator=options.separator,
        encoding=options.encoding,
        sheet=options.sheet,
    )
    if isinstance(found, GraphFile):
        return found._replace(edge_attributes=without_copies(found.edge_attributes))
    return replace(found, load=cache(found.load))  # Each group reads the table again.


def _graph_in_memory(given: Any) -> GraphFile | None:
    """None for anything but a graph of igraph, graph-tool or NetworkX."""
    if (graph := adapt_graph(given)) is None:
        return None
    vertices = graph.vertex_attributes() | {"name": list(graph.names)}
    edges = {str(key): as_list(graph.column(key)) for key in graph.attributes()}
    names = RawColumn.of_values(vertices["name"]).cells()
    ends = np.stack([graph.source, graph.target]).astype(np.int64)
    return GraphFile(names, ends, vertices, edges, graph.graph_attributes(), is_settled=True)


def as_sheet(opened: Opened, options: Options) -> Sheet:
    """All rows of all files."""
    graphs = [file for _, file in opened if isinstance(file, GraphFile)]
    if len(graphs) == len(opened):
        table = (graph := joined_graphs(graphs)).table()
        header, rows = table.header or [], table.load(0, 0)
        return Sheet(table, header, table.sample, rows, options.decimal, graph, options=options)
    sheets = [_below_header(file, options) for _, file in opened if isinstance(file, RawTable)]
    kinds = {(x.options.layout, None if x.header else x.width) for x in sheets}
    if graphs or len(kinds) > 1:
        raise ValueError("The files are not of one kind. Read each kind by itself.")
    first, files = sheets[0], [name for name, _ in opened]
    asks_for_file = "file" in options.named_columns()
    if len(files) == 1 and not (files[0] and asks_for_file):
        return first
    for file, sheet in zip(files, sheets, strict=True):
        shared = set(sheet.identities()) & set(first.identities())
        if sheet.labels != first.labels or (len(shared) < 2 and first.options.layout != "matrix"):
            raise ValueError(f"{file} does not have the columns of {files[0]}. {sheet.listing()}")
    return Sheet.joined(sheets, files, asks_for_file)


def open_sheet(given: Any) -> Sheet:
    """The columns of a path, an open file or a data frame. A file must have a header."""
    table = open_table(given, lambda row: False)
    if not isinstance(table, RawTable):
        raise ValueError("The file holds a graph, not a table.")
    return _below_header(table, Options(header=True, layout="edges"))


def _below_header(table: RawTable, options: Options) -> Sheet:
    layout: Any = options.layout or table.settled.get("layout")
    hints = HeaderHints(
        has_header=options.header,
        is_matrix=layout == "matrix" if layout or options.named_columns() else None,
        columns_are_chosen=bool(options.naming("source", "result")),
        is_header=partial(names_the_sides, options=options),
        is_known_word=headers.is_known,
        may_be_summary=may_be_summary,
        spelling=spelling,
    )
    header, skip, is_matrix, labels = find_start(table, hints)
    options = replace(options, layout="matrix" if is_matrix else layout)
    sample = table.sample[skip:]
    rows = table.load(skip, len(header) or usual_width(sample))
    titles = max(skip - 1, 0) if header and not table.header else skip
    rows = rows._replace(comments=rows.comments + titles)
    sheet = Sheet(table, header, sample, rows, options.decimal, options=options, labels=labels)
    return sheet.without_repeated_header()


def select_rows(sheet: Sheet) -> tuple[Sheet, list[Message]]:
    """The rows that `where` asks for, and a warning for each column that lacks some value."""
    if not sheet.options.where:
        return sheet, []
    wanted, doubts = np.ones(len(sheet), bool), []
    for key, values in sheet.options.where.items():
        rows, absent = _rows_with(sheet, at := sheet.position(key), values)
        wanted &= rows
        if absent:
            lacking, held = some_of(absent), some_of(sheet.distinct_cells(at), 10)
            doubts.append(
                Message(f"No row has {lacking} in {sheet.title(at)}, which holds {held}.")
            )
    if not wanted.any():
        raise refusal(doubts[0] if doubts else "No row meets all conditions of the selection.")
    return replace(
        sheet, rows=sheet.rows.take(wanted), left_out=int((~wanted).sum()), cache={}
    ), doubts


def _rows_with(sheet: Sheet, at: int, values: list[str]) -> tuple[Mask, list[str]]:
    """The rows that have one of these values, and the values that none has.

    A value that is not there as typed finds its other spellings: 1 is 1.0, True is TRUE, and a date
    is its midnight.
    """
    (codes, cells), column = sheet.coded_cells(at), sheet.column(at)
    typed = set(values).intersection(cells)
    zone = column.zone if isinstance(column, TypedColumn) else None
    if zone:  # Such a column is spelled in UTC, but the values are meant on its own clock.
        typed.clear()
    others = {x: _comparable(x, zone) for x in values if x not in typed}
    held = [_comparable(x, zone, UTC if zone else None) for x in cells] if others else cells
    wanted, present = set(others.values()), set(held)
    found = [cell in typed or key in wanted for cell, key in zip(cells, held, strict=True)]
    return np.array(found, bool)[codes], [x for x, key in others.items() if key not in present]


def _comparable(cell: str, zone: tzinfo | None, written_in: tzinfo | None = None) -> object:
    """An ISO time as a moment, on the clock of `zone` if there is one; else the `plain` cell."""
    with suppress(ValueError, OverflowError):
        if _ISO_DATE.match(cell):
            moment = datetime.fromisoformat(cell)
            moment = moment.replace(tzinfo=moment.tzinfo or written_in)
            return (
                moment.astimezone(zone).replace(tzinfo=None) if zone and moment.tzinfo else moment
            )
    return plain(cell)


def names_the_sides(row: list[str], options: Options) -> bool:
    """Whether this is a header by its words alone."""
    if options.header is False:
        return False
    for given in ((options.source, options.target), keys(options.result)):
        if asked := [key for key in given if isinstance(key, str) and not key.isdecimal()]:
            return all(words.find_key(row, key) for key in asked)
    for pair, first, _ in headers.find_pairs(row):
        kinds = {kind_of([cell]) for cell in row}
        # `team1,team2` is a header, but `user1,user2` and `red,blue` may be edges.
        is_plain = headers.noun(row[first[0]]) in _OF_CONTESTS and "number" not in kinds
        if pair.like_names and not is_plain and not any(map(headers.is_known, row)):
            continue
        # `From,2024-01-01,To,2024-06-30` is a title, and `u v 3` or `u v` may be an edge.
        letters = len(row[first[0]]) == 1
        return "date" not in kinds and not (letters and ("number" in kinds or len(row) == 2))
    return all(words.find(row, known) for known in (words.PLACE, words.ENTRANT + words.EVENT))
