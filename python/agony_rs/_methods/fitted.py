"""The chances of a call that has chosen its price on held-out contests."""

from dataclasses import replace

from agony_rs._contests.table import Contests
from agony_rs._problems.base import Solution
from agony_rs._problems.ranks import Fluc
from agony_rs._resampling.chances import fit_chances
from agony_rs._resampling.held_out import Predicted


def with_chances(table: Contests, problem: Fluc, solution: Solution, predicted: Predicted) -> Fluc:
    """The problem with the chances that held-out contests show, unless the user gave some."""
    if problem.chances is not None:
        return problem
    return replace(problem, chances=fit_chances(table, problem, solution, *predicted))
