"""The table of measures of dominance, and that of David's scores."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import divide_into_periods
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import EXACT_FLOATS
from agony_rs._contests.timeline import distinct
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import places_by_name
from agony_rs._problems.ranks import Static
from agony_rs._progress import Report
from agony_rs._record.methods_text import DE_VRIES_1995, DE_VRIES_2006, GUPTE, SHIZUKA, software
from agony_rs._record.table_columns import Columns
from agony_rs._resampling.draws import randomness
from agony_rs._resampling.nulls import has_crowded_events
from agony_rs._resampling.win_table import TESTED, Dyads, WinTable
from agony_rs._results.result import Table

_MOST_TESTED = 300
"""The tests fill in all pairs for each draw, which for this many vertices takes some seconds."""
_DIGITS = 9
"""David's scores that agree to this many decimals are equal, and are listed by name."""
_SCORES = ("score", "normalised", "corrected", "corrected_normalised")
_HIDDEN = "_david_"
_MEANINGS = {
    "vertices": "with at least one contest",
    "contests": "",
    "contests_per_vertex": "",
    "unknown_pairs": "share that never met",
    "consistency": "directional consistency",
    "linearity": "de Vries's h'",
    "transitivity": "of triangles; 0 by chance",
    "steepness": "from shares of wins (Pij)",
    "steepness_corrected": "corrected for chance (Dij)",
    "score": "1 - least agony / weight",
    "down": "share of contests, at those ranks",
    "level": "",
    "up": "",
}


class DavidsScores(Table):
    """David's score of each vertex that has a contest, best first, and by period if there are any.

    A score adds a vertex's shares of wins, each also weighted by the loser's own, and takes off the
    same for its losses.

    Attributes
    ----------
    time : numpy.ndarray
        The start of the period, if ``every`` was given.
    name : numpy.ndarray
        Whose score it is.
    score, normalised : numpy.ndarray
        From plain shares of wins; and the same on a scale from 0 to the number of other vertices.
    corrected, corrected_normalised : numpy.ndarray
        The same from shares that are corrected for chance: ``(wins + 1/2) / (contests + 1)``.
    """

    name: NDArray[np.object_]
    score: NDArray[np.float64]
    normalised: NDArray[np.float64]
    corrected: NDArray[np.float64]
    corrected_normalised: NDArray[np.float64]

    _FORMATS: ClassVar[dict[str, str]] = dict.fromkeys(_SCORES, ",.2f")


class Measures(Table):
    """How hierarchical a group is: one row for the whole record, or one for each period.

    ``m["linearity"]`` is a number for the whole record, and an array if ``every`` was given. The
    attributes are always arrays. A measure that the contests do not define is NaN, and so is the
    p-value of a test that was left out.

    Attributes
    ----------
    time : numpy.ndarray
        The start of the period, if ``every`` was given.
    vertices, contests, contests_per_vertex : numpy.ndarray
        The vertices that have a contest, the contests, and the second number over the first.
    unknown_pairs : numpy.ndarray
        The share of the pairs that never met.
    consistency : numpy.ndarray
        Directional consistency: the sum over pairs of the difference in wins, over all contests.
    linearity, linearity_p : numpy.ndarray
        De Vries's h', which is 1 for a linear order, and the p-value of his test.
    transitivity, transitivity_p : numpy.ndarray
        Shizuka and McDonald's triangle transitivity, and the p-value of their test. It is 1 if no
        triangle is a cycle, and 0 by chance. Tied pairs are left out.
    steepness, steepness_p, steepness_corrected, steepness_corrected_p : numpy.ndarray
        The slope of the normalised `davids_scores` against their places, from plain and from
        corrected shares of wins, and the p-values of de Vries's test.
    score : numpy.ndarray
        The score of the static ranks of ``agony``.
    down, level, up : numpy.ndarray
        The shares of the contests whose winner those ranks put above, beside and below the loser.
    """

    vertices: NDArray[np.int64]
    contests: NDArray[Any]
    contests_per_vertex: NDArray[np.float64]
    unknown_pairs: NDArray[np.float64]
    consistency: NDArray[np.float64]
    linearity: NDArray[np.float64]
    linearity_p: NDArray[np.float64]
    transitivity: NDArray[np.float64]
    transitivity_p: NDArray[np.float64]
    steepness: NDArray[np.float64]
    steepness_p: NDArray[np.float64]
    steepness_corrected: NDArray[np.float64]
    steepness_corrected_p: NDArray[np.float64]
    score: NDArray[np.float64]
    down: NDArray[np.float64]
    level: NDArray[np.float64]
    up: NDArray[np.float64]

    _FORMATS: ClassVar[dict[str, str]] = {
        **dict.fromkeys(_MEANINGS, ".3f"),
        **{f"{name}_p": ".2g" for name in TESTED},
        **{"vertices": ",", "contests": ",.10g", "contests_per_vertex": ",.1f"},
    }
    _MOST_ROWS = 60

    def __getitem__(self, name: str) -> Any:
        """The measure of this name: a number, or with ``every`` an array."""
        if not isinstance(name, str) or name not in self.keys():
            raise KeyError(f"there is no measure {name!r}. There are: {', '.join(self.keys())}.")
        values = getattr(self, name)
        return values if "time" in self._data else values.item()

    def keys(self) -> list[str]:
        """The names of the columns, so that ``dict(m)`` works."""
        return list(self._columns())

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    @cached_property
    def davids_scores(self) -> DavidsScores:
        """A table of David's scores."""
        hidden = [name for name in self._data if name.startswith(_HIDDEN)]
        columns = {name.removeprefix(_HIDDEN): self._data[name] for name in hidden}
        return DavidsScores(f"David's scores: {len(columns['name']):,}", columns, {})

    def methods(self) -> str:
        """A paragraph for the methods of a paper, and the references."""
        [draws] = np.asarray(self._data["_draws"]).tolist()
        scope = "each period, among those with a contest in it" if "time" in self._data else ""
        text = (
            f"For {scope or 'the whole record'}, we computed linearity as h' (de Vries 1995), "
            "triangle transitivity without tied pairs (Shizuka and McDonald 2012), and steepness "
            "as the slope of normalised David's scores, from plain shares of wins and from shares "
            "corrected for chance (de Vries et al. 2006), with "
            f"{software()}."
        )
        if not np.isnan(self.linearity_p).all():
            text += f" Each was tested as its authors describe, against {draws:,} random tables."
        text += " The score is 1 less the least agony per unit of weight (Gupte et al. 2011)."
        return "\n".join([text, "", DE_VRIES_1995, DE_VRIES_2006, GUPTE, SHIZUKA])

    def _lines(self, rows: NDArray[np.intp]) -> list[str]:
        """The one row of a whole record is set on end, with a line for each measure."""
        if "time" in self._data:
            return super()._lines(rows)
        return self._on_end()._lines(np.arange(len(_MEANINGS)))

    def _repr_html_(self) -> str:
        return super()._repr_html_() if "time" in self._data else self._on_end()._repr_html_()

    def _on_end(self) -> Table:
        text = {name: cells[0] for name, cells in self._cells(np.arange(1)).items()}
        values = [text[name] for name in _MEANINGS]
        columns = {
            "measure": list(_MEANINGS),
            "value": [value.rjust(max(map(len, values))) for value in values],
            "p": [text.get(f"{name}_p", "") for name in _MEANINGS],
            "meaning": list(_MEANINGS.values()),
        }
        shown: Columns = {name: np.array(x, dtype=object) for name, x in columns.items() if any(x)}
        return Table(self._heading, shown, self._facts)


class _Period(NamedTuple):
    """What was measured on the contests of one period."""

    number: int
    measures: dict[str, float]
    vertices: NDArray[np.intp]
    """Those with a contest, by falling David's score."""
    scores: NDArray[np.float64]
    """A row for each of `_SCORES`, and a column for each of those vertices."""


def measures(table: Contests, every: Any, draws: int, seed: int, report: Report | None) -> Measures:
    """One row for the whole table, or for each period of the length `every`."""
    facts = {}
    if draws and has_crowded_events(table):
        draws = 0
        facts["tests"] = (
            "left out: they take each pair alone, but races or other events join several. "
            "agony_test keeps those together"
        )
    starts, rows_of_periods = _divide(table, every)
    place, periods = places_by_name(table.names), []
    for number, rows in enumerate(rows_of_periods):
        if len(rows):
            periods.append(_measure(table.take(rows), place, number, draws, seed))
        if report:
            report(number + 1, len(rows_of_periods))
    columns = _columns(periods, len(rows_of_periods))

    if not np.isnan(columns["linearity_p"]).all():
        facts["p"] = f"against {draws:,} random tables"
    if draws and (columns["vertices"] > _MOST_TESTED).any():
        facts["tests"] = (
            f"left out for over {_MOST_TESTED} vertices, since they need all pairs. "
            "agony_test has no such limit"
        )
    hidden = {"_draws": np.array([draws]), **_davids_columns(table, periods, starts)}
    if starts is not None:
        title = f"Measures (every={every}): {len(starts):,} periods"
        return Measures(title, {"time": starts, **columns, **hidden}, facts)
    if unseen := len(table.names) - columns["vertices"][0]:
        facts["left out"] = f"{unseen:,} without a contest"
    return Measures("Measures", {**columns, **hidden}, facts)


def _divide(table: Contests, every: Any) -> tuple[Times | None, list[NDArray[np.intp]]]:
    """The start of each period, if there are periods, and its rows that count."""
    counted = np.flatnonzero(table.counted)
    if every is None:
        return None, [counted]
    starts, _, period_of_time = divide_into_periods(table.timeline.times, every)
    period = period_of_time[table.time][counted]
    ends = np.cumsum(np.bincount(period, minlength=len(starts)))
    return starts, np.split(counted[np.argsort(period, kind="stable")], ends)[:-1]


def _measure(
    table: Contests, place: NDArray[np.int64], number: int, draws: int, seed: int
) -> _Period:
    contests, vertices = _among_themselves(table, place)
    wins = WinTable(len(vertices), Dyads.of(contests.source, contests.target, _wins(contests)))
    found = wins.measures() | _agony_measures(contests)
    if draws and wins.size <= _MOST_TESTED:
        pvalues = wins.pvalues(found, draws, randomness(seed, number))
        found |= {f"{name}_p": pvalue for name, pvalue in pvalues.items()}
    plain, corrected = wins.davids_scores, wins.corrected_davids_scores
    scores = np.array([plain, wins.normalised(plain), corrected, wins.normalised(corrected)])
    best_first = np.argsort(-plain.round(_DIGITS), kind="stable")
    return _Period(number, found, vertices[best_first], scores[:, best_first])


def _columns(periods: list[_Period], count: int) -> dict[str, NDArray[Any]]:
    """The measures of `count` periods, of which those that are not given have no contests."""
    columns: dict[str, NDArray[Any]] = {name: np.full(count, np.nan) for name in _column_names()}
    columns |= {"vertices": np.zeros(count, np.int64), "contests": np.zeros(count)}
    for period in periods:
        for name, value in period.measures.items():
            columns[name][period.number] = value
    contests = columns["contests"]
    if (contests % 1 == 0).all() and contests.sum() < EXACT_FLOATS:
        columns["contests"] = contests.astype(np.int64)
    return columns


def _davids_columns(table: Contests, periods: list[_Period], starts: Times | None) -> Columns:
    """The columns of `DavidsScores`, under names that `Measures` does not show."""
    columns: Columns = {}
    if starts is not None:
        numbers = np.array([period.number for period in periods], np.intp)
        columns["time"] = starts.take(numbers.repeat([len(x.vertices) for x in periods]))
    vertices = np.concatenate([np.zeros(0, np.intp), *(period.vertices for period in periods)])
    scores = np.hstack([np.zeros((len(_SCORES), 0)), *(period.scores for period in periods)])
    columns |= {"name": table.name_array[vertices], **dict(zip(_SCORES, scores, strict=True))}
    return {_HIDDEN + name: column for name, column in columns.items()}


def _column_names() -> Iterator[str]:
    for name in _MEANINGS:
        yield name
        if name in TESTED:
            yield f"{name}_p"


def _wins(table: Contests) -> NDArray[np.float64]:
    return table.wins_ignoring_margins.astype(np.float64)


def _among_themselves(
    table: Contests, place: NDArray[np.int64]
) -> tuple[Contests, NDArray[np.intp]]:
    """The contests without times, with their vertices numbered by name; and who those are."""
    if table.weight is not None and table.weight.dtype.kind == "f":
        table = table.take(np.argsort(table.weight))  # Then no sum depends on the order of rows.
    vertices = np.append(table.source, table.target).astype(np.intp)
    ends, firsts = distinct(place[vertices])
    source, target = ends.reshape(2, -1)
    names = range(len(firsts))
    return replace(table, names=names, source=source, target=target, time=None), vertices[firsts]


def _agony_measures(table: Contests) -> dict[str, float]:
    """The score of the static ranks, and which way the contests run. All vertices have edges."""
    network, rank, wins = table.network, Static().solve(table).rank, _wins(table)
    way = np.sign(rank[table.source] - rank[table.target])
    down, level, up = np.bincount(way + 1, wins, 3) / wins.sum()
    score = 1 - network.measure(rank)[0] / network.total_weight
    return {"score": score, "down": down, "level": level, "up": up}
