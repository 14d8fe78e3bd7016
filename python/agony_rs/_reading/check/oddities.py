"""Warnings about what came out: no edges, rows without a result, and names that look wrong."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np

from agony_rs._advice import Advice, Message, keyword
from agony_rs._contests.adapters import EdgeList
from agony_rs._files.column import quoted

from .. import words
from ..apply.meetings import Applied
from ..guess.sides import Sides
from ..headers import names_a_side, tokens
from ..names import SAME_NAMES, Names
from ..options import DECIDING, Options
from ..sheet import Sheet
from ..words import spelling

_JOINED = re.compile(r"\s*[,;|+&/]\s*| and | und | et | y ")
_MOST_COMPARED = 300
"""At most 300 names of each side are compared with each other. A league has fewer."""
_DIFFERENCES = {
    "case": "in case",
    "seeds": "by a seed or rank",
    "digits": "in the width of their digits or letters",
}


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
    [at] = sheet.at("result")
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
        several = [name for name, parts in split if parts[1:] and known.issuperset(parts)]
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
        first = dict(zip(reversed(alike), reversed(names), strict=True))
        twins = [(first[x], name) for x, name in zip(alike, names, strict=True) if first[x] != name]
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
    is_apart = not counts.all(axis=0).any() and np.count_nonzero(counts * often, axis=1).min() > 1
    has_result = bool(sheet.at(*DECIDING)) and sides.kind != "decided"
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
        short_for |= {fits[0]: names[one]} if len(fits) == 1 else {}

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
