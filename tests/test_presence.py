"""Who counts as present: by the default rule, by a longest silence, and by a table."""

import io
import math
import pickle
from datetime import date, datetime, timedelta

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pytest

import agony_rs

DAY = 86_400


def present(h, t=None, **options):
    return set(h.standings(t, **options).name)


def contests(times, away=lambda vertex, time: False, size=12, seed=0):
    """A random contest at each time, between two who are not away."""
    ends = np.random.default_rng(seed).random((len(times), size)).argsort()[:, :2].tolist()
    kept = [i for i, t in enumerate(times) if not any(away(v, t) for v in ends[i])]
    edges, times = [ends[i] for i in kept], [times[i] for i in kept]
    return igraph.Graph(size, edges, directed=True, edge_attrs={"time": times})


@pytest.mark.parametrize("seed", range(5))
def test_nobody_leaves_a_steady_group_by_chance(seed):
    h = contests(range(3000), size=30, seed=seed).agony_fluc(math.inf)
    assert h.periods(300).present.tolist() == [30] * 10


def test_a_vertex_comes_goes_and_returns():
    def away(vertex, t):
        return {0: t < 500, 1: t > 500, 2: 300 < t < 700}.get(vertex, False)

    h = contests(range(1000), away).agony_fluc()
    missing = [set(range(12)) - present(h, t) for t in (200, 400, 600, 800, None, 10**6)]
    assert missing == [{0}, {0, 2}, {1, 2}, {1}, {1}, {1}]
    assert "11 at the end (absent in a silence of" in str(h)


@pytest.mark.parametrize("bin", [None, "1D"])
def test_nobody_leaves_while_nobody_watches(bin):
    start, days = datetime(2020, 1, 6, 9), [d for d in range(70) if d % 7 < 3 and not 20 < d < 42]
    times = [start + timedelta(day, minutes=m) for day in days for m in range(120)]
    h = contests(times, lambda v, t: v == 0 and 48 < (t - start).days < 60).agony_fluc(bin=bin)
    for day, hour in [(1, -6), (5, 0), (30, 0), (42, 0), (63, 2)]:
        assert len(h.standings(start + timedelta(day, hours=hour))) == 12
    assert present(h, start + timedelta(54)) == set(range(1, 12))


def test_in_a_yearly_census_whoever_misses_a_year_is_absent():
    years = [date(year, 1, 1) for year in range(1990, 2002) for _ in range(100)]
    h = contests(years, lambda v, t: v == 0 and t.year > 1995).agony_fluc()
    assert h.periods("1y").present.tolist() == [12] * 6 + [11] * 6


def season(teams, rounds, places, wins_needed, *, start=0, seed=0):
    """Weekly rounds over two days, and then series between the first teams until one is left."""
    random, games = np.random.default_rng(seed), []
    for week in range(rounds):
        order = random.permutation(teams).tolist()
        pairs = zip(order[::2], order[1::2], strict=True)
        games += [(a, b, start + 7 * week + random.integers(2)) for a, b in pairs]
    alive, day = list(teams[:places]), start + 7 * rounds
    while half := len(alive) // 2:
        for winner, loser in zip(alive[:half], alive[half:], strict=True):
            series = [(loser, winner)] * random.integers(wins_needed)
            series += [(winner, loser)] * wins_needed
            games += [(*game, day + 4 * number) for number, game in enumerate(series)]
        alive, day = alive[:half], day + 8 * wins_needed
    return pd.DataFrame(games, columns=["source", "target", "time"])


@pytest.mark.parametrize(
    ("teams", "rounds", "places", "wins_needed"),
    [
        (18, 34, 8, 1),
        (18, 34, 8, 3),
        (30, 82, 16, 4),
        (12, 22, 4, 2),
        (32, 3, 16, 1),
        (16, 0, 16, 1),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_the_last_table_of_a_season_has_all_its_teams(teams, rounds, places, wins_needed, seed):
    games = season(range(teams), rounds, places, wins_needed, seed=seed)
    assert present(agony_rs.agony_fluc(games, math.inf)) == set(range(teams))


def test_a_team_that_withdrew_is_not_in_the_last_table():
    games = season(range(18), 34, 8, 3).query("time < 140 or (source != 17 and target != 17)")
    assert present(agony_rs.agony_fluc(games, math.inf)) == set(range(17))


def test_relegated_teams_end_their_season_and_are_gone_early_in_the_next():
    promoted = [*range(15), 18, 19, 20]
    games = pd.concat([season(range(18), 34, 8, 3), season(promoted, 8, 0, 1, start=365)])
    h = agony_rs.agony_fluc(games, math.inf)
    assert present(h, 360) == set(range(18))
    assert present(h, 360, hindsight=False) == set(range(18))
    assert present(h) == set(promoted)


def test_half_of_a_group_that_splits_off_drops_out():
    h = contests(range(3000), lambda vertex, t: vertex < 6 and t > 2000).agony_fluc(math.inf)
    assert present(h) == set(range(6, 12))


def test_a_few_edges_send_nobody_away():
    g = igraph.Graph([(0, 1), (1, 2), (2, 3)], directed=True)
    for times in ([1, 2, 3], [1, 1, 1], [1, 2, 300]):
        assert len(g.agony_fluc(time=times).standings()) == 4


@pytest.fixture
def h():
    """ann is seen in January, bob in January and June, and 007 in June."""
    g = igraph.Graph([(0, 1), (1, 2)], directed=True, vertex_attrs={"name": ["ann", "bob", "007"]})
    return g.agony_fluc(time=[datetime(2020, 1, 31), datetime(2020, 6, 1, 12)])


@pytest.mark.parametrize("silence", ["29D", "1mo", timedelta(29), np.timedelta64(29, "D")])
def test_a_longest_silence_follows_the_calendar(h, silence):
    limited = h.with_presence(silence)
    assert present(limited, "2020-02-29") == {"ann", "bob"}
    assert present(limited, "2020-02-29T00:00:01") == set()
    assert present(limited) == {"bob", "007"}


def test_presence_leaves_the_result_as_it_was_and_survives_a_pickle(h):
    limited = h.with_presence("1D")
    assert (list(limited), limited.verify()) == (list(h), True)
    assert len(h.standings()) == len(limited.with_presence(math.inf).standings()) == 3
    assert "2 at the end (absent after a silence of 1D)" in str(limited)
    loaded = pickle.loads(pickle.dumps(limited))
    assert loaded == limited != h == limited.with_presence(None)
    assert loaded.standings() == limited.standings()


def test_exact_times_survive_a_pickle():
    h = igraph.Graph([(0, 1), (1, 2)], directed=True).agony_fluc(time=[1, 8], bin=10)
    assert present(pickle.loads(pickle.dumps(h)), 5) == {0, 1}


STAYS = """name,start,end
ann,2020-01-01,2020-01-31
ann,2020-01-15,2020-02-10
ann,2020-05-01,2020-05-31
bob,,
007,2020-05-01,
unseen,2020-01-01,
"""
MARKS = """Date,ann,bob,007,unseen
2020-06-01,0,1,1,1
2020-01-01,1,1,0,1
2020-02-11,0,1,0,1
2020-05-01,1,1,1,1
"""


@pytest.mark.parametrize("text", [STAYS, MARKS], ids=["stays", "marks"])
@pytest.mark.parametrize(
    "form", [str, lambda path: path, pd.read_csv, lambda x: pl.read_csv(x, try_parse_dates=True)]
)
def test_a_table_decides_who_is_listed(h, tmp_path, text, form):
    (path := tmp_path / "presence.csv").write_text(text)
    h = h.with_presence(form(path))
    assert present(h, "2020-02-10T23:59") == {"ann", "bob"}
    assert present(h, "2020-02-11") == {"bob"}
    assert present(h) == {"bob", "007"}
    may = h.standings("2020-05-31").to_pandas().set_index("name")
    assert may.last_seen.isna().to_dict() == {"ann": False, "bob": False, "007": True}


def test_an_edge_in_absence_is_warned_of_by_name(h):
    stays = pd.DataFrame({"name": ["ann", "bob"], "start": ["2020-01-01", "2020-03-01"]})
    with pytest.warns(UserWarning, match="bob at 2020-01-31 00:00; 007 at 2020-06-01") as caught:
        assert present(h.with_presence(stays.assign(end=None))) == {"ann", "bob"}
    assert caught[0].filename == __file__


def test_numbers_serve_as_names_and_times():
    h = igraph.Graph([(0, 1), (1, 2)], directed=True).agony_fluc(time=[2000, 2005])
    stays = pd.DataFrame({"name": [0, 1, 2], "start": 2000, "end": [2003, math.nan, 2005]})
    assert h.with_presence(stays).periods(1).present.tolist() == [3, 3, 3, 3, 2, 2]


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("name,start,end\nann,2020-02-01,2020-01-01", ValueError, "'ann' ends before it starts"),
        ("name,start,end\nann,2020-02-01,\nbob,soon,", ValueError, "'soon' in column 'start'"),
        ("name,start,end\nann,2020-02-01,\n,2020-02-01,", ValueError, "has no name"),
        ("name,start,end\neve,2020-02-01,", ValueError, "no name in the presence table"),
        ("name,start,end\nann,1,2", TypeError, "the network's times are dates"),
        ("name,x,a,b\nann,f,2020-01-01,2020-02-01", ValueError, "columns name, start and end"),
        ("date,ann\n2020-01-01,2", ValueError, "'2' in column 'ann'"),
        ("date,ann\n2020-01-01,1\n2020-01-01,0", ValueError, "have the same time"),
    ],
)
def test_a_faulty_table_is_refused(h, tmp_path, text, error, message):
    (path := tmp_path / "presence.csv").write_text(text)
    with pytest.raises(error, match=message):
        h.with_presence(path)


@pytest.mark.parametrize(
    ("presence", "error", "message"),
    [
        (90, TypeError, "presence=90 is a number, but the times are dates"),
        ("0D", ValueError, "must be a positive"),
        ("ninety days", FileNotFoundError, "neither a file nor a length of time"),
        ([1, 2], TypeError, "presence must be"),
    ],
)
def test_a_faulty_argument_is_refused(h, presence, error, message):
    with pytest.raises(error, match=message):
        h.with_presence(presence)


def test_stays_on_a_binned_timeline():
    g = igraph.Graph([(0, 1), (1, 2), (1, 2), (0, 1), (0, 2)], directed=True)
    h = g.agony_fluc(time=[1, 5, 15, 21, 29], bin=10).with_presence(2)
    stays = np.column_stack(h._record.presence.on_timeline(h._record.contests))
    assert stays.tolist() == [[0, 0, 0], [0, 2, 2], [1, 0, 2], [2, 0, 2]]


def seconds(day):
    return int(np.datetime64(day, "s").astype(np.int64))


@pytest.mark.parametrize("bin", [None, DAY])
def test_a_removed_parakeet_is_the_only_one_missing(real_graph, bin):
    g = real_graph("monk_parakeet_2021")
    h = g.agony_fluc(math.inf, bin=bin)
    removed = {"05-14": [], "05-23": ["BBB"], "06-09": ["GPG"], "06-27": ["OPP"], "07-04": []}
    for day, birds in removed.items():
        assert set(g.vs["name"]) - present(h, seconds(f"2021-{day}")) == set(birds)


def test_the_off_season_keeps_its_players_and_retirement_does_not(real_graph):
    h = real_graph("atp_2000_2024").agony_fluc(math.inf)
    assert {"Roger Federer", "Rafael Nadal"} <= present(h, seconds("2006-12-31"))
    assert {"Jannik Sinner", "Novak Djokovic"} <= present(h)
    assert not {"Roger Federer", "Pete Sampras"} & present(h, seconds("2022-12-31"))


def test_the_published_presence_table_is_read(data_folder):
    path = data_folder / "raw" / "ex-presence.txt"
    h = agony_rs.read(data_folder / "raw" / "ex-sequence.txt").agony_fluc().with_presence(path)
    marks = pd.read_csv(path, sep="\t", index_col=0)
    assert h.periods("1D").present.tolist() == marks.sum(axis=1).tolist()


def test_nobody_long_silent_stays_where_a_record_of_bursts_thins_out(data_folder):
    table = agony_rs.read(data_folder / "enron.csv.gz").agony_fluc(np.inf, bin="1D").standings()
    assert max(table.last_seen) - min(table.last_seen) < np.timedelta64(90, "D")


@pytest.mark.parametrize("header", ["id,start_date,end_date", "ID,Start Date,End Date", "who,a,b"])
def test_stays_are_found_under_other_headers(header):
    games = "date,winner,loser\n2024-01-05,a,b\n2024-03-05,a,c\n"
    stays = "\na,2024-01-01,2024-12-31\nb,2024-01-01,2024-01-31\nc,2024-03-01,2024-12-31\n"
    h = (
        agony_rs.read(io.StringIO(games))
        .agony_fluc(lam=1)
        .with_presence(io.StringIO(header + stays))
    )
    assert h.standings("2024-03-05").name.tolist() == ["a", "c"]
