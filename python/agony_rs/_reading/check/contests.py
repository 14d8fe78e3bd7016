"""Doubts about the contests: listed twice, without result, or of several kinds, groups or sizes."""

import re

import numpy as np

from agony_rs._files.column import quoted
from agony_rs._files.doubt import Advice, Doubt

from .. import words
from ..apply.edges import Applied
from ..apply.meetings import joined, mirror_images
from ..guess.headers import tokens
from ..guess.sides import Sides
from ..options import DECIDING, EXTRAS
from ..sheet import Sheet
from .names import check_matrix, check_names, check_sides_share_names

_MOST_KINDS = 100
"""A column with more distinct cells holds notes, not kinds of behaviour."""


def check(sheet: Sheet, sides: Sides | None, applied: Applied) -> None:
    """Adds to the doubts of the sheet, or raises one."""
    if sheet.options.layout == "matrix":
        return check_matrix(sheet, applied)
    if not sheet.graph:
        check_names(sheet, applied)
    if sides is None or not len(sheet):
        return None
    # A column that is kept, or that selects the rows, has been thought of.
    selecting = list(map(sheet.position, sheet.options.where or ()))
    unused = [at for at in sheet.free(*EXTRAS, "keep") if at not in selecting]
    _check_undecided(sheet, applied)
    if sheet.options.mirrored is None:
        _check_mirrored(sheet, sides, applied)
    if not (sheet.graph and "meaning" in sheet.graph.attributes):
        _check_behaviours(sheet, sides, unused)
        _check_groups(sheet, sides, unused)
    if not sheet.graph:
        check_sides_share_names(sheet, sides)
        _check_more_names(sheet, sides, unused)
    return None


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


def _check_mirrored(sheet: Sheet, sides: Sides, applied: Applied) -> None:
    """Two sides who meet again with places changed also mirror each other by chance, but only in
    about half of those meetings. In a table that lists each game twice, nine in ten or more do."""
    meetings, usable = applied.meetings, applied.usable
    if (
        meetings.turned is None
        or not meetings.turned.any()
        or sheet.options.result_is == "source-won"
    ):
        return
    low, high = np.sort(meetings.names.ends[:, usable], axis=0)
    occasion = joined(low * len(meetings.names.names) + high, applied.time[meetings.row[usable]])
    low_first = (meetings.names.ends[0, usable] == low) ^ meetings.turned[usable]
    each_way = [np.bincount(occasion[x], minlength=len(low)) for x in (low_first, ~low_first)]
    if not (possible := int(np.minimum(*each_way).sum())):
        return
    first, again = mirror_images(meetings, applied.time, usable)
    pairs, share = len(again), 2 * len(again) / len(low)
    telling = bool(sheet.at("time")) or meetings.weight is not None
    is_clear = share >= 0.9 and (sides.is_log or (telling and pairs > 1))
    is_clear |= sides.is_log and telling and (share >= 0.25 or pairs >= 5)
    if pairs < 0.9 * possible or not (is_clear or (share >= 0.5 and pairs >= 5)):
        return
    at = int(np.argmin(first))
    doubt = Doubt(
        f"Games seem to be listed twice, from both sides: {sheet.place(meetings.row[again[at]])} "
        f"mirrors {sheet.place(meetings.row[first[at]])} ({pairs:,} such pairs).",
        Advice("To count each once", mirrored=True),
        Advice("If they are different games", mirrored=False),
    )
    if is_clear:
        raise doubt
    sheet.doubts.append(doubt)


def _check_behaviours(sheet: Sheet, sides: Sides, unused: list[int]) -> None:
    """Who grooms or flees does not stand above. Beside a winner, to flee is just how one lost."""
    is_decided = sides.kind == "decided" or bool(sheet.at(*DECIDING))
    harmless = words.FRIENDLY + f"|{words.SUBMISSIVE}" * (not is_decided)

    def like(pattern: str, cells: list[str]) -> list[str]:
        return [x for x in cells if any(re.match(pattern, word) for word in tokens(x))]

    for at in unused:
        is_named = bool(sheet.find(words.BEHAVIOUR, [at]))
        if len(set(sheet.filled_cells(at))) > _MOST_KINDS or not (
            is_named or sheet.kind(at) == "text"
        ):
            continue
        if not 1 < len(cells := list(filter(None, sheet.names(at)[1]))) <= _MOST_KINDS:
            continue
        hostile = like(words.HOSTILE, cells)
        others = [x for x in like(harmless, cells) if x not in hostile]
        if is_named and not (is_decided or others):  # Codes that we do not know.
            others = [x for x in cells if x not in hostile]
        elif not is_named and (
            2 * len(hostile + others) < len(cells) or (is_decided and not hostile)
        ):
            others = []  # A note or a name that has such a word by chance.
        if others:
            wins = hostile or [x for x in cells if x not in others] or others[:1]
            sheet.doubt(
                f"The {sheet.title(at)} has several kinds of behaviour, and in all of them the "
                f"source is read as standing above, also in {', '.join(map(quoted, others[:4]))} "
                f"({sheet.places(sheet.each(at, others.__contains__))}).",
                Advice(
                    "To read only some", where={**(sheet.options.where or {}), sheet.key(at): wins}
                ),
                Advice("If all count", keep=_also_kept(sheet, [at])),
            )
            return


def _check_groups(sheet: Sheet, sides: Sides, unused: list[int]) -> None:
    """Groups that each number their members from 1 share names by chance. Teams that change their
    group keep their names, and so do the odd animals that migrate."""
    for at in unused:
        said = set(tokens(sheet.name(at)))
        if not (said & words.GROUP and said <= words.GROUP | words.OF_A_GROUP):
            continue
        (group, groups), (names, ends) = sheet.names(at), sheet.vertices(*sides.columns)
        member = np.unique(ends * len(groups) + group) // len(groups)
        shared = np.bincount(member, minlength=len(names)) > 1
        are_ids = all(len(name) < 4 or any(map(str.isdecimal, name)) for name in names)
        if 4 * shared.sum() >= len(names) and (are_ids or sides.kind != "contest"):
            code = int(np.argmax(shared))
            rows = np.flatnonzero((ends == code).any(axis=0))
            rows = rows[np.sort(np.unique(group[rows], return_index=True)[1])]
            sheet.doubt(
                f"The {sheet.title(at)} has {len(groups):,} groups that share {shared.sum():,} "
                f"names, such as {quoted(names[code])} ({sheet.places(rows[:2])}). Each name is "
                "read as one vertex.",
                Advice(
                    "To read one group",
                    where={**(sheet.options.where or {}), sheet.key(at): groups[group[0]]},
                ),
                Advice("If they are the same individuals", keep=_also_kept(sheet, [at])),
            )
            return


def _check_more_names(sheet: Sheet, sides: Sides, unused: list[int]) -> None:
    """In doubles, further columns have the names of the vertices, but never those of their row."""
    sources, targets = map(sheet.first_cells, sides.columns)
    known, stems = {*sources, *targets}, [_stem(sheet.name(at)) for at in sides.columns]
    alike, named = [], []
    for at in (at for at in unused if sheet.kind(at) == sheet.kind(sides.columns[0])):
        cells = [x for x in zip(sheet.first_cells(at), sources, targets, strict=True) if x[0]]
        if not cells or 10 * sum(cell in ends for cell, *ends in cells) > len(cells):
            continue
        # In a short table a third of them have also been a source or a target.
        if sheet.kind(at) == "text" and 3 * sum(cell in known for cell, *_ in cells) >= len(cells):
            alike.append(at)
        if isinstance(sheet.key(at), str) and (
            _stem(sheet.name(at)) in stems or "partner" in tokens(sheet.name(at))
        ):
            named.append(at)
    if more := named or (alike if alike[1:] else []):
        row = int(np.argmax(sheet.each(more[0], bool)))
        source = sheet.key(sides.columns[0])
        sheet.doubt(
            f"There are more names in {' and '.join(map(sheet.title, more[:4]))}, as in doubles "
            f"({sheet.place(row)} has {quoted(sheet.cell(more[0], row))}). Only {source!r} and "
            f"{sheet.key(sides.columns[1])!r} are read, as opponents. To rank teams, join the "
            "names of each into one column.",
            Advice("If those two are opponents, and enough", keep=_also_kept(sheet, more)),
        )


def _stem(name: str) -> str:
    return re.sub(r"\d", "", words.squash(name))


def _also_kept(sheet: Sheet, columns: list[int]) -> object:
    return sheet.keys(sheet.at("keep") + columns)
