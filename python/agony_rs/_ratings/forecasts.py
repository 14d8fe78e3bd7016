"""Predicts each period of a record from the rows before it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Keywords, refusal, time_argument
from agony_rs._contests.bins import divide_into_periods
from agony_rs._contests.contests import Contests
from agony_rs._contests.timeline import Timeline
from agony_rs._contests.times import Times
from agony_rs._problems.problem import lead_at
from agony_rs._problems.ranks import Fluc, solve_grown
from agony_rs._problems.terms import advantage
from agony_rs._progress import Report
from agony_rs._ratings.link import Ratings
from agony_rs._ratings.logistic import Floats, regression


@dataclass(frozen=True, eq=False)
class Schedule:
    """The periods that are predicted: those from `since` on that have an edge."""

    starts: Times
    ends: Times
    rows: NDArray[np.intp]
    """How many rows come before each period, and last how many there are in all."""

    @staticmethod
    def of(table: Contests, every: Any, since: Any) -> "Schedule":
        """For a table in order of its exact times."""
        timeline, time = table.timeline, table.time
        assert time is not None
        starts, ends, period_of_time = divide_into_periods(timeline.times, every)
        period = period_of_time[time]
        if not len(time) or (since is None and period[0] == period[-1]):
            raise refusal(
                Keywords(every=every),
                " leaves no period with edges after another, so there is nothing "
                "to predict. Pass a shorter one.",
            )
        if since is None:
            first = np.searchsorted(period, max(period[len(period) // 2], period[0] + 1))
        else:
            [position] = timeline.first_from([since], lambda _: time_argument("since"))
            first = np.searchsorted(time, position)
        if first in (0, len(time)):
            begin, end = timeline.times.take(np.array([0, -1])).short_texts()
            raise refusal(
                Keywords(since=since),
                f" leaves nothing to {'predict' if first else 'learn from'}: the "
                f"record runs from {begin} to {end}.",
            )
        rows = first + np.flatnonzero(np.diff(period[first:], prepend=-1))
        tested = period[rows]
        return Schedule(starts.take(tested), ends.take(tested), np.append(rows, len(time)))


def first_rows(table: Contests, length: int) -> Contests:
    """The start of a table in order of time, as a record that knows of no later time."""
    assert table.time is not None
    times = table.timeline.times.take(np.arange(table.time[length - 1] + 1))
    return replace(table.take(np.arange(length)), timeline=Timeline(times))


def as_it_grew(
    table: Contests, problem: Fluc, lengths: Iterable[int], report: Report | None = None
) -> Iterator[Ratings]:
    """What was known after each of these rising numbers of rows, of a table in order of time.

    Each solve goes on from the one before.
    """
    known: Ratings | None = None
    for length in lengths:
        rows = table.take(slice(length))
        if known is None:
            solution = problem.solve(rows, report)
        else:
            solution = solve_grown(problem, rows, (known.table, known.solution), report)
        known = Ratings(rows, problem, solution)
        yield known


def rolling_odds(
    table: Contests, problem: Fluc, schedule: Schedule, periods: range, report: Report | None
) -> Iterator[Floats]:
    """The log-odds of the rows of each of these periods, in a prepared table in order of time."""
    rows = schedule.rows[periods.start : periods.stop + 1].tolist()
    knowledge = as_it_grew(table, problem, rows[:-1], report)
    for known, (start, end) in zip(knowledge, pairwise(rows), strict=True):
        yield known.log_odds_of(table.take(slice(start, end)))


def fixed_odds(table: Contests, problem: Fluc, first: int, counted: Floats) -> Floats:
    """The log-odds of the rows from `first` on, under the best one order for those before.

    The slopes of its lead and of the effects are those that suit these very rows best, so that the
    comparison is kind to it. `counted` is what each of them counts in that.
    """
    past, rows = first_rows(table, first), table.take(slice(first, None))
    solution = problem.as_static().solve(past)
    leads = lead_at(past, solution, rows.source, rows.target, np.zeros(len(rows.source)))
    features = np.stack([leads, advantage(rows, problem.terms)])
    return np.asarray(regression(features, counted, np.zeros_like(counted)).clip(0) @ features)
