"""Fixtures that look at a figure as a reader would."""

from itertools import combinations

import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.text import Text

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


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
        for one, other in combinations(boxes, 2):
            assert not boxes[one].overlaps(boxes[other]), f"{one} overlaps {other}"
        return [text.get_text().replace("\n", " ") for text in boxes]

    return read
