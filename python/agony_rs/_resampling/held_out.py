"""Predicts held-out meetings from the other edges, under one problem after another.

A *meeting* is all edges between two vertices at one time. It is held out whole: otherwise a
repeated row would predict its own twin, and the choice would fall on ranks that follow every edge.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import groupby
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._problems.lead import lead
from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report
from agony_rs._resampling.draws import Draws, randomness
from agony_rs._resampling.sample import Sample

Leads = NDArray[np.float64]
"""For each held-out edge, by how many ranks its source was put above its target."""


def deal_folds(sample: Sample, folds: int, seed: int, deal: int = 0) -> NDArray[Any]:
    """A random fold for each edge, the same for all edges of a meeting."""
    meeting = sample.meetings()
    order = randomness(seed, deal).permutation(int(meeting.max(initial=0)) + 1)
    return np.asarray(order % folds, dtype=np.min_scalar_type(folds))[meeting]


@dataclass(frozen=True, eq=False)
class Split:
    """The edges to rank, and those to predict."""

    training: Sample
    held: Sample

    @classmethod
    def of(cls, sample: Sample, is_held: NDArray[np.bool_]) -> Self:
        """The split that holds out these edges."""
        return cls(sample.take(~is_held), sample.take(is_held))

    def leads(
        self, problem: Fluc, prices: Sequence[float], check: Report | None
    ) -> Iterator[Leads]:
        """The leads under `problem` at each of the rising prices."""
        network, held = self.training.network, self.held
        source, target = (network.locate(end, held.time) for end in (held.source, held.target))
        solutions = problem.solve_each(self.training, prices, check)
        leads, settled = np.empty(0), False
        for _ in prices:
            if not settled:
                solution = next(solutions)
                leads = lead(solution.rank, source, target, solution.middle)
                # Once the smallest optimum stands still, it is that of every higher price too.
                settled = problem.ties != "bottom" and network.measure(solution.rank)[1] == 0
            yield leads


class HeldOut:
    """Some folds of a sample, and the leads of their edges under each problem tried so far."""

    def __init__(self, sample: Sample, folds: int, tested: int, draws: Draws) -> None:
        """Holds out `tested` folds. Beyond `folds` of them, the meetings are dealt out anew."""
        deals = [deal_folds(sample, folds, draws.seed, n) for n in range(-(-tested // folds))]
        self._sample, self._draws = sample, draws
        masks = [deals[n // folds] == n % folds for n in range(tested)]
        self._splits = [Split.of(sample, mask) for mask in masks]
        self._leads: dict[Fluc, Leads] = {}
        self.edges = np.concatenate([np.flatnonzero(mask) for mask in masks])
        """The edge of the sample that each lead belongs to."""

    def leads(self, *problems: Fluc) -> list[Leads]:
        """The leads under each problem. Only those that were not tried before are solved."""
        if new := [problem for problem in problems if problem not in self._leads]:
            job = partial(_leads_in_splits, self._splits, new)
            by_split = self._draws.run(job, len(self._splits), "agony_auto")
            for problem, parts in zip(new, zip(*by_split, strict=True), strict=True):
                self._leads[problem] = np.concatenate(parts)
        return [self._leads[problem] for problem in problems]

    def mean(self, values: NDArray[Any], weight: NDArray[Any]) -> tuple[float, float]:
        """The weighted mean of one value per lead, and its standard error over the meetings."""
        share = weight[self.edges] / weight[self.edges].sum(dtype=np.float64)
        mean = float(np.sum(share * values))
        by_meeting = np.bincount(self._meeting, share * (values - mean))
        return mean, float(np.sqrt(np.sum(by_meeting**2)))

    @cached_property
    def _meeting(self) -> NDArray[np.intp]:
        return self._sample.meetings().take(self.edges)


def _leads_in_splits(
    splits: list[Split], problems: list[Fluc], numbers: range, check: Report | None
) -> Iterator[list[Leads]]:
    for number in numbers:
        found: list[Leads] = []
        for problem, alike in groupby(problems, lambda problem: replace(problem, lam=None)):
            found += splits[number].leads(problem, [each.lam or 0 for each in alike], check)
        yield found
