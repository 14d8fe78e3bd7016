"""`where=`, `keep=`, groups and lists of files, and the reading as it is shown."""

import io
import json
import random
from contextlib import nullcontext
from datetime import date
from itertools import combinations

import narwhals as nw
import numpy as np
import pandas as pd
import pytest

import agony_rs
from agony_rs._files import limits
from agony_rs._methods.read import read_edges, read_groups
from agony_rs._reading.reader import unused_result

LOG = (
    "group,date,winner,loser,size,tag\n1,13/01/2024,a,b,2.5,007\n2,02/03/2024,b,a,,12\n1,never,,,,"
)


@pytest.fixture
def files(tmp_path):
    def files(*texts, suffix="csv"):
        paths = [tmp_path / f"{at}.{suffix}" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return paths

    return files


def test_rows_that_are_not_wanted_are_counted_and_may_be_bad(read, listed):
    graph = read(LOG, where={"group": [1.0, 2], "winner": "a"})
    assert listed(graph) == [("a", "b", date(2024, 1, 13))]
    assert (graph["rows"], graph["left_out_where"], graph["left_out_bad"]) == (3, 2, 0)


def test_a_value_that_no_row_has_is_named(read):
    with pytest.raises(ValueError, match="No row has '3' in column 'group', which holds '1', '2'"):
        read(LOG, where={"group": 3})
    with pytest.warns(UserWarning, match="No row has 'x' in column 'winner'"):
        read(LOG, where={"winner": ["a", "x"]})


def test_kept_columns_are_numbers_only_if_that_loses_nothing(read):
    graph = read(LOG, keep=["group", "size", "tag"], skip_bad_rows=True)
    assert (graph.es["group"], graph.es["tag"]) == ([1, 2], ["007", "12"])
    assert graph.es["size"] == pytest.approx([2.5, float("nan")], nan_ok=True)


def test_a_kept_column_does_not_take_the_place_of_the_home_side(read):
    graph = read("home,away,result\nx,y,A", keep="home")
    assert (graph.es["home"], graph.es[json.loads(graph["meaning"])["home"]]) == (["x"], [-1])


def test_each_group_is_read_with_the_order_of_dates_that_all_show():
    groups = dict(read_groups(io.StringIO(LOG), "group", skip_bad_rows=True))
    assert [x.examples for x in groups.values()] == [
        ["line 2: a beat b, on 2024-01-13"],
        ["line 3: b beat a, on 2024-03-02"],
    ]


def test_five_troops_keep_their_own_animals(data_folder):
    troops = dict(read_groups(data_folder / "raw" / "baboons.csv", "group"))
    assert (len(troops), sum(len(troop.names) for troop in troops.values())) == (5, 230)


def test_files_are_joined_by_the_names_of_their_columns(files, listed):
    paths = files(
        "date,winner,loser\n01/02/2024,a,b", "Title\nloser;note;winner;date\nb;x;c;13/02/2024"
    )
    graph = agony_rs.read(paths, keep=["file", "note"])
    assert listed(graph) == [("a", "b", date(2024, 2, 1)), ("c", "b", date(2024, 2, 13))]
    assert (graph.es["file"], graph.es["note"]) == (["0.csv", "1.csv"], ["", "x"])
    assert listed(agony_rs.read(paths, **agony_rs.read_options(paths))) == listed(graph)


@pytest.mark.parametrize(
    ("texts", "suffix", "expected"),
    [
        (["1 2\n2 3", "3 1"], "txt", [("1", "2"), ("2", "3"), ("3", "1")]),
        (["name,place\na,1\nb,2", "name,place\nb,1\na,2"], "csv", [("a", "b", 1), ("b", "a", 1)]),
        ([",a,b\na,0,2\nb,0,0", ",c,a\na,3,0\nc,0,0"], "csv", [("a", "b", 2), ("a", "c", 3)]),
        (["a b", "c a"], "ncol", [("a", "b"), ("c", "a")]),
    ],
)
def test_files_of_every_layout_are_joined(files, listed, texts, suffix, expected):
    assert listed(agony_rs.read(files(*texts, suffix=suffix))) == expected


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("team,opponent,result\nb,a,L", "line 2 of 1.csv mirrors line 2 of 0.csv"),
        ("team,opponent,result\nb,,L", "Line 2 of 1.csv has nothing in column 'opponent'"),
        ("winner,loser\nb,a", "1.csv does not have the columns of 0.csv"),
        (",a,b\na,0,2\nb,0,0", "not of one kind"),
    ],
)
def test_a_message_names_the_file(files, second, message):
    with pytest.raises(ValueError, match=message):
        agony_rs.read(files("team,opponent,result\na,b,W", second))


def test_the_reading_is_shown_with_counts_and_sentences():
    text = "Date,Home,Score,Away\n2024-01-30,Oslo,1-3,Rome\n2024-01-31,Rome,2-2,Bern\n"
    text += "2024-02-01,Bern,1-0,Oslo"
    shown = str(agony_rs.read_options(io.StringIO(text), keep_draws=True)).splitlines()
    assert shown[-5:] == [
        "# vertices: 3, edges: 4, rows: 3, kept_draws: 1",
        "# source: Home; target: Away; time: Date; result: Score (source-first); home: Home",
        "# line 2: Rome beat Oslo 3-1, away, on 2024-01-30",
        "# line 3: Rome drew with Bern 2-2, at home, on 2024-01-31",
        "# line 4: Bern beat Oslo 1-0, at home, on 2024-02-01",
    ]


@pytest.mark.parametrize(
    ("columns", "advice"),
    [
        ({"winner": ["b", "b"]}, "result='winner'"),
        ({"outcome": ["L", "W"]}, "result='outcome'"),
        (
            {"source_goals": [0, 2], "target_goals": [1, 1]},
            "scores=['source_goals', 'target_goals']",
        ),
        ({"winner": ["a", "b"]}, None),
        ({"note": ["x", "y"], "is_reply": [True, False]}, None),
    ],
)
def test_a_frame_that_is_ranked_as_it_is_may_say_who_won(columns, advice):
    frame = nw.from_native(pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], **columns}))
    said = unused_result(frame, "source", "target")
    assert advice in said if advice else said is None


def test_races_are_refused_by_the_memory_that_their_pairs_need(monkeypatch):
    monkeypatch.setattr(limits, "PAIRS", 5)
    race = "race,name,place\n" + "".join(f"A,n{at},{at}\n" for at in range(1, 5))
    with pytest.raises(ValueError, match=r"6 pairs .* GB.* 4 finishers"):
        read_edges(io.StringIO(race))


@pytest.mark.parametrize("count", [1, 2])
def test_each_file_can_be_a_group_of_any_layout(files, count):
    groups = read_groups(files(*[",a,b\na,0,2\nb,0,0"] * count), "file")
    assert [(name, x.examples) for name, x in groups] == [
        (f"{at}.csv", ["line 2: a beat b, 2 times"]) for at in range(count)
    ]


def test_names_in_a_list_are_renamed_once(edges):
    text = "from,to\nann,bob;cy\nbob,ann\ncy,R;D\n"
    renamed = edges(text, split=";", rename={"ann": "bob", "bob": "ann", "R;D": "lab"})
    assert renamed == [("bob", "ann"), ("bob", "cy"), ("ann", "bob"), ("cy", "lab")]


@pytest.mark.parametrize("header", ["home,away", "player1,player2", "white,black"])
def test_games_between_few_players_are_not_taken_for_mirror_images(header, read):
    chance = random.Random(header)
    for _ in range(40):
        players, count = (
            chance.choice([["ann", "bob"], ["ann", "bob", "cy"]]),
            chance.choice([4, 6]),
        )
        games = [chance.sample(players, 2) for _ in range(count)]
        rows = [f"{a},{b},{'1-0' if a < b else '0-1'},2024-03-02" for a, b in games]
        assert read("\n".join([f"{header},result,date", *rows])).ecount() == count


@pytest.mark.parametrize("repeats", [1, 3])
def test_a_table_followed_by_its_mirror_image_is_doubted_unless_a_round_robin(repeats, read):
    games = list(combinations(["ann", "bob", "cy", "dee"], 2)) * repeats
    rows = [f"{a},{b},model_a" for a, b in games] + [f"{b},{a},model_b" for a, b in games]
    with pytest.warns(UserWarning, match="both sides") if repeats > 1 else nullcontext():
        assert read("\n".join(["model_a,model_b,winner", *rows])).ecount() == len(rows)


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
@pytest.mark.parametrize("kind", [str, date.fromisoformat, pd.Timestamp, np.datetime64])
def test_where_finds_the_dates_of_a_frame(zone, kind):
    days = pd.to_datetime(["2024-03-01", "2024-03-02"]).tz_localize(zone)
    frame = pd.DataFrame({"date": days, "winner": ["a", "b"], "loser": ["b", "c"]})
    for wanted in (kind("2024-03-02"), days[1], days[1:]):
        assert agony_rs.read(frame, where={"date": wanted}).vs["name"] == ["b", "c"]


def test_where_takes_a_long_list_and_warns_once():
    frame = pd.DataFrame({"id": np.arange(20_000), "winner": "a", "loser": "b"})
    with pytest.warns(UserWarning, match="No row has '20000', '20002'") as heard:
        graph = agony_rs.read(frame, where={"id": [f"{x}" for x in range(0, 40_000, 2)]})
    assert (graph.ecount(), len(heard)) == (10_000, 1)
