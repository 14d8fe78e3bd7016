"""From paths, frames and graphs to one sheet, without the rows that are not wanted."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from agony_rs._advice import Message, message_of, refusal
from agony_rs._contests.graph_adapters import GraphToolAdapter, IgraphAdapter, adapt_graph
from agony_rs._contests.text_copies import without_copies
from agony_rs._contests.times import Times
from agony_rs._files.column import Mask, RawColumn, TypedColumn, some_of
from agony_rs._files.detection import open_table
from agony_rs._files.formats.graphs import GraphFile
from agony_rs._files.table import SAMPLE, RawTable, Rows, usual_width

from .header_row import find_header, find_matrix, names_the_sides
from .options import EXTRAS, ROLES, Options, keys
from .sheet import Sheet
from .words import plain

Opened = list[tuple[str, RawTable | GraphFile]]
"""The name and the contents of each file. One that was not given in a list has no name."""
_PATH = (str, os.PathLike)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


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
    if isinstance(graph, IgraphAdapter):
        vertices = {key: given.vs[key] for key in given.vs.attributes()}
        own = {key: given[key] for key in given.attributes()}
    elif isinstance(graph, GraphToolAdapter):
        vertices = {key: [given.vp[key][v] for v in given.vertices()] for key in given.vp}
        own = {key: given.gp[key] for key in given.gp}
    else:
        records = list(given.nodes.values())
        keys = dict.fromkeys(key for record in records for key in record)
        vertices = {str(key): [record.get(key) for record in records] for key in keys}
        own = {str(key): value for key, value in given.graph.items()}
    vertices["name"] = list(graph.names)
    columns = {str(key): graph.column(key) for key in graph.attributes()}
    edges: dict[str, Any] = {
        key: x.tolist() if isinstance(x, np.ndarray) else x.labels() if isinstance(x, Times) else x
        for key, x in columns.items()
    }
    ends = np.stack([graph.source, graph.target]).astype(np.int64)
    return GraphFile(
        RawColumn.of_values(vertices["name"]).cells(), ends, vertices, edges, own, True
    )


def as_sheet(opened: Opened, options: Options) -> Sheet:
    """All rows of all files."""
    graphs = [file for _, file in opened if isinstance(file, GraphFile)]
    if len(graphs) == len(opened):
        table = (graph := _joined_graphs(graphs)).table()
        return Sheet(table, table.header or [], table.sample, table.load(0, 0), options, graph)
    sheets = [_below_header(file, options) for _, file in opened if isinstance(file, RawTable)]
    kinds = {(x.options.layout, None if x.header else x.width) for x in sheets}
    if graphs or len(kinds) > 1:
        raise ValueError("The files are not of one kind. Read each kind by itself.")
    names = [name for name, _ in opened]
    needs_joining = names[1:] or (names[0] and _asks_for_file(options))
    return _joined(sheets, names) if needs_joining else sheets[0]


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
        (header, skip), labels = find_header(table, options), None
    sample = table.sample[skip:]
    rows = table.load(skip, len(header) or usual_width(sample))
    titles = max(skip - (bool(header) and not table.header), 0)
    rows = rows._replace(comments=rows.comments + titles)
    # Where exports were joined, the header comes again. Letters and numbers may be names instead.
    name = max(header, key=len, default="")
    is_text = not table.header and len(name) > 1 and not name.isdecimal()
    if is_text and name.encode() + b"\0" in rows.column(header.index(name)).text:
        again = np.ones(len(rows.number), bool)
        for at, name in enumerate(header):
            codes, cells = rows.column(at).distinct()
            again &= codes == (cells.index(name) if name in cells else -1)
        rows = rows.take(~again)._replace(comments=rows.comments + int(again.sum()))
        sample = [row for row in sample if row != header]
    return Sheet(table, header, sample, rows, options, labels=labels)


def _asks_for_file(options: Options) -> bool:
    named = [key for x in (*ROLES, *EXTRAS, "keep") for key in keys(getattr(options, x))]
    return "file" in [*named, *(options.where or ())]


def _joined(sheets: list[Sheet], files: list[str]) -> Sheet:
    """Columns are matched by their names, and are empty for a file that lacks them."""
    first, options = sheets[0], sheets[0].options
    # A column is known by its name, and by how many of that name stand before it.
    titles = [
        [(x.name(at), [x.name(i) for i in range(at)].count(x.name(at))) for at in range(x.width)]
        for x in sheets
    ]
    for file, sheet, own in zip(files, sheets, titles, strict=True):
        is_matrix = options.layout == "matrix"
        if sheet.labels != first.labels or (not is_matrix and len({*own} & {*titles[0]}) < 2):
            raise ValueError(f"{file} does not have the columns of {files[0]}. {sheet.listing()}")
    columns = list(dict.fromkeys(chain.from_iterable(titles)))
    header = [name for name, _ in columns] if first.header else []
    if header and _asks_for_file(options) and "file" not in header:
        header.append("file")
    width = max(len(header), len(columns))

    def column(at: int, parts: list[Sheet] = sheets) -> RawColumn:
        return RawColumn.joined([
            RawColumn.of([file] * len(part)) if at == len(columns)
            else part.column(own.index(columns[at])) if columns[at] in own
            else RawColumn(b"\0" * len(part))
            for file, part, own in zip(files, parts, titles, strict=True)
        ])  # fmt: skip

    heads = [
        replace(x, sample=x.sample[: SAMPLE // len(sheets) + 1], cache={}).head for x in sheets
    ]
    sample = zip(*(column(at, heads).cells() for at in range(width)), strict=True)
    rows = Rows.joined(column, [(x.rows, width - x.width) for x in sheets])
    settled = {
        k: v
        for k, v in first.table.settled.items()
        if all(x.table.settled.get(k) == v for x in sheets)
    }
    table = replace(first.table, settled=settled)
    return Sheet(table, header, list(map(list, sample)), rows, options, None, first.labels, files)


def _joined_graphs(graphs: list[GraphFile]) -> GraphFile:
    """One graph with the edges of all. Vertices are matched by name, and lose their attributes."""
    if len(graphs) == 1:
        return graphs[0]
    if any("meaning" in graph.attributes for graph in graphs):
        raise ValueError("Graphs that came from read cannot be joined. Read their tables together.")
    codes, names = RawColumn.of([name for graph in graphs for name in graph.names]).distinct()
    starts = np.cumsum([0, *(len(graph.names) for graph in graphs)])
    ends = np.hstack([codes[x.ends + start] for x, start in zip(graphs, starts, strict=False)])
    edges = {
        key: [v for x in graphs for v in x.edge_attributes.get(key, [None] * x.ends.shape[1])]
        for key in dict.fromkeys(key for graph in graphs for key in graph.edge_attributes)
    }
    return GraphFile(names, ends, {}, edges, {}, False)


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
