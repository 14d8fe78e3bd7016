"""The examples run, and the data shows what they say that it shows."""

import os
import re
import runpy
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs an example in an empty folder, and returns what it prints."""
    import matplotlib.pyplot as plt  # Not at the top: graph-tool's Python may lack it.

    def run(script, *arguments):
        if folder := os.environ.get("AGONY_RS_DATA"):
            monkeypatch.setenv("AGONY_RS_DATA", str(Path(folder).resolve()))
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [script, *arguments])
        runpy.run_path(EXAMPLES / script, run_name="__main__")
        return capsys.readouterr().out

    def save_small(figure, path, **options):
        save(figure, path, **options | {"dpi": 40})

    save = plt.Figure.savefig
    monkeypatch.setattr(plt.Figure, "savefig", save_small)
    plt.switch_backend("agg")
    yield run
    plt.close("all")


def test_enron_has_an_order_that_is_neither_its_chart_nor_its_collapse(run, data_folder, tmp_path):
    text = run("enron.py")
    assert text.count("the least that this many draws can give") == 2
    assert float(re.search(r"correlate at (\d\.\d+)", text)[1]) > 0.7
    chief, employee = (
        [*map(float, re.search(rf"^  {title} +\d+(.*)", text, re.MULTILINE)[1].split())]
        for title in ("CEO", "Employee")
    )
    assert chief[0] <= employee[0]
    assert chief[1] > 2 * employee[1]
    shares = [int(some) / int(of) for some, of in re.findall(r"(\d+) of (\d+) people", text)]
    assert min(shares) > 0.5
    of_moves, of_mails = map(int, re.findall(r"on: (\d+)%", text))
    assert of_moves <= of_mails
    assert {path.suffix for path in tmp_path.glob("enron.*")} == {".png", ".gexf", ".graphml"}


def test_berkeley_and_stanford_rise_in_the_hiring_of_mathematicians(run, data_folder, tmp_path):
    text = run("maths_hiring.py")
    first, last = (re.search(rf"{year}: (.*)", text)[1].split(", ") for year in (1950, 2000))
    assert {"Berkeley", "Stanford"} <= set(last[:4]) - set(first)
    for name, sign in (("Berkeley", "+"), ("Stanford", "+"), ("Princeton", "-")):
        assert float(re.search(rf"\n  {name} .* [{sign}]\d+ .* (\S+)\n", text)[1]) <= 0.05
    assert len(list(tmp_path.glob("hiring-*.png"))) == 3
    from matplotlib import pyplot

    [by_igraph] = pyplot.figure(pyplot.get_fignums()[0]).axes
    assert set(last) <= {text.get_text() for text in by_igraph.findobj(pyplot.Text)}


def test_the_static_and_fluc_rows_of_the_paper_are_reproduced(run, data_folder):
    text = run("paper_tables.py", "NHL", "Reply")
    rows = re.findall(r"^\w+ +(?:static|fluc) (.*)", text, re.MULTILINE)
    cells = re.findall(r"([\d,.]+) \(([\d,.]+)\)", " ".join(rows))
    assert len(cells) == 14
    for ours, published in cells:
        half_a_digit = 0.501 * 10 ** -len(published.partition(".")[2])
        ours, published = (float(number.replace(",", "")) for number in (ours, published))
        assert ours == pytest.approx(published, abs=half_a_digit)


@pytest.mark.parametrize(
    ("name", "findings"),
    [
        (
            "vervets",
            [
                r"panc  2016-04-\d+  2016-04-\d+ +1 +2 ",
                r"flyn  2016-0[45]-\d+  2016-0\d-\d+ +2 +1 ",
            ],
        ),
        ("hockey", [r"Montreal Canadiens +\S+  2015-1[12]-\d+ +0 +2", "0 with q <= 0.05"]),
        ("language_models", [r"\n +1  GPT 4 ", "3,471 ties in 8,931 votes"]),
    ],
)
def test_a_published_file_becomes_a_picture(run, data_folder, tmp_path, name, findings):
    text = run(f"{name}.py")
    assert all(re.search(finding, text) for finding in findings), text
    assert (tmp_path / f"{name}.png").stat().st_size


@pytest.mark.parametrize("name", ["vervets", "hockey"])
def test_a_file_of_ones_own_becomes_a_picture(run, tmp_path, name):
    rows = (f"{'ann,bob' if m < 7 else 'bob,ann'},2020-{m:02}-01\n" * 9 for m in range(1, 13))
    (tmp_path / "own.csv").write_text("winner,loser,date\n" + "".join(rows))
    since, time = re.search(r"bob +(2020\S+)  (2020\S+)", run(f"{name}.py", "own.csv")).groups()
    assert since < "2020-07-01" <= time
    assert (tmp_path / f"{name}.png").stat().st_size


@pytest.mark.skipif(not find_spec("graph_tool"), reason="needs graph-tool: make test-graph-tool")
def test_the_graph_tool_example_finds_the_planted_changes(run_python, company, tmp_path):
    text = run_python(EXAMPLES / "with_graph_tool.py").stdout
    assert re.findall(r"(\w+) went from", text) == company.vs.select(true_change_ne=None)["name"]
    assert "rank_last" in (tmp_path / "company.graphml").read_text()


@pytest.mark.usefixtures("data_folder")
def test_the_picture_of_the_readme_can_be_made_again(run, tmp_path):
    run("readme_picture.py", "picture.png")
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_a_season_of_updates_leads_to_a_forecast_of_the_super_bowl(run, data_folder, tmp_path):
    text = run("leaderboard.py")
    ours, fixed = map(float, re.search(r"log loss +(\S+) \(one fixed order: (\S+);", text).groups())
    assert ours < fixed
    assert "Standings at 2021-01-24: 32 present" in text
    assert 35 < int(re.search(r"TB beats KC with a chance of (\d+)%", text)[1]) < 65
    assert (tmp_path / "leaderboard.png").stat().st_size
