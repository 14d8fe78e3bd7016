"""The objective beyond the paper's: prior, penalty, price of a pause, margins and effects.

`Terms` holds them as plain data, and `prepared` turns contests into the weighted edges that the
last two ask for.
"""

import math
import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import Keywords, keyword, read_call, refusal
from agony_rs._contests.call_options import whole_number
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import read_weights

Penalty = Literal["agony", "squared", "logistic"] | Callable[[float], float]
Margins = Literal["weight", "ignore", "points"] | float

_RESOLUTION_OF = {"agony": 1, "squared": 1, "logistic": 4}
"""The penalties that have a name, and their resolution if it is left out."""
_NEAREST_REACH, _FURTHEST_REACH, _USUAL_VALUES = 64, 1024, 16_384
"""A callable is sampled on each side of 0, up to an `x` between the first two of these. Within that
range, the third is the number of samples on a side."""
_FURTHEST_START = 1000
"""The solver's limit."""
_LARGEST = sys.float_info.max
_SHARE_DIGITS = 2
"""Shares of a win are whole percentages, which keeps the solver's integers small."""


@dataclass(frozen=True)
class Terms:
    """What is minimised, as plain data. The defaults give the paper's objective."""

    penalty: str = "agony"
    """One of the names, or "callable"."""
    resolution: int = 1
    prior: float = 0
    lam_decay: float = 0
    values: tuple[int, bytes] | None = None
    """A callable's first difference of ranks, and its values from there on as 64-bit floats."""
    margins: Margins = "weight"
    effects: tuple[tuple[str, float], ...] = ()
    """The name of each covariate, in their order, and what one unit of it is worth in `x`."""
    start: tuple[tuple[Any, float], ...] = ()
    """Names of vertices, each with how far above the middle the prior draws it, in `x`."""

    @classmethod
    def checked(
        cls,
        penalty: Any = "agony",
        resolution: Any = None,
        prior: Any = 0,
        lam_decay: Any = 0,
        margins: Any = None,
        effects: Any = None,
        start: Any = None,
    ) -> Self:
        """The terms for the user's options."""
        if not (callable(penalty) or (isinstance(penalty, str) and penalty in _RESOLUTION_OF)):
            raise (ValueError if isinstance(penalty, str) else TypeError)(
                'penalty must be "agony", "squared", "logistic" or a convex function of one '
                f"number, not {penalty!r}."
            )
        name = "callable" if callable(penalty) else str(penalty)
        if resolution is None:
            resolution = _RESOLUTION_OF.get(name, 1)
        resolution = whole_number("resolution", resolution, 1)
        if resolution > (most := _core.Terms.MOST_RESOLUTION):
            raise ValueError(f"resolution must be at most {most:,}, not {resolution:,}.")
        terms = cls(
            name,
            resolution,
            _finite_from_zero("prior", prior),
            _finite_from_zero("lam_decay", lam_decay),
            _sample(penalty, resolution) if callable(penalty) else None,
            _checked_margins(margins),
            _checked_effects(effects),
            _checked_start(start),
        )
        terms.for_rust()  # This refuses a callable that is not convex.
        return terms

    @property
    def counts_agony(self) -> bool:
        """Whether an edge costs the paper's agony of the ranks as they are."""
        return self.penalty == "agony" and self.resolution == 1

    @property
    def is_plain(self) -> bool:
        """Whether the objective is the paper's, but for the prior."""
        return self.counts_agony and not self.lam_decay

    def scaled(self, factor: float) -> Self:
        """The same terms for weights that are `factor` times as large."""
        return replace(self, prior=factor * self.prior)

    def started(self, names: Sequence[Any]) -> dict[Any, list[int]]:
        """The vertices that each name in `start` means. JSON may have made text of a number."""
        found: dict[Any, list[int]] = {name: [] for name, _ in self.start}
        for vertex, name in enumerate(names if found else ()):
            is_itself = isinstance(name, Hashable) and name in found
            found.get(name if is_itself else str(name), []).append(vertex)
        return found

    def centres(self, names: Sequence[Any]) -> NDArray[np.int64] | None:
        """How many ranks above the middle each vertex starts, or None if all start there."""
        if not (self.start and self.prior):
            return None
        centres, vertices = [0.0] * len(names), self.started(names)
        for name, start in self.start:
            for vertex in vertices[name]:
                centres[vertex] = start
        return np.asarray(np.rint(np.array(centres) * self.resolution), np.int64)

    def for_rust(
        self, clock: NDArray[np.float64] | None = None, names: Sequence[Any] | None = None
    ) -> _core.Terms:
        """The terms as Rust holds them, for a network with these times and vertices."""
        penalty: str | tuple[int, NDArray[np.float64]] = self.penalty
        if self.values is not None:
            penalty = self.values[0], np.frombuffer(self.values[1], "<f8").astype(np.float64)
        # On a Dask worker the clock may lie unaligned in the message that brought it.
        needed = None if clock is None or not self.lam_decay else np.array(clock, np.float64)
        start = None if names is None else self.centres(names)
        return _core.Terms(penalty, self.resolution, self.prior, self.lam_decay, needed, start)

    def as_callable(self) -> Callable[[float], float]:
        """A function with the values of the user's callable, which is not kept itself."""
        assert self.values is not None
        first, values = self.values[0], np.frombuffer(self.values[1], "<f8")

        def penalty(x: float) -> float:
            place = round(x * self.resolution) - first
            return float(values[place]) if 0 <= place < len(values) else math.inf

        return penalty

    def shown(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        names = ("penalty", "resolution", "prior", "lam_decay", "margins")
        shown = {name: x for name in names if (x := getattr(self, name)) != getattr(Terms, name)}
        return shown | ({"effects": dict(self.effects)} if self.effects else {})

    def as_keywords(self) -> dict[str, Any]:
        """Those options, and the starts, which are too many to show."""
        return self.shown() | ({"start": dict(self.start)} if self.start else {})


def refuse_penalty(call: str, penalty: Any, reason: str) -> None:
    """Raises unless `penalty` is the paper's, the only one that `call` can take."""
    if not (isinstance(penalty, str) and penalty == "agony"):
        raise ValueError(
            f"{call} cannot take penalty={penalty!r}: {reason}. Other penalties are for agony, "
            "agony_fluc, agony_auto, agony_test and agony_bootstrap."
        )


def _checked_margins(margins: Any) -> Any:
    if margins is None or (isinstance(margins, str) and margins in ("weight", "ignore", "points")):
        return str(margins or "weight")
    if _is_number(margins) and 0 < margins < _LARGEST:
        return int(margins) if isinstance(margins, Integral) else float(margins)
    raise (ValueError if isinstance(margins, str) or _is_number(margins) else TypeError)(
        'margins must be "weight", "ignore", "points", or the number of points above 0 by which '
        f"a margin is divided to give a share of one win, not {margins!r}."
    )


def _checked_effects(effects: Any) -> tuple[tuple[str, float], ...]:
    if effects is None:
        return ()
    if not isinstance(effects, Mapping) or not all(isinstance(name, str) for name in effects):
        raise TypeError(f'effects must be a dict such as {{"home": 0.4}}, not {effects!r:.60}.')
    for name, value in effects.items():
        if not (_is_number(value) and -_LARGEST < value < _LARGEST):
            raise (ValueError if _is_number(value) else TypeError)(
                f"the effect of {name!r} must be a finite number, not {value!r:.60}."
            )
    return tuple(sorted((str(name), float(value)) for name, value in effects.items()))


def _checked_start(start: Any) -> tuple[tuple[Any, float], ...]:
    if start is None:
        return ()
    if not hasattr(start, "items"):
        raise TypeError(f'start must be a dict such as {{"cub7": -2.0}}, not {start!r:.60}.')
    for name, value in start.items():
        if not (_is_number(value) and -_FURTHEST_START <= _as_float(value) <= _FURTHEST_START):
            raise (ValueError if _is_number(value) else TypeError)(
                f"the start of {name!r} must be a number from -{_FURTHEST_START} to "
                f"{_FURTHEST_START}, not {value!r:.60}. Its unit is a level, or one log-odds."
            )
    return tuple((x.item() if isinstance(x, np.generic) else x, float(y)) for x, y in start.items())


def _is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def _as_float(number: Any) -> float:
    """Infinite where an integer is too large for a float."""
    try:
        return float(number)
    except OverflowError:
        return math.inf


def _finite_from_zero(name: str, value: Any) -> float:
    if not _is_number(value):
        raise TypeError(f"{name} must be a number from 0 up, not {value!r}.")
    number = _as_float(value)
    if not 0 <= number < math.inf:
        raise ValueError(f"{name} must be a finite number from 0 up, not {value}.")
    return int(value) if isinstance(value, Integral) else number


def _sample(penalty: Callable[[float], Any], resolution: int) -> tuple[int, bytes]:
    """The callable's values around 0, up to where they overflow."""
    reach = min(max(_USUAL_VALUES // resolution, _NEAREST_REACH), _FURTHEST_REACH) * resolution

    def outward(differences: range) -> list[float]:
        values = []
        for difference in differences:
            value = _value_at(penalty, difference / resolution)
            if value == math.inf and abs(difference) > _NEAREST_REACH * resolution:
                break
            values.append(value)
        return values

    with np.errstate(all="ignore"):
        right, left = outward(range(reach + 1)), outward(range(-1, -reach - 1, -1))
    return -len(left), np.array(left[::-1] + right, "<f8").tobytes()


def _value_at(penalty: Callable[[float], Any], x: float) -> float:
    try:
        value = penalty(x)
    except OverflowError:
        return math.inf
    except Exception as error:
        error.add_note(f"This came from the penalty, at x = {x:g}.")
        raise
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real | Decimal | np.bool_):
        raise TypeError(f"the penalty must return a number, but gave {value!r} at x = {x:g}.")
    return float(value)


def prepared(table: Contests, terms: Terms) -> Contests:
    """The table with the weights and shifts that the terms ask for. Twice is the same as once."""
    if terms.margins != "weight":
        table = _with_margins(table, terms.margins)
    if not terms.effects:
        return table
    shift = np.rint(advantage(table, terms) * terms.resolution)
    if (too_far := ~(abs(shift) <= _core.Network.MOST_SHIFT)).any():
        row = int(too_far.argmax())
        raise refusal(
            Keywords(effects=dict(terms.effects)),
            f" shifts edge {row} by {shift[row]:g} ranks, and the "
            f"limit is {_core.Network.MOST_SHIFT:,}. An effect is what one unit of its "
            "covariate is worth.",
        )
    return replace(table, shift=shift.astype(np.int64) if shift.any() else None)


def advantage(table: Contests, terms: Terms) -> NDArray[np.float64]:
    """By how much the effects favour the source of each row, in units of `x` and not rounded."""
    total = np.zeros(len(table.source))
    for name, effect in terms.effects:
        if name in table.covariates:
            with np.errstate(over="ignore", invalid="ignore"):
                total += effect * table.covariates[name]
        elif len(total):
            known = ", ".join(map(repr, table.covariates)) or "none"
            option = keyword("home") if name == "home" else Keywords(covariates=[name])
            raise refusal(
                f"effects names {name!r}, but the edges have no such covariate. Those that they "
                f"have: {known}. Name its column with ",
                read_call(option),
                ".",
            )
    return total


def has_margins(table: Contests) -> bool:
    """Whether it is known by how much each contest was won."""
    return table.margin is not None or table.weights_are == "margins"


def has_points(table: Contests) -> bool:
    """Whether both scores are known, and could be counts of points won."""
    return table.loser_score is not None and bool((table.loser_score >= 0).all())


def _with_margins(table: Contests, margins: Margins) -> Contests:
    if table.weights_are is None and table.margin is None and table.weight is not None:
        table = replace(table, weights_are="margins")  # Nobody had said what the weights are.
    if table.weights_are == "margins" and table.margin is None:
        table = replace(table, margin=table.weights.astype(np.float64) * ~table.is_draw)
    worth = table.wins_ignoring_margins
    table = replace(table, weights_are="counts") if table.weights_are == "margins" else table
    if margins == "ignore" or not len(worth):
        weight = read_weights(worth, "edge {}".format)
        return replace(table, weight=weight, against=None, worth=None)

    if table.margin is None or (margins == "points" and not has_points(table)):
        needed = (
            "both scores, from 0 up and the higher winning" if margins == "points" else "scores"
        )
        raise refusal(
            Keywords(margins=margins),
            f" needs {needed}, and the edges have none. Name their columns with ",
            read_call(keyword("scores")),
            ".",
        )
    if isinstance(margins, str):
        assert table.loser_score is not None
        won, lost = table.loser_score + table.margin, table.loser_score
        won, lost = (np.where(won == 0, 0.5, points) for points in (won, lost))  # 0-0 is one draw.
    else:
        with np.errstate(over="ignore"):
            won = (1 / (1 + np.exp(-table.margin / margins))).round(_SHARE_DIGITS)
        lost = (1 - won).round(_SHARE_DIGITS)
    worth = worth.astype(np.float64)
    return replace(table, weight=worth * won, against=worth * lost, worth=worth)
