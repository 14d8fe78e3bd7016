"""The axes, colours and lettering that all plots share. Lengths are in points."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Transform, offset_copy
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Vertices = NDArray[np.integer[Any]]
TableData = dict[str, Any]
"""The columns of a table, with the hidden ones, whose names start with an underscore."""
Range = tuple[float, float]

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
"""The height that a title, its notes and the horizontal axis take."""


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

    def rows_that_fit(self, most: int, height: float = ROW) -> int:
        """At most `most`. New axes grow, so they hold that many."""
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
        self.lay_out()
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

    def colour_bar_place(self, share: float) -> dict[str, Any]:
        """Where a colour bar of this share of the height goes, as arguments of ``colorbar``."""
        if self._sharing("x"):  # The axes must stay as wide as those above and below.
            return {"cax": self.ax.inset_axes((1.02, 1 - share, 0.025, share))}
        place = {"shrink": share, "aspect": 14, "anchor": (0, 1), "fraction": 0.05, "pad": 0.02}
        return {"ax": self.ax, **place}

    def below_the_axis(self) -> Transform:
        """The coordinates of the axes, moved down past the labels of the horizontal axis."""
        ticks = [tick.get_text() for tick in self.ax.get_xticklabels()]  # None on a shared axis.
        lines = max((tick.count("\n") + 1 for tick in ticks), default=0)
        if self.ax.get_xlabel():
            lines += 1
        return offset_copy(self.ax.transAxes, self.figure, y=-(lines + 1.2) * ROW, units="points")

    def lay_out(self) -> None:
        """Lays a new figure out, so that `size` is what the labels have left."""
        if self.is_own and (engine := self.figure.get_layout_engine()):
            engine.execute(self.figure)

    def say_empty(self, title: str, why: str = "No vertex has a rank.") -> Figure:
        self.ax.set_axis_off()
        return self.finish(title, why)

    def finish(self, title: str, *notes: str) -> Figure:
        """Writes the title, and under it the notes that say what is shown."""
        self.lay_out()
        width = self.size[0]
        letters = max(int(width / (0.6 * (FONT + 2))), 16)
        lines = wrap(" ".join(filter(None, map(str.strip, notes))), width)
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


def selection_note(shown: int, total: int, which: str, what: str = "vertices") -> str:
    """Such as "8 of 36 vertices: the busiest."; nothing, if all are shown."""
    return f"{shown:,} of {total:,} {what}: {which}." if shown < total else ""


def round_ticks(most: Any, **options: Any) -> MaxNLocator:
    """Ticks that are 1, 2 or 5 times a power of ten apart."""
    return MaxNLocator(most, steps=[1, 2, 5, 10], **options)


def wrap(text: str, width: float) -> list[str]:
    return textwrap.wrap(text, max(int(width / (0.56 * FONT)), 20))


def label(name: Any) -> str:
    """A name on one line. A very long one loses its middle, since names differ at their ends."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def as_typed(texts: Sequence[str]) -> dict[str, Any]:
    """The properties for text that holds names: `AS_TYPED`, in fonts that have their letters."""
    return AS_TYPED | {"fontfamily": _font_families(texts)}


def width_of(text: str) -> float:
    font = font_manager.FontProperties(family=_font_families([text]), size=FONT)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def _font_families(texts: Iterable[str]) -> list[str]:
    """The user's font families, followed by any others that these texts need."""
    families = list(rcParams["font.family"])
    missing = {ord(letter) for text in texts for letter in text if not letter.isascii()}
    if not missing:
        return families
    for family in families:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        missing -= _letters_in_font(path)
    return families + list(_fallback_families(frozenset(missing))) if missing else families


@cache
def _fallback_families(letters: frozenset[int]) -> tuple[str, ...]:
    missing, families = set(letters), []
    for font in _installed_fonts():
        if found := missing & _letters_in_font(font.fname):
            families.append(font.name)
            missing -= found
            if not missing:
                break
    return tuple(families)


def _installed_fonts() -> Iterator[font_manager.FontEntry]:
    """Upright fonts: those that Matplotlib has listed, then any that were installed since."""
    manager = font_manager.fontManager
    yield from _upright(manager.ttflist)
    known, count = {font.fname for font in manager.ttflist}, len(manager.ttflist)
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError):  # A broken font, or one of bitmaps.
            manager.addfont(path)
    yield from _upright(manager.ttflist[count:])


def _upright(fonts: list[font_manager.FontEntry]) -> list[font_manager.FontEntry]:
    # The font of last resort has every letter, as a box.
    usable = (x for x in fonts if x.style == "normal" and "resort" not in x.name.lower())
    return sorted(usable, key=lambda font: (font.weight != 400, "Sans" not in font.name, font.name))


def _letters_in_font(path: str) -> set[int]:
    try:
        return set(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return set()
