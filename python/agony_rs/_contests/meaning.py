"""What the edges of a graph mean beyond their weight, and how `read` writes that on the graph.

The graph attribute ``meaning`` is JSON text. It says what the weights are, and names the edge
attributes that hold draws, events, counts, scores, the home side and covariates. Users edit their
graphs, so an attribute that is gone says nothing, and an edge without a value is a plain contest.
"""

import json
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.adapters import Adapter
from agony_rs._contests.contests import Contests, WeightsAre
from agony_rs._contests.edge_values import EXACT_FLOATS
from agony_rs._contests.timeline import distinct
from agony_rs._contests.times import Times
from agony_rs._files.cell_numbers import Values, whole_if_possible
from agony_rs._files.column import Mask

_PLAIN = ("draw", "event", "count", "home")


@dataclass
class Meaning:
    """Each array has one entry per contest."""

    weights_are: str | None = None
    draw: Values | None = None
    event: Values | None = None
    count: Values | None = None
    """How many copies of its event the contest stands for."""
    scores: Values | None = None
    """Two rows: the source's scores and the target's."""
    home: Values | None = None
    covariates: dict[str, Values] = field(default_factory=dict)

    def take(self, contests: Values) -> "Meaning":
        arrays: Any = {
            k: v[..., contests] for k, v in vars(self).items() if isinstance(v, np.ndarray)
        }
        covariates = {name: values[contests] for name, values in self.covariates.items()}
        return replace(self, **arrays, covariates=covariates)

    def turn(self, turned: Mask) -> "Meaning":
        """The same contests, with these seen from their other side."""
        sign = np.where(turned, np.int8(-1), np.int8(1))
        return replace(
            self,
            scores=None if self.scores is None else swapped(self.scores, turned),
            home=None if self.home is None else self.home * sign,
            covariates={name: values * sign for name, values in self.covariates.items()},
        )

    def as_attributes(self, taken: Collection[str]) -> tuple[dict[str, Values], str]:
        """The attributes of the edges, under names that are not `taken`, and the JSON."""
        columns: dict[str, Values] = {}

        def add(name: str, values: Values) -> str:
            while name in taken or name in columns:
                name += "_"
            columns[name] = whole_if_possible(
                values.view(np.int8) if values.dtype == bool else values
            )
            return name

        said: dict[str, Any] = {"weights_are": self.weights_are} if self.weights_are else {}
        if self.covariates:
            said["covariates"] = {name: add(name, x) for name, x in self.covariates.items()}
        for key in _PLAIN:
            if (values := getattr(self, key)) is not None:
                said[key] = add(key, values)
        if self.scores is not None:
            said["scores"] = list(map(add, ("source_score", "target_score"), self.scores))
        return columns, json.dumps(said) if said else ""

    @staticmethod
    def of_attributes(text: Any, attributes: dict[str, Any]) -> "Meaning":
        """The reverse of `as_attributes`. It takes the attributes that it uses out of the dict,
        and passes over those that were deleted since, or have gaps from edges that were added."""

        def pop(name: Any) -> Any:
            values = _numbers(attributes.get(name)) if isinstance(name, str) else None
            if values is None or not np.isfinite(values).all():
                return None
            del attributes[name]
            return values

        said = _said(text)
        scores = [x for x in map(pop, said.get("scores", ())) if x is not None]
        covariates = {name: pop(x) for name, x in said.get("covariates", {}).items()}
        return Meaning(
            said.get("weights_are"),
            **{key: pop(said.get(key)) for key in _PLAIN},
            scores=np.stack(scores) if scores[1:] else None,
            covariates={name: x for name, x in covariates.items() if x is not None},
        )


def swapped(pairs: Values, turned: Mask) -> Values:
    """The two rows, with their places changed in these columns."""
    return np.where(turned, pairs[::-1], pairs)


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
