"""All that `agony_auto` decides, from the bin to the chances."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agony_rs._contests.bins import Bin, without_times
from agony_rs._contests.table import Contests
from agony_rs._problems.base import Solution
from agony_rs._problems.ranks import Fluc, explaining_no_optimum
from agony_rs._resampling.bursts import choose_bin
from agony_rs._resampling.chances import fit_chances
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.effects import fitted_with_ranks, gives_the_result_away
from agony_rs._resampling.ladders import with_setting
from agony_rs._resampling.observations import Observations
from agony_rs._resampling.tuning import choose, ways_to_count

_COARSEST_RESOLUTION = 16
"""Under the logistic penalty. One rank is then 11 Elo points, or 1.6 points of chance."""
_FINEST_RESOLUTION = 1024
"""One rank is then a sixth of an Elo point."""


@dataclass(frozen=True, eq=False)
class Chosen:
    """The settings, and the exact ranks under them."""

    table: Contests
    """Binned and prepared."""
    problem: Fluc
    """Its `lam` is infinite where there are no times."""
    solution: Solution
    bin: Bin
    accuracy: float | None
    errors: dict[str, float]
    """The standard error of each effect that was fitted."""
    remarks: dict[str, str]
    """Lines for the summary."""


def choose_settings(
    table: Contests, draws: Draws, *, keep_weights: bool, bin: Bin = "auto", **options: Any
) -> Chosen:
    """Chooses `lam`, `prior`, `lam_decay`, and whatever the `options` of `agony_auto` leave open.

    `table` has exact times or none. With `keep_weights`, they are not tried as margins.
    """
    open = {name for name in ("margins", "effects") if _is_auto(options.get(name, "auto"))}
    given = {name: value for name, value in options.items() if name not in open}
    problem = Fluc.checked("auto", ties="steady", **given)
    open |= {"resolution"} if given.get("resolution") is None else set()
    open -= {"margins"} if keep_weights else set()
    if table.time is None and not (bin is None or _is_auto(bin)):
        raise without_times(bin)
    with explaining_no_optimum(table, problem.terms):
        return _chosen(table, problem, draws, bin, open)


def _is_auto(argument: Any) -> bool:
    return isinstance(argument, str) and argument == "auto"


def _chosen(table: Contests, problem: Fluc, draws: Draws, bin: Bin, open: set[str]) -> Chosen:
    observed, remarks = Observations.of(table), {}
    if table.time is None:
        bin, remarks["times"] = None, "none, so each vertex has one rank; time= names them"
    elif _is_auto(bin) and (bin := choose_bin(table, observed)):
        remarks["bin"] = f"{bin}, because rows repeat in bursts at finer times"
    if bin is not None:
        table = table.binned(bin)
        observed = Observations.of(table)

    covariates = sorted(table.covariates) if "effects" in open else []
    if covariates:
        for name, share in gives_the_result_away(observed).items():
            covariates.remove(name)
            remarks[name] = f"not used: it names the winner in {share:.0%} of the contests"
    is_logistic = problem.terms.penalty == "logistic"
    refines = is_logistic and "resolution" in open
    if refines:
        resolution = _resolution(observed) if table.time is None else _COARSEST_RESOLUTION
        problem = with_setting(problem, resolution=resolution)
    choice = choose(
        observed,
        replace(problem, lam=math.inf if table.time is None else None),
        draws,
        ways=ways_to_count(observed) if "margins" in open else [problem.terms.margins],
        covariates=covariates,
    )

    problem, errors = choice.problem, choice.errors
    is_unknown = table.weights_are is None and table.margin is None
    if "margins" in open and is_unknown and problem.terms.margins == "ignore":
        remarks["weights"] = "not used: they do not help to predict"
        # Without weights, a row of weight 0 would come to count, and a draw would count twice.
        if table.weights.all() and table.draw is None:
            table, problem = replace(table, weight=None), with_setting(problem, margins="weight")
            observed = replace(observed, rows=replace(observed.rows, weight=None))

    prepared = table  # That of the last solve, which has built its network.

    def solve(problem: Fluc) -> Solution:
        nonlocal prepared
        prepared = problem.prepared(table)
        with draws.progress_bar("agony_auto") as report:
            return problem.solve(prepared, report)

    coarse = problem.terms.resolution
    if refines and problem.terms.margins not in ("weight", "ignore"):
        # A lead in points, or in shares of a win, is worth about twice its size in log-odds.
        problem = with_setting(problem, resolution=2 * coarse)
    solution = solve(problem)
    if refines and (fine := _resolution(observed, prepared, solution)) > problem.terms.resolution:
        problem = with_setting(problem, resolution=fine)
        solution = solve(problem)
    if is_logistic and errors:
        problem, solution, errors = fitted_with_ranks(observed, problem, solution, solve)
    rows, leads, copies = choice.predicted
    leads = leads * (problem.terms.resolution / coarse)
    problem = replace(
        problem, chances=fit_chances(prepared, problem, solution, rows, leads, copies)
    )
    return Chosen(prepared, problem, solution, bin, choice.accuracy, errors, remarks)


def _resolution(
    observed: Observations, table: Contests | None = None, solution: Solution | None = None
) -> int:
    """Enough ranks that one is at most half the standard error of a well-known strength.

    That error is ``2 / sqrt(n)`` at the least, for `n` contests at one rank. Well-known is the
    vertex at a random end of a contest.
    """
    if not len(observed):
        return _COARSEST_RESOLUTION
    observation, vertex, _ = observed.members
    contests = np.bincount(vertex, observed.counts[observation], len(observed.place))
    stretches = np.ones(len(contests))
    if table is not None and solution is not None:
        pair_vertex = table.network.pair_vertex()
        changes = (np.diff(solution.rank) != 0) & (np.diff(pair_vertex) == 0)
        stretches += np.bincount(pair_vertex[1:][changes], minlength=len(contests))
    needed = math.sqrt(np.average(contests / stretches, weights=contests))
    return int(np.clip(2 ** round(math.log2(needed)), _COARSEST_RESOLUTION, _FINEST_RESOLUTION))
