"""`agony_order` beside igraph's `feedback_arc_set`: the upsets that each leaves, and the time.

    python benchmarks/order.py [--effort 1] [--data FOLDER] [--planted EDGES BACK_EDGES]

Both get the same igraph graph, without self loops and with parallel edges merged into weights.
igraph runs its default, the method of Eades, Lin and Smyth: its exact one does not end on networks
of this size. An upset that a mutual pair forces on every order is not counted. Times are the least
of three, in CPU seconds; a *solve* is `g.agony()` on the same graph.

--data      the folder with the real networks below; the default is AGONY_RS_DATA
--planted   two lists of edges: a network, and those of its edges that were planted to make cycles.
            The manual uses gnm_10000_50000_graph_w_extra_5000_path_len_0.edges and
            gnm_10000_50000_extra_5000_path_len_0.edges of Sun and co-authors (2017), from
            github.com/zhenv5/breaking_cycles_in_noisy_hierarchies.
"""

import argparse
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import igraph
import numpy as np
import pandas as pd
from solvers.problems import citations

import agony_rs

REAL = ["mathoverflow", "higgs_mention", "collegemsg", "atp_2000_2024"]
Pairs = set[tuple[int, int]]


def networks(given: argparse.Namespace) -> Iterator[tuple[str, np.ndarray, Pairs]]:
    """The name of each network, the ends of its edges, and the planted ones if they are known."""
    cited = citations(300_000)
    yield "citations", np.column_stack([cited.source, cited.target]), set()
    if given.planted:
        ends, planted = (np.loadtxt(file, dtype=np.int64) for file in given.planted)
        yield "planted", ends, set(map(tuple, planted.tolist()))
    for name in REAL if given.data else []:
        rows = pd.read_csv(Path(given.data, f"{name}.csv.gz"))
        yield (
            name,
            pd.factorize(rows[["source", "target"]].to_numpy().ravel())[0].reshape(-1, 2),
            set(),
        )


def timed(call: Callable[..., Any], **options: Any) -> tuple[Any, float]:
    seconds = []
    for _ in range(3):
        start = time.process_time()
        result = call(**options)
        seconds.append(time.process_time() - start)
    return result, min(seconds)


def describe(g: igraph.Graph, cut: list[int], planted: Pairs) -> str:
    """The weight of the cut beyond what mutual pairs force, and its F1 score on planted edges."""
    rest = g.copy()
    rest.delete_edges(cut)
    assert rest.is_dag()
    weight = dict(zip(g.get_edgelist(), g.es["weight"], strict=True))
    forced = sum(min(w, weight.get(ends[::-1], 0)) for ends, w in weight.items()) / 2
    text = f"{sum(g.es[cut]['weight']) - forced:,.0f}"
    if planted:
        found = {edge.tuple for edge in g.es[cut]}
        text += f" (F1 {2 * len(found & planted) / (len(found) + len(planted)):.2f})"
    return text


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--data", default=os.environ.get("AGONY_RS_DATA"))
    parser.add_argument("--planted", nargs=2)
    given = parser.parse_args()
    print("| Network | Edges | igraph | `agony_order` | Seconds, igraph | Ours | In solves |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, ends, planted in networks(given):
        g = igraph.Graph(edges=ends.tolist(), directed=True, edge_attrs={"weight": [1] * len(ends)})
        g.simplify(combine_edges="sum")
        theirs, their_time = timed(g.feedback_arc_set, weights="weight")
        ours, our_time = timed(agony_rs.agony_order, g=g, effort=given.effort)
        _, solve_time = timed(agony_rs.agony, g=g)
        cuts = (describe(g, cut, planted) for cut in (theirs, ours.upsets.tolist()))
        times = f"{their_time:.2f} | {our_time:.2f} | {our_time / solve_time:.1f}"
        print(f"| {name} | {g.ecount():,} | {' | '.join(cuts)} | {times} |", flush=True)


if __name__ == "__main__":
    main()
