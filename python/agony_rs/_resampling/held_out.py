"""Predicts held-out observations from the others, under one problem after another.

Over time a whole *meeting* is held out, all observations of the same vertices at one time.
Otherwise a repeated row would predict its own twin, and the choice would fall on ranks that follow
every edge. Ranks that never change cannot follow an edge, so there each contest is held out alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.table import Contests
from agony_rs._problems.lead import lead
from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report
from agony_rs._resampling.draws import Draws, randomness
from agony_rs._resampling.observations import Observations

Leads = NDArray[np.float64]
"""For each held-out row, by how many ranks its source was put above its target."""


class Predicted(NamedTuple):
    """Held-out rows of the user's table, their leads, and how many copies of each were held out."""

    rows: NDArray[np.intp]
    leads: Leads
    copies: NDArray[np.int64]


class Split:
    """The contests to rank, and those to predict."""

    def __init__(self, observed: Observations, held: NDArray[np.int64]) -> None:
        """`held` says how many copies of each observation are held out."""
        self.rows, among = observed.rows_of(np.flatnonzero(held))
        """The held-out rows, as numbers of those of `observed`."""
        self.copies = held[held > 0][among]
        """How many copies of each are held out."""
        self._training = observed.repeated(observed.counts - held)
        self._ends = observed.rows.source[self.rows], observed.rows.target[self.rows]
        self._time = observed.row_time[self.rows]
        self._prepared: tuple[object, Contests] | None = None
        self._last: tuple[Fluc, _core.Solved] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_prepared": None, "_last": None}

    def leads(
        self, problem: Fluc, prices: Sequence[float], check: Report | None
    ) -> Iterator[Leads]:
        """The leads under `problem` at each of the rising prices."""
        problem, training = replace(problem, lam=None), self._prepared_for(problem)
        network, time = training.network, np.array(self._time)
        source, target = (network.locate(np.array(end), time) for end in self._ends)
        near = self._last[1] if self._last and self._last[0] == problem else None
        solutions = problem.solve_each(training, prices, check, near)
        leads, settled = np.empty(0), False
        for _ in prices:
            if not settled:
                solution = next(solutions)
                assert isinstance(solution.proof, _core.Solved)
                self._last = problem, solution.proof
                leads = lead(solution.rank, source, target, solution.middle)
                # Once the smallest optimum stands still, it is that of every higher price too.
                settled = problem.ties != "bottom" and network.measure(solution.rank)[1] == 0
            yield leads

    def _prepared_for(self, problem: Fluc) -> Contests:
        terms = problem.terms
        key = terms.margins, terms.effects, terms.resolution
        if self._prepared is None or self._prepared[0] != key:
            self._prepared = key, problem.prepared(self._training)
        return self._prepared[1]


class HeldOut:
    """Some folds of the observations, and the leads of their rows under each problem tried."""

    def __init__(self, observed: Observations, folds: int, tested: int, draws: Draws) -> None:
        """Holds out `tested` folds. Beyond `folds` of them, the observations are dealt out anew."""
        deal = _deal_meetings if observed.has_times else _deal_contests
        self._splits: list[Split] = []
        for number in range(tested):
            if number % folds == 0:
                dealt = deal(observed, folds, randomness(draws.seed, number // folds))
            self._splits.append(Split(observed, next(dealt)))
        self._draws = draws
        self._leads: dict[Fluc, Leads] = {}

        rows = np.concatenate([split.rows for split in self._splits])
        self.table = observed.rows.take(rows)
        """The held-out rows, each with the weight of one copy."""
        self._origin = observed.origin[rows]
        self.copies = np.concatenate([split.copies for split in self._splits])
        """How many copies of each are held out."""
        self._together = observed.of_row[rows]
        self._separate: Any = observed.counts
        if observed.has_times:
            self._together, self._separate = observed.meeting[self._together], 1

    def leads(self, *problems: Fluc) -> list[Leads]:
        """The leads under each problem. Only those that were not tried before are solved."""
        if new := [problem for problem in dict.fromkeys(problems) if problem not in self._leads]:
            job = partial(_leads_in_splits, self._splits, new)
            by_split = self._draws.run(job, len(self._splits), "agony_auto")
            for problem, parts in zip(new, zip(*by_split, strict=True), strict=True):
                self._leads[problem] = np.concatenate(parts)
        return [self._leads[problem] for problem in problems]

    def predicted(self, problem: Fluc) -> Predicted:
        """What `problem` says of the held-out rows."""
        return Predicted(self._origin, self.leads(problem)[0], self.copies)

    def mean(self, values: NDArray[Any], weight: NDArray[Any]) -> tuple[float, float]:
        """The mean of one value per row, and its standard error. `weight` is that of one copy."""
        share = weight * self.copies.astype(np.float64)
        share /= share.sum() or 1
        mean = float(np.sum(share * values))
        return mean, self.error_of_sum(share * (values - mean))

    def error_of_sum(self, deviations: NDArray[np.float64]) -> float:
        """The standard error of a sum over the rows, of which those held out as one may agree."""
        sums = np.bincount(self._together, deviations, np.size(self._separate))
        return float(np.sqrt(np.sum(sums**2 / self._separate)))


def _deal_meetings(
    observed: Observations, folds: int, random: "np.random.Generator"
) -> Iterator[NDArray[np.int64]]:
    """The copies that each fold holds out. Meetings are dealt in the order of time, one round of
    the folds after another, so a record that grows keeps its folds, and mostly its settings."""
    time = np.zeros(int(observed.meeting.max(initial=0)) + 1, np.uint32)
    time[observed.meeting] = observed.time
    rounds = random.random((len(time) // folds + 1, folds)).argsort(axis=1)
    fold = np.empty(len(time), np.int64)
    fold[np.argsort(time, kind="stable")] = rounds.ravel()[: len(time)]
    return (observed.counts * (fold[observed.meeting] == number) for number in range(folds))


def _deal_contests(
    observed: Observations, folds: int, random: "np.random.Generator"
) -> Iterator[NDArray[np.int64]]:
    """The same where each copy goes to a fold of its own choosing."""
    left = observed.counts
    for number in range(folds):
        held = random.binomial(left, 1 / (folds - number))
        left = left - held
        yield held


def _leads_in_splits(
    splits: list[Split], problems: list[Fluc], numbers: range, check: Report | None
) -> Iterator[list[Leads]]:
    for number in numbers:
        found: list[Leads] = []
        for problem, alike in groupby(problems, lambda problem: replace(problem, lam=None)):
            found += splits[number].leads(problem, [each.lam or 0 for each in alike], check)
        yield found
