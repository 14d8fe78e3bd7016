"""`agony_ratings` on ordinary schedules: one strength, which tables and chances both read."""

import importlib
import io
import itertools
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import agony_rs


@pytest.fixture(scope="module")
def schedules():
    """The benchmark's generators of records with known strengths."""
    folder = str(Path(__file__).parents[1] / "benchmarks")
    sys.path.insert(0, folder)
    yield importlib.import_module("schedules")
    sys.path.remove(folder)


def played(random, first, second, strength):
    won = strength[first] - strength[second] > random.logistic(size=len(first))
    source, target = np.where(won, [first, second], [second, first])
    return pd.DataFrame({"source": source, "target": target})


def anybody(random, players, count):
    first = random.integers(players, size=count)
    return first, (first + random.integers(1, players, count)) % players


def table_of(h, **options):
    return h.standings(**options).to_pandas(full=True).set_index("name")


@pytest.mark.parametrize("goals", [False, True])
def test_a_league_that_is_rated_each_week_moves_by_little(schedules, goals):
    games = schedules.record(
        0, schedules.league, 18, 34, 0.7, drift=0.3, home=0.3, goals=goals
    ).games
    weeks = (agony_rs.read(games[: 9 * week], keep_draws=True) for week in range(10, 35))
    ratings = pd.DataFrame([table_of(g.agony_ratings(), scale="elo").strength for g in weeks])
    assert ratings.diff().abs().max(axis=None) < 120


def mirrored(name):
    return f"Q{99 - int(name[1:])}"


def test_no_name_and_no_seed_changes_a_rating(schedules):
    games = schedules.record(1, schedules.divisions, 24, 40, 1, drift=1, home=0.5).games
    renamed = games.assign(home=games.home.map(mirrored), away=games.away.map(mirrored))
    ours = table_of(agony_rs.read(games).agony_ratings()).strength
    theirs = table_of(agony_rs.read(renamed[::-1]).agony_ratings(seed=7)).strength
    assert theirs.to_dict() == {mirrored(name): pytest.approx(x) for name, x in ours.items()}


@pytest.mark.parametrize(("animals", "rebel", "fights"), [(12, 1, 800), (20, 8, 2000)])
def test_one_who_wins_all_fights_after_a_take_over_is_first(animals, rebel, fights):
    for seed in range(4):
        random = np.random.default_rng(seed)
        rows = played(random, *anybody(random, animals, fights), -1.5 * np.arange(animals))
        last = np.flatnonzero(rows.eq(rebel).any(axis=1))[-28:]
        others = np.where(np.arange(28) % 4, rows.sum(axis=1)[last] - rebel, 0)
        rows.loc[last, "source"], rows.loc[last, "target"] = rebel, others
        assert agony_rs.agony_ratings(rows.assign(time=rows.index)).standings().name[0] == rebel


@pytest.mark.parametrize("penalty", ["logistic", "agony"])
@pytest.mark.parametrize("goals", [False, True])
def test_the_higher_side_is_never_the_underdog_and_the_end_is_no_cliff(schedules, goals, penalty):
    games = schedules.record(
        2, schedules.league, 16, 120, 0.7, drift=1.5, home=0.4, goals=goals
    ).games
    h = agony_rs.read(games, keep_draws=True).agony_auto(penalty=penalty)
    end = games.date.max()
    for time in (games.date[300], end, end + pd.Timedelta(days=200)):
        table = h.with_presence(np.inf).standings(time)
        higher, lower = np.transpose(list(itertools.combinations(range(16), 2)))
        chance = h.probability(table.name[higher], table.name[lower], time)
        assert (np.sign(chance - 0.5) == np.sign(table.rank[lower] - table.rank[higher])).all()
    # One more game of two others ends the record.
    last = games.tail(1).assign(date=end + pd.Timedelta(days=1), home="P0", away="P1")
    later = pd.concat([games.astype({"date": "M8[ns]"}), last.astype({"date": "M8[ns]"})])
    h, end = agony_rs.read(later, keep_draws=True).agony_auto(penalty=penalty), later.date.max()
    around = [end + pd.Timedelta(seconds=x) for x in (-1, 0, 1)]
    assert np.ptp(h.probability("P2", "P3", around)) < 1e-6


def test_a_strength_is_the_rank_times_one_scale(schedules):
    games = schedules.record(3, schedules.league, 12, 40, 1, goals=True).games
    h = agony_rs.read(games, keep_draws=True).agony_ratings()
    table, scale = h.standings(), h.settings["chances"]["slope"] / h.settings["resolution"]
    np.testing.assert_allclose(table.strength, scale * (table.rank.mean() - table.rank))
    assert len(set(table.rank)) == 12


@pytest.mark.parametrize("is_dated", [False, True])
@pytest.mark.parametrize("kind", ["League", "Fixed ladder", "Divisions", "Knock-outs"])
def test_intervals_hold_the_strengths_on_any_schedule(schedules, kind, is_dated):
    holds = []
    for seed in range(8):
        games, strength = schedules.record(seed, schedules.SCHEDULES[kind], 30, 50, 1.2)
        table = table_of(
            agony_rs.read(games if is_dated else games.drop(columns="date")).agony_ratings()
        )
        truth = strength.iloc[-1][table.index]
        holds += (truth - truth.mean()).between(table.low, table.high).tolist()
    assert np.mean(holds) >= 0.85


@pytest.mark.parametrize("reach", [1, 3])
def test_the_top_of_a_ladder_beats_its_bottom(reach):
    random, strength = np.random.default_rng(0), np.linspace(2.3, -2.3, 20)
    first = random.integers(20 - reach, size=3000)
    rows = played(random, first, first + random.integers(1, reach + 1, 3000), strength)
    assert 0.96 < agony_rs.agony_ratings(rows).probability(0, 19, by_name=True) < 0.998


@pytest.mark.parametrize("kind", ["League", "Divisions"])
def test_no_home_advantage_is_claimed_because_the_stronger_side_hosts(schedules, kind):
    def claims(seed, home):
        options = {"home": home, "stronger_hosts": True}
        games = schedules.record(seed, schedules.SCHEDULES[kind], 18, 34, 1, **options).games
        return "home" in agony_rs.read(games).agony_ratings().effects

    assert sum(claims(seed, 0) for seed in range(20)) <= 2
    assert sum(claims(seed, 0.8) for seed in range(5)) >= 4


STRONGER_FIRST = """Alder,Birch,14,6 Alder,Cedar,16,4 Alder,Dogwood,18,2 Alder,Elm,19,1
Birch,Cedar,14,6 Birch,Dogwood,16,4 Birch,Elm,18,2 Cedar,Dogwood,14,6 Cedar,Elm,16,4
Dogwood,Elm,14,6"""
FIRST_NEVER_LOSES = """Ada,Bo,1,0 Cy,Di,1,0 Ed,Flo,0.5,0.5 Gus,Hal,1,0 Ada,Cy,1,0 Ed,Gus,1,0
Bo,Di,0.5,0.5 Flo,Hal,1,0 Ada,Ed,1,0 Cy,Gus,1,0 Bo,Flo,1,0 Di,Hal,1,0"""
ALWAYS_FOUR_IN_FIVE = " ".join(f"P{a},P{b},16,4" for a, b in itertools.combinations(range(9), 2))


@pytest.mark.parametrize("penalty", ["agony", "logistic"])
@pytest.mark.parametrize(
    ("rows", "best"),
    [(STRONGER_FIRST, "Alder"), (FIRST_NEVER_LOSES, "Ada"), (ALWAYS_FOUR_IN_FIVE, "P0")],
)
def test_listing_the_stronger_side_first_is_no_home_advantage(rows, best, penalty):
    text = "\n".join(["player1,player2,wins1,wins2", *rows.split()])
    h = agony_rs.read(io.StringIO(text)).agony_auto(penalty=penalty)
    assert h.standings().name[0] == best
    assert h.effects == {}
    assert "not used" in str(h)


@pytest.mark.parametrize("penalty", ["agony", "logistic"])
@pytest.mark.parametrize("rounds", [3, 6])
def test_a_tiny_table_raises_nothing_and_claims_no_sure_effect(schedules, rounds, penalty):
    for seed in range(20):
        games = schedules.record(seed, schedules.league, 4, rounds, 1, home=1).games
        games["result"] = np.where(games.result == "H", games.home, games.away)
        h = agony_rs.read(games.rename(columns={"result": "winner"})).agony_auto(penalty=penalty)
        assert all(error > abs(effect) / 4 for effect, error in h.effects.values())
        assert h.probability(*h.names[:2], home=1) < 0.95


def test_a_covariate_that_the_strengths_could_explain_is_fitted_with_an_honest_error():
    random, strength = np.random.default_rng(0), np.linspace(1, -1, 10)
    rows = played(random, *anybody(random, 10, 2000), strength)
    rows["mass"] = strength[rows.source] - strength[rows.target]
    effect, error = agony_rs.read(rows, covariates=["mass"]).agony_ratings().effects["mass"]
    assert error > abs(effect) / 2


@pytest.mark.parametrize("is_dated", [False, True])
@pytest.mark.parametrize("repeats", [1, 8])
def test_a_lottery_stays_flat_however_often_its_rows_repeat(repeats, is_dated):
    signs = 0
    for seed in range(5):
        random = np.random.default_rng(seed)
        rows = played(random, *anybody(random, 30, 600 if is_dated else 300), np.zeros(30))
        rows = rows.assign(time=rows.index // 5) if is_dated else rows
        h = agony_rs.agony_ratings(rows.loc[rows.index.repeat(repeats)])
        best, *_, worst = h.standings().name
        assert h.probability(best, worst, by_name=True) < 0.7
        assert not is_dated or h.changes < 5
        signs += "no sign of a hierarchy" not in str(h)
    assert signs <= 1


def test_a_known_start_places_a_vertex_that_was_barely_seen():
    random = np.random.default_rng(0)
    rows = played(random, *anybody(random, 10, 500), np.linspace(1.5, -1.5, 10))
    rows.loc[len(rows)] = 10, 9
    plain, told = (table_of(agony_rs.agony_ratings(rows, start=x)) for x in (None, {10: 3}))
    assert (told.position[10], plain.position[10] > 3) == (1, True)
    with pytest.raises(ValueError, match="start names 11"):
        agony_rs.agony_ratings(rows, start={11: 1})


def test_ratings_take_no_other_penalty(swap):
    assert swap.agony_ratings() == swap.agony_auto(penalty="logistic")
    with pytest.raises(ValueError, match="agony_auto"):
        swap.agony_ratings(penalty="squared")
