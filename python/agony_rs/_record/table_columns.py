"""What a table is made of, and how several become one."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.times import Times

Scalar = TypeVar("Scalar", bound=np.generic)


@dataclass(frozen=True, eq=False)
class SomeTimes:
    """A column of times with gaps."""

    times: Times
    known: NDArray[np.bool_]
    """Where this is False, the entry of `times` means nothing."""

    def __len__(self) -> int:
        return len(self.known)

    def take(self, indices: NDArray[Any]) -> "SomeTimes":
        """The entries at these positions."""
        return SomeTimes(self.times.take(indices), self.known[indices])

    def array(self) -> NDArray[Any]:
        """As `Times.array`, with NaT in the gaps of a `datetime64` array and None in any other."""
        array = self.times.array()
        gap: Any = np.array("NaT", array.dtype) if array.dtype.kind == "M" else None
        return np.where(self.known, array, gap)


Column = NDArray[Any] | Times | SomeTimes
Columns = dict[str, Column]
"""The columns of a table by name. A masked array of integers has missing values."""


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """The same array, locked: results hand out their own arrays, not copies."""
    array.flags.writeable = False
    return array


def format_number(number: float) -> str:
    """A number as a summary shows it."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"


def unused(name: str, taken: Collection[str]) -> str:
    """The name, with as many underscores after it as make it new."""
    while name in taken:
        name += "_"
    return name


def with_groups(by: str, groups: list[str], tables: list[Columns]) -> Columns:
    """The tables one below the other, after a column that names the group."""
    sizes = [max(map(len, table.values())) for table in tables]
    columns = stacked(tables, sizes)
    return {unused(by, columns): np.repeat(np.array(groups, dtype=object), sizes), **columns}


def stacked(tables: list[Columns], sizes: list[int]) -> Columns:
    """The tables one below the other. The cells of a column that a table lacks are empty."""
    names = dict.fromkeys(name for table in sorted(tables, key=len, reverse=True) for name in table)
    return {name: _stacked([table.get(name) for table in tables], sizes) for name in names}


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
    """Where the parts differ, the finest unit holds, and UTC stands for several zones."""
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
    spellings = [times.spellings for times in filled if times.spellings is not None]
    spelled = np.concatenate(spellings) if len(spellings) == len(filled) else None
    times = replace(first, values=values, zone=zone, spellings=spelled)
    return times if known.all() else SomeTimes(times.take((np.cumsum(known) - 1).clip(0)), known)


def sums(group: NDArray[np.intp], values: NDArray[Any], groups: int) -> NDArray[Any]:
    """The sum of each group's values. Whole numbers stay whole, however large."""
    if values.dtype.kind == "i" and values.sum(dtype=np.float64) > 2**62:
        values = values.astype(object)
    total = np.zeros(groups, dtype=values.dtype)
    np.add.at(total, group, values)
    return total
