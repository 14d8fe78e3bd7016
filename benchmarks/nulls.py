"""How often `agony_test` finds a hierarchy, with each null, in networks with and without one.

    python benchmarks/nulls.py [NETWORKS OF EACH KIND]

Each test is static and has 19 draws, so that p <= 0.05 means that the data beats all copies.
"""

import sys

import numpy as np
import pandas as pd

import agony_rs

NULLS = ("direction", "pair", "degree")


def coin_tosses(random: np.random.Generator) -> np.ndarray:
    """200 edges among 40 vertices."""
    return random.integers(40, size=(200, 2))


def unequal_degrees(random: np.random.Generator) -> np.ndarray:
    """Some send much and some receive much, but who sends to whom is chance."""
    sending, receiving = random.pareto(1.5, (2, 40)) + 0.1
    return np.column_stack([random.choice(40, 200, p=x / x.sum()) for x in (sending, receiving)])


def repeated_contests(random: np.random.Generator) -> np.ndarray:
    """A coin decides who leads in each pair of 10 vertices, and that one wins five contests."""
    ends = np.column_stack(np.triu_indices(10, 1))
    return np.where(random.random((45, 1)) < 0.5, ends, ends[:, ::-1]).repeat(5, axis=0)


def answered_levels(random: np.random.Generator) -> np.ndarray:
    """Four levels of 25, with edges from each to the next, of which 80% are answered."""
    upper = random.integers(75, size=900)
    lower = upper // 25 * 25 + random.integers(25, 50, len(upper))
    ends = np.unique(np.column_stack([upper, lower]), axis=0)
    return np.vstack([ends, ends[random.random(len(ends)) < 0.8, ::-1]])


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    print(f"| Network | {' | '.join(NULLS)} |\n|---|--:|--:|--:|")
    for kind in (coin_tosses, unequal_degrees, repeated_contests, answered_levels):
        found = np.zeros(len(NULLS))
        for seed in range(count):
            edges = pd.DataFrame(kind(np.random.default_rng(seed)), columns=["source", "target"])
            tests = [agony_rs.agony_test(edges, null=x, draws=19, seed=seed) for x in NULLS]
            found += [test.pvalue <= 0.05 for test in tests]
        print(f"| {kind.__name__} | {' | '.join(f'{x / count:.1%}' for x in found)} |", flush=True)
