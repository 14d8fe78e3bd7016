"""From paths, frames and graphs to one sheet, without the rows that are not wanted."""

import os
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from agony_rs._contests.adapters.text_copies import without_copies
from agony_rs._files.column import Column, quoted
from agony_rs._files.doubt import Doubt
from agony_rs._files.formats.graphs import GraphFile
from agony_rs._files.opening import open_table
from agony_rs._files.table import SAMPLE, Rows, Table, usual_width

from .graphs import join_graphs, open_graph
from .guess.header_row import find_header, names_the_sides
from .guess.matrix import find_matrix
from .options import EXTRAS, ROLES, Options, keys
from .sheet import Sheet
from .words import plain

Opened = list[tuple[str, Table | GraphFile]]
"""The name and the contents of each file. One that was not given in a list has no name."""
_PATH = (str, os.PathLike)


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
            raise ValueError(f"{name}: {error}") from None
    return opened


def _is_file(given: Any) -> bool:
    return isinstance(given, _PATH) or hasattr(given, "read") or hasattr(given, "columns")


def _open(given: Any, options: Options) -> Table | GraphFile:
    found = open_graph(given) or open_table(
        given,
        lambda row: names_the_sides(row, options),
        separator=options.separator,
        encoding=options.encoding,
        sheet=options.sheet,
    )
    if isinstance(found, GraphFile):
        return found._replace(edge_attributes=without_copies(found.edge_attributes))
    return replace(found, load=cache(found.load))  # Trying advice reads the table again.


def as_sheet(opened: Opened, options: Options) -> Sheet:
    graphs = [file for _, file in opened if isinstance(file, GraphFile)]
    if len(graphs) == len(opened):
        table = (graph := join_graphs(graphs)).table()
        sheet = Sheet(table, table.header or [], table.sample, table.load(0, 0), options, graph)
    else:
        sheets = [_below_header(file, options) for _, file in opened if isinstance(file, Table)]
        if graphs or len({(x.given.layout, x.width * (not x.header)) for x in sheets}) > 1:
            raise ValueError("The files are not of one kind. Read each kind by itself.")
        names = [name for name, _ in opened]
        sheet = (
            _joined(sheets, names)
            if names[1:] or (names[0] and _asks_for_file(options))
            else sheets[0]
        )
    sheet = _selected(sheet) if options.where else sheet
    sheet.doubts += [Doubt(text) for graph in graphs for text in graph.doubts]
    return sheet


def open_sheet(given: Any) -> Sheet:
    """The columns of a path, an open file or a data frame. A file must have a header."""
    table = open_table(given, lambda row: False)
    if not isinstance(table, Table):
        raise ValueError("The file holds a graph, not a table.")
    return _below_header(table, Options(header=True, layout="edges"))


def _below_header(table: Table, options: Options) -> Sheet:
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
    first, options = sheets[0], sheets[0].given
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

    def column(at: int, parts: list[Sheet] = sheets) -> Column:
        return Column.joined([
            Column.of([file] * len(part)) if at == len(columns)
            else part.column(own.index(columns[at])) if columns[at] in own
            else Column(b"\0" * len(part))
            for file, part, own in zip(files, parts, titles, strict=True)
        ])  # fmt: skip

    heads = [replace(x, sample=x.sample[: SAMPLE // len(sheets) + 1]).head for x in sheets]
    sample = zip(*(column(at, heads).cells() for at in range(width)), strict=True)
    rows = Rows.joined(column, [(x.rows, width - x.width) for x in sheets])
    settled = {
        k: v
        for k, v in first.table.settled.items()
        if all(x.table.settled.get(k) == v for x in sheets)
    }
    table = replace(first.table, settled=settled)
    return replace(
        first, table=table, header=header, sample=list(map(list, sample)), rows=rows, files=files
    )


def _selected(sheet: Sheet) -> Sheet:
    """Only the rows that `where` asks for. 1 is 1.0 there, and True is TRUE."""
    wanted, absent = np.ones(len(sheet), bool), []
    for key, values in (sheet.given.where or {}).items():
        codes, cells = sheet.names(at := sheet.position(key))
        found = [[x] if x in cells else [c for c in cells if plain(c) == plain(x)] for x in values]
        wanted &= np.isin(cells, list(chain.from_iterable(found)))[codes]
        shown = ", ".join(map(quoted, cells[:10])) + ", ..." * (len(cells) > 10)
        absent += [
            f"No row has {quoted(value)} in {sheet.title(at)}, which holds {shown}."
            for value, matches in zip(values, found, strict=True)
            if not matches
        ]
    if not wanted.any():
        raise ValueError(absent[0] if absent else "No row meets all conditions of where=.")
    sheet = replace(sheet, rows=sheet.rows.take(wanted), left_out=int((~wanted).sum()))
    for text in absent:
        sheet.doubt(text)
    return sheet
