"""What all problems have in common, and what their solves return."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._problems.arcs import prepared
from agony_rs._problems.chances import Chances
from agony_rs._problems.terms import Terms
from agony_rs._progress import Report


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
