"""`agony-rs read`, the flags for reading, and the advice that names them."""

import ast
import io
import json
import re
import shlex
import tomllib
import warnings
from pathlib import Path

import pandas as pd
import pytest

import agony_rs
from agony_rs._advice import Advice, Message
from agony_rs._cli.arguments import parse
from agony_rs._cli.flags import READING
from agony_rs._cli.inputs import reading_options
from agony_rs._cli.messages import as_flags
from agony_rs._cli.values import as_words

FOLDER = Path(__file__).parents[1] / "files"
CASES = {
    name: case
    for file in ("cases.toml", "doubts.toml")
    for name, case in tomllib.loads((FOLDER / file).read_text("utf-8")).items()
    if case.keys() & {"error", "warns", "advised"}
}
ODD = ["Lee, Ann", "a,b", "it's", 'say "hi"', "-x", "a=b", "$HOME `x`", "Zoë", "k=1.", "[1]", "\\"]


def options_of(words):
    return reading_options("read", parse(["read", *shlex.split(words)])[1])


def said_by_read(path, options):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            agony_rs.read(path, **options)
        except ValueError as error:
            return [str(error)]
    return [str(warning.message) for warning in heard]


def edges_of(path, options):
    """Or None, where the advice leads to a further question."""
    with warnings.catch_warnings(action="ignore"):
        try:
            graph = agony_rs.read(path, **options)
        except ValueError:
            return None
    names = graph.vs["name"]
    return [[names[e.source], names[e.target], e.attributes().get("weight")] for e in graph.es]


def test_every_piece_of_advice_works_when_it_is_pasted(run):
    followed = 0
    for name, case in CASES.items():
        Path(name).write_bytes(case["text"].encode(case.get("encoding", "utf-8")))
        given = case.get("options", {})
        advice = [
            {
                x.arg: ast.literal_eval(x.value)
                for x in ast.parse(f"f({text})").body[0].value.keywords
            }
            for message in said_by_read(name, given)
            for text in re.findall(r", pass (\w+=.*?)\.(?= [A-Z]|$)", message)
        ]
        if not advice:
            continue
        line = f"read {shlex.quote(name)} {as_words(given)}"
        flags = re.findall(r", pass (--(?!by ).*?)(?=; [a-z]|$)", run(line)[2], re.MULTILINE)
        assert len(flags) == len(advice), name
        for words, options in zip(flags, advice, strict=True):
            status, _, err = run(f"{line} {words} -o edges.parquet")
            if (expected := edges_of(name, given | options)) is None:
                assert (status, ", pass --" in err) == (1, True), (name, words)
                continue
            assert status == 0, (name, words, err)
            frame = pd.read_parquet("edges.parquet")
            weights = frame["weight"] if "weight" in frame else [None] * len(frame)
            found = zip(frame["source"], frame["target"], weights, strict=True)
            assert list(map(list, found)) == expected, (name, words)
            followed += 1
    assert followed > 15


@pytest.mark.parametrize("text", ODD)
def test_advice_survives_the_shell_whatever_the_names(text):
    options = {
        "result": text,
        "time": [text, "clock"],
        "keep": [text, "z"],
        "unknown": [text],
        "codes": {text: "source", "D": "draw"},
        "where": {text: ["z"], "kind": [text, "z"]},
        "rename": {text: "z", "y": text},
        "home": None,
        "weights": True,
        "mirrored": False,
        "separator": "\t",
    }
    message = as_flags(Message("It is odd.", Advice("If so", **options)))
    assert options_of(message.removeprefix("It is odd. If so, pass ")) == options


@pytest.mark.parametrize(
    ("data", "options", "flag"),
    [
        (b"a,b", {"source": 0}, "--source and --target"),
        (b"a,b", {"layout": "list"}, "--layout must be one of"),
        (b"a,b", {"scores": [0]}, "--scores and --wins"),
        (b"a,b", {"layout": "matrix", "time": 0}, "--source columns --target rows"),
        (b"a,b,1", {"time": 2, "time_format": "year month"}, "--time-format has 2 words"),
        (b"a,\xff", {"encoding": "utf-8"}, "the right --encoding"),
        ("Иван,Пётр".encode("cp1251"), {}, "--encoding cp1251 gives"),
    ],
)
def test_an_error_carries_the_options_that_it_names(data, options, flag):
    with pytest.raises(ValueError, match=r"\.$") as error:
        agony_rs.read([io.BytesIO(data)], **options)
    assert isinstance(message := error.value.args[0], Message)
    assert flag in as_flags(message)


def test_every_option_of_read_has_a_flag(run):
    shown = run("read --help")[1]
    assert [name for name in READING if f"--{name.replace('_', '-')}" not in shown] == []


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("--time a --time b --time a", {"time": ["a"]}),
        ("--time a --no-time", {"time": None}),
        ("--target a --target b", {"target": "b"}),
        ("--target a --target b --layout races", {"target": ["a", "b"], "layout": "races"}),
        ("--where a=1 --where a=2 --where b=3", {"where": {"a": ["1", "2"], "b": ["3"]}}),
        ("--where a=1,2 --where a=2", {"where": {"a": ["2"]}}),
        ("--codes V=source --codes D=target", {"codes": {"V": "source", "D": "target"}}),
        ("--covariates a,b --covariates c", {"covariates": ["a", "b", "c"]}),
    ],
)
def test_a_flag_may_come_again(words, options):
    assert options_of(words) == options


def test_the_columns_and_the_forms_of_a_call_are_shown_with_flags(run):
    Path("in.txt").write_text("1 2 3\n")
    lines = [" ".join(line.split()) for line in run("static in.txt")[2].splitlines()]
    assert "2 - number '3'" in lines
    assert "two sides and scores --source A --target B --scores SCORE_A SCORE_B" in lines


def test_read_shows_the_options_the_counts_and_three_rows(run, league):
    status, out, err = run("read league.csv --covariates rest")
    options = agony_rs.read_options("league.csv", covariates=["rest"])
    assert (status, json.loads(out)) == (0, options)
    assert f"draws left out: {(league['home_goals'] == league['away_goals']).sum()}" in err
    assert len(re.findall(r"line \d+: .* beat .* \d+-\d+, .*on 202", err)) == 3


@pytest.mark.parametrize("command", ["auto", "static", "fluc --penalty logistic --prior 1"])
def test_saved_options_give_the_same_table(run, league, command):
    assert run("read league.csv --where division=A -o options.json")[:2] == (0, "")
    _, expected, err = run(f"{command} league.csv --where division=A")
    assert run(f"{command} league.csv --read-with options.json")[:2] == (0, expected)
    assert len(re.findall(r"line \d+: ", err)) == 1


def test_flags_come_before_saved_options(run):
    Path("in.csv").write_text("home,away,hg,ag,toss,date,n\na,b,2,0,b,2024-01-02,7\n")
    run("read in.csv --scores hg ag -o options.json")
    assert run("fluc in.csv --read-with options.json")[1].split()[1] == "a,2024-01-02,0"
    _, out, _ = run("fluc in.csv --read-with options.json --result toss --time n")
    assert out.split()[1] == "b,7,0"


@pytest.mark.parametrize(
    ("text", "message"),
    [("{", "is not JSON"), ("[]", "holds no options"), ('{"lam": 1}', "the key 'lam'")],
)
def test_a_file_that_holds_no_options_is_refused(run, mail, text, message):
    Path("options.json").write_text(text)
    status, out, err = run("static mail.csv --read-with options.json")
    assert (status, out, message in err) == (1, "", True)


def test_several_files_are_joined_wherever_they_stand(run, league):
    league[:150].to_csv("one.csv", index=False)
    league[150:].iloc[:, ::-1].to_csv("two.csv", index=False)
    assert run("fluc one.csv --lam 2 two.csv")[:2] == run("fluc league.csv --lam 2")[:2]
    assert "is the input" in run("fluc one.csv two.csv -o two.csv")[2]


def test_edges_that_were_written_as_csv_read_back(run):
    names = ["@x", "=1+1", "-x", "'@x", "''=y", "'tis", "-5"]
    pd.DataFrame({"source": names, "target": names[1:] + names[:1]}).to_parquet("in.parquet")
    assert run("read in.parquet -o edges.csv")[0] == 0
    assert "\n'@x,'=1+1\n" in Path("edges.csv").read_text()
    assert agony_rs.read("edges.csv").vs["name"] == names
