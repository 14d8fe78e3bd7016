"""The generated company, and real data from a folder, a server on this machine, or nowhere."""

import csv
import hashlib
import json
import socket
import threading
from collections import Counter
from datetime import UTC, date
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import numpy as np
import pytest

from agony_rs import datasets
from agony_rs.datasets import _published


def true_rank(v, day):
    return v["true_after"] if v["true_change"] and day >= v["true_change"] else v["true_before"]


def test_the_seed_decides_the_company():
    first, again, other = (datasets.company(seed).get_edgelist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("noise", [0, 0.2])
def test_all_but_the_noise_points_down_the_true_ranks(noise):
    g = datasets.company(noise=noise, movers=9)
    steps = [
        true_rank(e.target_vertex, e["time"]) - true_rank(e.source_vertex, e["time"]) for e in g.es
    ]
    assert set(map(abs, steps)) == {1, 2}
    assert np.mean(np.less(steps, 0)) == pytest.approx(noise, abs=noise / 8)
    assert sum(v["true_before"] != v["true_after"] for v in g.vs) == 9


@pytest.mark.parametrize("seed", range(5))
def test_the_planted_ranks_can_be_recovered(seed):
    g = datasets.company(seed)
    h = g.agony_fluc(3)
    truth = [true_rank(g.vs[v], day) for v, day in zip(h.vertex.tolist(), h.time, strict=True)]
    assert np.mean(h.rank == truth) > 0.95


def test_the_smallest_company_works_and_a_smaller_is_refused():
    assert datasets.company(people=2, levels=2, movers=0, days=2, messages=0).vcount() == 2
    with pytest.raises(ValueError, match="people must be at least 10"):
        datasets.company(people=9)
    with pytest.raises(ValueError, match="noise"):
        datasets.company(noise=2)


def change_source(monkeypatch, name, **fields):
    monkeypatch.setattr(_published, name, getattr(_published, name)._replace(**fields))


@pytest.fixture
def closed_port(monkeypatch):
    """Points the downloads at a port of this machine on which nothing listens."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        for name in ("ENRON", "FOOTBALL"):
            change_source(monkeypatch, name, url=f"http://127.0.0.1:{reserved.getsockname()[1]}/")
        yield


@pytest.fixture
def served(tmp_path, monkeypatch, closed_port):
    """A small stand-in for the file on a local server, with an empty cache and no data folder."""
    path = tmp_path / "served" / "enron.rda"
    path.parent.mkdir()
    path.write_bytes(b"stand-in")
    columns = {
        "ends": np.array([[0, 1], [1, 0]]),
        "sent": np.array(["1979-12-31T21:00", "2001-10-01T09:30"], "M8[s]"),
        **dict.fromkeys(["name", "full_name", "title"], np.array(["a", "b"])),
    }
    monkeypatch.setattr(_published, "_decode", lambda path: columns)
    change_source(monkeypatch, "ENRON", sha256=hashlib.sha256(b"stand-in").hexdigest())
    monkeypatch.setenv("AGONY_RS_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("AGONY_RS_DATA", raising=False)
    return path


@pytest.fixture
def server(served, monkeypatch):
    handler = partial(SimpleHTTPRequestHandler, directory=served.parent)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        for name in ("ENRON", "FOOTBALL"):
            url = f"http://127.0.0.1:{server.server_port}/{getattr(_published, name).name}"
            change_source(monkeypatch, name, url=url)
        yield
        server.shutdown()


def test_enron_is_downloaded_and_decoded_once(served, server, monkeypatch):
    assert datasets.enron().es["time"] == [date(2001, 10, 1)]
    served.unlink()
    monkeypatch.delattr(_published, "_decode")
    assert datasets.enron().get_edgelist() == [(1, 0)]


def test_a_damaged_cache_is_made_again(server, tmp_path):
    datasets.enron()
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:5])
    assert datasets.enron().ecount() == 1


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"other")])
def test_a_failed_download_leaves_nothing(served, server, spoil, tmp_path):
    spoil(served)
    with pytest.raises(OSError, match="could not download"):
        datasets.enron()
    assert not list((tmp_path / "cache").iterdir())


def test_without_a_network_the_error_says_where_to_put_the_file(served, tmp_path):
    with pytest.raises(OSError, match="AGONY_RS_DATA") as error:
        datasets.enron()
    assert str(tmp_path / "cache" / "enron.rda") in str(error.value)
    served.rename(tmp_path / "cache" / "enron.rda")
    assert datasets.enron().ecount() == 1


def test_a_local_copy_is_used_first_and_checked(served, monkeypatch):
    monkeypatch.setenv("AGONY_RS_DATA", str(served.parent))
    assert datasets.enron().ecount() == 1
    served.write_bytes(b"other")
    with pytest.raises(ValueError, match="not the expected file"):
        datasets.enron()


@pytest.fixture
def enron(data_folder, closed_port):
    return datasets.enron()


def test_enron_holds_the_mails_and_people_of_the_clean_files(enron, real_graph, data_folder):
    def mails(g, seconds):
        names = g.vs["name"]
        ends = ((names[u], names[v]) for u, v in g.get_edgelist())
        return Counter(zip(ends, seconds, strict=True))

    clean = real_graph("enron")
    sent = [moment.replace(tzinfo=UTC).timestamp() for moment in enron.es["sent"]]
    assert (enron.vcount(), enron.ecount()) == (184, 125_409 - 174)
    assert mails(enron, sent) == mails(clean, clean.es["time"])
    with (data_folder / "enron_people.csv").open(newline="") as file:
        people = list(csv.reader(file))[1:]
    assert [[v["name"], v["full_name"] or "NA", v["title"] or "NA"] for v in enron.vs] == people


def test_enron_by_day_has_the_known_optimum(enron):
    h = enron.agony_fluc(lam=1)
    assert h.objective == 22_906
    assert h.rank.tolist() == enron.agony_fluc(lam=1, time="sent", bin="1D").rank.tolist()


def test_clean_enron_has_people_and_each_mail_once(served, monkeypatch):
    rows = [
        (0, 2, "09:00"),
        (1, 2, "09:00"),  # The same row, from the sender's other address.
        (0, 3, "09:00"),
        (0, 1, "09:00"),  # To herself.
        (0, 2, "06:00"),  # The same mail in another time zone.
        (0, 3, "06:00"),
        (0, 2, "05:00"),  # Another mail: it lacks a recipient.
        (2, 1, "09:00"),
    ]
    columns = {
        "ends": np.array([row[:2] for row in rows]),
        "sent": np.array([f"2001-10-01T{row[2]}" for row in rows], "M8[s]"),
        "name": np.array(["ann.lee", "a..lee", "bob.ray", "c..day"]),
        "full_name": np.array(["Ann Lee", "Ann Lee", "NA", "NA"]),
        "title": np.array(["CEO", "CEO", "NA", "NA"]),
    }
    monkeypatch.setattr(_published, "_decode", lambda path: columns)
    monkeypatch.setenv("AGONY_RS_DATA", str(served.parent))
    g = datasets.enron(clean=True)
    assert g.vs["name"] == ["Ann Lee", "Bob Ray", "C Day"]
    assert (g.vs[0]["addresses"], g.vs["title"]) == ("ann.lee, a..lee", ["CEO", None, None])
    edges = [(*e.tuple, e["sent"].hour, e["event"]) for e in g.es]
    assert edges == [(0, 1, 5, 0), (0, 1, 9, 1), (0, 2, 9, 1), (1, 0, 9, 2)]
    assert g.agony_fluc()._record.contests.event.tolist() == g.es["event"]


def test_clean_enron_is_148_people(enron):
    g = datasets.enron(clean=True)
    assert (g.vcount(), g.ecount(), len(set(g.es["event"]))) == (148, 32_905, 19_425)
    assert g.vs.find("Paul Thomas")["addresses"] == "d..thomas, paul.thomas"
    assert sorted(", ".join(g.vs["addresses"]).split(", ")) == sorted(enron.vs["name"])


def test_football_is_downloaded_once(served, server, monkeypatch):
    games = b"date,home_team,away_team,home_score,away_score\n1950-07-16,Brazil,Uruguay,1,2\n"
    (path := served.with_name("football_results.csv")).write_bytes(games)
    change_source(monkeypatch, "FOOTBALL", sha256=hashlib.sha256(games).hexdigest())
    assert datasets.football().es["time"] == [date(1950, 7, 16)]
    path.unlink()
    assert datasets.football().es[0].source_vertex["name"] == "Uruguay"


def test_football_holds_the_wins_of_the_clean_file(real_graph, closed_port):
    def wins(g, days):
        names = g.vs["name"]
        ends = ((names[u], names[v]) for u, v in g.get_edgelist())
        return Counter(zip(ends, days, g.es["weight"], strict=True))

    football, clean = datasets.football(), real_graph("football_international")
    days = np.array(clean.es["time"], "M8[s]").astype("M8[D]").tolist()
    assert wins(football, football.es["time"]) == wins(clean, days)
    assert football["left_out_draws"] == 11_258


def test_football_knows_its_scores_and_home_sides(data_folder, closed_port):
    g = datasets.football(keep_draws=True)
    meaning = json.loads(g["meaning"])
    attributes = [*meaning["scores"], meaning["home"], meaning["draw"]]

    def match(day, winner):
        [edge] = g.es.select(time=day, _source=g.vs.find(winner).index)
        return [edge[name] for name in attributes]

    assert match(date(1950, 7, 16), "Uruguay") == [2, 1, -1, 0]  # In Rio de Janeiro.
    assert match(date(1966, 7, 30), "England") == [4, 2, 1, 0]
    assert match(date(2022, 12, 18), "France") == [3, 3, 0, 1]  # In Qatar, until the shoot-out.
