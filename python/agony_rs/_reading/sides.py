"""Finds the two columns that hold the ends of the edges."""

from collections import Counter
from itertools import combinations
from typing import NamedTuple

from agony_rs._files.column import quoted

from . import headers, words
from .sheet import Sheet
from .time_columns import is_calendar_time
from .words import Kind, Words, squash


class Sides(NamedTuple):
    columns: list[int]
    kind: Kind
    marks: tuple[Words, Words]
    """The words by which other columns can refer to the source and to the target."""
    chosen: bool
    """Whether the user named the columns."""
    turned: bool = False
    """Whether the source is the second of its pair, such as the away side."""


def find_sides(sheet: Sheet) -> Sides | None:
    """By the options; else by the header; else, without a header, the first two columns."""
    source, target = sheet.options.source, sheet.options.target
    if source is not None and target is not None:
        return sides_at(sheet, sheet.position(source), sheet.position(target), chosen=True)
    if sheet.width < 2 and not sheet.header:
        raise ValueError(
            f"The rows have one column, such as {quoted(sheet.sample[-1][0])}, and an edge needs "
            "two. If something else stands between the cells, name it with separator=."
        )
    return _by_header(sheet) if sheet.header else _without_header(sheet)


def sides_at(sheet: Sheet, source: int, target: int, chosen: bool = False) -> Sides:
    first, second = sheet.name(source), sheet.name(target)
    if pair := headers.pair_of(second, first):
        marks = headers.marks(second, first, pair)
        return Sides([source, target], pair.kind, (marks[1], marks[0]), chosen, turned=True)
    pair = headers.pair_of(first, second)
    kind = pair.kind if pair else "unknown"
    return Sides([source, target], kind, headers.marks(first, second, pair), chosen)


def _by_header(sheet: Sheet) -> Sides | None:
    found = list(headers.find_pairs(sheet.header))
    cells = {squash(cell) for row in sheet.sample[:20] for cell in row} if found[1:] else set()
    titles = {squash(sheet.header[at]) for _, *both in found for at in both[0] + both[1]}
    titles |= {word for pair, *_ in found for word in pair.first | pair.second if len(word) > 3}

    def holds_names(at: int) -> bool:
        """`winner` and `loser` may hold `home` and `away`, and `left` a number."""
        own = {squash(cell) for cell in sheet.filled_cells(at)[:50]}
        return not own or not own <= titles | words.DRAWN

    def is_referred_to(columns: list[int]) -> bool:
        return any(squash(sheet.header[at]) in cells for at in columns)

    found = [x for x in found if not found[1:] or holds_names(x[1][0])] or found
    if found and found[0][0].kind == "contest":  # Of several pairs, the one that a result names.
        found.sort(key=lambda x: not is_referred_to(x[1] + x[2]))
    for _, *both in found[:1]:
        source, target = (sheet.only(columns, "source= and target=")[0] for columns in both)
        return sides_at(sheet, source, target)
    return None


def _without_header(sheet: Sheet) -> Sides | None:
    kinds = [sheet.kind(at) for at in range(min(sheet.width, 3))]
    one_is_a_time = is_calendar_time(sheet, 0) != is_calendar_time(sheet, 1)
    if one_is_a_time or {"date", "clock"} & {*kinds[:2]} or kinds[2:] == ["text"]:
        return None
    return sides_at(sheet, 0, 1)._replace(kind="directed")


def sides_by_values(sheet: Sheet) -> Sides | None:
    """The first two columns that share names but differ within a row, whatever their headers."""
    cells = {at: sheet.first_cells(at) for at in range(min(sheet.width, 60))}
    texts = [at for at in cells if sheet.kind(at) == "text"]
    scores: Counter[tuple[int, int]] = Counter()
    for one, other in combinations(texts, 2):
        equal = sum(a == b != "" for a, b in zip(cells[one], cells[other], strict=True))
        if 20 * equal <= len(sheet.sample):
            scores[one, other] = len({*cells[one]} & {*cells[other]} - {""})
    return next((sides_at(sheet, *best) for best, n in scores.most_common(1) if n), None)
