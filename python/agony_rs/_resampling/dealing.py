"""Shuffles times among counted observations, as if each copy had a row of its own."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]

_MOST_COPIES = 10**9 - 1
"""NumPy draws from the hypergeometric distribution up to here."""


def deal_times(
    count: Ints | None, time: NDArray[np.uint32], group: Ints, random: "np.random.Generator"
) -> tuple[NDArray[np.intp], Ints, NDArray[np.uint32]]:
    """Gives the times of all copies in each group to those copies in a random order.

    Returns, for each observation and time that it got: the observation, its copies, and the time.
    """
    observation, size = np.argsort(group, kind="stable"), len(time)
    if count is None or not size:
        shuffled = random.permutation(size)
        if group.any():
            shuffled = np.argsort(group * size + shuffled)
        return observation, np.ones(size, np.int64), time[shuffled]
    if (total := count.sum(dtype=np.float64)) > _MOST_COPIES:
        raise ValueError(
            f"the counts add up to {total:,.0f} contests, and times can be shuffled among "
            f"{_MOST_COPIES:,} at most. If they are no counts, read them with "
            'weights_are="importance".'
        )

    # A slot is a group and a time, with room for the copies that were there. Each pile of copies
    # is bound for a range of slots, at first its group's, and is split between that range's halves.
    slots, slot = np.unique(group << 32 | time, return_inverse=True)
    room_before = np.append(0, np.cumsum(np.bincount(slot, count).astype(np.int64)))
    copies = count[observation]
    low, high = (np.searchsorted(slots >> 32, group[observation], x) for x in ("left", "right"))
    while (high - low > 1).any():
        middle = (low + high) // 2
        first = np.flatnonzero(np.diff(low, prepend=-1))
        early = _draw_from_piles(
            copies, first, (room_before[middle] - room_before[low])[first], random
        )
        observation, copies = np.tile(observation, 2), np.append(early, copies - early)
        low, high = np.append(low, middle), np.append(middle, high)
        kept = np.flatnonzero(copies)
        kept = kept[np.argsort(low[kept], kind="stable")]
        observation, copies, low, high = observation[kept], copies[kept], low[kept], high[kept]
    return observation, copies, slots[low].astype(np.uint32)


def _draw_from_piles(
    piles: Ints, start: NDArray[np.intp], wanted: Ints, random: "np.random.Generator"
) -> Ints:
    """How many each pile gives, if `wanted` are drawn blindly from each run that has a `start`."""
    before, stop = np.append(0, np.cumsum(piles)), np.append(start[1:], len(piles))
    given = np.zeros_like(piles)
    while len(start):
        is_one = stop - start == 1
        given[start[is_one]] = wanted[is_one]
        is_open = ~is_one & (wanted > 0)
        start, stop, wanted = start[is_open], stop[is_open], wanted[is_open]
        middle = (start + stop) // 2
        sizes = before[middle] - before[start], before[stop] - before[middle]
        left = random.hypergeometric(*sizes, wanted)
        start, stop = np.append(start, middle), np.append(middle, stop)
        wanted = np.append(left, wanted - left)
    return given
