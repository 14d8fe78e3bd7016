"""A generated organisation whose true ranks are known."""

from numbers import Real

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.call_options import whole_number
from agony_rs._extras import igraph

_FIRST_DAY = np.datetime64("2024-01-01")
_SKIP_A_LEVEL = 0.15
"""The share of messages that go two levels down instead of one."""


def company(
    seed: int = 0,
    *,
    people: int = 40,
    levels: int = 4,
    days: int = 360,
    messages: int = 6000,
    movers: int = 6,
    noise: float = 0.05,
) -> "igraph.Graph":
    """A company in which people write to those below them, and a few are promoted or demoted.

    Parameters
    ----------
    seed : int
        The same seed gives the same graph.
    people, levels : int
        The size of the company. Each level is larger than the one above it.
    days, messages : int
        How long the record is, from 1 January 2024, and how many edges it has.
    movers : int
        How many people change level: once, by one step, in the middle half of the record. They
        rise and fall in turn.
    noise : float
        The share of messages that go up instead of down.

    Returns
    -------
    igraph.Graph
        Edges have a ``time``, which is a ``datetime.date``. Vertices have a ``name`` and the
        truth: ``true_before`` and ``true_after``, their first and last rank, and ``true_change``,
        the first day of the last rank, or None for those who stay.
    """
    levels = whole_number("levels", levels, 2)
    movers = whole_number("movers", movers, 0)
    people = whole_number("people", people, levels + movers)
    days, messages = whole_number("days", days, 2), whole_number("messages", messages, 0)
    if not (isinstance(noise, Real) and 0 <= noise <= 1):
        raise ValueError(f"noise is a share, from 0 to 1, not {noise!r}.")
    random = np.random.default_rng(whole_number("seed", seed, 0))

    before, after = _ranks(random, people, levels, movers)
    change = random.integers(max(days // 4, 1), max(3 * days // 4, 2), people)
    day = np.sort(random.integers(days, size=messages))
    ends = np.empty((messages, 2), dtype=np.int64)
    # Between two moves the ranks stand still, so each such period is drawn at once.
    starts = np.unique(np.append(change[before != after], 0))
    for start, period in zip(starts, np.split(ends, np.searchsorted(day, starts[1:])), strict=True):
        period[:] = _messages(random, np.where(change <= start, after, before), len(period))
    upward = random.random(messages) < noise
    ends[upward] = ends[upward, ::-1]

    graph = igraph.Graph(n=people, directed=True)
    graph.add_edges(ends.tolist())
    graph.es["time"] = (_FIRST_DAY + day.astype("timedelta64[D]")).tolist()
    graph.vs["name"] = [f"employee{i:0{len(str(people - 1))}}" for i in range(people)]
    graph.vs["true_before"], graph.vs["true_after"] = before.tolist(), after.tolist()
    graph.vs["true_change"] = np.where(
        before != after, _FIRST_DAY + change.astype("timedelta64[D]"), np.datetime64("NaT", "D")
    ).tolist()
    return graph


def _ranks(
    random: "np.random.Generator", people: int, levels: int, movers: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Everyone's first and last rank. One person on each level stays, so none is ever empty."""
    shares = np.cumsum(np.arange(1, levels + 1)) / (levels * (levels + 1) / 2)
    others = np.searchsorted(shares, (np.arange(people - levels) + 0.5) / max(people - levels, 1))
    before = np.concatenate([random.permutation(others), np.arange(levels)])
    step = np.where(np.arange(movers) % 2, 1, -1)
    after = before.copy()
    moved = before[:movers] + step
    after[:movers] += np.where((moved < 0) | (moved >= levels), -step, step)
    order = np.argsort(before, kind="stable")
    return before[order], after[order]


def _messages(
    random: "np.random.Generator", rank: NDArray[np.int64], count: int
) -> NDArray[np.int64]:
    """Senders and recipients, the recipient one or two levels down."""
    by_rank, sizes = np.argsort(rank, kind="stable"), np.bincount(rank)
    starts = np.cumsum(sizes) - sizes
    sender = by_rank[random.integers(starts[-1], size=count)]
    level = np.minimum(rank[sender] + 1 + (random.random(count) < _SKIP_A_LEVEL), len(sizes) - 1)
    return np.column_stack([sender, by_rank[starts[level] + random.integers(sizes[level])]])
