"""Errors and warnings that name options, kept as values so that a command can spell them as flags.

    raise refusal("The dates may be in either order.", Advice("If so", time_format="day-first"))
    warnings.warn(Message("Name the column with ", keyword("time"), "."))

A `Message` is the text that a Python user reads. It also keeps its parts, and travels as the first
argument of an ordinary exception or warning.
"""

import json
from typing import Any, NamedTuple, Self, TypeAlias

_OUR_WORDS = {"layout", "negative", "time_format", "result_is", "codes", "same_names", "decimal"}
_OUR_WORDS |= {"encoding", "unranked", "weights_are", "penalty", "lam", "null", "scale", "method"}
"""The values of these options are in double quotes. Columns and cells are in single ones."""


class Keywords:
    """Options of a call, such as ``source='home', target='away'``."""

    def __init__(self, **options: Any) -> None:
        self.options = options

    def __str__(self) -> str:
        return ", ".join(f"{name}={_as_code(name, x)}" for name, x in self.options.items())


class Advice:
    """Options, and the condition under which they are right, such as "If it gives the winner"."""

    def __init__(self, condition: str, /, **options: Any) -> None:
        self.condition, self.options = condition, options

    def __str__(self) -> str:
        return f"{self.condition}, pass {Keywords(**self.options)}."


class Wording(NamedTuple):
    """What is said in one way to the caller of a function, and in another to that of a command."""

    python: str
    command: "Part"

    def __str__(self) -> str:
        return self.python


class Blank(str):
    """A value that the reader of a message fills in, such as the COLUMN of ``time=COLUMN``."""

    def __repr__(self) -> str:
        return str(self)


Part: TypeAlias = str | Keywords | Advice | Wording


class Message(str):
    """Its parts, one after the other. A piece of advice is a sentence of its own."""

    parts: list[Part]

    def __new__(cls, *parts: Part) -> Self:
        flat = [x for part in parts for x in (part.parts if isinstance(part, Message) else [part])]
        text = ""
        for part in flat:
            needs_space = isinstance(part, Advice) and not text.endswith("\n")
            text += f" {part}" if needs_space else str(part)
        message = super().__new__(cls, text.rstrip("\n"))
        message.parts = flat
        return message

    @property
    def advice(self) -> list[Advice]:
        return [part for part in self.parts if isinstance(part, Advice)]


def keyword(name: str) -> Keywords:
    """An option without a value, as in "name the column with ``time=``"."""
    return Keywords(**{name: ...})


def keywords_in_a_row(*names: str) -> Message:
    """Such as "``scores=``, ``result=`` and ``wins=``"."""
    parts: list[Part] = [part for name in names[:-1] for part in (keyword(name), ", ")]
    return Message(*parts[:-1], " and ", keyword(names[-1]))


def option_name(name: str) -> Wording:
    """An option as the subject of a sentence, as in "layout must be one of"."""
    return Wording(name, keyword(name))


def function_name(command: str) -> Wording:
    """The name of a function that is also a command, such as ``agony_auto``."""
    return Wording(f"agony_{command}", f"agony-rs {command}")


def read_call(options: Keywords) -> Wording:
    """A call of `read` with these options. Every command takes them itself."""
    return Wording(f"agony_rs.read(..., {options})", options)


def time_argument(name: str) -> Message:
    """How an error on a time refers to the argument that gave it. The flag for `t` is ``--at``."""
    return Message(Wording(f"the argument {name}", keyword("at" if name == "t" else name)))


def refusal(*parts: Part) -> ValueError:
    return ValueError(Message(*parts))


def message_of(problem: object) -> str:
    """The text of an exception or warning: its `Message`, if it has one."""
    said = problem.args[0] if isinstance(problem, Exception) and problem.args else problem
    return said if isinstance(said, Message) else str(problem)


def _as_code(name: str, value: Any) -> str:
    if value is ...:
        return ""
    return json.dumps(value, ensure_ascii=False) if name in _OUR_WORDS and value else repr(value)
