"""Plots draw absence as absence, and the tables draw what they hold."""

import pickle

import igraph
import numpy as np
import pandas as pd
import pytest
from matplotlib import dates


def rows(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def cells(ax, name):
    """The start, end and value of each cell in a row of a heat map."""
    row, drawn = rows(ax).index(name), ax.collections[0]
    boxes = (path.get_extents() for path in drawn.get_paths())
    both = zip(boxes, drawn.get_array(), strict=True)
    return [(*box.intervalx.round(6), value) for box, value in both if box.containsy(row)]


@pytest.fixture
def reigns():
    """ann leads at times 0 to 9, is away, and is last from 20 to 29; bob is above cy throughout."""
    edges = [("bob", "cy", t) for t in range(30)] + [("ann", "bob", t) for t in range(10)]
    edges += [("cy", "ann", t) for t in range(20, 30)]
    return igraph.Graph.TupleList(edges, directed=True, edge_attrs="time")


@pytest.fixture
def h(reigns):
    return reigns.agony_fluc(lam=1, ties="steady").with_presence(0.5)


def test_an_absence_is_left_white(h, words):
    ax = h.plot().axes[0]
    assert cells(ax, "ann") == [(0, 10, 0), (20, 30, 3)]
    assert "White is absence." in words(ax.figure)
    x, y = h.plot(vertices="ann").axes[0].lines[0].get_data()
    assert x[np.isnan(y)].tolist() == [10, 20]


def test_a_standing_changes_with_those_present(h):
    ax = h.plot(measure="standing").axes[0]
    assert cells(ax, "bob") == [(0, 10, 0.5), (10, 30, 1)]
    ax = h.plot(measure="standing", since=15, until=25).axes[0]
    assert cells(ax, "cy") == [(15, 20, 0), (20, 25, 0.5)]
    assert ax.get_xlim() == (15, 25)


def test_a_level_has_one_colour_whoever_is_drawn(h):
    alone, together = (h.plot(kind="heatmap", vertices=v).axes[0] for v in ("cy", None))
    assert alone.collections[0].to_rgba(2) == together.collections[0].to_rgba(2)


@pytest.mark.parametrize("measure", ["rank", "standing"])
def test_nothing_changes_inside_an_era(measure):
    edges = [(0, 1, 0), (0, 2, 0), (0, 2, 0), (1, 0, 1), (1, 0, 1), (2, 1, 4), (2, 1, 5), (1, 0, 5)]
    h = igraph.Graph.TupleList(edges, directed=True, edge_attrs="time").agony_eras(2)
    ax = h.plot(measure=measure).axes[0]
    assert {cell[0] for name in "012" for cell in cells(ax, name)} == {0, *h.eras} == {0, 1}


def test_a_large_network_shows_its_leaders_bold_while_they_lead(words):
    edges = [(king, v, t) for t, king in enumerate(["old", "old", "new"]) for v in range(50)]
    edges += [("new", "old", 2), ("old", 0, 2), (0, "new", 0)]
    h = igraph.Graph.TupleList(edges, directed=True, edge_attrs="time").agony_fluc(0.1)
    ax = h.plot().axes[0]
    assert {"old", "new", "standing (1 is the top)"} <= set(words(ax.figure))
    bold = [line.get_xydata() for line in ax.lines[1::2]]
    assert [xy[xy[:, 1] == 1, 0].tolist() for xy in bold] == [[0, 2], [2, 3]]


def test_the_leaderboard_is_the_top_of_the_table(company, words):
    standings = company.agony_fluc(lam=5).standings()
    [ax] = standings.plot().axes
    count = len(rows(ax))
    assert [row.split()[0] for row in rows(ax)] == standings.name[:count].tolist()
    assert list(ax.lines[0].get_xdata()) == standings.standing[:count].tolist()
    assert f"{standings.won[0]} : {standings.lost[0]}" in words(ax.figure)


def test_standings_by_period_are_lines(h, words):
    [ax] = h.standings(every=10).plot().axes
    np.testing.assert_array_equal(ax.lines[0].get_ydata()[::2], [1, np.nan, 0])
    assert {"ann", "bob"} <= set(words(ax.figure))


def test_the_succession_has_a_row_for_each_leader_in_turn(h, words):
    periods = pickle.loads(pickle.dumps(h.periods(10)))
    [ax] = periods.plot().axes
    assert rows(ax) == ["ann", "bob"]
    sole_leads = [patch.get_data() for patch in ax.patches[2::3]]
    assert [list(x.values < x.baseline) for x in sole_leads] == [[1, 0, 0], [0, 1, 1]]
    assert "leads" in words(ax.figure)
    assert rows(periods.plot(since=10).axes[0]) == ["bob"]


def test_tables_say_when_nobody_is_present(h, words):
    never = pd.DataFrame({"name": ["ann"], "start": [-9], "end": [-8]})
    with pytest.warns(UserWarning, match="calls them absent"):
        nobody = h.with_presence(never)
    for table in (nobody.standings(), nobody.standings(every=10), nobody.periods(10)):
        assert "Nobody is present." in words(table.plot())
    for options in ({}, {"kind": "leaders"}, {"kind": "flows", "measure": "standing"}):
        assert "No vertex has a rank." in words(nobody.plot(**options))


def marks(ax, collections):
    """The row's name and the time of each mark."""
    points = (point for marks in collections for point in marks.get_offsets())
    return {(rows(ax)[int(y)], dates.num2date(x).date()) for x, y in points}


def test_only_moves_with_evidence_are_marked(small_company, words):
    h = small_company.agony_fluc(lam=1)
    moves = h.moves()
    evident = moves.q <= 0.05
    expected = set(zip(moves.name[evident], moves.time[evident], strict=True))
    assert 0 < len(expected) < len(moves)

    ax = h.plot(moves=moves).axes[0]
    changes = h.change_points()
    steps = {
        (name, changes.time[(changes.vertex == name) & (changes.time <= day)][-1])
        for name, day in expected
    }
    assert marks(ax, ax.collections[1:]) == steps
    assert len(h.plot().axes[0].collections) == 1
    [ax] = moves.plot().axes
    assert marks(ax, ax.collections[1::2]) == expected
    assert "Moves with evidence (q ≤ 0.05)" in words(ax.figure)
    assert f"None of the {len(moves)} moves has any." in words(moves.plot(q=0))

    name, day = min(steps)
    [ax] = h.plot(vertices=name, moves=True).axes
    assert [dates.date2num(day), h[name][day]] in ax.collections[1].get_offsets().tolist()


def test_the_moves_of_another_network_are_refused(small_company, h):
    with pytest.raises(ValueError, match="other vertices"):
        h.plot(moves=small_company.agony_fluc(lam=5).moves())
    with pytest.raises(TypeError, match="moves must be"):
        h.plot(moves="yes")
