"""CSV that a spreadsheet opens safely."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from agony_rs._files.column import FORMULA
from agony_rs._tables.columns import Column, Columns
from agony_rs._terminal import printable

from .rows import Style, rows

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def text(columns: Columns, own: Sequence[str] = (), *, on_terminal: bool = False) -> Iterator[str]:
    """The table, in parts. Only on a terminal are control characters escaped.

    `own` has the headers of the first columns, if those are the user's and stay as they are.
    """

    def cell(value: Any, is_own: bool = False) -> str:
        if not isinstance(value, str | tuple):
            return str(value)
        name = value if isinstance(value, str) else "; ".join(value)
        if on_terminal:
            name = printable(name)
        if not is_own and FORMULA.match(name):
            name = "'" + name  # An apostrophe keeps a spreadsheet from running it.
        return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name

    layout: list[str | tuple[Column, Style]] = []
    for at, column in enumerate(columns.values()):
        layout += [(column, Style(partial(cell, is_own=at < len(own)))), ","]
    header = [cell(name, True) for name in own] + [cell(name) for name in list(columns)[len(own) :]]
    yield ",".join(header) + "\n"
    yield from rows([*layout[:-1], "\n"])
