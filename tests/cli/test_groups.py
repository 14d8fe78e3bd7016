"""`--by`, which runs a command once for each group."""

import io
import os
import shlex
from pathlib import Path

import networkx
import pandas as pd
import pytest


@pytest.mark.parametrize(
    "line",
    [
        "auto --full",
        "static",
        "fluc --every 6mo --full --penalty logistic --prior 1",
        "seg --effort 0.1 --bin 1mo",
        "path --bin 6mo",
        "test --draws 3",
        "bootstrap --draws 3 --no-time",
        "periods --every 6mo --lam 2",
        "moves --lam 2 --draws 9",
        "backtest --every 3mo --lam inf --penalty logistic --prior 1",
    ],
)
def test_the_table_is_those_of_the_groups_with_their_names(run, league, line):
    status, out, _ = run(f"{line} league.csv --by division")
    expected = []
    for group in "BA":
        header, *rows = run(f"{line} league.csv --where division={group}")[1].splitlines()
        expected += [f"{group},{row}" for row in rows]
    assert (status, out.splitlines()) == (0, [f"division,{header}", *expected])


def test_the_baboons_are_five_troops(run, data_folder):
    file = shlex.quote(str(data_folder / "raw" / "baboons.csv"))
    assert "pass --by group;" in run(f"static {file}")[2]
    _, out, err = run(f"static {file} --by group")
    table = pd.read_csv(io.StringIO(out))
    assert (len(table), table["group"].nunique(), "warning" in err) == (230, 5, False)


@pytest.mark.parametrize("suffix", ["csv", "json", "parquet"])
def test_groups_may_differ_in_their_times_and_weights(run, suffix):
    rows = ["a,b,2024-01-02,1,x", "a,b,2024-01-02 10:30,0.5,y", "c,c,2024-01-03,1,z"]
    Path("in.csv").write_text("\n".join(["from,to,time,weight,name", *rows]))
    assert run(f"fluc in.csv --by name --full -o out.{suffix}")[0] == 0
    table = getattr(pd, f"read_{suffix}")(f"out.{suffix}")
    assert table[["name_", "name", "won"]].to_numpy().tolist() == [
        ["x", "a", 1], ["x", "b", 0], ["y", "a", 0.5], ["y", "b", 0]
    ]  # fmt: skip
    assert list(pd.to_datetime(table["last_seen"]).dt.hour) == [0, 0, 10, 10]


def test_each_file_may_be_a_group(run, save):
    save("one.csv", [("a", "b", 1)])
    save("two.csv", [("b", "a", 1)])
    assert run("static one.csv two.csv --by file")[1].split() == [
        "file,vertex,rank", "one.csv,a,0", "one.csv,b,1", "two.csv,b,0", "two.csv,a,1"
    ]  # fmt: skip


def test_each_group_has_its_own_graph_and_picture(run):
    Path("in.csv").write_text("from,to,pen\na,b,../x\nb,a,.._X\n")
    assert run("static in.csv --by pen -o out.gexf --plot out.svg")[0] == 0
    stems = ("out-.._X_", "out-.._x")
    assert sorted(os.listdir()) == ["in.csv", *(f"{x}.{y}" for x in stems for y in ("gexf", "svg"))]
    assert list(networkx.read_gexf("out-.._X_.gexf").edges) == [("b", "a")]


def test_a_fault_in_the_last_group_leaves_no_file(run):
    Path("in.csv").write_text("from,to,pen\na,b,1\na,b\x01,2\n")
    assert run("static in.csv --by pen -o out.graphml --plot out.svg")[0] == 1
    Path("in.csv").write_text("from,to,pen\na,b,1\nb,a,1\na,b,2\n")
    status, out, err = run("static in.csv --by pen --penalty logistic")
    assert (status, out, "Where 'pen' is '2': " in err) == (1, "", True)
    assert os.listdir() == ["in.csv"]


def test_each_group_has_its_own_rows_of_a_table_of_presence(run):
    Path("in.csv").write_text("from,to,time,pen\na,b,1,1\na,b,1,2\n")
    Path("stays.csv").write_text("pen,name,start,end\n1,a,1,9\n1,b,1,2\n2,a,1,2\n2,b,1,9\n")
    _, out, _ = run("fluc in.csv --by pen --presence stays.csv --at 5")
    assert [row[:3] for row in out.split()[1:]] == ["1,a", "2,b"]
