"""Finds where the data starts: below any titles, and below the header of a list or a matrix."""

import re
from typing import NamedTuple

from agony_rs._advice import Advice, refusal
from agony_rs._files import limits
from agony_rs._files.column import quoted
from agony_rs._files.kinds import kind_of
from agony_rs._files.table import SAMPLE, TITLE_ROWS, RawTable, usual_width

from . import headers, words
from .options import EXTRAS, ROLES, Options, keys
from .words import BLANK, may_be_summary, spelling

_OF_CONTESTS = words.NOUNS - {"user", "node", "account", "animal"}
_ZERO = re.compile(r"0+([.,]0*)?")
_WIDEST_LIST = 8
"""A wider square of numbers is no list of edges, even with columns called i and j."""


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


def find_header(table: RawTable, options: Options) -> tuple[list[str], int]:
    """The header, which is empty if there is none, and how many rows stand above the data."""
    if table.header is not None:
        return table.header, 0
    if not table.sample:
        raise ValueError("The file has no rows.")
    limits.check(table.width, limits.COLUMNS, "columns")
    start, has_header = _find_start(table, options)
    header = table.sample[start] if has_header else []
    if header and _has_row_names(header, table.sample[start + 1 :]):
        header = ["", *header]
    return header, start + has_header


def _find_start(table: RawTable, options: Options) -> tuple[int, bool]:
    rows, width = table.sample, usual_width(table.sample)
    body = rows[-max(len(rows) // 2, 1) :]
    columns = ([row[at] for row in body if at < len(row) and row[at]] for at in range(width))
    typed = [at for at, cells in enumerate(columns) if kind_of(cells) not in ("", "text")]

    def words_above_values(row: list[str]) -> list[bool]:
        return [kind_of([row[at]]) == "text" for at in typed if at < len(row) and row[at]]

    def is_title(row: list[str]) -> bool:
        alone = [cell for cell in row if cell]
        if len(alone) == 1:
            if headers.is_known(alone[0]):
                return False
            return bool(row[0]) and (len(row) == 1 or bool(typed)) and kind_of(alone) == "text"
        return (
            len(row) != width and not _has_row_names(row, rows[1:]) and any(words_above_values(row))
        )

    for at, row in enumerate(rows[:TITLE_ROWS]):
        if names_the_sides(row, options):
            if options.header is None:
                _check_no_edge_above(rows, at)
            return at, True
    start = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if not is_title(row)), 0)
    if options.header is not None:
        return start, options.header
    if rows[start] == list(map(str, range(width))) and len(typed) < width:
        return start, True  # The header that pandas writes for columns without names.
    above = words_above_values(rows[start])
    if above and all(above):
        return start, True
    only_words = not any(kind_of([cell]) in ("number", "date") for cell in rows[start])
    if only_words and any(map(headers.is_known, rows[start])):
        return start, True
    # Three columns of words are not read by position, so taking a row for a header loses no edge.
    by_position = options.source is not None or keys(options.result)
    three_words = only_words and width > 2 and 2 not in typed and not by_position
    again = any(a == b for row in rows[start + 1 :] for a, b in zip(row, rows[start], strict=False))
    distinct = len(set(rows[start])) == width
    return start, three_words and distinct and len(rows) > start + 1 and not again


def _check_no_edge_above(rows: list[list[str]], header: int) -> None:
    """Sorting a file moves its header down, and the rows above it are then no titles."""
    below = [[kind_of([cell]) for cell in row] for row in rows[header + 1 : header + 2]]
    for row in rows[:header]:
        if [kind_of([cell]) for cell in row] in below:
            raise refusal(
                f"The row that starts with {quoted(row[0])} looks like an edge, but stands above "
                "the header. Move the header up.",
                Advice("If the row is a title", header=True),
            )


def _has_row_names(header: list[str], sample: list[list[str]]) -> bool:
    """R numbers the rows in a first column for which the header has no cell."""
    firsts = [row[0] for row in sample]
    longer = all(len(row) == len(header) + 1 and row[-1] for row in sample)
    return longer and len(sample) > 2 and firsts == [str(at + 1) for at in range(len(sample))]


# A matrix


class Matrix(NamedTuple):
    header: list[str]
    skip: int
    """How many rows stand above the first of the matrix."""
    labels: int | None
    """The column with the names of the rows. Without it, rows are in the order of the columns."""


def find_matrix(table: RawTable, options: Options) -> Matrix | None:
    if options.layout not in ("matrix", None):
        return None
    if options.layout is None and (options.naming(*ROLES, *EXTRAS, "keep") or options.where):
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
