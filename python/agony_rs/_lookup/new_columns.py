"""The columns that a user's table gains: standings for samples, and chances for games."""

import json
import warnings
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Advice, Keywords, Message, keyword, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.meaning import Meaning
from agony_rs._files.column import Ints, Mask
from agony_rs._reading import words
from agony_rs._reading.guess_sides import find_sides, sides_at
from agony_rs._reading.meetings import BadRows, with_home_and_covariates
from agony_rs._reading.read_options import keys
from agony_rs._record.table_columns import Columns, stacked, unused

from .own_table import OwnTable, warn_of_strangers

_HEADERS_OF_NAMES = (
    "(?:name|vertex|animal|individual|subject|focal|person|player|team|model)(?:name|id|code)?",
)
"""Where names are numbers, other columns have the same numbers by chance. These tell which."""
_OPEN = {"TBD", "TBA", "TBC"}
"""What stands for a side that is not known yet."""
_VENUES = {1: ", at home,", -1: ", away,", 0: ""}


class Lookup(ABC):
    """What is looked up for each row. A row that cannot be looked up gets empty cells."""

    _table: OwnTable
    _used: dict[str, list[int]]
    """The columns that are read, by what they say."""
    _usable: Mask
    """The rows that say enough to be looked up."""

    @abstractmethod
    def columns(self, edges: EdgeList, result: Any, rows: Ints) -> tuple[Columns, dict[str, str]]:
        """The new cells of the rows of one group, and some facts for the summary."""

    def rows_of_group(self, group: int) -> Ints:
        return np.flatnonzero(self._usable & (self._table.group == group))

    def joined(self, parts: list[tuple[Ints, Columns]]) -> Columns:
        """The new cells of all groups in the order of the rows, under headers that are free."""
        rows, tables = zip((np.flatnonzero(self._skipped()), {}), *parts, strict=True)
        if not (columns := stacked(list(tables), list(map(len, rows)))):
            raise ValueError(f"No row could be looked up. {self._columns_used()}.")
        order = np.argsort(np.concatenate(rows))
        return {unused(name, self._table.cells): x.take(order) for name, x in columns.items()}

    def summary(self, added: Columns) -> list[str]:
        """Lines that say what was added, from which columns, and which rows got nothing."""
        sheet = self._table.sheet
        lines = [f"Columns added: {', '.join(added)}", f"  {self._columns_used()}"]
        if (skipped := self._skipped()).any():
            lacking = "a name or a time"
            if self._table.by is not None:
                lacking += ", or of a group that was ranked"
            lines.append(f"  empty for lack of {lacking}: {sheet.places(skipped)}")
        if sheet.rows.comments:
            lines.append(f"  title or comment lines left out: {sheet.rows.comments:,}")
        return lines

    def _skipped(self) -> Mask:
        return ~self._usable | (self._table.group < 0)

    def _columns_used(self) -> str:
        header = [name.strip() for name in self._table.header]
        return "; ".join(
            f"{role}: {' and '.join(header[at] for at in columns)}"
            for role, columns in self._used.items()
            if columns
        )


class Samples(Lookup):
    """Where the name in each row stood at its time."""

    def __init__(self, table: OwnTable, options: dict[str, Any]) -> None:
        self._table, sheet = table, table.sheet
        self._scale = {"scale": options["scale"]} if "scale" in options else {}
        self._names = sheet.position(options["names"]) if "names" in options else _find_names(table)
        if not table.has_names([self._names]):
            raise table.no_names("names")
        time, self._times = table.times(options, [self._names])
        self._used = {"names": [self._names], "times": time}
        self._usable = sheet.each(self._names, bool)
        if self._times is not None:
            self._usable &= self._times.known
        elif table.edges.has("time") and "times" not in options:
            warnings.warn(
                Message(
                    "No column of times was found, so each row is as at the end of the record. "
                    "Name one with ",
                    keyword("times"),
                    ". If that is meant, pass ",
                    Keywords(times=None),
                    ".",
                ),
                stacklevel=1,
            )

    def columns(self, edges: EdgeList, result: Any, rows: Ints) -> tuple[Columns, dict[str, str]]:
        names, is_known = self._table.names(self._names, rows, edges)
        warn_of_strangers(names[~is_known], edges, "have no rank")
        if not is_known.any():
            return {}, {}
        times = None if self._times is None else self._times.times.take(rows)
        columns = result.track(names, times, **self._scale)._columns()
        del columns["name"]
        columns.pop("time", None)
        present = np.count_nonzero(columns["present"])
        return columns, {"present": f"in {present:,} of {len(rows):,} rows"}


def _find_names(table: OwnTable) -> int:
    sheet, found = table.sheet, table.columns_of_names()
    if not found:
        raise table.no_names("names")
    others = table.shared("time") + [
        at for at in found if words.squash(sheet.name(at)) in words.GROUP
    ]
    found = [at for at in found if at not in others] or found
    if len(found := sheet.find(_HEADERS_OF_NAMES, found) or found) > 1:
        choices = (Advice(f"For {key!r}", names=key) for key in map(sheet.key, found[:4]))
        raise refusal("Several columns could hold the names.", *choices)
    return found[0]


class Games(Lookup):
    """The chances of the two sides in each row."""

    def __init__(self, table: OwnTable, options: dict[str, Any]) -> None:
        self._table, sheet = table, table.sheet
        self._sides = list(map(sheet.position, options.get("sides", ()))) or _find_sides(table)
        if not table.has_names(self._sides):
            raise table.no_names("sides")
        time, self._times = table.times(options, self._sides)
        home, neutral = _find_venue(table, self._sides)
        covariates = _find_covariates(table)
        self._used = {"sides": self._sides, "times": time, "home": home, "neutral": neutral}
        self._used["covariates"] = list(covariates.values())
        first_is_open, second_is_open = sheet.vertices(*self._sides).among(words.NO_NAME | _OPEN)
        self._usable = ~(first_is_open | second_is_open)

        roles: dict[str, Any] = {
            "source": self._sides[0],
            "target": self._sides[1],
            "covariates": self._used["covariates"],
        }
        roles |= {"home": sheet.keys(home), "neutral": sheet.keys(neutral)}
        sheet = sheet.with_options(**roles)
        said = with_home_and_covariates(sheet, bad := BadRows(sheet), Meaning())
        try:
            bad.among(self._usable)
        except ValueError as error:  # Its advice is about the ranked file.
            raise refusal(*(x for x in error.args[0].parts if isinstance(x, str))) from None
        self._home = np.zeros(len(sheet), int) if said.home is None else said.home
        self._covariates = dict(zip(covariates, said.covariates.values(), strict=True))

    def columns(self, edges: EdgeList, result: Any, rows: Ints) -> tuple[Columns, dict[str, str]]:
        (first, has_first), (second, has_second) = (
            self._table.names(at, rows, edges) for at in self._sides
        )
        strangers = np.append(first[~has_first], second[~has_second])
        warn_of_strangers(strangers, edges, "start where newcomers do")
        win, draw, loss = chances = np.empty((3, len(rows)))
        dated = np.zeros(len(rows), bool) if self._times is None else self._times.known[rows]
        for part in filter(np.any, (dated, ~dated)):  # Those without a time follow the record.
            times = self._times.times.take(rows[part]) if self._times and part is dated else None
            chances[:, part] = result.outcomes(
                first[part],
                second[part],
                times,
                home=self._home[rows[part]],
                covariates={name: x[rows[part]] for name, x in self._covariates.items()},
                newcomers=True,
                by_name=True,
            )
        favourite = np.where(win > loss, first, np.where(win < loss, second, ""))
        columns: Columns = {"favourite": favourite, "chance": win / (win + loss)}
        side = self._table.sheet.title(self._sides[0])
        facts = {"chance": f"that the side in {side} wins"}
        if draw.any():
            columns |= {"win": win, "draw": draw, "loss": loss}
            facts["chance"] += ", if either does; win, draw and loss add up to 1"
        venue = _VENUES[int(self._home[rows[0]])]
        example = f"{first[0]}{venue} beats {second[0]} with chance {win[0]:.0%}"
        if draw.any():
            example += f", and draws with {draw[0]:.0%}"
        facts[self._table.sheet.place(rows[0])] = example
        return columns, facts | self._hindsight(result, rows[dated])

    def _hindsight(self, result: Any, rows: NDArray[Any]) -> dict[str, str]:
        if self._times is None or not len(rows):
            return {}
        timeline = result._record.contests.unbinned.timeline
        position = timeline.last_up_to(self._times.times.take(rows), str)
        if not (early := np.count_nonzero(position < len(timeline) - 1)):
            return {}
        return {
            "caution": f"the record goes on after {early:,} of the rows, so later results are in "
            "their chances; agony-rs backtest gives true forecasts"
        }


def _find_sides(table: OwnTable) -> list[int]:
    """By the headers of the ranked file, by their own headers, or by the names in them."""
    sheet, named = table.sheet, table.columns_of_names()
    if table.ranked.get("layout") == "edges" and (shared := table.shared("source", "target")):
        return shared
    try:
        sides = find_sides(sheet)
    except ValueError:
        sides = None
    if sides and table.has_names(sides.columns):
        return sides.columns
    if len(named) != 2:
        raise table.no_names("sides")
    return named


def _find_venue(table: OwnTable, sides: list[int]) -> tuple[list[int], list[int]]:
    """The column that says who is at home, and the one that says that nobody is."""
    sheet, ranked = table.sheet, table.ranked
    meaning = json.loads(str(table.edges.report.get("meaning", "{}")))
    if "home" not in meaning:
        return [], []
    home = table.shared("home")
    if not home:
        found = sides_at(sheet, sides[0], sides[1])
        # A graph file has the home side in an attribute, which no option names.
        is_a_side = ranked.get("home") in (ranked.get("source"), ranked.get("target"), None)
        if not found.is_log and (is_a_side or sheet.find(["home.*"], sides)):
            home = [sides[found.turned]]
    free = [at for at in range(sheet.width) if at not in sides]
    neutral = table.shared("neutral") or sheet.find(words.NEUTRAL, free)[:1]
    if not home:
        _warn(f"No column {ranked.get('home') or 'home'!r} says who is at home, so nobody is.")
    elif ranked.get("neutral") is not None and not neutral:
        _warn(f"There is no column {ranked['neutral']!r}, so no game is on neutral ground.")
    return home, neutral if home else []


def _find_covariates(table: OwnTable) -> dict[str, int]:
    """The column of each, by its name in the ranked file."""
    found = {}
    for name in map(str, keys(table.ranked.get("covariates"))):
        if columns := words.find_key(table.sheet.header, name):
            found[name] = columns[0]
        else:
            _warn(f"There is no column {name!r}, so the two sides count as equal in that.")
    return found


def _warn(text: str) -> None:
    warnings.warn(text, stacklevel=1)
