"""Strengths are drawn with their intervals, and the provisional are marked."""

import igraph
import numpy as np
import pytest


def rows(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


@pytest.fixture(scope="module")
def h():
    """A league of 32 over 20 rounds, and a guest who beats its best three times."""
    random = np.random.default_rng(0)
    ends = np.sort([random.permutation(32).reshape(16, 2) for _ in range(60)]).reshape(-1, 2)
    ends = np.where(random.random((len(ends), 1)) < 0.2, ends[:, ::-1], ends)
    g = igraph.Graph([*ends.tolist(), *[(32, 0)] * 3], directed=True)
    g.vs["name"] = [*(f"team{i}" for i in range(32)), "guest"]
    g.es["time"] = [*(np.arange(len(ends)) // 48).tolist(), 0, 10, 19]
    return g.agony_fluc(5, penalty="logistic", resolution=16, prior=0.05).with_presence(np.inf)


def test_a_league_is_drawn_whole_with_a_dot_and_a_bar_for_each(h, words):
    table = h.standings(scale="elo")
    assert (table.name[0], table.provisional.tolist()) == ("guest", [True] + [False] * 32)
    [ax] = table.plot().axes
    assert [row.split("  ")[0] for row in rows(ax)] == table.name.tolist()
    assert rows(ax)[0].endswith("1st")
    for dots, bars, own in zip(ax.lines, ax.collections, (slice(1, None), [0]), strict=False):
        assert dots.get_xdata().tolist() == table.strength[own].tolist()
        assert [bar[:, 0].tolist() for bar in bars.get_segments()] == np.c_[table.low, table.high][
            own
        ].tolist()
    assert "strength (Elo)" in words(ax.figure)


@pytest.mark.parametrize("bin", [None, 3])
def test_a_line_of_strength_is_that_of_the_standings(h, bin):
    if bin:
        table = h._record.contests
        g = igraph.Graph(np.c_[table.source, table.target].tolist(), directed=True)
        g.vs["name"] = h.names
        h = g.agony_fluc(5, time=table.time + 1, bin=bin, penalty="logistic", prior=0.05)
        h = h.with_presence(np.inf)
    [ax] = h.plot(vertices="team5").axes
    x, y = ax.lines[0].get_data()
    band = ax.collections[0].get_paths()[0]
    for time in (3, 9, 18):
        row = h.track(["team5"], [time])
        assert y[np.searchsorted(x, time + 0.1)] == pytest.approx(row.strength[0])
        heights = [row.low[0] - 0.01, row.low[0] + 0.01, row.high[0] - 0.01, row.high[0] + 0.01]
        assert band.contains_points([(time + 0.1, y) for y in heights]).tolist() == [0, 1, 1, 0]


def test_a_provisional_vertex_is_no_leader_in_any_plot(h, words):
    for figure in (h.plot(kind="leaders"), h.standings(every=5).plot(), h.periods(5).plot()):
        text = words(figure)
        assert "guest" not in text
        assert h.standings(provisional=False).name[0] in text
    assert "shares the lead" not in text


def test_only_the_logistic_penalty_has_strengths(swap):
    with pytest.raises(ValueError, match="needs the logistic penalty"):
        swap.agony_fluc().plot(measure="strength")


@pytest.mark.parametrize(
    ("arrivals", "expected"),
    [(False, "old was passed by 3 in contests."), (True, "old was overtaken by 3 newcomers.")],
)
def test_the_plot_says_which_kind_a_fall_is(words, arrivals, expected):
    edges = [("old", "low", t) for t in (0, 1)] + [(young, "old", 1) for young in "abc"]
    edges += [("old", young, 0) for young in "abc" if not arrivals]
    h = igraph.Graph.TupleList(edges, directed=True, edge_attrs="time").agony_fluc(0.1)
    assert expected in " ".join(words(h.plot(vertices="old", measure="standing")))
