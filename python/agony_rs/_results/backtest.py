"""The outcome of a backtest."""

import math
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._extras import axes, figure
from agony_rs._problems.ranks import Fluc
from agony_rs._progress import Report, progress_bar
from agony_rs._ratings.forecasts import Schedule, as_it_grew, first_rows
from agony_rs._ratings.logistic import Floats
from agony_rs._record.places import by_name
from agony_rs._record.record import Record
from agony_rs._record.settings import Settings
from agony_rs._record.table_columns import Columns, read_only, stacked
from agony_rs._results import storage
from agony_rs._results.result import Result
from agony_rs._results.standings import Standings, standings

_ARRAYS = ("edge", "chance", "fixed_chance")
_ENOUGH_IN_A_TENTH = 500
"""Luck alone then moves the share won by at most 2.2 points, as a standard error."""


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
        return self.tested.copies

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
    return np.flatnonzero((table.counted & ~table.is_draw)[first:])


class Backtest(Result):
    """The chance that each decided contest was given by the record before its period.

    The arrays have an entry for each edge from `since` on that is no draw, in order of time.

    Attributes
    ----------
    source, target, time : numpy.ndarray
        The names of the winner and of the loser, and the time.
    chance : numpy.ndarray
        The chance that the source was given to win, if either side would.
    count : numpy.ndarray
        For how many contests the entry stands: 1, unless the weights are counts.
    edge : numpy.ndarray
        The index of the edge in the graph, or of the row in the data frame.
    accuracy : float
        The share of the contests that the favourite won. Even chances count half.
    log_loss : float
        The mean of ``-log(chance)``. Less is better, and a coin has 0.693.
    """

    source: NDArray[Any]
    target: NDArray[Any]
    time: NDArray[Any]
    chance: NDArray[np.float64]
    count: NDArray[np.int64]
    edge: NDArray[np.intp]
    accuracy: float
    log_loss: float
    _replay: Replay
    _every: str
    _settings: Settings

    def __init__(self, replay: Replay, every: str, settings: Settings) -> None:
        """Not public: results come from the package's functions."""
        self._hold(_replay=replay, _every=every, _settings=settings)
        for name, column in self._columns().items():
            array = column if isinstance(column, np.ndarray) else column.array()
            self._hold(**{name: read_only(array)})
        self._hold(accuracy=replay.accuracy(replay.chance), log_loss=replay.log_loss(replay.chance))

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords with which ``agony_fluc`` goes on as the backtest did, chances included.

        A `time`, `weights` or `penalty` that was given as an array or a function is left out.
        """
        return deepcopy(self._settings.keywords)

    def standings(
        self, *, scale: str = "log-odds", provisional: bool = True, progress: bool | None = None
    ) -> Standings:
        """The standings at the end of each period that has edges, from the record up to then.

        Those of ``h.standings(every=)`` know what came later; these are what one would have
        published. `scale` and `provisional` are as there. The periods are solved again.
        """
        with progress_bar(progress, "standings", "periods") as bar:
            options = {"scale": scale, "provisional": provisional}
            return _known_standings(self._replay, self._every, bar, **options)

    def plot(
        self, *, kind: Literal["calibration", "loss"] | None = None, ax: "axes.Axes | None" = None
    ) -> "figure.Figure":
        """Draws the calibration beside the loss over time. Needs the ``plot`` extra.

        With a `kind` it draws only that one, in `ax` or else a new figure.
        """
        from agony_rs._plots import curves

        if kind not in ("calibration", "loss", None):
            raise ValueError(f'kind must be "calibration", "loss" or None, not {kind!r}.')
        if kind is None:
            if ax is not None:
                raise ValueError('ax holds one picture. Pass kind="calibration" or kind="loss".')
            left, right = curves.side_by_side()
            self.plot(kind="calibration", ax=left)
            return self.plot(kind="loss", ax=right)
        replay = self._replay
        if kind == "calibration":
            return curves.calibration(*replay.tenths(), ax)
        chances = {"these forecasts": replay.chance, "one fixed order": replay.fixed_chance}
        losses = {name: -np.log(chance) for name, chance in chances.items()}
        assert replay.tested.time is not None
        return curves.loss_over_time(
            replay.tested.timeline, replay.tested.time, replay.count, losses, ax
        )

    def _columns(self) -> Columns:
        replay, rows = self._replay, self._replay.tested
        assert rows.time is not None
        return {
            "source": rows.name_array[rows.source],
            "target": rows.name_array[rows.target],
            "time": rows.timeline.times.take(rows.time),
            "chance": replay.chance,
            "count": np.rint(replay.count).astype(np.int64),
            "edge": replay.edge,
        }

    def _title(self) -> str:
        return f"Backtest (every={self._every}): log loss {self.log_loss:.3f}"

    def _summary_facts(self) -> dict[str, str]:
        replay = self._replay
        assert replay.tested.time is not None
        first, last = replay.tested.timeline.times.take(replay.tested.time[[0, -1]]).short_texts()
        facts = {
            "predicted": f"{first} to {last} (periods: {len(replay.schedule.ends):,}; "
            f"decided contests: {self.count.sum():,})",
            "accuracy": f"{self.accuracy:.1%} (one fixed order: "
            f"{replay.accuracy(replay.fixed_chance):.1%}; a coin: 50.0%)",
            "log loss": f"{self.log_loss:.3f} (one fixed order: "
            f"{replay.log_loss(replay.fixed_chance):.3f}; a coin: {math.log(2):.3f})",
        }
        said, won, contests = replay.tenths()
        if len(gaps := np.abs(said - won)[contests >= _ENOUGH_IN_A_TENTH]):
            facts["calibration"] = (
                f"within {100 * gaps.max():.1f} points, in each tenth of chance with "
                f"{_ENOUGH_IN_A_TENTH} contests"
            )
        return facts | self._settings.facts("agony_fluc")

    def _state(self) -> dict[str, Any]:
        replay, schedule = self._replay, self._replay.schedule
        return {
            "table": storage.pack_table(replay.contests),
            "problem": storage.pack_problem(replay.problem),
            "starts": storage.pack_column(schedule.starts),
            "ends": storage.pack_column(schedule.ends),
            "rows": storage.pack_array(schedule.rows),
            **{name: storage.pack_array(getattr(replay, name)) for name in _ARRAYS},
            "every": self._every,
            "keywords": self._settings.keywords,
            "remarks": self._settings.remarks,
        }

    def _load(self, state: dict[str, Any]) -> None:
        starts, ends = (storage.unpack_column(state[name]) for name in ("starts", "ends"))
        replay = Replay(
            storage.unpack_table(state["table"]),
            storage.unpack_problem(state["problem"]),
            Schedule(starts, ends, storage.unpack_array(state["rows"])),
            *(storage.unpack_array(state[name]) for name in _ARRAYS),
        )
        settings = Settings(state["keywords"], (), state["remarks"])
        Backtest.__init__(self, replay, state["every"], settings)


def _known_standings(replay: Replay, every: str, bar: Report | None, **options: Any) -> Standings:
    """The standings of the record as it was at the end of each period."""
    table, schedule, tables = replay.contests, replay.schedule, list[Columns]()
    for number, known in enumerate(as_it_grew(table, replay.problem, schedule.rows[1:].tolist())):
        record = Record(first_rows(table, len(known.table.source)), replay.problem, known.solution)
        [end] = schedule.ends.take(np.array([number])).labels()
        tables.append(standings(record, end, **options)._data)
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
    return Standings(title, columns, {})
