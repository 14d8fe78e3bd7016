"""The outcome of a backtest."""

import math
from copy import deepcopy
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import axes, figure
from agony_rs._problems.stored import pack_problem, unpack_problem
from agony_rs._progress import progress_bar
from agony_rs._ratings.forecasts import Schedule
from agony_rs._results import storage
from agony_rs._results.result import Result
from agony_rs._results.standings import Standings
from agony_rs._tables.backtest import Replay, known_standings
from agony_rs._tables.columns import Columns, read_only
from agony_rs._tables.settings import Settings

_ARRAYS = ("edge", "chance", "fixed_chance")
_ENOUGH_IN_A_TENTH = 500
"""Luck alone then moves the share won by at most 2.2 points, as a standard error."""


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
            return Standings(*known_standings(self._replay, self._every, bar, **options))

    def plot(
        self, *, kind: Literal["calibration", "loss"] | None = None, ax: "axes.Axes | None" = None
    ) -> "figure.Figure":
        """Draws the calibration beside the loss over time. Needs the ``plot`` extra.

        With a `kind` it draws only that one, in `ax` or else a new figure.
        """
        from agony_rs._plots import forecasts

        if kind not in ("calibration", "loss", None):
            raise ValueError(f'kind must be "calibration", "loss" or None, not {kind!r}.')
        if kind is None:
            if ax is not None:
                raise ValueError('ax holds one picture. Pass kind="calibration" or kind="loss".')
            left, right = forecasts.side_by_side()
            self.plot(kind="calibration", ax=left)
            return self.plot(kind="loss", ax=right)
        replay = self._replay
        if kind == "calibration":
            return forecasts.calibration(*replay.tenths(), ax)
        chances = {"these forecasts": replay.chance, "one fixed order": replay.fixed_chance}
        losses = {name: -np.log(chance) for name, chance in chances.items()}
        assert replay.tested.time is not None
        return forecasts.loss_over_time(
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

    def __getstate__(self) -> dict[str, Any]:
        replay, schedule = self._replay, self._replay.schedule
        return {
            "version": storage.VERSION,
            "table": storage.pack_table(replay.contests),
            "problem": pack_problem(replay.problem),
            "starts": storage.pack_column(schedule.starts),
            "ends": storage.pack_column(schedule.ends),
            "rows": storage.pack_array(schedule.rows),
            **{name: storage.pack_array(getattr(replay, name)) for name in _ARRAYS},
            "every": self._every,
            "keywords": self._settings.keywords,
            "remarks": self._settings.remarks,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        storage.check_version(state)
        starts, ends = (storage.unpack_column(state[name]) for name in ("starts", "ends"))
        replay = Replay(
            storage.unpack_table(state["table"]),
            unpack_problem(state["problem"]),
            Schedule(starts, ends, storage.unpack_array(state["rows"])),
            *(storage.unpack_array(state[name]) for name in _ARRAYS),
        )
        settings = Settings(state["keywords"], (), None, state["remarks"])
        Backtest.__init__(self, replay, state["every"], settings)
