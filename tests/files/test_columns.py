"""Which column is what, and what becomes of each row."""

from datetime import date, datetime

import igraph
import pytest

DAY = date(2024, 1, 31)
MOMENT = datetime(2004, 4, 15, 14, 56, 1)


@pytest.mark.parametrize(
    "header",
    [
        "source,target",
        "FROM,TO",
        "Sender,Recipient",
        "winner,loser",
        "Actor,Recipient",
        "aggressor,receiver",
        "src_id,dst_id",
        "Winning Team,Losing Team",
        "# FromNodeId,ToNodeId",
    ],
)
def test_usual_headers_need_no_option(edges, header):
    assert edges(f"{header}\nann,bob") == [("ann", "bob")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to,loser,winner\na,b,a,b", ("b", "a")),
        ("winner_id,winner_name,loser_id,loser_name\n1,a,2,b", ("a", "b")),
        ("subject,actor,recipient\nhello,a,b", ("a", "b")),
        ("from,to,candidate,season,tie\na,b,cy,spring,1", ("a", "b")),
        ("from,to,count,seen\na,b,3,2024-01-31", ("a", "b", DAY, 3)),
        ("winner,loser,winner_score,loser_score\na,b,68,71", ("a", "b")),
    ],
)
def test_the_best_fitting_columns_are_taken(edges, text, expected):
    assert edges(text) == [expected]


def test_columns_go_by_name_or_position(edges):
    text = "Title\nn,Boss,Worker,when,hours\n9,ann,bob,5,2"
    expected = [("bob", "ann", 5, 2)]
    assert edges(text, source="worker", target="Boss", weights="hours") == expected
    assert edges(text, source=2, target=1, time=3, weights=4) == expected
    assert edges(text, source=2, target=1, time=None, weights=None) == [("bob", "ann")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# Nodes: 2\n# FromNodeId\tToNodeId\n1\t2\n", [("1", "2")]),
        ("My title\n1 2 1082040961\n1 2 1082040961", [("1", "2", MOMENT)] * 2),
        ("<a> <b>\n<b> <c>", [("<a>", "<b>"), ("<b>", "<c>")]),
        ("1 2 1082040961 RT", [("1", "2", MOMENT)]),
        ("1, 2, 4, 1082040961", [("1", "2", MOMENT, 4)]),
        ("1 2 0\n2 1 9000", [("1", "2", 0), ("2", "1", 9000)]),
        ("% asym positive\n% 1 2 2\n1 2  5\t7 \n", [("1", "2", 7, 5)]),
        ("% asym positive\n1 2 1082040961", [("1", "2", 1082040961)]),
        ("a b 2004-04-15 14:56:01", [("a", "b", MOMENT)]),
        ("ann lee\tbob\nbob\tcy", [("ann lee", "bob"), ("bob", "cy")]),
        ("#x #y\n#y z\n# end", [("#x", "#y"), ("#y", "z")]),
        ("u v\nv w", [("u", "v"), ("v", "w")]),
    ],
)
def test_snap_and_konect_lists_need_no_header(edges, text, expected):
    assert edges(text) == expected


@pytest.mark.parametrize(
    ("text", "message", "options", "first"),
    [
        ("1 2 3\n2 3 1", "time=WHEN", {"time": 2}, ("1", "2", 3)),
        ("1 2 3\n2 3 1", "none of them", {"weights": None}, ("1", "2")),
        ("1 2 3 4", "could be a time", {"time": 2, "weights": 3}, ("1", "2", 3, 4)),
        ("1 2 1082040961 4", "column 3", {"weights": 3}, ("1", "2", MOMENT, 4)),
        ("1082040961 1 2", "source=", {"source": 1, "target": 2}, ("1", "2", MOMENT)),
        ("a likes b", "source=", {"source": 0, "target": 2}, ("a", "b")),
        ("boss,worker\nann,bob", "edge or a header", {"header": False}, ("boss", "worker")),
        ("id,reports_to\n1,2", "1  'reports_to'", {"source": 1, "target": 0}, ("2", "1")),
        ("0,1\nann,bob\nbob,cy", "source=", {"source": 0, "target": 1}, ("ann", "bob")),
        ("home,away,h,a\nx,y,1,2", "scores=", {"scores": (2, 3)}, ("y", "x", 1)),
        ("from,to,to\na,b,c", "Several columns", {"source": 0, "target": 2}, ("a", "c")),
        ("from,to,date,time\na,b,2024-01-31,3", "time=", {"time": "date"}, ("a", "b", DAY)),
        ("from,to,month,day\na,b,1,31", "time=", {"time": None}, ("a", "b")),
        ("from,to,sign\na,b,-", "not a number", {"weights": None}, ("a", "b")),
        ("By,Ann\nfrom,to\na,b", "above the header", {"header": True}, ("a", "b")),
        ("1:2\n2:3", "separator=", {"separator": ":"}, ("1", "2")),
    ],
)
def test_a_file_with_two_readings_gets_a_message(edges, text, message, options, first):
    with pytest.raises(ValueError, match=message):
        edges(text)
    assert edges(text, **options)[0] == first


@pytest.mark.parametrize("text", ["from\nCy Young\nEd Fox", "from,to\n,Cy Young\n,Ed Fox"])
def test_a_lost_column_is_not_made_up_by_splitting_names(edges, text):
    with pytest.raises(ValueError, match=r"source=|nothing in column 'from'"):
        edges(text)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("home_team,home_score,away_team,away_score", {}),
        ("Visitor,G,Home,G", {}),
        ("HomeTeam,FTHG,AwayTeam,FTAG", {}),
        ("team1,score1,team2,score2", {}),
        ("away,away_goals,home,home_goals", {"source": "away", "target": "home"}),
        ("p,x,q,y", {"source": "p", "target": "q", "scores": ("x", "y")}),
    ],
)
def test_scores_become_winner_loser_and_margin(read, listed, header, options):
    graph = read(f"{header}\na,3,b,1\na,0.1,c,0.3\nb,2,d,2", **options)
    assert listed(graph) == [("a", "b", 2), ("c", "a", 0.2)]
    assert (graph["left_out_draws"], graph["reversed_negative"]) == (1, 0)


def test_a_draw_needs_no_winner(read, listed):
    graph = read("winner,loser,Draw\na,b,FALSE\n,,yes\nb,c,")
    assert (listed(graph), graph["left_out_draws"]) == ([("a", "b"), ("b", "c")], 1)


def test_negative_weights_need_a_choice(read, listed):
    text = "from,to,rating\na,b,2\nc,a,-3"
    with pytest.raises(ValueError, match=r'Line 3 .*negative="reverse"'):
        read(text)
    turned, dropped = read(text, negative="reverse"), read(text, negative="drop")
    assert (listed(turned), turned["reversed_negative"]) == ([("a", "b", 2), ("a", "c", 3)], 1)
    assert (dropped.vs["name"], dropped["left_out_negative"]) == (["a", "b"], 1)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (",b,2024-01-31,1,", "nothing in column 'from'"),
        ("a,#REF!,2024-01-31,1,", "'#REF!' in column 'to'"),
        ("a,b,2024-02-30,1,", "'2024-02-30' in column 'date'"),
        ("a,b,17,1,", "'17' in column 'date'"),
        ("a,b,2024-01-31,nan,", "'nan' in column 'weight'"),
        ("a,b,2024-01-31,1e999,", "'1e999' in column 'weight'"),
        ("a,b", "nothing in column"),
        ("a,b,2024-01-31,1,5,", "6 cells where 5"),
        ("FROM,TO,date,weight,note", "repeats the header"),
    ],
)
def test_a_bad_row_is_named_by_its_line_or_skipped_and_counted(read, listed, row, fault):
    text = f'# c\nfrom,to,date,weight,note\n\na,b,2024-01-31,1,"x\ny"\n{row}\nb,a,2024-01-31,2,'
    with pytest.raises(ValueError, match=f"Line 6 .*{fault}.*skip_bad_rows=True"):
        read(text)
    graph = read(text, skip_bad_rows=True)
    assert listed(graph) == [("a", "b", DAY, 1), ("b", "a", DAY, 2)]
    assert (graph["rows"], graph["left_out_bad"], graph["comment_lines"]) == (3, 1, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n3 4 1082040961\n4 5 1082040962", "Line 1 has 2 cells"),
        ("a b NA\nb c 1082040961", "Line 1 has 'NA'"),
        ("from,to\n1,2\n2,3\nTotal,5", "Line 4 is a row of totals"),
    ],
)
def test_first_and_last_rows_are_checked_like_the_others(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize("notes", [('"open', "x", "x"), ('"open', "x", '"shut"'), ('"', '"', "x")])
def test_a_stray_quote_never_swallows_rows(read, notes):
    text = "from,to,note\n" + "".join(f"a,b,{note}\n" for note in notes)
    with pytest.raises(ValueError, match="Line 2 opens a quote"):
        read(text, skip_bad_rows=True)


def test_skipping_every_row_is_an_error(read):
    with pytest.raises(ValueError, match="No row can be read"):
        read("from,to,time\na,b,soon", skip_bad_rows=True)


def test_a_header_alone_is_a_graph_without_edges(read):
    with pytest.warns(UserWarning, match="no edges"):
        graph = read("from,to,time,weight\n")
    assert (graph.is_directed(), graph.vcount(), graph["rows"]) == (True, 0, 0)


def test_the_counts_survive_graphml(read, tmp_path):
    graph = read(
        "winner,loser,draw\na,b,no\na,b,yes\na,?,no\na,,no", unknown="?", skip_bad_rows=True
    )
    graph.write_graphml(str(tmp_path / "g.graphml"))
    loaded = igraph.Graph.Read_GraphML(str(tmp_path / "g.graphml"))
    assert [loaded[f"left_out_{why}"] for why in ("draws", "unknown", "bad")] == [1, 1, 1]
    assert loaded["read_as"] == "source: winner; target: loser; draws: draw"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"source": "from"}, "both source= and target="),
        ({"source": "who", "target": "to"}, "no column 'who'"),
        ({"source": 0, "target": 0}, "Two options"),
        ({"weights": 7}, "no column 7"),
        ({"weights": -1}, "no column -1"),
        ({"weights": [1, 2]}, "weights must be a name"),
        ({"time": True}, "time must be a name"),
        ({"scores": "x"}, "two columns"),
        ({"negative": "flip"}, "'reverse', 'drop'"),
        ({"header": 0}, "True or False"),
        ({"separator": "::"}, "one character"),
        ({"encoding": "klingon"}, "no encoding"),
    ],
)
def test_a_wrong_option_is_named(read, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read("from,to,time\n1,2,3", **options)
