"""What the command says on standard error: summaries, warnings and errors."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from agony_rs._advice import Advice, Keywords, Message, Wording, message_of, refusal
from agony_rs._record.table_columns import Columns
from agony_rs._terminal import printable

from .inputs import Group
from .values import as_words, flag_of

_ROWS = 10
_ROWS_OF_A_GROUP = 3
_MOST_STARTS = 50
"""More starts than these would make a line of flags longer than a screen."""
_COUNTS = {
    "kept_draws": "draws kept",
    "left_out_draws": "draws left out",
    "left_out_where": "not asked for",
    "left_out_mirrored": "left out as listed from the other side",
    "left_out_unknown": "left out for an unknown name",
    "left_out_bad": "bad rows left out",
    "left_out_negative": "negative left out",
    "reversed_negative": "negative reversed",
    "comment_lines": "title or comment lines",
}


def say(lines: list[str]) -> None:
    """Prints some lines. If standard error is closed or full they are dropped, and work goes on."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(*map(printable, lines), sep="\n", file=sys.stderr)


def error(problem: object) -> None:
    _report("error", problem)


def warning(message: object, *_: object, **__: object) -> None:
    """It can stand in for `warnings.showwarning`."""
    _report("warning", message)


def _report(kind: str, problem: object) -> None:
    say(f"agony-rs: {kind}: {as_flags(message_of(problem))}".split("\n"))


@contextmanager
def about(subject: str | None) -> Iterator[None]:
    """Starts each warning and error of the block with its subject, such as a group or a file."""
    if subject is None:
        yield
        return

    def with_subject(problem: object) -> Message:
        return Message(f"{subject}: ", as_flags(message_of(problem)))

    with warnings.catch_warnings():
        warnings.showwarning = lambda problem, *_, **__: warning(with_subject(problem))
        try:
            yield
        except ValueError as cause:
            raise refusal(with_subject(cause)) from cause


def as_flags(message: str) -> str:
    """A message in the words of the command: `negative="drop"` is `--negative drop`.

    Plain text names no option, and only loses its line breaks. On a terminal, each piece of advice
    has a line of its own.
    """
    if not isinstance(message, Message):
        return message.replace("\n", " ")
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    text, follows_advice = "", False
    for part in message.parts:
        part = part.command if isinstance(part, Wording) else part
        if isinstance(part, Advice):  # It has no full stop, so that it can be pasted.
            if on_terminal or text.endswith("\n"):
                text = text.rstrip("\n") + f"\n  {part.condition}"
            elif follows_advice:
                text += f"; {part.condition[0].lower()}{part.condition[1:]}"
            else:
                text += f" {part.condition}"
            text += f", pass {as_words(part.options)}"
        elif isinstance(part, Keywords):
            options = part.options.items()
            text += " ".join(flag_of(k) if x is ... else as_words({k: x}) for k, x in options)
        else:
            text += str(part)
        follows_advice = isinstance(part, Advice)
    return text.rstrip("\n")


def summary_of_reading(group: Group) -> list[str]:
    """How many rows there were, which columns were used, and what was left out."""
    report: dict[str, Any] = dict(group.edges.report)
    title = f"Read {report['rows']:,} rows"
    if group.by is not None:
        rows = report["rows"] - report.pop("left_out_where", 0)
        title = f"Read {rows:,} rows where {group.by} is {group.name}"
    counts = [f"{words}: {report[name]:,}" for name, words in _COUNTS.items() if report.get(name)]
    return [title, *(f"  {line}" for line in (report["read_as"], "; ".join(counts)) if line)]


def summary_of_result(command: str, group: Group, result: Any) -> list[str]:
    """What was read, and the summary of the result with flags in place of Python."""
    said = summary_of_reading(group) + [f"  {sentence}" for sentence in group.edges.examples[:1]]
    facts = _for_the_command(result._summary_facts())
    facts.pop("same as", None)
    if command != "ratings" and (settings := getattr(result, "settings", None)):
        if (starts := len(settings.get("start", ()))) <= _MOST_STARTS:
            facts["as flags"] = _settings_as_flags(command, group, settings)
        else:
            facts["settings"] = f"too many for flags, with a start for each of {starts:,} vertices"
    return said + titled(result._title(), facts)


def summary_of_table(group: Group, table: Any, written: Columns | None) -> list[str]:
    """The heading of a table. If it was `written` and is not on the screen, its first rows too."""
    facts = _for_the_command(table._summary_facts())
    if written is None or not len(table):
        return titled(table._title(), facts)
    rows = table._printed_rows()[: _ROWS if group.by is None else _ROWS_OF_A_GROUP]
    if unwritten := [name for name in table._cells(rows) if name not in written]:
        facts["not written"] = f"{', '.join(unwritten)}; --full writes all columns"
    said = [*titled(table._title(), facts), *table._lines(rows)]
    if len(rows) < len(table):
        said.append(f"  {len(rows):,} of the {len(table):,} rows that were written.")
    return said


def titled(title: str, facts: dict[str, str]) -> list[str]:
    """As `Result.summary` sets them."""
    return [title, *(f"  {label:<12} {fact}" for label, fact in facts.items())]


def _for_the_command(facts: dict[str, str]) -> dict[str, str]:
    return {label: as_flags(fact) for label, fact in facts.items()}


def _settings_as_flags(command: str, group: Group, settings: dict[str, Any]) -> str:
    """What gives the same ranks again, with the same file and flags for reading."""
    edges, drops_weights = group.edges, settings.pop("weights", "weight") is None
    settings.pop("time", None)
    settings.pop("chances", None)  # They change no rank.
    flags = {name: value for name, value in settings.items() if value not in (None, {})}
    if edges.report.get("kept_draws"):
        flags["keep_draws"] = True
    if drops_weights and edges.has("weight"):
        flags["weights"] = None
    if group.by is not None:
        flags["where"] = {group.by: group.name}
    if command != "backtest":
        command = "fluc" if "lam" in settings else "static"
    return f"{command} {as_words(flags)}".rstrip()
