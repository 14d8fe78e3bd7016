"""Who stands above whom, for any two vertices at any time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.columns import as_column
from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import is_one, is_one_vertex, vertex_column, vertex_indices
from agony_rs._problems.lead import lead
from agony_rs._tables.record import Record

_SUREST = 1 - 1e-12


class Matchups(NamedTuple):
    """The arguments of `predict`, as the pairs whose ranks decide; -1 where a vertex has none."""

    source: NDArray[np.int64]
    target: NDArray[np.int64]
    single: bool
    """Whether all three arguments were single values."""


def matchups(
    table: Contests, source: Any, target: Any, time: Any, by_name: bool | None
) -> Matchups:
    """Looks up the user's vertices and times, each of which is one value or a sequence."""
    given = {"source": source, "target": target, "time": 0 if table.time is None else time}
    many = {
        name: vertex_column(given[name], name)
        for name in ("source", "target")
        if not is_one_vertex(table, given[name])
    }
    if not is_one(given["time"]):
        many["time"] = as_column(time, "time")
    lengths = {name: len(column) for name, column in many.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise ValueError(f"the arguments differ in length: {found}.")
    columns = {name: many.get(name, [value]) for name, value in given.items()}

    ends = [vertex_indices(table, columns[name], name, by_name) for name in ("source", "target")]
    position = table.timeline.last_up_to(
        columns["time"], lambda i: f"entry {i} of time" if "time" in many else "the argument time"
    )
    first, second, when = (
        np.array(array, dtype=np.uint32) for array in np.broadcast_arrays(*ends, position.clip(0))
    )
    return Matchups(table.network.locate(first, when), table.network.locate(second, when), not many)


def predict(record: Record, asked: Matchups) -> int | NDArray[np.int64]:
    """+1 where the source stands above the target, -1 where below, and else 0."""
    sign = np.sign(lead(record.rank, asked.source, asked.target, record.answer.middle)).astype(
        np.int64
    )
    return int(sign[0]) if asked.single else sign


def probability(record: Record, asked: Matchups) -> float | NDArray[np.float64]:
    """The chance that the source comes out above the target."""
    leads = lead(record.rank, asked.source, asked.target, record.answer.middle)
    terms, chances = record.problem.terms, getattr(record.chances, "by_lead", record.chances)
    if chances:
        of_leader = np.interp(np.abs(leads), np.arange(len(chances)), chances)
    elif terms.penalty == "logistic":
        of_leader = 1 / (1 + np.exp(-np.abs(leads) / terms.resolution))
    else:
        raise ValueError(
            "these ranks say who is above, but not by what chance: that takes held-out edges or a "
            'model. Call agony_auto(), or pass lam="auto" or penalty="logistic".'
        )
    of_leader = np.minimum(of_leader, _SUREST)
    chance = np.where(leads < 0, 1 - of_leader, of_leader)
    return float(chance[0]) if asked.single else chance
