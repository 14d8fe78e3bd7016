"""Moves and their evidence, on networks whose truth is known."""

import datetime
import importlib
import pickle
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import agony_rs


@pytest.fixture(scope="module")
def planted():
    """The benchmark of the manual's tables, for its generated leagues."""
    folder = str(Path(__file__).parents[1] / "benchmarks")
    sys.path.insert(0, folder)
    yield importlib.import_module("moves")
    sys.path.remove(folder)


@pytest.fixture
def shorter(planted, monkeypatch):
    """The same generators with half of the contests, for what must hold at any length."""
    monkeypatch.setattr(planted, "CONTESTS", planted.CONTESTS // 2)
    return planted


def ladder(place_of, players=8, days=120, seed=0):
    """Ten contests a day, of which the player with the smaller place wins nine in ten."""
    random = np.random.default_rng(seed)
    day = np.arange(days).repeat(10)
    first = random.integers(players, size=len(day))
    ends = np.array([first, (first + random.integers(1, players, len(day))) % players])
    first_wins = (place_of(ends[0], day) < place_of(ends[1], day)) ^ (random.random(len(day)) < 0.1)
    source, target = np.where(first_wins, ends, ends[::-1])
    return pd.DataFrame({"source": source, "target": target, "time": day})


def fall(player, day):
    return np.where((player == 0) & (day >= 60), 99, player)


@pytest.mark.parametrize(
    ("network", "method", "count"),
    [
        ("League", "`lam=0.5`", 60),
        ("League", "`lam=2`", 60),
        ("League", "`lam=8`", 20),
        ("League", "`agony_seg`", 10),
        ("Bursts of five in 15 minutes", "`lam=2`", 30),
        ("Players stay 150 days", "`lam=2`", 30),
        ("Company", "`lam=2`", 30),
    ],
)
def test_at_most_one_in_ten_unchanging_networks_has_a_flagged_move(shorter, network, method, count):
    graphs = (shorter.NETWORKS[network](seed)[0] for seed in range(1000, 1000 + count))
    flagged = sum(len(shorter.flagged(shorter.METHODS[method](g))) > 0 for g in graphs)
    assert flagged <= count / 10


def test_planted_moves_are_found_with_their_dates_and_few_are_false(planted):
    league = partial(planted.league, movers=6)
    found = planted.recovery(league, planted.METHODS["`agony_auto`"], networks=10)
    assert found.share >= 0.85
    assert found.false <= 0.1
    assert found.date_inside >= 0.75


def test_repeating_every_row_adds_no_evidence(shorter):
    for seed in range(5):
        once, often = (shorter.league(seed, movers=3, copies=n)[0] for n in (1, 5))
        pd.testing.assert_frame_equal(evidence(once, 2), evidence(often, 10))


@pytest.mark.parametrize(
    "rank",
    [
        agony_rs.agony_auto,
        partial(agony_rs.agony_auto, penalty="logistic"),
        partial(agony_rs.agony_fluc, lam=2),
    ],
)
def test_a_fall_and_a_return_are_two_moves(rank):
    def place(player, day):
        return np.where((player == 0) & (day >= 40) & (day < 80), 99, player)

    moves = rank(ladder(place)).moves().to_pandas()
    moves = moves[moves.q <= 0.05].sort_values("time")
    assert moves.name.tolist() == [0, 0]
    assert np.sign(moves.passed).tolist() == [-1, 1]
    assert (moves.since - 3 < [40, 80]).all()
    assert (moves.time + 3 >= [40, 80]).all()


def test_a_row_agrees_with_the_ranks_and_the_standings():
    h = agony_rs.agony_fluc(ladder(fall), 4)
    moves = h.moves().to_pandas()
    assert moves.p.is_monotonic_increasing
    assert (moves.q >= moves.p).all()
    assert (moves.name[0], moves.q[0] <= 0.05) == (0, True)
    for move in moves.itertuples():
        before, after = (np.array(h.at(time)) for time in (move.since, move.time))
        assert (move.before, move.after) == (before[move.name], after[move.name])
    first = next(moves.itertuples())
    before, after = (np.array(h.at(time)) for time in (first.since, first.time))
    above_before, above_after = np.sign(before - before[0]), np.sign(after - after[0])
    assert first.passed == np.sign(above_after - above_before).sum()


def test_a_shift_of_everybody_passes_nobody_and_is_no_evidence():
    rows = [(a, b, day) for day in range(40) for b in range(5) for a in range(int(day < 20), b)]
    moves = agony_rs.agony_fluc(pd.DataFrame(rows, columns=["source", "target", "time"]), 0).moves()
    assert sorted(moves.name) == [1, 2, 3, 4]
    assert (moves.after - moves.before).tolist() == [1] * 4
    assert (moves.passed.tolist(), moves.q.tolist()) == ([0] * 4, [1] * 4)


def test_one_seed_gives_one_table_in_any_order_of_rows_and_after_a_pickle():
    frame = ladder(fall)
    h, shuffled = (agony_rs.agony_fluc(f, 1) for f in (frame, frame.sample(frac=1, random_state=0)))
    assert h.moves(seed=1) == shuffled.moves(seed=1) == pickle.loads(pickle.dumps(h)).moves(seed=1)
    assert h.moves(seed=1) != h.moves(seed=2)
    assert h.moves(draws=19).p.min() == 1 / 20


def test_moves_that_the_ranks_lack_are_counted():
    summary = agony_rs.agony_fluc(ladder(fall), np.inf).moves().summary()
    assert "1 more with evidence" in summary


@pytest.mark.parametrize("options", [{"draws": 0}, {"draws": 1.5}, {"seed": -1}])
def test_a_bad_option_is_named(swap, options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        swap.agony_fluc(1).moves(**options)


def test_the_three_known_falls_among_the_parakeets_are_flagged(data_folder):
    moves = agony_rs.read(data_folder / "monk_parakeet_2021.csv.gz").agony_auto().moves()
    moves = moves.to_pandas().query("q <= 0.05 and passed < 0")
    for bird, day in [("BBB", "05-28"), ("GPG", "06-14"), ("OPP", "07-02")]:
        assert moves.time[moves.name == bird].tolist() == [pd.Timestamp(f"2021-{day}")]


@pytest.mark.parametrize("call", [agony_rs.agony_test, agony_rs.agony_bootstrap])
def test_rows_that_repeat_within_a_day_get_a_warning_with_their_count(call):
    frame = ladder(fall, days=5)
    frame["time"] = datetime.datetime(2024, 1, 1) + pd.to_timedelta(frame.index, unit="h")
    thrice = frame.loc[frame.index.repeat(3)]
    with pytest.warns(UserWarning, match="100 of 150 rows repeat.*drop_duplicates"):
        call(thrice, 1, draws=2)
    with warnings.catch_warnings(action="error"):
        call(frame, 1, draws=2)
        call(thrice.assign(time=thrice.time.dt.floor("D")), 1, draws=2)


def test_each_change_of_a_busy_vertex_is_flagged():
    random, game = np.random.default_rng(0), np.arange(10_000)
    wins = random.random(len(game)) < np.where(game // 200 % 2, 0.15, 0.85)
    other = random.integers(1, 21, len(game))
    frame = pd.DataFrame({"source": other * ~wins, "target": other * wins, "time": game})
    moves = agony_rs.agony_fluc(frame, 8).moves().to_pandas().query("q <= 0.05")
    assert set(moves.name) == {0}
    assert sorted((moves.time / 200).round()) == list(range(1, 50))


@pytest.mark.parametrize(
    ("kind", "options", "lam"),
    [
        ("races", {"skill": 0}, 0.2),
        ("races", {"times": 10}, 0.2),
        ("mails", {}, 2),
        ("mails", {"times": 10}, 2),
        ("scores", {}, 2),
    ],
)
def test_false_moves_are_as_rare_for_whole_observations(shorter, kind, options, lam):
    graphs = (getattr(shorter, kind)(seed, **options)[0] for seed in range(1000, 1020))
    assert sum(len(shorter.flagged(agony_rs.agony_fluc(g, lam))) > 0 for g in graphs) <= 3


@pytest.mark.parametrize("kind", ["races", "mails"])
def test_moves_are_found_in_events(planted, kind):
    make = partial(getattr(planted, kind), movers=6)
    assert planted.recovery(make, planted.METHODS["`lam=0.5`"], networks=3).share >= 0.3


def evidence(g, lam, **options):
    moves = agony_rs.agony_fluc(g, lam, **options).moves().to_pandas()
    assert (moves.q <= 0.05).any()
    return moves.drop(columns="gain")


def test_a_count_gives_the_evidence_of_its_rows():
    rows = ladder(fall).assign(time=lambda frame: frame.time // 4)
    counts = rows.value_counts().reset_index(name="count")
    pd.testing.assert_frame_equal(*(evidence(agony_rs.read(f), 2) for f in (rows, counts)))


@pytest.mark.parametrize("event", [None, "event"])
def test_the_unit_of_importance_does_not_matter(event):
    frame = ladder(fall).assign(weight=lambda f: 1 + f.index % 3, event=lambda f: f.index // 2)
    graphs = {
        unit: agony_rs.read(
            frame.assign(weight=frame.weight * unit), weights_are="importance", event=event
        )
        for unit in (1, 1 / 64, 1000)
    }
    first, *others = (evidence(g, 4 * unit) for unit, g in graphs.items())
    for other in others:
        pd.testing.assert_frame_equal(first, other)


def test_a_margin_is_no_more_evidence_than_a_win():
    frame = ladder(fall).assign(weight=lambda frame: 1 + frame.index % 7)
    plain, margins = evidence(ladder(fall), 2), agony_rs.read(frame, weights_are="margins")
    assert evidence(margins, 8).q.min() == pytest.approx(plain.q.min(), rel=0.3)


@pytest.mark.parametrize("penalty", ["agony", "logistic"])
def test_a_run_of_home_games_is_no_move_once_the_home_side_is_allowed_for(planted, penalty):
    g, _ = planted.scores(0, home=1)
    options = {"lam": 1, "penalty": penalty, "prior": 0.5, "margins": "ignore"}
    assert len(planted.flagged(agony_rs.agony_fluc(g, **options))) >= 5
    effects = {"home": 2 if penalty == "logistic" else 1}
    assert len(planted.flagged(agony_rs.agony_fluc(g, effects=effects, **options))) == 0
