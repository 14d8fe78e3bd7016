"""The graph says what its edges are: draws, counts, margins, events, home sides and covariates."""

import json
import pickle

import igraph
import networkx as nx
import pytest

import agony_rs

GAMES = "home,away,home_score,away_score,neutral,rest\na,b,1,3,no,2\nb,c,2,2,no,-1\nc,a,1,0,yes,4"


def meaning(graph):
    """The attribute `meaning`, with the values of the edges in place of each attribute's name."""
    said = json.loads(graph["meaning"]) if "meaning" in graph.attributes() else {}
    for key, name in said.items():
        if key == "scores":
            said[key] = list(zip(graph.es[name[0]], graph.es[name[1]], strict=True))
        elif key == "covariates":
            said[key] = {covariate: graph.es[x] for covariate, x in name.items()}
        elif key != "weights_are":
            said[key] = graph.es[name]
    return said


def test_all_is_seen_from_the_source_of_each_edge(read, listed):
    graph = read(GAMES, keep_draws=True, covariates="rest")
    assert listed(graph) == [("b", "a", 2), ("b", "c", 0.5), ("c", "b", 0.5), ("c", "a", 1)]
    assert meaning(graph) == {
        "weights_are": "margins",
        "draw": [0, 1, 1, 0],
        "scores": [(3, 1), (2, 2), (2, 2), (1, 0)],
        "home": [-1, 1, -1, 0],
        "covariates": {"rest": [-2, -1, 1, 4]},
    }


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("winner,loser\na,b", {}, {}),
        ("source,target,weight,home,event\na,b,2,1,1", {}, {}),
        ("from,to,count\na,b,2", {}, {"weights_are": "counts"}),
        ("from,to,weight\na,b,2", {"weights_are": "importance"}, {"weights_are": "importance"}),
        (",a,b\na,0,2\nb,1,0", {}, {"weights_are": "counts"}),
        ("p1,p2,wins1,wins2\na,b,3,1", {}, {"weights_are": "counts", "home": [1, -1]}),
        ("from,to\na,b;c\nb,c", {}, {"event": [0, 0, 1]}),
        ("from,to,mail\na,b,x\nb,c,y\na,c,x", {"event": "mail"}, {"event": [0, 1, 0]}),
        ("white,black,result\na,b,0-1", {"home": None}, {}),
        ("winner,loser,at\na,b,H\na,c,N\nb,c,A", {"home": "at"}, {"home": [1, 0, -1]}),
        ("winner,loser,at\nx,y,y\nx,z,x\ny,z,q", {"home": "at"}, {"home": [-1, 1, 0]}),
        (
            "winner,loser,draw\na,b,no\na,b,yes",
            {"keep_draws": True},
            {"weights_are": "counts", "draw": [0, 1, 1]},
        ),
        (
            "away,home,score\na,b,1-3",
            {"source": "away", "target": "home", "result": "score"},
            {"weights_are": "margins", "home": [1], "scores": [(3, 1)]},
        ),
        (
            "ballot,candidate,rank,count\n1,a,1,5\n1,b,2,5\n2,b,1,2\n2,a,2,2",
            {},
            {"weights_are": "importance", "event": [0, 1], "count": [5, 2]},
        ),
    ],
)
def test_only_what_is_known_is_said(read, text, options, expected):
    assert meaning(read(text, **options)) == expected


def test_the_meaning_survives_a_subgraph_a_pickle_and_graphml(read, listed, tmp_path):
    graph = read(GAMES, keep_draws=True, covariates="rest")
    graph.write_graphml(path := str(tmp_path / "games.graphml"))
    for copy in (
        graph.subgraph_edges(range(4)),
        pickle.loads(pickle.dumps(graph)),
        igraph.Graph.Read_GraphML(path),
        agony_rs.read(path),
        agony_rs.read(graph),
        agony_rs.read(graph, **agony_rs.read_options(graph)),
    ):
        assert (listed(copy), meaning(copy)) == (listed(graph), meaning(graph))


def test_a_graph_is_copied_and_given_its_meaning():
    mails = nx.MultiDiGraph(title="mails")
    mails.add_edges_from([(1, 2, {"event": "x"}), (1, 3, {"event": "x"}), (2, 3, {"event": "y"})])
    mails.add_node(4, age=30)
    copy = agony_rs.read(mails, event="event")
    assert meaning(copy) == {"event": [0, 0, 1]}
    assert (copy.vs["name"], copy.vs["age"][3], copy["title"]) == ([1, 2, 3, 4], 30, "mails")
    assert copy.es["event"] == ["x", "x", "y"]
    assert meaning(agony_rs.read(copy, event="event")) == meaning(copy)


def test_a_table_with_the_winner_first_has_no_home_side(read):
    rows = "".join(f"p{at},p{at + 1},2,1\n" for at in range(10))
    assert "home" not in meaning(read(f"player1,player2,score1,score2\n{rows}"))


def test_the_log_of_a_team_says_where_it_played(read):
    assert meaning(read("team,,opp,result\na,@,b,W\na,,c,W\na,@,d,L")) == {"home": [-1, 1, 1]}
    assert meaning(read("team,opp,result\na,b,W")) == {}


def test_scores_beside_a_winner_are_kept_but_weigh_nothing(read, listed):
    graph = read("winner,loser,winner_score,loser_score\na,b,3,1")
    assert (listed(graph), meaning(graph)) == ([("a", "b")], {"scores": [(3, 1)]})


def test_a_copy_keeps_times_that_are_numbers():
    graph = igraph.Graph([(0, 1)], directed=True, edge_attrs={"time": [1_700_000_000]})
    assert agony_rs.read(graph).es["time"] == [1_700_000_000]
