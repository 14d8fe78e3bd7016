"""Turns two columns of names into vertices."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from .column import Column, Ints, Mask

_WHOLE = re.compile(r"(-?[0-9]+(\.0)?)?")
_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None}


class Labels(NamedTuple):
    names: list[str]
    ends: Ints
    """Two rows of indices into `names`: the sources and the targets."""

    def among(self, names: set[str]) -> Mask:
        """Which ends have one of these names."""
        return np.fromiter(map(names.__contains__, self.names), bool, len(self.names))[self.ends]


def tidy(name: str) -> str:
    """The name without the differences that nobody can see."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name).translate(_INVISIBLE)
    return name.strip()


def read_labels(source: Column, target: Column) -> Labels:
    codes, typed = Column(source.text + target.text).distinct()
    ends = codes.reshape(2, -1)
    names = list(map(tidy, typed))
    if _one_side_became_floats(names, ends):
        names = [name.removesuffix(".0") for name in names]
    if names != typed:
        merged, names = Column.of(names).distinct()
        ends = merged[ends]
    return Labels(names, ends)


def in_order_of_appearance(labels: Labels) -> Labels:
    """Keeps the names that are in use, and numbers them row by row."""
    met = labels.ends.T.ravel()
    first = np.full(len(labels.names), len(met))
    first[met[::-1]] = np.arange(len(met))[::-1]
    order = np.argsort(first)
    used = order[first[order] < len(met)]
    return Labels([labels.names[code] for code in used.tolist()], np.argsort(order)[labels.ends])


def _one_side_became_floats(names: list[str], ends: Ints) -> bool:
    """Whether one column has 1 and the other 1.0, as pandas writes a column with a gap."""
    if not all(map(_WHOLE.fullmatch, names)):
        return False
    pointed = np.array([name.endswith(".0") for name in names], bool)
    return bool(pointed[ends[0]].any() != pointed[ends[1]].any())
