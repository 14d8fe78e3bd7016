"""What every format is turned into."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .column import Column, Ints

SAMPLE = 500
"""The header and the columns are found from this many rows."""


class Rows(NamedTuple):
    """Some columns of all rows that are not blank."""

    columns: list[Column]
    number: Ints
    """What a message calls each row: its line in a text file."""
    width: Ints
    """How many cells each row has."""
    filled: Ints
    """How many without the empty ones at its end."""
    comments: int = 0

    @classmethod
    def even(cls, columns: list[Column], number: ArrayLike, width: int) -> "Rows":
        """Rows of a format in which cells cannot slip into another column."""
        numbers = np.asarray(number, np.int64)
        widths = np.full_like(numbers, width)
        return cls(columns, numbers, widths, widths)

    def after(self, rows: int) -> "Rows":
        columns = [column.after(rows) for column in self.columns]
        rest = (self.number[rows:], self.width[rows:], self.filled[rows:])
        return Rows(columns, *rest, self.comments + rows)


@dataclass(frozen=True)
class Table:
    sample: list[list[str]]
    """The first rows that are not blank."""
    fetch: Callable[[list[int]], Rows]
    """Reads the columns at these positions."""
    header: list[str] | None = None
    unit: str = "row"
    """The word before a row's number in a message."""
    separator: str | None = None
    konect: bool = False
    notes: list[str] = field(default_factory=list)
    """What was decided about the file as a whole."""

    @property
    def width(self) -> int:
        return len(self.header) if self.header else usual_width(self.sample)

    def cells(self, position: int) -> list[str]:
        """The sample's cells in one column, without the empty ones."""
        return [row[position] for row in self.sample if position < len(row) and row[position]]

    def title(self, position: int) -> str:
        """What a message calls a column."""
        name = self.header[position] if self.header else ""
        return f"column {name!r}" if name else f"column {position}"


def usual_width(rows: list[list[str]]) -> int:
    """The most frequent number of cells; of several, the one that comes last."""
    widths = [len(row) for row in reversed(rows)]
    return max(dict.fromkeys(widths), key=widths.count, default=0)
