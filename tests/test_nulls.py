"""The nulls that keep pairs or degrees, and what a test says of itself."""

import math
import pickle
from collections import Counter

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs
from agony_rs._contests.edge_values import Default
from agony_rs._reading.given import table_with_any_times
from agony_rs._resampling.nulls import NULLS
from agony_rs._resampling.observations import Observations


def frame(ends):
    return pd.DataFrame(ends, columns=["source", "target"])


def unequal_degrees(random):
    """Some send much and some receive much, but who sends to whom is chance."""
    sending, receiving = random.pareto(1.5, (2, 40)) + 0.1
    return frame(
        np.column_stack([random.choice(40, 200, p=x / x.sum()) for x in (sending, receiving)])
    )


def repeated_tournament(random):
    """A coin decides who leads in each pair, and that one wins five contests."""
    ends = np.column_stack(np.triu_indices(10, 1))
    return frame(np.where(random.random((45, 1)) < 0.5, ends, ends[:, ::-1]).repeat(5, axis=0))


def answered_levels(random):
    """Four levels of 25, with edges from each to the next, of which 80% are answered."""
    upper = random.integers(75, size=900)
    ends = np.unique(
        np.column_stack([upper, upper // 25 * 25 + random.integers(25, 50, 900)]), axis=0
    )
    return frame(np.vstack([ends, ends[random.random(len(ends)) < 0.8, ::-1]]))


def found(network, null, count):
    """In how many of these networks the test finds a hierarchy."""
    networks = (network(np.random.default_rng(seed)) for seed in range(count))
    return sum(agony_rs.agony_test(g, null=null, draws=19).pvalue <= 0.05 for g in networks)


@pytest.mark.parametrize(
    ("network", "null"), [(unequal_degrees, "degree"), (repeated_tournament, "pair")]
)
def test_a_null_is_not_fooled_by_what_it_keeps(network, null):
    assert found(network, null, 30) <= 4
    assert found(network, "direction", 5) >= 4


@pytest.mark.parametrize("null", ["pair", "degree"])
def test_levels_are_found_though_most_edges_are_answered(null):
    assert found(answered_levels, null, 3) == 3


def copy_of(rows, null):
    table = table_with_any_times(
        rows, time="time", weights=Default.WEIGHTS, source=None, target=None
    )
    observed = Observations.of(table)
    return observed.rows, NULLS[null](observed, np.random.default_rng(0))


def relations(table):
    """For each vertex and opponent, the edges that go out and those that come in."""
    edges = Counter(zip(table.source.tolist(), table.target.tolist(), strict=True))
    return {
        (u, v): (edges[u, v], edges[v, u]) for pair in list(edges) for u, v in (pair, pair[::-1])
    }


def test_copies_keep_what_their_null_says():
    random = np.random.default_rng(0)
    rows = unequal_degrees(random).assign(
        time=random.integers(9, size=200), weight=random.random(200)
    )
    data, turned = copy_of(rows, "pair")
    _, rewired = copy_of(rows, "degree")
    for copy in (turned, rewired):
        assert (copy.weight.tolist(), copy.time.tolist()) == (
            data.weight.tolist(),
            data.time.tolist(),
        )
        assert copy.counted.all()
        assert relations(copy) != relations(data)
    one_sidedness = [{pair: sorted(x) for pair, x in relations(t).items()} for t in (data, turned)]
    assert one_sidedness[0] == one_sidedness[1]
    degrees = [Counter((u, x) for (u, _), x in relations(t).items()) for t in (data, rewired)]
    assert degrees[0] == degrees[1]


@pytest.mark.parametrize("null", ["pair", "degree"])
def test_counts_are_the_same_as_repeated_rows_in_any_order(null):
    rows = unequal_degrees(np.random.default_rng(0)).astype(str).radd("v")
    counts = agony_rs.read(rows.value_counts().reset_index(name="weight"), weights_are="counts")
    tests = [agony_rs.agony_test(g, null=null, draws=5) for g in (rows, counts)]
    assert tests[0].null.tolist() == tests[1].null.tolist()


def test_the_result_gives_scores_and_says_what_it_has_shown():
    rows = answered_levels(np.random.default_rng(0))
    test = pickle.loads(pickle.dumps(agony_rs.agony_test(rows, null="pair", draws=19)))
    assert test.score == pytest.approx(agony_rs.agony(rows).score)
    assert test.null_score == pytest.approx(1 - test.null.mean() / len(rows))
    assert test.z == pytest.approx((test.null.mean() - test.observed) / test.null.std(ddof=1))
    assert "shown        that the pairs fit one order" in str(test)
    assert "19 copies in which a coin turned" in test.methods()
    assert 'try null="pair"' in str(agony_rs.agony_test(rows, draws=19))
    stuck = agony_rs.agony_test(frame([(0, 1), (1, 2)]), null="degree", draws=19)
    assert math.isnan(stuck.z)
    assert "cannot tell" in str(stuck)
    assert igraph.Graph(2, directed=True).agony_test(null="degree", draws=2).pvalue == 1


def test_the_data_and_its_copies_have_the_same_start():
    rows = frame([("a", "b"), ("b", "a")] * 2)  # Turning this pair changes nothing.
    options = {"prior": 3, "start": {"b": 4}}
    test = agony_rs.agony_test(rows, null="pair", draws=2, **options)
    assert test.observed == agony_rs.agony(rows, **options).objective > 4
    assert test.null.tolist() == [test.observed] * 2


def test_weights_that_look_like_counts_are_pointed_out():
    rows = unequal_degrees(np.random.default_rng(0))
    g = igraph.Graph(rows.to_numpy().tolist(), directed=True, edge_attrs={"weight": [1] * 200})
    g.simplify(combine_edges="sum")
    with pytest.warns(UserWarning, match="look like counts"):
        g.agony_test(draws=1)
    for meaning in ("counts", "importance"):
        agony_rs.read(g, weights_are=meaning).agony_test(draws=1)


def test_a_null_that_takes_races_apart_says_so():
    race = agony_rs.read(frame([("a", "b"), ("a", "c"), ("b", "c")]).assign(race=1), event="race")
    with pytest.warns(UserWarning, match="takes apart"):
        race.agony_test(null="pair", draws=1)
