"""A column of text, read one shape at a time.

The shape of a cell is its text in lower case with every digit as 9. A million dates have a few
shapes between them, so a pattern is matched once a shape and NumPy reads the digits in place.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core

Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

_NINES = bytes.maketrans(b"012345678", b"999999999")
_LONGEST = 80
_MOST_SHAPES = 20_000  # A column with more is free text, and its rarest cells count as bad.
# No-break spaces, the minus sign and full-width forms, as the keys that they stand for.
_PLAIN = {0xA0: 32, 0x2009: 32, 0x202F: 32, 0x3000: 32, 0x2212: 45, 0x2019: 39} | {
    code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)
}


class Shape(NamedTuple):
    """The cells of a column that have one shape."""

    text: str
    rows: NDArray[np.intp]
    chars: NDArray[np.uint8]

    def number(self, places: Sequence[int]) -> Ints:
        """For each cell, the number whose digits stand at these places."""
        total = np.zeros(len(self.rows), np.int64)
        for place in places:
            total *= 10
            total += self.chars[:, place] - ord("0")
        return total


class Column:
    """Cells in one UTF-8 buffer, each followed by a NUL."""

    def __init__(self, text: bytes) -> None:
        self.text = text

    @classmethod
    def of(cls, cells: Sequence[str]) -> Self:
        text = "\0".join([*cells, ""])
        if text.count("\0") > len(cells):
            return cls.of([cell.replace("\0", "") for cell in cells])
        return cls(text.encode())

    def __len__(self) -> int:
        return len(self.text) - int(np.count_nonzero(np.frombuffer(self.text, np.uint8)))

    def __getitem__(self, row: int) -> str:
        """One cell, for a message: this takes a pass over the column."""
        ends = np.flatnonzero(np.frombuffer(self.text, np.uint8) == 0)
        return self.text[ends[row - 1] + 1 if row else 0 : ends[row]].decode()

    def after(self, rows: int) -> "Column":
        return Column(self.text.split(b"\0", rows)[-1])

    def distinct(self) -> tuple[Ints, list[str]]:
        """A code a cell, and the cells that the codes stand for."""
        codes, values = _core.distinct_cells(self.text)
        return codes.view(np.intp), list(map(bytes.decode, values))

    @cached_property
    def shapes(self) -> list[Shape]:
        """The cells that could be a number or a time, by shape."""
        text = self.text if self.text.isascii() else self.text.decode().translate(_PLAIN).encode()
        return list(_group(text))


def shape_of(cell: str) -> str:
    """The shape of one cell, or `?` if it could not be a number or a time."""
    plain = cell if cell.isascii() else cell.translate(_PLAIN)
    fits = plain.isascii() and len(plain) <= _LONGEST
    return plain.encode().lower().translate(_NINES).decode() if fits else "?"


def quoted(cell: str) -> str:
    """A cell as messages show it."""
    return repr(cell if len(cell) <= 60 else cell[:57] + "...")


def _group(text: bytes) -> Iterator[Shape]:
    codes, shapes = _core.distinct_cells(text.lower().translate(_NINES))
    small = codes.astype(np.min_scalar_type(len(shapes)))  # Small integers sort in linear time.
    chars = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(chars == 0)
    order, sizes = np.argsort(small, kind="stable"), np.bincount(codes.view(np.intp))
    stops = np.cumsum(sizes)
    for code in np.argsort(-sizes, kind="stable")[:_MOST_SHAPES]:
        shape, rows = shapes[code], order[stops[code] - sizes[code] : stops[code]]
        if b"9" in shape and shape.isascii() and len(shape) <= _LONGEST:
            windows = np.lib.stride_tricks.sliding_window_view(chars, len(shape))
            yield Shape(shape.decode(), rows, windows[ends[rows] - len(shape)])
