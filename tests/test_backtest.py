"""`agony_backtest` predicts each period from the record before it, and from nothing else."""

import pickle

import igraph
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import agony_rs

SINCE = "2024-05-01"


def games(seed=0, count=400):
    """A league with goals and draws over eight months, which a new team joins every 20 days."""
    random = np.random.default_rng(seed)
    day = np.sort(random.integers(240, size=count))
    teams = 6 + day // 20
    home = random.integers(teams)
    away = (home + random.integers(1, teams)) % teams
    lead = (away - home) / 10 + 0.2
    rows = pd.DataFrame({"home": home, "away": away}).map("t{:02}".format)
    rows["home_score"], rows["away_score"] = random.poisson(1.3 * np.exp([lead, -lead]))
    return rows.assign(date=pd.Timestamp("2024-01-01") + pd.to_timedelta(day, "D"))


def scored(rows):
    return agony_rs.read(rows, keep_draws=True)


def counted(rows):
    wins = rows.rename(columns={"home": "winner", "away": "loser", "home_score": "count"})
    return agony_rs.read(wins.drop(columns="away_score").eval("count = count + 1"))


def races(rows):
    """Each day's teams, in the order of their goals."""
    entries = pd.concat(
        rows[["date", side, f"{side}_score"]].set_axis(["date", "driver", "goals"], axis=1)
        for side in ("home", "away")
    ).drop_duplicates(["date", "driver"])
    by_day = entries.groupby("date").goals
    entries["position"] = by_day.rank("first", ascending=False).to_numpy().astype(int)
    entries["race"] = entries.date.astype(str)
    return agony_rs.read(entries.drop(columns="goals").sort_values(["date", "position"]))


def in_any_order(backtest, before):
    rows = backtest.to_pandas().drop(columns="edge")
    rows = rows[pd.to_datetime(rows.time) < before]
    return rows.sort_values(list(rows), ignore_index=True)


@pytest.fixture(scope="module")
def backtest():
    return scored(games()).agony_backtest("1mo", since=SINCE)


@pytest.mark.parametrize(
    ("read", "settings"),
    [
        (scored, {}),
        (counted, {}),
        (races, {}),
        (scored, {"penalty": "agony"}),
        (scored, {"lam": "auto", "bin": "3mo", "folds": 2}),
        (scored, {"lam": 2, "penalty": "logistic", "prior": 1, "lam_decay": 0.5, "margins": 2}),
    ],
)
def test_no_later_result_can_change_an_earlier_chance(read, settings):
    ours, others, cut = games(), games(seed=1, count=900), "2024-06-15"
    others = others.assign(home_score=others.home_score * 9, date=others.date + pd.Timedelta("9D"))
    changed = pd.concat([ours[ours.date < cut], others[others.date >= cut].replace("t03", "a")])
    first, second = (
        in_any_order(agony_rs.agony_backtest(read(rows), "1mo", since=SINCE, **settings), cut)
        for rows in (ours, changed)
    )
    assert first.chance.nunique() > 10
    pd.testing.assert_frame_equal(first, second, rtol=1e-9)


def test_turning_every_result_of_the_last_period_turns_its_chances():
    rows = games()
    turned, last = rows.copy(), rows.date >= "2024-08-01"
    turned.loc[last, ["home_score", "away_score"]] = rows[["away_score", "home_score"]][last].values
    options = {"since": "2024-08-01", "lam": 2, "prior": 1, "effects": {"home": 1}}
    one, other = (scored(x).agony_backtest("1mo", **options) for x in (rows, turned))
    np.testing.assert_allclose(np.sort(one.chance), np.sort(1 - other.chance))


def test_each_period_gets_the_chances_of_a_fresh_call_on_the_record_before(backtest):
    rows, g = games(), scored(games())
    assert backtest.settings["effects"]["home"] > 0
    for start, period in backtest.to_pandas().groupby(lambda i: str(backtest.time[i])[:7]):
        h = scored(rows[rows.date < f"{start}-01"]).agony_fluc(**backtest.settings)
        home = g.es[period.edge.tolist()]["home"]
        asked = period.source, period.target, period.time
        fresh = h.probability(*asked, home=home, newcomers=True)
        np.testing.assert_allclose(period.chance, fresh, atol=0.005)


def test_the_entries_are_the_decided_contests_and_the_figures_their_means(backtest):
    rows = games().query("date >= @SINCE and home_score != away_score")
    winners = np.where(rows.home_score > rows.away_score, rows.home, rows.away)
    assert backtest.source.tolist() == winners.tolist()
    assert backtest.log_loss == pytest.approx(-np.log(backtest.chance).mean())
    assert backtest.accuracy == pytest.approx(np.mean(np.sign(backtest.chance - 0.5) + 1) / 2)
    assert backtest.log_loss < 0.55
    assert f"{backtest.log_loss:.3f} (one fixed order: 0." in backtest.summary()
    assert pickle.loads(pickle.dumps(backtest)) == backtest


def test_a_count_weighs_as_that_many_rows():
    g, settings = counted(games()), {"lam": 4, "penalty": "logistic", "prior": 1}
    # Left open, these would differ: rows that repeat each other are not taken as independent.
    settings["chances"] = g.agony_ratings().settings["chances"]
    edges = g.get_edge_dataframe()
    spelled_out = edges.loc[edges.index.repeat(edges.weight), ["source", "target", "time"]]
    one, other = (
        agony_rs.agony_backtest(x, "1mo", since=SINCE, **settings) for x in (g, spelled_out)
    )
    assert one.count.sum() == len(other.chance) > len(one.chance)
    assert one.log_loss == pytest.approx(other.log_loss, abs=1e-3)


def test_the_standings_are_those_that_were_known_at_each_end(backtest):
    rows, known = games(), backtest.standings(scale="elo").to_pandas(full=True)
    assert known.time.nunique() == 4
    for end, table in known.groupby("time"):
        h = scored(rows[rows.date <= end]).agony_fluc(**backtest.settings)
        fresh = h.standings(end, scale="elo").to_pandas(full=True)
        pd.testing.assert_frame_equal(table.drop(columns="time").reset_index(drop=True), fresh)


def test_forecasts_follow_a_change_that_one_fixed_order_misses():
    edges = [(0, 1), (1, 2)] * 100 + [(2, 1), (1, 0)] * 100
    g = igraph.Graph(edges, directed=True, edge_attrs={"time": range(400)})
    b = g.agony_backtest(10, since=150)
    assert b.chance[b.time == 200] < 0.1
    assert b.chance[-20:].min() > 0.8
    assert "(one fixed order: 0.693" in b.summary()


def test_pure_chance_is_predicted_no_better_and_hardly_worse_than_by_a_coin():
    ends = np.random.default_rng(0).integers(10, size=(1500, 2)).tolist()
    b = igraph.Graph(ends, directed=True, edge_attrs={"time": range(1500)}).agony_backtest(100)
    assert 700 <= b.time[0] < 710
    assert b.log_loss == pytest.approx(np.log(2), abs=0.007)


def test_the_plot_shows_calibration_and_loss(backtest):
    pyplot.switch_backend("agg")
    titles = [ax.get_title("left") for ax in backtest.plot().axes]
    assert titles == ["Calibration", "Loss over time"]
    [ours, _] = backtest.plot(kind="loss").axes[0].patches
    assert ours.get_data().values == pytest.approx([backtest.log_loss])
    assert backtest.standings().plot().axes
    pyplot.close("all")


@pytest.mark.parametrize(
    ("every", "options", "error", "message"),
    [
        (1, {"since": 0}, ValueError, "nothing to learn from: the record runs from 1 to"),
        (1, {"since": 99}, ValueError, "nothing to predict"),
        (1, {"since": "2024-01-01"}, TypeError, "the argument since"),
        (100, {}, ValueError, "Pass a shorter one"),
        ("1W", {}, (TypeError, ValueError), "every"),
        (1, {"prior": 1}, TypeError, "prior= needs a lam"),
        (1, {"budget": 1}, TypeError, "unexpected keyword argument 'budget'"),
        (1, {"lam": 1, "penalty": "logistic"}, ValueError, "no optimum"),
    ],
)
def test_a_bad_argument_is_named(swap, every, options, error, message):
    with pytest.raises(error, match=message):
        swap.agony_backtest(every, **options)


def test_the_nfl_is_forecast_about_as_well_as_by_its_best_known_rating(data_folder):
    rows = pd.read_csv(data_folder / "raw" / "nfl_games.csv").query("season >= 2002")
    b = agony_rs.read(rows).agony_backtest("1W", since="2015-06-01")
    rows = rows.query("season >= 2015 and result1 != 0.5")
    theirs = np.where(rows.result1, rows.elo_prob1, 1 - rows.elo_prob1)
    assert len(b.chance) == len(theirs)
    assert b.log_loss < -np.log(theirs).mean() + 0.007
