"""The marks on moves that have evidence."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._plots.canvas import INK, Canvas


@dataclass(frozen=True, eq=False)
class Marks:
    """One entry per move."""

    track: NDArray[np.intp]
    """The index of the track that it belongs to."""
    x: NDArray[np.float64]
    rose: NDArray[np.bool_]
    key: str
    """A sentence on what the marks mean."""

    def draw(self, canvas: Canvas, y: NDArray[Any], colour: str | list[str]) -> None:
        colours = np.broadcast_to(colour, len(y))
        for marker, which in (("^", self.rose), ("v", ~self.rose)):
            if which.any():
                canvas.ax.scatter(
                    self.x[which],
                    y[which],
                    s=30,
                    c=colours[which].tolist(),
                    marker=marker,
                    edgecolors=INK if colour == "white" else "white",
                    linewidths=0.6,
                    zorder=5,
                )
