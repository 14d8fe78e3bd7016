"""Who is on top: the named, sorted table of those present."""

from collections.abc import Iterable, Set
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Keywords, Message, function_name, refusal
from agony_rs._contests.bins import divide_into_periods
from agony_rs._contests.contests import Contests
from agony_rs._contests.moments import Moments
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import (
    is_one_vertex,
    is_vertex_object,
    vertex_column,
    vertex_indices,
    vertices_named,
)
from agony_rs._contests.zones import DAY
from agony_rs._extras import axes, figure
from agony_rs._progress import Report
from agony_rs._record.attributes import win_matrix
from agony_rs._record.places import (
    Places,
    by_name,
    from_the_top,
    is_past,
    listing_order,
    present,
)
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import check_scale, further_columns
from agony_rs._record.table_columns import Columns, SomeTimes, stacked, unused
from agony_rs._results import storage
from agony_rs._results.result import Table
from agony_rs._results.solving_again import as_known
from agony_rs._terminal import printable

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

_YEAR = 365 * DAY
_LONG_RECORD = 200
"""With 200 active times for the mean vertex, a tenth of the record still has twenty."""
_MOST_NAMED = 5
"""A line on unknown names shows this many of them."""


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


@dataclass(frozen=True, eq=False)
class _Listing:
    """Who is listed, and on which scale."""

    scale: str
    provisional: bool
    among: NDArray[np.int64] | None
    """The vertices that were asked for, or None for all."""
    facts: dict[str, str]
    """The last lines under the title."""

    def table(self, title: str, columns: Columns, facts: dict[str, str]) -> Standings:
        """The standings, under a title that also says who is listed and how."""
        if self.among is not None:
            title += f", among {len(self.among):,} named"
        if not self.provisional:
            title += ", without the provisional"
        if self.scale == "elo":
            title += ", on Elo's scale"
        return Standings(title, columns | {"_scale": _note(self.scale)}, facts | self.facts)


def standings(
    record: Record,
    t: Any = None,
    every: Any = None,
    *,
    scale: str = "log-odds",
    provisional: bool = True,
    among: Any = None,
    hindsight: bool = True,
    report: Report | None = None,
) -> Standings:
    """Those present at `t`, at the end of each period, or else at the end of the record."""
    check_scale(record, scale)
    for name, value in (("provisional", provisional), ("hindsight", hindsight)):
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"{name} must be True or False, not {value!r}.")
    if not record.has_times and (every is not None or (t is not None and not hindsight)):
        purpose = "to leave out later edges by" if every is None else "to divide into periods"
        raise refusal(
            f"a static result has no times {purpose}. Call ",
            function_name("auto"),
            " or agony_fluc on edges with times.",
        )
    if t is not None and every is not None:
        raise TypeError("pass either a time or every=, not both.")

    facts = {}
    if record.is_large and record.has_times:  # The summary of a smaller result has this line.
        facts["present"] = record.presence.rule
    vertices, unknown = (None, {}) if among is None else _named(record.contests, among)
    listing = _Listing(scale, provisional, vertices, facts | unknown)
    if every is None:
        return _at_one_time(record, t, listing, hindsight, report)
    return _of_periods(record, every, listing, hindsight, report)


def _at_one_time(
    record: Record, t: Any, listing: _Listing, hindsight: bool, report: Report | None
) -> Standings:
    moment, title = Moments.timeless(), "Standings"
    facts: dict[str, str] = {}
    if record.has_times:
        moment, time = Moments.one(record.contests, t)
        if not hindsight:
            record = next(as_known(record, moment, report), record)  # No edges, no moment.
            title += " as known"
        elif is_past(record, moment).any():
            facts["hindsight"] = Message(
                "later results shape this table too; ",
                Keywords(hindsight=False),
                " gives the one known then",
            )
        if len(time):
            title += f" at {time.short_texts()[0]}"
    since, stretch = _latest_stretch(record, moment)
    columns = _rows(record, moment, since, listing) | {"_stretch": _note(stretch)}
    count = len(columns.pop("_period"))
    title += f": {count:,} {'present' if record.has_times else 'ranked'}"
    return listing.table(title, columns, facts)


def _of_periods(
    record: Record, every: Any, listing: _Listing, hindsight: bool, report: Report | None
) -> Standings:
    table = record.contests
    facts: dict[str, str] = {}
    starts, ends, _ = divide_into_periods(table.unbinned.timeline.times, every)
    moments = Moments.of(table, ends)
    since = np.append(-1, moments.unbinned_position[:-1])
    if hindsight or not len(ends):
        rows = _rows(record, moments, since, listing)
        if is_past(record, moments).any():
            facts["hindsight"] = Message(
                "later results shape these tables too; ",
                Keywords(hindsight=False),
                " gives those known then",
            )
    else:
        rows = _rows_as_known(as_known(record, moments, report), moments, since, listing)

    period, vertex, rank = (np.asarray(rows[name]) for name in ("_period", "_index", "rank"))
    columns: Columns = {
        "time": ends.take(period),
        **rows,
        "passed": Places(period, vertex, vertex, rank).passed(),
        "_starts": starts,
        "_vertex": by_name(table, vertex),
        "_stretch": _note("in the period"),
    }
    title = "Standings" if hindsight else "Standings as known"
    title += f" at the end of each of {len(ends):,} periods (every={every})"
    return listing.table(title, columns, facts)


def _rows_as_known(
    records: Iterable[Record], moments: Moments, since: NDArray[np.int64], listing: _Listing
) -> Columns:
    """The rows of each moment, from that moment's own record."""
    tables = []
    for period, record in enumerate(records):
        this = np.array([period])
        rows = _rows(record, moments.take(this), since[this], listing)
        tables.append(rows | {"_period": np.full(len(rows["name"]), period)})
    return stacked(tables, [len(rows["name"]) for rows in tables])


def _rows(record: Record, moments: Moments, since: NDArray[np.int64], listing: _Listing) -> Columns:
    """The rows of all moments. `_won` and `_lost` count what came after the position `since`."""
    places = present(record, moments)
    listed = np.ones(len(places.vertex), dtype=bool)
    if listing.among is not None:
        listed &= np.isin(places.vertex, listing.among)
    if not listing.provisional:
        listed &= ~record.ratings.provisional(places.vertex)
    # Strengths keep their zero, the mean of all who are present, whoever is listed.
    places, mean_rank = places.only(listed), places.mean_rank[listed]

    order = listing_order(record, places, moments)
    vertex, pair, when = places.vertex[order], places.pair[order], moments.take(places.moment)
    columns: Columns = {
        "name": record.contests.name_array[vertex],
        "position": places.above.astype(np.int64) + 1,
        "rank": places.rank,
        "standing": places.standing,
        **further_columns(record, vertex, pair, when, mean_rank, listing.scale),
    }
    won_before, lost_before = record.tally.won_and_lost(vertex, since[places.moment])
    return columns | {
        "_won": columns["won"] - won_before,
        "_lost": columns["lost"] - lost_before,
        "_index": vertex,
        "_period": places.moment,
    }


def _latest_stretch(record: Record, moment: Moments) -> tuple[NDArray[np.int64], str]:
    """The stretch whose wins and losses are printed: the last position before it, and its name.

    In a short record it is all of the time, and has no name.
    """
    table = record.contests.unbinned
    if not (record.has_times and len(record.rank)):
        return np.array([-1]), ""
    now = min(moment.clock[0], table.clock[-1])
    pairs_so_far = np.count_nonzero(record.position <= moment.position[0])
    if table.timeline.times.kind != "number" and now > 2 * _YEAR:
        length, words = _YEAR, "in the last year"
    elif pairs_so_far >= _LONG_RECORD * record.ranked_count:
        length, words = now / 10, "in the last tenth of the time"
    else:
        return np.array([-1]), ""
    return np.searchsorted(table.clock, [now - length], side="right") - 1, words


def _named(table: Contests, among: Any) -> tuple[NDArray[np.int64], dict[str, str]]:
    """The vertices of the argument `among`, and a line on the names that no vertex has."""
    if is_one_vertex(table, among):
        among = [among]
    given = list(among) if isinstance(among, Set) else vertex_column(among, "among")
    given = given.labels() if isinstance(given, Times) else given
    if len(given) and is_vertex_object(given[0]):
        return np.unique(vertex_indices(table, given, "among", by_name=False)), {}
    if len(given) and isinstance(given[0], bool | np.bool_):
        raise TypeError("among takes names, not True and False. Pick the names with them first.")
    names = np.fromiter(given, object, len(given))
    vertex = vertices_named(table, names, "the argument among")
    if (vertex >= 0).all():
        return np.unique(vertex), {}
    unknown = f"no vertex is named {some_names(names[vertex < 0])}"
    return np.unique(vertex[vertex >= 0]), {"unknown": unknown}


def some_names(names: NDArray[Any]) -> str:
    """The first few distinct ones, for a line of a summary."""
    distinct = list(dict.fromkeys(map(printable, names.tolist())))
    return ", ".join(distinct[:_MOST_NAMED]) + (", ..." if len(distinct) > _MOST_NAMED else "")


def _note(text: str) -> NDArray[np.object_]:
    """A hidden column that holds one text about the whole table."""
    return np.array([text], dtype=object)


def order_columns(record: Record, *, with_matrix: bool) -> Columns:
    """The names from the top down; with their ranks and records, or else with the `win_matrix`."""
    if not with_matrix:
        table = standings(record)._data
        return {name: table[name] for name in ("position", "name", "rank", "won", "lost")}
    vertices = from_the_top(record, None)
    names = record.contests.name_array[vertices]
    wins = dict(zip(map(str, names), win_matrix(record, vertices).T, strict=True))
    if len(wins) < len(names):
        raise ValueError("a matrix needs a column for each vertex, but some share a name.")
    return {unused("winner", wins): names, **wins}
