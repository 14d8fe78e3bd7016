"""The wins that go against static ranks: as edges, as a matrix, and in words."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._problems.order import Order, inconsistencies
from agony_rs._problems.terms import worth_as_wins
from agony_rs._tables.attributes import end_ranks
from agony_rs._tables.columns import Columns, format_number
from agony_rs._tables.record import Record
from agony_rs._tables.snapshots import sums
from agony_rs._tables.standings import at_the_end, listing_order, present, standings

_LARGEST_MATRIX = 5000
"""A matrix of this many vertices takes 200 MB."""


def upsets(record: Record) -> NDArray[np.int64]:
    """The indices of the edges that count and point up."""
    source_rank, target_rank = end_ranks(record)
    return np.flatnonzero(record.contests.counted & (source_rank > target_rank))


def from_the_top(record: Record, chosen: NDArray[Any] | None) -> NDArray[np.int64]:
    """The vertices that have a rank, or those of them that are `chosen`, as standings list them."""
    moment = at_the_end(record)
    places = present(record, moment)
    vertices = places.vertex[listing_order(record, places, moment)]
    return vertices if chosen is None else vertices[np.isin(vertices, chosen)]


def win_matrix(record: Record, vertices: NDArray[np.int64]) -> NDArray[Any]:
    """The wins of each of these vertices, in a row, over each of them, in a column."""
    table, count = record.contests, len(vertices)
    if count > _LARGEST_MATRIX:
        raise ValueError(
            f"a matrix of {count:,} vertices is too large: the limit is {_LARGEST_MATRIX:,}. "
            "Choose some with vertices=."
        )
    place = np.full(len(table.names), -1)
    place[vertices] = np.arange(count)
    row, column = place[table.source], place[table.target]
    kept = table.counted & (row >= 0) & (column >= 0)
    cell = row[kept] * count + column[kept]
    return sums(cell, worth_as_wins(table)[kept], count * count).reshape(count, count)


def order_columns(record: Record, *, with_matrix: bool) -> Columns:
    """The names from the top down; with their ranks and records, or else with the `win_matrix`."""
    if not with_matrix:
        table = standings(record).columns
        return {name: table[name] for name in ("position", "name", "rank", "won", "lost")}
    vertices = from_the_top(record, None)
    names = record.contests.name_array[vertices]
    wins = dict(zip(map(str, names), win_matrix(record, vertices).T, strict=True))
    if len(wins) < len(names):
        raise ValueError("a matrix needs a column for each vertex, but some share a name.")
    corner = "winner"
    while corner in wins:
        corner += "_"
    return {corner: names, **wins}


def order_facts(record: Record) -> dict[str, str]:
    """The lines in the summary of a strict order that say what goes against it."""
    table, up = record.contests, upsets(record)
    amount: float
    total: float
    if table.weight is None:
        amount, total, unit = len(up), int(np.count_nonzero(table.counted)), " edges"
    else:
        amount, unit = Order("weight").objective(table, record.rank), " in weight"
        total = table.in_user_units(table.network.total_weight)
    share = f" ({amount / total:.1%})" if total else ""
    facts = {"upsets": f"{format_number(amount)} of {format_number(total)}{unit}{share}"}
    if table.draw is not None:
        facts["upsets"] += "; half of each draw is one"
    pairs, distance = inconsistencies(table, record.rank)
    facts["pairs"] = (
        f"{pairs:,} whose lower side won more (I), {distance:,} places apart in all (SI)"
    )
    return facts
