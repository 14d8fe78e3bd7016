"""What a result is the answer to."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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
    changes: int | None = None
    effort: float = 1
    seed: int = 0
    eras: int = 1
    given: tuple[bytes, ...] = ()
    """The arguments that hold one value a vertex, from `as_given`."""

    @property
    def is_one_flow(self) -> bool:
        """Whether one flow describes all optima."""
        return self.method in ("static", "fluc", "change2ranks", "ranks2change")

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

    def answer(self, table: EdgeTable, report: Report | None = None) -> _core.Answer:
        """Solves a problem of change points, or searches it."""
        network, k = table.network, self.k
        given = [np.frombuffer(values, "<i8").astype(np.int64) for values in self.given]
        match self.method:
            case "change2ranks":
                return _core.Answer.change2ranks(network, given[0], k, self.ties, report)
            case "ranks2change":
                return _core.Answer.ranks2change(network, given[0], given[1], report)
            case "eras":
                return _core.Answer.eras(network, self.eras, k, self.ties, report)
            case "seg_paper":
                return _core.Answer.seg_paper(network, k, report)
            case _:
                changes, seed = self.changes or 0, self.seed % 2**64
                return _core.Answer.seg(network, changes, k, self.effort, seed, report)

    def proof(self, table: EdgeTable) -> _core.Optimum | _core.Answer:
        """Solves the problem, whichever it is, for the sake of what proves its optima."""
        return self.solve(table) if self.method in ("static", "fluc") else self.answer(table)

    def __str__(self) -> str:
        options = {
            "lam": self.lam,
            "changes": self.changes,
            "eras": self.eras if self.method == "eras" else None,
            "k": self.k,
            "ties": None if self.ties == "top" else self.ties,
            "effort": None if self.effort == 1 else self.effort,
            "seed": self.seed or None,
        }
        given = [f"{name}={value}" for name, value in options.items() if value is not None]
        return ", ".join([self.method, *given])


def as_given(*arrays: NDArray[np.int64]) -> tuple[bytes, ...]:
    """The arrays as plain data that reads the same on every machine."""
    return tuple(array.astype("<i8").tobytes() for array in arrays)
