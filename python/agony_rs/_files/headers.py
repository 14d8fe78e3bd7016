"""The column names that are understood without being told."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from . import limits
from .options import Key

# Patterns for the source and the target. An outcome comes before who began it.
_DIRECTED = (
    ("winner|winning", "loser|losing"),
    ("dominant", "subordinate|submissive"),
    ("source|src", "target|tgt|destination|dest|dst"),
    ("sender|from", "recipient|receiver|to"),
    ("actor|aggressor|initiator|giver", "recipient|receiver|target|victim|reactor"),
    ("actor|aggressor", "subject"),
    ("rater", "ratee|rated"),
    ("ego", "alter"),
    ("node1|vertex1", "node2|vertex2"),
    ("u", "v"),
    ("i", "j"),
)
# The sides of a contest, of which only the scores tell the winner, and their marks in a score.
_CONTEST = (
    (
        ("home", "away|visitor|visiting|guest|road"),
        ("home|h", "away|visitor|visiting|guest|road|a"),
    ),
    (("team1|player1|side1", "team2|player2|side2"), ("1", "2")),
    (("teama|playera|sidea", "teamb|playerb|sideb"), ("a", "b")),
    (("white", "black"), ("white", "black")),
)
_NOUN = "(?:team|player|node|user|account|animal)?"
_ANY_ENDING = "s?|name|id|email|address|label|code"
_SCORE = "(?:score|goals?|points|pts|runs|g)"

# Within each role, an earlier pattern wins over a later one.
MOMENT = ("timestamp|datetime|unixtime|epoch|ts",)
DATE = ("date", "(?!birth|up).+date|date(?!ofbirth).+|datum|fecha", "day")
CLOCK = ("time|clock|timeofday",)
OTHER_TIME = (
    "t|when|sent|created|(?:sent|created)(?:at|on|utc)|.*timestamp.*|(?:event|start)time"
    "|time(?:s|ms|sec|seconds|utc|step)",
)
PERIOD = ("year|season|month|week|period",)
WEIGHT = (
    "weights?|edgeweight",
    "count|rating|sign|margin|frequency|freq|strength|amount|value|w|n",
)
DRAW = ("draws?|drawn|isdraw|tied|istie",)


@lru_cache(maxsize=limits.COLUMNS)
def squash(name: str) -> str:
    """`Home Team`, `home_team` and `HomeTeam` are one name, and so are `Time` and `Time (s)`."""
    return re.sub(r"\([^()]*\)|[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def find(header: Sequence[str], patterns: Sequence[str]) -> list[int]:
    """The positions that match the first pattern that matches any."""
    names = [squash(name) for name in header]
    for pattern in patterns:
        if found := [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]:
            return found
    return []


def find_key(header: Sequence[str], key: Key) -> list[int]:
    """The positions that a name means: as typed if it is there, else in any spelling."""
    if not isinstance(key, str):
        return []
    exact = [at for at, name in enumerate(header) if name == key]
    return exact or (find(header, [re.escape(squash(key))]) if squash(key) else [])


def find_sides(header: Sequence[str]) -> tuple[list[int], list[int]] | None:
    """The candidates for the source and for the target."""
    for source, target in (*_DIRECTED, *(sides for sides, _ in _CONTEST)):
        if not find(header, [_side(source)]):
            continue
        for ending in ("s?", "name", "id", _ANY_ENDING):
            first, second = (find(header, [_side(word, ending)]) for word in (source, target))
            if first and second:
                return first, second
    return None


def find_scores(header: Sequence[str], sides: Sequence[int]) -> list[int] | None:
    """The two score columns; none if they are not found; `None` if this is no contest."""
    for words, marks in _CONTEST:
        for step in (1, -1):
            pairs = list(zip(sides[::step], words, marks, strict=True))
            if all(find([header[side]], [_side(word)]) for side, word, _ in pairs):
                found = [_score(header, side, mark) for side, _, mark in pairs][::step]
                return [*found[0], *found[1]] if len(found[0]) == len(found[1]) == 1 else []
    return None


def is_known(name: str) -> bool:
    """Whether a cell is a word of headers that nobody would have as a name."""
    sides = [_side(word) for pair in _DIRECTED for word in pair]
    return len(name) > 2 and bool(find([name], [*sides, *MOMENT, *CLOCK, DATE[0], WEIGHT[0]]))


def _side(word: str, ending: str = _ANY_ENDING) -> str:
    return f"{_NOUN}(?:{word}){_NOUN}(?:{ending})|(?:{ending}){_NOUN}(?:{word})"


def _score(header: Sequence[str], side: int, mark: str) -> list[int]:
    """A column such as `home_score` or `FTHG`, or else a plain `G` right after the side."""
    named = f"(?:ft)?{_NOUN}(?:{mark}){_NOUN}{_SCORE}|{_SCORE}{_NOUN}(?:{mark})"
    beside = find(header[side + 1 : side + 2], [_SCORE + "1?"])
    return find(header, [named]) or [side + 1] * len(beside)
