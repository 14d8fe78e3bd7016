"""`predict`, and the choice of `lam` that rests on it."""

import math
import pickle

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs


def test_predict_compares_the_ranks_at_any_time(swap):
    h = swap.agony_fluc(0.5)
    assert h.predict("ann", "bob", [-5, 1, 2.5, 3, 99]).tolist() == [1, 1, 1, -1, -1]
    assert h.predict("bob", ["ann", 1, "cy", "dee"], 1).tolist() == [-1, 0, 1, 0]
    assert h.predict(0, "bob", 4) == -1
    assert type(h.predict(0, 1, 4)) is int
    assert h.predict(swap.vs[1], swap.vs, 1).tolist() == [-1, 0, 1, 0]
    assert h.predict([], [], []).shape == (0,)


def test_predict_agrees_with_at_on_dates_and_series(company):
    h = company.agony_fluc(2, bin="1W")
    edges = company.get_edge_dataframe().head(200)
    ranks = [h.at(day) for day in edges["time"]]
    asked = zip(ranks, edges.source, edges.target[::-1], strict=True)
    expected = [np.sign(rank[v] - rank[u]) for rank, u, v in asked]
    assert h.predict(edges.source, edges.target[::-1], edges["time"]).tolist() == expected
    assert set(expected) == {-1, 0, 1}


def test_a_static_result_predicts_with_or_without_a_time(swap):
    h = swap.agony()
    assert h.predict("ann", ["bob", "dee", "ann"]).tolist() == [1, 0, 0]
    assert h.predict("cy", "ann", "2020-01-01") == -1


def test_a_number_that_is_both_an_index_and_a_name_is_never_guessed():
    h = agony_rs.agony_fluc(pd.DataFrame({"source": [1, 3], "target": [2, 2], "time": [0, 0]}))
    with pytest.raises(ValueError, match="index of one vertex and the name of another"):
        h.predict(1, 2, 0)
    assert h.predict(1, 2, 0, by_name=True) == 1
    assert h.predict(1, 2, 0, by_name=False) == -1


def test_a_tuple_that_names_a_vertex_is_one_vertex():
    g = igraph.Graph([(0, 1)], directed=True, vertex_attrs={"name": [(0, 0), (0, 1)]})
    assert g.agony().predict((0, 1), (0, 0)) == -1


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("ann", "zed", 1), KeyError, "no vertex is named 'zed'"),
        ((0, 4, 1), IndexError, "target has 4"),
        (([0, 1], [1], 1), ValueError, "source has 2, target has 1"),
        ((0, 1, [1, None]), ValueError, "entry 1 of time"),
        ((0, 1, "2020-01-01"), TypeError, "times are numbers"),
    ],
)
def test_predict_names_a_bad_argument(swap, arguments, error, message):
    with pytest.raises(error, match=message):
        swap.agony_fluc().predict(*arguments)


@pytest.fixture(scope="module")
def noisy():
    return agony_rs.datasets.company(people=20, messages=2000, movers=10, noise=0.15)


def test_auto_recovers_planted_ranks_better_than_either_end_of_the_path(noisy):
    def recovered(h):
        days = {"true_before": "2024-02-01", "true_after": "2024-12-01"}
        order = [[np.subtract.outer(r, r) for r in (noisy.vs[k], h.at(t))] for k, t in days.items()]
        return np.mean([np.sign(true * found)[true != 0].mean() for true, found in order])

    h = noisy.agony_fluc("auto")
    assert recovered(h) > max(recovered(noisy.agony_fluc(lam)) for lam in (0, math.inf)) + 0.05
    assert list(h) == list(noisy.agony_fluc(h.lam))
    assert h.verify()


def test_auto_claims_no_change_where_there_is_none():
    h = agony_rs.datasets.company(people=12, messages=1500, movers=0, noise=0).agony_fluc("auto")
    assert (h.lam, h.changes) == (math.inf, 0)


@pytest.mark.parametrize("options", [{}, {"k": 2}, {"ties": "bottom"}])
def test_the_curve_is_the_accuracy_on_edges_left_out_by_hand(random_graph, options):
    g = random_graph(3, vertices=4, edges=24, times=3)
    g.delete_edges([e for e in g.es if e.source == e.target or not e["weight"]])
    meeting = [(*sorted(e.tuple), e["time"]) for e in g.es]
    curve = g.agony_fluc("auto", folds=1000, **options).cross_validation
    assert curve.folds == len(set(meeting))
    for lam, accuracy in zip(curve.lam, curve.accuracy, strict=True):
        right = 0
        for edge in g.es:
            others = [(m != meeting[edge.index]) * g.es[i]["weight"] for i, m in enumerate(meeting)]
            sign = g.agony_fluc(lam, weights=others, **options).predict(*edge.tuple, edge["time"])
            right += edge["weight"] * (sign + 1) / 2
        assert accuracy == pytest.approx(right / sum(g.es["weight"]))


@pytest.mark.parametrize("scale", [0.1, 1000])
def test_the_choice_scales_with_the_weights(noisy, scale):
    plain, scaled = (noisy.agony_fluc("auto", weights=[w] * 2000) for w in (1, scale))
    assert scaled.lam == pytest.approx(scale * plain.lam)
    assert list(scaled) == list(plain)


def test_repeated_rows_do_not_drive_lam_to_zero(noisy):
    edges = noisy.get_edge_dataframe()
    once, twice = (agony_rs.agony_fluc(pd.concat([edges] * n), "auto") for n in (1, 2))
    assert twice.lam == 2 * once.lam > 0


def test_the_curve_stays_with_the_result(noisy):
    h = pickle.loads(pickle.dumps(noisy.agony_fluc("auto")))
    curve = h.cross_validation
    assert curve.best == h.lam == curve.lam[curve.accuracy == curve.accuracy.max()][-1]
    assert list(curve.to_pandas()) == ["lam", "accuracy", "error"]
    assert f"{curve.accuracy.max():.1%}" in h.summary()
    assert noisy.agony_fluc(1).cross_validation is None


@pytest.mark.parametrize("edges", [[], [(0, 0)], [(0, 1)]])
def test_auto_falls_back_on_static_ranks_without_evidence(edges):
    g = igraph.Graph(n=2, edges=edges, directed=True)
    assert g.agony_fluc("auto", time=[0] * len(edges)).lam == math.inf
