"""`track` and `predict`, against the Python calls and on tables as people keep them."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import agony_rs

FIXED = "--lam 3 --penalty logistic --prior 1"
DAYS = ["2024-03-02", "2024-04-03"]


def frame(text):
    return pd.read_csv(io.StringIO(text))


def ranked(**effects):
    graph = agony_rs.read("league.csv", keep_draws=True, covariates="rest")
    return graph.agony_fluc(3, penalty="logistic", prior=1, effects=effects)


def test_track_adds_the_columns_of_its_python_call(run, league):
    Path("samples.csv").write_text(
        "id,day,club\n1,02/03/2023,Elm\n2,01/02/2023,Ayr\n3,01/01/2024,X"
    )
    status, out, err = run(f"track league.csv {FIXED} samples.csv --scale elo")
    expected = ranked().track(
        ["Elm", "Ayr", "X"], ["2023-03-02", "2023-02-01", "2024-01-01"], scale="elo"
    )
    table, expected = frame(out), expected.to_pandas().drop(columns=["name", "time"])
    assert (status, list(table)) == (0, ["id", "day", "club", *expected])
    for name in expected.drop(columns="last_seen"):
        assert np.allclose(table[name].astype(float), expected[name].astype(float), equal_nan=True)
    assert "have no rank: 'X'" in err


@pytest.mark.parametrize("separator", ",;\t")
def test_the_cells_of_the_table_stay_as_they_are(run, mail, separator):
    rows = [
        ["", "who", "rank", "note ", "rank", "=date"],
        ["007", "employee01", "1.50", " two\nlines ", "=A1", "2 Mar 2024"],
        ["#2", " employee02", "1e3", 'a, "b"; c', "@x", ""],
        ["", "", "NA", "Zoë", "-", "3 Mar 2024"],
    ]
    with open("samples.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    written = list(csv.reader(io.StringIO(run("track mail.csv samples.csv --lam 2")[1])))
    assert [row[:6] for row in written] == rows
    assert written[0][6:9] == ["present", "position", "rank__"]
    assert [row[6] for row in written[1:]] == ["True", "", ""]


def test_a_table_with_types_keeps_them(run, mail):
    columns = {"name": ["employee01", None], "n": pd.array([1, None], "Int64"), "x": [0.5, None]}
    columns |= {"date": pd.to_datetime(["2024-03-02 10:00", None]), "ok": [True, False]}
    columns |= {"tags": [["a"], []], "kind": pd.Categorical(["u", "v"]), "text": [" a ", ""]}
    pd.DataFrame(columns).to_parquet("samples.parquet")
    assert run("track mail.csv samples.parquet --lam 2 -o out.parquet")[0] == 0
    before, after = pd.read_parquet("samples.parquet"), pd.read_parquet("out.parquet")
    pd.testing.assert_frame_equal(after[list(before)], before)
    assert list(after["present"].isna()) == [False, True]


def test_names_that_are_numbers_are_not_guessed_among_other_numbers(run):
    Path("in.csv").write_text("winner,loser,time,pen\n1,2,1,x\n2,1,1,y\n")
    Path("samples.csv").write_text("tube,ape,time,pen\n1,2.0,1,y\n2,02,1,x\n1,1,1,z\n")
    line = "track in.csv samples.csv --by pen --lam 1"
    status, _, err = run(line)
    assert (status, "for 'ape', pass --names ape" in err) == (1, True)
    assert frame(run(f"{line} --names ape")[1])["rank"].fillna(-1).tolist() == [0, 1, -1]


def test_a_time_in_parts_needs_them_all_except_the_clock(run):
    Path("in.csv").write_text("winner,loser,date,time\na,b,2024-01-01,10:00\na,b,2024-01-03,10:00")
    Path("samples.csv").write_text("name,date,time\na,2024-01-03,11:00\na,2024-01-02,")
    assert frame(run("track in.csv samples.csv --lam 1")[1])["won"].tolist() == [2, 1]
    Path("in.csv").write_text("winner,loser,season,week\na,b,2023,1\na,b,2023,12")
    Path("samples.csv").write_text("name,season,week\na,2023,2")
    assert frame(run("track in.csv samples.csv --lam 1")[1])["won"].tolist() == [1]
    assert "Add the other parts" in run("track in.csv samples.csv --lam 1 --times season")[2]


def test_a_time_with_a_zone_is_on_its_own_day_beside_a_record_of_days(run, save):
    Path("samples.csv").write_text("name,time\na,2024-01-02T23:00-05:00")
    save("in.csv", [("a", "b", "2024-01-02"), ("a", "b", "2024-01-03")])
    assert frame(run("track in.csv samples.csv --lam 1")[1])["won"].tolist() == [1]
    save("in.csv", [("a", "b", "2024-01-02 10:00")])
    assert "have a zone, unlike" in run("track in.csv samples.csv --lam 1")[2]


def test_a_table_without_a_header_keeps_its_first_row(run):
    Path("in.txt").write_text("1 2 1700000000\n2 3 1700000500\n")
    Path("samples.txt").write_text("3 1700000600\n1 1700000600\n")
    assert frame(run("track in.txt samples.txt --lam 1")[1])["rank"].tolist() == [2, 0]


def test_predict_adds_the_chances_of_its_python_call(run, league):
    rows = ["Ayr,Elm,02/03/2024,False,2,", "St Ives,Bern,03/04/2024,True,-1,", "Elm,TBD,,,,"]
    Path("next.csv").write_text("\n".join(["away,home,date,neutral,rest,home_goals", *rows]))
    line = f"predict league.csv next.csv {FIXED} --covariates rest --effects home=0.5,rest=0.25"
    status, out, err = run(line)
    expected = ranked(home=0.5, rest=0.25).outcomes(
        ["Elm", "Bern"],
        ["Ayr", "St Ives"],
        DAYS,
        home=[1, 0],
        covariates={"rest": [2, -1]},
        newcomers=True,
    )
    table = frame(out)
    assert (status, list(table)[6:]) == (0, ["favourite", "chance", "win", "draw", "loss"])
    assert np.allclose(table[["win", "draw", "loss"]][:2].T, expected)
    assert np.allclose(table["chance"][:2], expected.win / (expected.win + expected.loss))
    assert (table["favourite"][0], table.iloc[2, 6:].isna().all()) == ("Elm", True)
    assert "'St Ives' (a spelling of 'St. Ives'?)" in err


@pytest.mark.parametrize(
    ("text", "flags", "home"),
    [
        ("AwayTeam,HomeTeam\nAyr,Elm", "", 1),
        ("first,second\nElm,Ayr", "", 1),
        ("foo,bar,neutral_site\nElm,Ayr,yes", "", 0),
        ("home,away\nAyr,Elm", "--sides away home", -1),
    ],
)
def test_the_home_side_is_found_under_other_headers(run, league, text, flags, home):
    Path("next.csv").write_text(text)
    out = run(f"predict league.csv next.csv {FIXED} --effects home=0.5 {flags}")[1]
    assert frame(out)["chance"][0] == pytest.approx(
        ranked(home=0.5).probability("Elm", "Ayr", home=home)
    )


@pytest.mark.parametrize("options", ["", "--no-time", "--no-keep-draws --penalty agony"])
def test_the_flags_in_the_summary_of_predict_give_its_ranks(run, league, options):
    Path("next.csv").write_text("date,home,away,neutral\n2024-05-01,Ayr,Elm,0\n,Elm,Ayr,0\n")
    _, out, err = run(f"predict league.csv next.csv {options}")
    [flags] = re.findall("as flags +(.*)", err)
    ranks = run(f"auto league.csv --ranks --penalty logistic {options}")[1]
    assert run(f"{flags} league.csv {options}")[:2] == (0, ranks)
    assert list(frame(out)["favourite"]) == ["Elm", "Elm"]
    assert ("draw" in frame(out)) == ("draws" not in options)


def test_a_game_within_the_record_is_not_called_a_forecast(run, league):
    Path("next.csv").write_text(
        "date,home,away,neutral\n2023-05-01,Ayr,Elm,0\n2025-01-01,Elm,Ayr,0"
    )
    assert "goes on after 1 of the rows" in run(f"predict league.csv next.csv {FIXED}")[2]


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("track", "who,date\nnobody,2024-01-01", "with --names"),
        ("track", "who,date\nAyr,2024-01-01\nAyr,soon\nElm,2024-01-02", "Line 3 has 'soon'"),
        ("track", "who,day\nAyr,5", "plain numbers, but the ranked times are dates"),
        (
            "track",
            "who,date\nAyr,2024-01-01,more\nElm,2024-01-01\nElm,2024-01-01",
            "Line 2 has more",
        ),
        ("track", "who,date\n", "no rows"),
        ("track --by division", "who,date\nAyr,2024-01-01", "no column 'division'"),
        ("predict", "foo,bar,baz\nAyr,Elm,Bern", "with --sides"),
        ("predict", "home,away,neutral\nAyr,Elm,perhaps", "Line 2 has 'perhaps'"),
        ("predict", "home,away,neutral\nnobody,no one,0", "with --sides"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused_by_name(run, league, command, text, message):
    Path("own.csv").write_text(text)
    status, out, err = run(f"{command} league.csv own.csv {FIXED} -o out.csv")
    assert (status, out, Path("out.csv").exists()) == (1, "", False)
    assert re.fullmatch(f"agony-rs: error: own.csv: .*{message}.*\n", err)


def test_the_table_is_never_overwritten(run, league):
    Path("own.csv").write_text("who\nAyr")
    assert "is the input" in run("track league.csv own.csv -o own.csv")[2]
    assert run("track league.csv")[0] == 2
