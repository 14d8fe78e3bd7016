"""Turns columns into rows of text, a block at a time, with no Python call per row."""

from collections.abc import Callable, Iterable, Iterator
from datetime import time, timedelta, timezone
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.times import Times
from agony_rs._contests.zones import DAY, offsets_at
from agony_rs._record.table_columns import Column, SomeTimes

BLOCK = 50_000
"""Rows per block. Ctrl-C is noticed between blocks."""

Piece = str | Iterable[str]
"""A part of each row of a block: the same text in all, or one text per row."""


class Style(NamedTuple):
    """How a format writes the cells of one column."""

    spell: Callable[[Any], str]
    """Any value but a missing one. It must agree with `str` on finite numbers."""
    missing: str = ""
    """The whole of an empty cell."""
    quote: str = ""
    """What stands on both sides of a date."""
    before: str = ""
    after: str = ""


def blocks(columns: Iterable[Column]) -> Iterator[list[Column]]:
    """The columns, cut into blocks of rows."""
    columns = list(columns)
    for start in range(0, rows := len(columns[0]), BLOCK):
        chosen = np.arange(start, min(start + BLOCK, rows))
        yield [column.take(chosen) for column in columns]


def rows(layout: list[str | tuple[Column, Style]]) -> Iterator[str]:
    """The text of each block. A row is the `layout`, with its own cell for each column."""
    for block in blocks(part[0] for part in layout if isinstance(part, tuple)):
        pieces: list[Piece] = []
        columns = iter(block)
        for part in layout:
            pieces += [part] if isinstance(part, str) else _cells(next(columns), part[1])
        yield _join(pieces, len(block[0]))


def _join(pieces: list[Piece], count: int) -> str:
    """Interleaves the pieces of `count` rows."""
    pieces = [piece for piece in pieces if piece != ""]
    parts = [piece if isinstance(piece, str) else "" for piece in pieces] * count
    for at, piece in enumerate(pieces):
        if not isinstance(piece, str):
            parts[at :: len(pieces)] = piece
    return "".join(parts)


def _cells(column: Column, style: Style) -> list[Piece]:
    if isinstance(column, SomeTimes):
        known = _cells(column.times.take(np.flatnonzero(column.known)), style)
        cells = np.full(len(column), style.missing, dtype=object)
        cells[column.known] = _join([*known, "\0"], int(column.known.sum())).split("\0")[:-1]
        return [cells.tolist()]
    if isinstance(column, Times):
        if column.kind != "number":
            return [style.before + style.quote, *_iso(column), style.quote + style.after]
        column = column.values
    if type(column) is np.ndarray and column.dtype.kind in "iuf" and np.isfinite(column).all():
        return [style.before, _numbers(column), style.after]

    def cell(value: Any) -> str:
        is_missing = value is None or value != value
        return style.missing if is_missing else style.before + style.spell(value) + style.after

    return [_spell_distinct(column.tolist(), cell)]


def _numbers(column: NDArray[Any]) -> Iterable[str]:
    """Ranks and days are few whole numbers, so each of those is spelled only once."""
    if column.dtype.kind != "f" and len(column):
        least, most = int(column.min()), int(column.max())
        if most - least < min(len(column) // 2, np.iinfo(column.dtype).max):
            spelled = np.array(list(map(repr, range(least, most + 1))), dtype=object)
            texts: list[str] = spelled[column - column.min()].tolist()
            return texts
    return map(repr, column.tolist())


def _spell_distinct(values: list[Any], spell: Callable[[Any], str]) -> Iterable[str]:
    return map({value: spell(value) for value in set(values)}.__getitem__, values)


def _iso(times: Times) -> list[Piece]:
    """What `isoformat` gives. Days, minutes and seconds repeat, so each is spelled only once."""
    if times.kind == "numpy" and times.zone is None:
        return [np.datetime_as_string(times.values).tolist()]
    whole = times.values.astype("datetime64[s]")
    seconds, zone = whole.view(np.int64), []
    if times.zone is not None and len(times):
        offsets = offsets_at(times.zone, seconds)
        seconds, zone = seconds + offsets, [_spell_distinct(offsets.tolist(), _offset)]
    days, seconds = np.divmod(seconds, DAY)
    date = map(_date, days.tolist())
    if times.whole_days:
        return [date]
    minutes, seconds = np.divmod(seconds, 60)
    clock = [_numerals("T{:02}:{:02}:", 24, 60)[minutes], _numerals("{:02}", 60)[seconds]]
    return [date, *(x.tolist() for x in [*clock, *_fraction(times.values - whole)]), *zone]


def _fraction(rest: NDArray[np.timedelta64]) -> list[NDArray[np.object_]]:
    """The decimals of a second: none, six, or nine where there are nanoseconds."""
    nanoseconds = rest.astype("timedelta64[ns]").view(np.int64)
    if not nanoseconds.any():
        return []
    milli, micro, nano = nanoseconds // 10**6, nanoseconds // 1000 % 1000, nanoseconds % 1000
    return [
        np.where(nanoseconds > 0, _numerals(".{:03}", 1000)[milli], ""),
        np.where(nanoseconds > 0, _numerals("{:03}", 1000)[micro], ""),
        np.where(nano > 0, _numerals("{:03}", 1000)[nano], ""),
    ]


@cache
def _numerals(layout: str, *bases: int) -> NDArray[np.object_]:
    """The text of every number whose digits have these bases, such as 24 hours of 60 minutes."""
    return np.array([layout.format(*digits) for digits in np.ndindex(*bases)], dtype=object)


@cache
def _date(day: int) -> str:
    return str(np.datetime64(day, "D"))


def _offset(seconds: int) -> str:
    return time(tzinfo=timezone(timedelta(seconds=seconds))).isoformat().removeprefix("00:00:00")
