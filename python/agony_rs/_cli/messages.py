"""What the command says on standard error: summaries, warnings and errors."""

import ast
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from agony_rs._terminal import printable

from .reading_flags import READING
from .values import as_words, flag_of

_NAMES = "|".join(READING) + (
    "|at|bin|budget|by|chances|changes|confidence|effects|effort|every|folds|k|lam_decay|margins"
    "|(?:min_|max_)?lam|max_solves|method|names|null|penalty|presence|prior|resolution|scale|seed"
    "|sides|since|ties|times|times_format"
)
_TEXT = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')"""
"""Text in quotes, as Python spells it."""
_VALUE = (
    rf"""{_TEXT}|\[(?:{_TEXT}|[^]'"])*+\]|\{{(?:{_TEXT}|[^}}'"])*+\}}|\((?:{_TEXT}|[^)'"])*+\)"""
    r"|-?\w+(?:[.-]\d+)*(?![\w(])"
)
"""Text, a list, a dict, a tuple, a word or a number."""
_KEYWORD = rf"\b(?:{_NAMES})=(?:{_VALUE})"
_PART = (
    rf", pass (?P<advice>{_KEYWORD}(?:, {_KEYWORD})*)\.(?P<next> [A-Z]|$)"
    rf"|(?<!\w){_TEXT}|\b(?P<name>{_NAMES})=(?P<value>{_VALUE})?"
)
"""A piece of advice with the letter that follows it, the user's own text, or a single keyword."""
_IN_OUR_WORDS = {
    r"^the argument t\b": "--at",
    r"^the argument since\b": "--since",
    r"^draws=(?=[\d,]+ would)": "--draws ",
    r"agony_rs\.read\(\.\.\., ([^()]*)\)": r"\1",
    r"Call agony_auto\((penalty=[^()]*)\)": r"Use \1",
    r"\b(Try|Call) agony_auto(?:\(\))?": r"\1 agony-rs auto",
    "to with_presence of their result": "as presence=",
    r"To read one group, pass where=\{(?:.*, )?('[^']*'|\d+): '": (
        r"To rank each group by itself, pass by=\1. \g<0>"
    ),
}
"""What the Python calls say, and what the command says in its place."""


def say(lines: list[str]) -> None:
    """Prints some lines. If standard error is closed or full they are dropped, and work goes on."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(*map(printable, lines), sep="\n", file=sys.stderr)


def error(message: object) -> None:
    """Prints an error as one line."""
    _report("error", message)


def warning(message: object, *_: object, **__: object) -> None:
    """Prints a warning as one line. It can stand in for `warnings.showwarning`."""
    _report("warning", message)


def _report(kind: str, message: object) -> None:
    """On a terminal, each piece of advice has a line of its own."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    text = as_flags(str(message).replace("\n", " "), "\n  " if on_terminal else "; ")
    if on_terminal:
        text = re.sub(r"(?<=\.) (?=[^.\n]*, pass --)", "\n  ", text, count=1)
    say(f"agony-rs: {kind}: {text}".split("\n"))


@contextmanager
def about(subject: str | None) -> Iterator[None]:
    """Starts each warning and error of the block with its subject, such as a group or a file."""
    if subject is None:
        yield
        return
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warning(f"{subject}: {message}")
        try:
            yield
        except ValueError as cause:
            raise ValueError(f"{subject}: {cause}") from cause


def as_flags(message: str, after_advice: str = "; ") -> str:
    """Rewrites the keywords in a message as flags: `negative="drop"` is `--negative drop`.

    Advice such as ``, pass a=1, b=2.`` loses its commas and its full stop, to be fit for pasting.
    """

    def flags(match: re.Match[str]) -> str:
        if match["advice"]:
            found = re.findall(rf"(\w+)=({_VALUE})", match["advice"])
            words = as_words({name: _value(text) for name, text in found})
            following = match["next"].strip()
            following = following if "\n" in after_advice else following.lower()
            return f", pass {words}{following and after_advice}{following}"
        if match["value"]:
            return as_words({match["name"]: _value(match["value"])})
        return flag_of(match["name"]) if match["name"] else match[0]  # In quotes, it is the user's.

    for theirs, ours in _IN_OUR_WORDS.items():
        message = re.sub(theirs, ours, message)
    return re.sub(_PART, flags, message) if "=" in message else message


def _value(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text
