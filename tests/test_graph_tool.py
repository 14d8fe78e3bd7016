"""graph-tool's graphs and views give the ranks of the igraph graph with the visible edges."""

import os
import warnings
from datetime import date

import igraph
import numpy as np
import pytest

import agony_rs

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    if os.environ.get("REQUIRE_GRAPH_TOOL"):
        import graph_tool as gt
    else:
        gt = pytest.importorskip("graph_tool")


@pytest.fixture
def g(random_graph):
    """A graph with gaps in its edge indices, and one of them used again."""
    plain = random_graph(3, vertices=9, edges=90)
    g = gt.Graph()
    g.add_vertex(plain.vcount())
    g.vp["name"] = g.new_vp("string", vals=list("abcdefghi"))
    g.ep["time"], g.ep["weight"] = g.new_ep("int64_t"), g.new_ep("double")
    rows = [(*e.tuple, e["time"], e["weight"]) for e in plain.es]
    g.add_edge_list(rows, eprops=[g.ep.time, g.ep.weight])
    for edge in list(g.edges())[::7]:
        g.remove_edge(edge)
    edge = g.add_edge(8, 0)
    g.ep.time[edge], g.ep.weight[edge] = 2, 5
    return g


def walked(g):
    """What graph-tool shows when it is walked through, as an igraph graph."""
    twin = igraph.Graph(directed=True)
    twin.add_vertices([g.vp.name[v] for v in g.vertices()])
    for e in sorted(g.edges(), key=lambda e: g.edge_index[e]):
        ends = g.vp.name[e.source()], g.vp.name[e.target()]
        twin.add_edge(*ends, time=g.ep.time[e], weight=g.ep.weight[e])
    return twin


VIEWS = {
    "whole": lambda g: g,
    "reversed": lambda g: gt.GraphView(g, reversed=True),
    "vertex filter": lambda g: gt.GraphView(g, vfilt=lambda v: int(v) % 3 != 1),
    "edge filter": lambda g: gt.GraphView(g, efilt=g.ep.time.a != 1),
    "all at once": lambda g: gt.GraphView(
        g, vfilt=lambda v: int(v) > 1, efilt=g.ep.time.a != 1, reversed=True
    ),
}


@pytest.fixture(params=VIEWS)
def view(request, g):
    return VIEWS[request.param](g)


def test_a_view_gives_the_ranks_of_what_it_shows(view, g):
    expected = walked(view).agony_fluc()
    for h in (
        view.agony_fluc(),
        view.agony_fluc(time=view.ep.time, weights=g.ep.weight),
        view.agony_fluc(time=walked(view).es["time"]),
    ):
        assert (h.names, list(h)) == (expected.names, list(expected))
        assert h.edge_agony.tolist() == expected.edge_agony.tolist()
    assert list(view.agony()) == list(walked(view).agony())


@pytest.mark.parametrize(("kind", "convert"), [("string", str), ("object", lambda day: day)])
def test_text_and_object_properties_are_times(view, g, kind, convert):
    days = g.new_ep(kind)
    for e in g.edges():
        days[e] = convert(date(2001, 10, g.ep.time[e] + 1))
    h = view.agony_fluc(time=days)
    assert h.rank.tolist() == view.agony_fluc().rank.tolist()
    assert min(h.time) == convert(date(2001, 10, 1))


def test_the_edge_index_can_be_the_time(view):
    twin = walked(view)
    expected = twin.agony_fluc(time=range(twin.ecount()))
    assert view.agony_fluc(time=view.edge_index).rank.tolist() == expected.rank.tolist()


def test_annotations_survive_saving(view, tmp_path):
    twin = walked(view)
    for graph in (view, twin):
        graph.agony().annotate(graph)
        graph.agony_fluc().annotate(graph)
    view.save(str(tmp_path / "g.gt"))
    saved = gt.load_graph(str(tmp_path / "g.gt"))

    for name in ("rank", "rank_first", "rank_last", "rank_changes"):
        assert list(saved.vp[name]) == twin.vs[name]
    names = ("time", "source_rank", "target_rank", "agony")
    assert sorted(zip(*(saved.ep[name] for name in names), strict=True)) == sorted(
        zip(*(twin.es[name] for name in names), strict=True)
    )


def test_without_names_the_indices_of_the_whole_graph_are_the_names(g):
    del g.vp["name"]
    assert gt.GraphView(g, vfilt=np.arange(9) > 5).agony().names == [6, 7, 8]


def test_graphs_without_edges_have_no_ranks(g):
    assert list(gt.Graph().agony_fluc()) == []
    assert list(gt.GraphView(g, efilt=lambda e: False).agony_fluc()) == [{}] * 9
    assert list(gt.GraphView(g, vfilt=lambda v: False).agony()) == []


def test_bad_graphs_and_maps_are_refused(g):
    other = g.copy()
    with pytest.raises(ValueError, match="undirected"):
        gt.GraphView(g, directed=False).agony()
    with pytest.raises(ValueError, match=r"no edge property 'when'.*'time'"):
        g.agony_fluc(time="when")
    with pytest.raises(TypeError, match="of the edges"):
        g.agony(weights=g.new_vp("int"))
    with pytest.raises(ValueError, match="another graph"):
        g.agony(weights=other.ep.weight)


@pytest.mark.parametrize("imports", ["agony_rs, graph_tool", "graph_tool, agony_rs"])
def test_the_methods_are_added_in_either_order_of_import(imports, run_python):
    names = [name for name in agony_rs.__all__ if name.startswith("agony")]
    assert "agony_fluc" in names
    run_python("-c", f"import {imports}; [getattr(graph_tool.GraphView, n) for n in {names}]")


def test_graph_tool_keeps_its_own_loader(run_python):
    code = "import agony_rs, graph_tool as gt; print(gt.__loader__, gt.__spec__.loader)"
    assert run_python("-c", code).stdout.count("SourceFileLoader") == 2


def test_we_never_import_graph_tool(run_python):
    code = "import sys, agony_rs; agony_rs.datasets.company().agony(); print(*sys.modules)"
    assert "graph_tool" not in run_python("-c", code).stdout.split()


def test_a_vertex_is_an_index_also_in_a_view():
    g = gt.Graph(directed=True)
    g.add_edge_list([(0, 1), (1, 2), (2, 3)])
    view = gt.GraphView(g, vfilt=lambda v: int(v) != 0)
    assert g.agony()[g.vertex(2)] == 2
    h = view.agony()
    assert [h[v] for v in view.vertices()] == [0, 1, 2]
    assert h.predict(view.vertex(2), view.vertices()).tolist() == [-1, 0, 1]
    with pytest.raises(IndexError, match="not in the view"):
        h[g.vertex(0)]


@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
def test_dates_survive_graphml(g, view, tmp_path):
    days = g.new_ep("object", vals=[date(2024, 1, 1 + int(t)) for t in g.ep.time])
    g, path = view(g), str(tmp_path / "g.graphml")
    g.ep["time"] = g.own_property(days)
    h = agony_rs.agony_fluc(g, 0.5)
    h.annotate(g)
    g.save(path)
    without_objects = gt.load_graph(path)
    del without_objects.ep["time"]
    # A view is saved as its whole graph and its filters, which only graph-tool applies again.
    by_us = [] if isinstance(g, gt.GraphView) else [agony_rs.read(path)]
    for opened in (gt.load_graph(path), without_objects, *by_us):
        again = agony_rs.agony_fluc(opened, 0.5)
        assert [again[name] for name in h.names] == list(h)


@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
def test_a_snapshot_names_the_vertices_of_the_whole_graph(g, view):
    snapshot = agony_rs.agony_fluc(view(g)).snapshot()
    assert [g.vp.name[v] for v in snapshot.vs["vertex"]] == snapshot.vs["name"] != []
