"""`bounds()` against the enumeration of all optima."""

import itertools
import math
import pickle

import igraph
import numpy as np
import pytest


def all_optima(g, h, pairs, lam):
    """Every ranking of `pairs` within `h.levels` levels that has the least objective."""
    column = {pair: i for i, pair in enumerate(pairs)}
    ranks = np.array(list(itertools.product(range(h.levels), repeat=len(pairs))))
    cost = np.zeros(len(ranks))
    for edge in g.es:
        if edge.source != edge.target and edge["weight"]:
            u, v = (column[end, None if lam is None else edge["time"]] for end in edge.tuple)
            cost += edge["weight"] * np.maximum(ranks[:, u] - ranks[:, v] + 1, 0)
    for i, (before, after) in enumerate(itertools.pairwise(pairs)):
        if before[0] == after[0]:
            cost += min(lam, 1e6) * abs(ranks[:, i + 1] - ranks[:, i])
    return ranks[cost == cost.min()]


@pytest.mark.parametrize("ties", ["top", "bottom", "steady"])
@pytest.mark.parametrize(("lam", "k"), [(0, None), (1, None), (1.5, 2), (math.inf, None)])
def test_temporal_bounds_are_the_range_of_all_optima(random_graph, lam, k, ties):
    open_ranks = 0
    for seed in range(25):
        g = random_graph(seed, vertices=4, edges=9, times=2)
        h = g.agony_fluc(lam, k=k, ties=ties)
        optima = all_optima(g, h, list(zip(h.vertex, h.time, strict=True)), lam)
        low, high = h.bounds()
        assert low.tolist() == optima.min(axis=0).tolist()
        assert high.tolist() == optima.max(axis=0).tolist()
        open_ranks += np.count_nonzero(low < high)
    assert open_ranks


def test_static_bounds_are_the_range_of_all_optima(random_graph):
    for seed in range(40):
        g = random_graph(seed, vertices=6, edges=9)
        h = g.agony()
        ranked = np.flatnonzero(h.rank >= 0)
        optima = all_optima(g, h, [(vertex, None) for vertex in ranked], None)
        expected = np.full((2, 6), -1)
        expected[:, ranked] = optima.min(axis=0), optima.max(axis=0)
        assert np.array_equal(h.bounds(), expected)


@pytest.fixture
def chain_with_a_leaf():
    """3 hangs below the top of the chain 0, 1, 2, so it fits on either lower level."""
    return igraph.Graph(n=5, edges=[(0, 1), (1, 2), (0, 3)], directed=True).agony()


def test_tables_can_hold_the_bounds(chain_with_a_leaf):
    h = chain_with_a_leaf
    assert h.to_polars(bounds=True).rows()[3:] == [(3, 1, 1, 2), (4, None, None, None)]
    assert h.to_pandas(bounds=True)["high"].dropna().tolist() == [0, 1, 2, 2]
    assert list(h.to_pandas()) == ["vertex", "rank"]


def test_the_summary_gives_the_share_of_fixed_ranks(chain_with_a_leaf):
    assert "75% (3 of 4 " in chain_with_a_leaf.summary()


def test_a_loaded_result_has_the_same_bounds(company):
    h = company.agony_fluc(1, ties="steady")
    assert np.array_equal(pickle.loads(pickle.dumps(h)).bounds(), h.bounds())


def test_a_searched_result_refuses_with_the_reason(random_graph):
    h = random_graph(0, edges=60).agony_seg()
    with pytest.raises(ValueError, match="no bounds: it was searched for"):
        h.bounds()
    assert "fixed ranks" not in h.summary()


def test_a_graph_without_edges_has_empty_bounds():
    g = igraph.Graph(n=2, directed=True)
    assert np.shape(g.agony_fluc().bounds()) == (2, 0)
    assert np.array_equal(g.agony().bounds(), [[-1, -1], [-1, -1]])
