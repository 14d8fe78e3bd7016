"""Turns columns of names into vertices."""

import re
import unicodedata
from collections.abc import Set
from typing import NamedTuple

import numpy as np

from agony_rs._files.column import INVISIBLE, Column, Ints, Mask

_WHOLE = re.compile(r"(-?[0-9]+(\.0)?)?")


class Names(NamedTuple):
    names: list[str]
    ends: Ints
    """Indices into `names`, with one row for each column: the sources and the targets."""

    def among(self, wanted: Set[str]) -> Mask:
        """Which ends have one of these names."""
        if not wanted or wanted.isdisjoint(self.names):
            return np.zeros(self.ends.shape, bool)
        return np.fromiter(map(wanted.__contains__, self.names), bool, len(self.names))[self.ends]


def tidy(name: str) -> str:
    """The name without the differences that nobody can see."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(INVISIBLE))
    return name.strip()


def tidy_all(names: list[str]) -> list[str]:
    return list(map(str.strip if "".join(names).isascii() else tidy, names))


def read_names(*columns: Column) -> Names:
    codes, typed = Column(b"".join(column.text for column in columns)).distinct()
    ends = codes.reshape(len(columns), -1)
    names = tidy_all(typed)
    if _some_columns_became_floats(names, ends):
        names = [name.removesuffix(".0") for name in names]
    if names != typed:
        merged, names = Column.of(names).distinct()
        ends = merged[ends]
    return Names(names, ends)


def in_order_of_appearance(given: Names) -> Names:
    """Keeps the names that are in use, and numbers them edge by edge."""
    count = given.ends.shape[1]
    first = np.full((2, len(given.names)), 2 * count)
    for side, ends in enumerate(given.ends):  # Of several writes to one place, the last stays.
        first[side][ends[::-1]] = np.arange(2 * count - 2 + side, -1, -2)
    order = np.argsort(met := first.min(axis=0))
    used = order[met[order] < 2 * count]
    numbers = np.argsort(order)
    return Names(list(map(given.names.__getitem__, used.tolist())), numbers[given.ends])


def _some_columns_became_floats(names: list[str], ends: Ints) -> bool:
    """Whether one column has 1 and another 1.0, as pandas writes a column with a gap."""
    if ".0\0" not in "\0".join([*names, ""]) or not all(map(_WHOLE.fullmatch, names)):
        return False
    pointed = np.array([name.endswith(".0") for name in names], bool)[ends].any(axis=1)
    return bool(pointed.any() and not pointed.all())
