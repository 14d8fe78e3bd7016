"""The strict order, against brute force and igraph's integer program."""

import _thread
import itertools
import pickle
import threading
import time

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs


def random_graph(seed, vertices, edges, weights=(1, 2, 3, 7)):
    random = np.random.default_rng(seed)
    g = igraph.Graph(vertices, random.integers(vertices, size=(edges, 2)).tolist(), directed=True)
    g.vs["name"] = [f"v{i}" for i in range(vertices)]
    g.es["weight"] = random.choice(weights, edges).tolist()
    return g


def wins_of(g):
    wins = np.zeros((g.vcount(), g.vcount()))
    np.add.at(wins, tuple(np.transpose(g.get_edgelist())), g.es["weight"])
    return wins


def cost(wins, by):
    """Of the order in which the matrix is."""
    if by == "weight":
        return np.tril(wins, -1).sum()
    lower, upper = np.nonzero(np.tril(wins > wins.T))
    return len(lower), (lower - upper).sum()


@pytest.mark.parametrize("by", ["weight", "pairs"])
@pytest.mark.parametrize("seed", range(6))
def test_no_order_of_a_small_network_is_better(seed, by):
    g = random_graph(seed, 6, 25, weights=(0.25, 0.5, 1, 3))
    wins, h = wins_of(g), g.agony_order(by=by)
    least = min(cost(wins[np.ix_(x, x)], by) for x in itertools.permutations(range(6)))
    assert cost(h.matrix().to_numpy(), by) == least
    assert h.objective == (least if by == "weight" else least[0])
    assert sorted(h) == list(range(6))
    assert h.optimal
    assert h.verify()


@pytest.mark.parametrize("seed", range(8))
def test_a_proof_agrees_with_the_integer_program(seed):
    g = random_graph(seed, 25, 100).simplify(combine_edges="sum")
    h = g.agony_order()
    assert h.optimal
    assert h.objective == sum(g.es[g.feedback_arc_set("weight", method="ip")]["weight"])
    assert h.objective == sum(g.es[h.upsets.tolist()]["weight"])


def test_every_published_table_gets_its_fewest_inconsistent_pairs(data_folder):
    for _, rows in pd.read_csv(data_folder / "domarchive.csv.gz").groupby("table"):
        h = agony_rs.agony_order(rows, by="pairs", source="winner", target="loser", weights="count")
        wins = h.matrix().to_numpy()
        leads = igraph.Graph(np.argwhere(wins > wins.T).tolist(), directed=True)
        assert cost(wins, "pairs")[0] == len(leads.feedback_arc_set(method="ip"))
        assert h.optimal


@pytest.mark.parametrize("by", ["weight", "pairs"])
def test_a_large_order_is_not_called_optimal_and_ignores_the_order_of_rows(by):
    g = random_graph(0, 300, 1500, weights=(0.1, 0.2, 0.3))
    rows = [(*g.vs[edge.tuple]["name"], edge["weight"]) for edge in g.es]
    other = igraph.Graph.TupleList(rows[::-1], directed=True, weights=True)
    h, again = (x.agony_order(by=by, effort=0.2) for x in (g, other))
    assert h.standings().name.tolist() == again.standings().name.tolist()
    assert not h.optimal
    assert not h.verify()
    assert "not proven" in h.methods()
    g.delete_edges(h.upsets.tolist())
    assert g.simplify().is_dag()


def test_a_deep_network_loses_no_more_edges_than_were_reversed():
    random = np.random.default_rng(0)
    upper = random.integers(2000, size=15_000)
    ends = np.column_stack([upper, upper + random.integers(1, 200, len(upper))])
    ends[:150] = ends[:150, ::-1]
    g = igraph.Graph(random.permutation(2200)[ends].tolist(), directed=True)
    assert len(g.agony_order().upsets) <= 150 < len(g.feedback_arc_set())


def test_a_long_cycle_is_cut_once():
    line = np.random.default_rng(0).permutation(5000)
    g = igraph.Graph(np.column_stack([line, np.roll(line, 1)]).tolist(), directed=True)
    assert len(g.agony_order(effort=0.1).upsets) == 1


@pytest.mark.parametrize("by", ["weight", "pairs"])
def test_one_win_over_the_weakest_does_not_put_a_vertex_on_top(by):
    edges = [*itertools.combinations("bcde", 2)] * 5 + [("a", "e")]
    h = igraph.Graph.TupleList(edges, directed=True).agony_order(by=by)
    assert h.standings().name.tolist() == list("bcade")


def test_pairs_count_wins_and_not_their_margins():
    games = pd.DataFrame({"source": list("aab"), "target": list("bba"), "weight": [1, 1, 9]})
    g = agony_rs.read(games, weights_are="margins")
    assert g.agony_order()["b"] == g.agony_order(by="pairs")["a"] == 0
    assert g.agony_order().matrix().to_dict("index") == {
        "b": {"b": 0, "a": 1},
        "a": {"b": 2, "a": 0},
    }


def test_an_order_works_as_any_hierarchy_does():
    g = igraph.Graph(4, [(0, 1), (1, 2), (2, 0), (1, 1), (1, 0)], directed=True)
    g.es["weight"] = [3, 1, 2, 5, 0]
    h = g.agony_order()
    assert (list(h), h.upsets.tolist()) == ([1, 2, 0, None], [1])
    assert "1 of 6 in weight" in str(h)
    loaded = pickle.loads(pickle.dumps(h))
    assert loaded == h
    assert loaded.verify()
    assert not h._record.proof.proves(np.array([0, 1, 2]))
    h.annotate(g)
    assert g.vs["rank"] == list(h)
    assert h.matrix(vertices=[1, 2]).to_dict("split")["index"] == [2, 1]
    with pytest.raises(ValueError, match="order has no bounds"):
        h.bounds()
    with pytest.raises(ValueError, match="agony_order on all edges"):
        h.update(g)


@pytest.mark.parametrize("vertices", [0, 2])
def test_a_graph_without_edges_has_an_empty_order(vertices):
    h = igraph.Graph(vertices, directed=True).agony_order(by="pairs")
    assert (list(h), h.optimal, h.matrix().shape) == ([None] * vertices, True, (0, 0))
    assert "0 of 0" in str(h)


@pytest.mark.parametrize(
    "options", [{"by": "wins"}, {"effort": 0}, {"effort": "x"}, {"effort": np.nan}, {"seed": -1}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises((ValueError, TypeError), match=f"^{next(iter(options))} must be"):
        random_graph(0, 3, 3).agony_order(**options)


def test_ctrl_c_stops_the_search():
    g = random_graph(0, 2000, 10_000)
    threading.Timer(0.2, _thread.interrupt_main).start()
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        g.agony_order(effort=1e6)
    assert time.monotonic() - start < 30  # The whole search would take hours.
