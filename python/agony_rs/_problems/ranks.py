"""The two problems that one flow solves: ranks that never change, and ranks that may."""

import math
from dataclasses import dataclass, field

from agony_rs._input.options import Ties
from agony_rs._problems.base import Edges, Problem, Solution
from agony_rs._progress import Report


@dataclass(frozen=True)
class Static(Problem):
    """One rank per vertex, with the least agony."""

    method = "static"

    ties: Ties = field(default="top", kw_only=True)

    def solve(self, edges: Edges, report: Report | None = None) -> Solution:
        return Fluc(math.inf, k=self.k, ties=self.ties).solve(edges, report)


@dataclass(frozen=True)
class Fluc(Problem):
    """Ranks over time, with the least ``agony + lam * fluctuation``."""

    method = "fluc"

    lam: float | None = None
    """None while the price is open: before it is chosen, and in a path over all prices."""
    ties: Ties = field(default="top", kw_only=True)

    def solve(self, edges: Edges, report: Report | None = None) -> Solution:
        assert self.lam is not None
        network = edges.network
        optimum = network.fluc(network.lam(self.lam), self.k, self.ties, report)
        return Solution(optimum.rank(), optimum)

    @property
    def step_price(self) -> float | None:
        return self.lam

    def objective(self, agony: float, fluctuation: int) -> float:
        if self.lam is None or self.lam == math.inf:
            return agony
        return agony + (int(self.lam) if self.lam % 1 == 0 else self.lam) * fluctuation
