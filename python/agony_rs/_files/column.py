"""The cells of one column: text, or the numbers and times of a format that has types.

Text is read one shape at a time. The shape of a cell is its text in lower case with every digit as
9. A million dates have few shapes, so a pattern is matched once for each shape, and NumPy then
reads the digits in place.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core

Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

BLOCK = 2**15
"""Values are converted in blocks of this size, which fit the cache and let Ctrl-C be seen."""
LIST_MARK = "\x1f"
"""Stands between the items of a cell that was a list."""
FORMULA = re.compile(r"'*(?![-+][0-9.]+\Z)\s*[-=+@\uff0b\uff0d\uff1d\uff20]")
"""A cell that a spreadsheet would run, perhaps behind apostrophes. CSV gives it one more."""
INVISIBLE = dict.fromkeys(
    [0xAD, 0x61C, 0x200B, 0x200E, 0x200F, *range(0x202A, 0x202F), 0x2060, *range(0x2066, 0x206A)]
) | {0xFEFF: None, 0xA0: 32, 0x202F: 32}
"""For `str.translate`: drops marks of direction and of line breaking, and evens out spaces."""

_NINES = bytes.maketrans(
    b"012345678ABCDEFGHIJKLMNOPQRSTUVWXYZ", b"999999999abcdefghijklmnopqrstuvwxyz"
)
_LONGEST = 80
_MOST_SHAPES = 20_000  # A column with more is free text, and its rarest cells count as bad.
# Thin spaces, dashes, the curly apostrophe and full-width forms become their ASCII relatives.
_PLAIN = {**INVISIBLE, 0x2009: 32, 0x3000: 32, 0x2013: 45, 0x2212: 45, 0x2019: 39} | {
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
        for start in range(0, len(total), BLOCK):
            part, chars = total[start : start + BLOCK], self.chars[start : start + BLOCK]
            for place in places:
                part *= 10
                part += chars[:, place] - ord("0")
        return total


class RawColumn:
    """Cells in one UTF-8 buffer, each followed by a NUL."""

    def __init__(self, text: bytes) -> None:
        self.text = text

    @staticmethod
    def of(cells: Sequence[str]) -> "RawColumn":
        text = "\0".join([*cells, ""])
        if text.count("\0") > len(cells):
            return RawColumn.of([cell.replace("\0", "") for cell in cells])
        return RawColumn(text.encode(errors="backslashreplace"))

    @staticmethod
    def of_values(values: Sequence[Any]) -> "RawColumn":
        """A column of any Python values."""
        values = list(values)
        types = _core.types_in(values)
        if any(issubclass(kind, datetime) for kind in types) and (zoned := _in_one_zone(values)):
            return zoned
        return RawColumn.of(list(map(str.strip if types == [str] else _text, values)))

    @staticmethod
    def joined(parts: "list[RawColumn]") -> "RawColumn":
        typed = [x for x in parts if isinstance(x, TypedColumn)]
        if len(typed) == len(parts) and len({(x.values.dtype, x.zone) for x in typed}) == 1:
            values, present = zip(*((x.values, x.present) for x in typed), strict=True)
            return TypedColumn(
                np.concatenate(values), np.concatenate(present), typed[0].zone, typed[0].is_duration
            )
        return RawColumn(b"".join(part.text for part in parts))

    def __len__(self) -> int:
        return self._length

    @cached_property
    def _length(self) -> int:
        return len(self.text) - int(np.count_nonzero(np.frombuffer(self.text, np.uint8)))

    def __getitem__(self, row: int) -> str:
        """One cell, for a message: this takes a pass over the column."""
        ends = np.flatnonzero(np.frombuffer(self.text, np.uint8) == 0)
        return self.text[ends[row - 1] + 1 if row else 0 : ends[row]].decode()

    def cells(self) -> list[str]:
        return self.text.decode(errors="ignore").split("\0")[:-1]

    def after(self, rows: int) -> "RawColumn":
        return RawColumn(self.text.split(b"\0", rows)[-1]) if rows else self

    def take(self, rows: Mask) -> "RawColumn":
        chars = np.frombuffer(self.text, np.uint8)
        sizes = np.diff(np.flatnonzero(chars == 0), prepend=-1)
        return RawColumn(chars[np.repeat(rows, sizes)].tobytes())

    def count(self, fits: Callable[[str], bool]) -> int:
        """How many cells have a shape that fits."""
        return sum(len(shape.rows) for shape in self.shapes if fits(shape.text))

    def distinct(self) -> tuple[Ints, list[str]]:
        """A code for each cell, and the cells that the codes stand for."""
        codes, values = _core.distinct_cells(self.text)
        return codes.view(np.intp), RawColumn(values).cells()

    @cached_property
    def shapes(self) -> list[Shape]:
        """The cells that could be a number or a time, by shape."""
        text = self.text if self.text.isascii() else self.text.decode().translate(_PLAIN).encode()
        return list(_group(text))


class TypedColumn(RawColumn):
    """Numbers or `datetime64`. They are spelled out only where they serve as names or codes."""

    def __init__(
        self,
        values: NDArray[Any],
        present: Mask,
        zone: tzinfo | None = None,
        is_duration: bool = False,
    ) -> None:
        """A duration is given in seconds."""
        self.values, self.zone, self.is_duration = values, zone, is_duration
        self.present: Mask = present & (values == values)

    @cached_property
    def text(self) -> bytes:  # type: ignore[override]
        blocks = (slice(at, at + BLOCK) for at in range(0, len(self), BLOCK))
        cells = (np.where(self.present[rows], _spelled(self.values[rows]), b"") for rows in blocks)
        return b"".join(b"\0".join([*block.tolist(), b""]) for block in cells)

    def __len__(self) -> int:
        return len(self.values)

    def after(self, rows: int) -> RawColumn:
        return TypedColumn(self.values[rows:], self.present[rows:], self.zone, self.is_duration)

    def take(self, rows: Mask) -> RawColumn:
        return TypedColumn(self.values[rows], self.present[rows], self.zone, self.is_duration)


def _spelled(values: NDArray[Any]) -> NDArray[np.bytes_]:
    """A whole float is spelled as an integer: pandas makes floats of ids beside a gap."""
    if values.dtype.kind != "f":
        return values.astype("S")
    values = np.nan_to_num(values, posinf=np.inf, neginf=-np.inf)
    whole = (np.rint(values) == values) & (abs(values) < np.float64(2**63))
    return np.where(
        whole, np.where(whole, values, 0).astype(np.int64).astype("S"), values.astype("S")
    )


def _in_one_zone(values: list[Any]) -> TypedColumn | None:
    """As text, moments would keep their offsets but lose their zone."""
    present = np.array([x is not None and type(x).__name__ != "NAType" and x == x for x in values])
    moments = list(compress(values, present))
    zones = {id(zone): zone for zone in (getattr(x, "tzinfo", None) for x in moments)}
    # pytz has one object for a zone's summer and another for its winter.
    if (
        None in zones.values()
        or len({getattr(x, "zone", None) or repr(x) for x in zones.values()}) != 1
    ):
        return None
    utc = _core.clocks(moments)[0] - [x.utcoffset() // timedelta(microseconds=1) for x in moments]
    rest = np.array([getattr(x, "nanosecond", 0) for x in moments])
    spread = np.zeros(len(values), "datetime64[ns]" if rest.any() else "datetime64[us]")
    spread.view(np.int64)[present] = utc * 1000 + rest if rest.any() else utc
    return TypedColumn(spread, present, moments[0].tzinfo)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float | np.floating):
        return "" if value != value else str(int(value) if float(value).is_integer() else value)
    if value is None or type(value).__name__ in ("NaTType", "NAType"):
        return ""
    if isinstance(value, list | tuple | np.ndarray):
        return LIST_MARK.join(map(_text, value))
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, timedelta) and value.days > 0:  # As 26:00:00, like the shorter ones.
        hours, rest = str(value % timedelta(days=1)).split("days ")[-1].split(":", 1)
        return f"{24 * value.days + int(hours)}:{rest}"
    if type(value).__name__ == "Period":
        return str(value.start_time.isoformat())
    return value.isoformat() if isinstance(value, date | time) else str(value)


def shape_of(cell: str) -> str:
    """The shape of one cell, or `?` if it could not be a number or a time."""
    plain = cell if cell.isascii() else cell.translate(_PLAIN)
    fits = plain.isascii() and len(plain) <= _LONGEST
    return plain.encode().translate(_NINES).decode() if fits else "?"


def quoted(cell: str, longest: int = 60) -> str:
    """A cell as messages show it."""
    cell = f"[{cell.replace(LIST_MARK, ', ')}]" if LIST_MARK in cell else cell
    return repr(cell if len(cell) <= longest else cell[: longest - 3] + "...")


def some_of(cells: Iterable[str], most: int = 4) -> str:
    """The first few distinct cells, as messages show them."""
    distinct = list(dict.fromkeys(cells))
    return ", ".join(map(quoted, distinct[:most])) + (", ..." if distinct[most:] else "")


def and_more(count: int, shown: int) -> str:
    """What follows the first few items of a list in a message."""
    return f" and {count - shown:,} more" if count > shown else ""


def _group(text: bytes) -> Iterator[Shape]:
    shaped, size = text.translate(_NINES), text.find(0) + 1
    if 1 < size <= _LONGEST and shaped.count(shaped[:size]) * size == len(text):  # All are alike.
        chars = np.frombuffer(text, np.uint8).reshape(-1, size)[:, :-1]
        if b"9" in shaped[:size] and shaped[:size].isascii():
            yield Shape(shaped[: size - 1].decode(), np.arange(len(chars)), chars)
        return
    codes, shapes = RawColumn(shaped).distinct()
    small = codes.astype(np.min_scalar_type(len(shapes)))  # Small integers sort in linear time.
    chars = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(chars == 0)
    order, sizes = np.argsort(small, kind="stable"), np.bincount(codes)
    stops = np.cumsum(sizes)
    for code in np.argsort(-sizes, kind="stable")[:_MOST_SHAPES]:
        shape, rows = shapes[code], order[stops[code] - sizes[code] : stops[code]]
        if "9" in shape and shape.isascii() and len(shape) <= _LONGEST:
            windows = np.lib.stride_tricks.sliding_window_view(chars, len(shape))
            yield Shape(shape, rows, windows[ends[rows] - len(shape)])
