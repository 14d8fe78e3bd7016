"""Fixtures that look at a figure as a reader would."""

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.path import Path
from matplotlib.text import Text

import agony_rs
from agony_rs._plots.canvas import Canvas

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(autouse=True)
def _lay_out_only_what_is_looked_at(request, monkeypatch):
    """Fitting the margins is most of a plot's time, and changes none of the data that it holds."""
    if not {"words", "covered", "tmp_path"} & set(request.fixturenames):
        monkeypatch.setattr(Canvas, "lay_out", lambda canvas: None)


@pytest.fixture
def small_company():
    """A third of the names and messages, which makes plots and moves quicker."""
    return agony_rs.datasets.company(people=14, messages=2000, movers=4)


@pytest.fixture
def words(monkeypatch):
    """Draws a figure, checks that no text overlaps another or leaves the page, and returns all."""

    def read(figure):
        boxes, draw = {}, Text.draw

        def record(text, renderer):
            draw(text, renderer)
            if text.get_visible() and text.get_text():
                boxes[text] = text.get_window_extent(renderer).padded(-1)

        with monkeypatch.context() as patch:
            patch.setattr(Text, "draw", record)
            figure.draw(figure.canvas.get_renderer())
        for text, box in boxes.items():
            assert figure.bbox.count_contains(box.corners()) == 4, f"{text} is cut off"
        corners = np.array([box.get_points() for box in boxes.values()]).reshape(-1, 2, 2)
        reaches = (corners[:, None, 1] >= corners[None, :, 0]).all(axis=2)
        texts = list(boxes)
        assert not [(texts[i], texts[j]) for i, j in np.argwhere(np.triu(reaches & reaches.T, 1))]
        return [text.get_text().replace("\n", " ") for text in boxes]

    return read


@pytest.fixture
def covered():
    """The names within a figure's axes that a line, curve or arrow runs through."""

    def find(figure):
        figure.draw(renderer := figure.canvas.get_renderer())
        found = []
        for ax in figure.axes:
            strokes = [*ax.lines, *(patch for patch in ax.patches if patch.get_linewidth())]
            paths = [x.get_path().transformed(x.get_transform()) for x in strokes]
            pieces = [Path(x) for path in paths for x in path.to_polygons(closed_only=False)]
            for text in filter(Text.get_text, ax.texts):
                box = text.get_window_extent(renderer)
                if any(piece.intersects_bbox(box, filled=False) for piece in pieces):
                    found.append(text.get_text())
        return found

    return find
