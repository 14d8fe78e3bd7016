"""`standings(hindsight=False)` is the table of a call that never saw the later edges."""

import pickle

import numpy as np
import pandas as pd
import pytest

import agony_rs

COLUMNS = ["name", "position", "rank", "standing", "won", "lost", "last_seen", "provisional"]
LOGISTIC = {"penalty": "logistic", "prior": 0.5, "resolution": 8, "lam_decay": 0.25}


def games(seed):
    """In no order of time. Teams join one by one, and the order turns over half way."""
    random = np.random.default_rng(seed)
    time = random.integers(40, size=150)
    a = random.integers(4 + time // 8)
    b = (a + random.integers(1, 4 + time // 8)) % (4 + time // 8)
    wins = ((a < b) == (time < 20)) ^ (random.random(150) < 0.15)
    ends = {"source": np.where(wins, a, b), "target": np.where(wins, b, a)}
    return pd.DataFrame(ends | {"time": time})


def by_name(table):
    return table.to_pandas(full=True).sort_values("name", ignore_index=True)


@pytest.mark.parametrize("options", [{}, {"bin": 7}, {"bin": 7, **LOGISTIC}, {"k": 2}])
@pytest.mark.parametrize("seed", range(3))
def test_a_table_as_known_is_that_of_the_edges_until_then(seed, options):
    frame = games(seed)
    h = agony_rs.agony_fluc(frame, 2, **options)
    periods = h.standings(every=11, hindsight=False).to_pandas(full=True)
    for t, rows in periods.groupby("time"):
        expected = by_name(agony_rs.agony_fluc(frame[frame.time <= t], 2, **options).standings(t))
        for found in (by_name(h.standings(t, hindsight=False)), rows.sort_values("name")):
            assert found[COLUMNS].to_numpy().tolist() == expected[COLUMNS].to_numpy().tolist()
            if "strength" in expected:
                assert found.strength.tolist() == pytest.approx(expected.strength.tolist())
                assert found.high.tolist() == pytest.approx(expected.high.tolist(), abs=0.1)


def test_a_rise_shows_earlier_with_hindsight_and_the_table_says_which_it_is():
    frame = pd.DataFrame({"source": ["ann"] * 10 + ["bob"] * 10, "time": range(20)})
    h = agony_rs.agony_fluc(frame.assign(target=frame.source[::-1].to_numpy()), 3)
    later, known = h.standings(10), h.standings(10, hindsight=False)
    assert (later.name[0], known.name[0]) == ("bob", "ann")
    assert "hindsight=False" in str(later)
    assert "hindsight=False" in str(h.standings(every=5))
    assert "hindsight" in str(h.track("ann", 10))
    assert str(known).startswith("Standings as known at 10")
    assert "hindsight" not in str(known) + str(h.standings()) + str(h.track("ann"))
    assert pickle.loads(pickle.dumps(h)).standings(10, hindsight=False) == known
    assert h.standings(every=4, hindsight=False).passed.tolist().count(1) == 1


def test_a_table_of_stays_holds_but_lists_nobody_before_a_first_edge():
    frame = pd.DataFrame({"source": ["ann", "bob"], "target": ["bob", "cy"], "time": [1, 9]})
    stays = pd.DataFrame({"name": ["ann", "bob", "cy"], "start": 0, "end": [3, 9, 9]})
    h = agony_rs.agony_fluc(frame).with_presence(stays)
    known = [h.standings(t, hindsight=False).name.tolist() for t in (0, 2, 5, 9)]
    assert known == [[], ["ann", "bob"], ["bob"], ["bob", "cy"]]


def test_change_points_are_searched_again_and_other_results_refuse(swap):
    early = swap.subgraph_edges(swap.es(time_le=2), delete_vertices=False)
    assert by_name(swap.agony_seg().standings(2, hindsight=False)).equals(
        by_name(early.agony_seg().standings(2))
    )
    with pytest.raises(ValueError, match="not for a bootstrap"):
        swap.agony_bootstrap(draws=2).standings(2, hindsight=False)
    with pytest.raises(ValueError, match="a static result has no times"):
        swap.agony().standings(2, hindsight=False)
