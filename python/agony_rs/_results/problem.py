"""What a result is the answer to."""

import math
from dataclasses import dataclass

from agony_rs import _core
from agony_rs._input.options import Ties
from agony_rs._input.table import EdgeTable
from agony_rs._progress import Report


@dataclass(frozen=True)
class Problem:
    """The method and its options, as plain data.

    Pickles hold these fields by name, so a new one needs a default.
    """

    method: str
    lam: float | None = None
    """The price of a step of rank, or None where steps have none."""
    k: int | None = None
    ties: Ties = "top"

    @property
    def is_one_flow(self) -> bool:
        """Whether `solve` solves it, so that one flow describes all optima."""
        return self.method in ("static", "fluc")

    def objective(self, agony: float, fluctuation: int) -> float:
        """The agony, plus ``lam * fluctuation`` where steps have a price."""
        if self.lam is None or self.lam == math.inf:
            return agony
        return agony + (int(self.lam) if self.lam % 1 == 0 else self.lam) * fluctuation

    def solve(self, table: EdgeTable, report: Report | None = None) -> _core.Optimum:
        """Solves a static or fluc problem."""
        network = table.network
        lam = (1, 0) if self.lam is None else network.lam(self.lam)
        return network.fluc(lam, self.k, self.ties, report)

    def __str__(self) -> str:
        options = {"lam": self.lam, "k": self.k, "ties": None if self.ties == "top" else self.ties}
        given = [f"{name}={value}" for name, value in options.items() if value is not None]
        return ", ".join([self.method, *given])
