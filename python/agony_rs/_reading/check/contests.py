"""Runs the checks that apply to a layout."""

from agony_rs._files.doubt import Advice

from ..apply.edges import Applied
from ..guess.sides import Sides
from ..options import EXTRAS
from ..sheet import Sheet
from .mirrored import check_mirrored
from .names import check_matrix, check_names, check_sides_share_names
from .unused import check_behaviours, check_groups, check_more_names


def check(sheet: Sheet, sides: Sides | None, applied: Applied) -> None:
    """Adds to the doubts of the sheet, or raises one."""
    if sheet.options.layout == "matrix":
        check_matrix(sheet, applied)
    elif not sheet.graph:
        check_names(sheet, applied)
    if sides is None or not len(sheet) or sheet.was_read_before:
        return
    _check_undecided(sheet, applied)
    if sheet.options.mirrored is None:
        check_mirrored(sheet, sides, applied)
    # A column that is kept, or that selects the rows, has been thought of.
    selecting = list(map(sheet.position, sheet.options.where or ()))
    unused = [at for at in sheet.free(*EXTRAS, "keep") if at not in selecting]
    for at in unused:
        check_behaviours(sheet, sides, at)
        check_groups(sheet, sides, at, applied.time)
    if not sheet.graph:
        check_sides_share_names(sheet, sides)
        check_more_names(sheet, sides, unused)


def _check_undecided(sheet: Sheet, applied: Applied) -> None:
    undecided, codes = applied.meetings.undecided, dict(sheet.options.codes or {})
    if undecided is None or not undecided.any():
        return
    [at] = sheet.at("result")
    said = [cell for cell in sheet.cells_in(at, undecided) if cell not in codes]
    if said:
        same = {"result": sheet.key(at), "result_is": sheet.options.result_is}
        sheet.doubt(
            f"Some rows have no result in {sheet.title(at)}, and are left out "
            f"({sheet.places(undecided)}).",
            Advice("If they are draws", **same, codes=codes | dict.fromkeys(said, "draw")),
        )
