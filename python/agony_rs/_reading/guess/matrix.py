"""Finds out whether a table is a matrix of wins, and where its names are."""

import re
from typing import NamedTuple

from agony_rs._files import limits
from agony_rs._files.doubt import Advice, Doubt
from agony_rs._files.kinds import kind_of
from agony_rs._files.table import SAMPLE, TITLE_ROWS, Table

from ..apply.matrix import BLANK, may_be_summary, spelling
from ..options import EXTRAS, ROLES, Options
from . import headers
from .header_row import names_the_sides

_ZERO = re.compile(r"0+([.,]0*)?")
_WIDEST_LIST = 8
"""A wider square of numbers is no list of edges, even with columns called i and j."""


class Matrix(NamedTuple):
    header: list[str]
    skip: int
    """How many rows stand above the first of the matrix."""
    labels: int | None
    """The column with the names of the rows. Without it, rows are in the order of the columns."""


def find_matrix(table: Table, options: Options) -> Matrix | None:
    if options.layout not in ("matrix", None):
        return None
    if options.layout is None and (options.naming(*ROLES, *EXTRAS, "keep") or options.where):
        return None
    matrix = _find(table, options)
    if matrix is None and options.layout == "matrix":
        raise ValueError(
            "The table is no matrix of wins. That has the same names in its header and in its "
            "first column, or as many rows as columns of numbers."
        )
    if matrix and not table.header and table.separator:
        limits.check(len(matrix.header), limits.COLUMNS, "columns")
    return matrix


def is_matrix(table: Table) -> bool:
    try:
        return _find(table, Options()) is not None
    except Doubt:
        return False


def _find(table: Table, options: Options) -> Matrix | None:
    """A table whose header has the names of its rows; or a square one with an empty diagonal."""
    tops = _top_rows(table)
    if table.konect or not tops:
        return None
    width = max(map(len, [tops[0][0], *table.sample]))
    for top, skip in tops:
        header = ["", *top] if len(top) == width - 1 else top  # R writes no cell above the names.
        for at in dict.fromkeys([0, len(header) - 1]):
            if _is_labelled(header, table.sample[skip:], at, skip == tops[0][1], options):
                return Matrix(header, skip, at)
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
        empty = all(BLANK.fullmatch(cell) or _ZERO.fullmatch(cell) for cell in diagonal)
        if size < 3 or not (empty or size > _WIDEST_LIST):
            return None
        if labelled or not top or not empty:
            raise Doubt(
                "The file looks like a matrix.",
                Advice(
                    "If each cell counts the wins of its row over its column, in the same order",
                    layout="matrix",
                ),
                Advice("If it is a list of edges", layout="edges"),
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
