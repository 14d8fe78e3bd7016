"""Results in a notebook, pictures from the command line, and both without Matplotlib."""

import pickle
from xml.etree import ElementTree

import pytest

from agony_rs._cli.main import main


def cells(result):
    """The text of each row of the last table."""
    table = ElementTree.fromstring(result._repr_html_()).findall("table")[-1]
    return [[cell.text or "" for cell in row] for row in table.iter("tr")]


def test_a_notebook_shows_names_as_text(swap):
    swap.vs["name"] = ["<script>alert(1)</script>", "$a$ & b", "007", "dee"]
    h = swap.agony()
    ranks = [*map(str, h[:3]), ""]
    assert cells(h) == [["vertex", "rank"], *map(list, zip(h.names, ranks, strict=True))]
    assert "mathjax_ignore" in ElementTree.fromstring(h._repr_html_()).get("class")


def test_a_notebook_shows_the_first_rows_of_every_result(company):
    h = company.agony_fluc("auto", bin="1mo", folds=2)
    assert cells(h)[1] == ["employee00", "2024-01-01", str(h.rank[0])]
    for result in (
        h,
        h.cross_validation,
        company.agony_path(bin="1mo", max_solves=16),
        company.agony_test(bin="1mo", draws=11),
        company.agony_bootstrap(bin="1mo", draws=2),
    ):
        head, *body = cells(result)
        table = result.to_pandas()
        assert (head, len(body)) == (list(table), min(len(table), 10))


def test_a_loaded_result_can_be_drawn(swap, words):
    assert "ann" in words(pickle.loads(pickle.dumps(swap.agony_fluc())).plot(vertices="ann"))


@pytest.fixture
def games(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "games.csv").write_text("winner,loser,time\nann,bob,1\nbob,ann,2\n")
    return tmp_path


@pytest.mark.parametrize(
    ("command", "file", "start"),
    [
        ("static", "a.png", b"\x89PNG"),
        ("fluc", "a.PDF", b"%PDF"),
        ("seg", "a.svg", b"<?xml"),
        ("path", "a.png", b"\x89PNG"),
    ],
)
def test_the_command_draws_beside_its_table(games, capsys, command, file, start):
    assert main([command, "games.csv", "--plot", file]) == 0
    assert (games / file).read_bytes().startswith(start)
    assert capsys.readouterr().out.startswith(("vertex,", "lam,"))


@pytest.mark.parametrize(("file", "cause"), [("a.txt", "must end in"), ("no/a.png", "folder")])
def test_a_plot_that_cannot_be_saved_is_refused_before_any_output(games, capsys, file, cause):
    assert main(["static", "games.csv", "--plot", file, "-o", "ranks.csv"]) == 1
    assert cause in capsys.readouterr().err
    assert [path.name for path in games.iterdir()] == ["games.csv"]


def test_only_plots_need_matplotlib_and_they_say_how_to_get_it(run_python):
    script = """
import sys
sys.modules["matplotlib"] = None
import agony_rs
h = agony_rs.datasets.company().agony()
h.layout(), h._repr_html_()
try:
    h.plot()
except ImportError as error:
    print(error)
"""
    assert "pip install matplotlib" in run_python("-c", script).stdout
