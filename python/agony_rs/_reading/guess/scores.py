"""Finds two columns that give the score or the wins of each side."""

import numpy as np

from agony_rs._files.numbers import Values

from .. import words
from ..options import EXTRAS, Key
from ..sheet import Sheet
from ..words import Words, squash
from . import headers
from .sides import Sides
from .times import belongs_to_a_vertex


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
    return in_order if len(in_order) == 2 and sides.kind in ("contest", "decided") else []


def find_scores(sheet: Sheet, sides: Sides) -> list[int]:
    numbers = [at for at in sheet.free(*EXTRAS) if sheet.kind(at) in ("number", "")]
    return next(filter(None, (_find_pair(sheet, sides, numbers, x) for x in words.SCORE)), [])


def margins(sheet: Sheet, scores: list[int]) -> Values:
    """The first score less the second, or NaN where one is missing."""
    first, second = map(sheet.numbers, scores)
    return np.where(first.valid & second.valid, first.values.astype(float) - second.values, np.nan)


def find_wins(sheet: Sheet, sides: Sides) -> list[int]:
    """Two columns such as `wins1` and `wins2`, or `wins` and `losses`.

    A count that is always the same for a vertex is its record over all games.
    """
    free = sheet.free(*EXTRAS)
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


def numbers_of_both_sides(sheet: Sheet, sides: Sides) -> list[list[Key]]:
    """Pairs of columns such as `k1` and `k2`, whose headers differ only in the side."""
    found: dict[tuple[str, ...], dict[int, Key]] = {}
    for at in (at for at in sheet.free(*EXTRAS) if sheet.kind(at) == "number"):
        tokens = headers.tokens(sheet.name(at))
        for side, marks in enumerate(sides.marks):
            if marks.intersection(tokens):
                rest = tuple(x for x in tokens if x not in marks)
                found.setdefault(rest, {})[side] = sheet.key(at)
    return [[pair[0], pair[1]] for pair in found.values() if len(pair) == 2]
