"""From the files and the flags for reading to the edges of each group."""

import sys
from pathlib import Path
from typing import Any, NamedTuple

from agony_rs._contests.adapters import EdgeList
from agony_rs._methods.read import read_edges, read_groups

from .flags import AUTOMATIC, READING, Flags, take

_SAYING_WHO_WON = ("result", "scores", "wins")
_VOID_WITH = {
    "time": ("time_format",),
    **dict.fromkeys(_SAYING_WHO_WON, (*_SAYING_WHO_WON, "result_is", "codes")),
}
"""The saved options that no longer hold once a flag names another column."""


class Network(NamedTuple):
    """The edges of the input, or with ``--by`` those of one group."""

    edges: EdgeList
    by: str | None = None
    group: str = ""

    @property
    def subject(self) -> str | None:
        """How a message on this group starts."""
        return None if self.by is None else f"Where {self.by!r} is {self.group!r}"


def opened(file: str) -> Any:
    """What `read` takes for this file."""
    if file != "-":
        return file
    if sys.stdin is None or sys.stdin.isatty():
        raise ValueError("Name a file, or send one to standard input.")
    return sys.stdin.buffer


def reading_options(command: str, given: Flags) -> Flags:
    """Takes the options of `read` out of the flags, and adds those of ``--read-with``."""
    options = take(given, *READING)
    saved = _saved_options(given.pop("read_with")) if "read_with" in given else {}
    if (targets := options.get("target")) is not None:  # Only a race has an event in parts.
        is_race = (saved | options).get("layout") == "races"
        options["target"] = targets if is_race and targets[1:] else targets[-1]
    changed = [x for x in _VOID_WITH if options.get(x) not in (None, saved.get(x), [saved.get(x)])]
    void = {name for flag in changed for name in _VOID_WITH[flag]}
    options = {name: value for name, value in saved.items() if name not in void} | options
    if command in AUTOMATIC:
        options.setdefault("keep_draws", True)
    return options


def networks(files: list[str], by: str | None, options: Flags) -> list[Network]:
    """All are read before any is ranked, so that a fault in the last shows at once."""
    several = [opened(file) for file in files]
    given = several if several[1:] or by == "file" else several[0]
    if by is None:
        return [Network(read_edges(given, **options))]
    groups = [Network(edges, by, group) for group, edges in read_groups(given, by, **options)]
    if not groups:
        raise ValueError(f"There are no rows, so {by!r} has no groups.")
    return groups


def _saved_options(file: str) -> Flags:
    import json

    how = "Save the options with agony-rs read FILE -o OPTIONS.json."
    try:
        saved = json.loads(Path(file).expanduser().read_bytes())
    except (ValueError, RecursionError) as cause:
        raise ValueError(f"{file} is not JSON ({cause}). {how}") from None
    if not isinstance(saved, dict):
        raise ValueError(f"{file} holds no options for reading. {how}")
    if unknown := [name for name in saved if name not in READING]:
        raise ValueError(
            f"{file} has the key {unknown[0]!r}, which is no option for reading. {how}"
        )
    return saved
