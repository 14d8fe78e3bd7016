"""The `agony-rs` command, against the Python calls that it mirrors."""

import csv
import io
import json
import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import igraph
import pyarrow.parquet
import pytest

import agony_rs
from agony_rs._cli import output
from agony_rs._cli.main import main

NAMES = ['say "hi"', "Lee, Ann", "<b>&amp;</b>", "two\nlines", "Zoë 张", "007", "a;b", "-1", "{0}"]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs the command in an empty folder. Returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


def save(path, rows):
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("from", "to", "time"), *rows])


def table(text):
    return list(csv.reader(io.StringIO(text)))


@pytest.fixture
def mail(tmp_path):
    graph = agony_rs.datasets.company(people=12, levels=3, movers=2, messages=400)
    names = graph.vs["name"]
    save(tmp_path / "mail.csv", ((names[e.source], names[e.target], e["time"]) for e in graph.es))
    return agony_rs.read(tmp_path / "mail.csv")


@pytest.fixture
def process(tmp_path):
    def start(line, **streams):
        environment = {**os.environ, "PYTHONPATH": str(Path(agony_rs.__file__).parents[1])}
        environment |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        command = [sys.executable, "-m", "agony_rs", *line.split()]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, **streams)

    return start


@pytest.mark.parametrize(
    ("line", "method", "options"),
    [
        ("fluc --lam 1 --bin 1D", "agony_fluc", {"lam": 1, "bin": "1D"}),
        (
            "fluc --lam 0.5 --k 2 --ties bottom",
            "agony_fluc",
            {"lam": 0.5, "k": 2, "ties": "bottom"},
        ),
        ("fluc --lam inf", "agony_fluc", {"lam": float("inf")}),
        (
            "fluc --lam auto --folds 2 --seed 3",
            "agony_fluc",
            {"lam": "auto", "folds": 2, "seed": 3},
        ),
        ("fluc --budget 2 --bin 1mo", "agony_fluc", {"budget": 2, "bin": "1mo"}),
        ("seg --changes 2 --bin 1W --seed 1", "agony_seg", {"changes": 2, "bin": "1W", "seed": 1}),
        ("seg --method paper", "agony_seg", {"method": "paper"}),
        ("seg --effort 0.5 --k 2", "agony_seg", {"effort": 0.5, "k": 2}),
    ],
)
def test_flags_mirror_the_python_names(run, mail, line, method, options):
    result = getattr(mail, method)(**options)
    status, out, err = run(f"{line} mail.csv")
    rows = [[name, str(t), str(r)] for name in result.names for t, r in result[name].items()]
    assert (status, table(out)) == (0, [["vertex", "time", "rank"], *rows])
    assert result.summary() in err


def test_static_writes_a_rank_a_vertex(run, mail):
    result = mail.agony(k=2)
    rows = [[name, str(result[name])] for name in result.names]
    assert table(run("static mail.csv --k 2")[1]) == [["vertex", "rank"], *rows]


def test_path_writes_its_pieces(run, mail):
    path = mail.agony_path(bin="1mo", max_lam=3)
    header, *rows = table(run("path mail.csv --bin 1mo --max-lam 3")[1])
    assert header == ["lam", "agony", "fluctuation"]
    expected = zip(path.lam, path.agony, path.fluctuation, strict=True)
    assert [tuple(map(float, row)) for row in rows] == list(expected)


def test_the_summary_counts_what_was_left_out(run):
    Path("games.txt").write_text("p:q:x:y:d:c\na:b:1:2:1/2/24:734\na:b:1:1::\na:?:1:0::\na:b::::\n")
    status, out, err = run(
        "fluc games.txt --separator : --source 0 --target q --scores x y --time d --time c "
        "--time-format month-first --unknown ? --skip-bad-rows --header"
    )
    assert (status, out) == (
        0,
        "vertex,time,rank\nb,2024-01-02T07:34:00,0\na,2024-01-02T07:34:00,1\n",
    )
    assert "draws left out: 1; left out for an unknown name: 1; bad rows left out: 1" in err


def test_the_demo_finds_the_planted_changes(run, company):
    status, out, _ = run("demo")
    assert status == 0
    for person in company.vs.select(true_change_ne=None):
        verb = "rose" if person["true_after"] < person["true_before"] else "fell"
        assert f"{person['name']} {verb}" in out


@pytest.mark.parametrize("command", ["static", "fluc"])
def test_names_come_through_every_format_whole(run, command):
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
def test_a_formula_stays_text_in_csv(run, name):
    save("in.csv", [(name, "b", 1)])
    assert table(run("static in.csv")[1])[1] == ["'" + name, "0"]


def test_a_vertex_without_a_rank_has_an_empty_cell(run):
    save("in.csv", [("a", "a", 1)])
    assert run("static in.csv")[1] == "vertex,rank\na,\n"


@pytest.mark.parametrize(
    "rows", [[], [("a", "b", 1_600_000_000_000_000_001)], [("a", "b", "2024-01-31 10:00+01:00")]]
)
def test_every_kind_of_time_can_be_saved(run, rows):
    save("in.csv", rows)
    for suffix in ("csv", "json", "parquet", "graphml"):
        assert run(f"fluc in.csv -o out.{suffix}")[0] == 0
    times = agony_rs.read("in.csv").es["time"]
    assert len(json.loads(Path("out.json").read_text())) == 2 * len(rows)
    assert pyarrow.parquet.read_table("out.parquet").num_rows == 2 * len(rows)
    assert not rows or agony_rs.read("out.graphml").es["time"] == times


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("", 2, "required: command"),
        ("fluc mail.csv --lam much", 2, "neither a number nor auto"),
        ("fluc mail.csv --lam 1 --budget 2", 2, "not allowed with"),
        ("fluc mail.csv --lam -1", 1, "negative"),
        ("fluc mail.csv --bin 5", 1, "--bin 5 is a number"),
        ("fluc mail.csv --no-time", 1, "needs times"),
        ("fluc numbers.txt", 1, "--time 2, --weights 2 or --no-weights"),
        ("fluc numbers.txt --time 2 --bin 1D", 1, "--time-format unix"),
        ("static numbers.txt --weights 2", 1, "--negative reverse"),
        ("static mail.csv --source k=1 --target to", 1, "no column 'k=1'"),
        ("static absent.csv", 1, "absent.csv: No such file"),
        ("static .", 1, "Is a directory"),
        ("static mail.csv -o out.xlsx", 1, "must end in one of .csv"),
        ("path mail.csv -o out.graphml", 1, "must end in one of"),
        ("static mail.csv -o absent/out.csv", 1, "does not exist"),
    ],
)
def test_an_error_is_one_line(run, mail, line, status, message):
    Path("numbers.txt").write_text("1 2 -3\n")
    found, out, err = run(line)
    assert (found, out, err.count("\n")) == (status, "", 1)
    assert message in err


def test_the_input_is_never_overwritten(run, mail, monkeypatch):
    before = Path("mail.csv").read_bytes()
    os.symlink("mail.csv", "soft.csv")
    os.link("mail.csv", "hard.csv")
    with open("mail.csv") as file:
        monkeypatch.setattr(sys, "stdin", file)
        for line in (
            "mail.csv -o ./mail.csv",
            "mail.csv -o soft.csv",
            "mail.csv -o hard.csv",
            "-o mail.csv",
        ):
            assert "is the input" in run(f"static {line}")[2]
    assert Path("mail.csv").read_bytes() == before


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_leaves_the_old_file_and_no_other(run, mail, monkeypatch, failure):
    def half(result):
        yield "vertex,rank\n"
        raise failure

    monkeypatch.setattr(output, "_csv", half)
    Path("out.csv").write_text("old")
    assert run("static mail.csv -o out.csv")[0] in (1, 130)
    assert Path("out.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["mail.csv", "out.csv"]


def test_standard_input_and_output_are_utf8_in_any_locale(process):
    command = process("static", stdin=subprocess.PIPE)
    out, _ = command.communicate("from,to\nZoë,张".encode())
    assert (command.returncode, out.decode()) == (0, "vertex,rank\nZoë,0\n张,1\n")


def test_a_closed_pipe_is_quiet(process, mail):
    reader, writer = os.pipe()
    os.close(reader)
    command = process("fluc mail.csv", stdout=writer)
    os.close(writer)
    assert (command.communicate()[1], command.returncode) == (b"", 141)


@pytest.mark.parametrize("command", ["", "static", "fluc", "seg", "path", "demo"])
def test_help_has_examples(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0
    assert f"examples:\n  agony-rs {command}" in out
