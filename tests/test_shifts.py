"""Edges with shifts, as Rust takes them, against the definition tried on every ranking."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from agony_rs import _core
from agony_rs._problems.terms import Terms

PENALTIES = {
    "agony": lambda x: np.maximum(x + 1, 0),
    "squared": lambda x: np.maximum(x + 1, 0) ** 2,
    "logistic": lambda x: np.logaddexp(0, x),
    "callable": lambda x: np.abs(x + 1) + np.maximum(x, 0),
}
PLAIN = Terms().for_rust()


def network_of(source, target, time, weight, shift, vertices=3):
    source, target, time = (np.array(column, np.uint32) for column in (source, target, time))
    weight, shift = np.array(weight, np.int64), np.array(shift, np.int64)
    return _core.Network(vertices, source, target, time, weight, shift)


class Case:
    """Up to six pairs, with the penalty and the fluctuation of every ranking within `k` levels."""

    def __init__(self, seed, penalty, resolution):
        random = np.random.default_rng(seed)
        source, time = random.integers(3, size=8), random.integers(2, size=8)
        target = (source + random.integers(1, 3, 8)) % 3
        weight, shift = random.integers(1, 4, 8), random.integers(-2, 3, 8)
        self.network = network_of(source, target, time, weight, shift)
        self.k = int(random.integers(2, 6))
        pairs = sorted({*zip(source, time, strict=True), *zip(target, time, strict=True)})
        above, below = (
            [pairs.index(pair) for pair in zip(side, time, strict=True)]
            for side in (source, target)
        )
        self.vertex = np.array(pairs)[:, 0]
        self.ranks = np.array(list(product(range(self.k), repeat=len(pairs))))
        x = (self.ranks[:, above] - self.ranks[:, below] - shift) / resolution
        self.penalty = PENALTIES[penalty](x) @ weight
        self.fluctuation = np.abs(np.diff(self.ranks)) @ (np.diff(self.vertex) == 0)

    def place(self, rank):
        return np.ravel_multi_index(rank, [self.k] * len(rank))


@pytest.mark.parametrize("penalty", PENALTIES)
def test_shifted_optima_are_those_of_brute_force(penalty):
    given = PENALTIES[penalty] if penalty == "callable" else penalty
    by_resolution = {each: Terms.checked(given, each).for_rust() for each in (1, 2)}
    for seed in range(30):
        resolution, lam = 1 + seed % 2, [0, 0.5, 2][seed % 3]
        case = Case(seed, penalty, resolution)
        network, k, terms = case.network, case.k, by_resolution[resolution]
        cost = case.penalty + lam * case.fluctuation / resolution
        is_best = cost < cost.min() + 1e-9
        top, bottom, steady = (
            _core.fluc(network, network.lam(lam), terms, k, ties, None)
            for ties in ("top", "bottom", "steady")
        )

        assert terms.objective(network, lam, top.rank()) == pytest.approx(cost.min())
        assert top.proves(top.rank())
        assert not top.proves(case.ranks[cost.argmax()])
        warm = _core.fluc(network, network.lam(1), terms, k, "top", None).at(
            network.lam(lam), "top", None
        )
        assert warm.rank().tolist() == top.rank().tolist()
        if penalty == "logistic":
            continue  # Its slopes are rounded, so it has other ties.
        optima = case.ranks[is_best]
        within = optima[optima.max(1) <= top.rank().max()]
        steadiest = optima[case.fluctuation[is_best] == case.fluctuation[is_best].min()]
        assert top.rank().tolist() == optima.min(0).tolist()
        assert bottom.rank().tolist() == within.max(0).tolist()
        assert steady.rank().tolist() == steadiest.min(0).tolist()
        assert top.bounds(k)[1].tolist() == optima.max(0).tolist()


@pytest.mark.parametrize("penalty", ["agony", "squared", "logistic"])
def test_a_gain_is_what_one_shared_rank_would_cost(penalty):
    terms, changes = Terms.checked(penalty, 1).for_rust(), 0
    for seed in range(20):
        case = Case(seed, penalty, 1)
        rank = _core.fluc(case.network, (0, 1), terms, case.k, "top", None).rank()
        expected = []
        for vertex in range(3):
            if len(set(rank[case.vertex == vertex])) > 1:
                shared = [np.where(case.vertex == vertex, one, rank) for one in range(case.k)]
                least = min(case.penalty[case.place(each)] for each in shared)
                expected.append(least - case.penalty[case.place(rank)])
        changes += len(expected)
        assert _core.gains(case.network, rank, case.k, terms) == pytest.approx(expected)
    assert changes > 20


def test_the_path_of_a_shifted_network_is_the_lowest_line():
    for seed in range(20):
        case = Case(seed, "agony", 1)
        pieces = _core.lambda_path(case.network, (0, 1), (1, 0), 0, case.k, None, None)
        for lam in np.arange(0, 12, 0.25):
            _, agony, _, steps, _ = [piece for piece in pieces if Fraction(*piece[0]) <= lam][-1]
            assert agony + lam * steps == (case.penalty + lam * case.fluctuation).min()


@pytest.mark.parametrize("penalty", ["agony", "squared", "logistic"])
def test_shifts_that_one_offset_per_vertex_explains_only_move_the_ranks(penalty):
    """Large enough for the solver to turn the graph over, and to start on coarser curves."""
    random = np.random.default_rng(0)
    source, target = random.integers(30, size=(2, 3000))
    source[:600] = 0
    time, offset = random.integers(20, size=3000), random.integers(-400, 400, 30)
    terms = Terms.checked(penalty, 16).for_rust()
    objectives = []
    for shift in (0 * source, offset[source] - offset[target]):
        network = network_of(source, target, time, np.ones(3000), shift, 30)
        best = _core.fluc(network, network.lam(2), terms, None, "top", None)
        assert best.proves(best.rank())
        objectives.append(terms.objective(network, 2, best.rank()))
    assert objectives[1] == pytest.approx(objectives[0])


def test_large_shifts_are_solved_or_refused():
    most = _core.Network.MOST_SHIFT
    cycle = [0, 1, 2], [1, 2, 0], [0, 0, 0], [2**62] * 3
    network = network_of(*cycle, [-most, -most, most])
    rank = _core.fluc(network, (0, 1), PLAIN, None, "top", None).rank()
    assert network.measure(rank)[0] == 2**62 * (most + 3)
    squared = Terms.checked("squared").for_rust()
    with pytest.raises(ValueError, match="shifted by 10000000 units of x"):
        _core.fluc(network, (0, 1), squared, None, "top", None)
    network = network_of(*cycle, [-1000] * 3)
    assert _core.fluc(network, (0, 1), squared, None, "top", None).rank().tolist() == [0, 0, 0]
    with pytest.raises(ValueError, match=r"edge 1 \(1 -> 2\) has a shift of -92233"):
        network_of(*cycle, [0, -(2**63), 0])


def test_the_methods_for_change_points_refuse_shifts():
    network, ranks = network_of([0], [1], [0], [1], [1]), np.zeros(3, np.int64)
    for call in (
        lambda: _core.seg(network, 1, None, 1, 0, None),
        lambda: _core.seg_paper(network, None, None),
        lambda: _core.eras(network, 2, None, "top", None),
        lambda: _core.change2ranks(network, ranks, None, "top", None),
        lambda: _core.ranks2change(network, ranks, ranks, None),
    ):
        with pytest.raises(ValueError, match="cannot take edges with shifts"):
            call()


@pytest.mark.parametrize("lam", [0, 1e-300, 1, 1e300, math.inf])
def test_the_objective_is_finite_where_the_price_of_a_short_pause_overflows(lam):
    network = network_of([0, 1, 0, 1, 0], [1, 0, 1, 0, 1], range(5), [1] * 5, [0] * 5)
    terms = Terms(lam_decay=60).for_rust(np.array([0, 1e-9, 1, 2, 1e9]))
    rank = _core.fluc(network, network.lam(lam), terms, None, "top", None).rank()
    assert 0 <= terms.objective(network, lam, rank) <= 4
