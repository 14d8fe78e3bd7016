"""How far one vertex stands above another."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._problems.base import Solution


def lead(
    rank: NDArray[Any],
    source: NDArray[np.int64],
    target: NDArray[np.int64],
    middle: float | None = None,
) -> NDArray[np.float64]:
    """By how many ranks each source pair stands above its target pair.

    The pair -1 stands for a vertex without edges. That has the rank `middle` where there is one,
    and is otherwise level with everybody.
    """
    ranks = np.append(rank, np.nan if middle is None else middle)
    return np.asarray(np.nan_to_num(ranks[target] - ranks[source]), dtype=np.float64)


def lead_at(
    table: Contests,
    solution: Solution,
    source: NDArray[Any],
    target: NDArray[Any],
    position: NDArray[Any],
) -> NDArray[np.float64]:
    """The same for vertices at positions in time. The vertex -1 is a newcomer."""
    position = position.clip(0).astype(np.uint32)
    one, other = (table.network.locate(x.astype(np.uint32), position) for x in (source, target))
    return lead(solution.rank, one, other, solution.middle)
