"""What the command writes holds the same names, times and numbers in every format."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta, timezone
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import igraph
import networkx
import numpy as np
import pyarrow.parquet
import pytest

import agony_rs
from agony_rs._contests.times import Times
from agony_rs._record.table_columns import SomeTimes
from agony_rs._writing import rows as text_rows
from agony_rs._writing.table_files import csv_text

NAMES = ['say "hi"', "Lee, Ann", "<b>&amp;</b>", "two\nlines", "Zoë 张", "007", "a;b", "-1", "{0}"]


def table(text):
    return list(csv.reader(io.StringIO(text)))


@pytest.mark.parametrize("command", ["static", "fluc"])
def test_names_come_through_every_format_whole(run, save, command):
    save("in.csv", ((u, v, "2024-01-31") for u, v in pairwise(NAMES)))
    for suffix in ("csv", "JSON", "parquet", "graphml"):
        assert run(f"{command} in.csv -o out.{suffix}")[:2] == (0, "")
    expected = list(zip(NAMES, range(len(NAMES)), strict=True))
    rows = table(Path("out.csv").read_text("utf-8"))[1:]
    assert [(row[0], int(row[-1])) for row in rows] == expected
    records = json.loads(Path("out.JSON").read_text("utf-8"))
    for rows in (records, pyarrow.parquet.read_table("out.parquet").to_pylist()):
        assert [(row["vertex"], row["rank"]) for row in rows] == expected
        assert command == "static" or str(rows[0]["time"]) == "2024-01-31"
    graph = igraph.Graph.Read_GraphML("out.graphml")
    rank = graph.vs["rank" if command == "static" else "rank_last"]
    assert list(zip(graph.vs["name"], rank, strict=True)) == expected
    assert run(f"{command} out.graphml")[1] == run(f"{command} in.csv")[1]


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-2+3", "@SUM(A1)", '=HYPERLINK("x","y")'])
def test_a_formula_stays_text_in_csv(run, save, name):
    save("in.csv", [(name, "b", 1)])
    assert table(run("static in.csv")[1])[1] == ["'" + name, "0"]


def test_a_vertex_without_a_rank_has_an_empty_cell(run, save):
    save("in.csv", [("a", "a", 1)])
    assert run("static in.csv")[1] == "vertex,rank\na,\n"


@pytest.mark.parametrize(
    "rows", [[], [("a", "b", 1_600_000_000_000_000_001)], [("a", "b", "2024-01-31 10:00+01:00")]]
)
@pytest.mark.filterwarnings("ignore:The graph has no edges")
def test_every_kind_of_time_can_be_saved(run, save, rows):
    save("in.csv", rows)
    for suffix in ("csv", "json", "parquet", "graphml"):
        assert run(f"fluc in.csv -o out.{suffix}")[0] == 0
    times = agony_rs.read("in.csv").es["time"]
    assert len(json.loads(Path("out.json").read_text())) == 2 * len(rows)
    assert pyarrow.parquet.read_table("out.parquet").num_rows == 2 * len(rows)
    assert not rows or agony_rs.read("out.graphml").es["time"] == times


@pytest.mark.parametrize(
    "zone", [None, UTC, timezone(-timedelta(hours=3, minutes=30)), ZoneInfo("Europe/Paris")]
)
@pytest.mark.parametrize("step", [1, 1000, 10**6])
def test_times_are_spelled_as_python_spells_them(zone, step, monkeypatch):
    monkeypatch.setattr(text_rows, "BLOCK", 70)
    microseconds = np.random.default_rng(0).integers(-4 * 10**15, 4 * 10**15, 200) // step * step
    microseconds[::9] -= microseconds[::9] % 10**6
    moments = [datetime(1970, 1, 1) + timedelta(microseconds=x) for x in microseconds.tolist()]
    if zone:
        moments = [moment.replace(tzinfo=UTC).astimezone(zone) for moment in moments]
    times = Times(microseconds.view("M8[us]"), "python", zone)
    known = np.arange(200) % 3 > 0
    columns = {"all": times, "some": SomeTimes(times, known)}
    expected = [[x.isoformat(), x.isoformat() * bool(at % 3)] for at, x in enumerate(moments)]
    assert table("".join(csv_text(columns)))[1:] == expected


@pytest.mark.parametrize(
    "command", ["static", "fluc", "fluc --every 1mo", "periods --every 1W --lam 1"]
)
def test_the_size_of_a_block_changes_nothing(run, mail, monkeypatch, command):
    def written():
        for suffix in ("csv", "json", "parquet"):
            assert run(f"{command} mail.csv -o out.{suffix}")[0] == 0
        records = json.loads(Path("out.json").read_text())
        return Path("out.csv").read_text(), records, pyarrow.parquet.read_table("out.parquet")

    whole = written()
    monkeypatch.setattr(text_rows, "BLOCK", 7)
    assert written() == whole


def test_graphml_keeps_the_attributes_of_a_graph_file(run):
    g = igraph.Graph([(0, 1), (1, 2)], directed=True, vertex_attrs={"name": ["a", "b", "c"]})
    g.add_vertex("alone")
    g.vs["adult"], g.vs["age <y>"] = [True, False, True, True], [1.5, None, 3, 4]
    g.es["note"] = ['"x" & y', ""]
    g.write_graphml("in.graphml")
    assert run("static in.graphml -o out.graphml")[0] == 0
    written = networkx.read_graphml("out.graphml")
    assert written.nodes["n1"] == {"id": "n1", "name": "b", "adult": False, "rank": 1}
    assert written.nodes["n3"] == {"id": "n3", "name": "alone", "adult": True, "age <y>": 4}
    assert written.edges["n0", "n1"]["note"] == '"x" & y'
    assert written.edges["n1", "n2"]["target_rank"] == 2
