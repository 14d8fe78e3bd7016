"""CSV that a spreadsheet opens safely."""

import re
from collections.abc import Iterator
from typing import Any

from agony_rs._tables.columns import Column, Columns
from agony_rs._terminal import printable

from .rows import Style, rows

_FORMULA = re.compile(r"(?![-+][0-9.]+\Z)\s*[-=+@\uff0b\uff0d\uff1d\uff20]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def text(columns: Columns, *, on_terminal: bool = False) -> Iterator[str]:
    """The table, in parts. Only on a terminal are control characters escaped."""

    def cell(value: Any) -> str:
        if not isinstance(value, str | tuple):
            return str(value)
        name = value if isinstance(value, str) else "; ".join(value)
        if on_terminal:
            name = printable(name)
        if _FORMULA.match(name):  # An apostrophe keeps a spreadsheet from running it.
            name = "'" + name
        return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name

    layout: list[str | tuple[Column, Style]] = []
    for column in columns.values():
        layout += [(column, Style(cell)), ","]
    yield ",".join(columns) + "\n"
    yield from rows([*layout[:-1], "\n"])
