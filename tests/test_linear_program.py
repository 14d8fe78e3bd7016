"""Small random problems, solved again as linear programs.

The constraints are differences, so the programs have whole optima, and the optimum with the least
sum of ranks is the pointwise smallest.
"""

import math
from itertools import pairwise

import igraph
import numpy as np
import pytest
from scipy.optimize import linprog

import agony_rs

SEEDS = range(40)
# Integer ranks and halves as prices keep distinct costs at least 0.5 apart.
SMALL = 1e-3


def least_cost(nodes, arcs, top=None, rank_price=0.0):
    """Ranks and least cost of arcs (u, v, capacity, shift), or None if there are none."""
    rows = np.zeros((len(arcs), nodes + len(arcs)))
    for i, (u, v, capacity, _) in enumerate(arcs):
        rows[i, u] += 1
        rows[i, v] -= 1
        rows[i, nodes + i] = -1 if capacity < math.inf else 0
    costs = [rank_price] * nodes + [c if c < math.inf else 0 for _, _, c, _ in arcs]
    bounds = [(0, top)] * nodes + [(0, None)] * len(arcs)
    found = linprog(costs, rows, [-shift for *_, shift in arcs], bounds=bounds, method="highs-ds")
    return None if found.status == 2 else (np.rint(found.x[:nodes]).tolist(), found.fun)


def reduction(g, lam, timed=True, home=0):
    """The active pairs and the arcs, straight from the definition. `home` is in ranks."""
    counted = [e for e in g.es if e.source != e.target and e["weight"]]
    shifts = [1 - (home and home * e["home"]) for e in counted]
    edges = [
        ((e.source, e["time"] * timed), (e.target, e["time"] * timed), e["weight"]) for e in counted
    ]
    pairs = sorted({pair for *ends, _ in edges for pair in ends})
    arcs = [
        (pairs.index(u), pairs.index(v), weight, shift)
        for (u, v, weight), shift in zip(edges, shifts, strict=True)
    ]
    for i, (a, b) in enumerate(pairwise(pairs)):
        if a[0] == b[0]:
            arcs += [(i, i + 1, lam, 0), (i + 1, i, lam, 0)]
    return pairs, arcs


def options(seed):
    lam = [0, 0.5, 1, 2, math.inf][seed % 5]
    k = [None, None, 1, 2, 3, None, 2][seed % 7]
    return lam, k, None if k is None else k - 1


@pytest.mark.parametrize("seed", SEEDS)
def test_top_is_the_pointwise_smallest_optimum(seed, random_graph):
    g, (lam, k, top) = random_graph(seed), options(seed)
    pairs, arcs = reduction(g, lam)
    h = g.agony_fluc(lam, k=k)

    assert list(zip(h.vertex, h.time, strict=True)) == pairs
    assert h.objective == pytest.approx(least_cost(len(pairs), arcs, top)[1])
    assert h.rank.tolist() == least_cost(len(pairs), arcs, top, SMALL)[0]
    assert h.verify()


@pytest.mark.parametrize("seed", SEEDS)
def test_bottom_is_the_largest_optimum_within_as_many_levels(seed, random_graph):
    g, (lam, k, _) = random_graph(seed), options(seed)
    pairs, arcs = reduction(g, lam)
    levels = g.agony_fluc(lam, k=k).levels
    h = g.agony_fluc(lam, k=k, ties="bottom")

    assert h.rank.tolist() == least_cost(len(pairs), arcs, levels - 1, -SMALL)[0]
    assert h.verify()


@pytest.mark.parametrize("seed", SEEDS)
def test_steady_is_the_smallest_optimum_with_least_fluctuation(seed, random_graph):
    g, (lam, k, top) = random_graph(seed), options(seed)
    pairs, arcs = reduction(g, lam + 0.01)
    h = g.agony_fluc(lam, k=k, ties="steady")

    assert h.objective == g.agony_fluc(lam, k=k).objective
    assert h.rank.tolist() == least_cost(len(pairs), arcs, top, 1e-5)[0]
    assert h.verify()


@pytest.mark.parametrize("seed", SEEDS)
def test_static_ranks_are_the_smallest_and_the_largest_optimum(seed, random_graph):
    g, (_, k, top) = random_graph(seed, vertices=9, edges=16), options(seed)
    pairs, arcs = reduction(g, 0, timed=False)
    high, low = g.agony(k=k), g.agony(k=k, ties="bottom")
    ranked = [vertex for vertex, _ in pairs]

    assert np.flatnonzero(high.rank >= 0).tolist() == ranked
    assert high.agony == low.agony == pytest.approx(least_cost(len(pairs), arcs, top)[1])
    assert high.rank[ranked].tolist() == least_cost(len(pairs), arcs, top, SMALL)[0]
    assert low.rank[ranked].tolist() == least_cost(len(pairs), arcs, high.levels - 1, -SMALL)[0]


@pytest.mark.parametrize("seed", range(20))
def test_a_home_advantage_shifts_the_arcs(seed, random_graph):
    g, (lam, k, top), home = random_graph(seed), options(seed), [1, 2, -1][seed % 3]
    g.es["home"] = np.random.default_rng(seed).integers(-1, 2, g.ecount()).tolist()
    g["meaning"] = '{"home": "home"}'
    pairs, arcs = reduction(g, lam, home=home)
    h = g.agony_fluc(lam, k=k, effects={"home": home})

    assert h.objective == pytest.approx(least_cost(len(pairs), arcs, top)[1])
    assert h.rank.tolist() == least_cost(len(pairs), arcs, top, SMALL)[0]
    assert h.bounds()[1].tolist() == least_cost(len(pairs), arcs, h.levels - 1, -SMALL)[0]
    assert h.agony == h.edge_agony.sum()
    assert h.verify()


@pytest.mark.parametrize("seed", range(20))
def test_real_weights_reach_the_least_objective(seed, random_graph):
    g, random = random_graph(seed), np.random.default_rng(seed)
    g.es["weight"], lam = random.lognormal(size=g.ecount()).tolist(), random.random()
    pairs, arcs = reduction(g, lam)
    h = g.agony_fluc(lam)

    assert h.objective == pytest.approx(least_cost(len(pairs), arcs)[1], rel=1e-7)
    assert h.agony == pytest.approx(h.edge_agony.sum(), rel=1e-12)


def test_the_general_problem_is_solved_or_found_infeasible():
    outcomes = set()
    for seed in range(120):
        random = np.random.default_rng(seed)
        source, target = random.integers(6, size=(2, 12))
        capacity = random.choice([0, 0.5, 1, 3, math.inf], 12)
        shift = random.integers(-3, 4, 12)
        arcs = list(zip(source, target, capacity, shift, strict=True))
        smallest = least_cost(7, arcs, rank_price=SMALL)
        outcomes.add(smallest is None)
        if smallest is None:
            with pytest.raises(ValueError, match="infeasible"):
                agony_rs.gen_agony(source, target, capacity, shift, n=7)
            continue
        rank, flow, objective = agony_rs.gen_agony(source, target, capacity, shift, n=7)

        assert rank.tolist() == smallest[0]
        assert objective == pytest.approx(least_cost(7, arcs)[1]) == flow @ shift
        assert ((flow >= 0) & (flow <= capacity)).all()
        assert (np.bincount(source, flow, 7) == np.bincount(target, flow, 7)).all()
    assert outcomes == {True, False}


def test_a_deep_hierarchy_has_the_ranks_that_rounds_alone_give():
    """Its rounds stall, so scaling takes over, but not beneath a limit on the levels."""
    random = np.random.default_rng(0)
    citing = random.integers(1, 6_000, 60_000)
    ends = np.stack([citing, citing * (1 - random.exponential(0.15, 60_000) % 1)]).astype(int)
    ends[:, :300] = ends[::-1, :300]
    g = igraph.Graph(6_000, ends.T.tolist(), directed=True)
    h = g.agony()

    assert h.levels > 100
    assert h.verify()
    assert np.array_equal(h.rank, g.agony(k=1_000).rank)
