"""Matches the names of columns with the words of `words`."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from . import words
from .words import Pair, Words, find, is_one_of, squash


def _any_of(choices: Words) -> str:
    return "|".join(sorted(choices, key=lambda word: (-len(word), word)))


_NOUN, _ENDING, _FILLER = map(_any_of, (words.NOUNS, words.ENDINGS, words.FILLERS))
_SIDE = re.compile(f"({_ENDING})?({_NOUN})?(.*?)({_NOUN})?({_ENDING})?")
_FILLED = re.compile(f"(?:{_FILLER})*(.*?)(?:{_FILLER})*")
_ALL_SIDES = frozenset(word for pair in words.SIDES for word in pair.first | pair.second)
_KNOWN_BY_INITIAL = {"home", "away", "visitor", "for", "against"}  # As in FTHG, or GF and GA.
_LONGEST = 60


class _Side(NamedTuple):
    """`home_team_name` has the core `home`, the noun `team` and the ending `name`."""

    core: str
    noun: str
    ending: str


def tokens(name: str) -> list[str]:
    """The words of a header: `tossWinner2` has `toss`, `winner` and `2`."""
    parts = re.split(r"[\s_./\\:-]+|(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", name[:_LONGEST])
    return list(filter(None, map(squash, parts)))


def find_pairs(header: Sequence[str]) -> Iterator[tuple[Pair, list[int], list[int]]]:
    """Each pair of sides that the header has, with the columns that fit each side."""
    columns: dict[tuple[Pair, int], list[int]] = {}
    for at, name in enumerate(header):
        for side in sides_named(name):
            columns.setdefault(side, []).append(at)
    for pair in words.SIDES:
        if (pair, 0) not in columns or (pair, 1) not in columns:
            continue
        first, second = columns[pair, 0], columns[pair, 1]
        for endings in ({""}, {"name"}, {"id"}, words.ENDINGS | {""}):
            found = [
                [at for at in x if _side(header[at]).ending in endings] for x in (first, second)
            ]
            if all(found):
                yield pair, found[0], found[1]
                break


def pair_of(first: str, second: str) -> Pair | None:
    """The pair whose sides these two headers are, in this order."""
    found = find_pairs([first, second])
    return next((pair for pair, *columns in found if columns == [[0], [1]]), None)


def marks(first: str, second: str, pair: Pair | None) -> tuple[Words, Words]:
    """The words by which a header or a cell can refer to each of two sides."""
    both = []
    for at, name in enumerate((first, second)):
        own = {squash(name), _side(name).core, *tokens(name)} if name else set()
        own |= (pair.first, pair.second)[at] if pair else set()
        spelled_short = [_side(name).core, *(own & _KNOWN_BY_INITIAL)]
        initials = {word[0] for word in spelled_short if word}
        both.append(frozenset(own | initials))
    return both[0] - both[1], both[1] - both[0]


def side_meant(word: str, sides: tuple[Words, Words]) -> int | None:
    """0 or 1, if a squashed word such as `home`, `hometeam` or `modelb` is one of the sides."""
    for form in (word, _side(word).core):
        for at, own in enumerate(sides):
            if form in own:
                return at
    return None


def beside(name: str, choices: Words) -> list[str]:
    """What is left of a header that starts or ends with one of the choices, with and without
    its fillers: `match_winner_a` leaves `a` among others, and `match_winner` leaves nothing."""
    whole, rests = squash(name)[:_LONGEST], []
    for text in dict.fromkeys([whole, _unfilled(whole)]):
        for cut in range(len(text) + 1):
            for word, rest in ((text[:cut], text[cut:]), (text[cut:], text[:cut])):
                if word and is_one_of(word, choices):
                    rests += [rest, _unfilled(rest)]
    return rests


def names_a_side(name: str) -> bool:
    """Whether a header is like `initiator` or `loser_id`."""
    return len(name) > 2 and any(pair.kind != "contest" for pair, _ in sides_named(name))


def is_known(name: str) -> bool:
    """Whether a cell is a word of headers that nobody would have as a name."""
    others = [*words.TIME, words.WEIGHT[0]]
    is_other = squash(name) in words.RESULT or bool(find([name], others))
    return names_a_side(name) or (len(name) > 2 and is_other)


def noun(name: str) -> str:
    return _side(name).noun


def _unfilled(word: str) -> str:
    match = _FILLED.fullmatch(word)
    return match[1] if match else word


@lru_cache(maxsize=4096)
def _side(name: str) -> _Side:
    match = _SIDE.fullmatch(squash(name)[:_LONGEST])
    assert match is not None
    first_ending, first_noun, core, noun, ending = match.groups("")
    return _Side(core, first_noun or noun, first_ending or ending)


@lru_cache(maxsize=4096)
def sides_named(name: str) -> list[tuple[Pair, int]]:
    """Each pair of which a header names a side, with 0 for the first side and 1 for the second."""
    core, noun, ending = _side(name)
    whole = squash(name).removesuffix(ending)
    found = _sides_with(whole) if whole else []
    if core or noun or ending:
        plain = not noun or noun in words.PLAIN_NOUNS
        found += [x for x in _sides_with(core) if plain or x[0].kind != "directed"]
    return list(dict.fromkeys(found))


def _sides_with(word: str) -> list[tuple[Pair, int]]:
    if not is_one_of(word, _ALL_SIDES):
        return []
    both = ((pair, at) for pair in words.SIDES for at in (0, 1))
    return [(pair, at) for pair, at in both if is_one_of(word, (pair.first, pair.second)[at])]
