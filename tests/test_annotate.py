"""A result on the user's own graph, and in igraph's calls."""

import igraph
import networkx
import pytest

import agony_rs

CITES = [(2, 0), (1, 0), (2, 1), (3, 2), (0, 3), (2, 0)]


@pytest.fixture
def g():
    return igraph.Graph(5, CITES, directed=True)


@pytest.mark.parametrize("own", [["Prof"] * 5, [9] * 5])
def test_a_rank_of_the_users_is_not_overwritten_in_silence(g, own):
    h = g.agony()
    g.agony_fluc(time=range(6)).annotate(g)
    g.vs["rank"] = own
    with pytest.raises(UserWarning, match="own 'rank'"):  # Warnings are errors here.
        h.annotate(g)
    h.annotate(g, prefix="agony_")
    assert (g.vs["rank"], g.vs["agony_rank"]) == (own, list(h))
    assert g.es["agony_agony"] == h.edge_agony.tolist()


def test_our_own_attributes_are_overwritten_in_silence(g):
    g.vs["rank"] = g.agony()
    g.agony().annotate(g)
    g.agony_order().annotate(g)
    assert g.vs["rank"] == list(g.agony_order())


def test_the_graph_of_which_a_reversed_copy_was_ranked_can_be_annotated(g):
    cited = g.copy()
    cited.reverse_edges()
    h = cited.agony()
    h.annotate(g)
    assert g.es["source_rank"] == [h[source] for source, _ in CITES]
    assert g.es["agony"] == h.edge_agony.tolist()

    papers = networkx.MultiDiGraph((*ends, {"weight": i + 1}) for i, ends in enumerate(CITES))
    h = agony_rs.agony(papers.reverse())
    h.annotate(papers)
    for source, target, edge in papers.edges(data=True):
        citing, cited = h.by_name(source), h.by_name(target)
        assert (edge["source_rank"], edge["target_rank"]) == (citing, cited)
        assert edge["agony"] == edge["weight"] * max(cited - citing + 1, 0)


def test_an_isolated_vertex_does_not_keep_levels_out_of_igraph(g):
    levels, rest = g.agony().membership, g.subgraph(range(4))
    ranks = list(rest.agony())
    assert levels == [*ranks, max(ranks) + 1]
    assert g.modularity(levels) == rest.modularity(ranks)
    assert g.assortativity(levels) == rest.assortativity(ranks)
    assert len(g.layout_sugiyama(layers=levels)) >= 5


def test_a_tenure_ends_when_another_takes_the_lead():
    won = [("a", "b", 0), ("a", "b", 1), ("b", "a", 2), ("a", "b", 3)]
    g = igraph.Graph.TupleList(won * 10, directed=True, edge_attrs="time")
    assert g.agony_fluc(lam=1).periods(1).tenures().to_pandas().to_dict("list") == {
        "name": ["a", "b", "a"],
        "first": [0, 2, 3],
        "last": [1, 2, 3],
        "periods": [2, 1, 1],
        "ongoing": [False, False, True],
    }
