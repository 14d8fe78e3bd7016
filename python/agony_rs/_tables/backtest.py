"""What a backtest knows, and what is read from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._problems.observations import copies_of, draws_in
from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report
from agony_rs._ratings.forecasts import Schedule, as_it_grew, first_rows
from agony_rs._ratings.logistic import Floats
from agony_rs._tables.columns import Columns, Titled, stacked
from agony_rs._tables.record import Record
from agony_rs._tables.standings import by_name, standings


@dataclass(frozen=True, eq=False)
class Replay:
    """A record, and the chances that its own past gave to each of its later contests."""

    contests: Contests
    """Prepared, and in order of time."""
    problem: Fluc
    schedule: Schedule
    edge: NDArray[np.intp]
    """The user's number of each tested row."""
    chance: Floats
    fixed_chance: Floats
    """What one fixed order gave the same rows."""

    @cached_property
    def tested(self) -> Contests:
        """The decided contests of the periods, at their exact times."""
        first = int(self.schedule.rows[0])
        return self.contests.unbinned.take(first + decided(self.contests, first))

    @cached_property
    def count(self) -> Floats:
        return copies_of(self.tested)

    def accuracy(self, chance: Floats) -> float:
        """The share of the contests whose winner was the favourite. Even chances count half."""
        return float(np.average((np.sign(chance - 0.5) + 1) / 2, weights=self.count))

    def log_loss(self, chance: Floats) -> float:
        return float(np.average(-np.log(chance), weights=self.count))

    def tenths(self) -> tuple[Floats, Floats, Floats]:
        """For each tenth of chance that has favourites: their mean chance, share won and number."""
        said, won = np.maximum(self.chance, 1 - self.chance), (np.sign(self.chance - 0.5) + 1) / 2
        tenth = (10 * said).astype(np.intp)
        sums = [np.bincount(tenth, self.count * each) for each in (said, won, 1)]
        said, won, contests = (each[sums[2] > 0] for each in sums)
        return said / contests, won / contests, contests.astype(np.float64)


def decided(table: Contests, first: int) -> NDArray[np.intp]:
    """Those of the rows from `first` on that count and are no draw, numbered from there."""
    return np.flatnonzero((table.counted & ~draws_in(table))[first:])


def known_standings(replay: Replay, every: str, bar: Report | None, **options: Any) -> Titled:
    """The standings of the record as it was at the end of each period."""
    table, schedule, tables = replay.contests, replay.schedule, list[Columns]()
    for number, known in enumerate(as_it_grew(table, replay.problem, schedule.rows[1:].tolist())):
        record = Record(first_rows(table, len(known.table.source)), replay.problem, known.solution)
        [end] = schedule.ends.take(np.array([number])).labels()
        tables.append(standings(record, end, **options).columns)
        if bar:
            bar(len(tables), len(schedule.ends))

    sizes = [len(each["name"]) for each in tables]
    period = np.repeat(np.arange(len(tables)), sizes)
    names = [name for name in tables[0] if name == "_index" or not name.startswith("_")]
    columns = stacked([{name: each[name] for name in names} for each in tables], sizes)
    columns = {"time": schedule.ends.take(period), **columns, "_scale": tables[0]["_scale"]}
    columns |= {"_starts": schedule.starts, "_period": period}
    columns["_vertex"] = by_name(table, np.asarray(columns["_index"]))
    title = f"Standings as known at the end of each of {len(tables):,} periods (every={every})"
    return Titled(title, columns, {})
