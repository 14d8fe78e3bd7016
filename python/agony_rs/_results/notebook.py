"""A result as a notebook shows it."""

from html import escape

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._tables.columns import Column, Columns, SomeTimes

_ROWS = 10
_NO_MATH = "tex2jax_ignore mathjax_ignore"
"""The classes that keep MathJax from reading ``$...$`` in a name as a formula."""


def to_html(title: str, facts: dict[str, str], columns: Columns) -> str:
    """The summary, and the first rows of the table."""
    shown = {name: _first_cells(column) for name, column in columns.items()}
    return cells_to_html(title, facts, shown, max(map(len, columns.values())))


def cells_to_html(
    title: str, facts: dict[str, str], columns: dict[str, list[str]], rows: int
) -> str:
    """The summary, and these cells of a table that has so many `rows` in all."""
    cells = list(zip(*columns.values(), strict=True))
    summary = "".join(
        f"<tr>{_cell('th', name)}{_cell('td', fact, 'left')}</tr>" for name, fact in facts.items()
    )
    head = "".join(_cell("th", name) for name in columns)
    body = "".join(f"<tr>{''.join(_cell('td', text) for text in row)}</tr>" for row in cells)
    more = ""
    if len(cells) < rows:
        more = f"<p>{len(cells)} of {rows:,} rows; <code>to_pandas()</code> has all.</p>"
    return (
        f'<div class="{_NO_MATH}"><p><strong>{escape(title)}</strong></p><table>{summary}</table>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}</div>"
    )


def _first_cells(column: Column) -> list[str]:
    if isinstance(column, SomeTimes):
        column = column.array()
    if isinstance(column, Times):
        return list(map(str, column.take(np.arange(min(len(column), _ROWS))).labels()))
    values = column[:_ROWS].tolist()
    if column.dtype.kind == "f":
        return [f"{value:.6g}" for value in values]
    if column.dtype == object:
        return list(map(str, values))
    return ["" if value is None else str(value) for value in values]


def _cell(tag: str, text: str, align: str = "right") -> str:
    return f'<{tag} style="text-align: {align}">{escape(text)}</{tag}>'
