"""A result keeps its times in GraphML, after `annotate`, and in GEXF."""

import pickle
from collections import Counter
from datetime import UTC, date, datetime, timedelta, timezone
from itertools import pairwise
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import agony_rs

OSLO = ZoneInfo("Europe/Oslo")
BEFORE_CLOCKS_GO_BACK = datetime(2024, 10, 26, 22, tzinfo=UTC)
TIMES = {
    "dates": lambda t: date(2024, 1, 1) + timedelta(days=t),
    "moments": lambda t: datetime(2024, 1, 1) + timedelta(hours=7 * t, microseconds=1000),
    "offset": lambda t: datetime(2024, 1, 1, t, tzinfo=timezone(timedelta(hours=-5))),
    "zone": lambda t: (BEFORE_CLOCKS_GO_BACK + t * timedelta(minutes=40)).astimezone(OSLO),
    "pandas": lambda t: pd.Timestamp("2024-01-01") + pd.Timedelta(t, "ns"),
    "text": lambda t: f"2024-01-{t + 1:02}",
    "integers": lambda t: t - 3,
    "long integers": lambda t: 2**60 + t,
    "close floats": lambda t: 1 + t * 2.0**-52,
}


@pytest.fixture
def g(random_graph):
    g = random_graph(2, vertices=8, edges=80)
    g.vs["name"] = ["007", "a & <b>", 'say "x"', "Zoë", "e", "f", "g", "h"]
    return g


def with_times(g, kind):
    g.es["time"] = [TIMES[kind](t) for t in g.es["time"]]
    return g


def reopened(g, path, opener=igraph.Graph.Read_GraphML):
    g.write_graphml(str(path / "g.graphml"))
    return opener(str(path / "g.graphml"))


@pytest.mark.parametrize("opener", [igraph.Graph.Read_GraphML, agony_rs.read])
@pytest.mark.parametrize("kind", TIMES)
def test_an_annotated_graph_gives_the_same_ranks_from_graphml(g, kind, opener, tmp_path):
    h = with_times(g, kind).agony_fluc(0.5)
    times = g.es["time"]
    h.annotate(g)
    assert g.es["time"] == times
    again = reopened(g, tmp_path, opener).agony_fluc(0.5)
    assert h.changes > 0
    assert again.rank.tolist() == h.rank.tolist()


@pytest.mark.parametrize("kind", ["dates", "moments", "offset", "zone"])
def test_dates_come_back_as_dates_in_their_zone(g, kind, tmp_path):
    with_times(g, kind).agony().annotate(g)
    again = reopened(g, tmp_path)
    assert "time" not in again.es.attributes()
    assert list(again.agony_fluc(1, bin="1D")) == list(g.agony_fluc(1, bin="1D"))
    assert isinstance(again.agony_auto(), agony_rs.TemporalHierarchy)


@pytest.mark.parametrize("opener", [igraph.Graph.Read_GraphML, agony_rs.read])
def test_times_under_another_name_or_none_are_kept(g, opener, tmp_path):
    g.es["sent"] = days = with_times(g, "dates").es["time"]
    del g.es["time"]
    h = g.agony_fluc(0.5, time=days)
    h.annotate(g)
    again = reopened(g, tmp_path, opener)
    assert list(again.agony_fluc(0.5)) == list(again.agony_fluc(0.5, time="sent")) == list(h)


@pytest.mark.parametrize("opener", [igraph.Graph.Read_GraphML, agony_rs.read])
def test_a_tie_between_fractions_survives_igraphs_15_digits(opener, tmp_path):
    g = igraph.Graph([(0, 1)] * 3 + [(1, 0)], directed=True, vertex_attrs={"name": ["a", "b"]})
    g.es["weight"] = [1 / 3, 1 / 3, 1 / 3, 1]
    g.agony().annotate(g)
    assert list(reopened(g, tmp_path, opener).agony()) == [0, 0]


def test_an_attribute_that_was_changed_since_beats_its_copy(g):
    g.es["weight"] = [1 / 3] * g.ecount()
    with_times(g, "dates").agony_fluc().annotate(g)
    g.es["weight"], g.es["time"] = [0.5] * g.ecount(), [2.0] * g.ecount()
    assert g.agony_fluc() == g.agony_fluc(time=g.es["time"], weights=g.es["weight"])


def test_plain_numbers_get_no_copy(g):
    g.agony_fluc().annotate(g)
    assert set(g.es.attributes()) == {"time", "weight", "source_rank", "target_rank", "agony"}


def test_an_edge_that_was_added_without_a_time_is_named(g, tmp_path):
    with_times(g, "dates").agony_fluc().annotate(g)
    again = reopened(g, tmp_path)
    again.add_edge(4, 5, weight=1)
    with pytest.raises(ValueError, match=r"edge 80 \(e -> f\)"):
        again.agony_auto()


@pytest.mark.parametrize("opener", [nx.read_graphml, agony_rs.read])
def test_networkx_keeps_the_times_once_the_dates_that_it_refuses_are_gone(g, opener, tmp_path):
    network = with_times(g, "dates").to_networkx(vertex_attr_hashable="name")
    h = agony_rs.agony_fluc(network, 0.5)
    h.annotate(network)
    for *_, attributes in network.edges(data=True):
        del attributes["time"]
    nx.write_graphml(network, tmp_path / "g.graphml")
    again = agony_rs.agony_fluc(opener(tmp_path / "g.graphml"), 0.5)
    assert [again[name] for name in h.names] == list(h)


def through_gexf(h, folder):
    h.write_gexf(folder / "g.gexf")
    return nx.read_gexf(folder / "g.gexf")


def milliseconds(moment):
    return (
        moment - datetime(1970, 1, 1, tzinfo=UTC if moment.tzinfo else None)
    ).total_seconds() * 1e3


SPELLED = {"dates": str, "text": str, "integers": int, "close floats": float}
SPELLED |= dict.fromkeys(["moments", "zone"], lambda moment: round(milliseconds(moment)))


@pytest.mark.parametrize("kind", SPELLED)
def test_gexf_holds_every_rank_and_edge_at_its_time(g, kind, tmp_path):
    h, spell = with_times(g, kind).agony_fluc(0.5), SPELLED[kind]
    network = through_gexf(h, tmp_path)
    assert list(network) == [data["name"] for data in network.nodes.values()] == g.vs["name"]
    for name, data in network.nodes.items():
        for time, rank in h[name].items():
            assert [x for x, start, end in data["rank"] if start <= spell(time) <= end] == [rank]
        assert all(one[2] < other[1] for one, other in pairwise(data["rank"]))

    weight, agony = Counter(), Counter()
    for edge in g.es:
        ends = edge.source_vertex["name"], edge.target_vertex["name"]
        if edge.source != edge.target and edge["weight"]:
            weight[ends] += edge["weight"]
            agony[*ends, spell(edge["time"])] += h.edge_agony[edge.index]
    assert nx.get_edge_attributes(network, "weight") == weight
    values = nx.get_edge_attributes(network, "agony")
    assert {(*ends, t): x for ends, own in values.items() for x, t, _ in own} == dict(agony)
    for ends, spells in nx.get_edge_attributes(network, "spells").items():
        assert spells == [(start, end) for _, start, end in values[ends]]


def test_gexf_has_an_absence_between_two_spells(tmp_path):
    edges = [("bob", "cy", t) for t in range(30)] + [("ann", "bob", t) for t in range(10)]
    edges += [("cy", "ann", t) for t in range(20, 30)]
    g = igraph.Graph.TupleList(edges, directed=True, edge_attrs="time")
    g.add_vertex("dee")
    h = pickle.loads(pickle.dumps(g.agony_fluc(1, ties="steady").with_presence(0.5)))
    network = through_gexf(h, tmp_path)
    assert "dee" not in network
    assert network.nodes["ann"]["spells"] == [(0, 9), (20, 29)]
    assert network.nodes["ann"]["rank"] == [(0, 0, 9), (3, 20, 29)]
    weights = ElementTree.parse(tmp_path / "g.gexf").findall(".//{*}attvalue[@for='weight']")
    assert sum(float(value.get("value")) for value in weights) == len(edges)


def test_a_static_result_is_a_static_gexf(swap, tmp_path):
    swap.vs["name"] = ["twin", "twin", "cy", "dee"]
    h = swap.agony()
    network = through_gexf(h, tmp_path)
    assert network.graph["mode"] == "static"
    assert [(x["label"], x["rank"]) for x in network.nodes.values()] == [
        *zip(h.names, h[:3], strict=False)
    ]
    assert network.size("agony") == h.agony
    empty = igraph.Graph(2, directed=True, edge_attrs={"time": []})
    assert len(through_gexf(empty.agony_fluc(), tmp_path)) == 0


def test_what_gexf_cannot_hold_is_refused_and_the_old_file_stays(g, tmp_path):
    (path := tmp_path / "g.gexf").write_text("old")
    with pytest.raises(FileNotFoundError, match=r"folder of the output .* does not exist"):
        g.agony().write_gexf(tmp_path / "no" / "g.gexf")
    with pytest.raises(ValueError, match="too close"):
        g.agony_fluc(time=2**60 + np.array(g.es["time"])).write_gexf(path)
    g.vs[0]["name"] = "a\0"
    with pytest.raises(ValueError, match="control character"):
        g.agony().write_gexf(path)
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("g.gexf", "old")]
