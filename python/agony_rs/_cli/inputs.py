"""From the files and the flags for reading to the edges of each group."""

import json
import sys
from pathlib import Path
from typing import Any, NamedTuple

from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.bins import is_span
from agony_rs._methods.read import read_edges, read_groups
from agony_rs._terminal import CONTROLS

from .flags import AUTOMATIC, READING, Flags, pick, take

_SAYING_WHO_WON = ("result", "scores", "wins")
_VOID_WITH = {
    "time": ("time_format",),
    **dict.fromkeys(_SAYING_WHO_WON, (*_SAYING_WHO_WON, "result_is", "codes")),
}
"""The saved options that no longer hold once a flag names another column."""


class Group(NamedTuple):
    """The edges of the input, or with ``--by`` those of one group."""

    edges: EdgeList
    by: str | None = None
    name: str = ""
    """The value of the column `by` in its rows."""

    @property
    def subject(self) -> str | None:
        """How a message on this group starts."""
        return None if self.by is None else f"Where {self.by!r} is {self.name!r}"


def opened(file: str) -> Any:
    """What `read` takes for this file."""
    if file != "-":
        return file
    if sys.stdin is None or sys.stdin.isatty():
        raise ValueError("Name a file, or send one to standard input.")
    return sys.stdin.buffer


def all_files(files: list[str], given: Flags) -> list[str]:
    """Every file that the command reads. Some that it could not read fail here, before the work."""
    if files.count("-") > 1:
        raise ValueError("Standard input can be only one of the files.")
    for file in files:
        opened(file)
    of_flags = []
    if (presence := presence_file(given)) is not None:
        Path(presence).expanduser().stat()
        of_flags.append(presence)
    if "read_with" in given:
        of_flags.append(given["read_with"])
    return files + of_flags


def presence_file(given: Flags) -> str | None:
    """The file that ``--presence`` names, unless it gives a length of time."""
    presence = given.get("presence")
    return presence if isinstance(presence, str) and not is_span(presence) else None


def reading_options(command: str, given: Flags) -> Flags:
    """Takes the options of `read` out of the flags, and adds those of ``--read-with``."""
    options = take(given, *READING)
    saved = _saved_options(given.pop("read_with")) if "read_with" in given else {}
    if (targets := options.get("target")) is not None:  # Only a race has an event in parts.
        is_race = (saved | options).get("layout") == "races"
        options["target"] = targets if is_race and targets[1:] else targets[-1]
    void: set[str] = set()
    for flag, dependent in _VOID_WITH.items():
        if options.get(flag) not in (None, saved.get(flag), [saved.get(flag)]):
            void.update(dependent)
    options = {name: value for name, value in saved.items() if name not in void} | options
    if command in AUTOMATIC:
        options.setdefault("keep_draws", True)
    return options


def groups(files: list[str], by: str | None, options: Flags) -> list[Group]:
    """All are read before any is ranked, so that a fault in the last shows at once."""
    several = [opened(file) for file in files]
    given = several if several[1:] or by == "file" else several[0]
    if by is None:
        return [Group(read_edges(given, **options))]
    found = [Group(edges, by, name) for name, edges in read_groups(given, by, **options)]
    if not found:
        raise ValueError(f"There are no rows, so {by!r} has no groups.")
    return found


def options_as_json(groups: list[Group], given: Flags) -> str:
    """The text for ``--read-with``: the options in which all groups agree, one on each line."""
    options = dict(groups[0].edges.options)
    for group in groups[1:]:
        theirs = group.edges.options
        options = {name: x for name, x in options.items() if name in theirs and theirs[name] == x}
    if groups[0].by is not None:
        options.pop("where", None)
    # Commands differ in whether they keep draws, so a "no" is worth saving too.
    options |= pick(given, "where", "keep_draws")
    lines = (f'  "{name}": {json.dumps(x, ensure_ascii=False)}' for name, x in options.items())
    safe = (CONTROLS.sub(lambda control: json.dumps(control[0])[1:-1], line) for line in lines)
    return "{\n" + ",\n".join(safe) + "\n}\n"


def _saved_options(file: str) -> Flags:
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
