"""A reading in the making."""

from typing import Any

from agony_rs._advice import Advice, Message, Part, refusal

from ..account import columns_and_forms
from ..options import Auto, Options
from ..sheet import Sheet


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
        self.sheet = self.sheet.with_options(**guessed)

    def is_open(self, option: str) -> bool:
        return isinstance(getattr(self.options, option), Auto)

    def settle(self, option: str, columns: list[int]) -> None:
        """Gives an option these columns, unless it has been given or guessed already."""
        if self.is_open(option):
            self.choose(**{option: self.sheet.keys(columns)})

    def warn(self, *parts: Part) -> None:
        self.doubts.append(Message(*parts))


def only(sheet: Sheet, found: list[int], option: str) -> list[int]:
    """Refuses to choose among several columns."""
    if not found[1:]:
        return found
    text = f"Both {sheet.title(found[0])} and {sheet.title(found[1])} could be the {option}."
    if not sheet.header:
        raise refusal(text, columns_and_forms(sheet))
    advice = [
        Advice(f"If {sheet.title(x)} is the {option}", **{option: sheet.key(x)}) for x in found
    ]
    raise refusal(text, *advice[:4], Advice(f"To read no {option}", **{option: None}))
