"""Solving a record that has grown, going on from the solution of its first rows."""

import numpy as np

from agony_rs import _core
from agony_rs._contests.joining import UNCHANGED, Renumbering
from agony_rs._contests.table import Contests
from agony_rs._problems.base import Solution
from agony_rs._problems.ranks import Fluc, Static
from agony_rs._progress import Report


def solve_grown(
    problem: Fluc | Static,
    table: Contests,
    earlier: tuple[Contests, Solution],
    report: Report | None = None,
    *,
    renumbering: Renumbering = UNCHANGED,
) -> Solution:
    """What ``problem.solve(table)`` gives, from an earlier table and its solution.

    Both tables are prepared, and `table` begins with the earlier one's rows.
    """
    before, solution = earlier
    if not isinstance(solution.proof, _core.Solved):  # A pickle has left the flow behind.
        return problem.solve(table, report)
    if "network" not in vars(table):
        further = table.take(np.arange(len(before.source), len(table.source)))
        if (joined := before.network.joined(renumbering, further.network)) is not None:
            vars(table)["network"] = joined  # Where the cached property looks first.
    fluc = problem if isinstance(problem, Fluc) else problem.as_fluc()
    assert fluc.lam is not None
    network, terms = table.network, fluc.terms_for(table)
    lam = network.lam(fluc.lam)
    optimum = solution.proof.update(network, renumbering, lam, terms, fluc.ties, report)
    return fluc.solution(network, terms, optimum)
