"""Ranks as strengths with intervals, which only the logistic penalty gives."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.presence import Clock
from agony_rs._tables.record import Record

_SCALES = {"log-odds": (0, 1), "elo": (1500, 400 / math.log(10))}
"""The mean and the size of one log-odds. On Elo's scale, 400 points are odds of ten to one."""


def has_strengths(record: Record) -> bool:
    """A bootstrap has none: its intervals are of the rank."""
    return record.problem.terms.penalty == "logistic" and record.spread is None


def check_scale(record: Record, scale: Any) -> None:
    """Refuses a scale that is unknown, or that these ranks cannot be put on."""
    if not (isinstance(scale, str) and scale in _SCALES):
        raise ValueError(f'scale must be "log-odds" or "elo", not {scale!r}.')
    if scale != "log-odds" and not has_strengths(record):
        raise ValueError(
            f'scale="{scale}" is for strengths, and this result has only ranks. Call agony_ratings.'
        )


def strengths(
    record: Record,
    vertex: NDArray[Any],
    clock: Clock,
    lead: NDArray[np.float64],
    scale: str = "log-odds",
) -> dict[str, NDArray[np.float64]]:
    """The columns `strength`, `low` and `high`, for each vertex at its time.

    `clock` is that of `Moments`, and `lead` is the mean rank of those present less the vertex's.
    """
    table = record.contests
    if table.unbinned is not table and len(vertex):  # The first bin starts before the first edge.
        clock = clock + table.timeline.elapsed(
            table.unbinned.timeline.times.take(np.arange(1)), str
        )
    ratings = record.ratings
    strength = ratings.scale * lead / record.resolution
    low, high = ratings.interval(vertex, clock, strength)
    middle, unit = _SCALES[scale]
    found = {"strength": strength, "low": low, "high": high}
    return {name: middle + unit * values for name, values in found.items()}
