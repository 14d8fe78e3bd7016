"""Finds the two columns that hold the sides, and pairs of columns such as their scores."""

from itertools import combinations
from typing import NamedTuple

from agony_rs._advice import Advice, keyword, refusal
from agony_rs._files.column import RawColumn, quoted
from agony_rs._files.raw_table import kind_of

from . import headers, words
from .read_options import EXTRAS
from .sheet import Sheet, unsettled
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
        """Whether these are a team and its opponent. `team` alone has the empty mark."""
        return "" in self.first_marks

    @property
    def first_column(self) -> int:
        """That of the first side of the pair, such as the home side."""
        return self.columns[1 if self.turned else 0]

    @property
    def first_marks(self) -> Words:
        return self.marks[1 if self.turned else 0]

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
    if not (pairs := list(headers.find_pairs(header))):
        return None
    # `winner` and `loser` may hold `home` and `away`, which are the headers of another pair.
    titles = {squash(header[at]) for _, first, second in pairs for at in first + second}
    titles |= {word for pair, *_ in pairs for word in pair.first | pair.second if len(word) > 3}

    def holds_names(at: int) -> bool:
        own = {squash(cell) for cell in sheet.filled_cells(at)[:50]}
        return not own or not own <= titles | words.DRAWN

    pairs = [(pair, one, other) for pair, one, other in pairs if holds_names(one[0])] or pairs
    if pairs[0][0].kind == "contest" and len(pairs) > 1:  # Then the one that a result names.
        cells = {squash(cell) for row in sheet.sample[:20] for cell in row}
        pairs.sort(key=lambda x: cells.isdisjoint(squash(header[at]) for at in x[1] + x[2]))
    _, first, second = pairs[0]
    if len(first) > 1 or len(second) > 1:
        raise unsettled(sheet, "Several columns could be the two sides.")
    return sides_at(sheet, first[0], second[0])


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
    texts = [at for at in cells if sheet.kind(at) == "text" and at not in sheet.named("result")]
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


# Two further columns, one for each side


def find_pair(sheet: Sheet, sides: Sides, free: list[int], known: Words) -> list[int]:
    """One column for each side whose header has one of these words, such as `home_goals`."""
    found: dict[int | None, list[int]] = {0: [], 1: [], None: []}
    for at in free:
        # pandas tells the second of two columns called G from the first as G.1.
        rests = headers.beside(sheet.name(at).removesuffix(".1"), known)
        meant = (headers.side_meant(rest, sides.marks) for rest in rests if rest)
        side = next((side for side in meant if side is not None), None)
        if "" in rests and (side is None or sheet.name(at).endswith(".1")):
            found[None].append(at)
        elif side is not None:
            found[side].append(at)
    if "" in sides.marks[0] and found[1] and not found[0]:  # `score` beside `opponent_score`.
        found[0] = found[None]
    if len(found[0]) == len(found[1]) == 1:
        return found[0] + found[1]
    in_order = found[None] if sides.columns[0] < sides.columns[1] else found[None][::-1]
    return in_order if len(in_order) == 2 and sides.kind in ("contest", "decided") else []


def find_scores(sheet: Sheet, sides: Sides) -> list[int]:
    numbers = [at for at in sheet.free(*EXTRAS) if sheet.kind(at) in ("number", "")]
    return next(filter(None, (find_pair(sheet, sides, numbers, x) for x in words.SCORE)), [])


def find_wins(sheet: Sheet, sides: Sides) -> list[int]:
    """Two columns such as `wins1` and `wins2`, or `wins` and `losses`.

    A count that is always the same for a vertex is its record over all games.
    """
    free = sheet.free(*EXTRAS)
    counts = [at for at in free if sheet.kind(at) == "number" or _says_yes_or_no(sheet, at)]
    if pair := find_pair(sheet, sides, counts, words.WON | words.WINNER | {"vote"}):
        own = zip(pair, sides.columns, strict=True)
        is_record = all(sheet.belongs_to_a_vertex(at, [side]) for at, side in own)
        return [] if is_record else pair
    plain = [
        [at for at in counts if "" in headers.beside(sheet.name(at), known | {letter})]
        for known, letter in ((words.WON, "w"), (words.LOST, "l"))
    ]
    first_is_clear = sides.kind != "unknown" and not sides.turned
    return plain[0] + plain[1] if first_is_clear and list(map(len, plain)) == [1, 1] else []


def _says_yes_or_no(sheet: Sheet, at: int) -> bool:
    return all(squash(cell) in words.YES | words.NO for cell in set(sheet.filled_cells(at)))
