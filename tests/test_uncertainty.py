"""The permutation test and the bootstrap."""

import math
import pickle

import igraph
import numpy as np
import pytest
from scipy import stats

import agony_rs


def unchanging(seed, *, noise, when=lambda random, low, high: random.integers(12, size=len(low))):
    """Contests among ten, which the lower index wins but for a share `noise`."""
    random = np.random.default_rng(seed)
    ends = np.sort(random.integers(10, size=(150, 2)))
    time = when(random, *ends.T)
    upset = random.random(150) < noise
    ends[upset] = ends[upset, ::-1]
    attributes = {"time": time.tolist(), "weight": random.uniform(1, 3, 150).round(2).tolist()}
    return igraph.Graph(ends.tolist(), directed=True, edge_attrs=attributes)


@pytest.mark.parametrize(("null", "noise"), [("direction", 0.5), ("time", 0.2), ("dyad_time", 0.2)])
def test_pvalues_are_uniform_on_null_data(null, noise):
    pvalues = [
        unchanging(seed, noise=noise).agony_test(1.5, null=null, draws=9, seed=seed).pvalue
        for seed in range(200)
    ]
    counts = np.bincount(np.rint(np.multiply(pvalues, 10)).astype(int), minlength=11)[1:]
    assert stats.chisquare(counts).pvalue > 0.01


@pytest.mark.parametrize("null", ["direction", "time", "dyad_time"])
def test_pvalues_are_small_on_planted_data(null):
    g = agony_rs.datasets.company(people=20, messages=2000)
    test = g.agony_test(4, null=null, draws=19)
    assert test.pvalue == 1 / 20
    assert test.observed == g.agony_fluc(4).objective < test.null.min()
    assert test.null.dtype == np.int64


def test_only_the_dyad_null_tells_a_change_of_partners_from_one_of_rank():
    def in_bursts(random, low, high):
        return 3 * random.permutation(100)[10 * low + high] + random.integers(3, size=len(low))

    graphs = [unchanging(seed, noise=0.2, when=in_bursts) for seed in range(30)]
    time, dyad_time = (
        np.mean([g.agony_test(3, null=null, draws=9).pvalue for g in graphs])
        for null in ("time", "dyad_time")
    )
    assert time < 0.35
    assert dyad_time == pytest.approx(0.55, abs=0.15)


def test_the_null_is_that_of_all_flips():
    triangle = igraph.Graph([(0, 1), (1, 2), (0, 2)], directed=True)
    test = triangle.agony_test(math.inf, draws=400)
    # Two of the eight orientations are a cycle, with agony 3. Ties count against the data.
    assert set(test.null) == {0, 3}
    assert stats.binomtest(np.count_nonzero(test.null), 400, 1 / 4).pvalue > 0.01
    assert test.pvalue == (1 + np.count_nonzero(test.null == 0)) / 401


def test_shuffled_times_change_nothing_where_no_rank_may_change():
    test = unchanging(0, noise=0.2).agony_test(math.inf, null="time", draws=9)
    assert test.pvalue == 1
    assert set(test.null) == {test.observed}


def test_a_test_has_a_table_and_a_summary_and_pickles(swap):
    test = swap.agony_test(0.5, k=2, draws=9)
    loaded = pickle.loads(pickle.dumps(test))
    assert loaded.observed == swap.agony_fluc(0.5, k=2).objective
    assert loaded.to_pandas()["objective"].tolist() == test.null.tolist()
    assert f"p = {test.pvalue:.3g}" in loaded.summary() == test.summary()


def test_a_hierarchy_without_contradiction_is_the_same_in_every_draw():
    chain = igraph.Graph(n=4, edges=[(0, 1), (1, 2)], directed=True, edge_attrs={"time": [0, 0]})
    b = chain.agony_bootstrap(draws=10)
    assert list(b) == [{0: 0}, {0: 1}, {0: 2}, {}]
    assert b.low.tolist() == b.high.tolist() == [0, 1, 2]
    np.testing.assert_equal(b.at(5), [0, 1, 2, np.nan])


def test_a_rank_that_the_edges_leave_open_has_a_wide_interval():
    g = igraph.Graph([(0, 1), (1, 2), (0, 3)], directed=True, edge_attrs={"time": [0] * 3})
    for ties, mean in [("top", 1), ("bottom", 2)]:
        b = g.agony_bootstrap(draws=5, ties=ties)
        assert (b.low[3], b.mean[3], b.high[3]) == (1, mean, 2)


@pytest.mark.parametrize("unit", [1, 0.1, 2**61])
def test_the_mean_is_the_chance_of_losing_under_geometric_factors(unit):
    attributes = {"time": [0, 0], "weight": [3 * unit, unit]}
    b = igraph.Graph([(0, 1), (1, 0)], directed=True, edge_attrs=attributes).agony_bootstrap(
        draws=1000
    )
    first, second = np.ogrid[1:300, 1:300]
    chance = stats.geom.pmf(first, 1 / 8) * stats.geom.pmf(second, 1 / 8)
    losing = [chance[3 * first < second].sum(), chance[3 * first > second].sum()]
    assert b.mean == pytest.approx(losing, abs=0.04)
    assert (b.low.tolist(), b.high.tolist()) == ([0, 0], [1, 1])


def test_lam_keeps_its_meaning_under_resampled_weights():
    edges, time = [(0, 1)] * 200 + [(1, 0)] * 200, [0] * 200 + [1] * 200
    g = igraph.Graph(edges, directed=True, edge_attrs={"time": time})
    assert g.agony_path().lam.tolist() == [0, 200]
    assert g.agony_bootstrap(140, draws=10)[0] == {0: 0, 1: 1}
    assert len(set(g.agony_bootstrap(280, draws=10)[0].values())) == 1


def test_intervals_hold_the_mean_and_the_planted_rank(company):
    wide, narrow = (company.agony_bootstrap(4, k=4, draws=40, confidence=c) for c in (0.95, 0.5))
    h = company.agony_fluc(4)
    assert np.array_equal(wide.vertex, h.vertex)
    assert np.array_equal(wide.time, h.time)
    assert (np.diff([wide.low, narrow.low, wide.mean, narrow.high, wide.high], axis=0) >= 0).all()
    assert (narrow.high - narrow.low).sum() < (wide.high - wide.low).sum()
    truth = [
        v["true_after" if v["true_change"] and day >= v["true_change"] else "true_before"]
        for v, day in zip(company.vs[h.vertex.tolist()], h.time.tolist(), strict=True)
    ]
    assert np.mean((wide.low <= truth) & (truth <= wide.high)) > 0.95


def test_the_mean_separates_vertices_that_share_a_level():
    edges = [(0, 1)] * 6 + [(1, 0)] * 3 + [(1, 2)] * 5 + [(2, 0)] * 5 + [(0, 2)] * 5
    g = igraph.Graph(edges, directed=True, edge_attrs={"time": [0] * len(edges)})
    h, b = g.agony_fluc(k=2), g.agony_bootstrap(k=2)
    first, second = np.triu_indices(3, 1)
    assert not h.predict(first, second, 0).all()
    assert b.predict(first, second, 0).tolist() == np.sign(b.mean[second] - b.mean[first]).tolist()
    assert b.predict(first, second, 0).all()


def test_a_bootstrap_has_a_table_and_a_summary_and_pickles(swap):
    b = swap.agony_bootstrap("auto", draws=8)
    loaded = pickle.loads(pickle.dumps(b))
    assert list(loaded.to_pandas()) == ["vertex", "time", "mean", "low", "high"]
    assert loaded.to_polars().equals(b.to_polars())
    assert loaded["bob"] == b[1]
    assert loaded.lam == loaded.cross_validation.best
    assert "95%" in loaded.summary() == b.summary()


def test_a_graph_without_edges_gives_no_evidence():
    g = igraph.Graph(n=2, directed=True)
    assert list(g.agony_bootstrap(draws=2)) == [{}, {}]
    assert [g.agony_test(null=n, draws=2).pvalue for n in ("direction", "dyad_time")] == [1, 1]


@pytest.mark.parametrize(
    ("method", "options", "error", "message"),
    [
        ("agony_test", {"lam": "auto"}, ValueError, "would bias the p-value"),
        ("agony_test", {"null": "triad"}, ValueError, "null must be"),
        ("agony_test", {"draws": 0}, ValueError, "draws must be at least 1"),
        ("agony_bootstrap", {"seed": -1}, ValueError, "seed must be at least 0"),
        ("agony_bootstrap", {"confidence": 95}, ValueError, "confidence is 95"),
        ("agony_bootstrap", {"executor": 4}, TypeError, "concurrent.futures.Executor"),
        ("agony_fluc", {"lam": "best"}, TypeError, 'or "auto"'),
        ("agony_fluc", {"lam": "auto", "folds": 1}, ValueError, "folds must be at least 2"),
    ],
)
def test_bad_options_are_named(swap, method, options, error, message):
    with pytest.raises(error, match=message):
        getattr(agony_rs, method)(swap, **options)
