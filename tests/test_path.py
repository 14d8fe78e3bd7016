"""`agony_path` and `budget=`, against a linear programme."""

import itertools
import math
import pickle
from fractions import Fraction

import igraph
import numpy as np
import pytest
from scipy.optimize import linprog

import agony_rs


def least_agony(g, *, lam=0, budget=None, k=None):
    """The least `agony + lam * fluctuation` over real ranks, within a budget of fluctuation."""
    edges = [edge for edge in g.es if edge.source != edge.target and edge["weight"]]
    pairs = sorted({(end, edge["time"]) for edge in edges for end in edge.tuple})
    arcs = [(*(pairs.index((end, e["time"])) for end in e.tuple), 1) for e in edges]
    for i, (before, after) in enumerate(itertools.pairwise(pairs)):
        if before[0] == after[0]:
            arcs += [(i, i + 1, 0), (i + 1, i, 0)]
    rows = np.hstack([np.zeros((len(arcs), len(pairs))), -np.eye(len(arcs))])
    for row, (tail, head, _) in zip(rows, arcs, strict=True):
        row[tail], row[head] = 1, -1
    limits = [-shift for *_, shift in arcs]
    steps = len(arcs) - len(edges)
    if budget is not None:
        rows = np.vstack([rows, [0] * (len(pairs) + len(edges)) + [1] * steps])
        limits.append(budget)
    cost = [0] * len(pairs) + [edge["weight"] for edge in edges] + [lam] * steps
    bounds = [(0, k and k - 1)] * len(pairs) + [(0, None)] * len(arcs)
    return linprog(cost, rows, limits, bounds=bounds).fun


@pytest.fixture
def noise(random_graph):
    return random_graph(0, vertices=8, edges=150, times=12, heaviest=9)


@pytest.mark.parametrize("k", [None, 2])
@pytest.mark.parametrize("seed", range(4))
def test_each_piece_is_optimal_at_both_of_its_ends(random_graph, seed, k):
    g = random_graph(seed, vertices=6, edges=50, times=6, heaviest=7)
    path = g.agony_path(k=k)
    assert path.complete
    assert len(path) > 3
    assert (path.lam[0], path.fluctuation[-1]) == (0, 0)
    assert min(np.diff(path.lam).min(), np.diff(path.agony).min()) > 0
    # The optimum is concave, so a line that meets it at two prices is the optimum between them.
    for i, lam in enumerate([*path.lam, 1000]):
        least = least_agony(g, lam=lam, k=k)
        assert path.objective(lam) == pytest.approx(least)
        for piece in range(max(i - 1, 0), min(i + 1, len(path))):
            assert path.agony[piece] + lam * path.fluctuation[piece] == pytest.approx(least)


def test_the_ends_are_the_snapshot_and_the_static_optimum(noise):
    path = noise.agony_path()
    snapshots = (noise.subgraph_edges(noise.es.select(time=t)) for t in range(12))
    assert path.agony[0] == path.objective(0) == sum(g.agony().agony for g in snapshots)
    assert path.agony[-1] == path.objective(math.inf) == noise.agony().agony
    assert isinstance(path.objective(2), int)


@pytest.mark.parametrize("weights", ["whole", "tenths", "arbitrary"])
def test_the_hierarchy_at_a_breakpoint_is_that_of_the_piece_that_starts_there(noise, weights):
    factor = {"whole": 1, "tenths": 0.1, "arbitrary": np.random.default_rng(0).random(150)}
    path = noise.agony_path(weights=np.multiply(noise.es["weight"], factor[weights]))
    for lam, agony, fluctuation in zip(path.lam, path.agony, path.fluctuation, strict=True):
        h = path.at(lam)
        assert (h.agony, h.fluctuation) == (agony, fluctuation)
        assert h.verify()


def test_breakpoints_are_exact_fractions_that_scale_with_the_weights(noise):
    path, tenth = noise.agony_path(), noise.agony_path(weights=np.divide(noise.es["weight"], 10))
    rise, fall = np.diff(path.agony).tolist(), (-np.diff(path.fluctuation)).tolist()
    assert path.exact_lam == (0, *map(Fraction, rise, fall))
    assert tenth.exact_lam == tuple(lam / 10 for lam in path.exact_lam)


def test_a_range_gives_that_part_of_the_path(noise):
    whole, part = noise.agony_path(), noise.agony_path(min_lam=1.1, max_lam=4.1)
    inside = (whole.lam > 1.1) & (whole.lam < 4.1)
    assert part.lam.tolist() == [1.1, *whole.lam[inside]]
    assert part.agony[1:].tolist() == whole.agony[inside].tolist()
    for lam in (0, 1.1, 3, 4.1, 7, math.inf):
        assert part.objective(lam) == pytest.approx(whole.objective(lam))


def test_a_path_cut_short_says_so_and_still_answers_exactly(noise):
    whole, coarse = noise.agony_path(), noise.agony_path(max_solves=6)
    assert not coarse.complete
    assert len(coarse) <= 6 < len(whole)
    assert "more may lie" in coarse.summary()
    assert "proven" in coarse.to_pandas()
    for lam in whole.lam:
        assert coarse.objective(lam) == pytest.approx(whole.objective(lam))


def test_a_path_has_tables_and_pickles(swap):
    path = pickle.loads(pickle.dumps(swap.agony_path()))
    assert path.to_polars().rows() == list(zip(path.lam, path.agony, path.fluctuation, strict=True))
    assert path.to_pandas().equals(swap.agony_path().to_pandas())
    assert path.at(0.5)["ann"] == {1: 0, 2: 0, 3: 1, 4: 1}


def test_a_graph_without_edges_has_one_piece():
    g = igraph.Graph(n=2, directed=True)
    assert g.agony_path().to_polars().rows() == [(0, 0, 0)]
    assert g.agony_fluc(budget=3).fluctuation == 0


@pytest.mark.parametrize("ties", ["top", "bottom", "steady"])
def test_a_budget_gives_the_best_piece_within_it_and_a_lam_that_repeats_it(noise, ties):
    path = noise.agony_path()
    ends = [*path.lam[1:], math.inf]
    for budget in [*range(0, path.fluctuation[0] + 9, 4), 20.9, math.inf]:
        h = noise.agony_fluc(budget=budget, ties=ties)
        piece = np.argmax(path.fluctuation <= budget)
        assert (h.agony, h.fluctuation) == (path.agony[piece], path.fluctuation[piece])
        assert path.lam[piece] < h.lam < ends[piece]
        assert list(h) == list(noise.agony_fluc(h.lam, ties=ties))


def test_no_ranking_of_as_little_fluctuation_has_less_agony(noise):
    for budget, k in itertools.product([0, 15, 60], [None, 3]):
        h = noise.agony_fluc(budget=budget, k=k)
        assert h.agony == pytest.approx(least_agony(noise, budget=h.fluctuation, k=k))


@pytest.mark.parametrize("scale", [1e-200, math.pi, 1e200])
def test_a_budget_holds_at_any_scale_of_weight(noise, scale):
    h = noise.agony_fluc(budget=30, weights=np.multiply(noise.es["weight"], scale))
    assert list(h) == list(noise.agony_fluc(budget=30))


def test_a_budget_holds_where_no_float_lies_inside_its_piece():
    weights = [2**60, 2**60, 2**60 + 1, 2**60 + 1]
    edges = [(0, 1), (1, 0), (2, 3), (3, 2)]
    g = igraph.Graph(edges, directed=True, edge_attrs={"time": [0, 1, 0, 1], "weight": weights})
    assert g.agony_path().fluctuation.tolist() == [4, 2, 0]
    assert g.agony_fluc(budget=2).fluctuation <= 2


@pytest.mark.parametrize(
    ("method", "options", "error", "message"),
    [
        ("agony_fluc", {"lam": 1, "budget": 5}, ValueError, "both lam=1 and budget=5"),
        ("agony_fluc", {"lam": "auto", "budget": 5}, ValueError, "both"),
        ("agony_fluc", {"budget": -1}, ValueError, "budget is -1"),
        ("agony_fluc", {"budget": math.nan}, ValueError, "budget is nan"),
        ("agony_fluc", {"budget": "5"}, TypeError, "budget must be a number"),
        ("agony_path", {"min_lam": 3, "max_lam": 2}, ValueError, "at most max_lam"),
        ("agony_path", {"min_lam": math.inf}, ValueError, "must be finite"),
        ("agony_path", {"max_lam": -1}, ValueError, "max_lam is -1"),
        ("agony_path", {"max_solves": 1}, ValueError, "max_solves must be at least 2"),
    ],
)
def test_bad_options_are_named(swap, method, options, error, message):
    with pytest.raises(error, match=message):
        getattr(agony_rs, method)(swap, **options)
