"""`agony-rs predict`: the chances of the two sides in each row."""

import json
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import refusal
from agony_rs._cli.flags import Flags
from agony_rs._cli.inputs import Network
from agony_rs._contests.meaning import Meaning
from agony_rs._files.column import Ints
from agony_rs._reading import words
from agony_rs._reading.apply.meetings import BadRows
from agony_rs._reading.apply.pairs import with_home_and_covariates
from agony_rs._reading.guess.sides import find_sides, sides_at
from agony_rs._reading.options import keys
from agony_rs._tables.columns import Columns

from .own_table import OwnTable, warn_of_strangers

_OPEN = {"TBD", "TBA", "TBC"}
"""What stands for a side that is not known yet."""
_VENUES = {1: ", at home,", -1: ", away,", 0: ""}


class Fixtures:
    """The columns of the table that are used."""

    def __init__(self, table: OwnTable, given: Flags) -> None:
        self._table, sheet = table, table.sheet
        self._sides = list(map(sheet.position, given.get("sides", ()))) or _find_sides(table)
        if not table.has_names(self._sides):
            raise table.no_names("sides")
        time, self._times = table.times(given, self._sides)
        home, neutral = _find_venue(table, self._sides)
        covariates = _find_covariates(table)
        self.used = {"sides": self._sides, "times": time, "home": home, "neutral": neutral}
        self.used["covariates"] = list(covariates.values())
        first_is_open, second_is_open = sheet.vertices(*self._sides).among(words.NO_NAME | _OPEN)
        self.usable = ~(first_is_open | second_is_open)
        """The rows that name both sides."""

        roles: Flags = {
            "source": self._sides[0],
            "target": self._sides[1],
            "covariates": self.used["covariates"],
        }
        roles |= {"home": sheet.keys(home), "neutral": sheet.keys(neutral)}
        sheet = sheet.with_options(**roles)
        said = with_home_and_covariates(sheet, bad := BadRows(sheet), Meaning())
        try:
            bad.among(self.usable)
        except ValueError as error:  # Its advice is about the ranked file.
            raise refusal(*(x for x in error.args[0].parts if isinstance(x, str))) from None
        self._home = np.zeros(len(sheet), int) if said.home is None else said.home
        self._covariates = dict(zip(covariates, said.covariates.values(), strict=True))

    def columns(self, network: Network, result: Any, rows: Ints) -> tuple[Columns, dict[str, str]]:
        """The new cells of these rows, and some lines for the summary."""
        (first, has_first), (second, has_second) = (
            self._table.names(at, rows, network) for at in self._sides
        )
        strangers = np.append(first[~has_first], second[~has_second])
        warn_of_strangers(strangers, network, "start where newcomers do")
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
    meaning = json.loads(str(table.networks[0].edges.report.get("meaning", "{}")))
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
