"""What the two kinds of hierarchy show."""

import math
import pydoc

import igraph
import numpy as np
import pytest

import agony_rs


def test_a_static_result_is_a_sequence_of_ranks(swap):
    h = swap.agony()
    assert list(h) == h[:] == [0, 1, 2, None]
    assert (h[1], h[np.int64(1)], h[-3], h["bob"], h.by_name("bob")) == (1,) * 5
    assert [h[v] for v in swap.vs] == list(h)
    assert h.rank.tolist() == [0, 1, 2, -1]
    assert h.names == ["ann", "bob", "cy", "dee"]
    assert (h.agony, h.objective, h.levels, h.optimal) == (8, 8, 3, True)
    assert h.score == pytest.approx(1 - 8 / 12)
    assert h.edge_agony.tolist() == [0, 0, 4, 4, 0, 0]


def test_a_temporal_result_is_a_sequence_of_dicts(swap):
    swap.vs["rank"] = h = swap.agony_fluc(lam=0.5)
    ranks = [{1: 0, 2: 0, 3: 1, 4: 1}, {1: 1, 2: 1, 3: 0, 4: 0}, {1: 2, 4: 2}, {}]
    assert swap.vs["rank"] == list(h) == ranks
    assert list(zip(h.vertex, h.time, h.rank, strict=True)) == [
        (vertex, *item) for vertex, own in enumerate(ranks) for item in own.items()
    ]
    assert (h.agony, h.fluctuation, h.changes, h.objective, h.lam) == (0, 2, 2, 1.0, 0.5)
    assert [row[:4] for row in h.change_points().tolist()] == [("ann", 3, 0, 1), ("bob", 3, 1, 0)]


@pytest.mark.parametrize(
    ("t", "ranks"),
    [(-5, [0, 1, 2, -1]), (2.9, [0, 1, 2, -1]), (3, [1, 0, 2, -1]), (99, [1, 0, 2, -1])],
)
def test_at_takes_the_last_rank_so_far_or_else_the_first(swap, t, ranks):
    assert swap.agony_fluc(lam=0.5).at(t).tolist() == ranks


@pytest.mark.parametrize(("lam", "kind"), [(1, int), (1.0, int), (math.inf, int), (0.5, float)])
def test_the_objective_is_an_int_where_all_inputs_are_whole(swap, lam, kind):
    assert type(swap.agony_fluc(lam).objective) is kind


def test_an_infinite_lam_gives_the_static_ranks(company):
    h, static = company.agony_fluc(math.inf), company.agony()
    assert h.rank.tolist() == static.rank[h.vertex].tolist()
    assert h.objective == static.agony


def test_numbers_as_names_are_found_by_name_only(swap):
    swap.vs["name"] = [2, 0, (1, 2), [7]]
    h = swap.agony()
    assert (h[2], h.by_name(2), h.by_name((1, 2)), h.by_name([7])) == (2, 0, 2, None)
    with pytest.raises(IndexError, match="by_name"):
        h[7]
    with pytest.raises(TypeError, match="by_name"):
        h[1, 2]


def test_a_shared_or_unknown_name_is_an_error(swap):
    swap.vs["name"] = ["ann", "bob", "ann", None]
    h = swap.agony()
    assert (h[0], h[2], h["bob"]) == (0, 2, 1)
    with pytest.raises(ValueError, match="2 vertices share the name 'ann'"):
        h["ann"]
    with pytest.raises(KeyError, match="eve"):
        h["eve"]


def test_arrays_cannot_be_written_to(swap):
    static, temporal = swap.agony(), swap.agony_fluc()
    for array in (static.rank, static.edge_agony, temporal.rank, temporal.vertex, temporal.time):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_verify_notices_ranks_that_were_tampered_with(swap):
    h = swap.agony_fluc()
    object.__setattr__(h._record.answer, "rank", h.rank[::-1].copy())
    assert not h.verify()


def test_the_summary_counts_what_was_left_out(swap):
    swap.add_edges([(0, 0), (3, 3), (3, 0)], {"time": [9, 9, 9], "weight": [5, 0, 0]})
    h = swap.agony_fluc()
    assert "2 self loops, 1 of weight 0" in str(h)
    assert "1 without a rank" in h.summary()
    assert h["dee"] == {}
    assert h.edge_agony[-3:].tolist() == [0, 0, 0]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("ties", ["top", "bottom", "steady"])
def test_the_order_of_the_edges_changes_nothing(seed, ties, random_graph):
    g = random_graph(seed, edges=60)
    order = np.random.default_rng(seed).permutation(60).tolist()
    edges = g.es[order]
    attributes = {name: edges[name] for name in ("time", "weight")}
    shuffled = igraph.Graph(g.vcount(), [e.tuple for e in edges], True, edge_attrs=attributes)
    h, other = g.agony_fluc(ties=ties), shuffled.agony_fluc(ties=ties)
    assert list(other) == list(h)
    assert other.edge_agony.tolist() == h.edge_agony[order].tolist()


@pytest.mark.parametrize("edges", [10, 200])
def test_each_edge_has_the_agony_of_its_definition(edges, random_graph):
    g = random_graph(1, edges=edges)
    h = g.agony_fluc()
    assert h.edge_agony.tolist() == [
        e["weight"] * max(0, h[e.source][e["time"]] - h[e.target][e["time"]] + 1)
        if e["weight"] and not e.is_loop()
        else 0
        for e in g.es
    ]


def test_tables_have_names_and_no_rank_is_null(swap):
    static, temporal = swap.agony(), swap.agony_fluc(0.5)
    assert static.to_polars().rows() == [("ann", 0), ("bob", 1), ("cy", 2), ("dee", None)]
    assert static.to_pandas()["rank"].isna().tolist() == [False, False, False, True]
    table = temporal.to_pandas()
    assert list(table.columns) == temporal.to_polars().columns == ["vertex", "time", "rank"]
    assert list(table.itertuples(index=False)) == temporal.to_polars().rows()
    assert table.iloc[-1].tolist() == ["cy", 4, 2]
    table.loc[0, "rank"] = 9
    assert temporal.rank[0] == 0


@pytest.mark.parametrize("names", [[1, "b", 2.5, None], [(0, 1), (0, 2), (1, 1), (1, 2)]])
def test_tables_take_names_of_any_type(swap, names):
    swap.vs["name"] = names
    h = swap.agony()
    assert h.to_pandas()["vertex"].tolist() == names
    assert len(h.to_polars()) == 4


def test_annotations_survive_graphml(swap, tmp_path):
    swap.agony().annotate(swap)
    swap.agony_fluc(0.5).annotate(swap)
    swap.write_graphml(str(tmp_path / "g.graphml"))
    g = igraph.Graph.Read_GraphML(str(tmp_path / "g.graphml"))
    assert g.vs[:3]["rank"] == g.vs[:3]["rank_first"] == [0, 1, 2]
    assert g.vs[:3]["rank_last"] == [1, 0, 2]
    assert g.vs["rank_changes"] == [1, 1, 0, 0]
    assert math.isnan(g.vs[3]["rank"])
    assert g.es["source_rank"] == [0, 0, 0, 0, 1, 1]
    assert g.es["target_rank"] == [1, 1, 1, 1, 2, 2]
    assert g.es["agony"] == [0] * 6


def test_only_annotate_changes_a_graph_and_only_its_own(swap):
    h = swap.agony_fluc()
    swap.delete_edges([0])
    with pytest.raises(ValueError, match="not the graph that was ranked"):
        h.annotate(swap)
    assert (swap.vs.attributes(), swap.es.attributes()) == (["name"], ["time", "weight"])


def test_the_methods_are_on_subclasses_and_in_help():
    class Mine(igraph.Graph):
        pass

    g = Mine([(0, 1)], directed=True)
    assert list(g.agony()) == list(agony_rs.agony(g)) == [0, 1]
    assert "agony_fluc(" in pydoc.plain(pydoc.render_doc(igraph.Graph))
