"""`start=`, where the prior draws a vertex: against brute force, and in each call that takes it."""

import json
import math
import pickle
from decimal import Decimal
from itertools import pairwise

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs
from agony_rs import agony, agony_auto, agony_fluc

PENALTIES = {
    "agony": (lambda x: np.maximum(x + 1, 0), abs),
    "squared": (lambda x: np.maximum(x + 1, 0) ** 2, abs),
    "logistic": (lambda x: np.logaddexp(0, x), lambda x: x**2 / 2),
}
"""What an edge costs, and what a distance from the start costs."""
LEVELS = 7


def tiny(seed):
    """Three vertices with at most five active pairs, and a start for two of them."""
    random = np.random.default_rng(seed)
    edges = [random.permutation(3)[:2].tolist() for _ in range(4)] + [[0, 1], [1, 0]]
    weights = random.integers(1, 4, 6).tolist()
    g = igraph.Graph(edges, directed=True, edge_attrs={"time": [0] * 4 + [1] * 2})
    g.es["weight"], g.vs["name"] = weights, list("abc")[: g.vcount()]
    return g, dict(zip("ab", random.integers(-2, 3, 2).tolist(), strict=True))


def brute_force(g, start, *, lam, prior, penalty="agony", k=LEVELS, timed=True):
    """Every ranking of the active pairs as a column, with its objective and its fluctuation."""
    edges = [((e.source, e["time"] * timed), (e.target, e["time"] * timed), e) for e in g.es]
    pairs = sorted({pair for *ends, _ in edges for pair in ends})
    rankings = np.indices([k] * len(pairs)).reshape(len(pairs), -1)
    rank, (of_edge, of_prior) = dict(zip(pairs, rankings, strict=True)), PENALTIES[penalty]
    cost = sum(e["weight"] * of_edge(rank[u] - rank[v]) for u, v, e in edges)
    steps = sum(abs(rank[a] - rank[b]) for a, b in pairwise(pairs) if a[0] == b[0])
    first = {vertex: rank[vertex, time] for vertex, time in reversed(pairs)}
    drawn = np.array([ranks + start.get(g.vs[v]["name"], 0) for v, ranks in first.items()])
    distance = np.min([of_prior(drawn - middle).sum(axis=0) for middle in range(-3, k + 3)], axis=0)
    return rankings, cost + lam * steps + prior * distance, steps


def smallest_optimum(rankings, cost, _):
    return rankings[:, cost <= cost.min() + 1e-9].min(axis=1).tolist()


@pytest.mark.parametrize("k", [None, 2])
@pytest.mark.parametrize("seed", range(8))
def test_ranks_are_the_smallest_optimum(seed, k):
    (g, start), prior, lam = tiny(seed), [0.5, 1, 2.5][seed % 3], [0.5, 2][seed % 2]
    options = {"prior": prior, "start": start}
    for h, timed in (g.agony(k=k, **options), False), (g.agony_fluc(lam, k=k, **options), True):
        tried = brute_force(g, lam=lam, k=k or LEVELS, timed=timed, **options)
        assert h.objective == pytest.approx(tried[1].min())
        assert h.rank.tolist() == smallest_optimum(*tried)
        assert h.verify()


@pytest.mark.parametrize("penalty", ["squared", "logistic"])
@pytest.mark.parametrize("seed", range(4))
def test_other_penalties_reach_the_least_objective(seed, penalty):
    g, start = tiny(seed)
    options = {"lam": 0.75, "prior": 1.5, "start": start, "penalty": penalty}
    h = g.agony_fluc(resolution=1, **options)
    assert h.objective == pytest.approx(brute_force(g, **options)[1].min())


def test_a_firm_prior_puts_each_vertex_at_its_start_in_units_of_x(swap):
    start = {"ann": -1.5, "cy": Decimal(2)}
    h = swap.agony(prior=100, resolution=2, start=start)
    assert (h.rank[:3].tolist(), h.middle) == ([7, 4, 0], 4)
    assert swap.agony(prior=100, resolution=2, start=pd.Series(start)) == h


@pytest.mark.parametrize("seed", range(6))
def test_the_path_and_a_budget_are_optimal(seed):
    g, start = tiny(seed)
    options = {"prior": 1.5, "start": start}
    _, cost, steps = brute_force(g, lam=0, **options)
    path = pickle.loads(pickle.dumps(g.agony_path(**options)))
    for lam in (*path.lam, 0.3, 100):
        least = pytest.approx((cost + lam * steps).min())
        assert path.objective(lam) == least
        assert path.at(lam).objective == least
    for budget, least in zip(path.fluctuation, path.agony, strict=True):
        h = g.agony_fluc(budget=budget, **options)
        assert h.fluctuation == budget
        assert h.objective - h.lam * budget == pytest.approx(least)
        assert least == pytest.approx(cost[steps <= budget].min())


def test_held_out_edges_are_predicted_from_the_starts():
    """Each pair meets once, so nothing but the starts can tell a held-out result."""
    frame = pd.DataFrame({"source": list("zyxwvu"), "target": list("abcdef"), "time": range(6)})
    start = dict.fromkeys(frame.source, 1)
    # Both sides of each pair also meet "m", in a way that says nothing.
    ties = [(x, "m", t) for x in [*frame.source, *frame.target] for t in (10, 11)]
    ties += [("m", x, t) for x, _, t in ties]
    frame = pd.concat([frame, pd.DataFrame(ties, columns=frame.columns)])
    h = agony_fluc(frame, "auto", prior=50, start=start, folds=30)

    assert h.cross_validation.accuracy[-1] == pytest.approx(0.5 + 3 / len(frame))
    assert h.rank.tolist() == agony_fluc(frame, h.lam, prior=50, start=start).rank.tolist()


def test_every_draw_of_a_bootstrap_has_the_starts(swap):
    b = swap.agony_bootstrap(time=None, prior=1000, start={"ann": -1, "cy": 2}, draws=5)
    assert b.low[:3].tolist() == b.high[:3].tolist() == [3, 2, 0]


@pytest.mark.parametrize("penalty", ["agony", "squared"])
def test_the_copies_of_a_test_have_the_starts(penalty):
    g = igraph.Graph([(0, 1), (1, 2)], directed=True, edge_attrs={"time": 0, "weight": [1, 2]})
    g.vs["name"] = ["c", "b", "a"]
    options = {"lam": 1, "prior": 1.5, "start": {"c": 2, "a": -1}, "penalty": penalty}
    optima = []
    for turned in [], [0], [1], [0, 1]:
        copy = g.copy()
        copy.reverse_edges(turned)
        optima.append(brute_force(copy, **options)[1].min())
    test = g.agony_test(draws=40, **options)

    assert test.observed == optima[0]
    assert set(test.null) == set(optima)


def games(names, count, seed, first_time=0):
    random = np.random.default_rng(seed)
    source, target = random.choice(names, (2, count))
    time = first_time + random.integers(5, size=count)
    return pd.DataFrame({"source": source, "target": target, "time": time})


@pytest.mark.parametrize("penalty", ["agony", "logistic"])
@pytest.mark.parametrize("newcomers", ["", "xy", "ace"], ids=["none", "last", "renumbering"])
@pytest.mark.parametrize("first_time", [5, -2], ids=["later", "earlier"])
def test_an_update_keeps_each_start_with_its_name(penalty, newcomers, first_time):
    old, new = games(list("bdfh"), 30, 0), games(list("bdfh" + newcomers), 15, 1, first_time)
    options = {"prior": 2, "start": {"b": -2, "f": 3}, "penalty": penalty}
    h, fresh = agony_fluc(old, **options), agony_fluc(pd.concat([old, new]), **options)
    for earlier in (h, pickle.loads(pickle.dumps(h))):
        updated = earlier.update(new)
        assert updated == fresh
        assert updated.objective == fresh.objective
        assert updated.verify()


@pytest.mark.parametrize("start", [-3, 3])
def test_saved_settings_hold_the_start_of_a_vertex_that_comes_later(start):
    old, new = games(list("bdfh"), 30, 0), games(list("abdfh"), 15, 1, 5)
    both = pd.concat([old, new])
    settings = agony_rs.agony_ratings(both, start={"a": start}).settings
    updated = agony_fluc(old, **settings).update(new)

    assert settings["start"]["a"] == start
    assert updated == agony_fluc(both, **settings)
    assert updated.verify()


@pytest.mark.parametrize("names", [list("abcd"), [7, 3, 12, 0], [0.5, 2.0, 3.0, 1.0]])
@pytest.mark.parametrize("penalty", ["agony", "logistic"])
def test_starts_come_back_from_json_and_from_a_pickle(names, penalty):
    frame = games(names, 30, 0)
    h = agony_auto(frame, penalty=penalty, start={np.array(names)[1]: 4})
    loaded = pickle.loads(pickle.dumps(h))

    assert h.objective != agony_fluc(frame, **h.settings | {"start": None}).objective
    assert (loaded, loaded.settings, loaded.middle) == (h, h.settings, h.middle)
    assert loaded.verify()
    again = agony_fluc(frame, **json.loads(json.dumps(h.settings)))
    assert (again.rank.tolist(), again.objective) == (h.rank.tolist(), h.objective)


def test_a_graph_without_names_has_starts_by_index_and_namesakes_share_one():
    g = igraph.Graph([(0, 1), (1, 2), (2, 0)], directed=True)
    assert list(agony(g, prior=9, start={2: 1})) == [1, 1, 0]
    g.vs["name"] = ["twin", "other", "twin"]
    assert list(agony(g, prior=9, start={"twin": 1})) == [0, 1, 0]


@pytest.mark.parametrize("call", ["", "_fluc", "_path", "_bootstrap", "_test"])
@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"start": [1, 2]}, TypeError, "start must be a dict"),
        ({"start": {"ann": "1"}}, TypeError, "start of 'ann' must be a number"),
        ({"start": {"ann": True}}, TypeError, "start of 'ann' must be a number"),
        ({"start": {"ann": math.nan}}, ValueError, "from -1000 to 1000, not nan"),
        ({"start": {"ann": 1500}}, ValueError, "from -1000 to 1000, not 1500"),
        ({"start": {"ann": -(10**400)}}, ValueError, "from -1000 to 1000"),
        ({"start": {"eve": 1}}, ValueError, "start names 'eve', but no vertex"),
        ({"start": {"ann": 1}, "prior": 0}, ValueError, "needs a prior"),
    ],
)
def test_a_bad_start_is_refused(swap, call, options, error, words):
    with pytest.raises(error, match=words):
        getattr(agony_rs, f"agony{call}")(swap, **{"prior": 1} | options)


@pytest.mark.parametrize("penalty", PENALTIES)
def test_the_furthest_starts_are_solved(swap, penalty):
    start = {"ann": -1000, "cy": 1000, "dee": 5}
    h = swap.agony_fluc(prior=1e5, start=start, penalty=penalty)
    assert h.verify()
    assert h[0][1] > h[1][1] > h[2][1]
