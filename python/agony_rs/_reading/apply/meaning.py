"""What the edges are, beyond their weight: draws, events, scores, the home side and covariates.

Each is an ordinary numeric attribute of the edges, seen from the edge's source. The graph's
attribute `meaning` is JSON that names them, so all of it survives a subgraph, a pickle and GraphML.
"""

import json
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from agony_rs._files.column import Mask
from agony_rs._files.numbers import Values, whole_if_possible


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

        def pop(name: str | None) -> Any:
            values = np.asarray(attributes.get(name or "", [np.nan]), float)
            return (
                np.asarray(attributes.pop(str(name)), float) if np.isfinite(values).all() else None
            )

        try:
            said = json.loads(text)
            scores = [x for x in map(pop, said.get("scores", ())) if x is not None]
            covariates = {name: pop(x) for name, x in said.get("covariates", {}).items()}
            return Meaning(
                said.get("weights_are"),
                **{key: pop(said.get(key)) for key in _PLAIN},
                scores=np.stack(scores) if scores[1:] else None,
                covariates={name: x for name, x in covariates.items() if x is not None},
            )
        except (ValueError, TypeError, AttributeError):
            return Meaning()  # The attribute is somebody else's.


_PLAIN = ("draw", "event", "count", "home")


def swapped(pairs: Values, turned: Mask) -> Values:
    """The two rows, with their places changed in these columns."""
    return np.where(turned, pairs[::-1], pairs)
