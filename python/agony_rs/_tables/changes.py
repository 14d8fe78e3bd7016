"""The changes of rank that are worth a reader's attention."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._tables.record import Record


def change_points(record: Record, least: int) -> np.recarray[Any, Any]:
    """One row per change of at least `least` ranks."""
    pair, before, gain = changes_with_gains(record, least)
    columns = {
        "vertex": record.contests.name_array[record.vertex[pair]],
        "time": record.contests.timeline.array[record.position[pair]],
        "before": before,
        "after": record.rank[pair],
        "gain": gain,
    }
    dtype = [(name, column.dtype) for name, column in columns.items()]
    return np.rec.fromarrays(list(columns.values()), dtype=dtype)


def changes_with_gains(
    record: Record, least: int
) -> tuple[NDArray[np.intp], NDArray[np.int64], NDArray[Any]]:
    """For each such change, the first pair of the new rank, the rank before, and the gain."""
    first, last = large_changes(record, least)
    problem = record.problem
    gain = _core.gains(record.contests.network, record.rank, problem.k, problem.terms.for_rust())
    if least > 1:
        total = np.append(0, np.cumsum(gain))
        gain = total[last + 1] - total[first]
    return record.steps[last], record.rank[record.steps[first] - 1], gain


def large_changes(record: Record, least: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Joins `record.steps` into changes of at least `least` ranks.

    A change ends with the step that takes the vertex that far from where its last change left it.
    Returns the first and the last step of each change.
    """
    vertex = record.vertex[record.steps]
    before, after = record.rank[record.steps - 1], record.rank[record.steps]
    if least == 1:
        return np.arange(len(vertex)), np.arange(len(vertex))
    is_last = np.append(np.diff(vertex) != 0, True)
    first_of = np.full(len(vertex), -1)
    # All vertices take their next step together, so there are as many rounds as the most steps.
    step = first = np.flatnonzero(np.diff(vertex, prepend=-1))
    while len(step):
        ends = abs(after[step] - before[first]) >= least
        first_of[step[ends]] = first[ends]
        goes_on = ~is_last[step]
        step, first = step[goes_on] + 1, np.where(ends, step + 1, first)[goes_on]
    last = np.flatnonzero(first_of >= 0)
    return first_of[last], last
