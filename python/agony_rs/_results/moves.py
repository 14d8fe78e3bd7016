"""The tables of changes of rank: moves with their evidence, and plain change points."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import axes, figure
from agony_rs._record.rank_changes import SIGNIFICANT, changes_with_gains, find_moves
from agony_rs._record.record import Record
from agony_rs._results.result import Table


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
        from agony_rs._plots.events import moves_with_evidence

        return moves_with_evidence(self._data, q, ax)


def moves(record: Record, draws: int | None, seed: int, progress: bool | None) -> Moves:
    """The table, under lines on how much evidence there is."""
    columns, tests, missed = find_moves(record, draws, seed, progress)
    q, step = np.asarray(columns["q"]), record.resolution
    significant = np.count_nonzero(q <= SIGNIFICANT)
    facts = {"evidence": f"{significant:,} with q <= {SIGNIFICANT}, after {tests:,} tests"}
    if step > 1:
        facts["ranks"] = f"before and after count down from the top, {step:,} to one {record.unit}"
    if missed:
        advice = "; a lower lam makes more" if record.problem.method == "fluc" else ""
        facts["not listed"] = f"{missed:,} more with evidence are not in these ranks{advice}"
    return Moves(f"Moves ({record.problem}): {len(q):,}", columns, facts)


def change_points(record: Record, least: int) -> np.recarray[Any, Any]:
    """A record array with one row per change of at least `least` ranks."""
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
