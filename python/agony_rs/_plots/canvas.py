"""The axes, colours and lettering that all plots share. Lengths are in points."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Transform, offset_copy
from numpy.typing import ArrayLike

from agony_rs._plots.fonts import families_for

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness,
# with a dark red in place of their yellow, which is too pale for a line or a name.
BLUE, VERMILION = "#0072B2", "#D55E00"
PALETTE = (BLUE, VERMILION, "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#882255")
INK, GREY, PALE = "#333333", "#A0A0A0", "#F1F1F1"

FONT = 8
ROW = 11
"""The height that one line of labels needs."""
AS_TYPED: dict[str, Any] = {"fontsize": FONT, "parse_math": False, "usetex": False}
"""Text properties under which ``$`` and ``_`` are ordinary characters."""

_LONGEST_NAME = 40
_MARGINS = 90

Range = tuple[float, float]


class Canvas:
    """The user's axes, or new ones that grow to hold what is drawn."""

    def __init__(
        self, ax: Axes | None, *, width: float = 500, height: float = 250, is_own: bool = False
    ) -> None:
        """`is_own` says that `ax` is a panel of a figure that we made."""
        self.is_own = is_own or ax is None
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(figsize=(width / 72, height / 72), layout="constrained")[1]
        elif not isinstance(ax, Axes):
            raise TypeError(f"ax must be one Matplotlib Axes, not a {type(ax).__name__}.")
        self.ax: Axes = ax
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=FONT)

    @property
    def figure(self) -> Figure:
        figure: Any = self.ax.figure
        return figure.figure  # type: ignore[no-any-return]  # The root, also of a subfigure.

    @property
    def size(self) -> tuple[float, float]:
        """The width and height of the axes."""
        box, scale = self.ax.bbox, 72 / self.figure.dpi
        return box.width * scale, box.height * scale

    def rows(self, most: int, height: float = ROW) -> int:
        """How many rows fit, up to `most`."""
        return most if self.is_own else int(np.clip(0.9 * self.size[1] // height, 1, most))

    def make_room(self, height: float) -> None:
        """Gives new axes about this height, within reason."""
        if self.is_own:
            self.figure.set_figheight((np.clip(height, 90, 1400) + _MARGINS) / 72)

    def limit(self, *, x: Range | None = None, y: Range | None = None) -> None:
        """Sets limits. On a shared axis they also take in what another panel shows."""
        for name, ends in (("x", x), ("y", y)):
            if ends is None:
                continue
            is_set = not getattr(self.ax, f"get_autoscale{name}_on")()
            if is_set and any(other.has_data() for other in self._sharing(name)):
                both = [*ends, *getattr(self.ax, f"get_{name}lim")()]
                ends = (min(both), max(both)) if ends[0] < ends[1] else (max(both), min(both))
            self.ax.set(**{f"{name}lim": ends})

    def _sharing(self, name: str) -> list[Axes]:
        """The other axes that share the axis "x" or "y"."""
        group = getattr(self.ax, f"get_shared_{name}_axes")()
        return [other for other in group.get_siblings(self.ax) if other is not self.ax]

    def name_rows(self, labels: Sequence[str], *, right: bool = False) -> None:
        """Labels the rows 0, 1, ... from the top: every second, third, ... if not all fit."""
        self.limit(y=(max(len(labels), 1) - 0.5, -0.5))
        self.settle()
        every = int(np.ceil(np.ptp(self.ax.get_ylim()) * (FONT + 1) / self.size[1])) or 1
        self.label_side(np.arange(len(labels))[::every], labels[::every], right=right)

    def label_side(self, y: ArrayLike, labels: Sequence[str], *, right: bool = False) -> None:
        side: Any = self.ax.secondary_yaxis("right") if right else self.ax
        if not right and self._sharing("y"):  # Shared ticks would give all panels these labels.
            self.ax.tick_params(axis="y", left=False, labelleft=False)
            self.ax.spines["left"].set_visible(False)
            side = self.ax.secondary_yaxis("left")
        side.set_yticks(y, labels, color=INK, **as_typed(labels))
        side.tick_params(axis="y", length=0)
        side.spines["right" if right else "left"].set_visible(False)

    def label_axes(self, x: str, y: str) -> None:
        self.ax.set_xlabel(x, fontsize=FONT + 1)
        self.ax.set_ylabel(y, fontsize=FONT + 1)

    def beside(self, share: float) -> dict[str, Any]:
        """Where a colour bar of this share of the height goes, as arguments of ``colorbar``."""
        if self._sharing("x"):  # The axes must stay as wide as those above and below.
            return {"cax": self.ax.inset_axes((1.02, 1 - share, 0.025, share))}
        place = {"shrink": share, "aspect": 14, "anchor": (0, 1), "fraction": 0.05, "pad": 0.02}
        return {"ax": self.ax, **place}

    def below_the_axis(self) -> Transform:
        """The coordinates of the axes, moved down past the labels of the horizontal axis."""
        ticks = [tick.get_text() for tick in self.ax.get_xticklabels()]  # None on a shared axis.
        lines = max((tick.count("\n") + 1 for tick in ticks), default=0) + bool(
            self.ax.get_xlabel()
        )
        down = (lines + 1.2) * ROW
        return offset_copy(self.ax.transAxes, self.figure, y=-down, units="points")

    def settle(self) -> None:
        """Lays a new figure out, so that `size` is what the labels have left."""
        if self.is_own and (engine := self.figure.get_layout_engine()):
            engine.execute(self.figure)

    def say_empty(self, title: str, why: str = "No vertex has a rank.") -> Figure:
        self.ax.set_axis_off()
        return self.finish(title, why)

    def finish(self, title: str, *notes: str) -> Figure:
        """Writes the title, and under it the notes that say what is shown."""
        self.settle()
        width = self.size[0]
        letters = max(int(width / (0.6 * (FONT + 2))), 16)
        lines = textwrap.wrap(
            " ".join(filter(None, map(str.strip, notes))), max(int(width / (0.56 * FONT)), 20)
        )
        self.ax.annotate(
            "\n".join(lines),
            (0, 1),
            (0, 5),
            xycoords="axes fraction",
            textcoords="offset points",
            va="bottom",
            color=INK,
            **as_typed(lines),
        )
        self.ax.set_title(
            textwrap.fill(title, letters),
            loc="left",
            pad=9 + 1.22 * FONT * max(len(lines), 1),  # So that titles side by side line up.
            fontsize=FONT + 2,
            fontweight="bold",
        )
        return self.figure


def label(name: Any) -> str:
    """A name on one line. A very long one loses its middle, since names differ at their ends."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def as_typed(texts: Sequence[str]) -> dict[str, Any]:
    """The properties for text that holds names: `AS_TYPED`, in fonts that have their letters."""
    return AS_TYPED | {"fontfamily": families_for(texts)}


def width_of(text: str) -> float:
    font = FontProperties(family=families_for([text]), size=FONT)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def with_commas(value: float, _position: float) -> str:
    """A tick's number with separators of thousands."""
    return f"{value:,.12g}"
