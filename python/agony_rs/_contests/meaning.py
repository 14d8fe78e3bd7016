"""What the edges of a graph mean, as `read` has written it on the graph.

The graph attribute ``meaning`` is JSON text. It says what the weights are, and names the edge
attributes that hold draws, events, counts, scores, the home side and covariates. Users edit their
graphs, so an attribute that is gone says nothing, and an edge without a value is a plain contest.
"""

import json
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.adapters.base import Adapter
from agony_rs._contests.numbers import EXACT_FLOATS
from agony_rs._contests.table import Contests, WeightsAre
from agony_rs._contests.timeline import distinct
from agony_rs._contests.times import Times


def with_meaning(table: Contests, edges: Adapter, *, own_weights: bool) -> Contests:
    """The table with all that its graph says. `own_weights` is false if the call names others."""
    said = _said(edges.graph_attribute("meaning"))
    if not said:
        return table

    def column(attribute: Any) -> NDArray[np.float64] | None:
        return _numbers(edges.column(attribute)) if edges.has(attribute) else None

    draw, event, count = (column(said.get(key)) for key in ("draw", "event", "count"))
    table = replace(
        table,
        draw=draw > 0 if draw is not None and (draw > 0).any() else None,
        event=None if event is None else _numbered(event),
    )
    if own_weights and said.get("weights_are") in get_args(WeightsAre):
        table = replace(table, weights_are=said["weights_are"])
    if table.weights_are == "counts" and event is None:
        count = table.weights * (1.0 if table.draw is None else 1.0 + table.draw)
    if own_weights and count is not None and (count > 1).any():
        whole = np.ceil(np.nan_to_num(count).clip(1, EXACT_FLOATS))
        table = replace(table, count=whole.astype(np.int64))

    ours, theirs = map(column, said.get("scores", (None, None)))
    if ours is not None and theirs is not None and np.isfinite(ours + theirs).all():
        # Where the lower score wins, as in golf, points cannot be counted as wins.
        loser_score = theirs if (ours >= theirs).all() else None
        table = replace(table, margin=abs(ours - theirs), loser_score=loser_score)

    named = {"home": said.get("home"), **said.get("covariates", {})}
    columns = {name: column(attribute) for name, attribute in named.items()}
    covariates = {name: np.nan_to_num(x) for name, x in columns.items() if x is not None}
    return replace(table, covariates=covariates)


def _said(attribute: Any) -> dict[str, Any]:
    """Nothing, unless the attribute is ours: a user's graph may have its own ``meaning``."""
    try:
        said = json.loads(attribute)
    except (TypeError, ValueError):
        return {}
    if not isinstance(said, dict):
        return {}
    scores, covariates = said.get("scores", [0, 0]), said.get("covariates", {})
    is_ours = isinstance(scores, list) and len(scores) == 2 and isinstance(covariates, dict)
    return said if is_ours else {}


def _numbers(column: Any) -> NDArray[np.float64] | None:
    """A copy with NaN in the gaps, or None if the values are no longer numbers."""
    if isinstance(column, Times):
        return None
    try:
        if isinstance(column, list) and type(None) not in _core.types_in(column):
            return _core.floats(column)
        numbers = np.array(column, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return numbers if numbers.ndim == 1 else None


def _numbered(event: NDArray[np.float64]) -> NDArray[np.uint32]:
    """A number for each event. An edge without one is an event of its own."""
    number, firsts = distinct(np.nan_to_num(event))
    alone = np.isnan(event)
    number[alone] = len(firsts) + np.arange(np.count_nonzero(alone))
    return number
