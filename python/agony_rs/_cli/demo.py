"""`agony-rs demo`, which needs no file and no network."""

from pathlib import Path

from agony_rs._methods.auto import agony_auto
from agony_rs._results.temporal import TemporalHierarchy
from agony_rs.datasets import company

from .output import PAGE, Output


def demo(seed: int = 0, output: str | None = None) -> None:
    """Ranks a generated company, and shows who moved beside what was planted.

    `output` is where to write its page.
    """
    if output is not None:
        Output(output, (PAGE,), inputs=[])  # It refuses a bad name before the work.
    graph = company(seed)
    result = agony_auto(graph)
    assert isinstance(result, TemporalHierarchy)
    print(
        f"A generated company: {graph.vcount()} people and {graph.ecount():,} messages, most of "
        "them from above to below.\nRank 0 is the top.\n",
        result.summary(),
        "\nWho rose and fell. A move with q below 0.05 is unlikely to be chance.",
        sep="\n",
    )
    planted = {
        person["name"]: "{true_before} to {true_after} on {true_change}".format(
            **person.attributes()
        )
        for person in graph.vs.select(true_change_ne=None)
    }
    moves = result.moves()
    for row in moves.time.argsort(kind="stable"):
        name, before, after = moves.name[row], moves.before[row], moves.after[row]
        print(
            f"  {name} {'rose' if after < before else 'fell'} from rank {before} to {after} by "
            f"{moves.time[row]}, q = {moves.q[row]:.2g} (planted: {planted.get(name, 'no change')})"
        )
    missed = sorted(planted.keys() - set(moves.name))
    print(f"Planted changes that were not found: {', '.join(missed) or 'none'}")
    if output is not None:
        result.write_html(output, title="A generated company")
        print(f"\nTo move through the year, open {Path(output).expanduser().absolute()}")
