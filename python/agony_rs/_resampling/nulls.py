"""Copies of the observations with one kind of structure taken out."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import Keywords, refusal
from agony_rs._contests.contests import Contests
from agony_rs._contests.timeline import pair_key
from agony_rs._problems.ranks import Fluc, price_in_user_units
from agony_rs._progress import Report
from agony_rs._resampling.draws import randomness
from agony_rs._resampling.observations import Observations
from agony_rs._resampling.win_table import Dyads

_MOST_ORDERS = 16
"""The most random orders that the copies of one ballot get, each forwards or backwards by a coin.

Every pair then varies as much as if each copy had an order of its own.
"""
_WIDEST_LEAD = 40
"""In units of `x`. The logistic penalty of such a lead is below the rounding of a float."""
Ints = NDArray[np.int64]

_MOST_COPIES = 10**9 - 1
"""NumPy draws from the hypergeometric distribution up to here."""


def _exchange_sides(observed: Observations, random: "np.random.Generator") -> Contests:
    """Who played which part in an observation is left to chance. The parts stay as they were.

    So the two sides of a contest change places by a coin, which does nothing to a draw; the
    entrants of a race are put in a random order; and any party to a mail may be its sender.
    """
    is_shuffled, count = _has_exchangeable_members(observed), observed.copies
    parts = np.where(is_shuffled, count.clip(1, _MOST_ORDERS), 1)
    observation = np.repeat(np.arange(len(observed)), parts)
    nth = np.arange(len(observation)) - (np.cumsum(parts) - parts)[observation]
    copies = (count[observation] + nth) // parts[observation]

    if observed.count is None:
        turned = (random.random(len(copies)) < 0.5).astype(np.int64)
    else:
        turned = random.binomial(copies, 0.5)
    turned[is_shuffled[observation] & (copies == 1)] = 0
    # Each part is listed twice: its copies that keep their direction, and those that are turned.
    amounts = np.column_stack([copies - turned, turned]).ravel()
    listed = np.flatnonzero(amounts)
    rows, among = observed.table_of(observation[listed // 2], amounts[listed])
    ends = np.stack([rows.source, rows.target])
    if is_shuffled.any():
        shuffled = _shuffled_ends(observed, observation, listed // 2, random)
        ends = np.where(is_shuffled[observation[listed // 2]][among], shuffled, ends)
    source, target = np.where((listed % 2 == 1)[among], ends[::-1], ends)
    return replace(rows, source=source, target=target)


def _has_exchangeable_members(observed: Observations) -> NDArray[np.bool_]:
    """Which observations are of three or more, who all met each other or all met one of them.

    Shuffling the members of any other event would pair those who never meet, so it is only turned.
    """
    if observed.size is None or not len(observed):
        return np.zeros(len(observed), bool)
    observation, _, entry = observed.members
    members = np.bincount(observation)
    ordered_pairs = members * (members - 1)
    busiest = np.maximum.reduceat(np.bincount(entry.ravel()), np.cumsum(members) - members)
    # Equal places that were left out as draws leave a race short of a few of its pairs.
    is_race = 2 * observed.size > 0.75 * ordered_pairs
    return np.asarray((members > 2) & (is_race | (busiest == observed.size)))


def _shuffled_ends(
    observed: Observations,
    of_part: NDArray[np.intp],
    listed: NDArray[np.intp],
    random: "np.random.Generator",
) -> NDArray[np.uint32]:
    """The ends of the rows of the `listed` parts, with the members of each part shuffled."""
    observation, vertex, entry = observed.members
    members = np.bincount(observation)
    first, size = (np.cumsum(members) - members)[of_part], members[of_part]
    # The members of all parts stand in one line, in which each part's are then shuffled.
    offset = np.cumsum(size) - size - first
    part = np.repeat(np.arange(len(size)), size)
    line = vertex[np.arange(len(part)) - offset[part]]
    line = line[np.argsort(part * len(part) + random.permutation(len(part)))]
    rows, among = observed.rows_of(of_part[listed])
    return np.asarray(line[entry[:, rows] + offset[listed][among]])


def _turn_pairs(observed: Observations, random: "np.random.Generator") -> Contests:
    """A coin turns all edges of a pair together, so each pair stays as one-sided as it was."""
    rows, dyads = observed.repeated(observed.copies), _dyads(observed)
    is_turned = (random.random(len(dyads)) < 0.5)[dyads.of_row]
    ends = np.stack([rows.source, rows.target])
    source, target = np.where(is_turned, ends[::-1], ends)
    return replace(rows, source=source, target=target)


def _rewire(observed: Observations, random: "np.random.Generator") -> Contests:
    """Pairs with equally many edges each way exchange ends, and take those edges along.

    So each vertex keeps its degrees in and out, whether edges or neighbours are counted, and its
    mutual pairs. To move single edges would scatter repeated contests, and make every copy less
    ordered than data in which nobody stands higher.
    """
    rows, dyads = observed.repeated(observed.copies), _dyads(observed)
    more, fewer = np.maximum(dyads.won, dyads.lost), np.minimum(dyads.won, dyads.lost)
    ends = np.column_stack([dyads.first, dyads.second])
    ends = np.where((dyads.won >= dyads.lost)[:, None], ends, ends[:, ::-1])
    source_end = (observed.place[rows.source] != ends[dyads.of_row, 0]).astype(np.intp)

    by_kind = np.lexsort((fewer, more))
    more, fewer = more[by_kind], fewer[by_kind]
    is_new_kind = (np.diff(more, prepend=0) != 0) | (np.diff(fewer, prepend=0) != 0)
    kind, seed = np.cumsum(is_new_kind, dtype=np.uint32), int(random.integers(2**63))
    ends[by_kind] = _core.rewire(ends[by_kind].ravel(), kind, more == fewer, seed).reshape(-1, 2)
    ends = np.argsort(observed.place).astype(np.uint32)[ends]
    source, target = ends[dyads.of_row, source_end], ends[dyads.of_row, 1 - source_end]
    return replace(rows, source=source, target=target)


def _dyads(observed: Observations) -> Dyads:
    """The number of observations each way between two vertices, which are numbered by name."""
    rows, place = observed.rows, observed.place
    copies = observed.copies[observed.of_row] * np.where(rows.is_draw, 0.5, 1.0)
    return Dyads.of(place[rows.source], place[rows.target], copies)


def _shuffle_times(
    observed: Observations, random: "np.random.Generator", *, within_parties: bool
) -> Contests:
    party = observed.party if within_parties else np.zeros(len(observed), np.int64)
    observation, copies, time = deal_times(observed.count, observed.time, party, random)
    rows, among = observed.table_of(observation, copies)
    assert rows.time is not None
    # An event that lasts for several times keeps its length, as far as the record has room.
    moved = rows.time + (time.astype(np.int64) - observed.time[observation])[among]
    return replace(rows, time=moved.clip(0, observed.row_time.max(initial=0)).astype(np.uint32))


NULLS: dict[str, Callable[[Observations, "np.random.Generator"], Contests]] = {
    "direction": _exchange_sides,
    "pair": _turn_pairs,
    "degree": _rewire,
    "time": partial(_shuffle_times, within_parties=False),
    "dyad_time": partial(_shuffle_times, within_parties=True),
}
OF_ORDER = ("direction", "pair", "degree")
"""The nulls that ask whether there is a hierarchy. They need no times."""


def has_crowded_events(table: Contests) -> bool:
    """Whether any observation is of more than two vertices, as a race is."""
    if table.event is None:
        return False
    rows = table.take(table.counted)
    pair = Dyads.of(rows.source, rows.target, rows.weights).of_row
    event = np.asarray(rows.event)
    return len(np.unique(pair_key(event, pair))) > len(np.unique(event))


def least_objective(table: Contests, problem: Fluc, check: Report | None) -> Fraction | float:
    """The optimum in the user's units: exact under the paper's agony, so that ties are too.

    Where the objective only nears a least value as some ranks part without end, it is that value.
    """
    try:
        rank = problem.solve(table, check).rank
    except _core.NoOptimum:
        levels = _WIDEST_LEAD * problem.terms.resolution * math.isqrt(len(table.names) + 1)
        rank = replace(problem, k=levels).solve(table, check).rank
    if not problem.terms.is_plain:
        return problem.objective(table, rank)
    exact = problem.exact_objective(table.network, rank)
    return price_in_user_units(table.network, exact.as_integer_ratio())


def null_objectives(
    observed: Observations, problem: Fluc, null: str, seed: int, draws: range, check: Report | None
) -> Iterator[Fraction | float]:
    """The optimum of each copy."""
    for draw in draws:
        yield least_objective(NULLS[null](observed, randomness(seed, draw)), problem, check)


def deal_times(
    count: Ints | None, time: NDArray[np.uint32], group: Ints, random: "np.random.Generator"
) -> tuple[NDArray[np.intp], Ints, NDArray[np.uint32]]:
    """Gives the times of all copies in each group to those copies in a random order.

    It is as if each copy of a counted observation had a row of its own. Returns, for each
    observation and time that it got: the observation, its copies, and the time.
    """
    observation, size = np.argsort(group, kind="stable"), len(time)
    if count is None or not size:
        shuffled = random.permutation(size)
        if group.any():
            shuffled = np.argsort(group * size + shuffled)
        return observation, np.ones(size, np.int64), time[shuffled]
    if (total := count.sum(dtype=np.float64)) > _MOST_COPIES:
        raise refusal(
            f"the counts add up to {total:,.0f} contests, and times can be shuffled among "
            f"{_MOST_COPIES:,} at most. If they are no counts, read them with ",
            Keywords(weights_are="importance"),
            ".",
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
