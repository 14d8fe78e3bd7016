"""A matrix of wins: each cell says how often its row beat its column."""

from collections import Counter

import numpy as np

from agony_rs._advice import Advice, Message
from agony_rs._contests.meaning import Meaning
from agony_rs._files.cell_names import Names, tidy, tidy_all
from agony_rs._files.cell_numbers import Values
from agony_rs._files.column import RawColumn, quoted
from agony_rs._files.raw_table import BLANK

from . import words
from .meetings import BadRows, Meetings
from .read_options import texts
from .sheet import Sheet
from .words import may_be_summary, spelling


def read_matrix(sheet: Sheet, bad: BadRows) -> Meetings:
    winners, losers = _names(sheet, bad)
    if len(losers) < 2:
        raise ValueError(f"A matrix needs two columns of wins or more. {sheet.listing()}")
    cells = np.stack([sheet.numbers(at).values for at in losers], axis=1)
    summaries, doubts = _summaries(sheet, winners, list(losers.values()), cells)
    is_row = np.array([name not in summaries for name in winners], bool)
    cells = cells[:, [name not in summaries for name in losers.values()]]
    losers = {at: name for at, name in losers.items() if name not in summaries}
    if "" in losers.values() or len(losers) < 2:
        raise ValueError(f"Each column of a matrix needs a name. {sheet.listing()}")
    for at in losers:
        if not (valid := sheet.numbers(at).valid | ~is_row).all():
            valid |= sheet.each(at, lambda cell: bool(BLANK.fullmatch(cell)))
            bad.require(at, valid, "a number, as the cells of a matrix must be")

    # A row without a column and without a win is a note below the table.
    rows = np.flatnonzero(is_row & (np.isin(winners, list(losers.values())) | cells.any(axis=1)))
    codes, names = RawColumn.of([*losers.values(), *(winners[row] for row in rows)]).distinct()
    row, column = np.nonzero(cells[rows])
    ends = np.stack([codes[len(losers) + row], codes[column]])
    ends = ends[::-1] if sheet.options.source == "columns" else ends
    return Meetings(
        sheet.renamed(Names(names, ends)),
        rows[row],
        None if sheet.options.weights is None else cells[rows[row], column],
        np.zeros(len(row), bool),
        Meaning("counts"),
        doubts=doubts,
    )


def _names(sheet: Sheet, bad: BadRows) -> tuple[list[str], dict[int, str]]:
    """The name of each row, and of each column that is not empty."""
    columns = {at: tidy(name) for at, name in enumerate(sheet.header) if at != sheet.labels}
    if sheet.labels is None:
        rows = list(columns.values())
        if len(rows) != len(sheet):
            raise ValueError(f"The matrix has {len(sheet):,} rows, but {len(rows):,} columns.")
    else:
        rows = tidy_all(sheet.column(sheet.labels).cells())
        bad.require(sheet.labels, np.array([x not in words.NO_NAME for x in rows]), "a name")
        spelled = {spelling(name): name for name in rows} | {name: name for name in rows}
        columns = {at: spelled.get(x) or spelled.get(spelling(x), x) for at, x in columns.items()}
    for line in ([] if sheet.files else rows, columns.values()):
        for name, count in Counter(x for x in line if x and not may_be_summary(x)).most_common(1):
            if count > 1:
                raise ValueError(f"The matrix has the name {quoted(name)} twice.")
    return rows, {at: name for at, name in columns.items() if name or sheet.filled_cells(at)}


def _summaries(
    sheet: Sheet, rows: list[str], columns: list[str], cells: Values
) -> tuple[set[str], list[Message]]:
    """The names of rows and columns that are no vertices. Totals add up, under any name.

    Suma is a word for "total", and also an animal: it then has a row, a column and no wins over
    itself.
    """
    suspects = [name for name in dict.fromkeys(rows + columns) if may_be_summary(name)]
    summaries, doubts = set(), []
    for name in dict.fromkeys([*suspects, *columns[-1:], *rows[-1:]]):
        down, across = np.isin(rows, [*suspects, name]), np.isin(columns, [*suspects, name])
        inner, found, sums = cells[~down][:, ~across], [], []
        if name in columns:
            found, sums = [cells[~down, columns.index(name)]], [inner.sum(axis=1)]
        if name in rows:
            found, sums = [*found, cells[rows.index(name), ~across]], [*sums, inner.sum(axis=0)]
        stated, true = np.concatenate(found), np.concatenate(sums)
        right = np.isclose(stated, true)
        mostly_wrong = 2 * (right & (true > 0)).sum() <= (true > 0).sum()
        has_no_own_wins = len(found) == 2 and not cells[rows.index(name), columns.index(name)]
        if name not in suspects:
            # Among fewer others, or with a single win in each line, sums are met by chance.
            enough = min(inner.shape) > 2 and (inner > 0).sum() > len(inner)
            if not (right.all() and (enough or (name not in rows and len(columns) > 2))):
                continue
        elif has_no_own_wins and mostly_wrong:
            if name == rows[-1] == columns[-1] and name not in texts(sheet.options.unknown):
                where = f"{quoted(name)} in {sheet.place(len(rows) - 1)}"
                text = f"{where} is no sum of the others, so it is read as a vertex."
                doubts.append(Message(text, Advice("If it is none", unknown=name)))
            continue
        elif name.casefold() in words.TOTALS and not right.all() and not sheet.files:
            text = (
                f"{quoted(name)} is left out as the totals, but has {stated[~right][0]:g} where "
                f"the cells add up to {true[~right][0]:g}. Look for a wrong cell; or, if it is a "
                "vertex, give it a row and a column."
            )
            doubts.append(Message(text))
        summaries.add(name)
    return summaries, doubts
