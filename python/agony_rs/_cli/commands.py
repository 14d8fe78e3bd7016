"""What each command does."""

import sys
from typing import Any

import igraph

import agony_rs

from . import output
from .arguments import READING

_METHODS = {"static": "agony", "fluc": "agony_fluc", "seg": "agony_seg", "path": "agony_path"}
_COUNTS = {
    "left_out_draws": "draws left out",
    "left_out_unknown": "left out for an unknown name",
    "left_out_bad": "bad rows left out",
    "left_out_negative": "negative left out",
    "reversed_negative": "negative reversed",
    "comment_lines": "title or comment lines",
}


def rank(command: str, given: dict[str, Any]) -> None:
    """Reads a file, writes the table and the plot, and prints the summary to standard error."""
    file, destination = given.pop("file", "-"), given.pop("output", "-")
    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("Name a file, or send one to standard input.")
    write = output.writer(destination, file, has_ranks=command != "path")
    paint = output.painter(given.pop("plot"), file) if "plot" in given else None
    reading = {name: given.pop(name) for name in READING if name in given}
    graph = agony_rs.read(sys.stdin.buffer if file == "-" else file, **reading)
    if command != "static" and "time" not in graph.edge_attributes():
        raise ValueError(
            f"{command} needs times, and none were found. Name their column with time=, or use "
            "agony-rs static."
        )
    if (
        isinstance(given.get("bin"), str)
        and graph.es
        and isinstance(graph.es[0]["time"], int | float)
    ):
        raise ValueError(
            f"bin={given['bin']} needs dates, and the times are plain numbers. Give a number as "
            'bin=, or say what they count, as with time_format="unix".'
        )
    result = getattr(agony_rs, _METHODS[command])(graph, **given)
    if paint:  # First, because the reader of the table may leave before it ends.
        paint(graph, result)
    write(graph, result)
    print(_reading_summary(graph), result.summary(), sep="\n", file=sys.stderr)


def demo(seed: int = 0) -> None:
    """Ranks a generated company, and shows who moved beside what was planted."""
    graph = agony_rs.datasets.company(seed)
    result = agony_rs.agony_fluc(graph, lam=5, bin="1W")
    print(
        f"A generated company: {graph.vcount()} people and {graph.ecount():,} messages, most of "
        "them from above to below.\nRank 0 is the top.\n",
        result.summary(),
        "\nWho rose and fell:",
        sep="\n",
    )
    for name, week, before, after, _ in sorted(result.change_points().tolist(), key=lambda x: x[1]):
        person = graph.vs.find(name=name)
        truth = "{true_before} to {true_after} on {true_change}".format(**person.attributes())
        print(
            f"  {name} {'rose' if after < before else 'fell'} from rank {before} to {after} in the "
            f"week of {week} (planted: {truth if person['true_change'] else 'no change'})"
        )
    missed = [
        v["name"] for v in graph.vs if v["true_change"] and len({*result[v.index].values()}) < 2
    ]
    print(f"Planted changes that were not found: {', '.join(missed) or 'none'}")


def _reading_summary(graph: igraph.Graph) -> str:
    counts = [f"{words}: {graph[name]:,}" for name, words in _COUNTS.items() if graph[name]]
    lines = [f"Read {graph['rows']:,} rows", graph["read_as"], "; ".join(counts)]
    return "\n  ".join(filter(None, lines))
