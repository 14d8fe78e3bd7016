"""The prior, the penalties and `lam_decay`, against their definition."""

import itertools
import math
import pickle

import igraph
import numpy as np
import pytest
from scipy import optimize, sparse

import agony_rs

PENALTIES = {
    "agony": lambda x: np.maximum(0, x + 1),
    "squared": lambda x: np.maximum(0, x + 1) ** 2,
    "logistic": lambda x: np.logaddexp(0, x),
}


def spring(x):
    return (x + 1) ** 2


def two_slopes(x):
    return np.maximum(np.maximum(0, (x + 2) / 2), 3 * x + 1)


def random_graph(random, vertices, edges, times):
    source = random.integers(vertices, size=edges)
    target = (source + random.integers(1, vertices, size=edges)) % vertices
    columns = {
        "time": random.choice(times, edges).tolist(),
        "weight": random.integers(1, 4, edges).tolist(),
    }
    ends = np.column_stack([source, target]).tolist()
    return igraph.Graph(vertices, ends, directed=True, edge_attrs=columns)


def random_terms(random):
    penalties = ["agony", "agony", "squared", "logistic", spring, two_slopes]
    return {
        "lam": random.choice([0, 0.3, 0.5, 1, 2, 40]),
        "penalty": penalties[random.integers(len(penalties))],
        "resolution": int(random.choice([1, 1, 2, 3])),
        "prior": random.choice([0, 0.3, 0.5, 1, 50]),
        "lam_decay": random.choice([0, 0, 0.25, 1]),
    }


def definition(g, lam, penalty, resolution, prior, lam_decay):
    """The objective as terms ``(a, b, factor, f)`` that cost ``factor * f(r[a] - r[b])``.

    The ranks are those of the active pairs in order, and last the middle.
    """
    pairs = sorted({(v, e["time"]) for e in g.es for v in e.tuple})
    cost = PENALTIES.get(penalty, penalty)
    pull = (lambda y: y * y / 2) if penalty == "logistic" else np.abs
    terms = [(*(pairs.index((v, e["time"])) for v in e.tuple), e["weight"], cost) for e in g.es]
    steps = [i for i in range(len(pairs) - 1) if pairs[i][0] == pairs[i + 1][0]]
    pauses = [pairs[i + 1][1] - pairs[i][1] for i in steps]
    for i, pause in zip(steps, pauses, strict=True):
        terms.append((i, i + 1, lam * (pause / np.median(pauses)) ** -lam_decay, np.abs))
    terms += [(i, len(pairs), prior, pull) for i in range(len(pairs)) if i - 1 not in steps]
    in_ranks = [(a, b, w, lambda d, f=f: f(d / resolution)) for a, b, w, f in terms]
    return len(pairs) + 1, steps, in_ranks


def value(terms, rank):
    return sum(w * f(rank[..., a] - rank[..., b]) for a, b, w, f in terms)


def test_every_rule_for_ties_picks_what_brute_force_picks():
    differed = {"bottom": 0, "steady": 0}
    for seed in range(120):
        random = np.random.default_rng(seed)
        vertices, times = [(2, [0, 1, 4]), (3, [0, 3]), (5, [0])][seed % 3]
        g = random_graph(random, vertices, random.integers(1, 8), times)
        options, k = random_terms(random), int(random.integers(2, 5))
        nodes, steps, terms = definition(g, **options)
        every = np.indices([k] * nodes).reshape(nodes, -1).T
        values = value(terms, every)
        optima = every[values < values.min() + 1e-9]

        h = g.agony_fluc(k=k, **options)
        assert h.verify()
        assert h.objective == pytest.approx(values.min())
        assert h.rank.tolist() == optima.min(axis=0)[:-1].tolist(), seed
        assert h.middle == (optima[:, -1].min() if options["prior"] else None)

        lowest = optima[optima[:, :-1].max(axis=1) < h.levels].max(axis=0)[:-1]
        assert h.bounds()[1].tolist() == lowest.tolist(), seed
        fluctuation = np.abs(np.diff(optima))[:, steps].sum(axis=1)
        steadiest = optima[fluctuation == fluctuation.min()].min(axis=0)[:-1]
        for ties, expected in ("bottom", lowest), ("steady", steadiest):
            other = g.agony_fluc(k=k, ties=ties, **options)
            assert other.rank.tolist() == expected.tolist(), (seed, ties)
            assert other.verify()
            differed[ties] += other.rank.tolist() != h.rank.tolist()
    assert all(differed.values()), differed


def test_steady_ranks_are_those_of_a_slightly_higher_price():
    differed = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        g = random_graph(random, 8, 60, range(8))
        lam, k = random.choice([0, 0.5, 1, 2]), [None, 3, 6][seed % 3]
        penalty = ["agony", "squared", spring, two_slopes][seed % 4]
        options = {"penalty": penalty, "prior": random.choice([0, 1]), "k": k}
        steady = g.agony_fluc(lam, ties="steady", **options).rank.tolist()
        assert steady == g.agony_fluc(lam + 0.001, **options).rank.tolist(), seed
        differed += steady != g.agony_fluc(lam, **options).rank.tolist()
    assert differed > 30


def least_by_linear_program(nodes, terms, levels):
    """Each term is one variable that lies above every line through two of its values."""
    starts = np.arange(-levels, levels)
    rows, bounds = [], []
    for number, (a, b, _, f) in enumerate(terms):
        slope, first = np.unique(np.round(f(starts + 1) - f(starts), 12), return_index=True)
        row = np.zeros((len(slope), nodes + len(terms)))
        row[:, a], row[:, b], row[:, nodes + number] = slope, -slope, -1
        rows.append(sparse.csr_array(row))
        bounds.append(slope * starts[first] - f(starts[first]))
    costs = [0] * nodes + [w for _, _, w, _ in terms]
    ranges = [(0, levels - 1)] * nodes + [(None, None)] * len(terms)
    return optimize.linprog(costs, sparse.vstack(rows), np.concatenate(bounds), bounds=ranges).fun


@pytest.mark.parametrize("seed", range(16))
def test_no_linear_program_does_better(seed):
    random = np.random.default_rng(seed)
    g = random_graph(random, 8, 40, [0, 1, 2, 5, 30])
    options = random_terms(random) | {"lam": 0.7, "prior": 0.3 if seed % 2 else 1.1}
    nodes, _, terms = definition(g, **options)
    h = g.agony_fluc(ties="steady", **options)
    assert h.verify()
    assert h.objective == pytest.approx(value(terms, np.append(h.rank, h.middle)), rel=1e-12)
    least = least_by_linear_program(nodes, terms, h.levels + 5)
    assert h.objective == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("prior", [0, 0.5])
def test_fine_logistic_ranks_are_a_bradley_terry_fit(prior):
    g = random_graph(np.random.default_rng(1), 10, 80, [0])
    (source, target), weight = np.array(g.get_edgelist()).T, np.array(g.es["weight"])

    def loss(strength):
        upset = strength[target] - strength[source]
        return weight @ np.logaddexp(0, upset) + prior * strength @ strength / 2

    strength = optimize.minimize(loss, np.zeros(10)).x
    h = g.agony(penalty="logistic", resolution=200, prior=prior)
    assert -(h.rank - h.rank.mean()) / 200 == pytest.approx(strength - strength.mean(), abs=0.005)
    assert h.objective == pytest.approx(loss(strength), abs=0.001)
    assert h.verify()


@pytest.mark.parametrize("penalty", ["squared", spring, lambda x: max(0, x + 1) ** 3])
def test_a_steep_penalty_is_right_far_from_zero(penalty):
    """A heavy chain holds its ends far apart against one light edge."""
    chain = [(v, v + 1) for v in range(60)]
    g = igraph.Graph([*chain, (60, 0)], directed=True)
    cost = PENALTIES.get(penalty, penalty)
    for weight in 90, 5000:
        h = g.agony(weights=[weight] * 60 + [1], penalty=penalty)
        assert h.objective == min(weight * (60 - gaps) + cost(gaps) for gaps in range(61))
        assert h.verify()


def test_a_prior_keeps_a_vertex_that_was_barely_seen_off_the_top():
    ladder = [pair for pair in itertools.combinations(range(5), 2) for _ in range(4)]
    g = igraph.Graph(7, [*ladder, (5, 3)], directed=True, edge_attrs={"time": [1] * 41})
    assert list(g.agony()) == [0, 1, 2, 3, 4, 0, None]
    h = g.agony(prior=0.3)
    assert (list(h), h.middle) == ([0, 1, 2, 3, 4, 2, None], 2)
    assert (h.agony, h.objective) == (0, pytest.approx(0.3 * 6))
    for result in h, g.agony_fluc(prior=0.3), g.agony_bootstrap(prior=0.3, draws=20):
        assert result.predict(6, [0, 4, 6], 1).tolist() == [-1, 1, 0]
        assert pickle.loads(pickle.dumps(result)).middle == result.middle
    assert g.agony().predict(6, 0) == 0


def test_the_bootstrap_measures_its_intervals_from_the_middle():
    """Whether vertex 0 is on top varies, which moves everybody else's rank but not their place."""
    crowd = [(vertex, 8) for vertex in range(1, 8)] * 20
    g = igraph.Graph([*crowd, (0, 1)], directed=True)
    b = g.agony_bootstrap(time=[0] * g.ecount(), prior=0.7, draws=30, confidence=1)
    assert 0.1 < b.middle < 0.9
    assert b.low[1:8] == pytest.approx(b.middle)
    assert b.high[1:8] == pytest.approx(b.middle)


def test_the_figures_count_agony_in_units_of_the_resolution():
    g = random_graph(np.random.default_rng(2), 6, 60, [0, 1, 2, 3])
    plain, fine = g.agony_fluc(prior=0.5), g.agony_fluc(prior=0.5, resolution=3)
    assert fine.rank.tolist() == (3 * plain.rank).tolist()
    for name in "agony", "objective", "score", "edge_agony":
        assert getattr(fine, name) == pytest.approx(getattr(plain, name))
    assert fine.change_points().gain == pytest.approx(plain.change_points().gain)
    assert plain.changes > 0


def test_a_gain_is_the_penalty_that_one_shared_rank_would_add():
    g = random_graph(np.random.default_rng(3), 4, 50, [0, 1])
    options = {"lam": 0.2, "penalty": "logistic", "resolution": 4, "prior": 1, "lam_decay": 0}
    h = g.agony_fluc(**options)
    edges, rank = definition(g, **options)[2][:50], h.rank
    assert h.changes > 0
    for vertex, gain in zip(h.change_points().vertex, h.change_points().gain, strict=True):
        shared = np.where(h.vertex == vertex, np.arange(h.levels + 4)[:, None], rank)
        assert gain == pytest.approx(value(edges, shared).min() - value(edges, rank))


def test_the_path_the_budget_and_the_test_take_a_prior():
    g = random_graph(np.random.default_rng(4), 7, 70, range(6))
    path = g.agony_path(prior=0.7)
    assert path.complete
    assert len(path) > 4
    for lam in [*path.lam, *(path.lam + 0.01), math.inf]:
        assert path.objective(lam) == pytest.approx(g.agony_fluc(lam, prior=0.7).objective)
    assert g.agony_fluc(budget=path.fluctuation[2], prior=0.7).fluctuation == path.fluctuation[2]
    observed = g.agony_test(prior=0.7, draws=1).observed
    assert observed == pytest.approx(g.agony_fluc(prior=0.7).objective)


def test_lam_auto_takes_every_term():
    g = random_graph(np.random.default_rng(5), 7, 70, range(6))
    options = {"penalty": "logistic", "prior": 1, "lam_decay": 0.5}
    h = g.agony_fluc("auto", **options)
    assert h.rank.tolist() == g.agony_fluc(h.lam, **options).rank.tolist()


def test_the_result_of_a_lambda_pickles_and_verifies():
    g = random_graph(np.random.default_rng(6), 7, 70, range(6))
    h = g.agony_fluc(penalty=lambda x: math.hypot(x + 1, 1), prior=0.3, lam_decay=0.25)
    loaded = pickle.loads(pickle.dumps(h))
    assert loaded == h
    assert loaded.verify()
    assert loaded.objective == h.objective


@pytest.mark.parametrize("penalty", ["logistic", lambda x: math.log(1 + math.exp(x)), math.exp])
def test_a_vertex_that_never_lost_needs_a_prior(penalty):
    g = igraph.Graph.TupleList([("ann", "bob"), ("bob", "cy"), ("cy", "bob")], directed=True)
    with pytest.raises(ValueError, match=r"no optimum: 'ann' stood above 'bob'.*prior"):
        g.agony(penalty=penalty)
    with pytest.raises(ValueError, match="pass a lam above 0"):
        g.agony_fluc(0, time=[1, 2, 3], penalty=penalty, prior=1)
    assert list(g.agony(penalty=penalty, k=3, resolution=1)) == [0, 2, 2]
    assert g.agony(penalty=penalty, prior=0.1).predict("ann", "bob") == 1


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"penalty": lambda x: min(max(0, x + 1), 4)}, ValueError, "not convex at x = 3:"),
        ({"penalty": lambda x: x}, ValueError, "no least value.*falls"),
        ({"penalty": lambda x: math.exp(-x)}, ValueError, "no least value.*grows"),
        ({"penalty": lambda x: math.nan if x == 2 else 0}, ValueError, "NaN at x = 2"),
        ({"penalty": str}, TypeError, "must return a number"),
        ({"penalty": "cubic"}, ValueError, "penalty must be"),
        ({"penalty": 2}, TypeError, "penalty must be"),
        ({"prior": -1}, ValueError, "prior must be"),
        ({"prior": math.inf}, ValueError, "prior must be"),
        ({"lam_decay": "1"}, TypeError, "lam_decay must be"),
        ({"resolution": 0}, ValueError, "resolution must be at least 1"),
        ({"resolution": 10**9}, ValueError, "resolution must be at most"),
        ({"budget": 1, "penalty": "squared"}, ValueError, "budget cannot go with a penalty"),
    ],
)
def test_bad_terms_are_named(options, error, message):
    with pytest.raises(error, match=message):
        igraph.Graph([(0, 1)], directed=True).agony_fluc(time=[1], **options)


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (agony_rs.agony_path, ()),
        (agony_rs.agony_seg, ()),
        (agony_rs.agony_eras, (2,)),
        (agony_rs.change2ranks, ([1, 1],)),
        (agony_rs.ranks2change, ([0, 1], [1, 0])),
    ],
)
def test_the_other_calls_refuse_a_penalty(call, arguments):
    with pytest.raises(ValueError, match=f"{call.__name__} cannot take penalty='logistic': it"):
        call(igraph.Graph([(0, 1)], directed=True), *arguments, time=[1], penalty="logistic")
