"""Who is on top: the named, sorted table of those present."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import NDArray

from agony_rs._hints import axes, figure
from agony_rs._results import storage
from agony_rs._results.table import Table
from agony_rs._tables.columns import Columns, SomeTimes
from agony_rs._tables.places import Places, set_apart

_ONLY_IN_FULL = ("strength", "low", "high", "provisional", "part", "passed")
_PRINTED = (
    *("time", "position", "name", "strength", "rank", "low", "high"),
    *("standing", "passed", "won", "lost", "last_seen", "part"),
)
_PRINTED_WHOLE = 40
"""So many rows hold any one league."""
_PRINTED_PROVISIONAL = 5
_PRINTED_OF_A_PERIOD = 3
_PRINTED_PERIODS = 12


class StandingColumns(Table):
    """The columns that standings and tracks share."""

    time: NDArray[Any]
    name: NDArray[Any]
    position: NDArray[np.int64]
    rank: NDArray[Any]
    standing: NDArray[np.float64]
    won: NDArray[Any]
    lost: NDArray[Any]
    last_seen: NDArray[Any]
    strength: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    provisional: NDArray[np.bool_]
    part: NDArray[np.int64]

    _FORMATS: ClassVar[dict[str, str]] = {"standing": ".3f", "won": ",.10g", "lost": ",.10g"}

    def _formats(self) -> dict[str, str]:
        is_elo = "elo" in np.asarray(self._data.get("_scale", [])).tolist()
        formats = dict.fromkeys(("strength", "low", "high"), "z.0f" if is_elo else "z.2f")
        if self.rank.dtype.kind == "f":
            formats["rank"] = "z.2f"
        if self.won.dtype.kind == "f" and (self.won % 0.5).any() and self.won.max() >= 10:
            formats |= dict.fromkeys(("won", "lost"), "z,.1f")  # Shares of races, for one.
        return self._FORMATS | formats | {"passed": "+,"}

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            reason = ""
            if name in ("strength", "low", "high"):
                reason = ': strengths come from a hierarchy under penalty="logistic"'
            elif name in ("time", "passed"):
                reason = ": that is a column of standings(every=...)"
            raise AttributeError(f"this {type(self).__name__} has no {name!r}{reason}.")


class Standings(StandingColumns):
    """Those present at one time, best first; or the same at the end of each period.

    Vertices of one rank are level. They are listed by the share that they won, in which a short
    record counts for little, and then by name. Frames have the columns from `strength` on only with
    ``full=True``.

    In print, provisional vertices come last, and positions are among the others. In a long record,
    `won` and `lost` are printed for the latest stretch, which a line names.

    Attributes
    ----------
    time : numpy.ndarray
        Only with ``every=``: the last time of the period. The last period ends with the record.
    name : numpy.ndarray
        The name of the vertex.
    position : numpy.ndarray
        1 plus the number of those present who are strictly above.
    rank : numpy.ndarray
        The rank in the result, with 0 at the top; of a bootstrap, the mean rank.
    standing : numpy.ndarray
        The share of the others present who are below, an equal counting half: 1 for a sole leader
        and 0 for a sole last. It compares across years, which `rank` does not.
    won, lost : numpy.ndarray
        The weight of the vertex's outgoing and incoming edges so far. A draw that was read as two
        edges of half weight adds a half to each.
    last_seen : numpy.ndarray
        The time of its last edge so far, or None if there is no such time.
    strength : numpy.ndarray
        Only under the logistic penalty: the log-odds of beating the mean of those present.
    low, high : numpy.ndarray
        The 95% interval of `strength`. Of a bootstrap, the interval of `rank`.
    provisional : numpy.ndarray
        Whether the vertex's edges, in the whole record, are worth fewer than 10 contests.
    part : numpy.ndarray
        The connected part of the network, from 0 for the largest. Parts cannot be compared.
    passed : numpy.ndarray
        Only with ``every=``: of those present at both ends of the period, how many fewer are above
        the vertex than were. The rest of a change of `position` comes from arrivals and departures.
    """

    passed: NDArray[np.int64]

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws a leaderboard, in `ax` or else a new figure. Needs the ``plot`` extra.

        The standings of many periods are drawn as a line for each of those who led longest.
        """
        from agony_rs._plots.leaderboard import leaderboard
        from agony_rs._plots.table_plots import standings_by_period

        if "time" in self._data:
            return standings_by_period(self._data, ax)
        lately = self._facts.get("won, lost", "").removeprefix("as printed, ")
        return leaderboard(self._data, self._heading, lately, ax)

    def _columns(self) -> Columns:
        return {key: cells for key, cells in super()._columns().items() if key not in _ONLY_IN_FULL}

    def _full_columns(self) -> Columns:
        return super()._columns()

    def _contents(self) -> dict[str, Any]:
        """Standings that were saved before there were further columns still equal their like."""
        columns = {name: storage.pack_column(cells) for name, cells in self._columns().items()}
        return {"title": self._heading, "columns": columns}

    @cached_property
    def _moment(self) -> NDArray[np.intp]:
        return np.asarray(self._data.get("_period", np.zeros(len(self), dtype=np.intp)))

    @cached_property
    def _is_set_apart(self) -> NDArray[np.bool_]:
        provisional = self._data.get("provisional", np.zeros(len(self), dtype=bool))
        return set_apart(self._moment, np.asarray(provisional))

    def _summary_facts(self) -> dict[str, str]:
        facts = dict(self._facts)
        if "strength" in self._data:
            facts = {"low, high": "the 95% interval of the strength"} | facts
        if "provisional" in self._data and self.provisional.any():
            many = "all" if self.provisional.all() else f"{self.provisional.sum():,}"
            facts["provisional"] = f"{many} of the rows, whose vertices have under 10 contests"
        if "part" in self._data and (parts := len(np.unique(self.part))) > 1:
            facts["parts"] = f"the rows lie in {parts:,}, between which ranks cannot be compared"
        return facts

    @cached_property
    def _printed_columns(self) -> Columns:
        data, apart = dict(self._data), self._is_set_apart
        data |= {name: data[f"_{name}"] for name in ("won", "lost") if f"_{name}" in data}
        if isinstance(data["last_seen"], SomeTimes) and not data["last_seen"].known.any():
            del data["last_seen"]
        if apart.any():
            rows = np.arange(len(self))
            others = Places(self._moment, rows, rows, self.rank).only(~apart)
            position, standing = np.zeros(len(self), dtype=np.int64), np.full(len(self), np.nan)
            position[~apart], standing[~apart] = others.above + 1, others.standing
            data |= {"position": position, "standing": standing}
        if "strength" in data:
            del data["rank"], data["standing"]
        order = np.lexsort((apart, self._moment))
        return {name: data[name].take(order) for name in _PRINTED if name in data}

    def _printed_rows(self) -> NDArray[np.intp]:
        period, rows = self._moment, np.arange(len(self))
        if len(self) <= _PRINTED_WHOLE:
            return rows
        placed = np.asarray(self._printed_columns["position"]) > 0
        if not period.any():
            return np.append(rows[placed][: self._MOST_ROWS], rows[~placed][:_PRINTED_PROVISIONAL])
        first_few = rows - np.searchsorted(period, period) < _PRINTED_OF_A_PERIOD
        return np.flatnonzero(placed & first_few & (period > period[-1] - _PRINTED_PERIODS))

    def _cells(self, rows: NDArray[np.intp]) -> dict[str, list[str]]:
        cells = super()._cells(rows)
        cells["position"] = ["provisional" if cell == "0" else cell for cell in cells["position"]]
        if "passed" in cells:
            cells["passed"] = ["0" if cell == "+0" else cell for cell in cells["passed"]]
        if len(set(cells.get("part", ()))) < 2:
            cells.pop("part", None)
        return cells
