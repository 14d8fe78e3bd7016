"""Solves a record as it grew, each time going on from the solve before."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from agony_rs._contests.table import Contests
from agony_rs._contests.timeline import Timeline
from agony_rs._contests.vertices import places_by_name
from agony_rs._problems.growth import solve_grown
from agony_rs._problems.odds import Known
from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report


def in_order_of_time(table: Contests) -> Contests:
    """The rows by exact time and then by names, so that their given order makes no difference."""
    place, time = places_by_name(table.names), table.unbinned.time
    assert time is not None
    ends = place[table.source] * len(place) + place[table.target]
    columns = [table.weights, *table.covariates.values(), ends, time]
    return table.take(np.lexsort(columns))


def first_rows(table: Contests, length: int) -> Contests:
    """The start of a table in order of time, as a record that knows of no later time."""
    assert table.time is not None
    times = table.timeline.times.take(np.arange(table.time[length - 1] + 1))
    return replace(table.take(np.arange(length)), timeline=Timeline(times))


def as_it_grew(
    table: Contests, problem: Fluc, lengths: Iterable[int], report: Report | None = None
) -> Iterator[Known]:
    """What was known after each of these rising numbers of rows, of a table in order of time."""
    known: Known | None = None
    for length in lengths:
        rows = table.take(slice(length))
        if known is None:
            solution = problem.solve(rows, report)
        else:
            solution = solve_grown(problem, rows, (known.table, known.solution), report)
        known = Known.for_forecasts(rows, problem, solution, known)
        yield known
