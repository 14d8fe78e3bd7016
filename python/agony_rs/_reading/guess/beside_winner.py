"""A table that names winner and loser. Other columns can only mark draws or contradict them."""

from typing import Any

import numpy as np

from agony_rs._files.column import Mask
from agony_rs._files.doubt import Advice
from agony_rs._files.numbers import Values

from .. import words
from ..options import EXTRAS, Auto
from ..sheet import Sheet
from ..words import squash
from . import results
from .results import read_heading, readings
from .scores import find_scores, margins
from .sides import Sides, object_to

_PLAINLY_DRAWN = words.DRAWN - {"both", "neither", "equal", "even", "seri", "egal", "nul"}
"""The words that mean a draw under any header."""
_BESIDE_A_WINNER = (results.NAME, results.CHESS, results.WORD, results.YES_OR_NO)
"""A side such as H or 2 refers to other columns than winner and loser."""
_MOST_KINDS = 12
"""A column with more distinct cells holds notes, not kinds of result."""


def beside_winner(sheet: Sheet, sides: Sides) -> None:
    draws: dict[int, Mask] = {}
    scores: list[tuple[int, Values, dict[str, Any]]] = []
    if pair := find_scores(sheet, sides):
        scores.append((pair[0], margins(sheet, pair), {"scores": sheet.keys(pair)}))
    unmarked = sides._replace(kind="contest", marks=(frozenset(), frozenset()), turned=False)
    for at in sheet.free(*EXTRAS):
        heading = read_heading(sheet.name(at), unmarked)
        topic = heading.topic if heading.exact else ""
        is_result = topic in ("result", "won", "lost")
        is_read = is_result or topic in ("score", "winner", "loser")
        found = readings(sheet, at, unmarked, heading, named=True) if is_read else []
        result = found[0] if found else None
        if result and result.rule in (results.SCORE, results.SETS):
            # Sets are cut short by a retirement, so only their absence says something.
            lead = abs(result.lead) + 1 if result.rule is results.SETS else result.lead
            scores.append((at, lead, {"result": sheet.key(at)}))
        elif result and result.rule in _BESIDE_A_WINNER[: None if is_result else 1]:
            draws[at] = result.lead == 0
            if result.rule is not results.CHESS and (lost := result.lead < 0).any():
                text = f"The {sheet.title(at)} says that some winners lost ({sheet.places(lost)})."
                object_to(sheet, sides, text, result.advice("If it decides"))
        elif is_result or (
            sheet.kind(at) == "text" and len(set(sheet.filled_cells(at))) <= _MOST_KINDS
        ):
            draws[at] = _words_for_draws(sheet, at, is_result)
    decided = np.ones(len(sheet), bool)
    if any(map(np.any, draws.values())) and sheet.options.draws is not None:
        at = max(draws, key=lambda at: draws[at].sum())
        decided = ~draws[at]
        sheet.choose(**_as_draws(sheet, at, draws[at]))
    for at in draws:
        void = sheet.each(at, lambda cell: squash(cell) in words.NOT_PLAYED)
        if void.any() and read_heading(sheet.name(at), unmarked).exact:
            mend = _as_draws(sheet, at, draws[at])
            mend["codes"] |= dict.fromkeys(sheet.cells_in(at, void), "unknown")
            sheet.doubt(
                f"The {sheet.title(at)} says that some rows had no result ({sheet.places(void)}), "
                "but they are read as wins.",
                Advice("To leave them out", **mend),
            )
    for at, margin, deciding in scores:
        _doubt_margins(sheet, at, np.where(decided, margin, 1), deciding)
    # Scores that agree with every row change no edge, and let `margins=` use them.
    if pair and (scores[0][1] > 0).all() and decided.all() and sheet.given.scores is not None:
        sheet.settle("scores", pair)
        sheet.settle("weights", [])


def _as_draws(sheet: Sheet, at: int, rows: Mask) -> dict[str, Any]:
    drawn = dict.fromkeys(sheet.cells_in(at, rows), "draw")
    return {"result": sheet.key(at), "result_is": "source-won", "codes": drawn}


def _words_for_draws(sheet: Sheet, at: int, is_result: bool) -> Mask:
    """The rows that say "draw" in a column of results. In another column that is only a doubt."""
    marks = words.DRAWN | {"d", "x", "t"} if is_result else _PLAINLY_DRAWN
    draw: Mask = sheet.each(at, lambda cell: squash(cell) in marks)
    if is_result or not words.WON.isdisjoint(map(squash, sheet.names(at)[1])):
        return draw
    if draw.any() and not sheet.is_called(at, words.DRAW):
        sheet.doubt(
            f"The {sheet.title(at)} marks {draw.sum():,} rows as draws ({sheet.places(draw)}), but "
            "they are read as wins.",
            Advice("If they are draws", **_as_draws(sheet, at, draw)),
        )
    return np.zeros_like(draw)


def _doubt_margins(sheet: Sheet, at: int, margin: Values, deciding: dict[str, Any]) -> None:
    """The lower score may win, as in golf. Scores that often go either way are something else,
    such as ranking points, or are in the order of home and away."""
    deciding = deciding | ({"weights": None} if isinstance(sheet.options.weights, Auto) else {})
    equal, against = margin == 0, min(margin < 0, margin > 0, key=np.sum)
    if len(margin) >= 20 and 5 * against.sum() > len(margin):
        if sheet.kind(at) == "number":
            return
        against = equal
    if (odd := equal | against).any():
        sheet.doubt(
            f"By the score in {sheet.title(at)}, some rows are draws or went the other way "
            f"({sheet.places(odd)}). They are read as wins of the winner.",
            Advice("If the score decides", **deciding),
        )
    empty = sheet.each(at, lambda cell: words.word_of(cell) in words.UNDECIDED) & np.isnan(margin)
    if empty.any() and not empty.all():
        if "result" in deciding:
            deciding["codes"] = dict.fromkeys(sheet.cells_in(at, empty), "unknown")
        sheet.doubt(
            f"Some rows have a winner, but no score in {sheet.title(at)} ({sheet.places(empty)}). "
            "They are read as wins.",
            Advice("If they have not been played", **deciding),
        )
