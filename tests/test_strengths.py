"""The intervals of strengths, against an independent fit and against planted strengths."""

import importlib
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import agony_rs

OPTIONS = {"penalty": "logistic", "resolution": 32, "prior": 0.5}


@pytest.fixture(scope="module")
def planted():
    """The benchmark of the manual's table, for its generated leagues."""
    folder = str(Path(__file__).parents[1] / "benchmarks")
    sys.path.insert(0, folder)
    yield importlib.import_module("intervals")
    sys.path.remove(folder)


def widths(result, *time):
    table = result.standings(*time).to_pandas(full=True).set_index("name").sort_index()
    return table.high - table.low


def games(count, players=10, seed=0, first=0):
    random = np.random.default_rng(seed)
    ends = np.argsort(random.random((count, players)))[:, :2]
    upset = random.random(count) > 1 / (1 + np.exp((ends[:, 0] - ends[:, 1]) / 5))
    ends[upset] = ends[upset, ::-1]
    return pd.DataFrame(ends + first, columns=["source", "target"]).assign(time=range(count))


def bradley_terry(wins):
    """The most likely strengths and their standard errors, from a matrix of wins."""
    strength = np.zeros(len(wins))
    for _ in range(20):
        chance = 1 / (1 + np.exp(strength - strength[:, None]))
        information = (wins + wins.T) * chance * (1 - chance)
        covariance = np.linalg.pinv(np.diag(information.sum(1)) - information, 1e-10)
        strength += covariance @ (wins - (wins + wins.T) * chance).sum(1)
    return strength, np.sqrt(np.diag(covariance))


@pytest.mark.parametrize(("players", "tolerance"), [(2, 0.25), (3, 0.2), (20, 0.1)])
def test_static_widths_are_those_of_bradley_and_terry(players, tolerance):
    frame = games(200 * players, players)
    _, error = bradley_terry(pd.crosstab(frame.source, frame.target).to_numpy())
    found = widths(agony_rs.agony(frame, **OPTIONS | {"resolution": 256}))
    np.testing.assert_allclose(found, 3.92 * error, rtol=tolerance)


def test_the_arena_has_the_strengths_and_widths_of_an_independent_fit(data_folder):
    g = agony_rs.read(data_folder / "raw" / "arena_counts.csv")
    strength, error = bradley_terry(np.array(g.get_adjacency(attribute="weight").data))
    table = agony_rs.agony_auto(g, penalty="logistic").standings().to_pandas(full=True)
    table = table.set_index("name").loc[g.vs["name"]]
    np.testing.assert_allclose(table.strength, strength, atol=0.03)
    np.testing.assert_allclose(table.high - table.low, 3.92 * error, rtol=0.15)


@pytest.mark.parametrize("kind", ["Still", "Drifting", "Jumping", "Two groups", "Draws", "Races"])
def test_planted_strengths_lie_within_their_intervals(planted, kind):
    def judged(league):
        result = agony_rs.agony_fluc(league.edges, 3, **OPTIONS)
        return planted.judged(league, planted.intervals(result))

    rows = pd.concat(judged(planted.LEAGUES[kind](seed)) for seed in range(100, 104))
    assert rows.holds.mean() >= 0.9
    assert rows.width.mean() < (3.5 if kind == "Two groups" else 1.8)


def test_an_interval_widens_in_an_absence_and_at_the_end_and_beyond(planted):
    frame = planted.LEAGUES["Drifting"](0).edges
    busiest = frame.source.mode()[0]
    away = frame.time.between(100, 260) & frame[["source", "target"]].eq(busiest).any(axis=1)
    result = agony_rs.agony_fluc(frame[~away], 3, **OPTIONS).with_presence(np.inf)
    width = [widths(result, time)[busiest] for time in (50, 180, 310, 364, 700)]
    assert width[1] > 1.3 * max(width[0], width[2])
    assert width[2] < width[3] < width[4] / 2


def test_few_contests_give_a_wide_interval_and_a_provisional_vertex():
    few = pd.DataFrame({"source": [10, 10, 3], "target": [5, 7, 10]})
    result = agony_rs.agony(pd.concat([games(1000).drop(columns="time"), few]), **OPTIONS)
    assert widths(result)[10] > 3 * widths(result)[:10].max()
    table = result.standings().to_pandas(full=True)
    assert table.name[table.provisional].tolist() == [10]


def test_a_vertex_that_has_only_lost_may_be_far_weaker_but_hardly_stronger():
    losses = pd.DataFrame({"source": np.arange(40) % 10, "target": 10})
    frame = pd.concat([games(1000).drop(columns="time"), losses])
    last = agony_rs.agony(frame, **OPTIONS | {"prior": 3}).standings().to_pandas(full=True).iloc[-1]
    assert last.strength - last.low > 2 * (last.high - last.strength) > 0


def test_groups_that_rarely_meet_are_uncertain_against_each_other():
    link = pd.DataFrame({"source": [4, 15], "target": [14, 5], "time": 0})
    frame = pd.concat([games(3000), games(3000, seed=1, first=10), link])
    alone, linked = (widths(agony_rs.agony(rows, **OPTIONS)) for rows in (frame[:3000], frame))
    assert (linked[:10] > 3 * alone).all()


def test_a_count_is_that_many_rows_in_any_order():
    rows = games(2000).assign(time=lambda frame: frame.time // 500)
    counts = rows.value_counts().reset_index(name="count")
    frames = (rows, rows.sample(frac=1, random_state=0), counts)
    first, *others = (widths(agony_rs.agony_fluc(agony_rs.read(f), 3, **OPTIONS)) for f in frames)
    for other in others:
        pd.testing.assert_series_equal(first, other, rtol=1e-9)


def test_the_unit_of_importance_does_not_matter_and_a_margin_is_one_win():
    frame = games(1000).assign(weight=lambda frame: 1 + frame.index % 3)

    def found(weight, weights_are, unit):
        g = agony_rs.read(frame.assign(weight=weight), weights_are=weights_are)
        return widths(agony_rs.agony(g, **OPTIONS | {"prior": unit / 2}))

    small, large = (found(frame.weight * unit, "importance", unit) for unit in (0.01, 1000))
    np.testing.assert_allclose(small, large)
    np.testing.assert_allclose(found(7, "margins", 7), found(1, "counts", 1))
    assert (found(7, "counts", 7) < found(1, "counts", 1) / 2).all()


@pytest.mark.parametrize(("penalty", "effect"), [("logistic", 1.5), ("agony", 1)])
def test_wins_at_home_are_not_taken_for_strength(penalty, effect):
    random = np.random.default_rng(0)
    ends = np.sort(np.argsort(random.random((4000, 6)))[:, :2])
    ends[:1000] = ends[:1000, ::-1]
    goal = random.random(4000) < 1 / (1 + np.exp(-1.5))
    columns = {
        "home": ends[:, 0],
        "away": ends[:, 1],
        "home_score": 1 * goal,
        "away_score": 1 - goal,
    }
    g = agony_rs.read(pd.DataFrame(columns).astype(int))
    h = agony_rs.agony(g, penalty=penalty, effects={"home": effect}, chances={})
    assert h.probability("0", "5") == pytest.approx(0.5, abs=0.04)
    assert h.probability("0", "5", home=1) == pytest.approx(0.818, abs=0.04)


@pytest.mark.parametrize(
    "columns",
    [
        {"source": [0], "target": [1], "time": [0]},
        {"source": [0, 1, 2], "target": [0, 2, 2], "time": [0, 1, 2]},
        {"source": [0, 1, 0], "target": [1, 0, 1], "time": [0, 1e-300, 1e300]},
        {"source": [0, 1, 2], "target": [1, 0, 1], "time": [0, 1, 2], "count": [10**15, 10**14, 1]},
    ],
)
def test_odd_records_have_finite_intervals(columns):
    frame = pd.DataFrame(columns)
    g = agony_rs.read(frame) if "count" in frame else frame
    table = agony_rs.agony_fluc(g, 1, **OPTIONS).standings().to_pandas(full=True)
    assert np.isfinite(table[["low", "high"]]).all(axis=None)
    assert ((table.low < table.strength) & (table.strength < table.high)).all()


def test_the_interval_of_an_unbeaten_vertex_does_not_swing_from_step_to_step():
    frame = pd.DataFrame({"source": [0, 1] * 125, "target": [1, 2] * 125, "time": range(250)})
    found = [widths(agony_rs.agony_ratings(frame[:rows]))[0] for rows in range(150, 250, 10)]
    assert max(found) < 1.5 * min(found)
