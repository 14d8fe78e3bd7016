"""Warnings about the edges that came out. Nothing here changes one."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np

from agony_rs._advice import Advice, Message, keyword, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.meaning import swapped
from agony_rs._contests.times import Times
from agony_rs._files.cell_names import SAME_NAMES, Names, first_of_the_alike
from agony_rs._files.column import Ints, quoted

from . import words
from .guess_sides import Sides
from .headers import names_a_side, tokens
from .meetings import Applied, combined_codes, mirror_images
from .read_options import DECIDING, Options
from .sheet import Sheet
from .words import spelling

_JOINED = re.compile(r"\s*[,;|+&/]\s*| and | und | et | y ")
_MOST_COMPARED = 300
"""At most 300 names of each side are compared with each other. A league has fewer."""
_DIFFERENCES = {
    "case": "in case",
    "seeds": "by a seed or rank",
    "digits": "in the width of their digits or letters",
}
_NEARLY_ALL = 0.9
"""Two sides who meet again with places changed mirror each other by chance in about every other
case. Where games are listed twice, only typing errors keep them from it."""
_MANY = 5
"""Five pairs of players all mirror each other by chance once in 32 times."""


# No edges, rows without a result, and names that look wrong


def check_edges(sheet: Sheet, given: Options, applied: Applied) -> Iterator[Message]:
    if not len(applied.row):
        yield _why_no_edges(sheet, applied.edges)
    if sheet.options.layout == "edges":
        yield from _check_undecided(sheet, applied)
    if sheet.options.layout == "matrix":
        yield from _check_matrix(sheet, applied)
    elif sheet.graph:
        yield from map(Message, sheet.graph.doubts)
    else:
        yield from _check_names(sheet, applied, may_split=given.split is not None)


def _why_no_edges(sheet: Sheet, edges: EdgeList) -> Message:
    counts = [f"{k}: {n:,}" for k, n in edges.report.items() if k.startswith("left_out") and n]
    text = f"The graph has no edges ({', '.join([f'rows: {len(sheet):,}', *counts])})."
    if edges.report["left_out_draws"]:
        return Message(text, Advice("To count a draw as half a win each way", keep_draws=True))
    return Message(text)


def _check_undecided(sheet: Sheet, applied: Applied) -> Iterator[Message]:
    undecided, codes = applied.meetings.undecided, dict(sheet.options.codes or {})
    if undecided is None or not undecided.any():
        return
    [at] = sheet.named("result")
    if said := [cell for cell in sheet.cells_in(at, undecided) if cell not in codes]:
        same = {"result": sheet.key(at), "result_is": sheet.options.result_is}
        yield Message(
            f"Some rows have no result in {sheet.title(at)}, and are left out "
            f"({sheet.places(undecided)}).",
            Advice("If they are draws", **same, codes=codes | dict.fromkeys(said, "draw")),
        )


def _check_names(sheet: Sheet, applied: Applied, may_split: bool) -> Iterator[Message]:
    edges, also = applied.edges, sheet.options.also
    names, text = edges.names, "\0".join(edges.names)

    def places(some: list[str]) -> str:
        ends = Names(names, np.array([edges.source, edges.target], int))
        return sheet.places(applied.row[ends.among(set(some)).any(axis=0)])

    if may_split and any(mark in text for mark in ",;|+&/ "):
        known = {name for name in names if len(name) > 1}
        split = ((name, _JOINED.split(name)) for name in names)
        several = [name for name, parts in split if len(parts) > 1 and known.issuperset(parts)]
        if several:
            yield Message(
                f"{quoted(several[0])} is read as one name, but it may be several "
                f"({places(several)}).",
                Advice("To leave out such rows", **also("unknown", several[:20])),
            )
    odd = sorted(words.PLACEHOLDERS.intersection(names))
    if not words.TOTALS.isdisjoint(SAME_NAMES["case"](names)):
        odd += [name for name in names if name.casefold() in words.TOTALS]
    if odd:
        yield Message(
            f"Read as a name: {', '.join(map(repr, odd))} ({places(odd)}).",
            Advice("If that is nobody in particular", **also("unknown", odd)),
        )
    for option, how in _DIFFERENCES.items():
        alike = SAME_NAMES[option](names)
        if alike == names or len(set(alike)) == len(names):
            continue
        firsts = first_of_the_alike(names, alike)
        twins = [(first, name) for first, name in zip(firsts, names, strict=True) if first != name]
        shown = "; ".join(f"{quoted(one)} and {quoted(other)}" for one, other in twins[:3])
        more = f"; and {len(twins) - 3:,} more" if len(twins) > 3 else ""
        yield Message(
            f"Some names differ only {how}, and are read as different vertices: {shown}{more} "
            f"({places([name for _, name in twins])}).",
            Advice("If they are the same", **also("same_names", [option])),
        )


def _check_matrix(sheet: Sheet, applied: Applied) -> Iterator[Message]:
    """A table of winners by losers may lack rows. In another, a name may be misspelt."""
    if sheet.labels is None or any(map(names_a_side, tokens(sheet.name(sheet.labels))[:1])):
        return
    rows, also = set(sheet.vertices(sheet.labels).names), sheet.options.also
    no_column = set(map(spelling, rows)) - set(map(spelling, sheet.header))
    for name in [x for x in applied.edges.names if x not in rows][:1]:
        alike = get_close_matches(name, [x for x in rows if spelling(x) in no_column], 1)
        yield Message(
            f"The matrix has no row for its column {quoted(name)}, which is read as a vertex.",
            *(Advice("If a row spells it differently", **also("rename", {x: name})) for x in alike),
            Advice("If it is no vertex", **also("unknown", [name])),
        )


def check_sides_share_names(sheet: Sheet, sides: Sides) -> Iterator[Message]:
    """Where one column has long names and the other short ones, each vertex is there twice."""
    if sheet.graph:
        return
    names, ends = sheet.vertices(*sides.columns)
    counts = np.stack([np.bincount(x, minlength=len(names)) for x in ends])
    seen = counts.sum(axis=0)
    # A name that is seen half as often as most would turn up on both sides by chance.
    often = seen >= max(2, seen.sum() / max(2 * np.count_nonzero(seen), 1))
    is_apart = not counts.all(axis=0).any() and np.count_nonzero(counts[:, often], axis=1).min() > 1
    has_result = bool(sheet.named(*DECIDING)) and sides.kind != "decided"
    if not (is_apart or has_result):
        return
    first, second = (
        np.flatnonzero((often | is_apart) & (other == 0))[:_MOST_COMPARED].tolist()
        for other in counts[::-1]
    )
    # Nobody meets themselves, so the other spelling of a name is among those that it never met.
    unmet = {x: sorted(set(second).difference(ends[1][ends[0] == x].tolist())) for x in first}
    short_for: dict[str, str] = {}
    for one, others in unmet.items():
        fits = [names[x] for x in others if _abbreviates(names[one], names[x])]
        if len(fits) == 1:
            short_for[fits[0]] = names[one]

    # Where most names are seen once, any of them can be on one side and look like another.
    is_dense = len(sheet) >= len(names)
    if not is_apart:  # In a log each team is an opponent too, so that one such name tells.
        is_doubtful = len(short_for) > (0 if sides.is_log and is_dense else 2)
    elif 2 * len(short_for) > min(len(first), len(second)):
        is_doubtful = True
    else:
        # Hunters and prey are two sets of names, but the sides of games hardly are.
        are_games = has_result or (sides.kind == "decided" and len(sheet) > 20)
        # Ten rows keep to their sides by chance now and then, but not with numbers on one side.
        is_telling = len(sheet) > 10 or len(set(map(sheet.kind, sides.columns))) > 1
        is_doubtful = are_games and is_dense and is_telling and any(unmet.values())
    if is_doubtful:
        odd = list(short_for) or [names[x] for x in second]
        source, target = map(sheet.title, sides.columns)
        same = Advice("If these are the same", **sheet.options.also("rename", short_for))
        yield Message(
            f"Some names, such as {quoted(odd[0])}, are never in {source}, and others, such as "
            f"{quoted(short_for.get(odd[0], names[first[0]]))}, never in {target} "
            f"({sheet.places(Names(names, ends).among(set(odd))[1])}). If the columns spell "
            "one vertex in two ways, ",
            keyword("rename"),
            " joins them.",
            *([same] if 0 < len(short_for) <= 30 else []),
        )


def _abbreviates(one: str, other: str) -> bool:
    """Whether the letters of the shorter name stand in the longer, as Utd does in United."""
    short, long = sorted(map(words.squash, (one, other)), key=len)
    letters = iter(long)
    starts = {squash[:1] for squash in map(words.squash, max(one, other, key=len).split())}
    same_digits = re.sub(r"\D", "", short) in ("", re.sub(r"\D", "", long))
    return (
        len(short) > 1 and short[0] in starts and same_digits and all(x in letters for x in short)
    )


# Games that are listed twice, once from each side


def check_mirrored(sheet: Sheet, sides: Sides, applied: Applied) -> list[Message] | None:
    """Raises where that is clear, and gives a warning where it is likely. None says that no rows
    mirror each other, or that the user has answered.

    A return game with the same winner is a mirror image too. So more must speak for it: the header
    of a log, dates or scores that agree, or the order of the rows.
    """
    meetings, usable = applied.meetings, applied.usable
    if sheet.options.mirrored is not None or meetings.turned is None or not meetings.turned.any():
        return None
    ends = swapped(meetings.names.ends, meetings.turned)[:, usable]  # In the order of the columns.
    if (found := _consistent_images(applied, ends)) is None:
        return None
    first, again = found
    doubled = 2 * len(again) / ends.shape[1]
    is_whole = doubled >= _NEARLY_ALL
    pairs = combined_codes(*np.sort(meetings.names.ends[:, first], axis=0)).max() + 1
    players, is_many = len(np.unique(ends)), pairs >= _MANY
    is_adjacent = bool((meetings.row[again] - meetings.row[first] == 1).all())
    has_scores, time = meetings.weight is not None, applied.edges.columns.get("time")
    times_differ = bool((applied.time != applied.time[0]).any())

    is_round_robin = ends.shape[1] == combined_codes(*ends).max() + 1 == players * (players - 1)
    is_round_robin &= not times_differ

    home = meetings.meaning.home
    if sides.is_log and home is not None and (home[first] != home[again]).all():
        is_clear = is_likely = False  # Each winner won once at home and once away.
    elif sides.is_log:
        team, teams = sheet.coded_cells(sides.first_column)
        by_team = np.count_nonzero(np.diff(team)) + 1 == len(teams)
        # Only some teams may have a log, and not for the same years. Most games between them count.
        is_part = times_differ and 2 * len(again) > 0.7 * np.isin(ends[1], ends[0]).sum()
        is_clear = is_whole and (times_differ or has_scores or is_adjacent or players > 3)
        is_clear |= (is_whole or is_part) and (by_team or is_many)
        # A double round robin without upsets looks the same. No two then have as many wins.
        wins = np.bincount(meetings.names.ends[0][usable], minlength=players)
        is_clear &= not (is_round_robin and len(set(wins.tolist())) == players > 2)
        is_likely = (is_whole and pairs > 2) or (is_many and doubled >= 0.5)
    elif not sides.first_marks.isdisjoint(("home", "white")):
        # These two change places for a return game, but not when one game is listed again.
        is_clear = False
        is_likely = is_whole and has_scores and (is_many or (times_differ and pairs > 1))
    else:
        has_dates = times_differ and isinstance(time, Times) and time.kind != "number"
        is_clear = is_whole and pairs > 1 and (has_dates or has_scores)
        is_likely = (
            doubled >= 0.5 and pairs > 2 and (is_adjacent or (is_many and not is_round_robin))
        )

    one, other = (sheet.place(meetings.row[x[np.argmin(first)]]) for x in (first, again))
    doubt = Message(
        f"Games seem to be listed twice, from both sides: {other} mirrors {one} "
        f"({len(again):,} such pairs).",
        Advice("To count each game once", mirrored=True),
        Advice("If no game is listed twice", mirrored=False),
    )
    if is_clear:
        raise refusal(doubt)
    return [doubt] if is_likely else []


def _consistent_images(applied: Applied, ends: Ints) -> tuple[Ints, Ints] | None:
    """The mirror images, if nearly always when two met both ways round at one time, each of their
    games has one."""
    meetings, usable = applied.meetings, applied.usable
    pair = np.minimum(*ends) * len(meetings.names.names) + np.maximum(*ends)
    time = applied.time[meetings.row[usable]]
    # One number for pair and time sorts quickly, and leaves the few rows that share both. Pi keeps
    # whole numbers apart; keys that are equal by chance are told apart below.
    key = pair + time * np.pi
    in_order = np.sort(key)
    again = np.isin(key, in_order[1:][np.diff(in_order) == 0])
    if not again.any():
        return None
    occasion, is_low_first = combined_codes(pair[again], time[again]), (ends[0] < ends[1])[again]
    one_way, other_way = (np.bincount(occasion, x) for x in (is_low_first, ~is_low_first))
    among = usable.copy()
    among[usable] = again
    both_ways = np.minimum(one_way, other_way) > 0
    # Equal numbers are needed for what follows, and much quicker to rule out.
    if not both_ways.any() or (one_way == other_way)[both_ways].mean() < _NEARLY_ALL:
        return None
    images = mirror_images(meetings, applied.time, among)
    mirrored = np.bincount(occasion[np.cumsum(among)[images[1]] - 1], minlength=len(one_way))
    has_all_images = 2 * mirrored == one_way + other_way
    return images if has_all_images[both_ways].mean() >= _NEARLY_ALL else None
