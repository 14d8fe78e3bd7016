"""Who won against whom, with the measures of dominance of animal behaviour and their usual tests.

The measures take time in proportion to the pairs that have met. Two of the tests fill in all pairs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.edge_values import EXACT_FLOATS
from agony_rs._contests.timeline import distinct

_SAME_SUM = 1e-12
"""Sums of floats that differ by less than this share are equal, as 0.1 + 0.2 is to 0.3."""
Floats = NDArray[np.float64]

TESTED = ("linearity", "transitivity", "steepness", "steepness_corrected")
_CELLS_IN_A_BATCH = 500_000
"""Random tables are drawn in batches of about this many cells, between which Ctrl-C is seen."""
_ROUNDING = 1e-9
"""A random table whose measure falls short of the data's by less than this ties with it."""


@dataclass(frozen=True, eq=False)
class Dyads:
    """The pairs that have met, sorted by their vertices, of which the first is the smaller."""

    first: NDArray[np.uint32]
    second: NDArray[np.uint32]
    won: NDArray[np.float64]
    """The wins of the first over the second."""
    lost: NDArray[np.float64]
    of_row: NDArray[np.uint32]
    """The pair of each row that was summed."""

    @classmethod
    def of(cls, source: NDArray[Any], target: NDArray[Any], wins: NDArray[Any]) -> Self:
        """From rows without self loops."""
        first, second = np.minimum(source, target), np.maximum(source, target)
        vertices = int(second.max(initial=0)) + 1
        of_row, row = distinct(first.astype(np.int64) * vertices + second)
        side = 2 * of_row.astype(np.int64) + (source > target)
        won, lost = np.bincount(side, wins, 2 * len(row)).astype(np.float64).reshape(-1, 2).T
        return cls(first[row].astype(np.uint32), second[row].astype(np.uint32), won, lost, of_row)

    def __len__(self) -> int:
        return len(self.first)

    @property
    def contests(self) -> NDArray[np.float64]:
        return self.won + self.lost

    @property
    def leader(self) -> NDArray[np.float64]:
        """1 where the first won more, -1 where the second did, and 0 in a tie."""
        balance = self.won - self.lost
        return np.asarray(np.sign(balance) * (abs(balance) > _SAME_SUM * self.contests))


@dataclass(frozen=True, eq=False)
class WinTable:
    """The wins among the vertices from 0 up to `size`, of whom there are at least two."""

    size: int
    dyads: Dyads

    @property
    def all_pairs(self) -> int:
        return self.size * (self.size - 1) // 2

    def measures(self) -> dict[str, float]:
        """Each measure by its name; NaN where the table does not define it."""
        dyads, contests = self.dyads, float(self.dyads.contests.sum())
        unknown = self.all_pairs - len(dyads)
        # De Vries's h' is the mean of Landau's h if a coin settles each unknown pair.
        linearity = self._landau(self._balance) + 6 * unknown / (self.size**3 - self.size)
        first, second = dyads.first[dyads.leader != 0], dyads.second[dyads.leader != 0]
        ends = np.where(dyads.leader[dyads.leader != 0] > 0, [first, second], [second, first])
        return {
            "vertices": self.size,
            "contests": contests,
            "contests_per_vertex": contests / self.size,
            "unknown_pairs": unknown / self.all_pairs,
            "consistency": float(abs(dyads.won - dyads.lost).sum()) / contests,
            "linearity": float(linearity),
            "transitivity": float(_transitivity(*_core.triangles(*ends))),
            "steepness": float(self._steepness(self.davids_scores)),
            "steepness_corrected": float(self._steepness(self.corrected_davids_scores)),
        }

    @cached_property
    def davids_scores(self) -> Floats:
        return self._davids_scores(self.dyads.won / self.dyads.contests)

    @cached_property
    def corrected_davids_scores(self) -> Floats:
        return self._davids_scores((self.dyads.won + 0.5) / (self.dyads.contests + 1))

    def normalised(self, davids_scores: Floats) -> Floats:
        """On the scale from 0 to ``size - 1``."""
        return (davids_scores + self.all_pairs) / self.size

    def pvalues(
        self, measures: dict[str, float], draws: int, random: "np.random.Generator"
    ) -> dict[str, float]:
        """For each of `TESTED`, how often a random table reaches the data's measure."""
        batch = max(_CELLS_IN_A_BATCH // self.size**2, 1)
        reached, defined = np.zeros(len(TESTED)), np.zeros(len(TESTED))
        for done in range(0, draws, batch):
            count = min(batch, draws - done)
            steepness, corrected = self._random_steepness(count, random)
            excess = np.array(
                [
                    self._excess_linearity(count, random),
                    self._random_transitivity(count, random) - measures["transitivity"],
                    steepness - measures["steepness"],
                    corrected - measures["steepness_corrected"],
                ]
            )
            reached += np.count_nonzero(excess > -_ROUNDING, axis=1)
            defined += np.count_nonzero(~np.isnan(excess), axis=1)
        pvalues = np.where(defined > 0, (1 + reached) / (1 + defined), np.nan)
        return dict(zip(TESTED, pvalues.tolist(), strict=True))

    @cached_property
    def _balance(self) -> Floats:
        """How many others each vertex dominates, less those that dominate it."""
        leader = self.dyads.leader
        return self._sums(leader, -leader)

    def _landau(self, balance: NDArray[Any]) -> Floats:
        return np.asarray(3 * (balance**2).sum(axis=-1) / (self.size**3 - self.size))

    def _sums(self, of_first: Floats, of_second: Floats) -> Floats:
        """For each vertex, the sum over its pairs. Arrays may have a row for each random table."""
        shape = (*of_first.shape[:-1], self.size)
        cells = int(np.prod(shape))
        start = np.arange(0, cells, self.size)[:, None]
        total = np.bincount((start + self.dyads.first).ravel(), of_first.ravel(), cells)
        total += np.bincount((start + self.dyads.second).ravel(), of_second.ravel(), cells)
        return total.astype(np.float64).reshape(shape)

    def _davids_scores(self, share: Floats) -> Floats:
        """`share` is what the first of each pair won. Pairs that never met add nothing."""
        first, second, rest = self.dyads.first, self.dyads.second, 1 - share
        wins, losses = self._sums(share, rest), self._sums(rest, share)
        weighted = self._sums(
            share * wins[..., second] - rest * losses[..., second],
            rest * wins[..., first] - share * losses[..., first],
        )
        return wins - losses + weighted

    def _steepness(self, davids_scores: Floats) -> Floats:
        """The slope of the normalised scores against their places (de Vries and others, 2006)."""
        place = np.arange(self.size) - (self.size - 1) / 2
        return np.asarray(np.sort(davids_scores) @ place / (place @ place) / self.size)

    def _excess_linearity(self, count: int, random: "np.random.Generator") -> Floats:
        """De Vries's test: h where coins settle all pairs, less h where they settle the unknown."""
        is_pair = np.triu(np.ones((self.size, self.size), np.bool_), 1)
        is_unknown = is_pair.copy()
        is_unknown[self.dyads.first, self.dyads.second] = False

        def by_coins(pairs: NDArray[np.bool_]) -> Floats:
            leader = _coins(random, (count, *pairs.shape)) * pairs
            return np.asarray(leader.sum(axis=2) - leader.sum(axis=1), np.float64)

        return self._landau(by_coins(is_pair)) - self._landau(self._balance + by_coins(is_unknown))

    def _random_transitivity(self, count: int, random: "np.random.Generator") -> Floats:
        """Shizuka and McDonald's test: as many pairs have a leader, but which ones is chance."""
        leader = _coins(random, (count, self.all_pairs))
        leader[:, np.count_nonzero(self.dyads.leader) :] = 0
        leader = random.permuted(leader, axis=1)
        first, second = np.triu_indices(self.size, 1)
        leads = np.zeros((count, self.size, self.size), np.float32)
        leads[:, first, second], leads[:, second, first] = leader > 0, leader < 0
        two_steps = leads @ leads
        transitive = (two_steps * leads).sum(axis=(1, 2), dtype=np.float64)
        cycles = (two_steps * leads.swapaxes(1, 2)).sum(axis=(1, 2), dtype=np.float64) / 3
        return _transitivity(transitive + cycles, cycles)

    def _random_steepness(self, count: int, random: "np.random.Generator") -> tuple[Floats, Floats]:
        """De Vries's test: each pair keeps its contests, and all ways to split them are as likely.

        The second array is the corrected steepness of the same tables.
        """
        contests = self.dyads.contests
        whole = np.rint(contests).clip(1, EXACT_FLOATS)
        share = np.floor(random.random((count, len(whole))) * (whole + 1)) / whole
        corrected = (share * contests + 0.5) / (contests + 1)
        return (
            self._steepness(self._davids_scores(share)),
            self._steepness(self._davids_scores(corrected)),
        )


def _coins(random: "np.random.Generator", shape: tuple[int, ...]) -> NDArray[np.int8]:
    """1 or -1 in each cell."""
    return np.asarray(2 * random.integers(2, size=shape, dtype=np.bool_).astype(np.int8) - 1)


def _transitivity(triangles: Any, cycles: Any) -> Floats:
    """1 if no triangle is a cycle, 0 if a quarter are, as by chance; NaN without triangles."""
    return np.asarray(1 - 4 * cycles / np.where(triangles > 0, triangles, np.nan))
