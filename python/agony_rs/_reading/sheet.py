"""A sheet with its options, the guess that fills those in, and the error where it cannot."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from agony_rs._advice import Advice, Blank, Keywords, Message, Part, refusal
from agony_rs._files.cell_names import Names
from agony_rs._files.column import quoted
from agony_rs._files.named_columns import NamedColumns

from .read_options import ROLES, Auto, Key, Options, keys, texts
from .words import find, find_key

_TABLE_LINES = 12
"""With the cause and the forms of a call, a message then has at most 25 lines."""
_A, _B = Blank("A"), Blank("B")
RACES_FORM = Keywords(
    layout="races", source=Blank("ENTRANT"), target=Blank("RACE"), result=Blank("PLACE")
)
_FORMS = {
    "winner and loser": Keywords(source=Blank("WINNER"), target=Blank("LOSER")),
    "two sides and scores": Keywords(
        source=_A, target=_B, scores=[Blank("SCORE_A"), Blank("SCORE_B")]
    ),
    "two sides and a result": Keywords(source=_A, target=_B, result=Blank("WHO_WON")),
    "an amount": Keywords(source=Blank("ABOVE"), target=Blank("BELOW"), weights=Blank("AMOUNT")),
    "races, a row per entrant": RACES_FORM,
    "a matrix of wins": Keywords(layout="matrix"),
}


@dataclass(frozen=True, kw_only=True)
class Sheet(NamedColumns):
    """Columns, and the options with which they are read."""

    options: Options
    labels: int | None = None
    """The column of a matrix that has the names of its rows."""
    left_out: int = 0
    """How many rows `where` left out."""

    def with_options(self, **changes: Any) -> "Sheet":
        return replace(self, options=replace(self.options, **changes))

    @property
    def was_read_before(self) -> bool:
        """Whether this is a graph that came from `read`, so that its results are edges already."""
        return self.graph is not None and "meaning" in self.graph.attributes

    def vertices(self, *columns: int) -> Names:
        """The names in these columns, numbered together, after `rename` and `same_names`."""
        return self.renamed(self.vertices_as_typed(*columns))

    def renamed(self, names: Names) -> Names:
        rename = self.options.rename or {}
        new_names = dict(zip(texts(rename), texts(rename.values()), strict=True))
        return names.renamed(new_names, texts(self.options.same_names))

    # Columns and options

    def has(self, key: Key) -> bool:
        """Whether a header or a position, as an option gives it, is that of a column."""
        is_position = re.fullmatch("[0-9]{1,9}", str(key)) and int(key) < self.width
        return bool(is_position or find_key(self.header, key))

    def position(self, key: Key) -> int:
        if not self.has(key):
            raise ValueError(f"There is no column {key!r}. {self.listing()}")
        first, *others = find_key(self.header, key) or [int(key)]
        if others:
            raise ValueError(
                f"Columns {first} and {others[0]} are both {key!r}. Name one by its position."
            )
        return first

    def key(self, at: int) -> Key:
        """A column as the value of an option."""
        return self.name(at) if self.name(at) and self.header.count(self.name(at)) == 1 else at

    def keys(self, columns: Sequence[int]) -> Key | list[Key] | None:
        """Any number of columns as the value of an option."""
        found = list(map(self.key, columns))
        return found if len(found) > 1 else next(iter(found), None)

    def named(self, *options: str) -> list[int]:
        """The columns that these options name."""
        if self.options.layout == "matrix":
            return []
        return [self.position(key) for x in options for key in keys(getattr(self.options, x))]

    def free(self, *also: str) -> list[int]:
        """The columns that have no role yet, and that none of these further options names."""
        taken = self.named(*ROLES, *also)
        return [at for at in range(self.width) if at not in taken and self.may_have_role(at)]

    def may_have_role(self, at: int) -> bool:
        return self.table.fixed_columns is None or self.name(at) in self.table.fixed_columns

    def unused(self) -> list[int]:
        """The columns that no option names, not even to keep them or to select rows by them."""
        taken = set(map(self.position, self.options.named_columns()))
        return [at for at in range(self.width) if at not in taken]

    def find(self, patterns: Sequence[str], among: Sequence[int]) -> list[int]:
        """Those of these columns whose header matches the first pattern that matches any."""
        return [among[at] for at in find(list(map(self.name, among)), patterns)]

    def is_called(self, at: int, *patterns: str) -> bool:
        return bool(find([self.name(at)], patterns))

    def title(self, at: int) -> str:
        return f"column {self.key(at)!r}"


class Guess:
    """The options that the user gave, those that were found so far, and what to warn of."""

    def __init__(self, sheet: Sheet) -> None:
        self.given = sheet.options
        self.sheet = sheet
        """With all options so far. Each choice puts a new sheet here."""
        self.doubts: list[Message] = []
        self.suspects: list[int] = []
        """The columns that may say who won, but are not used. The doubts name them."""

    @property
    def options(self) -> Options:
        return self.sheet.options

    def choose(self, **guessed: Any) -> None:
        self.sheet = replace(self.sheet, options=self.options.with_guesses(guessed))

    def is_open(self, option: str) -> bool:
        """Whether the option has been neither given nor guessed."""
        return isinstance(getattr(self.options, option), Auto)

    def settle(self, option: str, columns: list[int]) -> None:
        """Gives an option these columns, unless it has been given or guessed already."""
        if self.is_open(option):
            self.choose(**{option: self.sheet.keys(columns)})

    def warn(self, *parts: Part) -> None:
        self.doubts.append(Message(*parts))


def at_most_one(sheet: Sheet, found: list[int], option: str) -> list[int]:
    """Refuses to choose among several columns."""
    if len(found) < 2:
        return found
    text = f"Both {sheet.title(found[0])} and {sheet.title(found[1])} could be the {option}."
    if not sheet.header:
        raise unsettled(sheet, text)
    advice = [
        Advice(f"If {sheet.title(x)} is the {option}", **{option: sheet.key(x)}) for x in found
    ]
    raise refusal(text, *advice[:4], Advice(f"To read no {option}", **{option: None}))


def unsettled(sheet: Sheet, cause: str, *advice: Advice) -> ValueError:
    """The error where the headers do not settle the reading: the columns, and how to name them."""
    parts: list[Part] = [cause, "\n", *(f"  {line}\n" for line in _column_table(sheet))]
    parts.append("Name the columns, by header or by position, in one of these forms:\n")
    for title, form in _FORMS.items():
        parts += [f"  {title:<26}", form, "\n"]
    return refusal(
        *parts,
        "As needed, add ", Keywords(time=Blank("WHEN")), " and ", Keywords(time_format="day-first"),
        "; ", Keywords(codes={"V": "source", "D": "target"}), " for a result; ",
        Keywords(result_is="highest-wins"), " for races by points.\n",
        "Two names in one cell, a column per set, or a whole ballot or game of more than two in a "
        'row must be reshaped first: see "Recipes" under "Reading files" in the manual.\n',
        *advice,
    )  # fmt: skip


def _column_table(sheet: Sheet) -> list[str]:
    """Position, header, kind and three values. Of many columns, the later ones are only named."""
    shown = sheet.width if sheet.width <= _TABLE_LINES or not sheet.header else _TABLE_LINES - 5
    rows = [("position", "header", "kind", "values")]
    for at in range(min(shown, _TABLE_LINES)):
        values = ", ".join(quoted(x, 22) for x in list(dict.fromkeys(sheet.filled_cells(at)))[:3])
        header = quoted(sheet.name(at), 40) if sheet.header else "-"
        rows.append((str(at), header, sheet.kind(at) or "empty", values))
    width = max(len(row[1]) for row in rows)
    lines = [f"{at:>8}  {name:<{width}}  {kind:<6}  {values}" for at, name, kind, values in rows]
    later = range(len(rows) - 1, sheet.width)
    names = ", ".join(
        f"{at}:{quoted(sheet.name(at) or ''.join(sheet.filled_cells(at)[:1]), 30)}" for at in later
    )
    room = max(_TABLE_LINES + 1 - len(lines), 1)
    return lines + textwrap.wrap(names, 160, max_lines=room, placeholder=" and more")
