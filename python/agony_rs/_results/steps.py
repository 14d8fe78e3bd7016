"""The changes of rank that are worth a reader's attention."""

import numpy as np
from numpy.typing import NDArray


def large_changes(
    vertex: NDArray[np.int64], before: NDArray[np.int64], after: NDArray[np.int64], least: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Joins steps, sorted by vertex and time, into changes of at least `least` ranks.

    A change ends with the step that takes the vertex that far from where its last change left it.
    Returns the first and the last step of each change.
    """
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
