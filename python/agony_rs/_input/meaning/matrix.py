"""A matrix of wins: each cell says how often its row beat its column."""

import re
from typing import NamedTuple

import numpy as np

from agony_rs._files import limits
from agony_rs._files.column import Column, Ints, quoted
from agony_rs._files.numbers import Values
from agony_rs._files.table import SAMPLE, TITLE_ROWS, Table

from . import headers, words
from .contests import Contests
from .header_row import kind_of, names_the_sides
from .names import Names, tidy, tidy_all
from .options import Options
from .sheet import Sheet
from .words import squash

_BLANK = re.compile(r"(?i)[-\u2013\u2014.*x\u00d7\\/ ]*|na|n/a|nan|null")


class Matrix(NamedTuple):
    sheet: Sheet
    labels: int | None
    """The column with the names of the rows. Without it, rows are in the order of the columns."""


def find_matrix(table: Table, options: Options) -> Matrix | None:
    """A table whose header has the names of its rows; or a square one with an empty diagonal."""
    told = options.layout == "matrix"
    rows = table.sample
    if table.header:
        top, skip = table.header, 0
    else:
        titles = (at for at, row in enumerate(rows[:TITLE_ROWS]) if sum(map(bool, row)) > 1)
        skip = next(titles, 0) + 1
        top = rows[skip - 1] if rows else []
    body = rows[skip:]
    width = max(map(len, [top, *body]))
    limits.check(width, limits.COLUMNS if not table.header else width, "columns")
    if (
        table.konect
        or not body
        or (
            not told
            and names_the_sides(top, options)
            and width <= 12
            and not _is_labelled(top, body, 0)
        )
    ):
        return None
    header = ["", *top] if len(top) == width - 1 else top  # R writes no cell above the names.
    for at in dict.fromkeys([0, len(header) - 1]):
        if _is_labelled(header, body, at):
            return Matrix(Sheet(table, options, header, skip), at)

    has_header = bool(table.header) or kind_of(top) == "text" or len(body) == width
    if not has_header:
        top, body, skip = [], rows[skip - 1 :], skip - 1
    labels = int(kind_of([row[0] for row in body]) == "text" and width == len(body) + 1)
    size = width - labels
    square = min(size, SAMPLE - skip) == len(body) and _has_numbers([x[labels:] for x in body])
    diagonal = [row[at + labels] for at, row in enumerate(body) if at + labels < len(row)]
    empty = all(_BLANK.fullmatch(cell) or re.fullmatch(r"0+([.,]0*)?", cell) for cell in diagonal)
    if square and (told or (empty and size > 2)):
        if not told and (labels or not has_header):
            raise ValueError(
                "The file looks like a matrix. If each cell says how often its row beat its "
                'column, and both are in the same order, pass layout="matrix". If it is a list of '
                'edges, pass layout="edges".'
            )
        names = ["", *(row[0] for row in body)] if labels else top or list(map(str, range(size)))
        return Matrix(Sheet(table, options, names, skip), 0 if labels else None)
    return None


def _has_numbers(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows[:20] for cell in row[:50] if not _BLANK.fullmatch(cell)]
    return 5 * sum(kind_of([cell]) != "number" for cell in cells) <= len(cells)


def _is_summary(name: str) -> bool:
    return name.casefold() in words.TOTALS or squash(name) in words.SUMMARIES


def _is_labelled(header: list[str], body: list[list[str]], at: int) -> bool:
    """Whether the cells of this column are names that stand in the header too."""
    labels = [_key(row[at]) for row in body if at < len(row) and not _is_summary(row[at])]
    heads = {_key(name) for name in header[:at] + header[at + 1 :] if not _is_summary(name)}
    shared = len((heads - {""}).intersection(labels))
    if not shared or kind_of([header[at]]) == "number" or len(set(labels)) < 0.8 * len(labels):
        return False
    if not _has_numbers([row[:at] + row[at + 1 :] for row in body]):
        return shared > 2 and shared == len(heads) == len(labels)  # To be refused cell by cell.
    most = shared > 1 and 2 * shared > max(len(labels), min(len(heads), SAMPLE))
    is_corner = not header[at] or headers.is_known(header[at])
    return most or (is_corner and not any(map(headers.is_known, header[:at] + header[at + 1 :])))


def _key(name: str) -> str:
    """R turns the header `12` into `X12`, and `Ann Lee` into `Ann.Lee`."""
    return re.sub(r"^x(?=\d)", "", squash(name)) or tidy(name)


def read_matrix(matrix: Matrix) -> Contests:
    sheet, labels = matrix
    heads = {at: tidy(name) for at, name in enumerate(sheet.header) if at != labels}
    if labels is None:
        winners = list(heads.values())
        if len(winners) != len(sheet):
            raise ValueError(f"The matrix has {len(sheet):,} rows, but {len(winners):,} columns.")
    else:
        winners = tidy_all(sheet.column(labels).cells())
        sheet.require(labels, np.array([name not in words.NO_NAME for name in winners]), "a name")
        by_key = {_key(name): name for name in winners} | {name: name for name in winners}
        heads = {at: by_key.get(x) or by_key.get(_key(x), x) for at, x in heads.items()}
    heads = {
        at: x for at, x in heads.items() if not _is_summary(x) and (x or sheet.filled_cells(at))
    }
    rows = np.flatnonzero([not _is_summary(name) for name in winners])
    winners = [winners[row] for row in rows]
    for names in (winners, list(heads.values())):
        if twice := [name for at, name in enumerate(names) if name and names.index(name) < at]:
            raise ValueError(f"The matrix has the name {quoted(twice[0])} twice.")
    if "" in heads.values() or len(heads) < 2:
        raise ValueError(f"Each column of a matrix needs a name. {sheet.listing()}")

    cells = np.stack([_wins(sheet, at, rows) for at in heads], axis=1)
    corner = headers.tokens(sheet.name(labels))[:1] if labels is not None else []
    if extra := [name for name in heads.values() if name not in winners]:
        if (
            len(heads) > 2
            and extra == [*heads.values()][-1:]
            and np.allclose(cells[:, :-1].sum(axis=1), cells[:, -1])
        ):
            heads.popitem()  # The totals, under a header that is not known.
            cells = cells[:, :-1]
        elif not any(map(headers.is_known, corner)):
            sheet.doubts.append(
                f"The matrix has no row for its column {quoted(extra[0])}, which is read as a "
                "vertex. If it holds something else, remove it."
            )
    codes, names = Column.of([*heads.values(), *winners]).distinct()
    row, column = np.nonzero(cells)
    ends = np.stack([codes[len(heads) + row], codes[column]])
    sides = [pair for pair in words.SIDES if pair.kind != "contest"]
    turned = any(len(word) > 1 and word in pair.second for pair in sides for word in corner)
    layout = f"matrix: {'column over row' if turned else 'row over column'}"
    return Contests(
        Names(names, ends[::-1] if turned else ends),
        rows[row],
        None if sheet.options.weights is None else cells[row, column],
        np.zeros(len(row), bool),
        {"cells": list(range(sheet.width))},
        notes={"layout": layout},
        keep_vertices=True,
    )


def _wins(sheet: Sheet, at: int, rows: Ints) -> Values:
    values, valid = sheet.numbers(at)
    if not valid.all():
        codes, cells = sheet.names(at)
        valid |= np.array([bool(_BLANK.fullmatch(cell)) for cell in cells])[codes]
        valid |= ~np.isin(np.arange(len(valid)), rows)
        sheet.require(at, valid, "a number, as the cells of a matrix must be")
    return values[rows]
