"""Standings, periods, moves, tests and intervals from the command, against the Python calls."""

import json
import re
import sys
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs

GAMES = "home,away,home_score,away_score\n" + "a,b,1,0\nc,b,0,1\na,c,2,2\n" * 9
CALLS = {
    "auto": lambda g: g.agony_auto().standings(),
    "auto --ranks --bin 1mo --k 2": lambda g: g.agony_auto(bin="1mo", k=2),
    "auto --no-time --penalty logistic --resolution 2": lambda g: g.agony_auto(
        time=None, penalty="logistic", resolution=2
    ).standings(),
    "auto --at 2024-03-01 --presence 3D --no-bin --seed 1": lambda g: (
        g.agony_auto(bin=None, seed=1).with_presence("3D").standings("2024-03-01")
    ),
    "auto --every 6mo --no-hindsight --among employee01,employee05 --among employee07": lambda g: (
        g.agony_auto().standings(
            every="6mo", hindsight=False, among=["employee01", "employee05", "employee07"]
        )
    ),
    "static --prior 1 --penalty squared": lambda g: g.agony(prior=1, penalty="squared"),
    "fluc --every 3mo --prior 0.5": lambda g: g.agony_fluc(prior=0.5).standings(every="3mo"),
    "fluc --penalty logistic --prior 1 --resolution 2 --lam-decay 0.25": lambda g: g.agony_fluc(
        penalty="logistic", prior=1, resolution=2, lam_decay=0.25
    ),
    "seg --at 2024-06-01 --effort 0.1": lambda g: g.agony_seg(effort=0.1).standings("2024-06-01"),
    "path --prior 1 --bin 6mo": lambda g: g.agony_path(prior=1, bin="6mo"),
    "path --margins ignore --bin 6mo": lambda g: g.agony_path(margins="ignore", bin="6mo"),
    "moves --seed 2": lambda g: g.agony_auto(seed=2).moves(seed=2),
    "moves --lam 2 --draws 99": lambda g: g.agony_fluc(2).moves(draws=99),
    "periods --every 2mo": lambda g: g.agony_auto().periods("2mo"),
    "periods --every 1W --lam 3 --prior 1": lambda g: g.agony_fluc(3, prior=1).periods("1W"),
    "test --draws 5 --null time --lam 2": lambda g: g.agony_test(2, draws=5, null="time"),
    "test --draws 5 --no-time": lambda g: g.agony_test(float("inf"), draws=5),
    "bootstrap --draws 5 --confidence 0.5": lambda g: g.agony_bootstrap(draws=5, confidence=0.5),
    "bootstrap --draws 5 --every 6mo": lambda g: g.agony_bootstrap(draws=5).standings(every="6mo"),
    "test --draws 5 --penalty squared --ties steady": lambda g: g.agony_test(
        draws=5, penalty="squared"
    ),
    "backtest --every 3mo --since 2024-07-01": lambda g: g.agony_backtest(
        "3mo", since="2024-07-01"
    ),
    "backtest --every 3mo --lam 2 --standings": lambda g: g.agony_backtest(
        "3mo", lam=2
    ).standings(),
}


@pytest.mark.parametrize("line", CALLS)
def test_a_command_writes_the_table_of_its_python_call(run, mail, line):
    assert run(f"{line} mail.csv -o out.json")[:2] == (0, "")
    frame = CALLS[line](mail).to_pandas()
    expected = json.loads(frame.to_json(orient="records", default_handler=str, date_format="iso"))
    written = json.loads(Path("out.json").read_text())
    assert len(written) == len(expected) > 0
    for row, other in zip(written, expected, strict=True):
        assert list(row) == list(other)
        for name, value in other.items():
            if isinstance(value, str):
                assert row[name] == value.removesuffix("T00:00:00.000")
            else:
                assert row[name] == (value if isinstance(value, list) else pytest.approx(value))


@pytest.mark.parametrize("flags", ["--full", "--scale elo --no-provisional --every 6mo"])
def test_full_standings_have_all_columns(run, mail, flags):
    assert run(f"fluc mail.csv --penalty logistic --prior 1 {flags} -o out.csv")[0] == 0
    options = {"scale": "elo", "provisional": False, "every": "6mo"} if "elo" in flags else {}
    standings = mail.agony_fluc(penalty="logistic", prior=1).standings(**options)
    written = pd.read_csv("out.csv")
    assert list(written) == list(standings.to_pandas(full=True))
    assert np.allclose(written[["strength", "low"]].T, [standings.strength, standings.low])


@pytest.mark.parametrize("command", ["fluc", "test --draws 3", "bootstrap --draws 3"])
@pytest.mark.parametrize("times", ["", "--no-time"])
def test_margins_and_effects_reach_the_call(run, league, command, times):
    flags = "--margins 2 --effects home=0.5 --effects rest=-0.25 --penalty logistic --prior 1"
    options = {"margins": 2, "effects": {"home": 0.5, "rest": -0.25}, "penalty": "logistic"}
    graph = agony_rs.read("league.csv", covariates="rest", time=None if times else "date")
    command = "static" if times and command == "fluc" else command
    call = graph.agony if command == "static" else getattr(graph, f"agony_{command.split()[0]}")
    expected = call(**options, prior=1, **({"draws": 3} if "draws" in command else {})).to_pandas()
    assert run(f"{command} league.csv --covariates rest {flags} {times} -o out.csv")[0] == 0
    assert np.allclose(pd.read_csv("out.csv").iloc[:, -1], expected.iloc[:, -1].astype(float))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {"scale": "elo"}),
        (
            "--scale log-odds --at 2023-06-01 --no-hindsight",
            {"t": "2023-06-01", "hindsight": False},
        ),
    ],
)
def test_ratings_are_the_same_in_the_file_on_the_screen_and_in_python(run, league, flags, options):
    status, _, said = run(f"ratings league.csv {flags} -o out.csv")
    table = agony_rs.read("league.csv", keep_draws=True).agony_ratings().standings(**options)
    written = pd.read_csv("out.csv")
    assert (status, " ".join(written)) == (
        0,
        "position name strength low high won lost last_seen part provisional",
    )
    for column in written.columns.drop("last_seen"):
        assert written[column].tolist() == pytest.approx(getattr(table, column).tolist())
    assert said.splitlines()[-7:] == str(table).splitlines()[-7:]
    assert "Ratings of 6 from 400 contests, 2023-01-01 to 2024-02-04" in said
    [(elo, share)] = re.findall(r"or (\S+) Elo points\n.* wins (\d+)%", said)
    assert 100 / (1 + 10 ** (-float(elo) / 400)) == pytest.approx(int(share), abs=0.6)
    assert not re.search("--|lam|agony|levels|optimal", said)


def test_the_summary_says_how_the_file_differs_and_names_flags_only(run, league):
    said = run("auto league.csv --penalty logistic --at 2023-06-01")[2]
    assert "not written  strength, low, high; --full" in said
    assert "--no-hindsight gives" in said
    assert "--chances" not in said
    assert "Try agony-rs ratings" in run("auto league.csv")[2]
    assert "not written" not in run("auto league.csv --penalty logistic --full")[2]


@pytest.mark.parametrize("line", ["ratings", "auto --penalty logistic", "static --prior 9"])
def test_a_start_reaches_the_call(run, save, line):
    save("in.csv", [("a", "b", 1), ("b", "a", 1)])
    for leader in "ab":
        assert run(f"{line} in.csv --start {leader}=2 --full -o out.csv")[0] == 0
        table = pd.read_csv("out.csv")
        assert (table.name[0], table.position.tolist()) == (leader, [1, 2])


def test_gexf_is_that_of_the_python_call(run, mail):
    assert run("fluc mail.csv --lam 2 -o out.gexf")[:2] == (0, "")
    mail.agony_fluc(2).write_gexf("expected.gexf")
    assert Path("out.gexf").read_bytes() == Path("expected.gexf").read_bytes()


@pytest.mark.parametrize(("flag", "won"), [("", [13.5, 9, 4.5]), ("--no-keep-draws", [9, 9, 0])])
def test_auto_ranks_a_file_without_times_and_keeps_its_draws(run, flag, won):
    Path("games.csv").write_text(GAMES)
    status, _, err = run(f"auto games.csv -o out.csv {flag}")
    table = pd.read_csv("out.csv").sort_values("name")
    assert (status, list(table["won"])) == (0, won)
    assert ("draws left out: 9" if flag else "draws kept: 9") in err


def test_a_table_of_presence_decides_who_is_listed(run, save):
    save("in.csv", [("a", "b", 1), ("b", "c", 2), ("b", "c", 9)])
    Path("stays.csv").write_text("name,start,end\na,1,3\nb,1,\nc,2,8\n")
    status, out, err = run("fluc in.csv --at 5 --presence stays.csv")
    assert (status, [line.split(",")[0] for line in out.split()]) == (0, ["name", "b", "c"])
    assert err.startswith("agony-rs: warning:")  # c has an edge after its stay.


def test_a_terminal_gets_every_row_in_columns_and_only_once(run, mail, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    _, out, err = run("fluc mail.csv --every 1mo")
    assert len(out.splitlines()) == 1 + len(mail.agony_fluc().standings(every="1mo"))
    assert out.split()[:3] == ["time", "position", "name"]
    assert "position" not in err.split()


def test_auto_writes_its_ranks_to_a_graph(run, mail):
    assert run("auto mail.csv -o out.graphml")[0] == 0
    agony_rs.agony_auto(mail).annotate(mail)
    assert igraph.Graph.Read_GraphML("out.graphml").vs["rank_last"] == mail.vs["rank_last"]


@pytest.mark.parametrize("line", ["auto", "periods --every 2mo --lam 2", "moves --lam 2"])
def test_a_table_can_be_drawn(run, mail, line):
    assert run(f"{line} mail.csv --plot out.svg")[0] == 0
    assert "employee" in Path("out.svg").read_text("utf-8")


@pytest.fixture
def games():
    """Eight teams of rising strength. The size of a win is mostly noise."""
    random = np.random.default_rng(0)
    home, away = random.integers(8, size=(2, 300))
    goals = random.poisson([1 + home / 3, 1 + away / 3]) * random.integers(1, 9, 300)
    columns = {"home": home, "away": away, "home_score": goals[0], "away_score": goals[1]}
    return pd.DataFrame(columns | {"time": np.arange(300)})


@pytest.mark.parametrize("options", ["", "--no-time", "--penalty logistic --resolution 2 --bin 5"])
def test_the_flags_in_the_summary_of_auto_give_its_ranks(run, games, options):
    games.to_csv("games.csv", index=False)
    _, ranks, err = run(f"auto games.csv --ranks {options}")
    [flags] = re.findall("as flags +(.*)", err)
    assert run(f"{flags} games.csv {options * ('--no-time' in options)}")[:2] == (0, ranks)


def test_those_flags_serve_the_strengths_the_test_and_the_bootstrap(run, league):
    err = run("auto league.csv --penalty logistic --margins points --full -o auto.csv")[2]
    [flags] = re.findall("as flags +fluc (.*)", err)
    assert "--effects home=" in flags
    assert run(f"fluc league.csv {flags} --full -o fluc.csv")[0] == 0
    # Saved settings hold the scale of the strengths to three digits, and flags find it again.
    pd.testing.assert_frame_equal(pd.read_csv("fluc.csv"), pd.read_csv("auto.csv"), atol=0.005)
    assert run(f"test league.csv {flags} --draws 2")[0] == 0
    assert run(f"bootstrap league.csv {flags} --draws 2")[0] == 0


def test_auto_drops_weights_only_where_they_are_margins(run, games):
    margin = games["home_score"] - games["away_score"]
    games.assign(weight=margin)[["home", "away", "time", "weight"]].to_csv("in.csv", index=False)
    margin = margin[games["home"] != games["away"]].abs()
    for flag, total in (("--weights-are margins", (margin > 0).sum()), ("", margin.sum())):
        run(f"auto in.csv --source home --target away --negative reverse -o out.csv {flag}")
        assert pd.read_csv("out.csv")["won"].sum() == total
