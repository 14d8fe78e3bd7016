"""A table that names winner and loser. Other columns can only mark draws or contradict them."""

import numpy as np

from agony_rs._files.column import Mask

from . import results, words
from .objections import advice, refuse_or_warn
from .outcome import Outcome, find_scores
from .results import Leads, read_heading, read_result
from .sheet import Sheet
from .sides import Sides
from .words import squash

_PLAINLY_DRAWN = words.DRAWN - {"both", "neither", "equal", "even", "seri", "egal", "nul"}
"""The words that mean a draw under any header."""
_BESIDE_A_WINNER = (results.NAME, results.CHESS, results.WORD, results.YES_OR_NO)
"""A side such as H or 2 refers to other columns than winner and loser."""


def beside_winner(sheet: Sheet, sides: Sides, free: list[int]) -> Outcome:
    """The draws."""
    draws: dict[int, Mask] = {}
    margins: dict[int, Leads] = {}
    if pair := find_scores(sheet, sides, free):
        first, second = map(sheet.numbers, pair)
        known = first.valid & second.valid
        margins[pair[0]] = np.where(known, first.values - second.values, np.nan)
    unmarked = sides._replace(kind="contest", marks=(frozenset(), frozenset()), turned=False)
    for at in free:
        heading = read_heading(sheet.name(at), unmarked)
        topic = heading.topic if heading.exact else ""
        is_result = topic in ("result", "won", "lost")
        is_read = is_result or topic in ("score", "winner", "loser")
        result = read_result(sheet, at, unmarked, heading, named=True) if is_read else None
        if result and result.rule is results.SCORE:
            margins[at] = result.lead
        elif result and (
            result.rule in _BESIDE_A_WINNER if is_result else result.rule is results.NAME
        ):
            draws[at] = result.lead == 0
            if result.rule is not results.CHESS and (result.lead < 0).any():
                remedy = advice(sheet, sides, result)
                refuse_or_warn(sheet, sides, at, f"says that some winners lost. {remedy}")
        elif is_result or (sheet.kind(at) == "text" and len(set(sheet.filled_cells(at))) <= 12):
            draws[at] = _words_for_draws(sheet, at, is_result)
    columns = [at for at, draw in draws.items() if draw.any() and sheet.options.draws is not None]
    decided = np.ones(len(sheet), bool)
    for at in columns:
        decided &= ~draws[at]
    for at, margin in margins.items():
        _doubt_margins(sheet, at, margin[decided])
    return Outcome("draws", columns, decided.astype(np.int8) if columns else None)


def _words_for_draws(sheet: Sheet, at: int, is_result: bool) -> Mask:
    """The rows that say "draw" in a column of results. In another column that is only a doubt."""
    codes, cells = sheet.names(at)
    said = list(map(squash, cells))
    marks = words.DRAWN | {"d", "x", "t"} if is_result else _PLAINLY_DRAWN
    draw: Mask = np.array([word in marks for word in said], bool)[codes]
    if is_result or not words.WON.isdisjoint(said):
        return draw
    if draw.any() and not sheet.find(words.DRAW, [at]):
        sheet.doubts.append(
            f"The {sheet.title(at)} marks {draw.sum():,} rows as draws, but they are read as wins. "
            "If they are draws, call that column 'result'."
        )
    return np.zeros_like(draw)


def _doubt_margins(sheet: Sheet, at: int, margin: Leads) -> None:
    """The lower score may win, as in golf. Scores that often go either way are something else,
    such as ranking points, or are in the order of home and away."""
    equal, against = int((margin == 0).sum()), min((margin < 0).sum(), (margin > 0).sum())
    if len(margin) >= 20 and 5 * against > len(margin):
        against, equal = 0, equal * (sheet.kind(at) != "number")
    if equal or against:
        sheet.doubts.append(
            f"By the score in {sheet.title(at)}, {equal:,} rows are draws and {against:,} went the "
            "other way. They are read as wins of the winner. If the score decides, name its two "
            "columns with scores=, or its one column with result=."
        )
