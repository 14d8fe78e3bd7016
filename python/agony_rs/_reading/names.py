"""Turns columns of names into vertices."""

import re
import unicodedata
from collections.abc import Set
from typing import NamedTuple

import numpy as np

from agony_rs._files.column import INVISIBLE, Column, Ints, Mask

from .options import Options, texts

_WHOLE = re.compile(r"(-?[0-9]+(\.0)?)?")
_IN_BRACKETS = r"[(\[] ?(?:#?\d\d?(?:-\d\d?){0,2}|Q|WC|LL) ?[)\]]"
"""A seed, a rank, or a record such as (3-1). More digits are a year or a version."""
_IN_FRONT = r"(?:#|No\. ?)\d\d? |\d\d?\.? (?=[A-Z])"
SEED = re.compile(rf"^(?:{_IN_BRACKETS}|{_IN_FRONT})\s*(?=\S)|(?<=\S)\s*{_IN_BRACKETS}$")


class Names(NamedTuple):
    names: list[str]
    ends: Ints
    """Indices into `names`, with one row for each column: the sources and the targets."""

    def among(self, wanted: Set[str]) -> Mask:
        """Which ends have one of these names."""
        if not wanted or wanted.isdisjoint(self.names):
            return np.zeros(self.ends.shape, bool)
        return np.fromiter(map(wanted.__contains__, self.names), bool, len(self.names))[self.ends]

    def called(self, names: list[str]) -> "Names":
        """The same ends under other names. Those that get one name become one vertex."""
        if names == self.names:
            return self
        merged, names = Column.of(names).distinct()
        return Names(names, merged[self.ends])

    def renamed(self, options: Options) -> "Names":
        """After `rename` and `same_names`. Of several letter cases, the first stays."""
        names = self.names
        if options.rename:
            new = dict(zip(texts(options.rename), texts(options.rename.values()), strict=True))
            names = [new.get(name, name) for name in names]
        if "seeds" in texts(options.same_names):
            names = [SEED.sub("", name) for name in names]
        if "case" in texts(options.same_names):
            first = {name.casefold(): name for name in reversed(names)}
            names = [first[name.casefold()] for name in names]
        return self.called(names)

    def in_order_of_appearance(self) -> "Names":
        """Keeps the names that are in use, and numbers them edge by edge."""
        count = self.ends.shape[1]
        first = np.full((2, len(self.names)), 2 * count)
        for side, ends in enumerate(self.ends):  # Of several writes to one place, the last stays.
            first[side][ends[::-1]] = np.arange(2 * count - 2 + side, -1, -2)
        order = np.argsort(met := first.min(axis=0))
        used = order[met[order] < 2 * count]
        numbers = np.argsort(order)
        return Names(list(map(self.names.__getitem__, used.tolist())), numbers[self.ends])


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
    if ".0\0" in "\0".join([*names, ""]) and all(map(_WHOLE.fullmatch, names)):
        pointed = np.array([name.endswith(".0") for name in names], bool)[ends].any(axis=1)
        if not pointed.all():  # One column has 1 and another 1.0, as pandas writes one with a gap.
            names = [name.removesuffix(".0") for name in names]
    return Names(typed, ends).called(names)
