"""Puts the markup, the style, the script and the numbers into one file."""

import base64
import gzip
import json
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._page.content import content, speaks_of_wins
from agony_rs._page.selection import Selection, select
from agony_rs._record.methods_text import first_and_last, methods, number_of_contests
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import has_strengths
from agony_rs._terminal import printable

_SCRIPTS = (
    "data",
    "elements",
    "table",
    "layers",
    "wires",
    "history",
    "names",
    "head_to_head",
    "main",
)
_MOST_PLAIN_ROWS = 1000
"""The table for readers without JavaScript is not compressed."""


class NotebookPage:
    """The page of ``write_html``, which a notebook shows as the value of a cell."""

    def __init__(self, html: str) -> None:
        self._html = html

    def _repr_html_(self) -> str:
        return (
            f'<iframe srcdoc="{escape(self._html)}" sandbox="allow-scripts" title="The hierarchy" '
            'style="width: 100%; height: 800px; border: 0"></iframe>'
        )

    def __repr__(self) -> str:
        return "<a page for a notebook; elsewhere, call write_html(path) and open that file>"


def html(record: Record, title: str | None, include: Any, every: Any) -> Iterator[str]:
    """The page, made when it is first asked for. The arguments are those of ``write_html``."""
    if title is None:
        title = "Ratings" if has_strengths(record) else "Who stands above whom"
    elif not isinstance(title, str):
        raise TypeError(f"title must be text, not {title!r}.")
    chosen = select(record, include, every)
    data = content(record, chosen)
    yield Template(_read("page.html")).substitute(
        title=escape(printable(title)),
        extent=_extent(record),
        left_out=_left_out(record, chosen),
        table=_plain_table(data),
        basis=_paragraphs(_basis(record, chosen)),
        methods=_paragraphs(printable(line) for line in methods(record).split("\n") if line),
        style=_read("page.css"),
        script="\n".join(_read(f"{name}.js") for name in _SCRIPTS),
        data=_packed(data),
    )


def _read(name: str) -> str:
    return (files("agony_rs._page") / "browser" / name).read_text(encoding="utf-8")


def _packed(data: dict[str, Any]) -> str:
    """JSON, compressed and in Base64, in which no name can be mistaken for markup."""
    text = json.dumps(data, default=_as_list, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=4, mtime=0)).decode()


def _as_list(column: NDArray[Any]) -> Any:
    is_whole = column.dtype.kind == "f" and ((column % 1 == 0) & (abs(column) < 2**53)).all()
    return (column.astype(np.int64) if is_whole else column).tolist()


def _paragraphs(texts: Iterator[str]) -> str:
    return "\n".join(f"<p>{escape(text)}</p>" for text in texts)


def _extent(record: Record) -> str:
    """Markup that says how many contests there are, among how many, and from when to when."""
    table, names = record.contests, np.count_nonzero(np.diff(record.starts))
    count = number_of_contests(table)
    if not speaks_of_wins(record):
        count = count.replace("contest", "edge")
    extent = f"{count} among {names:,} names"
    if not (span := first_and_last(table)):
        return extent
    first, last = (f"<time>{escape(time)}</time>" for time in span)
    return f"{extent}, from {first} to {last}"


def _basis(record: Record, chosen: Selection) -> Iterator[str]:
    """What a reader should know before trusting the tables."""
    if has_strengths(record):
        yield (
            "Ratings are on Elo's scale, where a lead of 200 wins about three contests in "
            "four. The mean of those present is always 1500, so all ratings shift a little when "
            "others come, go or move. An interval shows how well the results fix a rating."
        )
    else:
        aim = "winners stand above losers" if speaks_of_wins(record) else "edges point down"
        yield (
            f"Levels count from 0 at the top. They are chosen so that {aim} as far as the "
            "record allows. Names on one level are equal."
        )
    if record.contests.draw is not None:
        yield "In the totals won and lost, a draw counts as a half for each."
    if record.contests.event is not None:
        yield "An event counts in shares in the totals, and whole in the record of two names."
    if len(chosen.dates) > 1:
        yield (
            "Past tables use hindsight: they rest on the whole record, with what came after their "
            "date. So they can differ from what was published then. Periods in which nothing was "
            "recorded are skipped."
        )
        if not len(record.steps):
            yield "In this result nobody rises or falls: each name has one rank for the whole time."
    if len(np.unique(record.part[chosen.vertices])) > 1:
        yield "Some names are linked to the rest by no chain of results, and cannot be compared."


def _left_out(record: Record, chosen: Selection) -> str:
    if chosen.whole_down_to is None:
        return ""
    kept, ranked = len(chosen.vertices), np.count_nonzero(np.diff(record.starts))
    return (
        f"To stay small, this page leaves out {ranked - kept:,} names. It keeps the {kept:,} that "
        "stood highest at some date or that its author listed. Every table is whole down to row "
        f"{chosen.whole_down_to:,}, and positions are among all."
    )


def _plain_table(data: dict[str, Any]) -> str:
    """The last standings, which the script replaces."""
    rows, last = data["rows"], len(data["dates"]) - 1
    shown = np.flatnonzero((rows["date"] == last) & (rows["position"] > 0))[:_MOST_PLAIN_ROWS]
    if data["areRatings"]:
        headings = {"value": "Rating", "low": "Low", "high": "High"}
    else:
        headings = {"value": "Level" if data["resolution"] == 1 else "Rank"}
    headings["won"], headings["lost"] = ("Won", "Lost") if data["areContests"] else ("Out", "In")

    when = f" at {data['dates'][last]}" if data["dates"][last] else ""
    lines = [
        f"<table><caption>Standings{when}: {len(shown):,} of {data['present'][last]:,}</caption>",
        '<thead><tr><th>#</th><th class="name">Name</th>',
        *(f'<th class="{column}">{heading}</th>' for column, heading in headings.items()),
        "</tr></thead><tbody>",
    ]
    for row in shown:
        name = escape(data["names"][rows["vertex"][row]])
        remark = " <small>provisional</small>" if rows["provisional"][row] else ""
        cells = "".join(f'<td class="{key}">{rows[key][row]:.10g}</td>' for key in headings)
        lines.append(
            f'<tr><td>{rows["position"][row]}</td><th class="name" scope="row">{name}{remark}</th>'
            f"{cells}</tr>"
        )
    return "\n".join([*lines, "</tbody></table>"])
