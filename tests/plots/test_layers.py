"""The layered picture has each vertex on its level, and the upsets between them."""

import igraph
import numpy as np
import pytest
from matplotlib import pyplot

import agony_rs


def seats(ax):
    return {text.get_text(): text.get_position() for text in ax.texts if not hasattr(text, "xy")}


def levels(ax):
    """The label of the band in which each name is."""
    labels, centres = [x.get_text() for x in ax.get_yticklabels()], ax.get_yticks()
    bands = [band.get_window_extent().transformed(ax.transData.inverted()) for band in ax.patches]
    bands = [next(band for band in bands if band.containsy(y)) for y in centres]
    both = list(zip(labels, bands, strict=True))
    return {
        name: next(x for x, band in both if band.containsy(y)) for name, (_, y) in seats(ax).items()
    }


def arrows(ax):
    """The names nearest to the two ends of each arrow."""
    names, places = zip(*seats(ax).items(), strict=True)
    ways = (x._path_original.vertices for x in ax.patches if hasattr(x, "get_arrowstyle"))
    return {
        tuple(names[np.hypot(*(places - end).T).argmin()] for end in way[[0, -1]]) for way in ways
    }


def test_150_vertices_are_all_named_on_their_levels_and_keep_their_columns(words, covered):
    h = agony_rs.datasets.company(people=150, movers=20, noise=0.2).agony_fluc(3, bin="1mo")
    days = ["2024-03-01", "2024-12-01"]
    figure = h.plot(kind="layers", at=days)
    assert {f"Levels at {day}" for day in days} <= set(words(figure))
    assert covered(figure) == []
    for ax, day in zip(figure.axes, days, strict=True):
        rank = dict(zip(h.names, h.at(day), strict=True))
        assert levels(ax) == {name: f"rank {rank[name]}" for name in h.standings(day).name}
        assert len(seats(ax)) == 150
        assert {rank[source] > rank[target] for source, target in arrows(ax)} == {True}
    before, after = map(seats, figure.axes)
    assert all(before[name][0] == after[name][0] for name in before)
    _, rose, fell, _ = (len(marks.get_offsets()) for marks in figure.axes[1].collections)
    steps = h.at(days[1]) - h.at(days[0])
    assert (rose, fell) == (sum(steps < 0), sum(steps > 0)) != (0, 0)


@pytest.mark.parametrize("size", [5, 12])
def test_an_upset_is_a_win_on_balance_over_a_higher_level(size):
    last = size - 1
    edges = [(u, v) for u in range(size) for v in range(u + 1, size) if (u, v) != (0, last)] * 20
    edges += [(last, 0), (3, 2)]  # 3 beat 2 once, but not on balance.
    [ax] = igraph.Graph(edges, directed=True).agony().plot().axes
    assert arrows(ax) == {(str(last), "0")}
    assert ax.yaxis_inverted()


def test_a_panel_has_only_those_present_and_the_edges_of_its_window(swap):
    h = swap.agony_fluc(np.inf).with_presence(0.5)
    figure, axes = pyplot.subplots(1, 2)
    assert h.plot(at=[2, 4], window=1, ax=axes) is figure
    assert [set(seats(ax)) for ax in axes] == [{"ann", "bob"}, {"ann", "bob", "cy"}]
    assert [arrows(ax) for ax in axes] == [set(), {("bob", "ann")}]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"at": []}, ValueError, "at must hold 1 to 12 times"),
        ({"at": "2024-01-01"}, TypeError, "times are numbers"),
        ({"at": [1, 2], "ax": [None]}, ValueError, "one Axes for each of the 2 times"),
        ({"at": 1, "since": 2}, TypeError, "since= does not apply"),
        ({"at": 1, "kind": "steps"}, TypeError, "at= does not apply"),
    ],
)
def test_a_bad_argument_is_named_and_opens_no_figure(swap, options, error, message):
    with pytest.raises(error, match=message):
        swap.agony_fluc().plot(**options)
    assert not pyplot.get_fignums()


def test_a_close_field_is_drawn_in_parts_of_a_level():
    g = igraph.Graph([(0, 1), (1, 0), (1, 2), (2, 1)], directed=True)
    h = g.agony(
        weights=[165, 100, 128, 100], penalty="logistic", resolution=16
    )  # Odds of e^0.5, e^0.25.
    assert levels(h.plot().axes[0]) == {"0": "level 0", "1": "level 0.5", "2": "level 0.75"}


def test_only_a_move_with_evidence_is_coloured(small_company):
    h = small_company.agony_fluc(lam=1)
    days, moves = ["2024-01-15", "2024-12-15"], h.moves()
    after = h.plot(kind="layers", at=days, moves=moves).axes[1]
    colours = {text.get_text(): text.get_color() for text in after.texts}
    coloured = {name for name in h.names if colours.get(name, "#333333") != "#333333"}
    assert set() < coloured <= set(moves.name[moves.q <= 0.05])
    assert len(coloured) < sum(h.at(days[0]) != h.at(days[1]))


def test_an_order_is_drawn_as_its_matrix():
    wins = [("b", "a")] * 3 + [("a", "c")] * 2 + [("c", "b")]
    [ax] = igraph.Graph.TupleList(wins, directed=True).agony_order().plot().axes
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["b", "a", "c"]
    cells = {text.get_position(): text.get_text() for text in ax.texts[:-1]}
    assert cells == {(1, 0): "3", (2, 1): "2", (0, 2): "1"}
