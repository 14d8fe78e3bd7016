"""Presence as the user states it: a longest silence, or a table."""

import os
import warnings
from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import is_span
from agony_rs._contests.column_times import as_times, read_row_times
from agony_rs._contests.contests import Contests
from agony_rs._contests.presence import Clock, Presence, sightings, within_silence
from agony_rs._contests.vertices import vertices_named
from agony_rs._contests.zones import DAY
from agony_rs._files.data_frames import as_frame
from agony_rs._reading.guess_time import time_formats
from agony_rs._reading.headers import tokens
from agony_rs._reading.opening import open_sheet
from agony_rs._reading.sheet import Sheet
from agony_rs._terminal import printable

_TIME_COLUMNS = ("date", "time", "day", "year")
_EMPTY = ("", "na", "nan", "nat", "n/a", "none", "null")
_MARKS = {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}
_MOST_NAMED = 10


def read_presence(table: Contests, given: Any) -> Presence:
    """The argument of `with_presence`."""
    if table.time is None:
        raise ValueError("this result has no times, so everybody with an edge is always present.")
    if isinstance(given, Number | timedelta | np.timedelta64):
        return within_silence(table, given)
    if isinstance(given, str) and is_span(given):
        return within_silence(table, given)
    if isinstance(given, str) and not os.path.exists(given):
        raise FileNotFoundError(
            f'presence={given!r:.200} is neither a file nor a length of time, such as "90D".'
        )
    is_frame = as_frame(given) is not None
    if not (isinstance(given, str | os.PathLike) or hasattr(given, "read") or is_frame):
        raise TypeError(
            f'presence must be a length of time such as "90D", a data frame or a path, not '
            f"{given!r:.60}."
        )
    sheet = open_sheet(given)
    header = [name.strip().lower() for name in sheet.header]
    if ends := _start_and_end(sheet):
        names, name_of_stay, start, end = _listed_stays(table, sheet, ends)
    else:
        names, name_of_stay, start, end = _marked_stays(table, sheet, header)
    vertex = vertices_named(table, np.array(names, dtype=object), "the presence table")[
        name_of_stay
    ]
    known = np.isin(vertex, table.network.pair_vertex())
    presence = Presence.merged(vertex[known], start[known], end[known], "as a table says")
    _warn_of_edges_in_absence(table, presence)
    return presence


_Stays = tuple[list[str], NDArray[Any], Clock, Clock]
"""Names, and for each stay the index of its name, its start and its end."""


def _start_and_end(sheet: Sheet) -> list[int]:
    """The columns with those words in their headers, or else the only two that hold dates."""
    columns = range(sheet.width)
    said = [tokens(name) for name in sheet.header]
    for longest in (1, 3):  # `start` comes before `start_date`.
        short = [at for at in columns if len(said[at]) <= longest]
        starts, ends = ([at for at in short if word in said[at]] for word in ("start", "end"))
        if len(starts) == len(ends) == 1:
            return starts + ends
    dates = [at for at in columns if sheet.kind(at) == "date"]
    return dates if len(dates) == 2 and sheet.width == 3 else []


def _listed_stays(table: Contests, sheet: Sheet, ends: list[int]) -> _Stays:
    """From one row per stay."""
    others = [at for at in range(sheet.width) if at not in ends]
    named = sheet.find(("name", "id"), others) or others
    if len(named) != 1:
        raise ValueError(
            f"a table of stays needs the columns name, start and end, but has {sheet.header}."
        )
    codes, names = sheet.coded_cells(named[0])
    if "" in names:
        row = int(np.argmax(codes == names.index("")))
        raise ValueError(f"{sheet.row_title(row)} of the presence table has no name.")
    start, _ = _clock(table, sheet, ends[0], if_empty=-np.inf)
    last, whole_days = _clock(table, sheet, ends[1], if_empty=np.inf)
    end = last + DAY if whole_days else np.nextafter(last, np.inf)
    if (backwards := end <= start).any():
        row = int(backwards.argmax())
        raise ValueError(
            f"{sheet.row_title(row)} of the presence table: the stay of {names[codes[row]]!r} ends "
            "before it starts."
        )
    return names, codes, start, end


def _marked_stays(table: Contests, sheet: Sheet, header: list[str]) -> _Stays:
    """From one row per date and one column per vertex. A row holds until the next."""
    dated = next((at for at, title in enumerate(header) if title in _TIME_COLUMNS), 0)
    columns = [at for at, title in enumerate(header) if at != dated and title]
    if not columns or any(sheet.kind(at) == "date" for at in columns):
        raise _not_a_presence_table(f"it has the columns {sheet.header}")
    marks = np.array([_marks(sheet, at) for at in columns])
    clock, _ = _clock(table, sheet, dated, if_empty=None)
    order = np.argsort(clock, kind="stable")
    clock, marks = clock[order], marks[:, order]
    if (disputed := (np.diff(clock) == 0) & np.diff(marks).any(axis=0)).any():
        rows = [sheet.row_title(order[disputed.argmax() + i]) for i in (0, 1)]
        raise ValueError(
            f"{rows[0]} and {rows[1].lower()} of the presence table have the same time, but "
            "differ in who is present."
        )
    column, row = np.nonzero(marks)
    names = [sheet.header[at].strip() for at in columns]
    return names, column, clock[row], np.append(clock, np.inf)[row + 1]


def _marks(sheet: Sheet, at: int) -> NDArray[np.bool_]:
    marks = sheet.each(at, lambda cell: _MARKS.get(cell.lower(), -1), np.int8)
    if (marks < 0).any():
        row = int(marks.argmin())
        raise _not_a_presence_table(
            f"{sheet.row_title(row).lower()} has {sheet.cell(at, row)!r:.40} in column "
            f"{sheet.header[at]!r}"
        )
    return np.asarray(marks == 1)


def _not_a_presence_table(found: str) -> ValueError:
    return ValueError(
        f"the presence table is not understood: {found}. It needs either the columns name, start "
        "and end, or a column of dates and a column of 0 and 1 for each vertex."
    )


def _clock(table: Contests, sheet: Sheet, at: int, if_empty: float | None) -> tuple[Clock, bool]:
    """A column on the clock of the edges, and whether it holds dates without a time of day."""
    empty = sheet.each(at, lambda cell: cell.lower() in _EMPTY)
    clock = np.full(len(sheet), np.nan if if_empty is None else if_empty)
    if if_empty is not None and empty.all():
        return clock, False
    time_format = time_formats(sheet.with_options(time=at))
    moments, [valid], *_ = read_row_times(sheet, [at], time_format)
    times = as_times(moments, valid)
    if (at_fault := ~valid & ~(empty & (if_empty is not None))).any():
        row = int(at_fault.argmax())
        raise ValueError(
            f"{sheet.row_title(row)} of the presence table has {sheet.cell(at, row)!r:.40} in "
            f"column {sheet.header[at]!r}, which is no time."
        )
    rows = np.flatnonzero(valid)
    clock[rows] = table.unbinned.timeline.elapsed(
        times, lambda i: f"{sheet.row_title(rows[i]).lower()} of the presence table"
    )
    return clock, times.all_midnights


def _warn_of_edges_in_absence(table: Contests, presence: Presence) -> None:
    vertex, position = sightings(table)
    absent = ~presence.holds(vertex, table.unbinned.clock[position])
    if not absent.any():
        return
    vertices, first, counts = np.unique(vertex[absent], return_index=True, return_counts=True)
    since = table.unbinned.timeline.times.take(position[absent][first[:_MOST_NAMED]]).short_texts()
    cases = [
        f"{printable(table.names[v])} at {time}"
        + (f" and {count - 1:,} later times" if count > 1 else "")
        for v, time, count in zip(vertices.tolist(), since, counts.tolist(), strict=False)
    ]
    if len(vertices) > _MOST_NAMED:
        cases.append(f"{len(vertices) - _MOST_NAMED:,} more vertices")
    warnings.warn(
        f"some vertices have edges when the presence table calls them absent: {'; '.join(cases)}. "
        "Those edges count for the ranks, and the table decides who is listed.",
        stacklevel=5,
    )
