"""`change2ranks`, `ranks2change`, `agony_seg` and `agony_eras`, as Python shows them."""

import pickle
from datetime import date, datetime
from itertools import combinations, product
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs
from agony_rs import change2ranks, ranks2change

CALLS = {
    "seg": lambda g, **options: agony_rs.agony_seg(g, **options),
    "static": lambda g, **options: agony_rs.agony_seg(g, changes=0, **options),
    "paper": lambda g, **options: agony_rs.agony_seg(g, method="paper", **options),
    "eras": lambda g, **options: agony_rs.agony_eras(g, 2, **options),
    "ranks": lambda g, **options: change2ranks(g, [3] * g.vcount(), **options),
    "changes": lambda g, **options: ranks2change(g, [0] * g.vcount(), [2] * g.vcount(), **options),
}


@pytest.fixture
def toy():
    """Figure 1(a) of the paper."""
    return igraph.Graph([(0, 1), (1, 0), (0, 1)], directed=True, edge_attrs={"time": [0, 1, 2]})


def agony_of(g, rank):
    """The definition, for a function of vertex and time."""
    edges = zip(g.get_edgelist(), g.es["time"], g.es["weight"], strict=True)
    return sum(w * max(0, rank(u, t) - rank(v, t) + 1) for (u, v), t, w in edges if u != v and w)


def test_the_papers_examples_3_and_4(toy):
    expected = [{0: 0, 1: 2, 2: 2}, {0: 1, 1: 1, 2: 3}]
    assert list(change2ranks(toy, [1, 2])) == expected
    assert list(ranks2change(toy, [0, 1], [2, 3])) == expected


@pytest.mark.parametrize("seed", range(10))
def test_both_reductions_agree_with_brute_force(random_graph, seed):
    g, random = random_graph(seed, vertices=3, edges=12), np.random.default_rng(seed)
    at, given = random.integers(5, size=3) - 0.5, random.integers(4, size=(3, 2))

    def agony(ranks, at):
        return agony_of(g, lambda v, t: ranks[v][int(t >= at[v])])

    h = change2ranks(g, at, k=3)
    every_rank = product(product(range(3), repeat=2), repeat=3)
    assert h.agony == min(agony(ranks, at) for ranks in every_rank)
    assert h.verify()
    h = ranks2change(g, *given.T)
    assert h.agony == min(agony(given, at) for at in product(range(5), repeat=3))
    assert h.verify()


def test_values_may_come_by_name_or_from_a_result(swap):
    expected = list(change2ranks(swap, [3, None, None, None]))
    assert expected[0] == {1: 0, 2: 0, 3: 2, 4: 2}
    assert list(change2ranks(swap, {"ann": 3})) == expected
    assert list(change2ranks(swap, pd.Series([3, None, None, None]))) == expected
    assert list(change2ranks(swap, [3, -np.inf, np.inf, 0])) == expected
    assert list(change2ranks(swap, np.array([3, np.inf, np.nan, 9]))) == expected
    static = swap.agony()
    assert ranks2change(swap, static, static.rank).agony == static.agony


def test_a_change_point_may_be_any_kind_of_date(swap):
    swap.es["time"] = [date(2020, 1, day) for day in swap.es["time"]]
    for day in (
        date(2020, 1, 3),
        "2020-01-03",
        datetime(2020, 1, 2, 9),
        np.datetime64("2020-01-03"),
    ):
        assert change2ranks(swap, {"ann": day}).change_points()[0].time == date(2020, 1, 3)
    assert swap.agony_eras(2).eras == [date(2020, 1, 3)]
    with pytest.raises(TypeError, match=r"vertex 0 \(ann\) in change_points .* are dates"):
        change2ranks(swap, {"ann": 3})


@pytest.mark.parametrize("seed", range(8))
def test_each_gain_is_positive_and_what_a_constant_rank_would_lose(random_graph, seed):
    g = random_graph(seed, vertices=8, edges=60, times=10)
    h = g.agony_seg()
    lines = list(h)
    assert h.agony <= min(g.agony().agony, g.agony_seg(method="paper").agony)
    assert len(set(h.change_points().vertex)) == h.changes > 0
    for mover, _, _, _, gain in h.change_points():
        constant = [
            agony_of(g, lambda v, t, mover=mover, rank=rank: rank if v == mover else lines[v][t])
            for rank in range(-1, h.levels + 1)
        ]
        assert gain == min(constant) - h.agony > 0


def test_gains_are_in_the_units_of_the_weights(swap):
    whole = change2ranks(swap, {"ann": 3}).change_points().gain
    tenths = [weight / 10 for weight in swap.es["weight"]]
    real = change2ranks(swap, {"ann": 3}, weights=tenths).change_points().gain
    assert (whole.dtype, whole.tolist()) == (np.int64, [8])
    assert real.tolist() == pytest.approx([0.8])


def test_more_changes_never_cost_more_and_only_the_ends_are_proven(random_graph):
    g = random_graph(0, vertices=5, edges=150, times=12)
    results = [g.agony_seg(changes=count) for count in (0, 1, 2, 3, 10**30)]
    agonies = [h.agony for h in results]
    assert agonies == sorted(agonies, reverse=True)
    assert (agonies[0], agonies[-1]) == (g.agony().agony, g.agony_fluc(lam=0).agony)
    assert [h.optimal for h in results] == [True, False, False, False, True]
    assert [h.verify() for h in results] == [h.optimal for h in results]
    assert "(seg, changes=1), not proven optimal" in str(results[1])
    with pytest.raises(ValueError, match="searched for"):
        results[1].bounds()


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_order_of_the_edges_does_not_matter(random_graph, call):
    g = random_graph(0, vertices=12, edges=200, times=20)
    reverse = igraph.Graph(12, g.get_edgelist()[::-1], directed=True)
    assert list(call(g)) == list(
        call(reverse, time=g.es["time"][::-1], weights=g.es["weight"][::-1])
    )


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize("vertices", [0, 3])
def test_a_graph_without_edges_has_no_changes(call, vertices):
    h = call(igraph.Graph(vertices, directed=True))
    assert (list(h), h.agony, len(h.change_points()), h.verify()) == ([{}] * vertices, 0, 0, True)
    assert "proven optimal" in str(h)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_loaded_result_is_the_same_and_forged_ranks_do_not_verify(swap, call):
    h = call(swap)
    loaded = pickle.loads(pickle.dumps(h))
    assert (list(loaded), loaded.eras, str(loaded)) == (list(h), h.eras, str(h))
    assert loaded.verify() == h.optimal
    dtype, ranks = h.__getstate__()["rank"]
    loaded.__setstate__(h.__getstate__() | {"rank": (dtype, bytes(len(ranks)))})
    assert not loaded.verify()


def test_pickles_of_format_1_still_open(swap):
    """The file holds the results of `CALLS` on `swap`. Never write it again."""
    stored = pickle.loads((Path(__file__).parent / "changes-format-1.pickle").read_bytes())
    assert {name: (h.agony, h.verify(), h.eras) for name, h in stored.items()} == {
        name: (call(swap).agony, call(swap).optimal, call(swap).eras)
        for name, call in CALLS.items()
    }


def test_the_planted_changes_of_a_company_have_the_largest_gains(company):
    moves = np.sort(company.agony_seg(effort=0.2).change_points(), order="gain")
    movers = company.vs.select(true_change_ne=None)["name"]
    assert len(set(moves.vertex[-len(movers) :]) & set(movers)) >= len(movers) - 1


@pytest.mark.parametrize("seed", range(6))
def test_eras_are_the_best_sum_of_static_optima(random_graph, seed):
    g, k = random_graph(seed, edges=60, times=7), (None, 2)[seed % 2]

    def agony(boundaries):
        eras = zip([0, *boundaries], [*boundaries, 7], strict=True)
        return sum(g.es.select(time_ge=a, time_lt=b).subgraph().agony(k=k).agony for a, b in eras)

    h, steady = g.agony_eras(3, k=k), g.agony_eras(3, k=k, ties="steady")
    assert h.agony == agony(h.eras) == min(map(agony, combinations(range(1, 7), 2)))
    assert h.verify()
    assert steady.agony == h.agony
    assert steady.fluctuation <= h.fluctuation


def test_a_boundary_that_saves_nothing_is_left_out(swap):
    assert [swap.agony_eras(count).eras for count in (1, 2, 3, 10**30)] == [[], [3], [3], [3]]
    assert "2, the later ones from 3" in str(swap.agony_eras(3))
    assert swap.agony_seg().eras is None


def test_too_many_times_for_eras_ask_for_a_bin(random_graph):
    g = random_graph(0, vertices=20, edges=200_000, times=10**6)
    with pytest.raises(ValueError, match=r"too many distinct times.*Pass bin"):
        g.agony_eras(100_000)
    assert g.agony_eras(100_000, bin=10**5).eras == list(range(10**5, 10**6, 10**5))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: change2ranks(g, [1, 2]), ValueError, "change_points has length 2, but .* 4"),
        (lambda g: change2ranks(g, 3), TypeError, "change_points must be a sequence"),
        (lambda g: change2ranks(g, {"eve": 3}), ValueError, "'eve', which names no vertex"),
        (lambda g: change2ranks(g, {"bob": date.min}), TypeError, r"1 \(bob\) .* are numbers"),
        (lambda g: change2ranks(g, {"cy": "soon"}), ValueError, r"2 \(cy\) in change_points"),
        (lambda g: change2ranks(g, {}, k=0), ValueError, "k must be at least 1"),
        (lambda g: ranks2change(g, [0] * 4, [0] * 5), ValueError, "after has length 5"),
        (lambda g: ranks2change(g, [0, -1, 0, 0], [0] * 4), ValueError, r"bob\) in before .* -1"),
        (lambda g: ranks2change(g, [0] * 4, [0, 0, 0.5, 0]), ValueError, "0.5, .* whole number"),
        (lambda g: ranks2change(g, [0] * 4, [2**31] * 4), ValueError, "Ranks run from 0"),
        (lambda g: ranks2change(g, [0] * 4, {"ann": 0}), ValueError, "bob.* missing rank"),
        (lambda g: ranks2change(g, list("abcd"), [0] * 4), TypeError, "must be a number"),
        (lambda g: g.agony_seg(changes=-1), ValueError, "changes must be at least 0"),
        (lambda g: g.agony_seg(changes=1.5), ValueError, "changes must be a whole number"),
        (lambda g: g.agony_seg(changes=2, method="paper"), ValueError, "allows one change"),
        (lambda g: g.agony_seg(method="best"), ValueError, '"search" or "paper"'),
        (lambda g: g.agony_seg(effort=0), ValueError, "effort must be above 0"),
        (lambda g: g.agony_seg(effort=np.nan), ValueError, "effort must be above 0"),
        (lambda g: g.agony_seg(effort="high"), TypeError, "effort must be a number"),
        (lambda g: g.agony_seg(seed=-1), ValueError, "seed must be at least 0"),
        (lambda g: g.agony_eras(0), ValueError, "eras must be at least 1"),
        (lambda g: g.agony_eras([2, 3]), TypeError, "eras must be a whole number"),
    ],
)
def test_a_bad_argument_is_named(swap, call, error, message):
    with pytest.raises(error, match=message):
        call(swap)


def test_the_papers_method_gives_its_published_nhl_figures(real_graph):
    h = real_graph("nhl_2015_16").agony_seg(method="paper", bin=86400)
    assert (h.agony, h.levels, h.changes) == (1883, 4, 15)


@pytest.mark.parametrize(
    ("name", "bin", "target"),
    [
        ("nhl_2015_16", 86400, 1710),
        ("higgs_reply", 3600, 3960),
        ("higgs_mention", 3600, 7480),
        ("higgs_retweet", 3600, 875),
        ("enron", 86400, 48600),
    ],
)
def test_a_tenth_of_the_effort_goes_well_past_the_paper(real_graph, name, bin, target):
    h = real_graph(name).agony_seg(bin=bin, effort=0.1)
    assert h.agony <= target
    assert h.change_points().gain.min() > 0


def test_the_search_gives_one_result_whatever_the_order_of_the_rows():
    random = np.random.default_rng(0)
    source, target = random.choice([f"v{number}" for number in range(40)], (2, 600))
    rows = pd.DataFrame({"source": source, "target": target, "time": random.integers(30, size=600)})
    results = [
        agony_rs.agony_seg(frame, effort=0.02, seed=1)
        for frame in (rows, rows[::-1], rows.sample(frac=1, random_state=0))
    ]
    by_name = [{name: h[name] for name in set(source)} for h in results]
    assert by_name[0] == by_name[1] == by_name[2]
    assert not results[0].optimal
