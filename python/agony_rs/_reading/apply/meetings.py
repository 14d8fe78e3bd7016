"""What every layout is read into."""

from dataclasses import dataclass, field

import numpy as np

from agony_rs._files.column import Ints, Mask
from agony_rs._files.numbers import Values

from ..names import Names
from .meaning import Meaning, swapped


@dataclass
class Meetings:
    """Meetings of two, each with its winner first. A row may hold several."""

    names: Names
    row: Ints
    weight: Values | None
    draw: Mask
    meaning: Meaning = field(default_factory=Meaning)
    turned: Mask | None = None
    """Where a result decides: whether the winner stands in the column of the targets."""
    undecided: Mask | None = None
    """The rows that have no result."""


def joined(*columns: Values) -> Ints:
    """A code from 0 for each distinct combination of values."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        distinct, own = np.unique(column, return_inverse=True)
        codes = np.unique(codes * len(distinct) + own, return_inverse=True)[1]
    return codes


def mirror_images(meetings: Meetings, time: Values, among: Mask) -> tuple[Ints, Ints]:
    """Pairs of meetings that agree in all but which side stands first: the earlier of each pair,
    and the later. `time` has one entry per row."""
    if meetings.turned is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    chosen = np.flatnonzero(among)
    ends = meetings.names.ends[:, chosen]
    flip = meetings.draw[chosen] & (ends[0] > ends[1])  # A draw has no winner to put first.
    side = meetings.turned[chosen] ^ flip
    alike = [*swapped(ends, flip), time[meetings.row[chosen]], meetings.draw[chosen]]
    for values in (meetings.weight, meetings.meaning.scores):
        alike += [] if values is None else list(np.atleast_2d(values)[:, chosen])
    game = joined(*alike, *(abs(x[chosen]) for x in meetings.meaning.covariates.values()))
    # The first listing from one side goes with the first from the other, and so on.
    order = np.argsort(listing := 2 * game + side, kind="stable")
    counts = np.bincount(listing, minlength=2 * len(game))
    within = np.arange(len(order)) - (np.cumsum(counts) - counts)[listing[order]]
    paired = order[within < counts[listing[order] ^ 1]]
    one, other = chosen[paired[~side[paired]]], chosen[paired[side[paired]]]
    return np.minimum(one, other), np.maximum(one, other)
