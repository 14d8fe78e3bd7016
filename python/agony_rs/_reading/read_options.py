"""The options of `read`, checked once."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, Literal, TypeAlias, get_args

from agony_rs._advice import Advice, Message, keyword, keywords_in_a_row, option_name, refusal
from agony_rs._files.column import RawColumn

Key: TypeAlias = str | int
"""A column's name, or its position from 0."""

Layout: TypeAlias = Literal["edges", "matrix", "races"]
Negative: TypeAlias = Literal["reverse", "drop"]
WeightsAre: TypeAlias = Literal["counts", "margins", "importance"]
Code: TypeAlias = Literal["source", "target", "draw", "unknown"]
SameNames: TypeAlias = Literal["case", "seeds", "digits"]
Unranked: TypeAlias = Literal["last", "ignore"]
ResultIs: TypeAlias = Literal[
    "coded", "source-won", "winner-name", "loser-name", "source-first", "target-first",
    "source-margin", "target-margin", "lowest-wins", "highest-wins",
]  # fmt: skip
TimeFormat: TypeAlias = Literal[
    "day-first", "month-first", "year-first", "calendar", "yyyymmdd", "spreadsheet",
    "unix", "unix-ms", "unix-us", "unix-ns", "number", "ordinal", "time-of-day", "seconds-of-day",
    "year", "quarter", "month", "day", "hour", "minute", "second",
]  # fmt: skip


ROLES = ("source", "target", "time", "weights", "result", "scores", "wins", "draws")
"""The options that each need columns of their own."""
DECIDING = ("result", "scores", "wins")
EXTRAS = ("event", "home", "neutral", "covariates")
_SEVERAL = ("target", "time", "scores", "wins", "covariates", "keep")
_CHOICES = {
    "layout": get_args(Layout),
    "negative": get_args(Negative),
    "unranked": get_args(Unranked),
    "weights_are": get_args(WeightsAre),
    "result_is": get_args(ResultIs),
    "codes": get_args(Code),
    "same_names": get_args(SameNames),
    "time_format": get_args(TimeFormat),
    "decimal": (".", ","),
    "split": ("lists", *";|,+&/ "),
    **dict.fromkeys(("keep_draws", "skip_bad_rows", "mirrored"), (True, False)),
}


class Auto:
    """The default of a column: find it if it is there."""

    def __repr__(self) -> str:
        return "auto"


AUTO = Auto()


@dataclass(kw_only=True)
class Options:
    layout: Layout | None = None
    source: Key | None = None
    target: Key | None = None
    result: Key | Auto | None = AUTO
    result_is: ResultIs | None = None
    codes: Mapping[Any, Code] | None = None
    scores: Sequence[Key] | Auto | None = AUTO
    wins: Sequence[Key] | Auto | None = AUTO
    draws: Key | Auto | None = AUTO
    keep_draws: bool = False
    time: Key | Sequence[Key] | Auto | None = AUTO
    time_format: str | None = None
    weights: Key | Auto | None = AUTO
    weights_are: WeightsAre | None = None
    event: Key | None = None
    home: Key | Auto | None = AUTO
    neutral: Key | Auto | None = AUTO
    covariates: Key | Sequence[Key] | None = None
    keep: Key | Sequence[Key] | None = None
    where: Mapping[Key, Any] | None = None
    mirrored: bool | None = None
    split: str | Auto | None = AUTO
    rename: Mapping[str, str] | None = None
    same_names: SameNames | Collection[SameNames] | None = None
    negative: Negative | None = None
    unranked: Unranked | None = None
    unknown: str | Collection[str] | None = None
    skip_bad_rows: bool = False
    decimal: str | None = None
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: Key | None = None

    def __post_init__(self) -> None:
        self._check_each()
        self._check_together()
        self.same_names = texts(self.same_names) or None  # type: ignore[assignment]
        self.unknown = texts(self.unknown) or None
        self.codes = self.codes and dict(zip(texts(self.codes), self.codes.values(), strict=True))
        self.where = self.where and {key: texts(x) for key, x in self.where.items()}

    def _check_each(self) -> None:
        for name in ("codes", "where", "rename"):
            if not isinstance(given := getattr(self, name), Mapping | None):
                raise TypeError(_must_be(name, "a dict", given))
        several: dict[str, Sequence[Any]] = {
            "codes": list((self.codes or {}).values()),
            "same_names": texts(self.same_names),
            "time_format": str(self.time_format or "").split(),
            "split": keys(self.split),
        }
        for name, choices in _CHOICES.items():
            for value in several.get(name, [getattr(self, name)]):
                if value is not None and value not in choices:
                    text = _must_be(name, f"one of {', '.join(map(repr, choices))}", value)
                    raise refusal("each value of " if name == "codes" else "", text)
        if not isinstance(self.header, bool | None):  # In pandas, 0 means True.
            raise TypeError(_must_be("header", "True or False", self.header))
        for name in (*ROLES, *EXTRAS, "keep", "sheet"):
            given = getattr(self, name)
            wrong = any(key is False or not isinstance(key, Key) for key in keys(given))
            wrong |= isinstance(given, list | tuple) and name not in _SEVERAL
            wrong |= name == "target" and len(keys(given)) > 1 and self.layout != "races"
            if wrong or (given is True and name != "weights"):
                raise TypeError(_must_be(name, "a name or a position from 0", given))
        mark = self.separator
        if mark is not None and not (len(mark) == 1 and mark.isascii() and mark not in '"\r\n\0'):
            raise refusal(_must_be("separator", "one character such as ';'", mark))

    def _check_together(self) -> None:
        if (self.source is None) != (self.target is None) and self.layout != "races":
            raise refusal("Give both ", keywords_in_a_row("source", "target"), ", or neither.")
        if len(keys(self.time)) > 6:
            text = " takes one column, or up to six from the year to the second."
            raise refusal(keyword("time"), text)
        if {len(keys(self.scores)), len(keys(self.wins))} - {0, 2}:
            text = " take two columns: the source's and the target's."
            raise refusal(keywords_in_a_row("scores", "wins"), text)
        if len(self.naming(*DECIDING)) > 1:
            raise refusal("Give only one of ", keywords_in_a_row("scores", "result", "wins"), ".")
        roles = ROLES[2:] if self.source in ("rows", "columns") else ROLES
        if self.layout == "matrix" and (named := self.naming(*roles, *EXTRAS, "keep")):
            turn = Advice("If its columns stood above its rows", source="columns", target="rows")
            raise refusal("A matrix has no column for ", keyword(named[0]), ".", turn)

    def with_guesses(self, guessed: dict[str, Any]) -> "Options":
        """A guess is well formed, and need only be checked against the other options."""
        options = copy(self)
        vars(options).update(guessed)
        options._check_together()
        return options

    def naming(self, *names: str) -> list[str]:
        """Those of these options that name a column."""
        return [name for name in names if keys(getattr(self, name))]

    def named_columns(self) -> list[Key]:
        """The columns that have a role, are kept, or select the rows."""
        named = [key for x in (*ROLES, *EXTRAS, "keep") for key in keys(getattr(self, x))]
        return [*named, *(self.where or ())]

    def also(self, option: str, more: list[Any] | dict[Any, Any]) -> dict[str, Any]:
        """As advice: an option with these values beside those that it has."""
        own = getattr(self, option)
        return {option: {**(own or {}), **more} if isinstance(more, dict) else keys(own) + more}

    def as_keywords(self) -> dict[str, Any]:
        """The options that differ from their defaults, plain enough for JSON."""
        given = {
            x.name: value for x in fields(self) if (value := getattr(self, x.name)) is not x.default
        }
        return {
            k: list(v) if isinstance(v, tuple | set | frozenset) else v for k, v in given.items()
        }


def _must_be(name: str, what: str, given: object) -> Message:
    return Message(option_name(name), f" must be {what}, not {given!r:.60}.")


def keys(given: Key | Sequence[Key] | Auto | None) -> list[Key]:
    """The columns that an option names."""
    if given is None or given is True or isinstance(given, Auto):
        return []
    return list(given) if isinstance(given, Sequence) and not isinstance(given, str) else [given]


def texts(given: Any) -> list[str]:
    """One value or several, as cells would hold them."""
    several = isinstance(given, Collection) and not isinstance(given, str)
    values = list(given) if several else [] if given is None else [given]
    # A column of moments would be spelled in UTC, and without their offsets.
    return RawColumn.of_values(
        [x.isoformat() if isinstance(x, datetime) else x for x in values]
    ).cells()
