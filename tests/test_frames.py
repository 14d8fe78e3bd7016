"""Data frames and NetworkX graphs give the ranks of the igraph graph with the same edges."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import agony_rs

PARIS = ZoneInfo("Europe/Paris")
LIBRARIES = {
    "pandas": pd.DataFrame,
    "pandas, nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas on Arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    # From a list of moments, early versions of Polars keep no zone. From Arrow they all do.
    "polars": lambda columns: pl.from_arrow(pa.table(columns)),
    "polars, lazy": lambda columns: pl.from_arrow(pa.table(columns)).lazy(),
    "pyarrow": pa.table,
}


@pytest.fixture(params=LIBRARIES)
def frame(request):
    return LIBRARIES[request.param]


def columns_of(g):
    ends = [[g.vs[v]["name"] for v in side] for side in zip(*g.get_edgelist(), strict=True)]
    return {"source": ends[0], "target": ends[1], **{a: g.es[a] for a in g.es.attributes()}}


def by_name(h):
    return {name: ranks for name, ranks in zip(h.names, h, strict=True) if ranks not in ({}, None)}


@pytest.mark.parametrize("label", [str, lambda v: 70 - 10 * v, lambda v: v / 2])
def test_a_frame_gives_the_ranks_of_its_graph(frame, label, random_graph, monkeypatch):
    g = random_graph(0, edges=50)
    g.vs["name"] = [label(v) for v in range(g.vcount())]
    expected, static, data = g.agony_fluc(), g.agony(), frame(columns_of(g))
    monkeypatch.delattr(igraph.Graph, "__init__")
    h = agony_rs.agony_fluc(data)

    assert by_name(h) == by_name(expected)
    assert by_name(agony_rs.agony(data)) == by_name(static)
    assert h.names == sorted(g.vs["name"])
    assert h.edge_agony.tolist() == expected.edge_agony.tolist()


@pytest.mark.parametrize("kind", [date, datetime, lambda *day: datetime(*day, tzinfo=PARIS)])
@pytest.mark.parametrize("bin", [None, "1D"])
def test_the_times_of_a_frame_come_back(frame, swap, kind, bin):
    swap.es["time"] = [kind(2001, 10, t) for t in swap.es["time"]]
    h = agony_rs.agony_fluc(frame(columns_of(swap)), 0.5, bin=bin)
    assert by_name(h) == by_name(swap.agony_fluc(0.5))
    assert h.at("2001-10-03").tolist() == [1, 0, 2]
    assert h.to_pandas()["time"][0] == h.to_polars()["time"][0] == kind(2001, 10, 1)


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_nanoseconds_are_kept(swap, zone):
    stamps = pd.to_datetime([10**18 + t for t in swap.es["time"]]).tz_localize(zone)
    expected = swap.agony_fluc(0.5).rank.tolist()
    for time in (stamps, stamps.array, pd.Series(stamps), list(stamps)):
        h = swap.agony_fluc(0.5, time=time)
        assert h.rank.tolist() == expected
        assert h["cy"] == {stamps[0]: 2, stamps[-1]: 2}
        assert h.at(stamps[2])[0] == 1
        assert h.to_pandas()["time"][0] == stamps[0]
    for time in (pl.Series(stamps), pa.array(stamps)):
        h = swap.agony_fluc(0.5, time=time)
        assert (h.rank.tolist(), len(h["ann"]), h.at(stamps[2])[0]) == (expected, 4, 1)
        assert [h.at(t)[0] for t in h["ann"]] == [0, 0, 1, 1]


def test_categories_are_read_by_their_labels():
    sides = {"winner": ["b", "c"], "loser": ["a", "b"]}
    for data in (
        pd.DataFrame(sides).astype("category"),
        pl.DataFrame(sides).cast(pl.Categorical),
        pa.table({name: pa.array(labels).dictionary_encode() for name, labels in sides.items()}),
    ):
        h = agony_rs.agony(data, source="winner", target="loser")
        assert by_name(h) == {"c": 0, "b": 1, "a": 2}


def test_a_pandas_frame_may_have_any_index_and_numbered_columns():
    data = pd.DataFrame([[5, 6.0, 2], [6, 5.0, 3]], index=[9, 9])
    assert by_name(agony_rs.agony(data, source=0, target=1, weights=2)) == {6: 0, 5: 1}
    assert agony_rs.agony(data, source=0, target=1, weights=data[2] * 2).agony == 8


def test_an_empty_frame_has_no_vertices(frame):
    assert len(agony_rs.agony_fluc(frame({"source": [], "target": [], "time": []}))) == 0


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"source": ["a", None]}, ValueError, "row 1 has a missing source"),
        ({"source": [1, 2], "target": [None, 1.0]}, ValueError, "row 0 has a missing target"),
        ({"source": [1, 2]}, TypeError, "one type"),
        ({"time": [1, None]}, ValueError, r"row 1 \(b -> a\) has a missing time"),
        ({"time": [datetime(2001, 1, 1), None]}, ValueError, "row 1 .* missing time"),
        ({"time": [None, "2001-01-01"]}, ValueError, "row 0 .* missing time"),
        ({"weight": [1.5, None]}, ValueError, "row 1 .* missing weight"),
        ({"weight": [date(2001, 1, 1)] * 2}, TypeError, "must be a number"),
    ],
)
def test_a_bad_row_is_named(frame, change, error, message):
    columns = {"source": ["a", "b"], "target": ["b", "a"], "time": [1, 2]}
    with pytest.raises(error, match=message):
        agony_rs.agony_fluc(frame(columns | change))


def test_a_missing_column_lists_those_that_exist(frame):
    with pytest.raises(ValueError, match=r"no column 'source'.*'from', 'to'"):
        agony_rs.agony(frame({"from": [1], "to": [2]}))


def test_a_multidigraph_gives_the_ranks_of_its_edges(swap, tmp_path):
    g = nx.MultiDiGraph(swap.to_networkx(vertex_attr_hashable="name"))
    h = agony_rs.agony_fluc(g, 0.5)
    assert (h.names, list(h)) == (swap.vs["name"], list(swap.agony_fluc(0.5)))

    agony_rs.agony(g).annotate(g)
    nx.write_graphml(g, tmp_path / "g.graphml")
    assert dict(g.nodes(data="rank")) == {"ann": 0, "bob": 1, "cy": 2, "dee": None}
    assert sum(agony for *_, agony in g.edges(data="agony")) == 8


def test_a_digraph_may_have_any_nodes_but_no_gaps_in_its_attributes():
    g = nx.DiGraph([((0, 0), 7), (7, "x")])
    assert by_name(agony_rs.agony(g, weights=np.ones(2))) == {(0, 0): 0, 7: 1, "x": 2}
    g.edges[(0, 0), 7]["weight"] = 2
    with pytest.raises(ValueError, match=r"edge 1 \(7 -> x\) has a missing weight"):
        agony_rs.agony(g)
    with pytest.raises(ValueError, match="undirected"):
        agony_rs.agony(g.to_undirected())
