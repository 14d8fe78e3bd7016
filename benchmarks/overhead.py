"""What the Python side costs: `python benchmarks/overhead.py`.

Prints the tables of docs/overhead.md. The last one needs OR-Tools and the Enron data.
"""

import os
import subprocess
import sys
import time
from datetime import UTC
from zoneinfo import ZoneInfo

import igraph
import numpy as np

import agony_rs
from agony_rs._input.build import temporal_table
from agony_rs._input.weights import Default

EDGES = 1_000_000
ROUNDS = 5


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def fastest(*works):
    """The best time of each, taken in turn so that all meet the same noise."""
    return np.min([[seconds(work) for work in works] for _ in range(ROUNDS)], axis=0)


def kinds_of_time(random):
    """Three years of times in no order, each with the bin to pass."""
    stamps = np.datetime64("2020-01-01", "s") + random.integers(10**8, size=EDGES)
    paris = ZoneInfo("Europe/Paris")
    yield "integers", stamps.astype(np.int64).tolist(), None
    yield "floats", (stamps.astype(np.int64) / 7).tolist(), None
    yield "dates", stamps.astype("M8[D]").tolist(), None
    yield "datetimes", stamps.tolist(), None
    yield "datetimes, by day", stamps.tolist(), "1D"
    aware = [stamp.replace(tzinfo=UTC).astimezone(paris) for stamp in stamps.tolist()]
    yield "zone-aware datetimes, by day", aware, "1D"
    yield "`datetime64` scalars", list(stamps), None
    yield "ISO text", np.datetime_as_string(stamps).tolist(), None


def overhead():
    """All that `agony_fluc` does outside the solver is to build the table."""
    random = np.random.default_rng(0)
    g = igraph.Graph(n=EDGES // 15, directed=True)
    g.add_edges(random.integers(g.vcount(), size=(EDGES, 2)).tolist())
    g.es["weight"] = random.integers(1, 5, EDGES).tolist()
    print("| Times | igraph hands over (ms) | All but the solver (ms) | Ratio |\n|---|---|---|---|")
    for kind, g.es["time"], bin in kinds_of_time(random):
        theirs, ours = fastest(
            lambda: (g.get_edgelist(), g.es["time"], g.es["weight"]),
            lambda bin=bin: temporal_table(
                g, time="time", weights=Default.WEIGHTS, bin=bin, source=None, target=None
            ),
        )
        print(f"| {kind} | {1000 * theirs:.0f} | {1000 * ours:.0f} | {ours / theirs:.2f} |")


def import_time():
    code = (
        "import igraph, numpy, time; start = time.perf_counter(); import agony_rs; "
        "print(time.perf_counter() - start)"
    )
    # An installed package has its bytecode, which the first round writes here.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", code]
    best = min(float(subprocess.check_output(command, env=environment)) for _ in range(ROUNDS))
    print(f"\n`import agony_rs` adds {1000 * best:.0f} ms to igraph and NumPy.\n")


def circulation(g):
    """The merged arcs (tail, head, capacity, cost) of the dual of fluc at lam=1."""
    ends = np.array(g.get_edgelist())
    days = np.unique(np.array(g.es["time"], "M8[D]"), return_inverse=True)[1]
    keys = (ends * len(days) + days[:, None])[ends[:, 0] != ends[:, 1]]
    pairs, nodes = np.unique(keys, return_inverse=True)
    edges, weights = np.unique(nodes.reshape(-1, 2), axis=0, return_counts=True)
    steps = np.flatnonzero(np.diff(pairs // len(days)) == 0)
    return (
        np.concatenate([edges[:, 0], steps, steps + 1]),
        np.concatenate([edges[:, 1], steps + 1, steps]),
        np.concatenate([weights, np.ones(2 * len(steps), dtype=int)]),
        np.repeat([-1, 0], [len(edges), 2 * len(steps)]),
    )


def enron():
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    g = agony_rs.datasets.enron()
    arcs = circulation(g)
    solvers = [SimpleMinCostFlow() for _ in range(ROUNDS)]
    for solver in solvers:
        solver.add_arcs_with_capacity_and_unit_cost(*arcs)
    unsolved = iter(solvers)
    theirs, ours = fastest(lambda: next(unsolved).solve(), lambda: g.agony_fluc(lam=1))
    if -solvers[0].optimal_cost() != g.agony_fluc(lam=1).objective:
        sys.exit("The objectives differ.")
    print("| Enron by day | Time (ms) | Ratio |\n|---|---|---|")
    print(f"| the whole call `g.agony_fluc(lam=1)` | {1000 * ours:.0f} | 1 |")
    print(
        f"| OR-Tools' `SimpleMinCostFlow.solve` alone | {1000 * theirs:.0f} | {theirs / ours:.1f} |"
    )


if __name__ == "__main__":
    overhead()
    import_time()
    enron()
