"""Chooses how the column of results is read. Two readings that fit are never settled in silence."""

import numpy as np

from agony_rs._files.column import quoted
from agony_rs._files.doubt import Advice, Doubt

from ..apply.results import before_score, read_result
from ..options import EXTRAS, Auto
from ..sheet import Sheet
from ..words import plain
from . import results
from .results import Result, read_heading, readings
from .sides import Sides

_MEANINGS_OF_0_1_2 = ["draw source target", "source target draw", "target draw source"]
"""As in the football pools; as positions in a list; and as points."""


def column_for_codes(sheet: Sheet, sides: Sides) -> list[int]:
    """The column that `codes` or `result_is` explain: by its header, else by having the codes."""
    codes, free = set(map(plain, sheet.options.codes or ())), sheet.free(*EXTRAS)
    cells = {at: {plain(before_score(cell)) for cell in sheet.names(at)[1]} for at in free}
    free = [at for at in free if cells[at] & codes or not codes]
    found = [at for at in free if read_heading(sheet.name(at), sides.as_contest).exact]
    if not (found := found or [at for at in free if cells[at] <= codes | {""}]):
        raise ValueError(f"Name the column of the results with result=. {sheet.listing()}")
    return sheet.only(found, "result")


def read_named(sheet: Sheet, sides: Sides, at: int) -> None:
    """Fills in `result_is` and `codes` for the column that the user named."""
    options = sheet.options
    if options.result_is in ("lowest-wins", "highest-wins"):
        raise ValueError(f'result_is="{options.result_is}" needs layout="races".')
    if options.result_is:
        return
    heading = read_heading(sheet.name(at), sides.as_contest)
    has_both = {"source", "target"} <= set((options.codes or {}).values())
    if has_both or not read_result(sheet, at, "coded", options.codes or {}).unread.any():
        sheet.choose(result_is="coded")
        return
    if not (found := readings(sheet, at, sides.as_contest, heading, named=True)):
        unknown = not_understood(sheet, at)
        raise Doubt(f"The {sheet.title(at)} cannot be read. {unknown}", *unknown.advice)
    best, (source, target) = found[0], sides.columns
    # 3-1 may follow the order of the columns, and 1 under `winner` may be the second side.
    by_order = best.rule.has_two_parts and target < source
    by_order &= not sides.turned and "white" not in sides.marks[0]
    by_number = best.rule is results.YES_OR_NO and heading.topic in ("winner", "choice")
    by_number &= sheet.kind(at) == "number" and not (best.lead == 0).any()
    if heading.side is None and (by_order or by_number) and not options.codes:
        text = f"The {sheet.title(at)} is read as the result of {sheet.key(source)!r}."
        sheet.doubt(text, *both_ways(sheet, best))
    use(sheet, found)


def use(sheet: Sheet, found: list[Result]) -> None:
    """Takes the first reading of a column, and shows any other that fits as well and disagrees."""
    best, *others = found
    sheet.choose(**best.options | {"codes": best.options["codes"] or None})
    if best.rule is results.SETS and isinstance(sheet.options.weights, Auto):
        sheet.choose(weights=None)  # Two sets to none is not twice the win of two to one.
    for other in others:
        if (differ := abs(np.sign(best.lead) - np.sign(other.lead)) > 0).any():
            cell = quoted(sheet.cell(best.at, int(differ.argmax())))
            text = (
                f"The {sheet.title(best.at)} can be read in two ways ({sheet.places(differ)}): "
                f"{cell} may be {best.rule.says} or {other.rule.says}."
            )
            advice = [x.advice(f"For {x.rule.says}") for x in (best, other)]
            if best.rule is not results.NAME:  # Names that fit every row are hardly chance.
                raise Doubt(text, *advice)
            sheet.doubt(f"{text} It is read as a name.", *advice)
            return
    guessed = best.options["codes"].keys() - (sheet.given.codes or {}).keys()
    if best.rule is results.SIDE and "0" in map(plain, guessed):
        sheet.doubt(
            f"In {sheet.title(best.at)}, 1 and 2 are read as the sides, and 0 as a draw "
            f"({sheet.places(best.lead == 0)}).",
            *not_understood(sheet, best.at).advice[:2],
        )


def both_ways(sheet: Sheet, result: Result) -> list[Advice]:
    """To read a column as told from one side, or from the other."""
    if result.heading.side is not None or result.heading.topic == "lost":
        return [result.advice(f"If {sheet.key(result.at)!r} says who won")]
    whose = [f"the result of {sheet.key(at)!r}" for at in sheet.at("source", "target")]
    first, second = ["the winner", "the loser"] if result.rule.told_from == "nobody" else whose
    return [
        result.advice(f"If it gives {first}", turned=result.turned),
        result.advice(f"If it gives {second}", turned=not result.turned),
    ]


def not_understood(sheet: Sheet, at: int) -> Doubt:
    cells = sorted(sheet.cells_in(at, read_result(sheet, at, "coded", {}).unread))
    meanings = ["source target", "target source"] if len(cells) == 2 else []
    advice = []
    for meaning in _MEANINGS_OF_0_1_2 if list(map(plain, cells)) == list("012") else meanings:
        codes = dict(zip(cells, meaning.split(), strict=True))
        win, loss = (cells[meaning.split().index(side)] for side in ("source", "target"))
        condition = f"If {win!r} is a win of {sheet.options.source!r} and {loss!r} a loss"
        advice.append(Advice(condition, result=sheet.key(at), codes=codes))
    return Doubt(
        f"Its values, such as {', '.join(map(quoted, cells[:5]))}, are not a known kind of result. "
        'Say with codes= whether each means "source", "target", "draw" or "unknown".',
        *advice,
    )
