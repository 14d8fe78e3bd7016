"""A result as a notebook shows it."""

from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._input.times import Times
from agony_rs._results.frames import Columns

_ROWS = 10
_NO_MATH = "tex2jax_ignore mathjax_ignore"
"""The classes that keep MathJax from reading ``$...$`` in a name as a formula."""


def to_html(title: str, facts: dict[str, str], columns: Columns) -> str:
    """The summary, and the first rows of the table."""
    rows = max(map(len, columns.values()))
    cells = zip(*map(_first_cells, columns.values()), strict=True)
    summary = "".join(
        f"<tr>{_cell('th', name)}{_cell('td', fact, 'left')}</tr>" for name, fact in facts.items()
    )
    head = "".join(_cell("th", name) for name in columns)
    body = "".join(f"<tr>{''.join(_cell('td', text) for text in row)}</tr>" for row in cells)
    more = f"<p>{_ROWS} of {rows:,} rows; <code>to_pandas()</code> has all.</p>" * (rows > _ROWS)
    return (
        f'<div class="{_NO_MATH}"><p><strong>{escape(title)}</strong></p><table>{summary}</table>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}</div>"
    )


def _first_cells(column: NDArray[Any] | Times) -> list[str]:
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
