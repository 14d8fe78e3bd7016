"""What each command does: read a file, rank it, take a table of the result, and write that."""

import math
import re
import sys
from pathlib import Path
from typing import Any

import agony_rs
from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._contests.bins import is_span
from agony_rs._methods.read import read_edges
from agony_rs._methods.static import agony

from . import messages, output, summary
from .checks import check_times
from .flags import AUTOMATIC, READING, RESAMPLING, Flags

_FOR_FLUC_ONLY = ("prior", "lam_decay", "ties")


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

    names_weights = given.get("weights") is not None
    edges = _read(command, file, given)
    if names_weights and edges.has("weight"):
        given["weights"] = "weight"  # Else agony_auto may drop them.
    if command == "test" and not edges.has("time"):
        given.setdefault("lam", math.inf)  # Ranks that never change need no times.
    check_times(command, edges, given)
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
    is_on_screen = destination == "-" and sys.stdout.isatty()
    messages.say(summary.text(edges, result, table, with_rows=not is_on_screen))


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
