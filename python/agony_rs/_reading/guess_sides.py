"""Finds the two columns that hold the ends of the edges."""

from itertools import combinations
from typing import NamedTuple

from agony_rs._advice import Advice, keyword, refusal
from agony_rs._files.column import RawColumn, quoted
from agony_rs._files.raw_table import kind_of

from . import headers, words
from .sheet import Sheet, columns_and_forms
from .words import Relation, Words, squash

_RESULTS = words.WON | words.LOST | {"w", "l", "true", "false", "yes", "no"}


class Sides(NamedTuple):
    columns: list[int]
    kind: Relation
    marks: tuple[Words, Words]
    """The words by which other columns can refer to the source and to the target."""
    chosen: bool
    """Whether the user named the columns."""
    turned: bool = False
    """Whether the source is the second of its pair, such as the away side."""

    @property
    def is_log(self) -> bool:
        """Whether these are a team and its opponent."""
        return "" in self.marks[self.turned]

    @property
    def as_contest(self) -> "Sides":
        return self._replace(kind="contest")


def find_sides(sheet: Sheet) -> Sides | None:
    """By the options; else by the header; else, without a header, the first two columns."""
    source, target = sheet.options.source, sheet.options.target
    if source is not None and target is not None:
        return sides_at(sheet, sheet.position(source), sheet.position(target), chosen=True)
    if sheet.width < 2 and not sheet.header:
        raise refusal(
            f"The rows have one column, such as {quoted(sheet.sample[-1][0])}, and an edge needs "
            "two. If something else stands between the cells, name it with ",
            keyword("separator"),
            ".",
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
    header = [name if sheet.may_have_role(at) else "" for at, name in enumerate(sheet.header)]
    found = list(headers.find_pairs(header))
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
        if both[0][1:] or both[1][1:]:
            raise refusal("Several columns could be the two sides.", columns_and_forms(sheet))
        return sides_at(sheet, both[0][0], both[1][0])
    return None


def _without_header(sheet: Sheet) -> Sides | None:
    """The first two columns, unless they are times, or numbers before two columns of names."""
    kinds = [sheet.kind(at) for at in range(min(sheet.width, 3))]
    one_is_a_time = sheet.is_calendar_time(0) != sheet.is_calendar_time(1)
    if one_is_a_time or {"date", "clock"} & {*kinds[:2]} or kinds[2:] == ["text"]:
        return None
    if "number" in kinds[:2] and sheet.width > 3 and sides_by_values(sheet):
        return None
    return sides_at(sheet, 0, 1)._replace(kind="directed")


def check_first_row_is_data(sheet: Sheet, sides: Sides) -> None:
    """Among words alone, a first row shows itself to be an edge by a name that comes again."""
    if any(kind_of([cell]) not in ("", "text") for cell in sheet.sample[0]):
        return
    given = sheet.vertices(*sides.columns)
    first = [given.names[code] for code in given.ends[:, :1].ravel()]
    if len(sheet) > 1 and max(map(len, given.names)) > 1 and given.among(set(first)).sum() == 2:
        raise refusal(
            f"The first row, {' and '.join(map(quoted, first))}, may be an edge or a header.",
            Advice("If it is an edge", header=False),
            Advice(
                f"If it is a header, and {first[0]!r} stood above", source=first[0], target=first[1]
            ),
        )


def sides_by_values(sheet: Sheet) -> list[Sides]:
    """The pairs of columns that share names but differ within a row, whatever their headers. Those
    that share most come first. A pair that only spells another differently is left out."""
    cells = {at: sheet.first_cells(at) for at in range(min(sheet.width, 60))}
    texts = [at for at in cells if sheet.kind(at) == "text" and at not in sheet.at("result")]
    found: dict[tuple[int, ...], tuple[int, int, int]] = {}
    for one, other in combinations(texts, 2):
        equal = sum(a == b != "" for a, b in zip(cells[one], cells[other], strict=True))
        shared = {*cells[one]} & {*cells[other]} - {""}
        are_results = all(
            words.word_of(x) in _RESULTS or not any(map(str.isalpha, x)) for x in shared
        )
        if 20 * equal <= len(sheet.sample) and not are_results:
            pattern = tuple(RawColumn.of(cells[one] + cells[other]).distinct()[0].tolist())
            found.setdefault(pattern, (-len(shared), one, other))
    return [sides_at(sheet, one, other) for _, one, other in sorted(found.values())]
