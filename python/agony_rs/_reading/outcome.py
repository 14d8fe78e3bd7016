"""Who won in each row, from scores, counts of wins or one column of results."""

from dataclasses import dataclass, field

import numpy as np

from agony_rs._files.column import Mask
from agony_rs._files.numbers import Values

from . import headers, words
from .results import SCORE, Result, lower_score
from .sheet import Sheet
from .sides import Sides
from .time_columns import belongs_to_a_vertex
from .words import Words, squash


@dataclass
class Outcome:
    """Who won in each row. Without `lead` and `wins`, the source did."""

    role: str = "result"
    columns: list[int] = field(default_factory=list)
    lead: Values | None = None
    """Above 0 where the source won, below 0 where the target did, and 0 for a draw."""
    is_margin: bool = False
    wins: list[Values] | None = None
    """How often the source won, and how often the target."""
    undecided: Mask | None = None
    note: str = ""
    scores: Values | None = None


def _find_pair(sheet: Sheet, sides: Sides, free: list[int], known: Words) -> list[int]:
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
    return in_order if len(in_order) == 2 and sides.kind == "contest" else []


def find_scores(sheet: Sheet, sides: Sides, free: list[int]) -> list[int]:
    numbers = [at for at in free if sheet.kind(at) in ("number", "")]
    return next(filter(None, (_find_pair(sheet, sides, numbers, x) for x in words.SCORE)), [])


def find_wins(sheet: Sheet, sides: Sides, free: list[int]) -> list[int]:
    """Two columns such as `wins1` and `wins2`, or `wins` and `losses`.

    A count that is always the same for a vertex is its record over all games.
    """
    counts = [at for at in free if sheet.kind(at) == "number" or _says_yes_or_no(sheet, at)]
    if pair := _find_pair(sheet, sides, counts, words.WON | words.WINNER | {"vote"}):
        own = zip(pair, sides.columns, strict=True)
        is_record = all(belongs_to_a_vertex(sheet, at, [side]) for at, side in own)
        return [] if is_record else pair
    plain = [
        [at for at in counts if "" in headers.beside(sheet.name(at), known | {letter})]
        for known, letter in ((words.WON, "w"), (words.LOST, "l"))
    ]
    first_is_clear = sides.kind != "unknown" and not sides.turned
    return plain[0] + plain[1] if first_is_clear and list(map(len, plain)) == [1, 1] else []


def _says_yes_or_no(sheet: Sheet, at: int) -> bool:
    return all(squash(cell) in words.YES | words.NO for cell in set(sheet.filled_cells(at)))


def read_yes_or_no(sheet: Sheet, at: int, what: str) -> Mask:
    """An empty cell is no, and a cross or a word for a draw is yes."""
    codes, cells = sheet.names(at)
    said = [cell.removesuffix(".0") if cell[:1].isdecimal() else squash(cell) for cell in cells]
    yes = np.array([x in words.YES or x in ("x", "draw", "tie") for x in said], bool)
    no = np.array([x in words.NO or not cell for x, cell in zip(said, cells, strict=True)], bool)
    sheet.require(at, (yes | no)[codes], what)
    return yes[codes]


def from_scores(sheet: Sheet, columns: list[int]) -> Outcome:
    first, second = scores = list(map(sheet.numbers, columns))
    for at, (values, valid) in zip(columns, scores, strict=True):
        sheet.require(at, valid, "a number")
        sheet.require(at, abs(values) < 1e15, "a score")
    margin = np.subtract(*(np.clip(score.values, -1e15, 1e15) for score in scores))
    lead = np.where(first.valid & second.valid, margin.round(9), np.nan)  # 0.3 - 0.1 is 0.2.
    return Outcome(
        "scores", columns, lead, is_margin=True, scores=np.stack([first.values, second.values])
    )


def from_wins(sheet: Sheet, columns: list[int]) -> Outcome:
    wins: list[Values] = []
    for at in columns:
        if sheet.kind(at) == "number":
            values, valid = sheet.numbers(at)
            sheet.require(at, valid & (values >= 0), "a number of wins")
            wins.append(np.where(valid & (values >= 0), values, np.nan))
        else:
            wins.append(read_yes_or_no(sheet, at, "yes or no").astype(float))
    total = wins[0] + wins[1]
    if not ((total > 1) | (wins[0] % 1 > 0) | (wins[1] % 1 > 0)).any():  # One game in each row.
        return Outcome("result", columns, wins[0] - wins[1])
    return Outcome("wins", columns, wins=wins)


def from_result(sheet: Sheet, result: Result) -> Outcome:
    at, rule, undecided = result.at, result.rule, result.undecided
    what = "one of the two sides" if rule.told_from == "nobody" else f"{rule.says} like the others"
    sheet.require(at, ~np.isnan(result.lead) | undecided, what)
    if undecided.any():
        sheet.doubts.append(
            f"{undecided.sum():,} rows have no result in {sheet.title(at)}, first "
            f"{sheet.where(int(np.argmax(undecided))).lower()}, and are left out. If they are "
            "draws, write 'draw' there."
        )
    scores = None
    if rule is SCORE:
        codes, cells = sheet.names(at)
        lower = np.array(list(map(lower_score, cells)))[codes]
        scores = lower + np.maximum(np.stack([result.lead, -result.lead]), 0)
    return Outcome("result", [at], result.lead, rule.margin, None, undecided, rule.says, scores)
