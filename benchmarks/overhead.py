"""What it costs to get a graph to the solver: `python benchmarks/overhead.py`."""

import time
from datetime import UTC
from zoneinfo import ZoneInfo

import igraph
import numpy as np

from agony_rs._contests.edge_values import Default
from agony_rs._reading.given import temporal_table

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
    stamps = np.datetime64("2020-01-01", "s") + random.integers(10**8, size=EDGES).astype("m8[s]")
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


if __name__ == "__main__":
    overhead()
