"""A solve that goes on from an earlier one gives what a solve from nothing gives."""

import math
from dataclasses import replace

import numpy as np
import pytest

from agony_rs import _core
from agony_rs._contests.contests import Contests
from agony_rs._contests.timeline import index_times
from agony_rs._contests.times import Times
from agony_rs._problems.ranks import Fluc, solve_grown


def random_record(random, rows):
    """Vertices join as the rows go on, and one row in five is a late report."""
    known = 2 + np.arange(rows) * random.integers(1, 30) // rows
    source, target = (random.integers(known).astype(np.uint32) for _ in range(2))
    dates = np.sort(random.integers(rows // 2, size=rows))
    dates = np.where(random.random(rows) < 0.2, random.integers(rows // 2, size=rows), dates)
    timeline, time = index_times(Times(dates, "number"), None)
    late = np.arange(rows) > rows * 0.8
    weight = [
        None,
        random.integers(4, size=rows),
        np.where(late, random.choice([0.5, 1 / 3, 1], rows), 1.0),
        random.lognormal(size=rows),
    ][random.integers(4)]
    shift = random.integers(-2, 3, rows) if random.random() < 0.3 else None
    return Contests(range(known[-1]), source, target, weight, time, timeline, shift=shift)


def random_problem(random, penalty):
    def pick(*choices):
        return choices[random.integers(len(choices))]

    is_held = penalty == "logistic"
    return Fluc.checked(
        pick(0.3 * is_held, 0.5, 1, 2, 2, 70, math.inf),
        k=pick(None, None, None, 2, 5),
        ties=pick("top", "top", "bottom", "steady"),
        penalty=penalty,
        resolution=pick(1, 1, 3, 16),
        prior=pick(0.1 * is_held, 0.1 * is_held, 0.25, 3),
        lam_decay=pick(0, 0, 0.5),
    )


@pytest.mark.parametrize("penalty", ["agony", "squared", "logistic"])
def test_a_record_solved_piece_by_piece_has_the_ranks_of_a_fresh_solve(penalty):
    for seed in range(40):
        random = np.random.default_rng(seed)
        rows = int(random.choice([12, 60, 400]))
        record, problem = random_record(random, rows), random_problem(random, penalty)
        earlier = None
        for end in sorted([*random.integers(rows, size=2), rows - 4, rows - 2, rows]):
            table = record.take(np.arange(end))
            fresh = problem.solve(replace(table))
            grown = fresh if earlier is None else solve_grown(problem, table, earlier)
            earlier = table, grown

            assert grown.rank.tolist() == fresh.rank.tolist(), seed
            assert grown.middle == fresh.middle
            assert grown.proof.proves(grown.rank)
            assert fresh.proof.proves(grown.rank)
            assert table.network.unit == replace(table).network.unit


@pytest.mark.parametrize("seed", range(20))
def test_updates_of_a_few_edges_at_a_time_keep_the_smallest_optimum(seed):
    """Without `k`, curves or a new unit, the solver itself is not called again."""
    random = np.random.default_rng(seed)
    record = replace(random_record(random, 90), weight=random.integers(1, 2 + seed % 3, 90))
    lam, prior = [0, 0.5, 1, 2, math.inf][seed % 5], [0, 0, 0.25, 2][seed % 4]
    problem, earlier = Fluc.checked(lam, prior=prior), None
    for end in np.unique(random.integers(90, size=40)):
        table = record.take(np.arange(end))
        fresh = problem.solve(replace(table))
        grown = fresh if earlier is None else solve_grown(problem, table, earlier)
        earlier = table, grown

        assert grown.rank.tolist() == fresh.rank.tolist()
        assert grown.proof.proves(grown.rank)


def test_any_other_network_may_follow():
    """Edges and pairs are gone, weights differ, and so does the price."""
    terms = Fluc.checked(1, prior=0.25).terms.for_rust()
    for seed in range(60):
        random = np.random.default_rng(seed)
        record = random_record(random, 40)
        old, new = (record.take(random.random(40) < 0.95).network for _ in range(2))
        lam = new.lam([1, 1, 3][seed % 3])
        earlier = _core.fluc(old, old.lam(1), terms, None, "top", None)
        updated = earlier.update(new, (None, None), lam, terms, "top", None)
        fresh = _core.fluc(new, lam, terms, None, "top", None)
        assert updated.rank().tolist() == fresh.rank().tolist()
        assert updated.proves(updated.rank())


def test_a_weak_prior_on_a_chain_is_solved_to_the_end():
    """The ranks lie far beyond the first table of slopes, so it is extended twice."""
    line = np.arange(101, dtype=np.uint32)
    network = _core.Network(101, line[:-1], line[1:], None, None)
    terms = Fluc.checked(1, penalty="logistic", prior=1e-9).terms.for_rust()
    best = _core.fluc(network, (1, 0), terms, None, "top", None)
    strength = (best.rank().mean() - best.rank()) / 4

    # Each edge pulls as hard as the prior does on all vertices above it.
    pull = 1e-9 * np.cumsum(strength)[:-1]
    assert -np.diff(strength) == pytest.approx(np.log(1 / pull - 1), abs=0.15)
    assert best.proves(best.rank())


def test_parts_are_the_connected_components(random_graph):
    for seed in range(20):
        g = random_graph(seed, vertices=30, edges=22)
        source, target = np.array(g.get_edgelist(), np.uint32).T.copy()
        network = _core.Network(30, source, target, np.array(g.es["time"], np.uint32), None)
        label = g.connected_components("weak").membership
        assert network.parts().tolist() == [label.index(each) for each in label]
