"""A result as a terminal or a notebook shows it."""

import unicodedata
from html import escape
from typing import Any

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._tables.columns import Column, SomeTimes
from agony_rs._terminal import printable

NAMES = "names"
"""The format of a column that holds a tuple of names in each cell."""
_MOST_NAMES_IN_A_CELL = 4
_NO_MATH = "tex2jax_ignore mathjax_ignore"
"""The classes that keep MathJax from reading ``$...$`` in a name as a formula."""


def to_html(title: str, facts: dict[str, str], columns: dict[str, list[str]], rows: int) -> str:
    """The summary, and these cells of a table that has `rows` rows in all."""
    shown = list(zip(*columns.values(), strict=True))
    summary = "".join(
        f"<tr>{_cell('th', name)}{_cell('td', fact, 'left')}</tr>" for name, fact in facts.items()
    )
    head = "".join(_cell("th", name) for name in columns)
    body = "".join(f"<tr>{''.join(_cell('td', text) for text in row)}</tr>" for row in shown)
    more = ""
    if len(shown) < rows:
        more = f"<p>{len(shown)} of {rows:,} rows; <code>to_pandas()</code> has all.</p>"
    return (
        f'<div class="{_NO_MATH}"><p><strong>{escape(title)}</strong></p><table>{summary}</table>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}</div>"
    )


def _cell(tag: str, text: str, align: str = "right") -> str:
    return f'<{tag} style="text-align: {align}">{escape(text)}</{tag}>'


def cells(column: Column, form: str | None = None) -> list[str]:
    """The values as a reader wants to see them. A missing one is empty."""
    if isinstance(column, SomeTimes):
        texts = np.full(len(column), "", dtype=object)
        texts[column.known] = cells(column.times.take(np.flatnonzero(column.known)))
        return list(texts)
    if isinstance(column, Times):
        return column.short_texts()
    if column.dtype == object:
        return [(_names if form == NAMES else printable)(cell) for cell in column]
    if column.dtype == bool:
        return ["yes" if cell else "no" for cell in column]
    form = form or (",.6g" if column.dtype.kind == "f" else ",")
    return ["" if x is None or x != x else format(x, form) for x in column.tolist()]


def _names(names: tuple[Any, ...]) -> str:
    if len(names) <= _MOST_NAMES_IN_A_CELL:
        return ", ".join(map(printable, names))
    shown = names[: _MOST_NAMES_IN_A_CELL - 1]
    return f"{_names(shown)} and {len(names) - len(shown):,} more"


def width(text: str) -> int:
    """The columns that text takes on a terminal: two for a Chinese letter, none for an accent."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(unicodedata.combining(letter) > 0 for letter in text)
