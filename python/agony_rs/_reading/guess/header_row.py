"""Finds where the data starts: below any titles, and below the header if there is one."""

from agony_rs._files import limits
from agony_rs._files.column import quoted
from agony_rs._files.doubt import Advice, Doubt
from agony_rs._files.kinds import kind_of
from agony_rs._files.table import TITLE_ROWS, Table, usual_width

from .. import words
from ..options import Options, keys
from . import headers

_OF_CONTESTS = words.NOUNS - {"user", "node", "account", "animal"}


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


def find_header(table: Table, options: Options) -> tuple[list[str], int]:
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


def _find_start(table: Table, options: Options) -> tuple[int, bool]:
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
            raise Doubt(
                f"The row that starts with {quoted(row[0])} looks like an edge, but stands above "
                "the header. Move the header up.",
                Advice("If the row is a title", header=True),
            )


def _has_row_names(header: list[str], sample: list[list[str]]) -> bool:
    """R numbers the rows in a first column for which the header has no cell."""
    firsts = [row[0] for row in sample]
    longer = all(len(row) == len(header) + 1 and row[-1] for row in sample)
    return longer and len(sample) > 2 and firsts == [str(at + 1) for at in range(len(sample))]
