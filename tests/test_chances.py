"""`probability` and `outcomes`: chances that come true, and that are humble where they must be."""

import itertools
import json
import pickle

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs


def logistic(rows):
    return agony_rs.agony_ratings(rows)


def contests(odds_of, count, players=20, days=50, seed=0):
    """Random meetings, won with the log-odds `odds_of(first, second, day)`."""
    random = np.random.default_rng(seed)
    first, day = random.integers(players, size=count), random.integers(days, size=count)
    ends = np.array([first, (first + random.integers(1, players, count)) % players])
    won, lost = np.where(odds_of(*ends, day) > random.logistic(size=count), ends, ends[::-1])
    names = np.array([f"p{i:02}" for i in range(players)])
    return pd.DataFrame({"source": names[won], "target": names[lost], "time": day})


def ladder(first, second, _):
    return (second - first) / 5


def largest_gap(chance):
    """Between the chance and the share won, over the tenths of chance with 500 contests."""
    both, came_true = np.append(chance, 1 - chance), np.repeat([1, 0], len(chance))
    tenths = pd.Series(came_true - both).groupby((both * 10).astype(int))
    assert (tenths.size() >= 500).sum() >= 4
    return tenths.mean()[tenths.size() >= 500].abs().max()


@pytest.mark.parametrize(
    "rank", [agony_rs.agony_auto, logistic, lambda rows: agony_rs.agony_fluc(rows, "auto")]
)
def test_chances_come_true_on_contests_not_seen(rank):
    rows = contests(ladder, 22_000)
    h, (won, lost, day) = rank(rows[:2000]), rows[2000:].to_numpy().T
    for time in (day.tolist(), None):
        chance = h.probability(won, lost, time)
        assert (chance + h.probability(lost, won, time) == 1).all()
        assert largest_gap(chance) < 0.05


def test_forecasts_grow_less_sure_with_distance_and_are_not_too_sure_there():
    walk = np.random.default_rng(1).normal(0, 0.12, (200, 60)).cumsum(axis=0)
    rows = contests(lambda a, b, day: walk[day, a] - walk[day, b], 12_000, players=60, days=200)
    h, later = logistic(rows[rows.time < 100][:2500]), rows[rows.time >= 100]
    best, *_, worst = h.standings().name
    fading = h.probability(best, worst, [99, 110, 200, 1000, 10**9])
    assert fading[0] == h.probability(best, worst) > 0.9
    assert (np.diff(fading) < 0).all()
    assert fading[-1] == pytest.approx(0.5, abs=0.01)
    chance = h.probability(later.source, later.target, later.time)
    # Real strengths return to the middle, and those of a random walk do not.
    assert -0.01 < np.mean(chance > 0.5) - np.maximum(chance, 1 - chance).mean() < 0.08


@pytest.mark.filterwarnings("ignore:no chain of edges")
@pytest.mark.parametrize(
    "rank",
    [
        agony_rs.agony_auto,
        logistic,
        lambda rows: agony_rs.agony(rows, penalty="logistic", prior=0.01),
    ],
)
def test_twenty_tosses_of_a_coin_make_nobody_a_sure_winner(rank):
    for seed in range(4):
        h = rank(contests(lambda *_: 0, 20, players=8, days=20, seed=seed))
        assert h.probability(*zip(*itertools.permutations(h.names, 2), strict=True)).max() < 0.9


def test_the_models_chance_is_reached_as_the_contests_grow_many():
    def chance(times):
        g = igraph.Graph([(0, 1)] * 3 * times + [(1, 0)] * times, directed=True)
        return g.agony(penalty="logistic", resolution=256).probability(0, 1)

    assert 0.5 < chance(1) < chance(10) < chance(1000) == pytest.approx(0.75, abs=0.002)


def test_a_chance_is_never_certain():
    chain = igraph.Graph([(i, i + 1) for i in range(30)], directed=True)
    h = chain.agony(chances={"slope": 1e6})
    assert 0 < h.probability(30, 0) < 1e-9
    assert h.probability(0, 30) < 1


def test_a_chance_across_parts_comes_with_a_warning():
    rows = contests(ladder, 600, players=10)
    h = logistic(pd.concat([rows, rows.replace("p", "q", regex=True)]))
    with pytest.warns(UserWarning, match="joins 'p00' and 'q09'.* 1 more") as caught:
        across = h.probability(["p00", "q00", "p00"], ["q09", "p09", "p09"])
    assert across[0] == pytest.approx(across[2])
    assert caught[0].filename == __file__


def test_a_newcomer_starts_where_newcomers_did():
    # Every ten days somebody joins at the bottom, and then gains strength with age.
    rows = contests(lambda a, b, _: (b - a) / 2, 3000, players=30, days=300)
    joined = rows[["source", "target"]].map(lambda name: 10 * int(name[1:])).max(axis=1)
    h = logistic(rows[rows.time >= joined - 20])
    middling = h.standings().name[15]
    assert h.probability("new", middling, newcomers=True) < 0.3
    assert h.probability("new", "newer", newcomers=True) == 0.5
    with pytest.raises(KeyError, match="no vertex is named 'new'"):
        h.probability("new", middling)
    with pytest.raises(KeyError, match="None"):
        h.probability([None], middling, newcomers=True)


@pytest.fixture(scope="module")
def league(tmp_path_factory):
    """A ranking of games with goals, and further games that it has not seen."""
    random = np.random.default_rng(0)
    home, day = random.integers(12, size=12_000), random.integers(300, size=12_000)
    away = (home + random.integers(1, 12, len(home))) % 12
    lead = (away - home) / 15 + 0.2
    games = pd.DataFrame({"home": home, "away": away}).map("t{}".format)
    games["home_score"], games["away_score"] = random.poisson(1.2 * np.exp([lead, -lead]))
    games["date"] = np.datetime64("2024-01-01") + day.astype("m8[D]")
    path = tmp_path_factory.mktemp("league") / "games.csv"
    games[:1500].to_csv(path, index=False)
    g = agony_rs.read(path, keep_draws=True)
    return g, logistic(g), games[1500:]


@pytest.mark.parametrize("fitted", [True, False])
def test_wins_draws_and_losses_at_home_come_true(league, fitted):
    g, h, games = league
    h = h if fitted else g.agony_fluc(**h.settings | {"chances": None})
    win, draw, loss = h.outcomes(games.home, games.away, home=1)
    margin = games.home_score - games.away_score
    for chance, happened in ((win, margin > 0), (draw, margin == 0), (loss, margin < 0)):
        for half in (chance < np.median(chance), chance >= np.median(chance)):
            assert chance[half].mean() == pytest.approx(happened[half].mean(), abs=0.04)
    np.testing.assert_allclose(win + draw + loss, 1)
    np.testing.assert_allclose(win / (win + loss), h.probability(games.home, games.away, home=1))
    assert h.outcomes("t1", "t2", home=1) == h.outcomes("t2", "t1", home=-1)[::-1]


def test_settings_and_pickles_give_the_same_chances_again(league):
    g, h, games = league
    asked = games.home, games.away, games.date + pd.Timedelta(days=100)
    again = g.agony_fluc(**json.loads(json.dumps(h.settings)))
    for other in (again, pickle.loads(pickle.dumps(h))):
        np.testing.assert_array_equal(other.outcomes(*asked, home=1), h.outcomes(*asked, home=1))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"home": 2}, ValueError, "home must be 1 where"),
        ({"home": "H"}, TypeError, "home must be a number"),
        ({"home": [1, None]}, ValueError, "entry 1 of home is missing"),
        ({"home": [1, 0, 1]}, ValueError, "source has 2, home has 3"),
        ({"covariates": {"rest": 1}}, ValueError, "names 'rest'.*'home'"),
        ({"covariates": [1, 2]}, TypeError, "must be a dict"),
    ],
)
def test_a_bad_argument_is_named(league, options, error, message):
    with pytest.raises(error, match=message):
        league[1].probability(["t1", "t2"], "t3", **options)


@pytest.mark.parametrize(
    ("chances", "error", "message"),
    [
        (0.5, TypeError, "chances must be a dict"),
        ({"slop": 1}, ValueError, "the key 'slop'"),
        ({"slope": "1"}, TypeError, "must be a number"),
        ({"slope": -1}, ValueError, "cannot be negative"),
        ({"forecast_drift": float("inf")}, ValueError, "must be finite"),
        ({"draws": 1}, ValueError, "below 1"),
    ],
)
def test_bad_chances_are_refused(swap, chances, error, message):
    with pytest.raises(error, match=message):
        swap.agony_fluc(chances=chances)


def test_a_chance_without_held_out_edges_says_what_to_call(swap):
    for h in (swap.agony(), swap.agony_fluc(), swap.agony_bootstrap(draws=2)):
        with pytest.raises(ValueError, match="agony_auto"):
            h.probability("ann", "bob", 1)
