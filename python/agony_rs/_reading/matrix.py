"""A matrix of wins: each cell says how often its row beat its column."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from agony_rs._files import limits
from agony_rs._files.column import Column, Ints, quoted
from agony_rs._files.numbers import Values
from agony_rs._files.table import SAMPLE, TITLE_ROWS, Table

from . import headers, words
from .contests import Meetings
from .header_row import kind_of, names_the_sides
from .meaning import Meaning
from .names import Names, tidy, tidy_all
from .options import Options
from .sheet import Sheet
from .words import squash

_BLANK = re.compile(r"(?i)[-\u2013\u2014.*x\u00d7\\/ ]*|na|n/a|nan|null")
_ZERO = re.compile(r"0+([.,]0*)?")
_WIDEST_LIST = 8
"""A wider square of numbers is no list of edges, even with columns called i and j."""


class Matrix(NamedTuple):
    sheet: Sheet
    labels: int | None
    """The column with the names of the rows. Without it, rows are in the order of the columns."""


def find_matrix(table: Table, options: Options) -> Matrix | None:
    """A table whose header has the names of its rows; or a square one with an empty diagonal."""
    tops = _top_rows(table)
    if table.konect or not tops:
        return None
    width = max(map(len, [tops[0][0], *table.sample]))
    for top, skip in tops:
        header = ["", *top] if len(top) == width - 1 else top  # R writes no cell above the names.
        for at in dict.fromkeys([0, len(header) - 1]):
            if _is_labelled(header, table.sample[skip:], at, first=skip == tops[0][1]):
                return Matrix(Sheet(table, options, header, skip), at)
    top, skip = tops[0]
    if options.layout is None and width <= _WIDEST_LIST and names_the_sides(top, options):
        return None
    if not (table.header or kind_of(top) == "text" or len(table.sample) - skip == width):
        top, skip = [], skip - 1
    return _in_one_order(table, options, top, skip, width)


def _top_rows(table: Table) -> list[tuple[list[str], int]]:
    """The rows that could be the header, each with the number of rows above the data."""
    if table.header:
        return [(table.header, 0)] if table.sample else []
    rows = enumerate(table.sample[:-1][:TITLE_ROWS], 1)
    return [(row, skip) for skip, row in rows if sum(map(bool, row)) > 1][:3]


def _in_one_order(
    table: Table, options: Options, top: list[str], skip: int, width: int
) -> Matrix | None:
    """A square of numbers whose rows and columns can only be matched by their order."""
    body = table.sample[skip:]
    labelled = kind_of([row[0] for row in body]) == "text" and width == len(body) + 1
    square, size = [row[labelled:] for row in body], width - labelled
    if min(size, SAMPLE - skip) != len(body) or not _has_numbers(square):
        return None
    if options.layout is None:
        diagonal = [row[at] for at, row in enumerate(square) if at < len(row)]
        empty = all(_BLANK.fullmatch(cell) or _ZERO.fullmatch(cell) for cell in diagonal)
        if size < 3 or not (empty or size > _WIDEST_LIST):
            return None
        if labelled or not top or not empty:
            raise ValueError(
                "The file looks like a matrix. If each cell says how often its row beat its "
                'column, and both are in the same order, pass layout="matrix". If it is a list of '
                'edges, pass layout="edges".'
            )
    if labelled:
        return Matrix(Sheet(table, options, ["", *(row[0] for row in body)], skip), 0)
    return Matrix(Sheet(table, options, top or list(map(str, range(size))), skip), None)


def _has_numbers(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows[:20] for cell in row[:50] if not _BLANK.fullmatch(cell)]
    return 5 * sum(kind_of([cell]) != "number" for cell in cells) <= len(cells)


def _is_summary(name: str) -> bool:
    return name.casefold() in words.TOTALS or squash(name) in words.SUMMARIES


def _is_labelled(header: list[str], body: list[list[str]], at: int, first: bool) -> bool:
    """Whether the cells of this column are names that stand in the header too.

    Only the `first` row of a file is taken for a header without having all of them.
    """
    cells = [row[at] for row in body if at < len(row)]
    if len(set(cells)) < 0.8 * len(cells) or kind_of([header[at]]) == "number":
        return False
    labels = [_key(cell) for cell in cells if not _is_summary(cell)]
    heads = {_key(name) for name in header[:at] + header[at + 1 :] if not _is_summary(name)}
    if not (shared := len((heads - {""}).intersection(labels))):
        return False
    if not first or not _has_numbers([row[:at] + row[at + 1 :] for row in body]):
        return shared > 2 and shared == len(labels)
    most = shared > 1 and 2 * shared > max(len(labels), min(len(heads), SAMPLE))
    is_corner = not header[at] or headers.is_known(header[at])
    return most or (is_corner and not any(map(headers.is_known, header[:at] + header[at + 1 :])))


def _key(name: str) -> str:
    """R turns the header `12` into `X12`, and `Ann Lee` into `Ann.Lee`."""
    return re.sub(r"^x(?=\d)", "", squash(name)) or tidy(name)


def read_matrix(matrix: Matrix) -> Meetings:
    sheet, labels = matrix
    if not sheet.table.header and sheet.table.separator:
        limits.check(sheet.width, limits.COLUMNS, "columns")
    winners, losers = _names(sheet, labels)
    rows = np.array(list(winners), np.int64)
    cells = np.stack([_wins(sheet, at, rows) for at in losers], axis=1)
    corner = headers.tokens(sheet.name(labels))[:1] if labels is not None else []

    # A row without a column and without a win is a note below the table.
    is_vertex = np.isin(list(winners.values()), list(losers.values())) | cells.any(axis=1)
    rows, cells = rows[is_vertex], cells[is_vertex]
    winners = {row: winners[row] for row in rows.tolist()}

    has_row = set(winners.values())
    if extra := [at for at, name in losers.items() if name not in has_row]:
        is_sum = len(losers) > 2 and np.allclose(cells[:, :-1].sum(axis=1), cells[:, -1])
        if is_sum and extra == [max(losers)]:  # The totals, under a header that is not known.
            losers.popitem()
            cells = cells[:, :-1]
        elif not any(map(headers.names_a_side, corner)):
            sheet.doubts.append(
                f"The matrix has no row for its {sheet.title(extra[0])}, which is read as a "
                "vertex. If a row spells it differently, mend that; if it is no vertex, remove it."
            )
    codes, names = Column.of([*losers.values(), *winners.values()]).distinct()
    row, column = np.nonzero(cells)
    ends = np.stack([codes[len(losers) + row], codes[column]])
    turned = (
        _rows_are_below(corner)
        if sheet.options.source is None
        else sheet.options.source == "columns"
    )
    return Meetings(
        Names(names, ends[::-1] if turned else ends),
        rows[row],
        None if sheet.options.weights is None else cells[row, column],
        np.zeros(len(row), bool),
        {"cells": list(range(sheet.width))},
        notes={"layout": f"matrix: {'column over row' if turned else 'row over column'}"},
        keep_vertices=True,
        meaning=Meaning("counts"),
    )


def _rows_are_below(corner: list[str]) -> bool:
    """The corner names the rows first, as in "loser \\ winner"."""
    named = (side for word in corner if len(word) > 1 for side in headers.sides_named(word))
    return any(side == 1 and pair.kind != "contest" for pair, side in named)


def _names(sheet: Sheet, labels: int | None) -> tuple[dict[int, str], dict[int, str]]:
    """The name of each row and of each column, but for those of totals."""
    columns = {at: tidy(name) for at, name in enumerate(sheet.header) if at != labels}
    if labels is None:
        names = list(columns.values())
        if len(names) != len(sheet):
            raise ValueError(f"The matrix has {len(sheet):,} rows, but {len(names):,} columns.")
    else:
        names = tidy_all(sheet.column(labels).cells())
        sheet.require(labels, np.array([name not in words.NO_NAME for name in names]), "a name")
        spelled = {_key(name): name for name in names} | {name: name for name in names}
        columns = {at: spelled.get(x) or spelled.get(_key(x), x) for at, x in columns.items()}
    rows = {row: name for row, name in enumerate(names) if not _is_summary(name)}
    columns = {at: name for at, name in columns.items() if not _is_summary(name)}
    columns = {at: name for at, name in columns.items() if name or sheet.filled_cells(at)}
    for line in (rows, columns):
        for name, count in Counter(filter(None, line.values())).most_common(1):
            if count > 1:
                raise ValueError(f"The matrix has the name {quoted(name)} twice.")
    if "" in columns.values() or len(columns) < 2:
        raise ValueError(f"Each column of a matrix needs a name. {sheet.listing()}")
    return rows, columns


def _wins(sheet: Sheet, at: int, rows: Ints) -> Values:
    values, valid = sheet.numbers(at)
    if not valid.all():
        codes, cells = sheet.names(at)
        valid |= np.array([bool(_BLANK.fullmatch(cell)) for cell in cells])[codes]
        valid |= ~np.isin(np.arange(len(valid)), rows)
        sheet.require(at, valid, "a number, as the cells of a matrix must be")
    return values[rows]
