"""The network at one time, as igraph's graph, layout and clustering."""

import math
from collections import Counter
from datetime import date
from itertools import pairwise

import igraph
import numpy as np
import pytest


def by_ends(g, attribute):
    return {(e.source_vertex["name"], e.target_vertex["name"]): e[attribute] for e in g.es}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("t", "window"), [(3, 2), (4, 1), (2.5, math.inf), (-1, 1), (99, 1)])
def test_a_snapshot_merges_the_edges_of_its_window_among_those_present(
    random_graph, seed, t, window
):
    g = random_graph(seed, vertices=9, edges=40)
    g.vs["name"] = list("abcdefghi")
    h = g.agony_fluc(0.5).with_presence(1)
    snapshot, standings = h.snapshot(t, window=window), h.standings(t)
    assert snapshot.vs["name"] == sorted(standings.name) == g.vs[snapshot.vs["vertex"]]["name"]
    for column in ("position", "rank", "standing", "won", "lost", "last_seen"):
        expected = dict(zip(standings.name, getattr(standings, column), strict=True))
        assert {v["name"]: v[column] for v in snapshot.vs} == expected

    weight, agony, rank = (
        Counter(),
        Counter(),
        dict(zip(standings.name, standings.rank, strict=True)),
    )
    for e in g.es.select(time_gt=t - window, time_le=t, weight_gt=0):
        ends = e.source_vertex["name"], e.target_vertex["name"]
        if e.source != e.target and rank.keys() >= set(ends):
            weight[ends] += e["weight"]
            agony[ends] += h.edge_agony[e.index]
    assert by_ends(snapshot, "weight") == dict(weight)
    assert by_ends(snapshot, "agony") == dict(agony)
    assert by_ends(snapshot, "upset") == {(u, v): rank[u] > rank[v] for u, v in weight}
    assert [list(x) for x in zip(snapshot.vs["x"], snapshot.vs["y"], strict=True)] == h.layout(
        t
    ).coords
    assert len(h.clustering(t).membership) == len(standings)


def test_the_window_is_a_length_of_time_or_a_tenth_of_the_record(company):
    h = company.agony_fluc(5, bin="1W")
    june = company.es.select(time_gt=date(2024, 5, 31), time_le=date(2024, 6, 30))
    assert sum(h.snapshot("2024-06-30", window="1mo").es["weight"]) == len(june)
    last_36_days = company.es.select(time_gt=date(2024, 11, 19))
    assert sum(h.snapshot().es["weight"]) == len(last_36_days)
    with pytest.raises(ValueError, match="window"):
        h.snapshot(window="soon")
    with pytest.raises(ValueError, match="static result has no times"):
        company.agony().snapshot(window="1mo")


@pytest.mark.parametrize("resolution", [1, 8])
def test_clusters_are_the_levels_from_the_top(company, resolution):
    h = company.agony_fluc(5, bin="1mo", resolution=resolution)
    clustering = h.clustering("2024-06-30")
    assert isinstance(clustering, igraph.VertexClustering)
    rank = h.at("2024-06-30") // resolution
    assert list(clustering) == [np.flatnonzero(rank == x).tolist() for x in np.unique(rank)]
    assert clustering.modularity < 0  # Edges run between levels.


def test_a_vertex_keeps_its_place_and_its_distance(company):
    h = company.agony_fluc(5)
    (before, _), (x, y) = (np.array(h.layout(t).coords).T for t in ("2024-02-01", "2024-12-01"))
    assert y.tolist() == h.at("2024-12-01").tolist()
    assert np.corrcoef(before, x)[0, 1] > 0.95
    for level in range(h.levels):
        assert all(b - a > 0.999 for a, b in pairwise(sorted(x[y == level])))


def test_a_static_snapshot_has_all_edges_and_no_vertex_without_a_rank(swap):
    h = swap.agony()
    snapshot = h.snapshot()
    assert snapshot.vs["name"] == ["ann", "bob", "cy"]
    assert (sum(snapshot.es["weight"]), sum(snapshot.es["agony"])) == (12, h.agony)
    assert [y for _, y in h.layout(None)] == snapshot.vs["rank"] == h[:3]
    assert len(h.layout()) == 4
    assert sum(h.clustering().sizes()) == 3


def test_an_empty_result_has_an_empty_snapshot():
    g = igraph.Graph(2, directed=True, edge_attrs={"time": []})
    for h in (g.agony(), g.agony_fluc()):
        assert (h.snapshot().vcount(), len(h.layout(None)), len(h.clustering())) == (0, 0, 0)
