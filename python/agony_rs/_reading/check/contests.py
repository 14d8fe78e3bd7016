"""Doubts about the contests: listed twice, without result, or of several kinds, groups or sizes."""

import re

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._files.column import quoted
from agony_rs._files.doubt import Advice, Doubt

from .. import words
from ..apply.edges import Applied
from ..apply.meaning import swapped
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
        _check_groups(sheet, sides, unused, applied)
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
    """Two sides who meet again with places changed mirror each other by chance too, but at most in
    every other case. Where games are listed twice, only typing errors keep them from it."""
    meetings, usable = applied.meetings, applied.usable
    if (
        meetings.turned is None
        or not meetings.turned.any()
        or sheet.options.result_is == "source-won"
    ):
        return
    ends, when = meetings.names.ends[:, usable], applied.time[meetings.row[usable]]
    low, high = np.minimum(*ends), np.maximum(*ends)
    pair = low * len(meetings.names.names) + high
    # One plain sort shows that few meet twice at one time, which is the usual case.
    repeats = np.count_nonzero(np.diff(np.sort(pair + when * np.pi)) == 0)
    if not repeats or (4 * repeats < len(pair) and not sides.is_log):
        return
    occasion, low_first = joined(pair, when), (ends[0] == low) ^ meetings.turned[usable]
    each_way = [np.bincount(occasion[x], minlength=len(low)) for x in (low_first, ~low_first)]
    both_ways = np.minimum(*each_way) > 0
    if not both_ways.any() or np.equal(*each_way)[both_ways].mean() < 0.9:
        return
    first, again = mirror_images(meetings, applied.time, usable)
    mirrored = np.bincount(occasion[np.cumsum(usable)[again] - 1], minlength=len(low))
    # Of all times that two met both ways round, those at which every game has its image.
    exact = (2 * mirrored == each_way[0] + each_way[1])[both_ways].mean()
    pairs, share = len(again), 2 * len(again) / len(low)
    time = applied.edges.columns.get("time")
    has_details = meetings.weight is not None or (isinstance(time, Times) and time.kind != "number")
    if sides.is_log:  # Only some teams may have a log. Most games between those are then doubled.
        has_log = (
            np.bincount(swapped(meetings.names.ends, meetings.turned)[0], minlength=high.max() + 1)
            > 0
        )
        between = np.count_nonzero(has_log[low] & has_log[high])
        is_clear = share >= 0.9 or (time is not None and 2 * pairs > 0.7 * between)
    else:
        is_clear = share >= 0.9 and has_details and pairs > 1
    if exact < (0.9 if is_clear else 0.98) or not (is_clear or (share >= 0.5 and pairs >= 5)):
        return
    at = int(np.argmin(first))
    doubt = Doubt(
        f"Games seem to be listed twice, from both sides: {sheet.place(meetings.row[again[at]])} "
        f"mirrors {sheet.place(meetings.row[first[at]])} ({pairs:,} such pairs).",
        Advice("To count each game once", mirrored=True),
        Advice("If no game is listed twice", mirrored=False),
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
        is_named = bool(sheet.find(words.BEHAVIOUR[: 2 if "actor" in sides.marks[0] else 1], [at]))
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
            only = ", ".join(map(quoted, wins[:4])) + " and the like" * (len(wins) > 4)
            sheet.doubt(
                f"The {sheet.title(at)} has several kinds of behaviour, and in all of them the "
                f"source is read as standing above, also in {', '.join(map(quoted, others[:4]))} "
                f"({sheet.places(sheet.each(at, others.__contains__))}).",
                Advice(
                    f"To read only {only}",
                    where={**(sheet.options.where or {}), sheet.key(at): wins},
                ),
                Advice("If all count", keep=_also_kept(sheet, [at])),
            )
            return


def _check_groups(sheet: Sheet, sides: Sides, unused: list[int], applied: Applied) -> None:
    """Groups that each number their members from 1 share many names. Teams that change their group
    keep their names too, and so do the odd animals that migrate."""
    names, ends = sheet.vertices(*sides.columns)
    some = [cell for at in sides.columns for cell in sheet.filled_cells(at)]
    are_ids = all(len(name) < 3 or name[-1].isdecimal() for name in some)
    known = words.GROUP | words.SITE if are_ids else words.GROUP
    for at in unused if are_ids or sides.kind != "contest" else []:
        said = set(tokens(sheet.name(at)))
        is_named = said & known and said <= known | words.OF_A_GROUP
        if not (is_named or (are_ids and _starts_the_time_again(sheet, at, applied))):
            continue
        group, groups = sheet.names(at)
        member = np.unique(ends * len(groups) + group) // len(groups)
        shared = np.bincount(member, minlength=len(names)) > 1
        if 4 * shared.sum() >= len(names):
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


def _starts_the_time_again(sheet: Sheet, at: int, applied: Applied) -> bool:
    """Whether the rows are in order of time but for where this column changes to a new value."""
    back = np.flatnonzero(np.diff(applied.time) < 0)
    if not 0 < len(back) < min(_MOST_KINDS, len(sheet) / 3):
        return False
    group, groups = sheet.names(at)
    return len(groups) == len(back) + 1 and np.array_equal(np.flatnonzero(np.diff(group)), back)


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
        source, target, third = map(sheet.key, [*sides.columns, more[0]])
        deciding = {x: getattr(sheet.options, x) for x in sheet.options.naming(*DECIDING)}
        others = _also_kept(sheet, [sides.columns[1], *more[1:]])
        partners = Advice(
            "If they are partners, to rank the first of each team",
            source=source,
            target=third,
            **deciding,
            keep=others,
        )
        sheet.doubt(
            f"There are more names in {' and '.join(map(sheet.title, more[:4]))}, as in doubles "
            f"({sheet.place(row)} has {quoted(sheet.cell(more[0], row))}). Only {source!r} and "
            f"{target!r} are read, as opponents. To rank teams, join the "
            "names of each into one column.",
            Advice("If those two are opponents, and enough", keep=_also_kept(sheet, more)),
            *[partners]
            * (len(more) == 2 and sides.kind == "contest" and min(more) > max(sides.columns)),
        )


def _stem(name: str) -> str:
    return re.sub(r"\d", "", words.squash(name))


def _also_kept(sheet: Sheet, columns: list[int]) -> object:
    return sheet.keys(sheet.at("keep") + columns)
