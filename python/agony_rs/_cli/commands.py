"""What each command does: read a file, rank it, take a table of the result, and write that."""

import math
import re
import sys
from pathlib import Path
from typing import Any

import agony_rs
from agony_rs._input.adapters.edge_list import EdgeList
from agony_rs._input.bins import is_span
from agony_rs._input.times import Times
from agony_rs._methods.read import read_edges
from agony_rs._methods.static import agony
from agony_rs._results.result import Result

from . import messages, output
from .flags import AUTOMATIC, READING, RESAMPLING

Flags = dict[str, Any]
"""The flags that were given, by their Python names. Each step takes out those that it uses."""

_ROWS_IN_SUMMARY = 10
_FOR_FLUC_ONLY = ("prior", "lam_decay", "ties")
_COUNTS = {
    "kept_draws": "draws kept",
    "left_out_draws": "draws left out",
    "left_out_unknown": "left out for an unknown name",
    "left_out_bad": "bad rows left out",
    "left_out_negative": "negative left out",
    "reversed_negative": "negative reversed",
    "comment_lines": "title or comment lines",
}


def run(command: str, given: Flags) -> None:
    """Writes the table and the plot, and prints the summary to standard error."""
    if command == "demo":
        from .demo import demo

        return demo(**given)
    file, destination = given.pop("file", "-"), given.pop("output", "-")
    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("Name a file, or send one to standard input.")
    inputs = [file, *_presence_file(given)]
    has_ranks = command in ("auto", "static", "fluc", "seg") and not {"at", "every"} & set(given)
    write = output.writer(destination, inputs, has_ranks=has_ranks)
    paint = output.painter(given.pop("plot"), inputs) if "plot" in given else None
    if destination.lower().endswith(".graphml"):
        given["ranks"] = True

    edges = _read(command, file, given)
    if command == "test" and not edges.has("time"):
        given.setdefault("lam", math.inf)  # Ranks that never change need no times.
    _check_times(command, edges, given)
    for_table = _take(given, "at", "every", "ranks", "presence")
    if command == "moves":
        for_table |= _take(given, "draws", keep=("seed", "progress"))
    result = _rank(command, edges, given)
    if "presence" in for_table:
        result = result.with_presence(for_table.pop("presence"))
    table = _table(command, result, for_table)

    if paint:  # First, because the reader of the table may leave before it ends.
        paint(edges, table)
    write(edges, table)
    messages.say(_reading_summary(edges.report))
    messages.say(_summary(result, table, is_shown=destination == "-" and sys.stdout.isatty()))


def _take(given: Flags, *names: str, keep: tuple[str, ...] = ()) -> Flags:
    """Those of these flags that were given. The ones to `keep` are also left for the next step."""
    taken = {name: given.pop(name) for name in names if name in given}
    return taken | {name: given[name] for name in keep if name in given}


def _presence_file(given: Flags) -> list[str]:
    """The file that ``--presence`` names, if it does. A wrong name fails before the work."""
    presence = given.get("presence")
    if not isinstance(presence, str) or is_span(presence):
        return []
    Path(presence).expanduser().stat()
    return [presence]


def _read(command: str, file: str, given: Flags) -> EdgeList:
    options = _take(given, *READING)
    if command in AUTOMATIC:
        options.setdefault("keep_draws", True)
    if "copies" in given:
        given["draws"] = given.pop("copies")
    try:
        return read_edges(sys.stdin.buffer if file == "-" else file, **options)
    except ValueError as error:
        if command not in RESAMPLING:
            raise
        raise ValueError(re.sub(r"\bdraws=(?!None)", "draws_column=", str(error))) from error


def _check_times(command: str, edges: EdgeList, given: Flags) -> None:
    """Refuses, before the work, what needs times or dates that the file does not have."""
    if not edges.has("time"):
        needing = [
            f"{name}=" for name in ("at", "every", "bin", "presence") if given.get(name) is not None
        ]
        is_static = command in ("auto", "static") or (command, given.get("lam")) == (
            "test",
            math.inf,
        )
        if needing or not is_static:
            raise ValueError(
                f"{needing[0] if is_static else command} needs times, and none were found. Name "
                "their column with time=, or rank without them: agony-rs auto FILE, or static."
            )
        return
    times_are_numbers = _are_numbers(edges.column("time"))
    for name in ("bin", "every", "at"):
        if times_are_numbers and isinstance(given.get(name), str) and given[name] != "auto":
            raise ValueError(
                f"{name}={given[name]!r} needs dates, and the times are plain numbers. Give a "
                f'number as {name}=, or say what they count, as with time_format="unix".'
            )
    for name, example in {"at": "2024-12-31", "every": "1mo", "presence": "90D"}.items():
        is_number = isinstance(given.get(name), int | float) and math.isfinite(given[name])
        if is_number and not times_are_numbers and len(edges.source):
            raise ValueError(
                f"{name}={given[name]} is a number, but the times are dates. Give it as in "
                f'{name}="{example}".'
            )


def _are_numbers(times: Any) -> bool:
    if isinstance(times, Times):
        return times.kind == "number"
    return len(times) > 0 and isinstance(times[0], int | float)


def _rank(command: str, edges: EdgeList, given: Flags) -> Any:
    if command in ("moves", "periods"):
        command = "fluc" if "lam" in given else "auto"
        if command == "auto" and (manual := _take(given, *_FOR_FLUC_ONLY)):
            raise ValueError(
                f"{min(manual)}= needs lam=. Without that, every setting is chosen for you."
            )
    call = agony if command == "static" else getattr(agony_rs, f"agony_{command}")
    return call(edges, **given)


def _table(command: str, result: Any, given: Flags) -> Any:
    """What is written: the result itself, or a table that it gives."""
    if command == "moves":
        return result.moves(**given)
    if command == "periods":
        return result.periods(given["every"])
    if "at" in given or "every" in given or (command == "auto" and "ranks" not in given):
        return result.standings(given.get("at"), every=given.get("every"))
    return result


def _summary(result: Any, table: Any, *, is_shown: bool) -> str:
    """The result's figures, and the top of its table unless that is on the screen already."""
    if table is result:
        lines = [result.summary()]
    else:  # Result.summary has a title and facts, without the rows that a subclass adds.
        lines = [Result.summary(result), Result.summary(table)]
        if not is_shown and len(table):
            lines += table._lines(table._printed_rows()[:_ROWS_IN_SUMMARY])
    return "\n".join(lines).replace("Try agony_auto.", "Try agony-rs auto.")


def _reading_summary(report: dict[str, Any]) -> str:
    counts = [f"{words}: {report[name]:,}" for name, words in _COUNTS.items() if report.get(name)]
    lines = [f"Read {report['rows']:,} rows", report["read_as"], "; ".join(counts)]
    return "\n  ".join(filter(None, lines))
