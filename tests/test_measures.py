"""The measures of dominance, against their definitions on whole matrices and a public archive."""

import itertools
import pickle

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs

TESTS = ["linearity_p", "transitivity_p", "steepness_p", "steepness_corrected_p"]


def frame_of(wins):
    source, target = np.nonzero(wins)
    return pd.DataFrame({"source": source, "target": target, "weight": wins[source, target]})


def random_wins(seed, size=7):
    return np.random.default_rng(seed).poisson(1.2, (size, size)) * (1 - np.eye(size, dtype=int))


def davids(share):
    wins, losses = share.sum(axis=1), share.sum(axis=0)
    return wins + share @ wins - losses - share.T @ losses


def slope(scores):
    return np.polyfit(np.arange(len(scores)), np.sort(scores) / len(scores), 1)[0]


def landau(dominates):
    size = len(dominates)
    return 12 / (size**3 - size) * ((dominates.sum(axis=1) - (size - 1) / 2) ** 2).sum()


@pytest.mark.parametrize("seed", range(5))
def test_the_measures_follow_their_definitions(seed):
    wins = random_wins(seed)
    met, leads = wins + wins.T, wins > wins.T
    m = agony_rs.agony_measures(frame_of(wins), draws=0)

    plain, corrected = wins / met.clip(1), (met > 0) * (wins + 0.5) / (met + 1)
    unknown = np.argwhere(np.triu(met == 0, 1))
    completions = []
    for coins in itertools.product([False, True], repeat=len(unknown)):
        dominates = leads + 0.5 * ((met > 0) & (wins == wins.T))
        dominates[tuple(np.where(np.c_[coins,], unknown, unknown[:, ::-1]).T)] = 1
        completions.append(landau(dominates))
    census = igraph.Graph(np.argwhere(leads).tolist(), directed=True).triad_census()
    h = agony_rs.agony(frame_of(wins))
    expected = {
        "contests_per_vertex": wins.sum() / 7,
        "unknown_pairs": len(unknown) / 21,
        "consistency": abs(wins - wins.T).sum() / met.sum(),
        "linearity": np.mean(completions),
        "transitivity": 4 * (census["030T"] / (census["030T"] + census["030C"]) - 0.75),
        "steepness": slope(davids(plain)),
        "steepness_corrected": slope(davids(corrected)),
        "score": h.score,
        "down": wins[h.rank[:, None] < h.rank].sum() / wins.sum(),
        "up": wins[h.rank[:, None] > h.rank].sum() / wins.sum(),
    }
    assert {name: m[name] for name in expected} == pytest.approx(expected)
    scores = m.davids_scores
    assert scores.score == pytest.approx(-np.sort(-davids(plain)))
    assert scores.corrected == pytest.approx(davids(corrected)[scores.name.astype(int)])
    assert np.isnan([m[name] for name in TESTS]).all()


def test_the_measures_equal_those_of_the_archive(data_folder):
    archive = pd.read_csv(data_folder / "domarchive_measures.csv", index_col="table")
    names = ["vertices", "unknown_pairs", "consistency", "transitivity", "steepness"]
    for table, rows in pd.read_csv(data_folder / "domarchive.csv.gz").groupby("table"):
        m = agony_rs.agony_measures(rows, source="winner", target="loser", weights="count", draws=0)
        *exact, mean_of_draws = archive.loc[table]
        assert [m[name] for name in names] == pytest.approx(exact, abs=1e-6, nan_ok=True)
        assert m["linearity"] == pytest.approx(mean_of_draws, abs=0.005)


def test_a_linear_order_of_four_has_the_p_value_that_counting_gives():
    # 24 of the 64 tournaments are linear, and with one contest a pair each test draws from those.
    m = agony_rs.agony_measures(frame_of(np.triu(np.ones((4, 4), int), 1)), draws=20_000)
    assert [m[name] for name in TESTS] == pytest.approx([24 / 64] * 4, abs=0.015)


def test_the_tests_hold_their_level_on_chance_and_find_an_order():
    chance = [agony_rs.agony_measures(frame_of(random_wins(s, 9)), draws=99) for s in range(100)]
    assert max(np.mean([m[name] <= 0.05 for m in chance]) for name in TESTS) <= 0.1
    ordered = agony_rs.agony_measures(frame_of(np.triu(random_wins(0, 12))), draws=99)
    assert max(ordered[name] for name in TESTS) <= 0.02


def test_each_period_is_measured_on_its_own_contests():
    early, late = frame_of(random_wins(0)), frame_of(random_wins(1, 5))
    record = pd.concat([early.assign(time=0), late.assign(time=25)]).sample(frac=1, random_state=0)
    m = agony_rs.agony_measures(record, every=10, draws=19)
    assert (m.time.tolist(), m["vertices"].tolist()) == ([0, 10, 20], [7, 0, 5])
    alone = [agony_rs.agony_measures(rows, draws=19) for rows in (early, late)]
    assert m.to_pandas().drop(columns="time").iloc[0].to_dict() == dict(alone[0])
    assert m["steepness"].tolist()[2] == alone[1]["steepness"]
    assert m.davids_scores.time.tolist() == [0] * 7 + [20] * 5
    assert pickle.loads(pickle.dumps(m)).davids_scores == m.davids_scores
    assert "19 random tables" in m.methods()


def test_what_is_left_out_is_said():
    chain = igraph.Graph(402, [(i, i + 1) for i in range(400)], directed=True).agony_measures()
    assert np.isnan(chain["linearity_p"])
    assert "need all pairs" in str(chain)
    assert "1 without a contest" in str(chain)
    race = pd.DataFrame({"source": list("aab"), "target": list("bcc"), "race": 1})
    assert "races" in str(agony_rs.read(race, event="race").agony_measures())
    empty = igraph.Graph(directed=True).agony_measures()
    assert (empty["contests"], len(empty.davids_scores)) == (0, 0)
    assert "linearity" in empty._repr_html_()


def test_bad_input_is_named():
    rows = frame_of(random_wins(0))
    with pytest.raises(ValueError, match="draws must be at least 0"):
        agony_rs.agony_measures(rows, draws=-1)
    with pytest.raises(ValueError, match="no column 'time'"):
        agony_rs.agony_measures(rows, every=1)
    with pytest.raises(KeyError, match="no measure 'slope'"):
        agony_rs.agony_measures(rows, draws=0)["slope"]
