"""The summary that follows a table: what was read, and the figures of the result."""

from typing import Any

import numpy as np

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._results.result import Result

_ROWS = 10
_COUNTS = {
    "kept_draws": "draws kept",
    "left_out_draws": "draws left out",
    "left_out_unknown": "left out for an unknown name",
    "left_out_bad": "bad rows left out",
    "left_out_negative": "negative left out",
    "reversed_negative": "negative reversed",
    "comment_lines": "title or comment lines",
}


def text(edges: EdgeList, result: Any, table: Any, *, with_rows: bool) -> str:
    """`table` is what was written: the result itself, or a table that it gave."""
    report = edges.report
    counts = [f"{words}: {report[name]:,}" for name, words in _COUNTS.items() if report.get(name)]
    lines = [f"Read {report['rows']:,} rows"]
    lines += [f"  {line}" for line in (report["read_as"], "; ".join(counts)) if line]

    # Result.summary has a title and facts, without the rows that a subclass adds.
    facts = Result.summary(result).replace("Try agony_auto.", "Try agony-rs auto.")
    lines.append(facts.replace("; time= names them", "; --time names them"))
    if command := _explicit_command(edges, result):
        lines.append(f"  {'as flags':<12} {command}")
    if table is not result:
        lines.append(Result.summary(table))
        if with_rows and len(table):
            lines += table._lines(table._printed_rows()[:_ROWS])
    return "\n".join(lines)


def _explicit_command(edges: EdgeList, result: Any) -> str | None:
    """What gives the ranks of `agony_auto` again, with the same file and flags for reading."""
    if (settings := getattr(result, "settings", None)) is None:
        return None
    settings.pop("time", None)
    weights, draws = settings.pop("weights", None), int(edges.report.get("kept_draws", 0))
    words = ["fluc" if "lam" in settings else "static"]
    words += [f"--{k.replace('_', '-')} {v}" for k, v in settings.items() if v is not None]
    if draws:
        words.append("--keep-draws")
    if edges.has("weight") and not isinstance(weights, str):
        # Without weights, a win counts 1 and each half of a draw 0.5. No flag says anything else.
        if weights is not None and np.count_nonzero(weights != 1) != 2 * draws:
            return None
        words.append("--no-weights")
    return " ".join(words)
