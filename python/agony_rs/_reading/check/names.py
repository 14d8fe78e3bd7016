"""Doubts about the vertices: names that are nobody, that are several, or that are one."""

import re
from difflib import get_close_matches

import numpy as np

from agony_rs._files.column import quoted
from agony_rs._files.doubt import Advice

from .. import words
from ..apply.edges import Applied
from ..apply.matrix import spelling
from ..guess.headers import names_a_side, tokens
from ..guess.sides import Sides
from ..names import SEED
from ..options import DECIDING
from ..sheet import Sheet

_JOINED = re.compile(r"\s*[,;|+&/]\s*| and | und | et | y ")
_MOST_COMPARED = 300
"""So many names of each side are compared with each other. A league has fewer."""


def check_names(sheet: Sheet, applied: Applied) -> None:
    edges = applied.edges
    names, text = edges.names, "\0".join(edges.names)

    def places(some: list[str]) -> str:
        chosen = np.fromiter(map(set(some).__contains__, names), bool, len(names))
        return sheet.places(applied.row[chosen[edges.source] | chosen[edges.target]])

    def twins(alike: list[str], how: str, option: str) -> None:
        first = dict(zip(reversed(alike), reversed(names), strict=True))
        if found := [
            (first[x], name) for x, name in zip(alike, names, strict=True) if first[x] != name
        ]:
            shown = "; ".join(f"{quoted(one)} and {quoted(other)}" for one, other in found[:3])
            more = f"; and {len(found) - 3:,} more" if len(found) > 3 else ""
            sheet.doubt(
                f"Some names differ only {how}, and are read as different vertices: {shown}{more} "
                f"({places([name for _, name in found])}).",
                Advice("If they are the same", **sheet.also("same_names", [option])),
            )

    lower = text.casefold().split("\0")
    if any(mark in text for mark in ",;|+&/ ") and sheet.given.split is not None:
        known = {name for name in names if len(name) > 1}
        several = [
            x for x in names if len(parts := _JOINED.split(x)) > 1 and known.issuperset(parts)
        ]
        if several:
            sheet.doubt(
                f"{quoted(several[0])} is read as one name, but it may be several "
                f"({places(several)}).",
                Advice("To leave out such rows", **sheet.also("unknown", several[:20])),
            )
    odd = sorted(words.PLACEHOLDERS.intersection(names))
    if not words.TOTALS.isdisjoint(lower):
        odd += [name for name in names if name.casefold() in words.TOTALS]
    if odd:
        sheet.doubt(
            f"Read as a name: {', '.join(map(repr, odd))} ({places(odd)}).",
            Advice("If that is nobody in particular", **sheet.also("unknown", odd)),
        )
    if names and lower != names and len(set(lower)) < len(set(names)):
        twins(lower, "in case", "case")
    if any(mark in text for mark in ("(", "[", "#", "No.")):
        twins([SEED.sub("", name) for name in names], "by a seed or rank", "seeds")


def check_matrix(sheet: Sheet, applied: Applied) -> None:
    """A table of winners by losers may lack rows. In another, a name may be misspelt."""
    if sheet.labels is None or any(map(names_a_side, tokens(sheet.name(sheet.labels))[:1])):
        return
    rows = set(sheet.vertices(sheet.labels).names)
    no_column = set(map(spelling, rows)) - set(map(spelling, sheet.header))
    for name in [x for x in applied.edges.names if x not in rows][:1]:
        alike = get_close_matches(name, [x for x in rows if spelling(x) in no_column], 1)
        sheet.doubt(
            f"The matrix has no row for its column {quoted(name)}, which is read as a vertex.",
            *(
                Advice("If a row spells it differently", **sheet.also("rename", {x: name}))
                for x in alike
            ),
            Advice("If it is no vertex", **sheet.also("unknown", [name])),
        )


def check_sides_share_names(sheet: Sheet, sides: Sides) -> None:
    """Where one column has long names and the other short ones, each vertex is there twice."""
    names, ends = sheet.vertices(*sides.columns)
    counts = np.stack([np.bincount(x, minlength=len(names)) for x in ends])
    seen = counts.sum(axis=0)
    # A name that is seen half as often as most would turn up on both sides by chance.
    often = seen >= max(2, seen.sum() / max(2 * np.count_nonzero(seen), 1))
    first, second = (
        [names[x] for x in np.flatnonzero(often & (other == 0))[:_MOST_COMPARED]]
        for other in counts[::-1]
    )
    apart = not counts.all(axis=0).any() and min(len(first), len(second)) > 1
    is_contest = bool(sheet.at(*DECIDING)) and sides.kind != "decided"
    if not (first and second and (apart or is_contest)):
        return
    index = {name: code for code, name in enumerate(names)}
    short_for: dict[str, str] = {}
    for one in first:
        met = {names[x] for x in np.unique(ends[1][ends[0] == index[one]]).tolist()}
        fits = [other for other in second if other not in met and _abbreviates(one, other)]
        short_for |= {fits[0]: one} if len(fits) == 1 else {}
    # In a few rows, two can be always above and two always below. And one name may look like the
    # short form of another by chance, but not in a log, where each team is an opponent too.
    is_long = len(sheet) > (5 if is_contest else 20)
    if (apart and (short_for or is_long)) or len(short_for) > (0 if sides.is_log else 2):
        odd = list(short_for) or second
        source, target = map(sheet.title, sides.columns)
        sheet.doubt(
            f"Some names, such as {quoted(odd[0])}, are never in {source}, and others, such as "
            f"{quoted(short_for.get(odd[0], first[0]))}, never in {target} "
            f"({sheet.places(np.isin(ends[1], [index[x] for x in odd]))}). If the columns spell "
            "one vertex in two ways, rename= joins them.",
            *[Advice("If these are the same", **sheet.also("rename", short_for))] * bool(short_for),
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
