"""The standings of given vertices at given times."""

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import pandas, polars
from agony_rs._results.standings import StandingColumns


class Track(StandingColumns):
    """One row for each name and time that was asked for, in that order.

    An absent vertex has no `position` and no `standing`. It keeps its last rank, or has its first
    before its first edge, and the interval of its strength widens. A name that no vertex has is
    absent and has no rank. Empty cells are NaN among floats, and masked among integers.

    Attributes
    ----------
    name, time : numpy.ndarray
        As they were given. In frames, dates are a real date column.
    present : numpy.ndarray
        Whether the vertex is in the standings of that time.
    position, rank, standing, won, lost, last_seen, strength, low, high, provisional, part
        As in `Standings`.
    """

    present: NDArray[np.bool_]

    def to_pandas(self, *, full: bool = True) -> "pandas.DataFrame":
        """All columns, with real dates. ``full=False`` leaves dates as they were given."""
        return super().to_pandas(full=full)

    def to_polars(self, *, full: bool = True) -> "polars.DataFrame":
        """The table of `to_pandas`, for Polars."""
        return super().to_polars(full=full)
