"""From paths, frames and graphs to one sheet, without the rows that are not wanted."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agony_rs._advice import Advice, Message, message_of, refusal
from agony_rs._contests.adapters import as_list
from agony_rs._contests.graph_adapters import adapt_graph
from agony_rs._contests.text_copies import without_copies
from agony_rs._files import limits
from agony_rs._files.column import Mask, RawColumn, TypedColumn, some_of
from agony_rs._files.graph_files import GraphFile, joined_graphs
from agony_rs._files.loading import open_table
from agony_rs._files.named_columns import HeaderHints, find_header
from agony_rs._files.raw_table import SAMPLE, TITLE_ROWS, RawTable, kind_of, usual_width

from . import headers, words
from .read_options import Options, keys
from .sheet import Sheet
from .words import BLANK, may_be_summary, plain, spelling

Opened = list[tuple[str, RawTable | GraphFile]]
"""The name and the contents of each file. One that was not given in a list has no name."""
_PATH = (str, os.PathLike)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_OF_CONTESTS = words.NOUNS - {"user", "node", "account", "animal"}
_ZERO = re.compile(r"0+([.,]0*)?")
_WIDEST_LIST = 8
"""A wider square of numbers is no list of edges, even with columns called i and j."""


def open_all(given: Any, options: Options) -> Opened:
    is_list = isinstance(given, list | tuple)
    if not (is_list and given and all(map(_is_file, given))):
        if (is_list or isinstance(given, np.ndarray)) and options.layout is None:
            raise TypeError(
                f"read takes a list of paths, or a {type(given).__name__} of rows with a layout. "
                'For a matrix of wins, row over column, pass layout="matrix".'
            )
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
        rows = table.load(0, 0)
        return Sheet(table, table.header or [], table.sample, rows, graph, options=options)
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
    options = replace(options, layout=options.layout or table.settled.get("layout"))  # type: ignore[arg-type]
    if matrix := find_matrix(table, options):
        (header, skip, labels), options = matrix, replace(options, layout="matrix")
    else:
        is_header = partial(names_the_sides, options=options)
        are_chosen = bool(options.naming("source", "result"))
        hints = HeaderHints(options.header, is_header, headers.is_known, are_chosen)
        (header, skip), labels = find_header(table, hints), None
    sample = table.sample[skip:]
    rows = table.load(skip, len(header) or usual_width(sample))
    titles = max(skip - (bool(header) and not table.header), 0)
    rows = rows._replace(comments=rows.comments + titles)
    sheet = Sheet(table, header, sample, rows, options=options, labels=labels)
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
            lacking, held = some_of(absent), some_of(sheet.names(at)[1], 10)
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
    (codes, cells), column = sheet.names(at), sheet.column(at)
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


# Telling a header, and a matrix, from other rows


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


class Matrix(NamedTuple):
    header: list[str]
    skip: int
    """How many rows stand above the first of the matrix."""
    labels: int | None
    """The column with the names of the rows. Without it, rows are in the order of the columns."""


def find_matrix(table: RawTable, options: Options) -> Matrix | None:
    if options.layout not in ("matrix", None):
        return None
    if options.layout is None and options.named_columns():
        return None
    matrix = _locate_matrix(table, options)
    if matrix is None and options.layout == "matrix":
        raise ValueError(
            "The table is no matrix of wins. That has the same names in its header and in its "
            "first column, or as many rows as columns of numbers."
        )
    if matrix and not table.header and table.separator:
        limits.check(len(matrix.header), limits.COLUMNS, "columns")
    return matrix


def _locate_matrix(table: RawTable, options: Options) -> Matrix | None:
    """A table whose header has the names of its rows; or a square one with an empty diagonal."""
    tops = _top_rows(table)
    if table.konect or not tops:
        return None
    width = max(map(len, [tops[0][0], *table.sample]))
    for top, skip in tops:
        header = ["", *top] if len(top) == width - 1 else top  # R writes no cell above the names.
        first = next((at for at in range(width) if _has_cells(table.sample[skip:], at)), 0)
        for at in dict.fromkeys([min(first, len(header) - 1), len(header) - 1]):
            if _is_labelled(header, table.sample[skip:], at, skip == tops[0][1], options):
                return Matrix(header, skip, at)
    top, skip = tops[0]
    is_last_empty = not _has_cells([top, *table.sample], width - 1)
    if is_last_empty and len(table.sample) < width + (kind_of(top) == "text"):
        top, width = top[: width - 1], width - 1  # Each line ends in a separator.
    if options.layout is None and width <= _WIDEST_LIST and names_the_sides(top, options):
        return None
    if not (table.header or kind_of(top) == "text" or len(table.sample) - skip == width):
        top, skip = [], skip - 1
    return _in_one_order(table, options, top, skip, width)


def _has_cells(rows: list[list[str]], at: int) -> bool:
    return any(at < len(row) and row[at] for row in rows)


def _top_rows(table: RawTable) -> list[tuple[list[str], int]]:
    """The rows that could be the header, each with the number of rows above the data."""
    if table.header:
        return [(table.header, 0)] if table.sample else []
    rows = enumerate(table.sample[:-1][:TITLE_ROWS], 1)
    return [(row, skip) for skip, row in rows if sum(map(bool, row)) > 1][:3]


def _in_one_order(
    table: RawTable, options: Options, top: list[str], skip: int, width: int
) -> Matrix | None:
    """A square of numbers whose rows and columns can only be matched by their order."""
    body = table.sample[skip:]
    labelled = kind_of([row[0] for row in body]) == "text" and width == len(body) + 1
    square, size = [row[labelled:width] for row in body], width - labelled
    if min(size, SAMPLE - skip) != len(body) or not _has_numbers(square):
        return None
    if options.layout is None:
        diagonal = [row[at] for at, row in enumerate(square) if at < len(row)]
        empty = all(BLANK.fullmatch(cell) or _ZERO.fullmatch(cell) for cell in diagonal)
        if size < 3 or not (empty or size > _WIDEST_LIST):
            return None
        if labelled or not top or not empty:
            raise refusal(
                "The file looks like a matrix. If it is a list of edges, name its two sides.",
                Advice(
                    "If each cell counts the wins of its row over its column, in the same order",
                    layout="matrix",
                ),
            )
    if labelled:
        return Matrix(["", *(row[0] for row in body)], skip, 0)
    return Matrix(top or list(map(str, range(size))), skip, None)


def _has_numbers(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows[:20] for cell in row[:50] if not BLANK.fullmatch(cell)]
    return 5 * sum(kind_of([cell]) != "number" for cell in cells) <= len(cells)


def _is_labelled(
    header: list[str], body: list[list[str]], at: int, first: bool, options: Options
) -> bool:
    """Whether the cells of this column are names that stand in the header too.

    Only the `first` row of a file is taken for a header without having all of them.
    """
    cells = [row[at] for row in body if at < len(row)]
    if len(set(cells)) < 0.8 * len(cells) or kind_of([header[at]]) == "number":
        return False
    labels = [spelling(cell) for cell in cells if not may_be_summary(cell)]
    heads = {spelling(name) for name in header[:at] + header[at + 1 :] if not may_be_summary(name)}
    if not (shared := len((heads - {""}).intersection(labels))):
        return False
    if not first or not _has_numbers([row[:at] + row[at + 1 :] for row in body]):
        return shared > 2 and shared == len(labels)
    most = shared > 1 and 2 * shared > max(len(labels), min(len(heads), SAMPLE))
    is_corner = (
        not header[at] or headers.is_known(header[at]) or (options.layout == "matrix" and at == 0)
    )
    return most or (is_corner and not any(map(headers.is_known, header[:at] + header[at + 1 :])))
