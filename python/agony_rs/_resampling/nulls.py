"""Copies of the edges with one kind of structure taken out."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from agony_rs._problems.base import Edges
from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report
from agony_rs._resampling.draws import randomness
from agony_rs._resampling.sample import Sample


def _flip_directions(sample: Sample, random: "np.random.Generator") -> Sample:
    flip = random.random(len(sample)) < 0.5
    source, target = sample.source, sample.target
    return replace(
        sample, source=np.where(flip, target, source), target=np.where(flip, source, target)
    )


def _shuffle_times(sample: Sample, random: "np.random.Generator") -> Sample:
    return replace(sample, time=random.permutation(sample.time))


def _shuffle_times_in_dyads(sample: Sample, random: "np.random.Generator") -> Sample:
    order = np.argsort(sample.dyads() * len(sample) + random.permutation(len(sample)))
    return replace(sample, time=sample.time[order])


NULLS: dict[str, Callable[[Sample, "np.random.Generator"], Sample]] = {
    "direction": _flip_directions,
    "time": _shuffle_times,
    "dyad_time": _shuffle_times_in_dyads,
}


def least_objective(edges: Edges, problem: Fluc, check: Report | None) -> Fraction:
    """The optimum in integer weights, which all copies share, so that ties are exact."""
    return problem.exact_objective(edges.network, problem.solve(edges, check).rank)


def null_objectives(
    sample: Sample, problem: Fluc, null: str, seed: int, draws: range, check: Report | None
) -> Iterator[Fraction]:
    """The optimum of each copy."""
    for draw in draws:
        copy = NULLS[null](sample, randomness(seed, draw))
        yield least_objective(copy, problem, check)
