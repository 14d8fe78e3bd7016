"""Writing the page: its dates, its refusals, and the command."""

import errno
import pickle
import re
from pathlib import Path

import igraph
import numpy as np
import pytest

import agony_rs
from agony_rs._cli.main import main
from agony_rs._page.selection import Dates
from agony_rs._writing import whole_files


def dates_of(times, most=400):
    graph = igraph.Graph([(0, 1)] * len(times), directed=True)
    return Dates.of(graph.agony_fluc(lam=1, time=times)._record, most).texts()


def test_dates_are_the_ends_of_the_shortest_periods_that_fit():
    days = np.arange("2023-01-01", "2023-03-05", dtype="datetime64[D]")
    assert dates_of(days) == days.astype(str).tolist()
    assert dates_of(days, 10) == [*days[::7].astype(str), "2023-03-04"]
    assert dates_of(days, 9) == ["2023-01-31", "2023-02-28", "2023-03-04"]
    assert dates_of(list(range(10)), 4) == ["2", "5", "8", "9"]


def test_hours_count_only_in_a_record_of_few_days():
    hours = np.arange("2023-01-01T09", "2023-01-13T09", 6, dtype="datetime64[h]")
    assert dates_of(hours[:2]) == ["2023-01-01 09:00", "2023-01-01 15:00"]
    assert dates_of(hours)[:2] == ["2023-01-01", "2023-01-02"]


def test_a_stray_early_date_adds_one_stop():
    assert dates_of(["1900-01-01", "2023-05-01", "2023-05-02"])[1:] == ["2023-05-01", "2023-05-02"]


def test_a_stored_result_gives_the_same_bytes(ratings, tmp_path):
    ratings.write_html(tmp_path / "a.html")
    pickle.loads(pickle.dumps(ratings)).write_html(str(tmp_path / "b.html"))
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_a_failed_write_leaves_the_old_file_whole(levels, tmp_path, monkeypatch):
    def fill_the_disk(parts, path):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "board.html").write_text("old")
    monkeypatch.setattr(whole_files, "save_text", fill_the_disk)
    with pytest.raises(OSError, match=r"No space.*board\.html"):
        levels.write_html(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("board.html", "old")]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"title": 7}, TypeError, "title must be text"),
        ({"include": ["employee01", "nobody"]}, ValueError, "'nobody'"),
        ({"include": "nobody"}, ValueError, "nobody"),
        ({"every": 7}, TypeError, "every=7 is a number"),
        ({"every": "often"}, ValueError, "every='often' is not understood"),
    ],
)
def test_a_wrong_option_is_named_and_changes_no_file(levels, tmp_path, options, error, message):
    (path := tmp_path / "board.html").write_text("old")
    with pytest.raises(error, match=message):
        levels.write_html(path, **options)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("board.html", "old")]


def test_a_place_that_cannot_hold_the_file_is_refused(levels, tmp_path):
    with pytest.raises(FileNotFoundError, match="does not exist"):
        levels.write_html(tmp_path / "no" / "board.html")
    with pytest.raises(OSError, match="not an ordinary file"):
        levels.write_html(tmp_path)


@pytest.fixture
def command(games, tmp_path, monkeypatch, capsys):
    """Runs the command beside games.csv. Returns its status, and all that it printed."""
    monkeypatch.chdir(tmp_path)
    games.assign(half=np.where(games.date < "2023-06", "spring", "autumn")).to_csv(
        "games.csv", index=False
    )
    return lambda line: (main(line.split()), "".join(capsys.readouterr()))


def test_the_command_writes_the_page_of_the_call(command):
    assert command("ratings games.csv -o board.html --title Club --every 1mo --include Ayr")[0] == 0
    result = agony_rs.agony_ratings(agony_rs.read("games.csv", keep_draws=True))
    result.write_html("call.html", title="Club", every="1mo", include="Ayr")
    assert Path("board.html").read_bytes() == Path("call.html").read_bytes()


def test_each_group_gets_a_page(command):
    assert command("static games.csv --by half -o board.html --title Club")[0] == 0
    for half in ("spring", "autumn"):
        assert f"<h1>Club: {half}</h1>" in Path(f"board-{half}.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ratings games.csv -o board.html --no-hindsight", "--no-hindsight is for a table"),
        ("auto games.csv -o board.html --at 2023-05-01", "--at is for a table"),
        ("ratings games.csv --title Club", "--title is for a page"),
        ("moves games.csv -o board.html", "must end in"),
    ],
)
def test_the_command_refuses_flags_that_the_output_would_ignore(command, line, message):
    status, printed = command(line)
    assert (status, Path("board.html").exists()) == (1, False)
    assert message in printed


def test_the_demo_writes_a_page_and_prints_its_path(command):
    status, printed = command("demo -o demo.html")
    assert status == 0
    assert "A generated company" in Path(re.search(r"open (.*)", printed)[1]).read_text("utf-8")
