"""The name of each line, where it lies on no line and no other name. Lengths are in points."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from agony_rs._plots.canvas import ROW, Canvas, as_typed, width_of

_GAP = 9
_NEARBY = [(x, y) for y in (0, 7, -7, 12, -12) for x in (1, 0, -1) if y or x == 1]
"""Where to try a name by the end of its line: right of it, centred or left; and how far up."""
_CLEARANCE = 2


def write_names(canvas: Canvas, lines: list[Line2D]) -> list[Annotation]:
    """Each line's label in the right margin, so that the layout leaves room for it."""
    ax, names = canvas.ax, []
    for line in lines:
        text, (_, y) = str(line.get_label()), _end(line)
        names.append(
            ax.annotate(
                text,
                (1, y),
                (_GAP, 0),
                xycoords=ax.get_yaxis_transform(),
                textcoords="offset points",
                va="center",
                color=line.get_color(),
                annotation_clip=False,
                zorder=6,
                **as_typed([text]),
            )
        )
    return names


def place_names(canvas: Canvas, lines: list[Line2D], names: list[Annotation]) -> None:
    """Moves the name of a line that stops early to its end, if there is room; the rest apart."""
    canvas.settle()
    ax, in_margin = canvas.ax, []
    to_points = 72 / canvas.figure.dpi
    frame = Bbox(ax.bbox.get_points() * to_points)
    drawn = [line.get_transform().transform(line.get_xydata()) * to_points for line in ax.lines]
    # The lines are steps, so each of their pieces is a box without width or height.
    pieces = np.concatenate([np.stack([xy[:-1], xy[1:]], axis=1) for xy in drawn])
    taken = np.sort(pieces[np.isfinite(pieces).all(axis=(1, 2))], axis=1)
    for line, name in zip(lines, names, strict=True):
        x, y = ax.transData.transform(_end(line)) * to_points
        stops_early = x < frame.x1 - _GAP
        if stops_early:
            ax.scatter(*_end(line), s=9, color=line.get_color(), zorder=4)
        if stops_early and (box := _free_box(x, y, width_of(name.get_text()), frame, taken)):
            name.xy, name.xycoords = _end(line), "data"
            name.set(position=(box.x0 - x, box.y0 + box.height / 2 - y))
            name.set_bbox({"boxstyle": "square,pad=0.05", "fc": "white", "lw": 0, "alpha": 0.7})
            taken = np.append(taken, [box.get_points()], axis=0)
        else:
            in_margin.append((y, stops_early, name))

    in_margin.sort(key=lambda entry: entry[0])
    heights = _apart(np.array([y for y, *_ in in_margin]), frame.y0 + ROW / 2, frame.y1 - ROW / 2)
    for (y, stops_early, name), height in zip(in_margin, heights, strict=True):
        name.set_position((_GAP, height - y))
        if not stops_early and abs(height - y) > 2:  # A level link would read as a minus.
            link = {"arrowstyle": "-", "color": name.get_color(), "lw": 0.5, "shrinkA": 1}
            places: dict[str, Any] = {"xycoords": name.xycoords, "textcoords": "offset points"}
            ax.annotate("", name.xy, name.xyann, arrowprops=link, annotation_clip=False, **places)


def _end(line: Line2D) -> tuple[float, float]:
    points = np.asarray(line.get_xydata())
    x, y = points[np.isfinite(points).all(axis=1)][-1]
    return x, y


def _free_box(x: float, y: float, width: float, frame: Bbox, taken: NDArray[Any]) -> Bbox | None:
    """The first place near a point that is within the frame and meets none of the taken boxes."""
    for side, up in _NEARBY:
        left = x + side * 5 + (side - 1) * width / 2
        box = Bbox.from_bounds(left, y + up - 4, width, 8)
        low, high = box.padded(_CLEARANCE).get_points()
        meets = ((taken[:, 0] < high) & (taken[:, 1] > low)).all(axis=1)
        if frame.count_contains(box.corners()) == 4 and not meets.any():
            return box
    return None


def _apart(wanted: NDArray[np.float64], bottom: float, top: float) -> NDArray[np.float64]:
    """Heights near these sorted ones that are a row apart, and between the limits if they fit."""
    below = ROW * np.arange(len(wanted))
    slack = wanted - below
    slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return np.asarray(slack.clip(bottom, top - below.max(initial=0)) + below)
