"""The log-odds that one vertex beats another, within the record and beyond its end.

Within the record they come from the lead in rank. But a rank moves only once the results have paid
for the step, so at the end of the record it lags. A forecast therefore also counts the smoothed
strengths of `Uncertainty`. Both are drawn towards even as far as the two sides are uncertain.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._problems.arcs import advantage
from agony_rs._problems.base import Problem, Solution
from agony_rs._problems.chances import Chances
from agony_rs._problems.lead import lead
from agony_rs._problems.observations import in_contests
from agony_rs._problems.uncertainty import Uncertainty

Floats = NDArray[np.float64]

_HALF_NEW = 5
"""After so many contests a vertex is half a newcomer. 10 forecast as well, and 1 worse."""
_LONGEST_ODDS = 27.0
"""A chance stays 2e-12 from 0 and from 1."""


class Clues(NamedTuple):
    """What a record says of some contests. All but the variance change sign with the sides."""

    lead: Floats
    """In ranks over the resolution."""
    form: Floats
    """The lead in smoothed strength, in log-odds."""
    variance: Floats
    """Of that lead."""
    newness: Floats
    """The source's less the target's: 1 for a vertex never seen, and near 0 for one well known."""
    advantage: Floats
    """The sum of the effects, in the unit of `lead`."""


@dataclass(frozen=True, eq=False)
class Known:
    """A solved table with its smoothed strengths, off which the clues to any contest are read."""

    table: Contests
    problem: Problem
    solution: Solution
    uncertainty: Uncertainty

    @staticmethod
    def for_forecasts(
        table: Contests, problem: Problem, solution: Solution, start: "Known | None" = None
    ) -> "Known":
        """With the smoother that the problem's chances ask for.

        `start` is the same for the table less its last few rows. It saves most of the work.
        """
        chances = problem.chances or Chances()
        smoother = Uncertainty(
            table,
            problem,
            solution.rank,
            spread=chances.forecast_spread,
            drift=chances.forecast_drift,
            start=None if start is None else start.uncertainty,
        )
        return Known(table, problem, solution, smoother)

    def clues(
        self, source: NDArray[Any], target: NDArray[Any], moment: Floats, advantage: Floats
    ) -> Clues:
        """For vertex indices, of which -1 is a newcomer, at moments on the table's clock."""
        position = np.searchsorted(self.table.clock, moment, side="right") - 1
        ahead = lead_at(self.table, self.solution, source, target, position)
        form, variance = self.uncertainty.lead(source, target, moment, together=False)
        new = [_HALF_NEW / (_HALF_NEW + self.uncertainty.contests(x)) for x in (source, target)]
        resolution = self.problem.terms.resolution
        return Clues(ahead / resolution, form, variance, new[0] - new[1], advantage)

    def clues_to(self, rows: Contests) -> Clues:
        """For rows of a table with our names and timeline."""
        favour = advantage(rows, self.problem.terms)
        return self.clues(rows.source, rows.target, moments_of(rows), favour)


def lead_at(
    table: Contests,
    solution: Solution,
    source: NDArray[Any],
    target: NDArray[Any],
    position: NDArray[Any],
) -> Floats:
    """By how many ranks each source stands above its target. The vertex -1 is a newcomer."""
    position, pairs = position.clip(0).astype(np.uint32), []
    for vertex in (source, target):
        pair, known = np.full(len(vertex), -1), vertex >= 0
        pair[known] = table.network.locate(vertex[known].astype(np.uint32), position[known])
        pairs.append(pair)
    return lead(solution.rank, pairs[0], pairs[1], solution.middle)


def moments_of(rows: Contests) -> Floats:
    """When each row took place, on the clock of its table."""
    if rows.exact_times is not None:
        return rows.timeline.elapsed(rows.exact_times, str)
    return np.zeros(len(rows.source)) if rows.time is None else rows.clock[rows.time]


def contests_in(table: Contests) -> Floats:
    """How many single contests each row is worth, whatever its margin."""
    if table.against is not None:
        table = replace(table, weight=table.worth, against=None, worth=None)
    return np.asarray(in_contests(table).weights * table.counted, dtype=np.float64)


def copies_of(table: Contests) -> Floats:
    """For how many observations each row stands."""
    if table.count is not None:
        return table.count.astype(np.float64)
    if table.weights_are != "counts" or table.event is not None:
        return np.ones(len(table.source))
    return contests_in(table) * (1 + draws_in(table))


def draws_in(table: Contests) -> NDArray[np.bool_]:
    """Which rows are halves of a draw."""
    return np.zeros(len(table.source), bool) if table.draw is None else table.draw


def within(chances: Chances, clues: Clues) -> Floats:
    """The log-odds of contests inside the record."""
    worth, error = worth_of_lead(chances, clues)
    return worth * kept(clues.variance + error) + chances.effects * clues.advantage


def beyond(chances: Chances, clues: Clues) -> Floats:
    """The log-odds of contests from the end of the record on."""
    worth, error = worth_of_lead(chances, clues)
    odds = (
        chances.forecast_ranks * worth
        + chances.forecast_form * clues.form
        + chances.forecast_newcomers * clues.newness
    )
    odds *= kept(chances.forecast_ranks**2 * error) * unfaded(chances.forecast_fading, clues)
    return odds + chances.forecast_effects * clues.advantage


def worth_of_lead(chances: Chances, clues: Clues) -> tuple[Floats, Floats]:
    """The log-odds that the lead in rank stands for, and their expected squared error."""
    curved = np.sign(clues.lead) * np.abs(clues.lead) ** chances.power
    worth = chances.slope * curved
    if chances.slope_variance is None:
        # Nothing has tested the settings, so ranks are doubted where the smoother disagrees.
        return worth, (worth - chances.slope * clues.form) ** 2
    return worth, chances.slope_variance * curved**2


def kept(variance: Floats) -> Floats:
    """The share of log-odds that is left once they are averaged over this variance.

    The approximation is MacKay's (1992), and is the one in Glicko too.
    """
    return np.asarray(1 / np.sqrt(1 + np.pi / 8 * variance))


def unfaded(fading: float, clues: Clues) -> Floats:
    """The share of log-odds that is left in a forecast.

    It falls faster than `kept`, since real strengths do not only stray, but return to the middle.
    """
    return np.asarray(1 / (1 + fading * clues.variance))


def as_chance(odds: Floats) -> Floats:
    """Chances that are never 0 or 1, and that add up to exactly 1 for the two sides."""
    of_favourite = 1 / (1 + np.exp(-np.minimum(np.abs(odds), _LONGEST_ODDS)))
    return np.asarray(np.where(odds < 0, 1 - of_favourite, of_favourite))


def chance_of_draw(odds: Floats, between_equals: float) -> Floats:
    """Davidson's (1970): it is in proportion to the geometric mean of the chances of winning."""
    apart = np.cosh(np.minimum(np.abs(odds), _LONGEST_ODDS) / 2)
    return np.asarray(between_equals / (between_equals + (1 - between_equals) * apart))


def draws_between_equals(odds: Floats, is_draw: NDArray[np.bool_], contests: Floats) -> float:
    """The chance with which these contests are expected to have as many draws as they had."""
    # Half a decided contest is added, so that a record of nothing but draws leaves room for a win.
    share = contests[is_draw].sum() / (contests.sum() + 0.5)
    low, high = 0.0, 0.999
    for _ in range(20 if share else 0):
        middle = (low + high) / 2
        too_few = np.average(chance_of_draw(odds, middle), weights=contests) < share
        low, high = (middle, high) if too_few else (low, middle)
    return low
