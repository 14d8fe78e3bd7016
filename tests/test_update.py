"""`h.update(new)` gives what the same call gives on all edges."""

import io
import pickle
from datetime import date, timedelta
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs
from agony_rs import agony, agony_fluc

DAYS = {
    "numbers": lambda day: day,
    "dates": lambda day: [date(2024, 1, 1) + timedelta(days=int(each)) for each in day],
    "text": lambda day: np.datetime_as_string(
        np.datetime64("2024-01-01") + np.asarray(day, "m8[D]")
    ),
    "stamps": lambda day: pd.Timestamp("2024-03-01", tz="Europe/Oslo") + pd.to_timedelta(day, "D"),
}


def games(seed=0, kind="numbers"):
    """The last 20 of 120 rows have new names, days before and between the others, and halves."""
    random = np.random.default_rng(seed)
    late = np.arange(120) >= 100
    sides = np.where(
        late, random.integers(14, size=(2, 120)), 2 * random.integers(6, size=(2, 120))
    )
    source, target = np.char.add("team ", sides.astype(str))
    day = np.where(late, random.integers(90, size=120), 10 + 2 * random.integers(30, size=120))
    weight = np.where(late, 0.5, 1.0)
    return pd.DataFrame(dict(source=source, target=target, time=DAYS[kind](day), weight=weight))


def graph(frame):
    rows = frame.itertuples(index=False)
    return igraph.Graph.TupleList(rows, directed=True, edge_attrs=list(frame.columns[2:]))


def assert_same(updated, fresh):
    pd.testing.assert_frame_equal(updated.to_pandas(bounds=True), fresh.to_pandas(bounds=True))
    assert updated.edge_agony.tolist() == fresh.edge_agony.tolist()
    assert str(updated) == str(fresh)
    assert updated.verify()


@pytest.mark.parametrize("as_input", [graph, pd.DataFrame])
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("numbers", {}),
        ("numbers", {"bin": 7, "k": 3, "weights": None}),
        ("dates", {"bin": "1W", "ties": "steady"}),
        ("text", {"lam_decay": 0.5, "prior": 0.1}),
        ("text", {"bin": "1mo"}),
        ("stamps", {"bin": "1D", "penalty": "logistic", "prior": 0.3}),
    ],
)
def test_an_update_is_the_result_of_all_edges(as_input, kind, options):
    frame = games(kind=kind)
    h = agony_fluc(as_input(frame[:100]), **options)
    before = pickle.dumps(h)
    updated = h.update(as_input(frame[100:110])).update(as_input(frame[110:]))
    fresh = agony_fluc(as_input(frame), **options)

    assert_same(updated, fresh)
    assert updated == fresh == pickle.loads(before).update(as_input(frame[100:]))
    assert pickle.dumps(h) == before
    assert h.update(as_input(frame[:0])) == h


def test_a_static_result_takes_vertices_without_names_by_index():
    edges = [(0, 1), (1, 2), (2, 0), (0, 1), (4, 0)]
    h = igraph.Graph(edges[:3], directed=True).agony()
    fresh = igraph.Graph(edges, directed=True).agony()
    assert h.update(igraph.Graph(edges[3:], directed=True)) == fresh


def test_the_columns_of_the_first_call_are_used_again(tmp_path):
    frame = games().set_axis(["a", "b", "day", "n"], axis=1)
    columns = {"source": "a", "target": "b", "time": "day", "weights": "n"}
    h, fresh = (agony_fluc(rows, **columns) for rows in (frame[:100], frame))
    frame[100:].to_csv(tmp_path / "new.csv", index=False)

    assert pickle.loads(pickle.dumps(h)).update(frame[100:]) == fresh
    assert_same(h.update(tmp_path / "new.csv"), fresh)


def test_values_given_to_the_first_call_are_asked_for_again():
    frame = games()
    h = agony(frame[:100], weights=np.arange(100))
    with pytest.raises(ValueError, match="Pass weights= for the new edges"):
        h.update(frame[100:])
    updated = h.update(frame[100:], weights=np.arange(100, 120))
    assert updated == agony(frame, weights=np.arange(120))


def league(rows):
    random = np.random.default_rng(1)
    home = random.integers(8, size=200)
    away = (home + random.integers(1, 8, 200)) % 8
    goals = random.poisson([1 + home / 3, 0.5 + away / 3])
    day = DAYS["text"](np.arange(200) // 4)
    columns = dict(date=day, home=home, away=away, home_score=goals[0], away_score=goals[1])
    return io.StringIO(pd.DataFrame(columns)[rows].to_csv(index=False))


@pytest.mark.parametrize("margins", ["weight", "ignore", "points", 2])
def test_a_file_brings_its_draws_scores_and_home_sides(margins):
    options = dict(penalty="logistic", prior=0.3, margins=margins, effects={"home": 0.5})
    old, whole = (agony_rs.read(league(slice(end)), keep_draws=True) for end in (190, 200))
    updated = agony_fluc(old, **options).update(league(slice(190, 200)))
    assert updated == agony_fluc(whole, **options)


def test_what_agony_auto_chose_is_kept():
    old, whole = (agony_rs.read(league(slice(end))) for end in (190, 200))
    h = agony_rs.agony_auto(old, penalty="logistic")
    updated, fresh = h.update(league(slice(190, 200))), agony_fluc(whole, **h.settings)

    assert updated.settings == h.settings
    assert updated.rank.tolist() == fresh.rank.tolist()
    assert updated.probability("1", "7", home=1) == fresh.probability("1", "7", home=1)


def test_a_new_race_is_an_event_of_its_own():
    rows = [
        f"{2000 + race},{name},{place}\n"
        for race in range(4)
        for place, name in enumerate(np.roll(list("abcd"), race // 2), 1)
    ]
    old, new, whole = (
        agony_rs.read(io.StringIO("year,driver,position\n" + "".join(part)), layout="races")
        for part in (rows[:8], rows[8:], rows)
    )
    assert agony_fluc(old).update(new) == agony_fluc(whole)


def stored(name):
    return pickle.loads((Path(__file__).parent / f"{name}.pickle").read_bytes())


def one_game(**columns):
    return pd.DataFrame([{"source": "ann", "target": "bob", **columns}])


def test_an_early_pickle_that_may_have_lost_its_bin_is_refused():
    static, temporal = stored("results-format-1")
    path = stored("statistics-format-1")[0]
    state = agony_fluc(games(), bin=7).__getstate__()
    del state["table"]["bin"]  # As in format 2.
    for h in (temporal, path.at(4), agony_rs._restore("TemporalHierarchy", state)):
        for loaded in (h, pickle.loads(pickle.dumps(h))):
            with pytest.raises(ValueError, match="did not keep its bin="):
                loaded.update(one_game(time=3))
    assert static.update(one_game()).verify()


def test_a_pickle_of_format_2_bins_by_its_settings():
    h = stored("results-format-2")["auto"]
    with pytest.warns(UserWarning, match="with_presence"):
        morning, evening = (h.update(one_game(time=f"2024-03-01 {x}:00")) for x in (10, 20))
    assert list(morning["ann"]) == list(evening["ann"]) != list(h["ann"])


def test_an_early_pickle_asks_whether_new_weights_count():
    frame = games()
    state = agony(frame[:100], weights=None).__getstate__()
    del state["given"]
    h = agony_rs._restore("Hierarchy", state)
    with pytest.raises(ValueError, match="Pass weights=None or"):
        h.update(frame[100:])
    assert h.update(frame[100:], weights=None).agony == agony(frame, weights=None).agony


def seasons(*rounds):
    rows = [f"{when},{'abc'[at % 3]},{'abc'[at % 3 - 1]}\n" for at, when in enumerate(rounds)]
    return io.StringIO("season,round,winner,loser\n" + "".join(rows))


@pytest.mark.parametrize("as_input", [agony_rs.read, lambda file: file])
def test_seasons_and_rounds_keep_one_scale(as_input):
    long, short, later = ["2022,99", "2022,100", "2023,1"], ["2023,2", "2024,1"], ["2024,2"] * 3
    h = agony_fluc(agony_rs.read(seasons(*long)))
    whole = agony_fluc(agony_rs.read(seasons(*long, *short)))
    assert_same(h.update(as_input(seasons(*short))), whole)
    whole = agony_fluc(agony_rs.read(seasons(*long, *later)))
    assert_same(pickle.loads(pickle.dumps(h)).update(as_input(seasons(*later))), whole)

    with pytest.raises(ValueError, match="such as 2023001, are made of several columns"):
        agony_fluc(agony_rs.read(seasons(*short))).update(as_input(seasons(*long)))
    with pytest.raises(ValueError, match="scale of those so far, such as 2023001"):
        agony_fluc(one_game(time=2023001)).update(agony_rs.read(seasons(*short)))
    with pytest.raises(ValueError, match="but the new ones from one"):
        h.update(io.StringIO("time,winner,loser\n5,a,b\n6,b,c\n"))


def test_what_cannot_be_updated_says_why():
    frame = games()
    h = agony_fluc(frame)
    with pytest.raises(ValueError, match="a result of seg cannot be updated"):
        agony_rs.agony_seg(frame[:10]).update(frame)
    with pytest.raises(TypeError, match=r"a new edge has time .* the network's times are numbers"):
        h.update(games(kind="dates"))
    with pytest.raises(ValueError, match="those of the new graph have none"):
        h.update(igraph.Graph([(0, 1)], directed=True, edge_attrs={"time": [1]}))
    with pytest.raises(TypeError, match="expected a graph, a data frame or a file"):
        h.update(3)
    with pytest.warns(UserWarning, match="Call with_presence on it again"):
        h.with_presence(30).update(frame[:1])
