"""Strengths, provisional marks, parts, `passed`, `track` and `methods` say what is defined."""

import io
import math
import pickle
from datetime import date, timedelta

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pytest

import agony_rs

FULL = ["strength", "low", "high", "provisional", "part"]
LOGISTIC = {"penalty": "logistic", "prior": 0.3, "resolution": 16}
START = date(2020, 1, 1)


def games(size=8, count=600, days=300, seed=0):
    """Team 1 is the strongest. Each team is better than the next by 0.4 in log-odds."""
    random = np.random.default_rng(seed)
    a, b = random.random((count, size)).argsort()[:, :2].T
    wins = random.random(count) < 1 / (1 + np.exp(0.4 * (a - b)))
    day = [START + timedelta(int(day)) for day in np.sort(random.integers(days, size=count))]
    ends = {"source": np.where(wins, a, b) + 1, "target": np.where(wins, b, a) + 1}
    return pd.DataFrame(ends | {"time": day})


def read(frame, **options):
    return agony_rs.read(io.StringIO(frame.to_csv(index=False)), **options)


@pytest.fixture(scope="module")
def league():
    """Read from text, so names are text. A visitor beats the best team three times at the end."""
    frame = games()
    visitor = pd.DataFrame({"source": 99, "target": 1, "time": frame.time.tail(3)})
    return read(pd.concat([frame, visitor])).agony_fluc(3, **LOGISTIC)


def test_strength_is_the_lead_over_the_mean_of_those_present(league):
    s = league.standings(every="3mo")
    for time in set(s.time):
        now = s.time == time
        assert s.strength[now] == pytest.approx((s.rank[now].mean() - s.rank[now]) / 16)
    assert ((s.low < s.strength) & (s.strength < s.high)).all()
    elo = league.standings(every="3mo", scale="elo")
    for name in ("strength", "low", "high"):
        assert getattr(elo, name) == pytest.approx(1500 + 173.72 * getattr(s, name), rel=2e-5)


def test_intervals_hold_the_planted_strengths_and_widen_beyond_the_record(league):
    s = league.standings("2020-06-01")
    truth = 0.4 * (4.5 - s.name.astype(int))
    assert np.count_nonzero((s.low <= truth) & (truth <= s.high)) >= 7
    assert (s.high - s.low).max() < 1.2
    later = league.track("1", ["2020-06-01", "2030-01-01"])
    assert np.diff(later.high - later.low) > 0


@pytest.mark.parametrize("margins", ["points", 3])
def test_strengths_are_log_odds_of_a_win_however_margins_count(margins):
    random = np.random.default_rng(0)
    a, b = random.random((3000, 6)).argsort()[:, :2].T
    goals = random.poisson(3 * np.exp(0.1 * np.array([b - a, a - b])))
    g = read(pd.DataFrame({"home": a, "away": b, "home_score": goals[0], "away_score": goals[1]}))
    options = LOGISTIC | {"resolution": 64}
    of_wins, of_scores = (g.agony(margins=m, **options).standings() for m in ("ignore", margins))
    assert np.ptp(of_scores.rank) < 0.7 * np.ptp(of_wins.rank)
    assert of_scores.strength == pytest.approx(of_wins.strength, abs=0.15)
    assert (of_scores.won.tolist(), of_scores.lost.tolist()) == (
        of_wins.won.tolist(),
        of_wins.lost.tolist(),
    )


def test_only_the_logistic_penalty_has_strengths(swap):
    h = swap.agony_fluc()
    assert list(h.standings().to_pandas(full=True))[-3:] == ["last_seen", "provisional", "part"]
    with pytest.raises(AttributeError, match='penalty="logistic"'):
        _ = h.standings().strength
    with pytest.raises(ValueError, match="agony_ratings"):
        h.standings(scale="elo")
    with pytest.raises(ValueError, match="scale must be"):
        h.standings(scale="Elo")


@pytest.mark.parametrize("time", [{}, {"time": None}])
def test_a_bootstrap_has_the_interval_of_the_rank(swap, time):
    b = swap.agony_bootstrap(draws=20, **time)
    s, pairs = b.standings(), b.to_pandas().groupby("vertex").last()
    assert s.low.tolist() == pairs.low[s.name].tolist()
    assert s.high.tolist() == pairs.high[s.name].tolist()


def test_a_provisional_vertex_can_be_left_out_and_never_leads_a_period(league):
    s, known = league.standings(), league.standings(provisional=False)
    assert (s.name[0], s.provisional.tolist()) == ("99", [True] + [False] * 8)
    assert known.name.tolist() == s.name[1:].tolist()
    assert known.position.tolist() == (s.position[1:] - 1).tolist()
    assert known.strength.tolist() == s.strength[1:].tolist()
    assert league.periods("1y").leaders[0] == (known.name[0],)


def test_a_league_of_32_is_printed_whole_with_the_wins_of_its_last_year():
    frame = games(size=32, count=3000, days=1500)
    s = agony_rs.agony_fluc(frame, 5).standings()
    lately = frame[frame.time > frame.time.max() - timedelta(365)]
    assert "in the last year" in str(s)
    for line in str(s).splitlines()[-32:]:
        _, name, _, _, won, lost, _ = line.split()
        assert [int(won), int(lost)] == [sum(lately[e] == int(name)) for e in ("source", "target")]
    assert s.won.sum() == 3000


@pytest.mark.parametrize("seed", range(5))
def test_parts_are_igraphs_components_from_the_largest_down(random_graph, seed):
    g = random_graph(seed, vertices=40, edges=28, times=5)
    h = g.agony_fluc().with_presence(math.inf)
    s = h.standings()
    g.delete_edges(weight=0)
    expected = sorted((c for c in g.components("weak") if len(c) > 1), key=lambda c: (-len(c), c))
    assert [sorted(s.name[s.part == part]) for part in range(s.part.max() + 1)] == expected
    assert f"parts        {len(expected)} that no edge joins" in str(h)


@pytest.mark.parametrize("seed", range(5))
def test_passed_counts_only_those_present_at_both_ends(random_graph, seed):
    g = random_graph(seed, vertices=12, edges=70, times=30)
    s = g.agony_fluc(lam=0.5).with_presence(4).standings(every=5)
    rank = {t: dict(zip(s.name[s.time == t], s.rank[s.time == t], strict=True)) for t in s.time}
    for time, name, passed in zip(s.time, s.name, s.passed, strict=True):
        then, now = rank.get(time // 5 * 5 - 1, {}), rank[time]
        both = then.keys() & now.keys() if name in then else []
        assert passed == sum(int(then[v] < then[name]) - int(now[v] < now[name]) for v in both)
    assert s.passed.any()


@pytest.mark.parametrize("options", [{}, {"bin": 4}, LOGISTIC])
@pytest.mark.parametrize("seed", range(3))
def test_a_track_agrees_with_the_standings_of_each_time(random_graph, seed, options):
    h = random_graph(seed, vertices=10, edges=50, times=20).agony_fluc(0.5, **options)
    h, random = h.with_presence(3), np.random.default_rng(seed)
    names, times = random.integers(11, size=80), random.integers(-2, 26, size=80)
    track = h.track(names, times)
    assert pickle.loads(pickle.dumps(track)) == track
    assert (track.name.tolist(), track.time.tolist()) == (names.tolist(), times.tolist())
    tables = {t: h.standings(t).to_pandas(full=True).set_index("name") for t in set(times)}
    for row in track.to_pandas().to_dict("records"):
        table, name = tables[row["time"]], row["name"]
        assert row["present"] == (name in table.index) == (row["position"] is not None)
        if row["present"]:
            assert [row[key] for key in table] == pytest.approx(table.loc[name].tolist())
        elif name < 10 and h[name]:
            assert row["rank"] == h.at(row["time"])[name]


def test_a_date_in_a_track_covers_its_day_as_in_standings():
    times = pd.to_datetime(["2020-01-01 09:00", "2020-01-01 15:00", "2020-01-02 09:00"])
    h = igraph.Graph([(0, 1), (1, 2), (2, 3)], directed=True).agony_fluc(time=times, bin="1D")
    assert h.track([0, 1, 2, 3], "2020-01-01").present.tolist() == [True, True, True, False]


def test_a_track_merges_with_the_users_own_table(league):
    samples = pd.DataFrame({"name": [8, 1, 42], "time": pd.to_datetime(["2020-05-01"] * 3)})
    for times in (samples.time, "2020-05-01", [date(2020, 5, 1)] * 3):
        track = league.track(samples.name, times)
        assert track.to_pandas().dtypes[["name", "time"]].equals(samples.dtypes)
        assert samples.merge(track.to_pandas()).present.tolist() == [True, True, False]
    assert "no vertex has the name in 1 of the rows: 42" in str(track)
    own = pl.DataFrame({"name": [8, 1], "time": [date(2020, 5, 1)] * 2})
    joined = own.join(league.track(own["name"], own["time"]).to_polars(), on=["name", "time"])
    assert joined["position"].to_list() == track.position[:2].tolist()


def test_names_are_found_as_text_or_as_numbers():
    g = igraph.Graph.TupleList([("007", "12"), ("12", "ann"), ("ann", "012")], directed=True)
    track = g.agony().track([7, 12.0, " ann", "012", None, math.nan, "7"])
    assert track.rank.tolist() == [0, 1, 2, 3, None, None, None]
    g.vs[1]["name"] = "0012"
    with pytest.raises(ValueError, match="12 in the argument names fits 2 vertices"):
        g.agony().track([12])


@pytest.mark.parametrize(
    ("names", "times", "error", "message"),
    [
        (["1", "2"], ["2020-01-01"] * 3, ValueError, "2 names, but 3 times"),
        (["1", "2"], [5, 6], TypeError, "entry 0 of times"),
        (["1", "2"], ["2020-01-01", None], (TypeError, ValueError), "entry 1 of times"),
        (["ann", "bob"], None, ValueError, "no name in the argument names"),
        ([["1"]], None, TypeError, "single value"),
    ],
)
def test_a_bad_argument_of_track_is_named(league, names, times, error, message):
    with pytest.raises(error, match=message):
        league.track(names, times)


def test_a_track_of_nothing_is_empty(league):
    assert len(league.track([], []).to_pandas()) == 0
    lonely = igraph.Graph([(0, 0)], directed=True).agony_fluc(time=[1])
    for times in (None, 3):
        assert lonely.track(0, times).present.tolist() == [False]


def test_full_frames_have_real_dates_and_the_released_columns_first():
    frame = games(count=50).astype({"time": str})
    h = agony_rs.agony_fluc(frame, **LOGISTIC)
    s = h.standings(every="1mo")
    assert list(s.to_pandas(full=True)) == [*s.to_pandas(), *FULL, "passed"]
    for result in (h, s, h.periods("1mo")):
        assert result.to_pandas().time.tolist() == result.time.tolist()
        assert result.to_pandas(full=True).time.equals(pd.to_datetime(result.to_pandas().time))
        assert result.to_polars(full=True)["time"].dtype == pl.Date


SAID = {
    "price of 2.5 per level": {"lam": 2.5},
    "one rank throughout": {"lam": math.inf},
    "cross-validation": {"lam": "auto", "folds": 2, "bin": "1y"},
    "Bradley-Terry": LOGISTIC,
    "squared agony": {"penalty": "squared"},
    "At most 3 different ranks": {"k": 3},
    "prior of 0.7": {"prior": 0.7},
    "median pause)^-0.5": {"lam_decay": 0.5},
    "as low as it can be": {"ties": "bottom"},
    "bins of 1W": {"bin": "1W"},
    "Margins of victory were ignored": {"margins": "ignore"},
    "Each point scored": {"margins": "points"},
    "exp(-m / 7)": {"margins": 7},
    "home 0.5": {"effects": {"home": 0.5}, "resolution": 2},
}


@pytest.mark.parametrize("words", SAID)
def test_the_methods_name_a_setting_only_if_it_was_used(words):
    frame = games(count=60).set_axis(["home", "away", "date"], axis=1)
    g = read(frame.assign(home_score=np.arange(60) % 4, away_score=1), keep_draws=True)
    plain, h = g.agony_fluc().methods(), g.agony_fluc(**SAID[words])
    assert words in h.methods() == pickle.loads(pickle.dumps(h)).methods()
    assert words not in plain
    always = ("60 contests", "half a win", "margin of victory", agony_rs.__version__, "doi")
    always += ("Gupte et al. (2011)", "Gupte, M., Shankar")
    assert all(words in plain for words in always)


def test_the_methods_of_ratings_tell_of_the_formula_and_of_no_held_out_edges():
    timed = agony_rs.agony_ratings(games(count=100), start={1: 1}).methods()
    static = agony_rs.agony_ratings(games(count=100), time=None).methods()
    for words in ("spread and drift", "random walk", "a start of their own"):
        assert words in timed
    assert "set by formula from the spread of" in static
    assert "random walk" not in static
    assert "cross-validation" not in timed + static


def test_the_methods_of_other_calls(swap):
    assert "at most twice" in swap.agony_seg(changes=2).methods()
    assert "at most 2 eras" in swap.agony_eras(2).methods()
    assert "80% intervals over 5 draws" in swap.agony_bootstrap(draws=5, confidence=0.8).methods()
    assert "as a table says" not in swap.agony().methods()
    assert "a silence of 2" in swap.agony_fluc().with_presence(2).methods()


def test_a_fitted_effect_comes_with_its_standard_error():
    random = np.random.default_rng(0)
    a, b = random.random((2000, 6)).argsort()[:, :2].T
    won = random.random(2000) < 1 / (1 + np.exp(0.3 * (a - b) - 0.5))
    scores = {"home_score": won * 1, "away_score": 1 - won}
    g = read(pd.DataFrame({"home": a, "away": b, **scores, "time": np.arange(2000)}))
    h = g.agony_ratings()
    effect, error = h.effects["home"]
    assert error == pytest.approx(2.2 / math.sqrt(2000), rel=0.25)
    assert effect == pytest.approx(0.5, abs=2.5 * error)
    assert f"home {effect:.3g} (standard error {error:.2g})" in str(h)
    assert f"home {effect:.3g} (standard error {error:.2g})" in h.methods()
    assert g.agony_fluc(**h.settings).effects == {"home": (effect, None)}


def test_baboon_12_mostly_falls_behind_newcomers(data_folder):
    """The tutorial says so."""
    fights = pd.read_csv(data_folder / "raw" / "baboons.csv").query("group == 1")
    s = agony_rs.read(fights).agony_auto().standings(every="1y")
    position, passed = s.position[s.name == "12"], s.passed[s.name == "12"]
    assert (position[0], position[-1] >= 8) == (1, True)
    assert -passed.sum() < (position[-1] - position[0]) / 2
