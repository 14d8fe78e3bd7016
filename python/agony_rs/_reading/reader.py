"""From a file or data frame to its edges."""

from dataclasses import replace
from typing import Any

import numpy as np

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._files.formats.graphs import GraphFile
from agony_rs._files.opening import open_table
from agony_rs._files.table import Table

from . import words
from .contests import Meetings, to_edges
from .edges import read_edge_rows
from .graphs import open_graph
from .header_row import find_header, kind_of, names_the_sides
from .matrix import find_matrix, read_matrix
from .meaning import Meaning
from .names import Names
from .options import Auto, Options, keys
from .races import find_races, read_races
from .sheet import Sheet
from .sides import Sides, find_sides, sides_at, sides_by_values


def read_edge_list(given: Any, options: Options) -> tuple[EdgeList, list[str]]:
    """The edges, and what to warn of."""
    if isinstance(given, np.ndarray | list | tuple) and options.layout is None:
        raise TypeError(
            f"read takes a {type(given).__name__} only with a layout. For a matrix of wins, row "
            'over column, pass layout="matrix".'
        )
    table = open_graph(given) or open_table(
        given,
        lambda row: names_the_sides(row, options),
        separator=options.separator,
        encoding=options.encoding,
        sheet=options.sheet,
    )
    if isinstance(table, GraphFile):
        return _from_graph(table, options)
    sheet, contests = _from_table(table, options)
    return to_edges(sheet, contests)[0], sheet.doubts


def _from_table(table: Table, options: Options) -> tuple[Sheet, Meetings]:
    if options.layout in ("matrix", None) and not options.naming_columns:
        if matrix := find_matrix(table, options):
            return matrix.sheet, read_matrix(matrix)
        if options.layout == "matrix":
            raise ValueError(
                "The table is no matrix of wins. That has the same names in its header and in its "
                "first column, or as many rows as columns of numbers."
            )
    sheet = Sheet(table, options, *find_header(table, options))
    if options.layout is None and options.source is None:
        _check_is_no_presence_table(sheet)
    sides = None if options.layout == "races" else find_sides(sheet)
    may_be_races = options.layout != "edges" and (sides is None or _is_unlikely(sheet, sides))
    if may_be_races and (roles := find_races(sheet)):
        return sheet, read_races(sheet, roles)
    if sides and options.naming_columns and options.layout is None and _is_matrix(table, options):
        sheet.doubts.append(
            "The table looks like a matrix of wins, but is read as a list of edges. Without "
            'options that name columns, layout="matrix" reads it as a matrix.'
        )
    if sides is not None:
        return sheet, read_edge_rows(sheet, sides)
    if sheet.header and (sides := sides_by_values(sheet)):
        contests = read_edge_rows(sheet, sides)
        if any(contests.roles.get(role) for role in ("result", "scores", "wins")):
            return sheet, contests
    raise ValueError(
        "Say which columns hold the ends of an edge, with source= and target=. The source is "
        "taken to stand above, so if another column says who won, name it too, with result= or "
        f"scores=. {sheet.listing()}"
    )


def _is_unlikely(sheet: Sheet, sides: Sides) -> bool:
    """Beside a column of entrants, numbers under `x` and `y` are hardly the sides of a contest."""
    numbers = all(sheet.kind(at) != "text" for at in sides.columns)
    named = keys(sheet.options.result) or keys(sheet.options.scores)
    has_entrants = bool(sheet.find(words.ENTRANT[:2], sheet.others(sides.columns)))
    return sides.kind == "contest" and not (sides.chosen or named) and numbers and has_entrants


def _is_matrix(table: Table, options: Options) -> bool:
    try:
        return find_matrix(table, options) is not None
    except ValueError:
        return False


def _check_is_no_presence_table(sheet: Sheet) -> None:
    """It has a date and a column of 0 and 1 for each vertex; or a name, a start and an end."""
    dates = [at for at in sheet.others([]) if sheet.kind(at) == "date"] or sheet.find(("day",), [0])
    others = [at for at in sheet.others(dates) if sheet.name(at)]
    marks = {"0", "1", "true", "false", "na"}
    flags = (marks.issuperset(map(str.lower, sheet.filled_cells(at))) for at in others)
    by_day = len(dates) == 1 and len(others) > 1 and all(flags)
    stays = len(others) == 1 and len(dates) == 2
    days_on_top = (
        not sheet.header
        and sheet.width > 2
        and all(kind_of([x]) == "date" for x in sheet.sample[0][1:])
    )
    long_words = [name for name in sheet.header if len(name) > 1]  # Animals may be called i and j.
    if (by_day or stays or days_on_top) and not names_the_sides(long_words, sheet.options):
        raise ValueError(
            "This is a presence table: it says who was there, not who stood above whom. Read the "
            "contests, and pass this table to with_presence of their result."
        )


def _from_graph(graph: GraphFile, options: Options) -> tuple[EdgeList, list[str]]:
    """Keeps the vertices of a graph file as they are, and the attributes that were not read."""
    if options.layout not in (None, "edges"):
        raise ValueError(f"The file holds a graph, so layout={options.layout!r} does not apply.")
    ends = (options.source, options.target)
    if ends not in [(None, None), (0, 1), (1, 0), ("source", "target"), ("target", "source")]:
        raise ValueError("In a graph file, the ends of an edge are called 'source' and 'target'.")
    meaning = Meaning()
    if "meaning" in graph.attributes:  # Its draws and results have been made edges already.
        meaning = Meaning.of_attributes(graph.attributes["meaning"], graph.edge_attributes)
        meaning = meaning.turn(np.full(graph.ends.shape[1], ends[0] in (1, "target")))
        found = [x for x in ("result", "scores", "draws") if isinstance(getattr(options, x), Auto)]
        options = replace(options, **dict.fromkeys(found))
    table = graph.table()
    sheet = Sheet(table, options, table.header or [], 0)
    columns = [1, 0] if ends[0] in (1, "target") else [0, 1]
    sides = sides_at(sheet, columns[0], columns[1], chosen=ends[0] is not None)
    contests = read_edge_rows(sheet, sides, Names(graph.names, graph.ends[columns]), meaning)
    edges, rows = to_edges(
        sheet, contests, graph.edge_attributes.keys() - set(keys(options.covariates))
    )
    edges.report = {k: v for k, v in graph.attributes.items() if k != "meaning"} | edges.report
    edges.vertex_columns = graph.vertex_attributes
    for name, values in graph.edge_attributes.items():
        if name not in ("time", "weight") and name not in edges.columns:
            edges.columns[name] = list(map(values.__getitem__, rows.tolist()))
    return edges, sheet.doubts
