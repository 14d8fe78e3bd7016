"""Every plot of vertices can be read, whatever their number, names and room."""

import re
from functools import cache, partial

import igraph
import numpy as np
import pytest
from matplotlib import font_manager, pyplot

import agony_rs

PLOTS = {
    "levels": lambda g, **options: g.agony().plot(**options),
    **{
        kind: lambda g, kind=kind, **options: g.agony_fluc(0).plot(kind=kind, **options)
        for kind in ("heatmap", "steps", "leaders", "flows", "changes")
    },
    "layers": lambda g, **options: g.agony_fluc(0).plot(at=1, **options),
    "means": lambda g, **options: g.agony_bootstrap(draws=2).plot(**options),
    "intervals": lambda g, **options: g.agony_bootstrap(draws=2).plot(at=1, **options),
}
every_plot = pytest.mark.parametrize("plot", PLOTS.values(), ids=PLOTS)


@cache
def crowd(size=200):
    """More vertices than any plot holds."""
    ends = np.random.default_rng(0).integers(size, size=(3 * size, 2))
    g = igraph.Graph(size, ends.tolist(), directed=True)
    g.vs["name"] = [f"{'Wolfgang ' * (i % 3)}{i}" for i in range(size)]
    g.es["time"] = [i % 3 for i in range(len(ends))]
    return g


@every_plot
def test_names_are_drawn_as_typed(plot, words):
    names = ["_ann", r"$\bad{$", "a$b$c_d"]
    g = igraph.Graph([(0, 1), (1, 2), (1, 2), (2, 0)], directed=True, vertex_attrs={"name": names})
    g.es["time"] = [0, 0, 1, 1]
    shown = set(words(plot(g)))
    assert set(names) <= shown or (plot is PLOTS["leaders"] and names[0] in shown)


@every_plot
def test_a_crowd_is_cut_down_and_the_plot_says_so(plot, words):
    assert re.search(r"\d+ of [\d,]+ vertices", " ".join(words(plot(crowd()))))


@every_plot
def test_a_plot_fits_the_small_axes_that_it_is_given(plot, words):
    figure, ax = pyplot.subplots(figsize=(5, 3), layout="constrained")
    assert plot(crowd(), ax=ax) is figure
    assert ax.get_title("left").replace("\n", " ") in words(figure)
    assert figure.get_size_inches().tolist() == [5, 3]
    assert len(pyplot.get_fignums()) == 1


@every_plot
def test_a_plot_says_when_there_is_nothing_to_draw(plot, words, swap):
    empty = igraph.Graph(2, directed=True, edge_attrs={"time": []})
    for figure in (plot(empty), plot(swap, vertices="dee")):
        assert {"No vertex has a rank.", "No rank changes."} & set(words(figure))


@pytest.mark.parametrize("kind", ["levels", "flows"])
def test_a_deep_hierarchy_is_cut_down_too(kind, words):
    down = [(v, v + 1) for v in range(299)]
    g = igraph.Graph(down + [(v, u) for u, v in down], directed=True)
    g.es["time"], g.es["weight"] = [0] * 299 + [1] * 299, [900] * 299 + [90] * 299
    expected = {"levels": "ranks 285 to 299", "flows": "ranks 285 to 299 (15)"}
    assert expected[kind] in words(PLOTS[kind](g))


def test_a_long_name_keeps_its_ends_and_one_line(swap, words):
    swap.vs["name"] = ["begin" + "x" * 200 + "end", "two\nlines", "cy", "dee"]
    text = words(agony_rs.agony_fluc(swap).plot())
    assert {"beginxxxxxxxxxxxxxxx…xxxxxxxxxxxxxxxxend", "two lines"} <= set(text)


def test_a_vertex_without_a_rank_is_listed_as_such(swap, words):
    assert "No rank in this time: dee." in " ".join(words(swap.agony_fluc().plot(vertices=[0, 3])))


def test_a_letter_that_the_usual_font_lacks_comes_from_another(swap, words):
    usual = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    name = "\N{SCRIPT SMALL G}"  # The STIX fonts that come with Matplotlib have it.
    assert ord(name) not in usual.get_charmap()
    swap.vs["name"] = [name, "bob", "cy", "dee"]
    h = swap.agony_fluc()
    for figure in (h.plot(), h.plot(vertices=0), h.periods(1).plot(), swap.agony().plot()):
        assert name in words(figure)  # A missing letter gives a warning, which is an error here.


def test_the_name_of_a_line_that_stops_early_lies_on_no_other(words, covered):
    edges = [("top", "low", t) for t in range(30)] + [("visitor", "low", t) for t in range(10)]
    edges += [("top", "guest", t) for t in range(29)]
    g = igraph.Graph.TupleList(edges, directed=True, edge_attrs="time")
    figure = g.agony_fluc().with_presence(0.5).plot(kind="steps")
    assert {"top", "low", "visitor", "guest"} <= set(words(figure))
    assert covered(figure) == []


def test_every_plot_works_on_shared_axes_and_names_no_setting(swap):
    h, b = swap.agony_fluc("auto", folds=2), swap.agony_bootstrap(draws=2)
    plots = [partial(h.plot, kind=x) for x in ("heatmap", "steps", "leaders", "flows", "changes")]
    plots += [partial(h.plot, at=2), partial(b.plot, at=2), partial(h.moves().plot, q=1)]
    results = b, swap.agony(), h.standings(), h.standings(every=2), h.periods(2), swap.agony_path()
    plots += [x.plot for x in (*results, h.cross_validation, swap.agony_test(draws=3))]
    figure, axes = pyplot.subplots(4, 4, sharex=True, sharey=True)
    for plot, ax in zip(plots, axes.flat, strict=True):
        assert plot(ax=ax) is figure
        captions = [ax.get_title("left"), *(text.get_text() for text in ax.texts)]
        assert not re.search(r"\w=|fluc\b", " ".join(captions))


def test_panels_that_share_an_axis_keep_their_own_names_and_all_their_data(swap):
    h = swap.agony_fluc()
    _, (left, right) = pyplot.subplots(1, 2, sharex=True, sharey=True)
    h.plot(kind="heatmap", vertices=["cy", "bob", "ann"], until=3, ax=left)
    h.plot(kind="heatmap", vertices=["ann"], since=3, ax=right)
    names = [[x.get_text() for x in ax.child_axes[-1].get_yticklabels()] for ax in (left, right)]
    assert names == [["cy", "bob", "ann"], ["ann"]]
    assert (left.get_xlim(), left.get_ylim()) == ((1, 5), (2.5, -0.5))
