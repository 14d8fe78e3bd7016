"""What playing at home and other covariates are worth.

Effects are fitted together with the strengths, under a prior too weak to feed them. Where the
stronger side hosts more often, the wins that a firmer prior withholds from it would pass for home
advantage.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.timeline import Timeline, distinct, pair_key
from agony_rs._problems.ranks import Static
from agony_rs._ratings.logistic import Floats, as_chance

_WEAK_PRIOR = 3.0
"""In log-odds, the standard deviation beforehand of an effect at its covariate's usual size, and of
what a strength may add to the Gaussian model's. It only keeps both finite."""
_NAMES_THE_WINNER = 0.9
"""No sport has a home side that wins nine games in ten. Such a file lists the winner first."""


def why_not_home(table: Contests) -> str | None:
    """Why the side that `read` took for the host cannot show an advantage, if it cannot."""
    home, decided = table.covariates["home"], table.effective_count * ~table.is_draw
    won, lost = decided[home > 0].sum(), decided[home < 0].sum()
    if (max(won, lost) + 1) / (won + lost + 2) >= _NAMES_THE_WINNER:
        return f"it names the winner in {max(won, lost) / (won + lost):.0%} of the contests"

    rows = table.take(table.counted & (home != 0))
    at_home = rows.covariates["home"] > 0
    host = np.where(at_home, rows.source, rows.target)
    guest = np.where(at_home, rows.target, rows.source)
    _, once = distinct(pair_key(host, guest))
    no_times = Timeline(table.timeline.times.take(np.arange(0)))
    visits = Contests(table.names, host[once], guest[once], None, None, no_times)
    if visits.network.measure(Static().solve(visits).rank)[0] == 0:
        return "who hosts follows one order, so it cannot be told from the strengths"
    return None


def fitted_effects(
    rows: Contests, names: list[str], start: Floats, lead: Floats, won: Floats, lost: Floats
) -> tuple[Floats, Floats]:
    """The effects and their standard errors, by Newton's method from `start`.

    The `lead` of each row has the effects at `start`. Each vertex gets a correction to it, which is
    fitted along with them.
    """
    covariates = np.stack([rows.covariates[name] for name in names])
    largest = np.abs(covariates).max(axis=1, initial=0)
    largest[largest == 0] = 1
    covariates = covariates / largest[:, None]
    usual = (covariates**2).sum(axis=1) / np.count_nonzero(covariates, axis=1).clip(1)
    prior = np.diag(np.where(usual > 0, usual, 1)) / _WEAK_PRIOR**2

    graph = _Graph(rows.source.astype(np.intp), rows.target.astype(np.intp), len(rows.names))
    effects, correction = start * largest, np.zeros(len(rows.names))
    firm_slope = covariates @ (won - (won + lost) * as_chance(lead))
    for _ in range(20):
        chance = as_chance(lead)
        surprise = won - (won + lost) * chance
        information = (won + lost) * chance * (1 - chance)
        # The corrections can take over a part of a covariate. Only the rest tells its effect.
        taken = np.stack([graph.solve(information, graph.net(information * x)) for x in covariates])
        rest = covariates - graph.differences(taken)
        moved = graph.solve(information, graph.net(surprise) - correction / _WEAK_PRIOR**2)
        covariance = np.linalg.inv(
            (rest * information) @ rest.T + taken @ taken.T / _WEAK_PRIOR**2 + prior
        )
        step = covariance @ (
            rest @ surprise + taken @ correction / _WEAK_PRIOR**2 - prior @ effects
        )
        moved -= step @ taken
        change = step @ covariates + graph.differences(moved)
        share = 1 / max(np.abs(change).max(initial=0) / 2, 1)  # Further, the parabola is no guide.
        effects, correction, lead = (
            effects + share * step,
            correction + share * moved,
            lead + share * change,
        )
        if information @ change**2 < 0.1:  # The likelihood has next to nothing left to gain.
            break
    # An effect that moves with the prior of the strengths is that much less sure.
    errors = np.sqrt(np.diag(covariance) + (covariance @ firm_slope) ** 2)
    return effects / largest, errors / largest


class _Graph(NamedTuple):
    """The two sides of each row, and the number of vertices."""

    source: NDArray[np.intp]
    target: NDArray[np.intp]
    vertices: int

    def differences(self, of_vertices: Floats) -> Floats:
        """For each row, the source's value less the target's."""
        return of_vertices[..., self.source] - of_vertices[..., self.target]

    def net(self, of_rows: Floats) -> Floats:
        """For each vertex, the sum over its rows as the source less that as the target."""
        return self._sums(self.source, of_rows) - self._sums(self.target, of_rows)

    def solve(self, weight: Floats, goal: Floats) -> Floats:
        """The values whose weighted differences, and prior, net to `goal`: conjugate gradients."""
        prior = 1 / _WEAK_PRIOR**2
        diagonal = self._sums(self.source, weight) + self._sums(self.target, weight) + prior
        values, residual, direction = np.zeros(self.vertices), goal, goal / diagonal
        size = first_size = residual @ direction
        for _ in range(min(self.vertices, 200)):
            if size <= 1e-6 * first_size:
                break
            pushed = self.net(weight * self.differences(direction)) + prior * direction
            length = size / (direction @ pushed)
            values, residual = values + length * direction, residual - length * pushed
            size, before = residual @ (residual / diagonal), size
            direction = residual / diagonal + size / before * direction
        return values

    def _sums(self, end: NDArray[np.intp], of_rows: Floats) -> Floats:
        return np.asarray(np.bincount(end, of_rows, self.vertices), np.float64)
