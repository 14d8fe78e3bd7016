"""A summary warns of misleading ranks, and a fine resolution does not flood the reader."""

import io
import re

import igraph
import numpy as np
import pytest

import agony_rs


def league(seed, upsets, size=12, games=1500):
    """The lower number wins, but for a share of upsets. Each game has a time of its own."""
    random = np.random.default_rng(seed)
    ends = np.sort(random.random((games, size)).argsort()[:, :2])
    ends = np.where(random.random((games, 1)) < upsets, ends[:, ::-1], ends)
    return igraph.Graph(ends.tolist(), directed=True, edge_attrs={"time": range(games)})


def caution(h):
    return next((line for line in str(h).splitlines() if "agony_auto" in line), None)


def test_a_top_level_of_strangers_is_pointed_out():
    g = league(0, upsets=0)
    assert caution(g.agony()) is None
    g.add_vertices(4)
    g.add_edges([(stranger, 11) for stranger in range(12, 16)], {"time": [0] * 4})
    for h in (g.agony(), g.agony_fluc()):
        assert "4 of the 5 that reach the top level have under 10 edges" in caution(h)
    assert caution(g.agony(prior=0.3)) is None


def test_ranks_that_follow_the_noise_are_pointed_out():
    g = league(0, upsets=0.2)
    h = g.agony_fluc(lam=0.5)
    assert f"{h.changes:,} changes" in caution(h)
    assert caution(g.agony_fluc(lam=8)) is None


def test_a_stranger_near_the_top_is_pointed_out_beside_the_noise():
    g = league(0, upsets=0.2)
    g.add_vertices(1)
    g.add_edges([(12, 0)], {"time": [1499]})
    h = g.agony_fluc(lam=0.5)
    assert "highest at the end has under 10 edges, and " in caution(h)
    assert f"{h.changes:,} changes" in caution(h)


def test_small_examples_get_no_caution(swap, company):
    assert not any(map(caution, [swap.agony(), swap.agony_fluc(), company.agony_fluc(lam=5)]))


@pytest.mark.parametrize("least", [None, 1, 5])
def test_small_steps_add_up_to_a_change(least):
    h = league(1, upsets=0.2, games=400).agony_fluc(0.7, penalty="logistic", prior=1, resolution=8)
    expected = []
    for vertex, ranks in enumerate(h):
        before = next(iter(ranks.values()))
        for time, rank in ranks.items():
            if abs(rank - before) >= (least or 8):
                expected.append((vertex, time, before, rank))
                before = rank
    changes = h.change_points(least=least)
    assert [row[:4] for row in changes.tolist()] == expected != []
    assert (len(changes) == h.changes) == (least == 1)
    assert 0 < changes.gain.sum() <= h.change_points(least=1).gain.sum() + 1e-9
    assert f"changes of 8 or more: {len(h.change_points())};" in str(h)


def test_a_fine_static_result_is_summed_up_in_whole_steps():
    h = league(2, upsets=0.2).agony(penalty="logistic", prior=1, resolution=100)
    sizes = ", ".join(map(str, np.bincount(h.rank // 100)))
    assert f"{sizes} (taken 100 at a time)" in str(h)


@pytest.mark.parametrize("method", ["agony", "agony_fluc"])
@pytest.mark.parametrize("penalty", ["agony", "logistic"])
def test_a_prior_without_usable_edges_prints(method, penalty):
    g = igraph.Graph([(0, 0), (1, 1)], directed=True, edge_attrs={"time": [1, 2]})
    h = getattr(g, method)(prior=1, penalty=penalty)
    assert "2 without a rank" in str(h)
    assert [bound.tolist() for bound in h.bounds()] == [h.rank.tolist()] * 2


def test_a_large_result_prints_without_bounds_and_its_standings_name_the_rule(swap, monkeypatch):
    monkeypatch.setattr("agony_rs._record.record._LARGE", 5)
    h = swap.agony_fluc().with_presence(2)
    assert "fixed ranks" not in str(h)
    assert "absent after a silence of 2" in str(h.standings())


@pytest.mark.parametrize(
    ("name", "games", "position"),
    [("alpha", [(12, v) for v in range(8)], 1), ("cub", [(v, 12) for v in range(6, 12)], 13)],
)
@pytest.mark.parametrize("penalty", ["agony", "logistic"])
def test_a_provisional_vertex_is_printed_where_the_file_has_it(name, games, position, penalty):
    g = league(0, upsets=0.3, games=300)
    g.add_vertices(1)
    g.add_edges(games, {"time": range(292, 292 + len(games))})
    g.vs["name"] = [*"abcdefghijkl", name]
    table = g.agony_auto(penalty=penalty).standings()
    printed = [line.split() for line in str(table).splitlines()[-13:]]
    assert [row[:2] for row in printed] == np.c_[table.position.astype(str), table.name].tolist()
    assert [row[1] for row in printed if row[-1] == "yes"] == [name]
    if penalty == "logistic":
        assert table.position[table.name == name] == position


def test_the_summary_of_ratings_is_short_and_free_of_the_solvers_terms():
    said = str(league(0, upsets=0.2, games=300).agony_ratings())
    heading = said[: said.index("  position")].splitlines()
    assert heading[0] == "Ratings of 12 from 300 contests, 0 to 299"
    assert len(heading) < 9
    assert not re.search("lam|agony|levels|optim|fluc|objective|chances", said)


def test_auto_points_to_ratings_for_contests_but_not_for_mail(company):
    scores = io.StringIO("home,away,home_score,away_score\n" + "a,b,1,0\nc,b,0,1\n" * 5)
    assert "agony_ratings" in str(agony_rs.read(scores).agony_auto())
    log = io.StringIO("winner,loser\n" + "a,b\nb,c\n" * 5)
    assert "agony_ratings" in str(agony_rs.read(log).agony_auto())
    assert "agony_ratings" not in str(company.agony_auto())
