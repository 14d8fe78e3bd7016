"""`h.update(file)` reads the file as the record was read."""

import io
import pickle

import pandas as pd
import pytest

import agony_rs

SCORES = "date,home,away,hg,ag,kind,n\n"
GAMES = "2024-01-06,ann,bob,2,0,cup,3\n2024-01-13,bob,cy,0,1,cup,1\n"
ROUND = "2024-01-20,cy,Anne,4,1,cup,2\n2024-01-20,bob,ann,1,1,cup,5\n2024-01-20,bob,cy,7,0,fun,1\n"
NAMED = {"scores": ["hg", "ag"]}
RECORDS = {
    "swapped sides": (
        "source,target,time\n",
        "a,b,1\nb,c,2\n",
        "a,c,3\n",
        {"source": "target", "target": "source"},
    ),
    "scores": (SCORES, GAMES, ROUND, NAMED),
    "weights": (SCORES, GAMES, ROUND, NAMED | {"weights": "n"}),
    "no weights": (SCORES, GAMES, ROUND, NAMED | {"weights": None}),
    "event": (SCORES, GAMES, ROUND, NAMED | {"event": "date"}),
    "where": (SCORES, GAMES, ROUND, NAMED | {"where": {"kind": ["cup"]}}),
    "rename": (SCORES, GAMES, ROUND, NAMED | {"rename": {"Anne": "ann"}}),
    "draws that come later": (SCORES, GAMES, ROUND, NAMED | {"keep_draws": True}),
    "codes that come later": (
        "time,home,away,result\n",
        "1,a,b,H\n2,b,c,H\n",
        "3,a,c,A\n4,c,b,D\n",
        {},
    ),
    "marks of draws that come later": (
        "time,winner,loser,result\n",
        "1,a,b,win\n",
        "3,a,c,win\n4,c,b,draw\n",
        {},
    ),
    "the order of a date": ("date,winner,loser\n", "25/01/2024,a,b\n", "01/02/2024,b,a\n", {}),
    "no away win": (
        "time,team1,team2,score1,score2\n",
        "1,a,b,0,1\n",
        "".join(f"2,t{i},a,1,0\n" for i in range(12)),
        {},
    ),
    "no header": ("", "a b 7\nb c 8\n", "c a 9\n", {"source": 1, "target": 0, "time": 2}),
    "races": (
        "year,race,who,pts\n",
        "2023,x,a,9\n2023,x,b,5\n",
        "2024,y,a,1\n2024,y,c,8\n",
        dict(layout="races", source="who", target="race", result="pts", result_is="highest-wins"),
    ),
}


def rows(h):
    """All that the result knows of each edge."""
    table = h._record.contests
    columns = [table.name_array[table.source], table.name_array[table.target], table.weights]
    columns += [x for x in (table.time, table.draw, table.event, table.margin) if x is not None]
    return list(zip(*columns, *table.covariates.values(), strict=True))


@pytest.mark.parametrize("name", RECORDS)
@pytest.mark.parametrize("way", ["file", "frame", "graphml", "pickle"])
def test_an_update_gives_what_one_file_of_all_rows_gives(name, way, tmp_path):
    header, first, further, options = RECORDS[name]
    graph = agony_rs.read(io.StringIO(header + first), **options)
    if way == "graphml":
        graph.write_graphml(str(tmp_path / "record.graphml"))
        graph = agony_rs.read(tmp_path / "record.graphml")
        if "time" not in graph.edge_attributes():  # igraph writes no dates.
            graph.es["time"] = agony_rs.read(io.StringIO(header + first), **options).es["time"]
    h = graph.agony_fluc(lam=1)
    h = pickle.loads(pickle.dumps(h)) if way == "pickle" else h
    new = io.StringIO(header + further)
    new = pd.read_csv(new) if way == "frame" and header else new
    whole = agony_rs.read(io.StringIO(header + first + further), **options)
    assert rows(h.update(new)) == rows(whole.agony_fluc(lam=1))


def test_a_file_of_another_kind_is_guessed_with_a_warning():
    graph = agony_rs.read(io.StringIO("boss,worker\na,b\n"), source="boss", target="worker")
    with pytest.warns(UserWarning, match="'boss' as its source"):
        h = graph.agony().update(io.StringIO("winner,loser\nb,c\n"))
    assert list(h) == [0, 1, 2]


def test_a_column_that_was_named_may_not_be_missing():
    graph = agony_rs.read(io.StringIO("from,to,calls\na,b,3\n"), weights="calls")
    with pytest.raises(ValueError, match="no column 'calls'"):
        graph.agony().update(io.StringIO("from,to\nb,c\n"))


@pytest.mark.parametrize(
    ("options", "named"),
    [({}, []), ({"home": "team1"}, []), ({"home": "at", "covariates": "rest"}, ["home", "rest"])],
)
def test_the_contests_know_which_covariates_were_named(options, named):
    text = "team1,team2,score1,score2,at,rest\na,b,1,0,H,2\nb,c,0,1,A,1\n"
    h = agony_rs.read(io.StringIO(text), **options).agony()
    assert h._record.contests.named_covariates == named
