"""The general problem, to which every other is reduced."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.adapters import check_size
from agony_rs._contests.call_options import whole_number
from agony_rs._contests.edge_values import (
    EXACT_FLOATS,
    EdgeValues,
    as_column,
    exact_amounts,
    is_number_type,
    read_integers,
    read_numbers,
)
from agony_rs._progress import progress_bar
from agony_rs._record.table_columns import read_only
from agony_rs._results import storage


class GeneralSolution(NamedTuple):
    """What `gen_agony` returns. Flow and objective are ints where all capacities are whole."""

    rank: NDArray[np.int64]
    """The pointwise smallest optimal ranks that are not negative, one per node."""
    flow: NDArray[Any]
    """A circulation, one value per arc, with ``flow @ shift == objective``: the proof."""
    objective: float
    """The least cost."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple):
            return NotImplemented
        ours: tuple[Any, ...] = self
        return len(other) == len(ours) and all(map(np.array_equal, ours, other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.rank.tobytes(), self.objective))

    def __reduce__(self) -> tuple[Any, ...]:
        rank, flow = storage.pack_array(self.rank), storage.pack_array(self.flow)
        state = {"version": storage.VERSION, "rank": rank, "flow": flow}
        return storage.reduce(self, state | {"objective": self.objective})

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> "GeneralSolution":
        rank, flow = (read_only(storage.unpack_array(state[name])) for name in ("rank", "flow"))
        return cls(rank, flow, state["objective"])


def gen_agony(
    source: Any,
    target: Any,
    capacity: Any,
    shift: Any,
    *,
    n: int | None = None,
    progress: bool | None = None,
) -> GeneralSolution:
    """Finds integers that minimise ``sum(capacity * max(rank[source] - rank[target] + shift, 0))``.

    Parameters
    ----------
    source, target : sequence of int
        The nodes at the ends of each arc, counted from 0.
    capacity : number or sequence
        The price of each unit by which an arc is violated. ``inf`` makes the arc a constraint.
    shift : int or sequence
        How far each target should be below its source; it may be 0 or negative.
    n : int, optional
        The number of nodes, if some beyond the last end have no arcs.
    progress : bool, optional
        Whether to show a bar. By default one appears after two seconds in a terminal or notebook.

    Returns
    -------
    GeneralSolution
        The named tuple ``(rank, flow, objective)``.

    Raises
    ------
    ValueError
        If the infinite arcs contradict each other, so that the problem is infeasible.

    Examples
    --------
    >>> import agony_rs
    >>> rank, flow, objective = agony_rs.gen_agony([0, 1], [1, 0], [3, 1], [2, 0])
    >>> rank.tolist(), flow.tolist(), objective
    ([0, 2], [1, 1], 2)
    """
    tails = read_integers(as_column(source, "source"), "source", _arc)
    arcs = len(tails)
    heads = read_integers(_each_arc(as_column(target, "target"), "target", arcs), "target", _arc)
    shifts = read_integers(_each_arc(shift, "shift", arcs), "shift", _arc)
    capacities = _capacities(_each_arc(capacity, "capacity", arcs))
    nodes = _count_nodes(tails, heads, n)
    with progress_bar(progress, "gen_agony") as report:
        rank, flow, objective, (worth, per) = _core.gen_agony(
            nodes,
            tails.astype(np.uint32),
            heads.astype(np.uint32),
            capacities,
            shifts.copy(),
            report,
        )
    cost = objective * Fraction(worth) / per
    return GeneralSolution(
        read_only(rank), read_only(flow), int(cost) if _whole(capacities) else float(cost)
    )


def _arc(index: int) -> str:
    return f"arc {index}"


def _each_arc(values: Any, argument: str, arcs: int) -> EdgeValues:
    column = [values] * arcs if is_number_type(type(values)) else as_column(values, argument)
    if len(column) != arcs:
        raise ValueError(f"{argument} has length {len(column)}, but source has length {arcs}.")
    return column


def _capacities(column: EdgeValues) -> NDArray[Any]:
    capacities = read_numbers(column, "capacity", _arc)
    if (negative := capacities < 0).any():
        i = int(negative.argmax())
        raise ValueError(f"arc {i} has capacity {capacities[i]}. Capacities cannot be negative.")
    return exact_amounts(capacities, "capacity", _arc)


def _whole(capacities: NDArray[Any]) -> bool:
    if capacities.dtype.kind == "i":
        return True
    finite = capacities[np.isfinite(capacities)]
    return bool(((finite % 1 == 0) & (finite <= EXACT_FLOATS)).all())


def _count_nodes(tails: NDArray[np.int64], heads: NDArray[np.int64], n: int | None) -> int:
    ends = np.maximum(tails, heads)
    nodes = max(int(ends.max(initial=-1)) + 1, 0) if n is None else whole_number("n", n, 0)
    check_size(nodes, len(ends))
    if (outside := (np.minimum(tails, heads) < 0) | (ends >= nodes)).any():
        i = int(outside.argmax())
        raise ValueError(
            f"arc {i} runs from {tails[i]} to {heads[i]}, but nodes are counted from 0 and there "
            f"are {nodes}."
        )
    return nodes
