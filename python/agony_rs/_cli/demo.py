"""`agony-rs demo`, which needs no file and no network."""

import agony_rs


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
