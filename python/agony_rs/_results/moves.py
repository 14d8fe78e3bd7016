"""The moves of a result over time, with the evidence for each."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.numbers import EXACT_FLOATS, INT64_MAX
from agony_rs._contests.options import whole_number
from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import places_by_name
from agony_rs._hints import axes, figure
from agony_rs._problems.base import Problem
from agony_rs._progress import progress_bar
from agony_rs._results.frames import Columns
from agony_rs._results.presence import Presence
from agony_rs._results.table import Table

SIGNIFICANT = 0.05
_DIGITS = 9


class Moves(Table):
    """One row per move of a vertex, with the strongest evidence first.

    Steps in one direction that belong together, such as a slide over a few days, are one move.

    Attributes
    ----------
    name : numpy.ndarray
        Who moved.
    since, time : numpy.ndarray
        The move happened after `since` and by `time`, two times at which the vertex had an edge.
        Where ``q <= 0.05``, they take in the nearby dates that fit the edges about as well.
    before, after : numpy.ndarray
        The vertex's ranks at those two times.
    passed : numpy.ndarray
        Of the vertices present at `time`, those that it came above less those that it fell below.
        To draw level, or to cease to be level, counts too, but a vertex first seen after `since`
        does not. It is 0 if everybody moved together.
    gain : numpy.ndarray
        The agony that the move saves: how much more there would be if the vertex held its best one
        rank from its previous move to its next, with all other ranks as they are. Under another
        penalty, it is that penalty.
    p : numpy.ndarray
        The chance of a change this clear, at any date, in a vertex that keeps its place. It is 1
        where the edges suggest no such change, and for a move that passes nobody.
    q : numpy.ndarray
        `p` corrected for all tests made. Of the moves with ``q <= 0.05``, about 5% at most are
        expected to be false.
    """

    name: NDArray[np.object_]
    since: NDArray[Any]
    time: NDArray[Any]
    before: NDArray[np.int64]
    after: NDArray[np.int64]
    passed: NDArray[np.int64]
    gain: NDArray[Any]
    p: NDArray[np.float64]
    q: NDArray[np.float64]

    _FORMATS: ClassVar[dict[str, str]] = {"passed": "+,", "p": ".2g", "q": ".2g"}

    def plot(self, *, q: float = SIGNIFICANT, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws a time line of the moves whose q-value is at most `q`, with one row per vertex.

        The picture goes into `ax`, or else a new figure. Needs the ``plot`` extra.
        """
        from agony_rs._results.table_plots import moves_with_evidence

        return moves_with_evidence(self._data, q, ax)


def moves(
    table: Contests,
    problem: Problem,
    rank: NDArray[np.int64],
    presence: Presence,
    *,
    draws: int | None,
    seed: int,
    progress: bool | None,
) -> Moves:
    """The moves of `rank`, which has one entry per active pair."""
    draws = None if draws is None else min(whole_number("draws", draws, 1), INT64_MAX)
    seed = whole_number("seed", seed, 0) % 2**64
    network, terms = table.network, problem.terms
    who, first, last = (x.astype(np.uint32) for x in presence.on_timeline(table))
    ranking = (network, table.clock, rank, terms.for_rust(), problem.k)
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
    flagged = np.count_nonzero(q <= SIGNIFICANT)
    facts = {"evidence": f"{flagged:,} with q <= {SIGNIFICANT}, after {found['tests']:,} tests"}
    if found["missed"]:
        advice = "; a lower lam makes more" if problem.method == "fluc" else ""
        facts["not listed"] = (
            f"{found['missed']:,} more with evidence are not in these ranks{advice}"
        )
    return Moves(f"Moves ({problem}): {len(order):,}", columns, facts)


def _rounded(gain: NDArray[np.float64], whole: bool) -> NDArray[Any]:
    """The gains without the last digits, which depend on the order of the sums."""
    largest = np.abs(gain).max(initial=0)
    if whole and largest < EXACT_FLOATS:
        return gain.round().astype(np.int64)
    if not 1e-200 < largest < 1e200:
        return gain
    return gain.round(_DIGITS - int(np.log10(largest))) + 0.0
