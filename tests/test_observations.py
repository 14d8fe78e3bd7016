"""Every resampling draws whole observations, so pure chance looks like pure chance."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import agony_rs
from agony_rs._resampling.nulls import deal_times

NAMES = np.array([f"v{number}" for number in range(10)], dtype=object)


def lineups(random, events, size, spread):
    """For each event some of ten vertices, in an order that `spread` ties to their numbers."""
    chosen = random.random((events, len(NAMES))).argsort(axis=1)[:, :size]
    form = spread * chosen / len(NAMES) - random.gumbel(size=chosen.shape)
    return NAMES[np.take_along_axis(chosen, form.argsort(axis=1), axis=1)]


def singles(random, events, spread):
    source, target = lineups(random, events, 2, spread).T
    return pd.DataFrame(
        {"source": source, "target": target, "time": random.integers(12, size=events)}
    )


def single_contests(random, events, spread):
    return agony_rs.read(singles(random, events, spread))


def draws(random, events, spread):
    rows = singles(random, events, spread).assign(draw=random.random(events) < 0.3)
    return agony_rs.read(rows, draws="draw", keep_draws=True)


def counts(random, events, spread):
    rows = singles(random, 10 * events, spread).eval("time = time // 2")
    return agony_rs.read(rows.value_counts().reset_index(name="count"))


def races(random, events, spread):
    order = lineups(random, events // 3, 9, spread)
    race, place = np.indices(order.shape).reshape(2, -1)
    rows = {"race": race, "name": order.ravel(), "place": place + 1, "day": race}
    options = {"source": "name", "target": "race", "result": "place", "time": "day"}
    return agony_rs.read(pd.DataFrame(rows), layout="races", **options)


def mails(random, events, spread):
    parties = lineups(random, events, 6, spread)
    rows = {
        "source": parties[:, 0].repeat(5),
        "target": parties[:, 1:].ravel(),
        "time": random.integers(12, size=events).repeat(5),
        "mail": np.arange(events).repeat(5),
    }
    return agony_rs.read(pd.DataFrame(rows), event="mail")


KINDS = [single_contests, draws, counts, races, mails]


@pytest.mark.parametrize("kind", KINDS)
def test_pure_chance_is_seldom_taken_for_a_hierarchy(kind):
    graphs = (kind(np.random.default_rng(seed), 30, 0) for seed in range(100))
    pvalues = [g.agony_test(1, draws=19, seed=n).pvalue for n, g in enumerate(graphs)]
    assert np.mean(np.less_equal(pvalues, 0.05)) <= 0.1
    assert 0.45 < np.mean(pvalues) < 0.7  # Copies that tie with the data raise it above 0.525.


@pytest.mark.parametrize("kind", KINDS)
def test_a_fixed_order_is_seldom_taken_for_one_that_changes(kind):
    graphs = [kind(np.random.default_rng(seed), 60, 3) for seed in range(40)]
    for null in ("time", "dyad_time"):
        pvalues = [g.agony_test(1, null=null, draws=4, seed=n).pvalue for n, g in enumerate(graphs)]
        assert 0.48 < np.mean(pvalues) < 0.9  # It is 0.6 without ties.


@pytest.mark.parametrize("penalty", ["agony", "squared", "logistic", lambda x: max(x + 2, 0)])
@pytest.mark.parametrize("kind", KINDS)
def test_a_real_hierarchy_is_found_under_every_penalty(kind, penalty):
    g = kind(np.random.default_rng(0), 150, 5)
    assert g.agony_test(math.inf, penalty=penalty, draws=19).pvalue == 0.05


@pytest.mark.parametrize("penalty", ["agony", "logistic"])
@pytest.mark.parametrize("kind", KINDS)
def test_auto_finds_next_to_no_changes_where_there_are_none(kind, penalty):
    graphs = (kind(np.random.default_rng(seed), 240, seed % 2 * 3) for seed in range(8))
    changes = sorted(g.agony_auto(penalty=penalty).changes for g in graphs)
    assert changes[-2] <= 3
    assert changes[4] == 0


def test_races_drawn_by_lot_are_not_predicted():
    assert "no sign of a hierarchy" in str(races(np.random.default_rng(0), 600, 0).agony_auto())
    assert "no sign" not in str(races(np.random.default_rng(0), 600, 1).agony_auto())


def test_a_league_of_draws_is_its_own_null_and_its_own_bootstrap():
    rows = singles(np.random.default_rng(0), 60, 0).assign(draw=True)
    g = agony_rs.read(rows, draws="draw", keep_draws=True)
    test = g.agony_test(draws=9)
    assert (set(test.null), test.pvalue) == ({test.observed}, 1)
    assert not g.agony_bootstrap(time=None, penalty="logistic", draws=9).mean.any()


def test_a_count_behaves_as_that_many_rows():
    rows = singles(np.random.default_rng(0), 1500, 1).eval("time = time // 4")
    tallied = agony_rs.read(rows.value_counts().reset_index(name="count"))
    for null in ("direction", "time", "dyad_time"):
        ours, theirs = (agony_rs.agony_test(g, 2, null=null, draws=99) for g in (tallied, rows))
        assert ours.observed == theirs.observed
        assert stats.ks_2samp(ours.null, theirs.null, method="asymp").pvalue > 0.01
    options = {"time": None, "penalty": "logistic", "resolution": 64, "prior": 0.1}
    ours, theirs = (agony_rs.agony_bootstrap(g, **options) for g in (tallied, rows))
    assert np.mean(ours.high - ours.low) == pytest.approx(np.mean(theirs.high - theirs.low), 0.15)
    ours, theirs = (agony_rs.agony_fluc(g, "auto").cross_validation for g in (tallied, rows))
    assert ours.accuracy == pytest.approx(theirs.accuracy)


def test_huge_counts_make_no_rows():
    rows = {"source": ["a", "b", "a", "b"], "target": ["b", "a", "b", "a"], "time": [0, 0, 1, 1]}
    g = agony_rs.read(pd.DataFrame(rows | {"count": [2 * 10**8, 10**8, 10**8, 2 * 10**8]}))
    assert [g.agony_test(1, null=x, draws=9).pvalue for x in ("direction", "time")] == [0.1, 0.1]
    g.es["weight"] = [10**12] * 4
    with pytest.raises(ValueError, match="weights_are"):
        g.agony_test(null="time")


def test_dealt_times_keep_every_count_and_every_time_of_each_group():
    random = np.random.default_rng(0)
    count, group = random.integers(1, 30, 50), random.integers(4, size=50)
    time = random.integers(7, size=50).astype(np.uint32)
    at_first_time = []
    for _ in range(300):
        observation, copies, dealt = deal_times(count, time, group, random)
        assert np.array_equal(np.bincount(observation, copies), count)
        before, after = 7 * group + time, 7 * group[observation] + dealt
        assert np.array_equal(np.bincount(before, count), np.bincount(after, copies))
        at_first_time.append(copies[(observation == 0) & (dealt == time[0])].sum())
    own = group == group[0]
    expected = stats.hypergeom(count[own].sum(), count[own & (time == time[0])].sum(), count[0])
    assert np.mean(at_first_time) == pytest.approx(expected.mean(), rel=0.1)
    assert np.std(at_first_time) == pytest.approx(expected.std(), rel=0.15)


def test_ballots_that_are_listed_once_count_as_often_as_they_were_cast():
    def pvalue(voters):
        rows = {"ballot": [0] * 3 + [1] * 3, "name": list("abccba"), "place": [1, 2, 3] * 2}
        rows = pd.DataFrame(rows | {"voters": np.repeat(voters, 3)})
        options = {"source": "name", "target": "ballot", "result": "place", "weights": "voters"}
        return agony_rs.read(rows, layout="races", **options).agony_test(draws=99).pvalue

    assert pvalue([3, 2]) > 0.3
    assert pvalue([600, 400]) == 0.01


@pytest.mark.parametrize("said", ["importance", None])
@pytest.mark.parametrize("unit", [0.001, 0.37, 5000])
def test_the_unit_of_importance_makes_no_difference(unit, said):
    random = np.random.default_rng(1)
    rows = singles(random, 600, 4).assign(weight=random.integers(1, 6, 600))
    late = rows.time > 5
    rows.loc[late, ["source", "target"]] = rows.loc[late, ["target", "source"]].to_numpy()

    def results(unit):
        g = agony_rs.read(rows.assign(weight=rows.weight * unit), weights_are=said)
        return [
            g.agony_auto().rank,
            g.agony_auto(penalty="logistic").rank,
            g.agony_fluc("auto").rank,
            g.agony_bootstrap(4 * unit, draws=5).mean,
            g.agony_test(4 * unit, draws=5).null / unit,
        ]

    for ours, theirs in zip(results(unit), results(1), strict=True):
        assert ours == pytest.approx(theirs)


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_the_edges_makes_no_difference(kind):
    g = kind(np.random.default_rng(0), 90, 2)
    other = g.copy()
    other.delete_edges()
    order = np.random.default_rng(1).permutation(g.ecount()).tolist()
    attributes = {name: g.es[order][name] for name in g.es.attributes()}
    other.add_edges([g.es[edge].tuple for edge in order], attributes)
    for null in ("direction", "time", "dyad_time"):
        assert g.agony_test(null=null, draws=3) == other.agony_test(null=null, draws=3)
    assert list(g.agony_bootstrap(draws=3)) == list(other.agony_bootstrap(draws=3))
    assert g.agony_auto().settings == other.agony_auto().settings


@pytest.mark.parametrize("kind", KINDS)
def test_a_graph_that_was_edited_after_reading_is_still_ranked(kind):
    g = kind(np.random.default_rng(0), 90, 5)
    g.add_edge(0, 1, time=3, **({"weight": 1} if g.is_weighted() else {}))
    assert g.agony_test(math.inf, draws=19).pvalue == 0.05
    g.simplify(combine_edges={"weight": "sum"})
    assert g.agony_auto().verify()


def test_a_column_called_event_means_nothing_unless_read_has_said_so():
    rows = singles(np.random.default_rng(0), 150, 5).assign(event=0, home=1)
    assert agony_rs.agony_test(rows, math.inf, draws=19).pvalue == 0.05
    b = agony_rs.read(rows, event="event").agony_bootstrap(time=None, draws=9)
    assert np.array_equal(b.mean, b.mean.round())  # One factor for all changes no rank.


CHAMPIONS = ["Michael Schumacher"] * 5 + ["Alonso", "Alonso", "Räikkönen", "Hamilton", "Button"]
CHAMPIONS += ["Vettel"] * 4 + ["Hamilton"] * 2 + ["Rosberg"] + ["Hamilton"] * 4 + ["Max V"] * 4


def test_the_champion_of_formula_one_leads_or_nearly(data_folder):
    h = agony_rs.read(data_folder / "raw" / "f1_results.csv").agony_auto(penalty="logistic")
    places = []
    for season, champion in enumerate(CHAMPIONS, 2000):
        table = h.standings(100 * season + 99)
        places += [
            p for p, name in zip(table.position, table.name, strict=True) if champion in name
        ]
    assert len(places) == 25
    assert np.sum(np.less_equal(places, 3)) >= 23
    assert places.count(1) >= 18


def test_a_matrix_of_wins_counts_each_of_them(data_folder):
    assert agony_rs.read(data_folder / "raw" / "marmosets.csv").agony_test().pvalue == 0.005
