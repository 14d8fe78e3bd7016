"""Where weights come from, and how exact they are."""

import math
from decimal import Decimal
from fractions import Fraction

import igraph
import numpy as np
import pytest


def duel(*weights):
    """Edges that go to and fro between two vertices."""
    edges = [(i % 2, 1 - i % 2) for i in range(len(weights))]
    return igraph.Graph(edges, directed=True, edge_attrs={"weight": list(weights)})


def test_the_weight_attribute_is_used_unless_told_otherwise():
    g = duel(1, 5)
    g.es["other"] = [5, 1]
    assert list(g.agony()) == [1, 0]
    assert list(g.agony(weights=None)) == [0, 0]
    assert list(g.agony(weights="other")) == list(g.agony(weights=(5, 1))) == [0, 1]


@pytest.mark.parametrize(
    "kind", [int, float, np.int8, np.uint64, np.float32, np.float64, Fraction, Decimal]
)
def test_whole_weights_of_any_type_give_ints(kind):
    h = duel(kind(2), kind(5)).agony()
    assert (h.agony, type(h.agony), type(h.objective)) == (4, int, int)
    assert h.edge_agony.dtype == np.int64


@pytest.mark.parametrize("weights", [[True, False], [np.True_, np.False_], np.array([True, False])])
def test_booleans_pick_edges(weights):
    assert list(duel(1, 1).agony(weights=weights)) == [0, 1]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("scale", [0.1, 1 / 3, 1e-9, 1e12, math.pi])
def test_scaling_weights_and_lam_keeps_the_ranks(seed, scale, random_graph):
    g = random_graph(seed, vertices=8, edges=60, heaviest=9)
    plain = g.agony_fluc(3)
    scaled = g.agony_fluc(3 * scale, weights=np.array(g.es["weight"]) * scale)
    assert scaled.rank.tolist() == plain.rank.tolist()
    assert scaled.objective == pytest.approx(plain.objective * scale, rel=1e-12)


def test_a_tiny_weight_beside_huge_ones_breaks_the_tie():
    assert list(duel(1e6, 1e6, 1e-9).agony()) == [0, 1]


def test_integers_beyond_floats_stay_exact():
    h = duel(2**62, 2**62 + 1).agony()
    assert (list(h), h.agony, h.edge_agony.tolist()) == ([1, 0], 2**63, [2**63, 0])


def test_a_result_does_not_change_with_the_array_that_it_came_from():
    weights = np.array([2, 5])
    h = duel(1, 1).agony(weights=weights)
    weights[:] = 9
    assert h.edge_agony.tolist() == [4, 0]


@pytest.mark.parametrize(
    "weights", [(1, 2**70), (0.5, 2**53 + 1), (1e-200, 1e200), (1e308, 1.5e308)]
)
def test_what_cannot_be_exact_is_refused(weights):
    with pytest.raises(ValueError, match="too large"):
        duel(*weights).agony()
