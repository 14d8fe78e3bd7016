"""JSON: a list with one object per row."""

import json
from collections.abc import Iterator

from agony_rs._tables.columns import Column, Columns

from .rows import Style, rows

_STYLE = Style(json.JSONEncoder(ensure_ascii=False).encode, missing="null", quote='"')


def text(columns: Columns) -> Iterator[str]:
    """The table, in parts."""
    layout: list[str | tuple[Column, Style]] = []
    for name, column in columns.items():
        key = _STYLE.spell(name)
        layout += [f", {key}: " if layout else f",\n{{{key}: ", (column, _STYLE)]
    blocks = rows([*layout, "}"])
    yield "[" + next(blocks, "").removeprefix(",")
    yield from blocks
    yield "\n]\n"
