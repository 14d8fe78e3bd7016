"""A result as GEXF 1.3, the format of Gephi's time line: https://gexf.net.

GEXF allows one edge from a vertex to another, so the edges of a pair become its *spells*. Both
ends of an interval belong to it, and the intervals of one vertex or edge must not overlap.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.presence import Presence
from agony_rs._contests.times import Times
from agony_rs._record.attributes import edge_agony
from agony_rs._record.record import Record
from agony_rs._record.table_columns import sums

Texts = NDArray[np.object_]

_NOT_IN_XML = re.compile(r"[\0-\x08\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(letter): f"&#{ord(letter)};" for letter in '&<>"\t\n\r'}
_BLOCK = 20_000
"""How many edges of the file are spelled at once."""


class _Axis(NamedTuple):
    """The timeline as the file spells it."""

    format: str
    start: Texts
    end: Texts
    """For each position, the last instant before the next. The last position ends as it starts."""


def gexf_text(record: Record) -> Iterator[str]:
    """The file, in parts."""
    names = [_escaped(str(name)) for name in record.contests.names]
    ids = np.array(names if len(set(names)) == len(names) else range(len(names)), dtype=object)
    axis = _axis(record.contests.timeline.times) if record.has_times and len(record.rank) else None
    mode = "dynamic" if axis else "static"
    time_format = f' timeformat="{axis.format}" timerepresentation="interval"' if axis else ""
    weight = '<attribute id="weight" title="weight" type="double"/>' if axis else ""
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gexf xmlns="http://gexf.net/1.3" version="1.3">\n'
        "<meta><creator>agony-rs</creator></meta>\n"
        f'<graph defaultedgetype="directed" idtype="string" mode="{mode}"{time_format}>\n'
        '<attributes class="node" mode="static">'
        '<attribute id="name" title="name" type="string"/></attributes>\n'
        f'<attributes class="node" mode="{mode}">'
        '<attribute id="rank" title="rank" type="long"/></attributes>\n'
        f'<attributes class="edge" mode="{mode}">'
        f'{weight}<attribute id="agony" title="agony" type="double"/></attributes>\n'
        "<nodes>\n"
    )
    yield from _vertices(record, ids, names, axis)
    yield "</nodes>\n<edges>\n"
    yield from _edges(record, _spelled(ids), axis)
    yield "</edges>\n</graph>\n</gexf>\n"


def _vertices(record: Record, ids: Texts, names: list[str], axis: _Axis | None) -> Iterator[str]:
    """Those that have a rank. Any other would be shown at all times, having no spell."""
    ranked = np.flatnonzero(record.is_ranked)
    if axis:
        stays = _stays(record)
        spells = _joined(stays.vertex, "<spell" + _during(axis, stays.start, stays.end) + "/>")
        spells = "<spells>" + spells + "</spells>"
        owner, start, end, rank = _runs(record, stays)
        ranks = _joined(owner, _values("rank", rank, _during(axis, start, end)))
    else:
        spells, ranks = np.full(len(ranked), "", dtype=object), _values("rank", record.rank, "")
    for i, vertex in enumerate(ranked.tolist()):
        yield (
            f'<node id="{ids[vertex]}" label="{names[vertex]}"><attvalues>'
            f'<attvalue for="name" value="{names[vertex]}"/>{ranks[i]}</attvalues>{spells[i]}'
            "</node>\n"
        )


def _stays(record: Record) -> Presence:
    """Presence in positions on the timeline. GEXF wants a vertex there whenever its edges are."""
    vertex, first, last = record.presence.on_timeline(record.contests)
    is_ranked = record.is_ranked[vertex]
    start, end = (np.append(x[is_ranked], record.position).astype(float) for x in (first, last))
    return Presence.merged(np.append(vertex[is_ranked], record.vertex), start, end + 1, "")


def _runs(record: Record, stays: Presence) -> tuple[NDArray[Any], ...]:
    """The vertex, the start, the end and the rank of each stretch of a stay with one rank."""
    vertex = np.append(stays.vertex, record.vertex[record.steps])
    start = np.append(stays.start, record.position[record.steps])
    vertex, start = np.unique(np.column_stack([vertex, start]), axis=0).T
    following = np.where(np.append(np.diff(vertex) == 0, False), np.roll(start, -1), np.inf)
    end = np.minimum(following, stays.end[stays.stay_of(vertex, start)])
    pair = record.contests.network.locate(vertex.astype(np.uint32), start.astype(np.uint32))
    return vertex, start, end, record.rank[pair]


def _edges(record: Record, ids: Texts, axis: _Axis | None) -> Iterator[str]:
    """The edges that count, merged by their ends and their time."""
    table, rows = record.contests, record.contests.counted
    keys = table.source[rows].astype(np.uint64) * np.uint64(len(ids)) + table.target[rows]
    pairs, pair = np.unique(keys, return_inverse=True)
    positions, time = max(len(table.timeline), 1), 0 if table.time is None else table.time[rows]
    meetings, meeting = np.unique(pair * positions + time, return_inverse=True)
    pair, position = np.divmod(meetings, positions)
    weight, agony = (
        sums(meeting, x[rows], len(meetings)) for x in (table.wins, edge_agony(record))
    )
    total = sums(pair, weight, len(pairs))

    for first in range(0, len(pairs), _BLOCK):
        block = slice(first, first + _BLOCK)
        own = slice(*np.searchsorted(pair, [first, first + _BLOCK]))
        if axis:
            at = (
                ' start="' + axis.start[position[own]] + '" end="' + axis.start[position[own]] + '"'
            )
            values = _values("weight", weight[own], at) + _values("agony", agony[own], at)
            values = _joined(pair[own], values)
            spells: Any = "<spells>" + _joined(pair[own], "<spell" + at + "/>") + "</spells>"
        else:
            values, spells = _values("agony", agony[own], ""), ""
        source, target = (ids[end] for end in np.divmod(pairs[block], np.uint64(len(ids))))
        tags = '<edge source="' + source + '" target="' + target
        tags += '" weight="' + _spelled(total[block]) + '">'
        yield "".join(tags + "<attvalues>" + values + "</attvalues>" + spells + "</edge>\n")


def _axis(times: Times) -> _Axis:
    """Dates and numbers as they are. Times of day as milliseconds since 1970.

    NetworkX cannot read GEXF's ``dateTime``. Gephi holds a date as such a number, and shows it as
    one if the time line's format is set to that.
    """
    values = times.values
    if times.all_midnights:
        days = np.array(times.short_texts(), dtype="datetime64[D]")
        ends = np.append(days[1:] - np.timedelta64(1, "D"), days[-1])
        return _Axis("date", *(np.datetime_as_string(x).astype(object) for x in (days, ends)))
    if times.kind != "number":
        microseconds = values.astype("datetime64[us]").view(np.int64)
        values = microseconds / 1000 if (microseconds % 1000).any() else microseconds // 1000
    as_read = values.astype(np.float64)
    if (merged := np.diff(as_read) == 0).any():
        one, other = times.take(merged.argmax() + np.arange(2)).short_texts()
        raise ValueError(
            f"the times {one} and {other} are too close for GEXF, whose readers hold about 16 "
            "digits of a time. Rank with a bin, or with smaller numbers as times."
        )
    whole = (as_read % 1 == 0).all() and abs(as_read).max() < 2**53
    values = as_read.astype(np.int64) if whole else as_read
    ends = np.append(values[1:] - 1 if whole else np.nextafter(values[1:], -np.inf), values[-1])
    is_small = whole and times.kind == "number" and abs(as_read).max() < 2**31
    return _Axis("integer" if is_small else "double", _spelled(values), _spelled(ends))


def _during(axis: _Axis, start: NDArray[Any], end: NDArray[Any]) -> Texts:
    """The XML attributes for the positions from each `start` to before its `end`."""
    first, last = axis.start[start.astype(np.intp)], axis.end[end.astype(np.intp) - 1]
    return np.asarray(' start="' + first + '" end="' + last + '"')


def _values(attribute: str, values: NDArray[Any], when: Texts | str) -> Texts:
    return np.asarray(f'<attvalue for="{attribute}" value="' + _spelled(values) + '"' + when + "/>")


def _joined(owner: NDArray[Any], texts: Texts) -> Texts:
    """One text for each run of equal owners."""
    bounds = [0, *(np.flatnonzero(np.diff(owner)) + 1).tolist(), len(owner)]
    parts = map(texts.tolist().__getitem__, map(slice, bounds, bounds[1:]))
    return np.array(list(map("".join, parts)), dtype=object)


def _spelled(values: NDArray[Any]) -> Texts:
    return np.array(list(map(str, values.tolist())), dtype=object)


def _escaped(name: str) -> str:
    if _NOT_IN_XML.search(name):
        raise ValueError(f"GEXF cannot hold the control character in the name {name!r}.")
    return name.translate(_ESCAPES)
