"""One table from those of several groups."""

from collections.abc import Collection
from dataclasses import replace
from datetime import UTC
from typing import Any

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._tables.columns import Column, Columns, SomeTimes


def with_groups(by: str, groups: list[str], tables: list[Columns]) -> Columns:
    """The tables one below the other, after a column that names the group."""
    sizes = [max(map(len, table.values())) for table in tables]
    columns = stacked(tables, sizes)
    return {unused(by, columns): np.repeat(np.array(groups, dtype=object), sizes), **columns}


def stacked(tables: list[Columns], sizes: list[int]) -> Columns:
    """The cells of a column that a table lacks are empty."""
    names = dict.fromkeys(name for table in sorted(tables, key=len, reverse=True) for name in table)
    return {name: _stacked([table.get(name) for table in tables], sizes) for name in names}


def unused(name: str, taken: Collection[str]) -> str:
    """The name, with as many underscores after it as make it new."""
    while name in taken:
        name += "_"
    return name


def _stacked(parts: list[Any], sizes: list[int]) -> Column:
    some = next(part for part in parts if part is not None)
    if isinstance(some, Times | SomeTimes):
        return _stacked_times(parts, sizes)
    filled = [
        np.ma.masked_array(np.zeros(size, some.dtype), True) if part is None else part
        for part, size in zip(parts, sizes, strict=True)
    ]
    values = np.concatenate(list(map(np.asarray, filled)))
    missing = np.concatenate(list(map(np.ma.getmaskarray, filled)))
    return np.ma.masked_array(values, missing) if missing.any() else values


def _stacked_times(parts: list[Any], sizes: list[int]) -> Times | SomeTimes:
    """Where the groups differ, the finest unit holds, and UTC stands for several zones."""
    known = np.concatenate(
        [
            part.known if isinstance(part, SomeTimes) else np.full(size, part is not None)
            for part, size in zip(parts, sizes, strict=True)
        ]
    )
    filled = [
        part.times.take(np.flatnonzero(part.known)) if isinstance(part, SomeTimes) else part
        for part in parts
        if part is not None
    ]
    if not (filled := [times for times in filled if len(times)]):
        return SomeTimes(Times(np.zeros(len(known), np.int64), "number"), known)
    first, values = filled[0], np.concatenate([times.values for times in filled])
    zone = first.zone if all(times.zone == first.zone for times in filled) else UTC
    times = replace(first, values=values, zone=zone, spellings=None)
    return times if known.all() else SomeTimes(times.take((np.cumsum(known) - 1).clip(0)), known)
