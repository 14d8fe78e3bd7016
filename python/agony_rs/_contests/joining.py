"""One table from two: a record, and the contests that came in later."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import read_weights
from agony_rs._contests.timeline import Timeline, in_one_number_type, index_times
from agony_rs._contests.times import Times

Numbering = NDArray[np.uint32]
_SUSPICIOUS_FACTOR = 5
"""Two scales differ by a factor of 10 or more, and the seasons of one record by far less."""


class Renumbering(NamedTuple):
    """The new number of each earlier vertex and time, or None where all have kept theirs."""

    vertices: Numbering | None = None
    times: Numbering | None = None


UNCHANGED = Renumbering()


def joined(old: Contests, new: Contests) -> tuple[Contests, Renumbering]:
    """The rows of both, as if they had been given together. The times of `new` are not binned."""
    if old.weights_are and new.weights_are and old.weights_are != new.weights_are:
        raise ValueError(
            f"the weights so far are {old.weights_are}, but the new ones are {new.weights_are}. "
            "Read both with the same options; agony_rs.read_options(path) gives those of a file."
        )
    names, old_vertex, new_vertex = _names(old, new.names)
    old_vertices = _unless_unchanged(old_vertex)
    table = replace(
        old,
        names=names,
        source=np.concatenate([_moved(old.source, old_vertices), new_vertex[new.source]]),
        target=np.concatenate([_moved(old.target, old_vertices), new_vertex[new.target]]),
        graph_index=old.graph_index if len(names) == len(old.names) else None,
        weights_are=old.weights_are or new.weights_are,
        **_columns(old, new),
    )
    if old.time is None:
        return table, Renumbering(old_vertices)

    assert new.time is not None
    theirs = _like(old.timeline, new.timeline.times)
    binned, new_position = index_times(theirs, old.bin) if old.bin else (Timeline(theirs), None)
    timeline, position = index_times(_both(old.timeline.times, binned.times), None)
    old_times = _unless_unchanged(position[: len(old.timeline)])
    later = position[len(old.timeline) :][_moved(new.time, new_position)]
    table = replace(table, timeline=timeline, time=np.append(_moved(old.time, old_times), later))
    if old.exact_times is not None:
        exact = replace(theirs, spellings=None).take(new.time)
        table = replace(table, exact_times=_both(old.exact_times, exact))
    return table, Renumbering(old_vertices, old_times)


def _unless_unchanged(numbers: Numbering) -> Numbering | None:
    return None if np.array_equal(numbers, np.arange(len(numbers))) else numbers


def _moved(column: Numbering, numbers: Numbering | None) -> Numbering:
    return column if numbers is None else numbers[column]


def _names(old: Contests, theirs: Sequence[Any]) -> tuple[Sequence[Any], Numbering, Numbering]:
    """All names, and the vertex of each old and each new one.

    Newcomers follow the others, as in a graph that has gained vertices. The names of a data frame
    stay sorted.
    """
    ours = old.names
    old_vertex, new_vertex = (np.arange(len(x), dtype=np.uint32) for x in (ours, theirs))
    shorter, longer = sorted([ours, theirs], key=len)
    keeps_sorted = old.given.get("frame", False)
    if longer[: len(shorter)] == shorter and not keeps_sorted:
        return longer, old_vertex, new_vertex

    theirs = _of_our_type(ours, theirs)
    vertex_of = dict(zip(ours, range(len(ours)), strict=True))
    if len(vertex_of) < len(ours) or len(set(theirs)) < len(theirs):
        raise ValueError(
            "several vertices share a name, so the new edges cannot be matched by name. Give them "
            "as a graph that has the same vertices in the same order, and any newcomers last."
        )
    new_vertex[:] = [vertex_of.setdefault(name, len(vertex_of)) for name in theirs]
    names = list(vertex_of)
    if keeps_sorted and len(names) > len(ours):
        with suppress(TypeError):  # Labels that cannot be compared stay in order of appearance.
            order = sorted(range(len(names)), key=names.__getitem__)
            place = np.argsort(order).astype(np.uint32)
            return sorted(names), place[old_vertex], place[new_vertex]
    return names, old_vertex, new_vertex


def _of_our_type(ours: Sequence[Any], theirs: Sequence[Any]) -> Sequence[Any]:
    """A file has names as text where a data frame has whole numbers. They mean the same."""

    def are_all(names: Sequence[Any], kind: type) -> bool:
        return len(names) > 0 and all(issubclass(x, kind) for x in set(map(type, names)))

    if are_all(theirs, Integral) and are_all(ours, str):
        if isinstance(theirs, range):
            raise ValueError(
                f"the vertices so far have names, such as {ours[0]!r}, but those of the new graph "
                'have none. Give them the attribute "name".'
            )
        return list(map(str, theirs))
    if are_all(theirs, str) and are_all(ours, Integral):
        try:
            return list(map(int, theirs))
        except ValueError:
            raise ValueError(
                f"the vertices so far are numbers, but the new ones have names, such as "
                f"{theirs[0]!r}. Name both in the same way."
            ) from None
    return theirs


def _columns(old: Contests, new: Contests) -> dict[str, Any]:
    """All fields with an entry per row, but for the two sides and the time."""

    def both(ours: Any, theirs: Any, plain: Any) -> Any:
        """Where one table lacks the column, its rows have the `plain` value."""
        if ours is None and theirs is None:
            return None
        parts = (ours, len(old.source)), (theirs, len(new.source))
        return np.concatenate([np.full(rows, plain) if x is None else x for x, rows in parts])

    plain_values = {"weight": 1, "draw": False, "count": 1, "against": 0.0, "worth": 1.0}
    columns = {
        name: both(getattr(old, name), getattr(new, name), plain)
        for name, plain in (plain_values | {"shift": 0}).items()
    }
    if columns["weight"] is not None and columns["against"] is None:
        columns["weight"] = read_weights(columns["weight"], "edge {}".format)
    for name in ("margin", "loser_score"):  # A score that is known of some rows only is of no use.
        known = [getattr(table, name) for table in (old, new) if len(table.source)]
        is_known = known and all(values is not None for values in known)
        columns[name] = np.concatenate(known) if is_known else None
    if old.event is not None or new.event is not None:
        ours, theirs = (
            np.arange(len(table.source), dtype=np.uint32) if table.event is None else table.event
            for table in (old, new)
        )
        columns["event"] = np.append(ours, theirs + np.uint32(ours.max() + 1 if len(ours) else 0))
    columns["covariates"] = {
        name: both(old.covariates.get(name), new.covariates.get(name), 0.0)
        for name in old.covariates | new.covariates
    }
    return columns


def _like(timeline: Timeline, given: Times) -> Times:
    """The times as the timeline's own kind, and in its unit unless they need a finer one."""
    ours = timeline.times
    if not len(ours) or not len(given):
        return given if len(given) else ours.take(np.empty(0, np.intp))
    values, kind = timeline.in_our_terms(given, lambda _: "a new edge"), ours.kind
    if kind != "number":
        units: list[Any] = [ours.values.dtype, "datetime64[us]", "datetime64[ns]"]
        exact = (x for unit in units if ((x := values.astype(unit)) == values).all())
        values = next(exact, values)
        if kind == "python" and values.dtype == "datetime64[ns]":
            raise ValueError("the new times have nanoseconds, which those so far cannot hold.")
    spellings = given.spellings if kind == "text" else None
    return Times(values, kind, ours.zone, spellings).spelled()


def _both(ours: Times, theirs: Times) -> Times:
    """Times of one kind, one after the other."""
    if not len(ours) or not len(theirs):
        return ours if len(ours) else theirs
    spellings = None
    if ours.spellings is not None and theirs.spellings is not None:
        spellings = np.append(ours.spellings, theirs.spellings)
    values = (ours.values, theirs.values)
    values = in_one_number_type(*values) if ours.kind == "number" else values
    return replace(ours, values=np.concatenate(values), spellings=spellings)


def on_the_scale_of(old: Contests, new: Contests, *, was_read: bool) -> Contests:
    """`new` with the times that it would have in one file with `old`.

    `read` may make one time of several columns: round 17 of 2023 is 202317, but 2023017 in a file
    that reaches round 100. Unless `new` `was_read` just now, times without a scale are the user's
    own, and stay.
    """
    ours, theirs = (list(map(int, x.given.get("time_scale", "").split())) for x in (old, new))
    earlier, times = old.timeline.times, new.timeline.times
    if ours == theirs or not (theirs or was_read) or not len(times) or not len(earlier):
        return new
    if not ours:  # They came from an early pickle, a graph file or a column of numbers.
        if earlier.kind != "number":
            return new
        low, high = sorted([earlier.values[-1], times.values[-1]])
        if high < _SUSPICIOUS_FACTOR * low:
            return new
    elif not theirs:
        raise ValueError(
            "the times so far were read from several columns, such as a season and a round, but "
            "the new ones from one. Pass read(path, time=[...]) with the same columns."
        )
    elif len(ours) == len(theirs) and times.values.dtype.kind == "i":
        rest, values, worth = times.values, np.zeros_like(times.values), 1
        for our_room, their_room in zip(ours[::-1], theirs[::-1], strict=True):
            rest, count = np.divmod(rest, their_room)
            if count.max() >= our_room:
                break
            values, worth = values + worth * count, worth * our_room
        else:
            return replace(new, timeline=Timeline(replace(times, values=values + worth * rest)))
    raise ValueError(
        f"the new times, such as {times.values[-1]}, are made of several columns and do not fit "
        f"the scale of those so far, such as {earlier.values[-1]}. Read the old and the new rows "
        "together, and repeat the call on all of them."
    )
