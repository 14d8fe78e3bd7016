"""Changes of rank: those that are large, and the moves with the evidence for each."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.call_options import whole_number
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import EXACT_FLOATS, INT64_MAX
from agony_rs._contests.vertices import places_by_name
from agony_rs._progress import progress_bar
from agony_rs._ratings.evidence import result_variance
from agony_rs._record.record import Record
from agony_rs._record.table_columns import Columns
from agony_rs._resampling.observations import Observations

SIGNIFICANT = 0.05
_DIGITS = 9


def changes_with_gains(
    record: Record, least: int
) -> tuple[NDArray[np.intp], NDArray[np.int64], NDArray[Any]]:
    """Of each large change: the first pair of the new rank, the rank before, the gain."""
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


class FoundMoves(NamedTuple):
    """The columns of `Moves`, and what the search for them counted."""

    columns: Columns
    tests: int
    missed: int
    """How many more moves have evidence, but are not in the ranks."""


def find_moves(
    record: Record, draws: int | None = None, seed: int = 0, progress: bool | None = None
) -> FoundMoves:
    """One row per move. The arguments are those of `TemporalHierarchy.moves`."""
    table, problem, rank, presence = record.contests, record.problem, record.rank, record.presence
    draws = None if draws is None else min(whole_number("draws", draws, 1), INT64_MAX)
    seed = whole_number("seed", seed, 0) % 2**64
    network, terms = table.network, problem.terms
    who, first, last = (x.astype(np.uint32) for x in presence.on_timeline(table))
    ranking = (network, _rows_by_observation(table), table.clock, rank, terms.for_rust(), problem.k)
    with progress_bar(progress, "moves") as report:
        found = _core.moves(*ranking, (who, first, last), draws, seed, report)

    since, until, passed = found["since"], found["until"], found["passed"]
    vertex, position = network.pair_vertex()[since], network.pair_time()
    gain = _rounded(found["gain"], table.whole_weights and terms.counts_agony)
    # A change of rank that does not pass anybody in its own direction is no evidence.
    passes = np.sign(passed) == np.sign(rank[since] - rank[until])
    p, q = (np.where(passes, found[name], 1.0) for name in ("p", "q"))
    by_name = places_by_name(table.names)[vertex]
    order = np.lexsort((by_name, position[until], -gain, p))
    columns: Columns = {
        "name": table.name_array[vertex[order]],
        "since": table.timeline.times.take(position[since[order]]),
        "time": table.timeline.times.take(position[until[order]]),
        "before": rank[since[order]],
        "after": rank[until[order]],
        "passed": passed[order],
        "gain": gain[order],
        "p": p[order],
        "q": q[order],
        "_vertex": by_name[order],
    }
    return FoundMoves(columns, found["tests"], found["missed"])


def _rows_by_observation(table: Contests) -> "_core._Rows | None":
    """What the network does not say: which rows are one event, and that a margin is one win."""
    if table.event is None and table.weights_are != "margins":
        return None
    observations = Observations.of(table)
    party = np.zeros(len(table.source), np.uint32)
    party[observations.origin] = observations.party[observations.of_row]
    part = 1 / table.opponents()
    if table.event is not None:  # A place in a race says more than one win does.
        part = (part / result_variance(table)).clip(max=1)
    edges = table.as_effective_edges()
    if table.against is not None:
        part, party = np.hstack([part, part[::-1]]), np.tile(party, 2)
    edges, part, party = edges.take(edges.counted), part[:, edges.counted], party[edges.counted]
    assert edges.time is not None
    return {
        "source": edges.source,
        "target": edges.target,
        "time": edges.time,
        "weight": edges.weights.astype(np.float64),
        "shift": edges.shift,
        "source_part": part[0].copy(),
        "target_part": part[1].copy(),
        "party": party,
    }


def _rounded(gain: NDArray[np.float64], whole: bool) -> NDArray[Any]:
    """The gains without the last digits, which depend on the order of the sums."""
    largest = np.abs(gain).max(initial=0)
    if whole and largest < EXACT_FLOATS:
        return gain.round().astype(np.int64)
    if not 1e-200 < largest < 1e200:
        return gain
    return gain.round(_DIGITS - int(np.log10(largest))) + 0.0
