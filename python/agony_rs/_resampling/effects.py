"""Fits the effects of playing at home and of other covariates.

Held-out contests say which effects are real, and about how large. Under the logistic penalty, the
effects and the ranks of the whole record are then fitted together.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from agony_rs._contests.table import Contests
from agony_rs._problems.arcs import worth_as_wins
from agony_rs._problems.base import Solution
from agony_rs._problems.odds import Floats, as_chance
from agony_rs._problems.ranks import Fluc
from agony_rs._resampling.held_out import HeldOut
from agony_rs._resampling.observations import Observations

Estimates = dict[str, tuple[float, float]]
"""Each effect in units of `x`, and its standard error."""

_SURE = 2.0
"""An effect is kept if it is this many standard errors from 0, which chance gives once in 20."""
_HOME_GIVES_AWAY, _COVARIATE_GIVES_AWAY = 0.9, 0.99
"""A column that names the winner in this share of the contests was written after the result.

No sport has a home side that wins nine games in ten. Body mass, say, may come close to that.
"""
_FEWEST_TO_TELL = 10
"""In fewer decided contests, a run of home wins says nothing."""
_FLATTEST = 0.25
"""Where a unit of `x` is worth fewer log-odds than this, the ranks say next to nothing. Effects are
then put on this scale, so that they stay finite."""
_SETTLED = 0.1
"""The fit ends once no effect moves by this share of its standard error."""
_MOST_SOLVES, _MOST_STEPS = 6, 100


def gives_the_result_away(observed: Observations) -> dict[str, float]:
    """The covariates whose sign all but names the winner, and in which share of the contests."""
    rows, found = observed.rows, {}
    decided = observed.counts[observed.of_row] * (1.0 if rows.draw is None else 1.0 - rows.draw)
    for name, values in rows.covariates.items():
        agree, disagree = decided[values > 0].sum(), decided[values < 0].sum()
        share = max(agree, disagree) / max(agree + disagree, 1)
        limit = _HOME_GIVES_AWAY if name == "home" else _COVARIATE_GIVES_AWAY
        if agree + disagree >= _FEWEST_TO_TELL and share >= limit:
            found[name] = share
    return found


def supported(held_out: HeldOut, problem: Fluc, names: list[str]) -> Estimates:
    """Those of the named effects that help the ranks to predict held-out contests.

    The least sure is dropped first, so that of two covariates that say the same, one stays.
    """
    table = held_out.table
    names = [name for name in names if _is_varied(table.covariates[name])]
    while names:
        found = on_held_out(held_out, problem, names)
        weakest = min(names, key=lambda name: abs(found[name][0]) / found[name][1])
        if abs(found[weakest][0]) >= _SURE * found[weakest][1]:
            return found
        names.remove(weakest)
    return {}


def on_held_out(held_out: HeldOut, problem: Fluc, names: list[str]) -> Estimates:
    """The effects from a logistic regression of held-out results on the lead and the covariates."""
    table, [leads] = problem.prepared(held_out.table), held_out.leads(problem)
    columns = np.stack([leads / problem.terms.resolution, *(table.covariates[x] for x in names)])
    weight = worth_as_wins(table) * held_out.copies.astype(np.float64)
    coefficient, influence = regression(columns, weight)
    slope = max(coefficient[0], _FLATTEST)
    errors = [max(held_out.error_of_sum(each), np.finfo(float).tiny) for each in influence]
    return {
        name: (float(coefficient[i] / slope), float(errors[i] / slope))
        for i, name in enumerate(names, start=1)
    }


def regression(columns: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """The coefficients with which the columns best predict that each row is a win for its source,
    and how much each row moves each coefficient."""
    size = np.sqrt((columns**2).mean(axis=1, keepdims=True))
    size[size == 0] = 1
    columns, weight = columns / size, weight / (weight.mean() or 1)
    # A weak pull to 0, worth a tenth of one contest, keeps a perfect record from running away.
    pull, coefficient = 0.025 * np.eye(len(columns)), np.zeros(len(columns))
    for _ in range(_MOST_STEPS):
        upset = as_chance(-coefficient @ columns)
        inverse = np.linalg.inv((columns * (weight * upset * (1 - upset))) @ columns.T + pull)
        step = inverse @ (columns @ (weight * upset) - pull @ coefficient)
        coefficient += step / max(abs(step).max(), 1)
        if abs(step).max() < 1e-6:
            break
    return coefficient / size[:, 0], inverse @ (columns * (weight * upset)) / size


def fitted_with_ranks(
    observed: Observations, problem: Fluc, solution: Solution, solve: Callable[[Fluc], Solution]
) -> tuple[Fluc, Solution, dict[str, float]]:
    """The logistic problem at its best effects, its solution, and the effects' standard errors.

    From the problem's `solution`, each round takes one step of Newton's method in the effects, and
    solves for the ranks again.
    """
    names = [name for name, _ in problem.terms.effects]
    for solves in range(1, _MOST_SOLVES + 1):
        step, error = _newton_step(observed, problem, solution)
        if solves == _MOST_SOLVES or (abs(step) <= _SETTLED * error).all():
            break
        effects = np.array([effect for _, effect in problem.terms.effects]) + step
        estimates = zip(effects.tolist(), error.tolist(), strict=True)
        problem = with_effects(problem, dict(zip(names, estimates, strict=True)))
        solution = solve(problem)
    return problem, solution, dict(zip(names, error.tolist(), strict=True))


def with_effects(problem: Fluc, estimates: Estimates) -> Fluc:
    """The problem with these effects, to a hundredth or so of their errors."""
    effects = tuple(
        (name, round(float(effect), 1 - int(np.floor(np.log10(max(error, 1e-6 * abs(effect)))))))
        for name, (effect, error) in sorted(estimates.items())
    )
    return replace(problem, terms=replace(problem.terms, effects=effects))


def _newton_step(
    observed: Observations, problem: Fluc, solution: Solution
) -> tuple[Floats, Floats]:
    """How far the effects are from their best values if the ranks follow, and their errors."""
    rows, terms = problem.prepared(observed.repeated(observed.counts)), problem.terms
    columns = np.stack([rows.covariates[name] for name, _ in terms.effects])
    source, target = (
        rows.network.locate(end, observed.row_time) for end in (rows.source, rows.target)
    )
    odds = (solution.rank[target] - solution.rank[source]) / terms.resolution
    chance = as_chance(odds + np.array([effect for _, effect in terms.effects]) @ columns)
    total = rows.weights + (0 if rows.against is None else rows.against)
    surprise, information = rows.weights - total * chance, total * chance * (1 - chance)

    # Where the ranks could take over a part of a covariate, only the rest of it tells its effect.
    taken = np.stack([_fit_by_vertices(rows, information, terms.prior, each) for each in columns])
    free = columns - (taken[:, rows.source] - taken[:, rows.target])
    inverse = np.linalg.pinv((free * information) @ columns.T)
    influence = inverse @ (free * surprise)
    by_observation = np.stack([np.bincount(observed.of_row, each) for each in influence])
    error = np.sqrt((by_observation**2 / observed.counts).sum(axis=1))
    # Rounded ranks leave a surprise at each vertex beyond what the prior explains. It is left out.
    from_middle = ((solution.middle or 0) - solution.rank) / terms.resolution
    first = np.flatnonzero(np.diff(rows.network.pair_vertex().astype(np.int64), prepend=-1))
    strength = np.zeros(len(rows.names))
    strength[rows.network.pair_vertex()[first]] = from_middle[first]
    step = influence.sum(axis=1) + inverse @ (taken @ (terms.prior * strength))
    return step, np.maximum(error, np.finfo(float).tiny)


def _fit_by_vertices(rows: Contests, weight: Floats, prior: float, values: Floats) -> Floats:
    """A number for each vertex, such that the source's less the target's best fits the values.

    That is a weighted least-squares problem on the graph, solved by conjugate gradients.
    """
    size = len(rows.names)

    def net(flow: Floats) -> Floats:
        given, taken = (np.bincount(end, flow, size) for end in (rows.source, rows.target))
        return np.asarray(given - taken, np.float64)

    degree = np.bincount(np.append(rows.source, rows.target), np.tile(weight, 2), size) + prior
    degree[degree == 0] = 1
    level, left = np.zeros(size), net(weight * values)
    direction, goal = left / degree, 1e-8 * float(weight @ values**2)
    for _ in range(_MOST_STEPS):
        if (before := left @ (left / degree)) <= goal:
            break
        pushed = net(weight * (direction[rows.source] - direction[rows.target])) + prior * direction
        length = before / (direction @ pushed)
        level, left = level + length * direction, left - length * pushed
        direction = left / degree + (left @ (left / degree)) / before * direction
    return level


def _is_varied(values: Floats) -> bool:
    return bool(np.count_nonzero(values) >= _FEWEST_TO_TELL)
