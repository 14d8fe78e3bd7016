"""What the plots over time draw of one vertex, and the scale on which they draw it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LARGE_GROUP = 40


@dataclass(frozen=True, eq=False)
class Track:
    """Stretches of time, over each of which a vertex has one value."""

    name: Any
    x: NDArray[np.float64]
    """The boundaries of the stretches on the clock: one more than there are stretches."""
    value: NDArray[np.float64]
    """NaN while the vertex is absent."""
    band: tuple[NDArray[np.float64], NDArray[np.float64]] | None = None
    """The low and the high end of the value's uncertainty."""
    leads: NDArray[np.bool_] | None = None
    """Whether nobody present is above, the provisional aside."""
    leads_alone: NDArray[np.bool_] | None = None

    @property
    def is_drawn(self) -> bool:
        return not np.isnan(self.value).all()

    @property
    def mean(self) -> float:
        """The mean value over the time in which the vertex is present."""
        known = ~np.isnan(self.value)
        return float(np.average(self.value[known], weights=np.diff(self.x)[known]))


@dataclass(frozen=True)
class Measure:
    """What the values of tracks are."""

    name: str
    """ "rank", "mean rank", "standing" or "strength"."""
    size: int
    """For ranks, the levels of the whole result. For standings, the most present at once."""
    is_elo: bool = False

    @property
    def column(self) -> str:
        """Its name in standings."""
        return self.name.removeprefix("mean ")

    @property
    def middle(self) -> float:
        """The mean strength of those present."""
        return 1500 if self.is_elo else 0

    @property
    def is_rank(self) -> bool:
        """Whether a smaller value is higher."""
        return self.column == "rank"

    @property
    def is_standing(self) -> bool:
        return self.name == "standing"

    @property
    def label(self) -> str:
        if self.name == "strength":
            return "strength (Elo)" if self.is_elo else "strength (log-odds against the mean)"
        return f"{self.name} ({1 if self.is_standing else 0} is the top)"

    @property
    def is_stretched(self) -> bool:
        """Among many, all who matter have a standing close to 1, so that end gets more room."""
        return self.is_standing and self.size > _LARGE_GROUP

    def stretch(self, standing: Any) -> Any:
        """From 0 to 1, with the same distance from first to second as from tenth to twentieth."""
        position = 1 + (1 - np.asarray(standing)) * (self.size - 1)
        return 1 - np.log(np.maximum(position, 0.1)) / np.log(self.size)

    def unstretch(self, height: Any) -> Any:
        return 1 - (self.size ** (1 - np.asarray(height, dtype=np.float64)) - 1) / (self.size - 1)

    def stretched_ticks(self) -> list[float]:
        gaps = [gap for gap in (0.001, 0.01, 0.03, 0.1, 0.25, 0.5) if gap * self.size > 1]
        return [0, *(1 - gap for gap in reversed(gaps)), 1]
