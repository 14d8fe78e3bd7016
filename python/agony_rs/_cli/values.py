"""The values of flags: from the text of a command line to Python, and back.

A dict is written as ``home=0.4,rest=0.1`` and a list as ``a,b``. A comma before a space is part of
a name, as in "Lee, Ann". What cannot be written so is given as JSON.

The advice in a message is added to the end of a command line, so of a flag that is given twice the
later must prevail. `Parts` and `Merge` see to that.
"""

import json
import re
import shlex
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, get_args

from agony_rs._reading.read_options import TimeFormat

_COMMA = re.compile(r",(?=\S)")


def number(text: str) -> float:
    """Whole numbers stay integers, so that the objective is one. argparse shows this name."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def number_or_text(text: str) -> float | str:
    try:
        return number(text)
    except ValueError:
        return text


def lam(text: str) -> float | str:
    if isinstance(price := number_or_text(text), str) and price != "auto":
        raise ArgumentTypeError(f"{text!r} is neither a number nor auto")
    return price


def copies(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(
            f"{text!r} is not a count; to name the column that marks draws, use --draws-column"
        )
    return int(text)


def separator(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text


def time_format(text: str) -> str:
    if not set(text.split() or [""]) <= set(known := get_args(TimeFormat)):
        raise ArgumentTypeError(f"{text!r} is not made of the words {', '.join(known)}")
    return text


def items(text: str) -> list[Any]:
    """From ``a,b``."""
    with suppress(ValueError):
        if isinstance(listed := json.loads(text), list):
            return listed
    return _COMMA.split(text)


def numbers_by_name(text: str) -> dict[str, Any]:
    """From ``home=0.4,rest=0.1``."""
    return _pairs(text, _COMMA.split(text), number, "NAME=NUMBER, such as home=0.4")


def codes(text: str) -> dict[str, Any]:
    """From ``V=source,D=target``."""
    return _pairs(text, _COMMA.split(text), str, "CELL=MEANING, such as V=source")


def new_name(text: str) -> dict[str, Any]:
    """From ``Norby Utd=Norby United``."""
    return _pairs(text, [text], str, "OLD=NEW")


def condition(text: str) -> dict[str, Any]:
    """From ``behavior=chase,bite``."""
    return _pairs(text, [text], _COMMA.split, "COL=VALUE, such as behavior=chase,bite")


def _pairs(text: str, parts: list[str], read: Callable[[str], Any], form: str) -> dict[str, Any]:
    with suppress(ValueError):
        if isinstance(pairs := json.loads(text), dict):
            return pairs
    try:
        return {name: read(value) for name, value in (part.split("=", 1) for part in parts)}
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not of the form {form}") from None


class Parts(Action):
    """Adds a column to a list. One that is named a second time starts the list anew."""

    def __call__(self, parser: ArgumentParser, given: Namespace, value: Any, _: Any = None) -> None:
        setattr(given, self.dest, _extended(getattr(given, self.dest, None), [value]))


class Merge(Action):
    """Adds pairs to a dict. The lists of one key are joined as in `Parts`."""

    def __call__(self, parser: ArgumentParser, given: Namespace, value: Any, _: Any = None) -> None:
        pairs = dict(getattr(given, self.dest, None) or {})
        for key, new in value.items():
            old = pairs.get(key)
            are_lists = isinstance(old, list) and isinstance(new, list)
            pairs[key] = _extended(old, new) if are_lists else new
        setattr(given, self.dest, pairs)


def _extended(old: list[Any] | None, new: list[Any]) -> list[Any]:
    return new if not old or any(value in old for value in new) else old + new


def as_words(keywords: Mapping[str, Any]) -> str:
    """The flags that say what these Python keywords say, ready to be pasted into a shell."""
    return " ".join(word for name, value in keywords.items() for word in _words(name, value))


def flag_of(keyword: str) -> str:
    """In messages ``draws=`` is a column, which every command takes as ``--draws-column``."""
    return "--draws-column" if keyword == "draws" else f"--{keyword.replace('_', '-')}"


def _words(name: str, value: Any) -> list[str]:
    flag = flag_of(name)
    if value is None or value is False:
        return [f"--no-{name.replace('_', '-')}"]
    if value is True:
        return ["--own-weights" if name == "weights" else flag]
    if name in ("scores", "wins", "sides"):
        return [flag, *(shlex.quote(str(column)) for column in value)]
    # After a space, argparse would take a value that starts with a hyphen for the next flag.
    return [f"{flag}{'=' if x[:1] == '-' else ' '}{shlex.quote(x)}" for x in _texts(name, value)]


def _texts(name: str, value: Any) -> list[str]:
    """One text for each time that the flag is given."""
    if name == "separator" and value == "\t":
        return ["tab"]
    if not isinstance(value, Mapping):
        listed = list(map(str, _listed(value)))
        if name in ("keep", "covariates", "same_names"):
            return [_checked(",".join(listed), items, listed)]
        return listed
    if name == "where":
        cells = {str(column): list(map(str, _listed(x))) for column, x in value.items()}
        return [_checked(f"{k}={','.join(x)}", condition, {k: x}) for k, x in cells.items()]
    if name == "rename":
        return [_checked(f"{old}={new}", new_name, {old: new}) for old, new in value.items()]
    plain = ",".join(f"{key}={x}" for key, x in value.items())
    return [_checked(plain, codes if name == "codes" else numbers_by_name, dict(value))]


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _checked(plain: str, read: Callable[[str], Any], value: Any) -> str:
    """The plain text if it reads back as the value, and else JSON."""
    with suppress(ArgumentTypeError):
        if plain.isprintable() and read(plain) == value:
            return plain
    return json.dumps(value, ensure_ascii=False)
