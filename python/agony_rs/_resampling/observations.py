"""The units of all resampling.

An *observation* is what happened as one: a contest, both halves of a draw, all pairs of a race, all
recipients of a mail. Its *count* says how many separate times it happened.
"""

import warnings
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Message, keyword, read_call
from agony_rs._contests.contests import Contests
from agony_rs._contests.timeline import Timeline, distinct, pair_key
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import places_by_name
from agony_rs._contests.zones import DAY
from agony_rs._files.cell_dates import unix_ticks_per_second

Indices = NDArray[np.intp]
_MANY_SHARE, _MANY_ROWS = 0.1, 10
"""A smaller share of repeats changes an interval by under a tenth, and fewer rows may be luck."""
_SHORTEST_DAY = DAY - 2 * 3600
"""A day on which the clocks go forward."""
_MOST_DAYS = 100_000
"""Numbers that tell more moments apart than this do not count days, seasons or rounds."""


@dataclass(frozen=True, eq=False)
class Observations:
    """The rows that count, grouped and in an order that does not depend on the one they came in.

    This is all that a worker receives: no names and no dates.
    """

    rows: Contests
    """Sorted by observation, and with the weight of one copy of it. Without times, all are at 0."""
    size: Indices | None
    """The number of rows of each observation, unless all have one."""
    count: NDArray[np.int64] | None
    """How often each happened, unless all did once."""
    place: NDArray[np.int64]
    """The place of each vertex in the order of names."""
    origin: Indices
    """The number that each row has in the table that it came from."""

    @classmethod
    def of(cls, table: Contests) -> Self:
        """The observations of a table, less self loops and rows of weight 0."""
        place, origin = places_by_name(table.names), np.flatnonzero(table.counted)
        rows = replace(
            table,
            names=range(len(place)),
            time=np.zeros_like(table.source) if table.time is None else table.time,
            timeline=Timeline(Times(table.clock, "number")),
            graph_index=None,
            exact_times=None,
            bin=None,
        )
        counted = rows if len(origin) == len(rows.source) else rows.take(origin)
        origin = origin[_order(counted, place)]
        size = None
        if (label := _labels(rows, origin, place)) is not None:
            number, firsts = distinct(label)
            origin = origin[np.argsort(firsts[number], kind="stable")]
            size = np.bincount(number)[np.argsort(firsts)]
        rows = rows.take(origin)
        found = cls(replace(rows, count=None, event=None), size, None, place, origin)
        if rows.count is None:
            return found
        count = rows.count[found.first_row]
        return replace(found, rows=_scaled(found.rows, 1, count[found.of_row]), count=count)

    def __len__(self) -> int:
        return len(self.origin if self.size is None else self.size)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def has_times(self) -> bool:
        """Whether the table had times."""
        return len(self.rows.timeline) > 0

    @property
    def copies(self) -> NDArray[np.int64]:
        """`count`, spelled out where all are 1."""
        return np.ones(len(self), np.int64) if self.count is None else self.count

    @cached_property
    def of_row(self) -> Indices:
        """The observation of each row."""
        return np.repeat(np.arange(len(self)), 1 if self.size is None else self.size)

    @cached_property
    def first_row(self) -> Indices:
        """The first row of each observation."""
        return self.of_row if self.size is None else np.cumsum(self.size) - self.size

    @cached_property
    def row_time(self) -> NDArray[np.uint32]:
        """The position in time of each row."""
        assert self.rows.time is not None
        return self.rows.time

    @cached_property
    def time(self) -> NDArray[np.uint32]:
        """The first position in time of each observation."""
        if self.size is None or not len(self):
            return self.row_time
        return np.minimum.reduceat(self.row_time, self.first_row)

    @cached_property
    def members(self) -> tuple[Indices, NDArray[np.uint32], NDArray[np.uint32]]:
        """An entry for each observation and vertex in it, sorted: the observation and the vertex.

        Last comes the entry of each row's source, and below that of its target.
        """
        ends = np.append(self.rows.source, self.rows.target)
        observation = np.tile(self.of_row, 2)
        entry, firsts = distinct(observation * len(self.place) + self.place[ends])
        return observation[firsts], ends[firsts], entry.reshape(2, -1)

    @cached_property
    def party(self) -> NDArray[np.int64]:
        """A number for each observation's set of vertices."""
        if self.size is None or not len(self):
            key = _dyad(self.rows, self.place)
        else:
            observation, vertex, _ = self.members
            starts = np.searchsorted(observation, np.arange(len(self)))
            key = np.add.reduceat(_mixed(self.place[vertex]), starts)
            dyad = _dyad(self.rows, self.place)[self.first_row]
            key = np.where(np.bincount(observation) == 2, dyad, key)
        return distinct(key)[0].astype(np.int64)

    @cached_property
    def outcome(self) -> NDArray[np.int64]:
        """A number for each observation's set of edges, which a repeat of it shares."""
        arrow = self.place[self.rows.source] * len(self.place) + self.place[self.rows.target]
        if self.size is not None and len(self):
            arrow = np.add.reduceat(_mixed(arrow), self.first_row)
        return distinct(arrow)[0].astype(np.int64)

    @cached_property
    def meeting(self) -> NDArray[np.int64]:
        """A number for each *meeting*: all observations of the same vertices at one time."""
        return distinct(pair_key(self.party, self.time))[0].astype(np.int64)

    @property
    def wins_of_all_copies(self) -> NDArray[np.float64]:
        """The wins of each row, times the copies of its observation."""
        return self.rows.wins.astype(np.float64) * self.copies[self.of_row]

    def median_weight(self) -> float:
        """The median weight of an observation over all copies, without the error of its sums.

        An observation weighs the least with which any vertex takes part in it. That is 1 for a
        race, whose pairs weigh ``1 / (n - 1)``, as it is for a draw and a mail.
        """
        weight = self.rows.wins.astype(np.float64)
        if self.size is not None:
            observation, _, entry = self.members
            starts = np.searchsorted(observation, np.arange(len(self)))
            weight = np.minimum.reduceat(np.bincount(entry.ravel(), np.tile(weight, 2)), starts)
        order = np.argsort(weight, kind="stable")
        so_far = np.cumsum(self.copies[order], dtype=np.float64)
        median = float(weight[order[np.searchsorted(so_far, so_far[-1] // 2, side="right")]])
        return median if self.size is None else float(f"{median:.12g}")

    def rows_of(self, observation: Indices) -> tuple[Indices, Indices]:
        """The rows of these observations, and for each row its observation's place among them."""
        if self.size is None:
            return observation, np.arange(len(observation))
        size = self.size[observation]
        among = np.repeat(np.arange(len(size)), size)
        start = self.first_row[observation] - (np.cumsum(size) - size)
        return start[among] + np.arange(len(among)), among

    def repeated(self, copies: NDArray[np.int64]) -> Contests:
        """The table in which each observation has this number of copies."""
        if copies.all():
            return _scaled(self.rows, copies[self.of_row])
        return self.table_of(np.flatnonzero(copies), copies[copies > 0])[0]

    def table_of(self, observation: Indices, copies: NDArray[Any]) -> tuple[Contests, Indices]:
        """The table of these observations with these copies, and the second result of `rows_of`."""
        rows, among = self.rows_of(observation)
        return _scaled(self.rows.take(rows), copies[among]), among


def _scaled(rows: Contests, times: Any, parts: Any = 1) -> Contests:
    """The rows with `times / parts` of their weights, which stay whole numbers where they can."""
    if np.all(times == parts):
        return rows
    scaled: dict[str, Any] = {
        name: column * times / parts
        for name in ("against", "worth")
        if (column := getattr(rows, name)) is not None
    }
    weight = rows.weights
    fits = float(weight.max(initial=0)) * float(np.max(times, initial=0)) < 2**63
    if weight.dtype.kind == "i" and fits and (np.isscalar(parts) or not (weight % parts).any()):
        return replace(rows, weight=weight // parts * times, **scaled)
    return replace(rows, weight=weight.astype(np.float64) * times / parts, **scaled)


def _dyad(rows: Contests, place: NDArray[np.int64]) -> NDArray[np.int64]:
    """A number for each row's two vertices, in either direction."""
    source, target = place[rows.source], place[rows.target]
    return np.asarray(np.minimum(source, target) * len(place) + np.maximum(source, target))


def _order(rows: Contests, place: NDArray[np.int64]) -> Indices:
    """By dyad, time, direction and weight, and then by whatever else tells two rows apart."""
    assert rows.time is not None
    forward = place[rows.source] < place[rows.target]
    keys: list[NDArray[Any]] = [_dyad(rows, place), 2 * rows.time.astype(np.int64) + forward]
    if rows.weight is not None:
        keys.append(rows.weight)
    others = [rows.draw, rows.count, rows.margin, rows.loser_score, *rows.covariates.values()]
    if others := [column for column in others if column is not None]:
        keys.append(_mixed(*others))
    if rows.event is not None:
        whole_event = np.zeros(int(rows.event.max(initial=0)) + 1, np.int64)
        np.add.at(whole_event, rows.event, _mixed(*keys[:2], *others))
        keys += [whole_event[rows.event], rows.event]
    return np.lexsort(keys[::-1])


def _labels(table: Contests, order: Indices, place: NDArray[np.int64]) -> NDArray[np.int64] | None:
    """For the rows in this order, a number that those of one observation share; None if none do."""
    if table.event is not None:
        return table.event[order].astype(np.int64)
    if table.draw is None:
        return None
    # The two halves of a draw mirror each other. Of equal draws, the nth halves go together.
    is_half = table.draw[order]
    halves = table.take(order[is_half])
    way = np.where(place[halves.source] < place[halves.target], 1, -1)
    mirrored = [way * values for values in halves.covariates.values()]
    draw = _mixed(_dyad(halves, place), halves.time, halves.weights, *mirrored)
    alike = distinct(_mixed(draw, way))[0]
    by_kind = np.argsort(alike, kind="stable")
    nth = np.empty_like(by_kind)
    nth[by_kind] = np.arange(len(alike)) - np.searchsorted(alike[by_kind], alike[by_kind])
    label = np.arange(len(order))
    label[is_half] = -1 - distinct(_mixed(draw, nth))[0].astype(np.int64)
    return label


def _mixed(*columns: Any) -> NDArray[np.int64]:
    """A hash of each row of the columns, by the steps of the generator SplitMix64."""
    mixed = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        bits = (column + 0.0).view(np.uint64) if column.dtype.kind == "f" else column
        mixed += bits.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    return mixed.view(np.int64)


def warn_of_repeats(table: Contests, call: str, consequence: str) -> None:
    """Warns if many edges repeat another at so exact a time that both may be one event."""
    table = table.unbinned
    if table.time is None or not _is_finer_than_a_day(table):
        return
    observed = Observations.of(table)
    repeats = len(observed) - len(distinct(pair_key(observed.outcome, observed.time))[1])
    if repeats >= max(_MANY_SHARE * len(observed), _MANY_ROWS):
        warnings.warn(
            Message(
                f"{repeats:,} of {len(observed):,} rows repeat the source, target and time of "
                f"another row. {call} takes each row as an independent observation, so "
                f"{consequence}. If they record one event more than once, keep one row of each, "
                'for example with frame.drop_duplicates(["source", "target", "time"]), or say '
                "which rows belong together with ",
                read_call(keyword("event")),
                ".",
            ),
            stacklevel=3,
        )


def _is_finer_than_a_day(table: Contests) -> bool:
    times, clock = table.timeline.times, table.clock
    if len(clock) < 2:
        return False
    tick = np.diff(clock).min()
    per_second = unix_ticks_per_second(float(times.values[0])) if times.kind == "number" else 1
    if per_second:
        return bool(tick < _SHORTEST_DAY * per_second)
    return bool(clock[-1] > _MOST_DAYS * tick)
