"""Who is on top: the named, sorted table of those present."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import axes, figure
from agony_rs._results import storage
from agony_rs._results.table import Table
from agony_rs._tables.columns import Columns, SomeTimes

_ONLY_IN_FULL = ("strength", "low", "high", "provisional", "part", "passed")
_PRINTED = (
    *("time", "position", "name", "strength", "rank", "low", "high"),
    *("standing", "passed", "won", "lost", "last_seen", "part", "provisional"),
)
_PRINTED_WHOLE = 40
"""A table of up to 40 rows, as any one league has, is printed whole."""
_PRINTED_OF_A_PERIOD = 3
_PRINTED_PERIODS = 12
_MEANING_OF_SCALE = {
    "log-odds": "0 is the average, and a lead of 1 wins about 3 contests in 4",
    "elo": "1500 is the average, and a lead of 200 wins about 3 contests in 4",
}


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

    def _note(self, name: str) -> str:
        """The text of a hidden column that is about the whole table; "" if there is none."""
        return "".join(np.asarray(self._data.get(f"_{name}", [])))

    def _formats(self) -> dict[str, str]:
        is_elo = self._note("scale") == "elo"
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
                reason = ': strengths come from agony_ratings, or from penalty="logistic"'
            elif name in ("time", "passed"):
                reason = ": that is a column of standings(every=...)"
            raise AttributeError(f"this {type(self).__name__} has no {name!r}{reason}.")


class Standings(StandingColumns):
    """Those present at one time, best first; or the same at the end of each period.

    Vertices of one rank are level. They are listed by the share that they won, in which a short
    record counts for little, and then by name. Frames have the columns from `strength` on only with
    ``full=True``.

    In print, a long record has `won` and `lost` for the latest stretch only, and a line says so.
    All else that is printed is as in the columns.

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
        Only under the logistic penalty: the log-odds of the expected score against the mean of
        those present, a draw counting half.
    low, high : numpy.ndarray
        The 95% interval of `strength`. Of a bootstrap, the interval of `rank`.
    provisional : numpy.ndarray
        Whether all of the vertex's edges are worth fewer than 10 contests. It keeps its position.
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
        from agony_rs._plots.lines import standings_by_period

        if "time" in self._data:
            return standings_by_period(self._data, ax)
        return leaderboard(self._data, self._heading, self._note("stretch"), ax)

    def _columns(self) -> Columns:
        return {key: cells for key, cells in super()._columns().items() if key not in _ONLY_IN_FULL}

    def _full_columns(self) -> Columns:
        return super()._columns()

    def _contents(self) -> dict[str, Any]:
        """Standings that were saved before there were further columns still equal their like."""
        columns = {name: storage.pack_column(cells) for name, cells in self._columns().items()}
        return {"title": self._heading, "columns": columns}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_won" in self._data and "_stretch" not in self._data:
            # Format 3 has no name for the stretch of these, so the totals are shown instead.
            self._data.update(_won=self.won, _lost=self.lost)
            self._hold(_facts={k: fact for k, fact in self._facts.items() if k != "won, lost"})

    def _summary_facts(self) -> dict[str, str]:
        facts = {}
        if "strength" in self._data:
            facts["strength"] = _MEANING_OF_SCALE[self._note("scale")]
            facts["low, high"] = "the range in which it lies with 95% certainty"
        if stretch := self._note("stretch"):
            facts["won, lost"] = f"{stretch} as printed, but since the start in files and frames"
        if "provisional" in self._data and self.provisional.any():
            many = "all" if self.provisional.all() else f"{self.provisional.sum():,}"
            facts["provisional"] = f"fewer than 10 contests stand behind {many} of the rows"
        if "part" in self._data and (parts := len(np.unique(self.part))) > 1:
            facts["parts"] = f"the rows lie in {parts:,}, between which ranks cannot be compared"
        return facts | self._facts

    @cached_property
    def _printed_columns(self) -> Columns:
        data = dict(self._data)
        data |= {name: data[f"_{name}"] for name in ("won", "lost") if f"_{name}" in data}
        if isinstance(data["last_seen"], SomeTimes) and not data["last_seen"].known.any():
            del data["last_seen"]
        if "strength" in data:
            del data["rank"], data["standing"]
        return {name: data[name] for name in _PRINTED if name in data}

    def _printed_rows(self) -> NDArray[np.intp]:
        rows = np.arange(len(self))
        if len(self) <= _PRINTED_WHOLE:
            return rows
        period = np.asarray(self._data.get("_period", 0))
        if not period.any():
            return rows[: self._MOST_ROWS]
        first_few = rows - np.searchsorted(period, period) < _PRINTED_OF_A_PERIOD
        return np.flatnonzero(first_few & (period > period[-1] - _PRINTED_PERIODS))

    def _cells(self, rows: NDArray[np.intp]) -> dict[str, list[str]]:
        cells = super()._cells(rows)
        if "passed" in cells:
            cells["passed"] = ["0" if cell == "+0" else cell for cell in cells["passed"]]
        if len(set(cells.get("part", ()))) < 2:
            cells.pop("part", None)
        if "yes" in (marks := cells.pop("provisional", [])):
            cells["provisional"] = [mark if mark == "yes" else "" for mark in marks]
        return cells
