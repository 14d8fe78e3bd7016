"""`h.update(new)` beside the same call on all edges: `python benchmarks/update.py`.

The times are of the processor, for the whole call on an igraph graph. Tennis needs AGONY_RS_DATA.
"""

import os
import time
from itertools import pairwise
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
from solvers.problems import planted

from agony_rs import agony_fluc

WEEK = 7 * 86_400
LOGISTIC = {"lam": 2, "penalty": "logistic", "prior": 0.3}
FINE = LOGISTIC | {"prior": 1, "resolution": 256, "lam_decay": 0.25}


def graph(rows):
    """Only the vertices of these rows, by name."""
    ends, names = pd.factorize(np.column_stack([rows.source, rows.target]).ravel())
    g = igraph.Graph(len(names), ends.reshape(-1, 2).tolist(), directed=True)
    g.vs["name"], g.es["time"] = names.tolist(), rows.time.tolist()
    return g


def timed(call, *arguments, **options):
    start = time.process_time()
    return call(*arguments, **options), time.process_time() - start


def compare(name, rows, ends, options):
    """The rows up to the first of `ends` are solved, and the others come in pieces."""
    h, fresh_seconds, update_seconds = agony_fluc(graph(rows[: ends[0]]), **options), 0, 0
    for start, end in pairwise(ends):
        h, seconds = timed(h.update, graph(rows[start:end]))
        update_seconds += seconds / (len(ends) - 1)
        fresh, seconds = timed(agony_fluc, graph(rows[:end]), **options)
        fresh_seconds += seconds / (len(ends) - 1)
        assert np.array_equal(h.rank, fresh.rank)
    figures = f"{1000 * fresh_seconds:.0f} | {1000 * update_seconds:.0f}"
    print(f"| {name} | {figures} | {fresh_seconds / update_seconds:.1f} |", flush=True)


def main():
    print("| Update | Fresh (ms) | Update (ms) | Ratio |\n|---|---|---|---|")
    if folder := os.environ.get("AGONY_RS_DATA"):
        tennis = pd.read_csv(Path(folder) / "atp_2000_2024.csv.gz").sort_values("time")
        weeks = np.flatnonzero(np.diff(tennis.time // WEEK)) + 1
        compare("tennis, each of the last 12 weeks", tennis, weeks[-13:], {"lam": 1})
        compare("the same, logistic", tennis, weeks[-13:], LOGISTIC)
        compare("the same, as fine as ratings", tennis, weeks[-13:], FINE)
    million = pd.DataFrame(vars(planted(1_000_000, 15, 1000))).sort_values("time")
    compare("a million edges, the last 1,000", million, [999_000, 1_000_000], {"lam": 1})


if __name__ == "__main__":
    main()
