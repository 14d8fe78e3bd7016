"""Chooses the margins, effects, `lam`, `prior` and `lam_decay` on held-out contests.

Each setting has a ladder of values. The search starts on a rung that suits most data, and climbs
only as far as held-out contests are predicted better, so that it takes few solves.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from agony_rs._problems.arcs import advantage, has_margins, has_points, worth_as_wins
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.terms import Margins
from agony_rs._resampling import effects
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.held_out import HeldOut, Predicted
from agony_rs._resampling.ladders import Ladders, with_setting
from agony_rs._resampling.observations import Observations

_FOLDS = 6
"""A sixth is held out, so the rest is nearly the record. Two or three threads share six evenly."""
_ROWS_RANKED = 120_000
"""Each setting is tried on as many folds as make up about so many rows, but on 2 at least. That
holds out 20,000, which tell two accuracies apart to a quarter of a point."""
_ONE_FOLD_FROM = 300_000
"""From so many rows on, one fold alone holds out 50,000."""
_FEWEST_MEETINGS = 200
"""Fewer cannot show that margins help, or that dropping weights or a strong prior does no harm."""
_PRIOR_MAY_COST, _PRICE_MAY_COST = 0.01, 0.02
"""By what share the wrong predictions may grow for a higher prior, and for a higher price. Both
claim less, and a loss this small is about what another seed would change."""
_MARGINS_MUST_SAVE = 0.05
"""The share of the wrong predictions that margins must save where ranks are a few whole levels.
They add little there at best, and make the levels harder to explain."""
_CHANGE_MUST_GAIN = 2.0
"""Ranks change only if that predicts better than one fixed order by so many standard errors."""
_SCALE_OF_MEAN_MARGIN = 0.72
"""If margins between equals are logistic, their scale is this times their mean: 1 / (2 log 2)."""
_REMATCHES = 0.01
"""In a table of games, up to this share of the meetings are two games, won by one side each."""
_HANDFUL = 10
"""With fewer meetings a vertex is barely seen, if that is also under a fifth of the usual."""
_STRETCHES = 50
"""The record is cut into so many stretches of time, to see who is on top in each: about
two for each year of a long record."""

_Losses = Callable[[Fluc], NDArray[np.float64]]
"""The loss on each held-out row under a problem."""


@dataclass(frozen=True)
class Choice:
    """What held-out contests chose, and how well it predicted them."""

    problem: Fluc
    accuracy: float | None
    predicted: Predicted
    errors: dict[str, float]
    """The standard error of each effect that was fitted."""


def choose(
    observed: Observations,
    problem: Fluc,
    draws: Draws,
    *,
    ways: list[Margins],
    covariates: list[str],
) -> Choice:
    """The open settings of `problem`: its prior, its prices unless `lam` is given, which of the
    `ways` to count margins, and the effects of those `covariates` that have one."""
    if not len(observed):
        nothing = Predicted(np.empty(0, np.intp), np.empty(0), np.empty(0, np.int64))
        return Choice(replace(problem, lam=math.inf), None, nothing, {})
    is_logistic = problem.terms.penalty == "logistic"
    # Logistic optima hardly ever tie, so the search need not look for the steadiest.
    search = _Search(observed, replace(problem, ties="top") if is_logistic else problem, draws)
    ladders = search.best_way(ways)
    start = ladders.start
    if found := effects.supported(search.held_out, start, covariates):
        start = effects.with_effects(start, found)
    chosen = (search.by_log_loss if is_logistic else search.by_accuracy)(start, ladders)

    predicted, accuracy = search.held_out.predicted(chosen), search.accuracy(chosen)
    if found and not is_logistic:  # The unit of `x` is worth another amount now.
        found = effects.on_held_out(search.held_out, chosen, list(found))
        chosen = effects.with_effects(chosen, found)
    errors = {name: error for name, (_, error) in found.items()}
    return Choice(replace(chosen, ties=problem.ties), accuracy, predicted, errors)


def ways_to_count(observed: Observations) -> list[Margins]:
    """The values of `margins` that these contests allow, the plainest first."""
    rows = observed.rows
    is_few = int(observed.meeting.max(initial=0)) + 1 < _FEWEST_MEETINGS
    if not has_margins(rows):
        return ["ignore", "weight"] if not is_few and _may_be_margins(observed) else ["weight"]
    weights_are_margins = rows.weights_are == "margins"
    ways: list[Margins] = ["ignore" if weights_are_margins else "weight"]
    margin = rows.weights if rows.margin is None else rows.margin
    margin = margin if rows.draw is None else margin[~rows.draw]
    if is_few or not len(margin) or margin.min() == margin.max():
        return ways
    scale = float(f"{_SCALE_OF_MEAN_MARGIN * margin.mean():.1g}")
    ways.append(int(scale) if scale.is_integer() else scale)
    ways += ["points"] if has_points(rows) else []
    return [*ways, "weight"] if weights_are_margins else ways


def _may_be_margins(observed: Observations) -> bool:
    """Whether weights of which nobody has said what they are look like margins of victory.

    Those are multiples of the smallest. So are counts, but a table of counts has at most one row
    each way for a meeting, and often has both with different weights, or has no times.
    """
    rows = observed.rows
    decided = np.ones(len(rows.source), bool) if rows.draw is None else ~rows.draw
    if rows.weights_are is not None or rows.weight is None or not decided.any():
        return False
    multiple = (rows.weight[decided] / rows.weight[decided].min()).round(9)
    if (multiple % 1).any() or multiple.max() == 1:
        return False
    meeting = observed.meeting[observed.of_row[decided]]
    way = np.where(rows.source < rows.target, 1.0, -1.0)[decided]
    if np.bincount(2 * meeting + (way > 0)).max() > 1:
        return True
    by_rows, by_weight = (np.bincount(meeting, way * x) for x in (1, multiple))
    return len(rows.timeline) > 1 and np.mean((by_rows == 0) & (by_weight != 0)) <= _REMATCHES


class _Search:
    """The climb along the ladders, for one set of observations."""

    def __init__(self, observed: Observations, problem: Fluc, draws: Draws) -> None:
        self._observed, self._problem = observed, problem
        self._is_logistic = problem.terms.penalty == "logistic"
        # Accuracy is jumpier than log loss, so small records are dealt out up to three times.
        choices = (2, 4, _FOLDS) if self._is_logistic else (2, 4, _FOLDS, 2 * _FOLDS, 3 * _FOLDS)
        size = max(
            int(observed.meeting.max()) + 1, len(observed.origin) * (observed.size is not None)
        )
        tested = max((n for n in choices if n * size <= _ROWS_RANKED), default=2)
        self._is_large = size >= _ONE_FOLD_FROM
        self.held_out = HeldOut(observed, _FOLDS, 1 if self._is_large else tested, draws)
        draw = self.held_out.table.draw
        self._decided = np.ones(len(self.held_out.copies), bool) if draw is None else ~draw

    def best_way(self, ways: list[Margins]) -> Ladders:
        """The ladders of the way to count margins that best predicts who won.

        The usual way stands unless another beats it by two standard errors, so that the choice does
        not turn from week to week. Under the logistic penalty that is a share of one win, and one
        error is enough for all ways but the margin as a weight, which overstates what is known.
        """
        options = [Ladders(self._observed, with_setting(self._problem, margins=x)) for x in ways]
        if len(options) == 1:
            return options[0]
        starts = [ladders.start for ladders in options]
        self.held_out.leads(*starts)
        wins = self._wins(starts[0]) * self._decided
        if self._is_logistic:
            losses = [self._fitted_losses(start, wins) for start in starts]
            usual = next((i for i, way in enumerate(ways) if not isinstance(way, str)), 0)
            needed = 0.0
        else:
            losses, usual = list(map(self._errors, starts)), 0
            needed = _MARGINS_MUST_SAVE * self.held_out.mean(losses[0], wins)[0]
        best, most = usual, needed
        for number, way in enumerate(ways):
            gain, error = self.held_out.mean(losses[usual] - losses[number], wins)
            if gain > max(most, (1 if self._is_logistic and way != "weight" else 2) * error):
                best, most = number, gain
        return options[best]

    def by_accuracy(self, start: Fluc, ladders: Ladders) -> Fluc:
        """Of the settings that predict about as well as the best, those that claim the least.

        That is the highest such price, and then the highest such prior.
        """
        ladder = [with_setting(start, lam=lam) for lam in ladders.rungs("lam")]
        best = self._most_accurate(ladder, ladder.index(start))
        changes = self._clearly_changes(ladder[best], ladder[-1])
        rung = self._highest_as_good(ladder, best) if changes else -1
        return self._with_best_prior(ladder[rung], ladders)

    def _most_accurate(self, ladder: list[Fluc], start: int) -> int:
        """The rung that is better than those near it."""
        best, before = start, None
        if self._is_large:  # Higher prices solve sooner, so they are tried first.
            for step in (1, -1):
                while 0 <= best + step < len(ladder) and self._wrong(
                    ladder[best + step]
                ) < self._wrong(ladder[best]):
                    best += step
                if best != start:
                    break
            return best
        while best != before:  # On fewer rows, accuracy is too jumpy to trust the next rung alone.
            before, near = best, range(max(best - 2, 0), min(best + 3, len(ladder)))
            self.held_out.leads(*(ladder[rung] for rung in near))
            best = min(near, key=lambda rung: (self._wrong(ladder[rung]), rung != before))
        return best

    def _clearly_changes(self, best: Fluc, fixed: Fluc) -> bool:
        """The best of several jumpy accuracies may be luck, so the log loss has to agree."""
        wins = self._wins(best) * self._decided
        saved = self._fitted_losses(fixed, wins) - self._fitted_losses(best, wins)
        gains = self._accuracy_lost(best, fixed), self.held_out.mean(saved, wins)
        return all(gain > _CHANGE_MUST_GAIN * error for gain, error in gains)

    def _highest_as_good(self, ladder: list[Fluc], best: int) -> int:
        """The highest rung that is neither much worse than the best, nor surely worse."""
        may_cost = _PRICE_MAY_COST * self._wrong(ladder[best])
        highest, surely_worse = best, 0
        for rung in range(best + 1, len(ladder) - 1):
            loss, error = self._accuracy_lost(ladder[best], ladder[rung])
            highest = rung if loss <= min(error, may_cost) else highest
            surely_worse = surely_worse + 1 if loss > 2 * error else 0
            if surely_worse == 2:
                break
        return highest

    def _with_best_prior(self, problem: Fluc, ladders: Ladders) -> Fluc:
        """The highest prior that predicts about as well as the best.

        It is raised further for as long as a vertex with a handful of meetings reaches the top.
        """
        ladder = [with_setting(problem, prior=prior) for prior in ladders.rungs("prior")]
        rung = 0
        if self._observed.meeting.max() + 1 >= _FEWEST_MEETINGS:
            self.held_out.leads(*ladder)
            errors = np.array(list(map(self._wrong, ladder)))
            rung = int(np.flatnonzero(errors <= errors.min() * (1 + _PRIOR_MAY_COST))[-1])
        if (
            self._is_large
            and rung + 2 < len(ladder)
            and _barely_seen_lead(self._observed, ladder[-2])
        ):
            return ladder[-1]  # Among so many, somebody usually is. This shows it in one solve.
        while rung + 1 < len(ladder) and _barely_seen_lead(self._observed, ladder[rung]):
            rung += 1
        return ladder[rung]

    def by_log_loss(self, start: Fluc, ladders: Ladders) -> Fluc:
        """The logistic model with the least log loss, found one setting at a time."""
        best = self._descend(start, ladders, ["lam", "prior", "lam_decay"])
        fixed = with_setting(best, lam=math.inf, lam_decay=0)
        gain, error = self._loss_saved(fixed, best)
        return (
            best if gain > _CHANGE_MUST_GAIN * error else self._descend(fixed, ladders, ["prior"])
        )

    def _descend(self, best: Fluc, ladders: Ladders, names: list[str]) -> Fluc:
        """Moves each setting to a neighbouring rung while that lowers the log loss, and goes round
        again until all have had a turn without a move."""
        turn = unmoved = 0
        while unmoved < len(names):
            name, before = names[turn % len(names)], best
            ladder = [with_setting(best, **{name: value}) for value in ladders.rungs(name)]
            rung = ladder.index(best)
            for step in (1, -1):
                while 0 <= rung + step < len(ladder) and self._is_better(ladder[rung + step], best):
                    rung += step
                    best = ladder[rung]
                if best != before:
                    break
            turn, unmoved = turn + 1, unmoved + 1 if best == before else 1
        return best

    def _is_better(self, problem: Fluc, other: Fluc) -> bool:
        """A gain under half its standard error would be undone by every third seed."""
        gain, error = self._loss_saved(other, problem)
        return gain > error / 2 + 1e-12

    def accuracy(self, problem: Fluc) -> float | None:
        """The share of the decided held-out contests whose winner was predicted, if any were."""
        return 1 - self._wrong(problem) if self._decided.any() else None

    def _wins(self, problem: Fluc) -> NDArray[np.float64]:
        return worth_as_wins(problem.prepared(self.held_out.table)).astype(np.float64)

    def _leads(self, problem: Fluc) -> NDArray[np.float64]:
        """In units of `x`, with the effects."""
        [leads], terms = self.held_out.leads(problem), problem.terms
        return leads / terms.resolution + advantage(self.held_out.table, terms)

    def _errors(self, problem: Fluc) -> NDArray[np.float64]:
        """0 for a row whose direction was predicted, 1 for the reverse, 1/2 for a level pair."""
        return np.asarray((1 - np.sign(self._leads(problem))) / 2)

    def _wrong(self, problem: Fluc) -> float:
        wins = self._wins(problem) * self._decided
        return round(self.held_out.mean(self._errors(problem), wins)[0], 12)

    def _accuracy_lost(self, problem: Fluc, other: Fluc) -> tuple[float, float]:
        lost = self._errors(other) - self._errors(problem)
        return self.held_out.mean(lost, self._wins(problem) * self._decided)

    def _loss_saved(self, problem: Fluc, other: Fluc) -> tuple[float, float]:
        """By how much `other` has the smaller penalty on the held-out rows, and its error."""
        self.held_out.leads(problem, other)
        table, ours, theirs = (
            problem.prepared(self.held_out.table),
            *map(self._leads, (problem, other)),
        )
        saved = np.logaddexp(0, -ours) - np.logaddexp(0, -theirs)
        if table.against is None:
            return self.held_out.mean(saved, table.weights)
        total = table.weights + table.against
        return self.held_out.mean(saved + (ours - theirs) * table.against / total, total)

    def _fitted_losses(self, problem: Fluc, wins: NDArray[np.float64]) -> NDArray[np.float64]:
        """The log loss of each row, at the best slope: a lead in points is not one in wins."""
        leads = self._leads(problem)
        [slope], _ = effects.regression(leads[None], wins * self.held_out.copies)
        return np.asarray(np.logaddexp(0, -slope * leads))


def _barely_seen_lead(observed: Observations, problem: Fluc) -> bool:
    """Whether a vertex with a handful of meetings is ever as high as the best well-seen one."""
    observation, vertex, _ = observed.members
    _, first = np.unique(observed.meeting, return_index=True)
    vertex = vertex[np.isin(observation, first)]
    seen = np.bincount(vertex)
    table = problem.prepared(observed.repeated(observed.counts))
    usual = np.sort(seen[vertex])[len(vertex) // 2]
    barely = seen[table.network.pair_vertex()] < min(_HANDFUL, usual / 5)
    if not barely.any():
        return False
    rank, time = problem.solve(table).rank, table.network.pair_time()
    stretch = np.searchsorted(np.sort(time), time) * _STRETCHES // len(time)
    best = np.full(_STRETCHES, rank.max())
    np.minimum.at(best, stretch[~barely], rank[~barely])
    return bool((rank <= best[stretch])[barely].any())
