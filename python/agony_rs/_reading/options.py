"""The options of `read`, checked once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

Key: TypeAlias = str | int
"""A column's name, or its position from 0."""

Layout: TypeAlias = Literal["edges", "matrix", "races"]
Negative: TypeAlias = Literal["reverse", "drop"]
WeightsAre: TypeAlias = Literal["counts", "margins", "importance"]
TimeFormat: TypeAlias = Literal[
    "day-first",
    "month-first",
    "year-first",
    "unix",
    "unix-ms",
    "unix-us",
    "unix-ns",
    "spreadsheet",
    "number",
]


class Auto:
    """The default of a column: find it if it is there."""

    def __repr__(self) -> str:
        return "auto"


AUTO = Auto()


@dataclass(frozen=True, kw_only=True)
class Options:
    source: Key | None = None
    target: Key | None = None
    time: Key | Sequence[Key] | Auto | None = AUTO
    weights: Key | Auto | None = AUTO
    result: Key | Auto | None = AUTO
    scores: Sequence[Key] | Auto | None = AUTO
    draws: Key | Auto | None = AUTO
    event: Key | None = None
    weights_are: WeightsAre | None = None
    home: Key | Auto | None = AUTO
    neutral: Key | Auto | None = AUTO
    covariates: Key | Sequence[Key] = ()
    keep_draws: bool = False
    layout: Layout | None = None
    negative: Negative | None = None
    unknown: Collection[str] = ()
    skip_bad_rows: bool = False
    time_format: TimeFormat | None = None
    decimal: str | None = None
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: Key | None = None

    def __post_init__(self) -> None:
        _check_choice("negative", self.negative, get_args(Negative))
        _check_choice("time_format", self.time_format, get_args(TimeFormat))
        _check_choice("weights_are", self.weights_are, get_args(WeightsAre))
        _check_choice("layout", self.layout, get_args(Layout))
        _check_choice("keep_draws", self.keep_draws, (True, False))
        _check_choice("decimal", self.decimal, (".", ","))
        _check_choice("skip_bad_rows", self.skip_bad_rows, (True, False))
        if not isinstance(self.header, bool | None):  # In pandas, 0 means True.
            raise TypeError(f"header must be True or False, not {self.header!r}.")
        if (self.source is None) != (self.target is None):
            raise ValueError("Give both source= and target=, or neither.")
        if len(keys(self.time)) > 6:
            raise ValueError("time= takes one column, or up to six from the year to the second.")
        if len(keys(self.scores)) not in (0, 2):
            raise ValueError("scores= takes two columns: the source's score and the target's.")
        if keys(self.scores) and keys(self.result):
            raise ValueError("Give scores= or result=, not both.")
        if self.layout == "matrix" and self.naming_columns:
            raise ValueError(
                f"A matrix has no column for {self.naming_columns[0]}=. If its columns stood above "
                'its rows, pass source="columns" and target="rows".'
            )
        for name in ("source", "target", "time", "weights", "result", "scores", "draws", "sheet"):
            given = getattr(self, name)
            for key in keys(given):
                several = key is not given and name not in ("time", "scores")
                if several or isinstance(key, bool) or not isinstance(key, str | int):
                    raise TypeError(f"{name} must be a name or a position from 0, not {given!r}.")
        mark = self.separator
        if mark is not None and not (len(mark) == 1 and mark.isascii() and mark not in '"\r\n\0'):
            raise ValueError(f"separator must be one character such as ';', not {mark!r}.")

    @property
    def naming_columns(self) -> list[str]:
        """The options that name a column."""
        names = ["time", "weights", "result", "scores", "draws"]
        if self.layout != "matrix" or {self.source, self.target} != {"rows", "columns"}:
            names += ["source", "target"]
        return [name for name in names if keys(getattr(self, name))]


def keys(given: Key | Sequence[Key] | Auto | None) -> list[Key]:
    """The columns that an option names."""
    if given is None or isinstance(given, Auto):
        return []
    return list(given) if isinstance(given, Sequence) and not isinstance(given, str) else [given]


def _check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value is not None and value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
