"""The `agony-rs` command, against the Python calls that it mirrors."""

import csv
import io
import pickle
import re
from pathlib import Path

import pytest

from agony_rs._cli.arguments import _COMMANDS
from agony_rs._methods import uncertainty


def table(text):
    return list(csv.reader(io.StringIO(text)))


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
    assert result.summary().replace("agony_auto", "agony-rs auto") in err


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
        [q] = re.findall(rf"{person['name']} {verb} .* q = (\S+)", out)
        assert float(q) < 0.05


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("", 2, "required: command"),
        ("fluc mail.csv --lam much", 2, "neither a number nor auto"),
        ("fluc mail.csv --lam 1 --budget 2", 2, "not allowed with"),
        ("fluc mail.csv --lam -1", 1, "negative"),
        ("fluc mail.csv --bin 5", 1, "--bin 5 is a number"),
        ("fluc mail.csv --no-time", 1, "needs times"),
        ("fluc numbers.txt --time 2 --bin 1D", 1, "--time-format unix"),
        ("static numbers.txt --weights 2", 1, "--negative reverse"),
        ("static mail.csv --source k=1 --target to", 1, "no column 'k=1'"),
        ("auto mail.csv --no-time --at 2024-05-01", 1, "--at needs times"),
        ("moves mail.csv --no-time", 1, "moves needs times"),
        ("auto mail.csv --at 2024", 1, "as in --at 2024-12-31"),
        ("fluc mail.csv --at 1/5/24", 1, "--at has time '1/5/24'"),
        ("auto mail.csv --at 2024-05-01 --every 1y", 2, "not allowed with"),
        ("auto mail.csv --presence absent.csv", 1, "absent.csv: No such file"),
        ("auto mail.csv --every 1y -o out.graphml", 1, "must end in one of"),
        ("fluc mail.csv --presence numbers.csv -o numbers.csv", 1, "is the input"),
        ("test mail.csv --no-time --null time", 1, "test needs times"),
        ("fluc mail.csv --effects home", 2, "NAME=NUMBER"),
        ("fluc mail.csv --effects home=1", 1, "--home"),
        ("fluc mail.csv --margins points", 1, "--scores"),
        ("fluc mail.csv --scale elo", 1, "agony-rs ratings"),
        ("ratings mail.csv --start employee01=1700", 1, "in log-odds"),
        ("ratings mail.csv --penalty agony", 2, "unrecognized arguments"),
        ("ratings mail.csv --among nobody", 1, "no name in"),
        ("auto mail.csv --ranks --full", 1, "not for --ranks"),
        ("backtest mail.csv --every 1mo --since 5", 1, "--since 5 is a number"),
        ("backtest mail.csv --every 1mo --prior 1", 1, "--prior needs"),
        ("backtest mail.csv --every 1mo --folds 2", 1, "--folds needs"),
        ("backtest mail.csv --every 1mo --since soon", 1, "--since has time 'soon'"),
        ("backtest mail.csv --every 1mo --since 2030-01-01", 1, "--since 2030-01-01 leaves"),
        ("backtest mail.csv --every 9y", 1, "--every 9y leaves"),
        ("fluc mail.csv --bin fortnight", 1, "--bin fortnight is not understood"),
        ("fluc mail.csv --presence 0D", 1, "--presence 0D must be"),
        ("fluc mail.csv --start employee01=1", 1, "--start says where"),
        ("fluc mail.csv --lam 0 --penalty logistic", 1, "such as --prior 1"),
        ("fluc mail.csv -o out.html --include nobody", 1, "no name in --include"),
        ("seg mail.csv --method paper --changes 2", 1, "--method paper allows"),
        ("static mail.csv --nothing", 2, "unrecognized arguments: --nothing"),
        ("periods mail.csv", 2, "required: --every"),
        ("moves mail.csv --prior 1", 1, "--prior needs --lam"),
        ("test mail.csv --draws Draw", 2, "use --draws-column"),
        ("static absent.csv", 1, "absent.csv: No such file"),
        ("static .", 1, "Is a directory"),
        ("static mail.csv -o out.xlsx", 1, "must end in one of .csv"),
        ("path mail.csv -o out.graphml", 1, "must end in one of"),
        ("static mail.csv -o absent/out.csv", 1, "does not exist"),
    ],
)
def test_an_error_is_one_line(run, mail, line, status, message):
    Path("numbers.txt").write_text("1 2 -3\n")
    Path("numbers.csv").touch()
    found, out, err = run(line)
    assert (found, out, err.count("\n")) == (status, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("auto mail.csv --no-time", "--time names them"),
        ("fluc mail.csv --at 2024-05-01", "--no-hindsight gives"),
        ("test mail.csv --bin 1mo --draws 19", "(--null pair)"),
    ],
)
def test_a_summary_gives_its_advice_in_flags(run, mail, line, advice):
    assert advice in run(line)[2]


def test_too_many_draws_are_named_by_their_flag(run, mail, monkeypatch):
    monkeypatch.setattr(uncertainty, "_MOST_RANKS_KEPT", 1)
    assert "error: --draws 2 would keep" in run("bootstrap mail.csv --draws 2")[2]


def test_a_pickle_keeps_advice_as_plain_text(mail):
    for result in (mail.agony_auto(time=None), mail.agony_fluc().standings("2024-05-01")):
        assert b"_advice" not in (stored := pickle.dumps(result))
        assert pickle.loads(stored).summary() == result.summary()


@pytest.mark.parametrize(
    "command",
    ["", *_COMMANDS],
)
def test_help_has_examples(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0
    assert f"examples:\n  agony-rs {command}" in out
