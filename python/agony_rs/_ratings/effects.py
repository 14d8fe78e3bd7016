"""What playing at home and other covariates are worth.

Only what the strengths could not explain tells an effect. So a covariate is first regressed on the
differences of the vertices, and its effect is the one at which the remainder says nothing more of
the results. That is the joint estimate under a flat prior on the strengths: where the stronger side
hosts more often, the wins that a prior withholds from it do not pass for home advantage.
"""

import numpy as np

from agony_rs._contests.table import Contests
from agony_rs._contests.timeline import Timeline, distinct
from agony_rs._problems.observations import contests_in, draws_in
from agony_rs._problems.ranks import Static
from agony_rs._ratings.logistic import Floats

_WEAK_PRIOR = 3.0
"""The standard deviation of an effect beforehand, in log-odds for the covariate's usual size. It
only keeps the effect finite."""
_NAMES_THE_WINNER = 0.9
"""No sport has a home side that wins nine games in ten. Such a file lists the winner first."""


def why_not_home(table: Contests) -> str | None:
    """Why the side that `read` took for the host cannot show an advantage, if it cannot."""
    home, decided = table.covariates["home"], contests_in(table) * ~draws_in(table)
    won, lost = decided[home > 0].sum(), decided[home < 0].sum()
    if (max(won, lost) + 1) / (won + lost + 2) >= _NAMES_THE_WINNER:
        return f"it names the winner in {max(won, lost) / (won + lost):.0%} of the contests"

    rows = table.take(table.counted & (home != 0))
    at_home = rows.covariates["home"] > 0
    host = np.where(at_home, rows.source, rows.target)
    guest = np.where(at_home, rows.target, rows.source)
    _, once = distinct(host.astype(np.int64) << 32 | guest)
    no_times = Timeline(table.timeline.times.take(np.arange(0)))
    visits = Contests(table.names, host[once], guest[once], None, None, no_times)
    if visits.network.measure(Static().solve(visits).rank)[0] == 0:
        return "who hosts follows one order, so it cannot be told from the strengths"
    return None


def newton_step(
    table: Contests, names: list[str], effects: Floats, surprise: Floats, information: Floats
) -> tuple[Floats, Floats]:
    """Better effects, and their standard errors.

    At the present `effects`, each row's source won `surprise` more than was expected.
    """
    covariates = np.stack([table.covariates[name] for name in names])
    size = np.abs(covariates).max(axis=1, initial=0)
    size[size == 0] = 1
    covariates = covariates / size[:, None]
    usual = (covariates**2).sum(axis=1) / np.count_nonzero(covariates, axis=1).clip(1)
    prior = np.diag(np.where(usual > 0, usual, 1)) / _WEAK_PRIOR**2

    remainder = np.stack([_remainder(table, information, each) for each in covariates])
    covariance = np.linalg.inv((remainder * information) @ remainder.T + prior)
    step = covariance @ (remainder @ surprise - prior @ (effects * size))
    return effects + step / size, np.sqrt(np.diag(covariance)) / size


def _remainder(table: Contests, weight: Floats, values: Floats) -> Floats:
    """The values less their best fit by a number for the source less a number for the target.

    That is a weighted least-squares problem on the graph, solved by conjugate gradients.
    """
    source, target = table.source.astype(np.intp), table.target.astype(np.intp)
    vertices = len(table.names)

    def net(flow: Floats) -> Floats:
        return np.asarray(np.bincount(source, flow, vertices) - np.bincount(target, flow, vertices))

    degree = np.bincount(source, weight, vertices) + np.bincount(target, weight, vertices)
    degree[degree == 0] = 1
    residual = net(weight * values)
    direction, goal = residual / degree, 1e-7 * float(weight @ values**2)
    for _ in range(min(vertices, 1000)):
        if (before := residual @ (residual / degree)) <= goal:
            break
        difference = direction[source] - direction[target]
        pushed = net(weight * difference)
        length = before / (direction @ pushed)
        values, residual = values - length * difference, residual - length * pushed
        direction = residual / degree + (residual @ (residual / degree)) / before * direction
    return values
