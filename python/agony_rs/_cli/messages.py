"""What the command says on standard error: summaries, warnings and errors."""

import re
import sys
from contextlib import suppress

from agony_rs._terminal import printable

from .flags import READING

_KEYWORDS = "|".join(READING) + (
    "|at|bin|budget|changes|confidence|draws_column|effort|every|folds|k|lam_decay"
    "|(?:min_|max_)?lam|max_solves|method|null|penalty|presence|prior|resolution|seed|ties"
)
_KEYWORD = rf"""\b(?P<name>{_KEYWORDS})=(?P<value>"[^"]*"|'[^']*'|\w+(?:\.\d+)?(?![\w(]))?"""


def say(text: str) -> None:
    """Prints some lines. If standard error is closed or full they are dropped, and work goes on."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(*map(printable, text.split("\n")), sep="\n", file=sys.stderr)


def error(message: object) -> None:
    """Prints an error as one line."""
    say("agony-rs: error: " + _one_line(message))


def warning(message: object, *_: object, **__: object) -> None:
    """Prints a warning as one line. It can stand in for `warnings.showwarning`."""
    say("agony-rs: warning: " + _one_line(message))


def _one_line(message: object) -> str:
    return as_flags(str(message)).replace("\n", " ")


def as_flags(message: str) -> str:
    """Rewrites the keywords in a message as flags: `negative="drop"` is `--negative drop`."""

    def flag(match: re.Match[str]) -> str:
        if not match["name"]:  # Text in quotes is the user's.
            return match[0]
        name, value = match["name"].replace("_", "-"), (match["value"] or "").strip("\"'")
        if value in ("None", "False"):
            return f"--no-{name}"
        return f"--{name}" if value in ("", "True") else f"--{name} {value}"

    message = re.sub(r"^the argument t\b", "--at", message)
    message = message.replace("to with_presence of their result", "as presence=")
    return re.sub(rf"(?<!\w)'[^']*'|{_KEYWORD}", flag, message)
