"""Standings and periods say what their definitions say, worked out here one vertex at a time."""

import math
import pickle
from datetime import date, datetime, timedelta
from fractions import Fraction
from itertools import combinations
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs

COLUMNS = ["name", "position", "rank", "standing", "won", "lost", "last_seen"]


def rows(table, columns=COLUMNS):
    return list(zip(*(getattr(table, column).tolist() for column in columns), strict=True))


def by_definition(g, h, t, silence):
    edges = [e for e in g.es if e.source != e.target and e["weight"] and e["time"] <= t]
    seen = {v: e["time"] for e in sorted(edges, key=lambda e: e["time"]) for v in e.tuple}
    rank = {v: h.at(t)[v] for v in seen if t - seen[v] <= silence}
    table = []
    for v in rank:
        others = [rank[u] for u in rank if u != v]
        below = sum((r > rank[v]) + (r == rank[v]) / 2 for r in others)
        won = sum(e["weight"] for e in edges if e.source == v)
        lost = sum(e["weight"] for e in edges if e.target == v)
        position = 1 + sum(r < rank[v] for r in others)
        standing = pytest.approx(below / len(others) if others else 1)
        table.append((v, position, rank[v], standing, won, lost, seen[v]))
    usual = 2 * sum(e["weight"] for e in g.es if e.source != e.target) / g.vcount()
    return sorted(table, key=lambda r: (r[1], (r[5] - r[4]) / (r[4] + r[5] + usual), -r[4], r[0]))


@pytest.mark.parametrize("bin", [None, 4])
@pytest.mark.parametrize("seed", range(6))
def test_standings_at_any_time(random_graph, seed, bin):
    g = random_graph(seed, vertices=9, edges=40, times=20)
    h = g.agony_fluc(lam=1, bin=bin).with_presence(3)
    for t in [-1, 0.5, *range(25)]:
        assert rows(h.standings(t)) == by_definition(g, h, t, 3)
    assert h.standings() == h.standings(max(g.es["time"]))


@pytest.mark.parametrize("bin", [None, 4])
@pytest.mark.parametrize("seed", range(6))
def test_periods_and_their_standings(random_graph, seed, bin):
    g = random_graph(seed, vertices=14, edges=90, times=20)
    g.es["time"] = [t + 10 * (t > 9) for t in g.es["time"]]  # Two periods stay empty.
    h = g.agony_fluc(lam=0.5, bin=bin).with_presence(6)
    periods, standings, before, all_rows = h.periods(5), h.standings(every=5), {}, []
    assert periods.time.tolist() == list(range(0, 30, 5))
    provisional = set(standings.name[standings.provisional])
    for i, start in enumerate(periods.time):
        end = min(start + 4, max(g.es["time"]))
        table = by_definition(g, h, end, 6)
        all_rows += [(end, *row) for row in table]
        rank = {row[0]: row[2] for row in table}
        edges = [e for e in g.es(time_ge=start, time_le=end, weight_gt=0) if e.source != e.target]
        agony, weight = sum(h.edge_agony[e.index] for e in edges), sum(e["weight"] for e in edges)
        pairs = combinations(rank.keys() & before.keys(), 2)
        kept = [(rank[u] - rank[v]) * (before[u] - before[v]) >= 0 for u, v in pairs]
        placed = [row for row in table if row[0] not in provisional] or table
        assert periods.leaders[i] == tuple(row[0] for row in placed if row[1] == placed[0][1])
        assert rows(periods, ["present", "edges", "levels", "score", "stability"])[i] == (
            len(rank),
            len(edges),
            len(set(rank.values())),
            pytest.approx(1 - agony / weight if edges else math.nan, nan_ok=True),
            pytest.approx(np.mean(kept) if kept else math.nan, nan_ok=True),
        )
        before = rank
    assert rows(standings, ["time", *COLUMNS]) == all_rows


def test_static_standings_list_everyone_with_a_rank(swap):
    h = swap.agony()
    assert rows(h.standings()) == [
        ("ann", 1, 0, 1, 7, 4, None),
        ("bob", 2, 1, 0.5, 5, 6, None),
        ("cy", 3, 2, 0, 0, 2, None),
    ]
    assert h.standings().to_pandas().last_seen.isna().all()
    assert h.standings().to_polars()["last_seen"].null_count() == 3
    with pytest.raises(ValueError, match="a static result has no times"):
        h.standings(every="1y")


@pytest.mark.parametrize("seed", range(3))
def test_standings_among_some_are_those_of_all_less_the_others(random_graph, seed):
    g = random_graph(seed, vertices=12, edges=80, times=20)
    h, some = g.agony_fluc(1, penalty="logistic", prior=1, resolution=2), [1, 4, 5, 8, 11]
    columns = ["time", "name", "rank", "strength", "low", "won"]
    table, everyone = h.standings(every=5, among=some), h.standings(every=5)
    assert rows(table, columns) == [row for row in rows(everyone, columns) if row[1] in some]
    for time, rank, position in rows(table, ["time", "rank", "position"]):
        assert position == 1 + np.count_nonzero(table.rank[table.time == time] < rank)
    for form in (set(some), pd.Series(some, dtype=float), map(str, some), g.vs.select(some)):
        assert h.standings(every=5, among=form) == table


def test_among_may_be_one_name_or_none_and_tells_of_unknown_names(swap):
    h = swap.agony()
    assert rows(h.standings(among="cy"), COLUMNS[:4]) == [("cy", 1, 2, 1)]
    assert len(h.standings(among=[])) == 0
    assert "no vertex is named eve" in str(h.standings(among=["cy", "eve"]))


def test_a_bootstrap_stands_by_its_mean_ranks(swap):
    b = swap.agony_bootstrap(draws=20)
    assert b.standings(4).rank.tolist() == sorted(b.at(4)[:3])
    assert set(b.with_presence(1).standings(3).name) == {"ann", "bob"}


def test_a_draw_is_half_won_and_half_lost():
    g = igraph.Graph([(0, 1), (1, 0)], directed=True, edge_attrs={"weight": [0.5, 0.5]})
    assert rows(g.agony().standings(), COLUMNS[1:6]) == [(1, 0, 0.5, 0.5, 0.5)] * 2


def test_the_order_of_the_edges_does_not_matter():
    frame = pd.DataFrame({"source": list("dcba"), "target": list("zzzz"), "time": 1})
    for edges in (frame, frame[::-1]):
        assert agony_rs.agony_fluc(edges).standings().name.tolist() == list("abcdz")


def test_a_date_covers_its_day_where_ranks_are_daily():
    times = [datetime(2020, 1, 1, 9), datetime(2020, 1, 1, 15), datetime(2020, 1, 2, 9)]
    g = igraph.Graph([(0, 1), (1, 2), (2, 3)], directed=True, edge_attrs={"time": times})
    for bin in ("1D", "1y"):
        assert g.agony_fluc(bin=bin).standings("2020-01-01").name.tolist() == [0, 1, 2]
        assert g.agony_fluc(bin=bin).standings("2020-01-01T12:00").name.tolist() == [0, 1]


OSLO = ZoneInfo("Europe/Oslo")


@pytest.mark.parametrize(
    ("times", "every", "starts", "first_end"),
    [
        ([date(2020, 1, 5), date(2020, 4, 1)], "1mo", 4, date(2020, 1, 31)),
        (["1899-05-01", "1902-01-01"], "1y", 4, "1899-12-31"),
        ([pd.Timestamp(2020, 1, 1), pd.Timestamp(2020, 1, 6)], "1W", 2, pd.Timestamp(2020, 1, 5)),
        (np.array(["2001", "2004"], "M8[Y]"), "1y", 4, np.datetime64("2001-12-31")),
        (
            [datetime(2021, 3, d, 9, tzinfo=OSLO) for d in (27, 30)],
            "1D",
            4,
            datetime(2021, 3, 27, 23, 59, 59, tzinfo=OSLO),
        ),
        ([0.05, 0.75], 0.1, 8, 0.05),
        ([1, 4], 1.5, 3, 1),
        ([2**62, 2**62 + 9], 4, 3, 2**62 + 3),
        ([Fraction(1, 3), Fraction(7, 2)], 1, 4, Fraction(1, 3)),
    ],
)
def test_periods_are_in_the_terms_that_went_in(times, every, starts, first_end):
    h = igraph.Graph([(0, 1), (1, 0)], directed=True).agony_fluc(0.1, time=times)
    periods, standings = h.periods(every), h.standings(every=every)
    assert periods.edges.tolist() == [1, *[0] * (starts - 2), 1]
    assert periods.leaders.tolist() == [(0,)] * (starts - 1) + [(1,)]
    assert (standings.time[0], standings.time[-1]) == (first_end, times[-1])
    for table in (periods, standings):
        assert len(table.to_pandas()) == len(table.to_polars()) == len(table)
        assert pickle.loads(pickle.dumps(table)) == table


def test_a_table_prints_in_aligned_columns(swap):
    swap.vs["name"] = ["李娜", "bob\x1b", "cy", "dee"]
    standings = swap.agony_fluc().standings(2)
    assert str(standings).splitlines() == [
        "Standings at 2: 3 present",
        "  provisional  fewer than 10 contests stand behind all of the rows",
        "  hindsight    later results shape this table too; "
        "hindsight=False gives the one known then",
        "  position  name     rank  standing  won  lost  last_seen  provisional",
        "         1  李娜        0     1.000    6     0          2          yes",
        "         2  bob\\x1b     1     0.500    1     6          2          yes",
        "         3  cy          2     0.000    0     1          1          yes",
    ]
    assert len(ElementTree.fromstring(standings._repr_html_()).findall(".//tbody/tr")) == 3
    assert list(standings.to_pandas()) == standings.to_polars().columns == COLUMNS
    assert standings != swap.agony_fluc().standings(4)


def test_a_long_table_prints_the_top_of_its_latest_periods(company):
    standings = company.agony_fluc(lam=5).standings(every="1W")
    *_, last_row, remark = str(standings).splitlines()
    assert last_row.split()[0] == str(standings.time[-1])
    assert remark == f"  36 of {len(standings):,} rows; to_pandas() has all."


@pytest.mark.parametrize("edges", [[], [(0, 0)]])
def test_a_network_without_ranks_has_empty_tables(edges):
    g = igraph.Graph(2, edges, directed=True, edge_attrs={"time": [1] * len(edges)})
    h = g.agony_fluc()
    for table in (
        h.standings(),
        h.standings(3),
        h.standings(every=1),
        h.standings(hindsight=False),
        g.agony().standings(),
    ):
        assert len(table) == len(table.to_pandas()) == 0
        assert "name" in str(table)
    assert h.with_presence(2).periods(1).present.tolist() == [0] * len(edges)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"t": 5}, TypeError, "the argument t has time 5"),
        ({"every": 5}, TypeError, "every=5 is a number, but the times are dates"),
        ({"every": "yearly"}, ValueError, "every='yearly' is not understood"),
        ({"every": timedelta(seconds=1)}, ValueError, "more than 1,000,000 periods"),
        ({"t": "2020-01-01", "every": "1y"}, TypeError, "not both"),
        ({"hindsight": "no"}, TypeError, "hindsight must be True or False"),
        ({"among": ["ann"]}, ValueError, "no name in the argument among"),
        ({"among": np.array([True, False])}, TypeError, "among takes names"),
    ],
)
def test_a_bad_argument_is_named(options, error, message):
    times = [datetime(2020, 1, 1, 9), datetime(2021, 1, 1)]
    h = igraph.Graph([(0, 1), (1, 0)], directed=True).agony_fluc(time=times)
    with pytest.raises(error, match=message):
        h.standings(**options)
