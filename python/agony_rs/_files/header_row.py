"""Finds where the data starts: below any titles, and below the header of a list or a matrix."""

import re
from collections.abc import Callable
from typing import NamedTuple

from agony_rs._advice import Advice, refusal

from . import limits
from .column import quoted
from .raw_table import BLANK, SAMPLE, TITLE_ROWS, RawTable, kind_of, usual_width
from .text_files import IsHeader

_ZERO = re.compile(r"0+([.,]0*)?")
_WIDEST_LIST = 8
"""A wider square of numbers is no list of edges, even with columns called i and j."""


class HeaderHints(NamedTuple):
    """What the caller knows of a table, from its options and from the words that it understands."""

    has_header: bool | None
    is_matrix: bool | None
    """None, for these two, leaves it to the table."""
    columns_are_chosen: bool
    is_header: IsHeader
    is_known_word: Callable[[str], bool]
    """Whether a cell is a word of headers that nobody would have as a name."""
    may_be_summary: Callable[[str], bool]
    """Whether a name, such as "total", may head a row or column of a matrix that is no vertex."""
    spelling: Callable[[str], str]
    """What a name at a row of a matrix has in common with the same name above a column."""


class Start(NamedTuple):
    header: list[str]
    """Empty if there is none."""
    skip: int
    """How many rows stand above the data."""
    is_matrix: bool = False
    labels: int | None = None
    """The column of a matrix that names its rows. Without it, they follow the columns' order."""


def find_start(table: RawTable, hints: HeaderHints) -> Start:
    if hints.is_matrix is not False and (start := _locate_matrix(table, hints)):
        if not table.header and table.separator:
            limits.check(len(start.header), limits.COLUMNS, "columns")
        return start
    if hints.is_matrix:
        raise ValueError(
            "The table is no matrix of wins. That has the same names in its header and in its "
            "first column, or as many rows as columns of numbers."
        )
    if table.header is not None:
        return Start(table.header, 0)
    if not table.sample:
        raise ValueError("The file has no rows.")
    limits.check(table.width, limits.COLUMNS, "columns")
    first, is_header = _first_row_below_titles(table, hints)
    if not is_header:
        return Start([], first)
    header = table.sample[first]
    has_row_names = _has_row_names(header, table.sample[first + 1 :])
    return Start(["", *header] if has_row_names else header, first + 1)


# A list of rows


def _first_row_below_titles(table: RawTable, hints: HeaderHints) -> tuple[int, bool]:
    """Its position, and whether it is a header."""
    rows, width = table.sample, usual_width(table.sample)
    body = rows[-max(len(rows) // 2, 1) :]
    columns = ([row[at] for row in body if at < len(row) and row[at]] for at in range(width))
    typed = [at for at, cells in enumerate(columns) if kind_of(cells) not in ("", "text")]

    def words_above_values(row: list[str]) -> list[bool]:
        return [kind_of([row[at]]) == "text" for at in typed if at < len(row) and row[at]]

    def is_title(row: list[str]) -> bool:
        alone = [cell for cell in row if cell]
        if len(alone) == 1:
            if hints.is_known_word(alone[0]):
                return False
            return bool(row[0]) and (len(row) == 1 or bool(typed)) and kind_of(alone) == "text"
        return (
            len(row) != width and not _has_row_names(row, rows[1:]) and any(words_above_values(row))
        )

    for at, row in enumerate(rows[:TITLE_ROWS]):
        if hints.is_header(row):
            if hints.has_header is None:
                _check_no_edge_above(rows, at)
            return at, True
    start = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if not is_title(row)), 0)
    if hints.has_header is not None:
        return start, hints.has_header
    if rows[start] == list(map(str, range(width))) and len(typed) < width:
        return start, True  # The header that pandas writes for columns without names.
    above = words_above_values(rows[start])
    if above and all(above):
        return start, True
    only_words = not any(kind_of([cell]) in ("number", "date") for cell in rows[start])
    if only_words and any(map(hints.is_known_word, rows[start])):
        return start, True
    # Three columns of words are not read by position, so taking a row for a header loses no edge.
    three_words = only_words and width > 2 and 2 not in typed and not hints.columns_are_chosen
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


def _locate_matrix(table: RawTable, hints: HeaderHints) -> Start | None:
    """A table whose header has the names of its rows; or a square one with an empty diagonal."""
    tops = _top_rows(table)
    if table.konect or not tops:
        return None
    width = max(map(len, [tops[0][0], *table.sample]))
    for top, skip in tops:
        header = ["", *top] if len(top) == width - 1 else top  # R writes no cell above the names.
        first = next((at for at in range(width) if _has_cells(table.sample[skip:], at)), 0)
        for at in dict.fromkeys([min(first, len(header) - 1), len(header) - 1]):
            if _is_labelled(header, table.sample[skip:], at, skip == tops[0][1], hints):
                return Start(header, skip, is_matrix=True, labels=at)
    top, skip = tops[0]
    is_last_empty = not _has_cells([top, *table.sample], width - 1)
    most_rows = width if kind_of(top) == "text" else width - 1  # A header takes a row.
    if is_last_empty and len(table.sample) <= most_rows:
        top, width = top[: width - 1], width - 1  # Each line ends in a separator.
    if hints.is_matrix is None and width <= _WIDEST_LIST and hints.is_header(top):
        return None
    if not (table.header or kind_of(top) == "text" or len(table.sample) - skip == width):
        top, skip = [], skip - 1
    return _in_one_order(table, hints, top, skip, width)


def _has_cells(rows: list[list[str]], at: int) -> bool:
    return any(at < len(row) and row[at] for row in rows)


def _top_rows(table: RawTable) -> list[tuple[list[str], int]]:
    """The rows that could be the header, each with the number of rows above the data."""
    if table.header:
        return [(table.header, 0)] if table.sample else []
    rows = enumerate(table.sample[:-1][:TITLE_ROWS], 1)
    return [(row, skip) for skip, row in rows if sum(map(bool, row)) > 1][:3]


def _in_one_order(
    table: RawTable, hints: HeaderHints, top: list[str], skip: int, width: int
) -> Start | None:
    """A square of numbers whose rows and columns can only be matched by their order."""
    body = table.sample[skip:]
    labelled = kind_of([row[0] for row in body]) == "text" and width == len(body) + 1
    first = 1 if labelled else 0
    square, size = [row[first:width] for row in body], width - first
    if min(size, SAMPLE - skip) != len(body) or not _has_numbers(square):
        return None
    if hints.is_matrix is None:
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
        return Start(["", *(row[0] for row in body)], skip, is_matrix=True, labels=0)
    return Start(top or list(map(str, range(size))), skip, is_matrix=True)


def _has_numbers(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows[:20] for cell in row[:50] if not BLANK.fullmatch(cell)]
    return 5 * sum(kind_of([cell]) != "number" for cell in cells) <= len(cells)


def _is_labelled(
    header: list[str], body: list[list[str]], at: int, first: bool, hints: HeaderHints
) -> bool:
    """Whether the cells of this column are names that stand in the header too.

    Only the `first` row of a file is taken for a header without having all of them.
    """
    cells = [row[at] for row in body if at < len(row)]
    if len(set(cells)) < 0.8 * len(cells) or kind_of([header[at]]) == "number":
        return False
    others = header[:at] + header[at + 1 :]
    labels = [hints.spelling(cell) for cell in cells if not hints.may_be_summary(cell)]
    heads = {hints.spelling(name) for name in others if not hints.may_be_summary(name)}
    if not (shared := len((heads - {""}).intersection(labels))):
        return False
    if not first or not _has_numbers([row[:at] + row[at + 1 :] for row in body]):
        return shared > 2 and shared == len(labels)
    most = shared > 1 and 2 * shared > max(len(labels), min(len(heads), SAMPLE))
    is_corner = (
        not header[at] or hints.is_known_word(header[at]) or (bool(hints.is_matrix) and at == 0)
    )
    return most or (is_corner and not any(map(hints.is_known_word, others)))
