"""CSV and its kin: text with commas, semicolons, tabs, bars or spaces between the cells."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from agony_rs import _core

from .. import limits
from ..column import RawColumn
from ..numbers import is_number
from ..table import SAMPLE, TITLE_ROWS, RawTable, Rows, usual_width

IsHeader: TypeAlias = Callable[[list[str]], bool]
"""Whether a row shows itself to be a header by its words."""

_SEPARATORS = "\t;,| "
_SAMPLE_BYTES = 4 * limits.LINE_BYTES
_COMMENTS = re.compile(rb'(?:[ \t]*+(?:"?sep=."?|[#%](?:[ \t#%].*)?)?\n)*+')
_MARKED = re.compile(rb"(?:[ \t]*+(?:[#%].*)?\n)*+")
_KONECT = re.compile(rb"\s*% ?(asym|sym|bip)\b")


class _Split(NamedTuple):
    """One way to read the start of the text."""

    separator: str
    start: int
    """Where the rows begin, in bytes."""
    header: list[str] | None
    """A header that was written as the last comment."""
    sample: list[list[str]]


def open_delimited(text: bytes, separator: str | None, is_header: IsHeader) -> RawTable:
    lines = _count_lines(text)
    konect = _KONECT.match(text)
    if konect and konect[1] != b"asym":
        kind = "undirected" if konect[1] == b"sym" else "bipartite"
        raise ValueError(f"KONECT marks this network as {kind}; a hierarchy needs a directed one.")
    if re.match(rb"(?i)\s*(<\?xml|<!doctype|<html|<table)", text):
        raise ValueError("The file is markup, not a table. Save it as CSV.")
    if re.match(rb"\S+ \S+ \{'.*\}\n", text):
        raise ValueError("The file is NetworkX's edge list. Save the graph as GraphML instead.")

    head = text[:_SAMPLE_BYTES]
    declared = re.match(rb'"?sep=([!#-~\t])"?\n', head)
    given = separator or (declared and declared[1].decode()) or (konect and " ")
    split = _best([_split(head, mark, is_header) for mark in given or _SEPARATORS], is_header)
    above = text[: split.start].split(b"\n")[:-1]
    comments = sum(bool(line.strip()) for line in above) - (split.header is not None)

    def load(skip: int, width: int) -> Rows:
        limits.check(lines * width, limits.CELLS, "cells")
        rows, quote = _rows(text[split.start :], split.separator, width, skip, limits.ROWS)
        if quote is not None:
            raise ValueError(
                f"Line {len(above) + quote + 1} opens a quote that does not close where it should. "
                'Remove it, or write it as "" inside a quoted cell.'
            )
        return rows._replace(
            number=rows.number + (len(above) + 1), comments=rows.comments + comments
        )

    if len(split.sample) < SAMPLE:
        load(0, 0)  # A quote that cut the sample short is the first thing to report.
    settled = {"separator": split.separator}
    return RawTable(
        split.sample, load, split.header, "line", split.separator, bool(konect), settled=settled
    )


def _count_lines(text: bytes) -> int:
    """Refuses a text with too many lines, or with one that is too long."""
    lines = text.count(b"\n", 0, -1) + 1
    limits.check(lines, limits.ROWS, "lines")
    start = 0
    while len(text) - start > limits.LINE_BYTES:
        end = text.rfind(b"\n", start, start + limits.LINE_BYTES + 1)
        limits.check(len(text) - start if end < 0 else 0, limits.LINE_BYTES, "bytes in one line")
        start = end + 1
    return lines


def _split(head: bytes, separator: str, is_header: IsHeader) -> _Split:
    """Sets the leading comments apart. `#tag` starts one only in a line unlike the rows below."""
    start = _skip(_COMMENTS, head, 0)
    marked = _skip(_MARKED, head, start)
    below = _sample(head[marked:], separator)
    width = usual_width(below)
    last = head[:marked].rstrip().rpartition(b"\n")[2].lstrip(b"#% \t")
    for header in _sample(last, separator) + _sample(last, " "):
        if len(header) == width and is_header(header) and not is_header(below[0]):
            return _Split(separator, marked, header, below)
    for line in head[start:marked].splitlines(keepends=True)[:SAMPLE]:
        if [len(row) for row in _sample(line, separator)] == [width] or not below:
            return _Split(separator, start, None, _sample(head[start:], separator))
        start += len(line)
    return _Split(separator, marked, None, below)


def _skip(pattern: re.Pattern[bytes], text: bytes, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start


def _best(splits: list[_Split], is_header: IsHeader) -> _Split:
    """The first that shows a known header; else the first that splits most rows alike."""

    def even_rows(split: _Split) -> int:
        """A tab with nothing on one side of it is only white space."""
        width = usual_width(split.sample)
        rows = [row for row in split.sample if len(row) == width > 1]
        return sum(split.separator != "\t" or sum(map(bool, row)) > 1 for row in rows)

    most = max(map(even_rows, splits))
    for split in splits:
        # Split at spaces, a row of data such as `4,Team 1,Team 2` has words like a header's.
        rows = [
            x for x in split.sample[:TITLE_ROWS] if split.separator != " " or "," not in "".join(x)
        ]
        known = any(map(is_header, rows))
        if (split.header or known) and even_rows(split) >= 0.2 * most:
            return split
    spaced = splits[-1]  # Lists of numbers often mix tabs and spaces.
    cells = [cell for row in spaced.sample for cell in row]
    numbers = sum(len(shape.rows) for shape in RawColumn.of(cells).shapes if is_number(shape.text))
    if numbers == len(cells) and even_rows(spaced) == len(spaced.sample) > 0:
        return spaced
    return next(split for split in splits if even_rows(split) >= 0.6 * most)


def _sample(text: bytes, separator: str) -> list[list[str]]:
    sizes = _rows(text, separator, 0, 0, SAMPLE)[0].width
    widths = [] if sizes is None else sizes.tolist()
    width = min(max(widths, default=0), limits.COLUMNS + 1)
    rows = _rows(text, separator, width, 0, SAMPLE)[0]
    cells = zip(*(rows.column(at).cells() for at in range(width)), strict=True)
    return [list(row[:size]) for row, size in zip(cells, widths, strict=False)]


def _rows(text: bytes, separator: str, width: int, skip: int, stop: int) -> tuple[Rows, int | None]:
    """The rows, and the line of a quote that does not close."""
    if separator == " ":
        text = text.replace(b"\t", b" ")
    counts, columns, comments, quote = _core.split_cells(text, ord(separator), width, skip, stop)
    line, sizes, filled = counts
    return Rows(lambda at: RawColumn(columns[at]), line, sizes, filled, comments), quote
