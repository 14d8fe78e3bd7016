"""The strict order with the fewest upsets."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.contests import Contests
from agony_rs._contests.vertices import places_by_name
from agony_rs._problems.problem import Problem, Solution
from agony_rs._progress import Report


@dataclass(frozen=True)
class Order(Problem):
    """A rank of its own for each vertex, `by` the weight of upsets or by inconsistent pairs."""

    method = "order"
    has_bounds = False

    by: Literal["weight", "pairs"]
    _: KW_ONLY
    effort: float = 1
    seed: int = 0

    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        network, by_pairs = edges.network, self.by == "pairs"
        by_name = np.argsort(places_by_name(edges.names)[network.pair_vertex()])
        place = np.argsort(by_name).astype(np.uint32)
        search = (by_pairs, self.effort, self.seed % 2**64, report)
        rank, least = _core.strict_order(network, place, *search)
        return Solution(rank, _LeastCost(network, by_pairs, least), optimal=least is not None)

    def objective(self, table: Contests, rank: NDArray[np.int64]) -> float:
        if self.by == "pairs":
            return inconsistencies(table, rank)[0]
        return table.in_user_units(_core.weight_of_upsets(table.network, rank))


def inconsistencies(table: Contests, rank: NDArray[np.int64]) -> tuple[int, int]:
    """How many pairs have a lower side that won more, and the sum of their distances in rank."""
    return _core.cost_of_order(table.network, rank, True)


@dataclass(frozen=True, eq=False)
class _LeastCost:
    """The cost below which the search has proven that there is no order, if it has."""

    network: _core.Network
    by_pairs: bool
    least: tuple[int, int] | None

    def proves(self, rank: NDArray[np.int64]) -> bool:
        is_strict = np.array_equal(np.sort(rank), np.arange(len(rank)))
        return is_strict and _core.cost_of_order(self.network, rank, self.by_pairs) == self.least

    def bounds(self, levels: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        raise ValueError("a strict order has no bounds.")
