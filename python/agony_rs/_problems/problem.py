"""What all problems have in common, what their solves return, and the leads read off that."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from numbers import Real
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._problems.terms import Terms, prepared
from agony_rs._progress import Report

_RETIRED = ("power", "slope_variance", "effects", "by_lead")
"""Keys of version 0.2.0, with those that begin with "forecast_". Its slope belonged to them."""


@dataclass(frozen=True, kw_only=True)
class Chances:
    """What `_ratings.link` needs beside the ranks. A None is found from the record.

    Pickles and ``h.settings`` hold the fields by name, so a new field needs a default.
    """

    slope: float | None = None
    """The log-odds that `resolution` ranks are worth."""
    effect_slope: float | None = None
    """The log-odds that an effect of 1 is worth. Under the logistic penalty it is the slope."""
    spread: float | None = None
    """The standard deviation of a newcomer's strength, in log-odds."""
    drift: float | None = None
    """The variance that a unit of time, or a second between dates, adds to a strength."""
    noise: float | None = None
    """How much weight says as much as one independent contest."""
    fading: float | None = None
    """A lead is divided by 1 plus this times its variance."""
    newcomers: float | None = None
    """The strength of a vertex that has not been seen, above those who were last active."""
    draws: float | None = None
    """The chance of a draw between equals."""

    @classmethod
    def checked(cls, chances: Any) -> Self | None:
        """The value for the user's ``chances=``, which is None or a dict from `as_dict`."""
        if chances is None:
            return None
        if not isinstance(chances, Mapping):
            raise TypeError(
                f'chances must be a dict such as h.settings["chances"], or None, not {chances!r}.'
            )
        known = [field.name for field in fields(cls)]
        retired = [x for x in chances if x in _RETIRED or str(x).startswith("forecast_")]
        for name in chances:
            if name not in known and name not in retired:
                raise ValueError(f"chances has the key {name!r}, but takes only {known}.")
            if name in retired and name != "by_lead" and chances[name] is not None:
                _number(name, chances[name])
        values = {x: _number(x, chances[x]) for x in known if chances.get(x) is not None}
        return cls(draws=values.get("draws")) if retired else cls(**values)

    @property
    def is_complete(self) -> bool:
        return len(self.as_dict()) == len(fields(self))

    def as_dict(self) -> dict[str, float]:
        """The fields that are set."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def rounded(self) -> Self:
        """Three digits read well in the settings, and hide the rounding of sums."""
        return type(self)(**{name: float(f"{x:.3g}") for name, x in self.as_dict().items()})


def _number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"chances[{name!r}] must be a number, not {value!r}.")
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"chances[{name!r}] must be finite, not {value}.")
    if number < 0 and not name.endswith("newcomers"):
        raise ValueError(f"chances[{name!r}] cannot be negative, but is {value}.")
    if name == "draws" and number >= 1:
        raise ValueError(f"chances['draws'] is a chance below 1, not {value}.")
    if name in ("spread", "noise") and number == 0:
        raise ValueError(f"chances[{name!r}] must be above 0.")
    return number


class Proof(Protocol):
    """The flow behind an optimum."""

    def proves(self, rank: NDArray[np.int64]) -> bool:
        """Whether these ranks are optimal."""

    def bounds(self, levels: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The smallest and the largest rank of each pair over all optima within `levels`."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The answer to a problem."""

    rank: NDArray[np.int64]
    """One rank per active (vertex, time) pair."""
    proof: Proof | None
    """None in a solution that was loaded from a pickle."""
    optimal: bool = True
    middle: int | None = None
    """The rank to which a prior draws the vertices, if there is one."""
    boundaries: list[int] | None = None
    """Where time is divided into eras, the first position of each era but the first."""
    fixed_ranks: int | None = None
    """How many ranks all optima share. A pickle keeps this in place of the proof."""


@dataclass(frozen=True, kw_only=True)
class Problem(ABC):
    """A method with its options.

    Pickles hold the fields by name, so a new field needs a default.
    """

    method: ClassVar[str]
    """The name in summaries and pickles."""
    has_bounds: ClassVar[bool] = True
    """Whether one flow describes all optima."""
    terms = Terms()
    """What is minimised. It is a field of the problems that can take other terms."""

    k: int | None = None
    """The most levels allowed."""
    chances: Chances | None = field(default=None, repr=False)
    """What turns the ranks into chances, where that was fitted or given. It changes no rank."""

    def prepared(self, table: Contests) -> Contests:
        """The table to solve on: with the weights of our `margins` and the shifts of `effects`."""
        return prepared(table, self.terms)

    @abstractmethod
    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        """The best ranks for a `prepared` table. `report` hears of the progress, and may raise."""

    @property
    def step_price(self) -> float | None:
        """The price of one step of rank, or None where steps have none."""
        return None

    def objective(self, table: Contests, rank: NDArray[np.int64]) -> float:
        """What is minimised, for one rank per pair."""
        return table.in_user_units(table.network.measure(rank)[0])

    def _shown_options(self) -> dict[str, Any]:
        """The options that a summary names: those that differ from their defaults."""
        in_order = sorted(fields(self), key=lambda option: option.kw_only is True)
        return {
            option.name: getattr(self, option.name)
            for option in in_order
            if option.repr and getattr(self, option.name) != option.default
        } | self.terms.shown()

    def __str__(self) -> str:
        options = (f"{name}={value}" for name, value in self._shown_options().items())
        return ", ".join([self.method, *options])


def lead(
    rank: NDArray[Any],
    source: NDArray[np.int64],
    target: NDArray[np.int64],
    middle: float | None = None,
) -> NDArray[np.float64]:
    """By how many ranks each source pair stands above its target pair.

    The pair -1 stands for a vertex without edges. That has the rank `middle` where there is one,
    and is otherwise level with everybody.
    """
    ranks = np.append(rank, np.nan if middle is None else middle)
    return np.asarray(np.nan_to_num(ranks[target] - ranks[source]), dtype=np.float64)


def lead_at(
    table: Contests,
    solution: Solution,
    source: NDArray[Any],
    target: NDArray[Any],
    position: NDArray[Any],
) -> NDArray[np.float64]:
    """The same for vertices at positions in time. The vertex -1 is a newcomer."""
    position = position.clip(0).astype(np.uint32)
    one, other = (table.network.locate(x.astype(np.uint32), position) for x in (source, target))
    return lead(solution.rank, one, other, solution.middle)
