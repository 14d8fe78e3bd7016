"""`agony_auto` chooses settings under which planted and real hierarchies read rightly."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs

DAY = 86_400
NUMBER_ONES = "Kuerten Hewitt Hewitt Roddick Federer Federer Federer Federer Nadal Federer Nadal "
NUMBER_ONES += "Djokovic Djokovic Nadal Djokovic Djokovic Murray Nadal Djokovic Nadal Djokovic "
NUMBER_ONES += "Djokovic Alcaraz Djokovic Sinner"


def league(seed=0, players=12, contests=1200, days=300, upsets=0.15, fall=True):
    """p00 is the best and p11 the worst, until p00 falls to the bottom half way through."""
    random = np.random.default_rng(seed)
    first = random.integers(players, size=contests)
    ends = np.column_stack([first, (first + random.integers(1, players, contests)) % players])
    time = random.integers(days * DAY, size=contests)
    place = np.where((ends == 0) & (time > days * DAY / 2)[:, None] & fall, players, ends)
    flip = (place[:, 0] > place[:, 1]) ^ (random.random(contests) < upsets)
    ends[flip] = ends[flip, ::-1]
    names = np.array([f"p{player:02}" for player in range(players)], dtype=object)
    return pd.DataFrame({"source": names[ends[:, 0]], "target": names[ends[:, 1]], "time": time})


def in_bursts(rows, seconds):
    repeated = rows.loc[rows.index.repeat(5)].reset_index(drop=True)
    delay = np.random.default_rng(1).integers(seconds, size=len(repeated))
    return repeated.assign(time=repeated.time + delay)


def as_dates(rows):
    return rows.assign(time=pd.to_datetime(rows.time, unit="s"))


def test_a_planted_fall_is_found_and_little_else():
    h = agony_rs.agony_auto(league())
    assert h.standings(100 * DAY).name[0] == "p00"
    assert h.standings().name[0] in ("p01", "p02")
    assert h.standings().standing[list(h.standings().name).index("p00")] < 0.2
    assert 5 * h.changes < agony_rs.agony_fluc(league()).changes
    assert h.settings["bin"] is None
    assert h.verify()


def test_one_lucky_win_does_not_reach_the_top():
    rows = league(fall=False)
    rows.loc[len(rows)] = "lucky", "p00", 5
    assert agony_rs.agony_fluc(rows, 8).standings(5).name[0] == "lucky"
    assert agony_rs.agony_auto(rows).standings(5).name[0] == "p00"


@pytest.mark.parametrize(
    ("rows", "bin"),
    [
        (as_dates(in_bursts(league(), 2)), "1min"),
        (as_dates(in_bursts(league(), 100)), "1h"),
        (as_dates(in_bursts(league(), 3600)), "1D"),
        (in_bursts(league(), 3600), DAY),
        (in_bursts(league(), 100).eval("time = time / 1e6"), 0.001),
    ],
)
def test_bursts_get_the_finest_bin_that_holds_them(rows, bin):
    h = agony_rs.agony_auto(rows)
    assert h.settings["bin"] == bin
    assert 0 < h.changes < 20  # Each burst taken for a change would give hundreds.


def test_margins_count_as_one_win_unless_they_are_named_as_the_weights():
    rows = league().assign(weight=np.random.default_rng(2).geometric(0.4, 1200))
    assert "margins" not in agony_rs.agony_auto(rows).settings  # Nobody has said what they are.
    rows.loc[0, "weight"] = 0
    g = agony_rs.read(rows, weights_are="margins")
    assert "margins" not in g.agony_auto(weights="weight").settings
    h = g.agony_auto()
    assert h.settings["margins"] == "ignore"
    assert h.standings().won.sum() == 1199
    rows = rows[1:].assign(draw=rows.time % 9 == 0)
    with_draws = agony_rs.read(rows, weights_are="margins", keep_draws=True)
    assert with_draws.agony_auto().standings().won.sum() == 1199


@pytest.mark.parametrize("keys", [["source", "target", "time"], ["source", "target"]])
def test_counts_are_kept(keys):
    rows = league(players=24, contests=6000).eval(f"time = time // {60 * DAY}")
    counts = rows.groupby(keys).size().reset_index(name="weight")
    assert agony_rs.agony_auto(counts).settings["weights"] == "weight"


SMALL = league(contests=300)
CHAIN = [(0, 1), (1, 2), (2, 3)]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (SMALL, {"k": 3}),
        (SMALL, {"penalty": "logistic"}),
        (SMALL, {"penalty": lambda x: max(0, x + 2) ** 1.5}),
        (as_dates(SMALL), {"bin": "1mo"}),
        (SMALL.drop(columns="time"), {}),
        (SMALL, {"time": None, "penalty": "logistic"}),
        (SMALL.drop(columns="time"), {"time": as_dates(SMALL).time, "weights": [1, 2, 3] * 100}),
        (SMALL.set_axis(["a", "b", "day"], axis=1), {"source": "a", "target": "b", "time": "day"}),
    ],
)
def test_the_settings_and_the_printed_call_give_the_same_ranks(rows, options):
    h = pickle.loads(pickle.dumps(agony_rs.agony_auto(rows, **options)))
    call = agony_rs.agony if isinstance(h, agony_rs.Hierarchy) else agony_rs.agony_fluc
    assert str(list(call(rows, **h.settings))) == str(list(h))  # Times keep their kind too.
    if options.get("penalty") != "logistic":  # The summary of ratings shows no settings.
        [printed] = (line.split("same as")[1] for line in str(h).splitlines() if "same as" in line)
        assert list(eval(printed, {call.__name__: call, "g": rows, "h": h})) == list(h)
    assert h.standings().name[0] in str(h)
    assert h.standings().name[0] in h._repr_html_()


def test_neither_the_order_of_rows_nor_the_seed_nor_the_workers_matter():
    rows = in_bursts(SMALL, 100)
    h = agony_rs.agony_auto(rows, seed=3)
    with ThreadPoolExecutor(3) as executor:
        other = agony_rs.agony_auto(rows.sample(frac=1, random_state=0), seed=4, executor=executor)
    assert (other.settings, str(other)) == (h.settings, str(h))


@pytest.mark.parametrize("penalty", ["agony", "squared", "logistic"])
@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("edges", [[], [(0, 0)], [(0, 1)], [(0, 1), (1, 2)], CHAIN])
def test_the_smallest_networks_keep_their_order(edges, timed, penalty):
    g = igraph.Graph(4, edges, directed=True)
    h = g.agony_auto(penalty=penalty, time=list(range(len(edges))) if timed else None)
    assert [h.predict(u, v, 0) for u, v in edges if u != v] == [1 for u, v in edges if u != v]
    assert str(h)


def test_a_bin_without_times_or_a_missing_column_is_refused():
    with pytest.raises(ValueError, match="no times"):
        agony_rs.agony_auto(SMALL.drop(columns="time"), bin="1D")
    with pytest.raises(ValueError, match="'day'"):
        agony_rs.agony_auto(SMALL, time="day")


@pytest.mark.parametrize("penalty", ["agony", "logistic"])
def test_half_a_season_of_hockey_shows_no_changes(real_graph, penalty):
    g = real_graph("nhl_2015_16")
    g = g.subgraph_edges(g.es.select(time_lt=min(g.es["time"]) + 89 * DAY))
    assert g.agony_auto(penalty=penalty).changes < 5


def test_many_votes_get_the_strengths_of_a_bradley_terry_fit(data_folder):
    g = agony_rs.read(data_folder / "raw" / "arena_counts.csv")
    (won, lost), weight = np.transpose(g.get_edgelist()), np.array(g.es["weight"])
    odds = np.ones(g.vcount())
    for _ in range(2000):  # Zermelo's iteration.
        rate = weight / (odds[won] + odds[lost])
        odds = np.bincount(won, weight) / (np.bincount(won, rate) + np.bincount(lost, rate))
    expected = dict(zip(g.vs["name"], np.log(odds) - np.log(odds).mean(), strict=True))
    table = g.agony_auto(penalty="logistic").standings()
    assert table.strength == pytest.approx([expected[name] for name in table.name], abs=0.03)


def year_end(year):
    return int(np.datetime64(f"{year}-12-31", "s").astype(int))


@pytest.mark.parametrize(("penalty", "first", "years"), [("agony", 10, 23), ("logistic", 3, 25)])
def test_the_number_one_of_tennis_is_near_the_top(real_graph, penalty, first, years):
    g = real_graph("atp_2000_2024")
    h, found = g.agony_auto(penalty=penalty), 0
    for year, surname in enumerate(NUMBER_ONES.split(), 2000):
        table = h.standings(year_end(year))
        ahead = table.name[table.rank < table.rank[first]]
        found += any(name.endswith(surname) for name in ahead)
        assert min(g.degree(list(table.name[table.position == 1]))) >= 10
    assert found >= years


def test_no_barely_seen_team_leads_football(real_graph):
    g = real_graph("football_international")
    h = g.agony_auto(weights=None)
    for year in range(1974, 2026, 4):
        table = h.standings(year_end(year))
        assert min(g.degree(list(table.name[table.position == 1]))) >= 10


def test_the_parakeets_fall_on_the_day_of_their_return(real_graph):
    h = real_graph("monk_parakeet_2021").agony_auto()
    rows = h.change_points()
    falls = {(r.vertex, str(np.datetime64(int(r.time), "s"))[5:10]) for r in rows if r[3] > r[2]}
    assert falls >= {("BBB", "05-28"), ("GPG", "06-14"), ("OPP", "07-02")}
    assert h.changes <= 40
