"""Each plot shows the numbers of its result."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import igraph
import numpy as np
import pytest
from matplotlib import dates, pyplot

import agony_rs


def rows(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def test_the_heat_map_has_each_rank_at_its_vertex_and_time(small_company):
    h = small_company.agony_fluc(lam=1, bin="1mo")
    ax, bar = h.plot().axes
    [cells], names = ax.collections, rows(ax)
    drawn = {}
    for path, rank in zip(cells.get_paths(), cells.get_array(), strict=True):
        (start, top), (end, bottom) = path.get_extents().get_points()
        name = names[round((top + bottom) / 2)]
        drawn |= {(name, day): rank for day in h[name] if start <= dates.date2num(day) < end}
    assert drawn == {(name, day): rank for name in h.names for day, rank in h[name].items()}
    assert ax.yaxis_inverted()
    assert bar.yaxis_inverted()
    means = [np.mean(list(h[name].values())) for name in names]
    assert means == sorted(means)


def test_a_quiet_vertex_that_changes_keeps_its_row(words):
    edges = [(0, v) for v in range(1, 60)] * 9 + [(60, 61), (61, 60)]
    h = igraph.Graph(edges, directed=True).agony_fluc(0.1, time=[0] * (len(edges) - 1) + [1])
    text = words(h.plot(kind="heatmap"))
    assert {"60", "61"} <= set(text)
    assert "40 of 62 vertices: the busiest, and the busiest that change." in text


def test_steps_follow_the_ranks_within_the_bounds():
    g = igraph.Graph([(0, 1), (1, 2), (0, 3), (2, 1), (1, 0)], directed=True)
    h = g.agony_fluc(lam=0.1, time=[1, 1, 1, 2, 2])
    [ax] = h.plot(vertices=[0, 3]).axes
    assert ax.lines[0].get_xydata().tolist() == [[1, 0], [2, 0], [2, 2], [3, 2]]
    assert ax.collections[1].get_paths()[0].get_extents().intervaly.tolist() == [1, 2]
    assert ax.yaxis_inverted()


def test_a_result_without_bounds_has_no_band(swap):
    [ax] = swap.agony_seg().plot(vertices="ann").axes
    assert (len(ax.lines), len(ax.collections)) == (1, 0)


def test_eras_are_divided_by_lines(swap):
    assert {line.get_xdata()[0] for line in swap.agony_eras(2).plot().axes[0].lines} == {3}


def test_the_time_line_marks_each_rise_and_fall(company):
    h = company.agony_fluc(lam=5)
    [ax] = h.plot(kind="changes").axes
    names, moves = rows(ax), h.change_points()
    rose = moves.after < moves.before
    for marks, expected in zip(ax.collections[1:], (moves[rose], moves[~rose]), strict=True):
        drawn = {(names[int(y)], dates.num2date(x).date()) for x, y in marks.get_offsets()}
        assert drawn == set(zip(expected.vertex, expected.time, strict=True)) != set()


def test_each_strand_joins_one_name_and_slopes_as_its_rank_does(swap):
    h = swap.agony_fluc(lam=1)
    [ax] = h.plot(kind="flows").axes
    left, right = (dict(zip(a.get_yticks(), rows(a), strict=True)) for a in (ax, *ax.child_axes))
    assert len(ax.lines) == 3
    for line in ax.lines:
        start, end = line.get_ydata()[[0, -1]]
        first, *_, last = h[left[start]].values()
        assert left[start] == right[end]
        assert np.sign(end - start) == np.sign(last - first)


def test_ribbons_count_the_vertices_of_each_level():
    edges = [(0, v) for v in range(1, 101)] + [(v, 0) for v in range(1, 101)]
    h = igraph.Graph(edges, directed=True).agony_fluc(0, time=[0] * 100 + [1] * 100)
    [ax] = h.plot(kind="flows").axes
    assert rows(ax) == ["rank 0 (1)", "rank 1 (100)"]
    assert rows(ax.child_axes[0]) == ["rank 0 (100)", "rank 1 (1)"]


def test_the_layout_has_a_layer_a_rank_and_one_for_the_unranked(swap):
    h = swap.agony()
    layout = h.layout()
    assert isinstance(layout, igraph.Layout)
    assert [y for _, y in layout] == [*h[:3], h.levels]
    assert len(igraph.Graph(directed=True).agony().layout()) == 0


def test_the_layout_undoes_the_crossings_of_a_shuffled_tree():
    order = np.random.default_rng(0).permutation(13).tolist()
    tree = igraph.Graph.Tree(13, 3, mode="out").permute_vertices(order)
    layout = tree.agony().layout()
    assert len({tuple(point) for point in layout}) == 13
    lower = sorted((layout[v][0], layout[u][0]) for u, v in tree.get_edgelist() if layout[u][1])
    assert [parent for _, parent in lower] == [-1, -1, -1, 0, 0, 0, 1, 1, 1]


def test_the_path_is_agony_against_fluctuation(swap, words):
    path = swap.agony_path()
    figure = path.plot()
    x, y = figure.axes[0].lines[0].get_data()
    assert (list(x), list(y)) == (list(path.fluctuation), list(path.agony))
    assert {"λ = 0", f"λ = {path.lam[-1]:.3g}"} <= set(words(figure))


def test_the_curve_marks_the_chosen_price(small_company, words):
    curve = small_company.agony_fluc("auto", bin="1mo", folds=2).cross_validation
    [ax] = curve.plot().axes
    assert list(ax.lines[0].get_ydata()) == list(curve.accuracy)
    assert list(ax.lines[-1].get_ydata()) == [curve.accuracy.max()]
    assert {"0", f"{curve.best:g}", "∞"} <= set(words(ax.figure))


@pytest.mark.parametrize("lam", [1, 0.3, np.inf])
def test_the_histogram_holds_every_copy(swap, words, lam):
    test = swap.agony_test(lam, null="time", draws=30)
    [ax] = test.plot().axes
    assert sum(bar.get_height() for bar in ax.patches) == 30
    assert ax.lines[0].get_xdata()[0] == test.observed
    assert f"Permutation test: p = {test.pvalue:.3g}" in words(ax.figure)


def test_the_bootstrap_shows_means_and_intervals(swap):
    b = swap.agony_bootstrap(draws=20)
    assert set(b.plot(vertices="bob").axes[0].lines[0].get_ydata()) == set(b["bob"].values())
    [ax] = b.plot(at=4).axes
    assert list(ax.lines[0].get_xdata()) == sorted(b.at(4)[:3])
    ann = np.flatnonzero(b.vertex == 0)[-1]
    interval = ax.collections[0].get_segments()[rows(ax).index("ann")]
    assert list(interval[:, 0]) == [b.low[ann], b.high[ann]]


TOKYO = datetime(2024, 3, 4, 9, tzinfo=ZoneInfo("Asia/Tokyo"))


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([date(2001, 1, 1), date(2005, 1, 1)], "2004"),
        (["1873-03", "1873-06"], "May 1873"),
        ([date(2021, 5, 10), date(2021, 5, 20)], "17 May 2021"),
        ([TOKYO, TOKYO + timedelta(hours=2)], "10:00 04 Mar"),
        ([date(2001, 1, 1), date(9999, 12, 31)], "6000"),
        ([date(2001, 1, 9)] * 2, "00:00 09 Jan"),
        ([1_700_000_000, 1_700_090_000], "1700100000"),
        ([2**62, 2**62 + 3], f"time after {2**62}"),
        ([-0.5, 0.25], "0.0"),
        ([7, 7], "7"),
    ],
)
def test_the_time_axis_is_in_the_terms_that_went_in(words, times, expected):
    h = igraph.Graph([(0, 1), (1, 0)], directed=True).agony_fluc(0.1, time=times)
    assert expected in words(h.plot(vertices=0))


def test_vertices_are_named_as_for_predict(swap):
    h = swap.agony_fluc()
    for vertices in (["cy", "ann", "cy"], [2, 0], np.array([2, -4]), swap.vs[2, 0]):
        assert rows(h.plot(vertices=vertices, kind="heatmap").axes[0]) == ["cy", "ann"]
    swap.vs["name"] = [3, 2, 1, 0]
    assert rows(swap.agony_fluc().plot(vertices=1, by_name=True, kind="heatmap").axes[0]) == ["1"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"vertices": ["eve"]}, KeyError, "no vertex is named 'eve'"),
        ({"vertices": 9}, IndexError, "vertices has 9"),
        ({"vertices": []}, ValueError, "vertices is empty"),
        ({"measure": "score"}, ValueError, "measure must be"),
        ({"since": 9}, ValueError, "leave nothing of the record, which runs from 1 to 4"),
        ({"kind": "pie"}, ValueError, "kind must be"),
        ({"ax": [None]}, TypeError, "ax must be one Matplotlib Axes"),
    ],
)
def test_a_bad_argument_is_named_and_opens_no_figure(swap, options, error, message):
    with pytest.raises(error, match=message):
        agony_rs.agony_fluc(swap).plot(**options)
    assert not pyplot.get_fignums()
