"""Where given vertices stood at given times: the rows of a user's own table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.edge_values import as_column
from agony_rs._contests.moments import Moments
from agony_rs._contests.timeline import distinct, read_times
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import is_one, is_one_vertex, vertices_named
from agony_rs._extras import pandas, polars
from agony_rs._record.places import is_past
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import check_scale, standings_of
from agony_rs._record.table_columns import Column, Columns, SomeTimes
from agony_rs._results.standings import StandingColumns, some_names

_WITHOUT_EDGES = {"won": 0, "lost": 0, "present": False, "provisional": True}
"""What is known of a vertex without edges. Its other cells are empty."""


class Track(StandingColumns):
    """One row for each name and time that was asked for, in that order.

    An absent vertex has no `position` and no `standing`. It keeps its last rank, or has its first
    before its first edge, and the interval of its strength widens. A name that no vertex has is
    absent and has no rank. Empty cells are NaN among floats, and masked among integers.

    Attributes
    ----------
    name, time : numpy.ndarray
        As they were given. In frames, dates are a real date column.
    present : numpy.ndarray
        Whether the vertex is in the standings of that time.
    position, rank, standing, won, lost, last_seen, strength, low, high, provisional, part
        As in `Standings`.
    """

    present: NDArray[np.bool_]

    def to_pandas(self, *, full: bool = True) -> "pandas.DataFrame":
        """All columns, with real dates. ``full=False`` leaves dates as they were given."""
        return super().to_pandas(full=full)

    def to_polars(self, *, full: bool = True) -> "polars.DataFrame":
        """The table of `to_pandas`, for Polars."""
        return super().to_polars(full=full)


def track(record: Record, names: Any, times: Any, scale: str) -> Track:
    """One row per name and time, in the order given."""
    check_scale(record, scale)
    table = record.contests
    name = [names] if is_one_vertex(table, names) else as_column(names, "names")
    name = name.labels() if isinstance(name, Times) else name
    if times is None or is_one(times):
        time = None if times is None else read_times([times], _entry)
        rows = len(name)
    else:
        time = read_times(as_column(times, "times"), _entry)
        rows = len(time)
        if len(name) != rows and not is_one_vertex(table, names):
            raise ValueError(f"there are {len(name):,} names, but {rows:,} times.")

    name = name if isinstance(name, np.ndarray) else np.fromiter(name, object, len(name))
    vertex = vertices_named(table, name, "the argument names")
    vertex, name = (np.broadcast_to(x, rows).copy() for x in (vertex, name))
    if record.has_times and time is None:
        time = Moments.one(table, None)[1]
    columns: Columns = {"name": name}
    if time is not None and len(time) in (1, rows):
        columns["time"] = time = time.take(np.broadcast_to(np.arange(len(time)), rows))

    ranked = np.append(record.is_ranked, False)[vertex]
    if record.has_times and time is not None and ranked.any():
        moment, firsts = distinct(time.values)
        moments = Moments.asked(table, time.take(firsts), lambda i: _entry(firsts[i]))
    else:
        moment, moments = np.zeros(rows, dtype=np.uint32), Moments.timeless()
    found = standings_of(record, vertex[ranked], moment[ranked].astype(np.intp), moments, scale)
    columns |= {
        key: _spread(cells, ranked, _WITHOUT_EDGES.get(key)) for key, cells in found.items()
    }
    columns["_scale"] = np.array([scale], dtype=object)
    present = np.count_nonzero(np.asarray(found["present"]))
    facts = _unknown(name, vertex)
    if record.has_times and (past := np.count_nonzero(is_past(record, moments)[moment[ranked]])):
        facts["hindsight"] = f"later results shape {past:,} of the rows too"
    return Track(f"Track: {rows:,} rows, {present:,} present", columns, facts)


def _spread(cells: Column, rows: NDArray[np.bool_], other: Any) -> Column:
    """A column with `cells` in these rows, and elsewhere `other`, or else nothing."""
    if rows.all():
        return cells
    if isinstance(cells, Times | SomeTimes):
        if not len(cells):
            return SomeTimes(Times(np.zeros(len(rows), dtype=np.int64), "number"), rows)
        cells = cells.take((np.cumsum(rows) - 1).clip(0))
        if isinstance(cells, Times):
            return SomeTimes(cells, rows)
        return SomeTimes(cells.times, cells.known & rows)
    column: NDArray[Any]
    if other is None and cells.dtype.kind == "i":
        column = np.ma.masked_array(np.zeros(len(rows), dtype=cells.dtype), True)
    else:
        column = np.full(len(rows), np.nan if other is None else other, dtype=cells.dtype)
    column[rows] = cells
    return column


def _unknown(name: NDArray[Any], vertex: NDArray[Any]) -> dict[str, str]:
    """A line on the names that no vertex has."""
    if not len(rows := np.flatnonzero(vertex < 0)):
        return {}
    shown = some_names(name[rows])
    return {"unknown": f"no vertex has the name in {len(rows):,} of the rows: {shown}"}


def _entry(row: int) -> str:
    return f"entry {row} of times"
