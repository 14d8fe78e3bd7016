"""Who stands above whom, and who would win, for any two vertices at any time."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.columns import as_column
from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import is_one, is_one_vertex, vertex_column, vertex_indices
from agony_rs._problems import odds
from agony_rs._problems.chances import Chances
from agony_rs._problems.odds import Floats
from agony_rs._tables.record import Record


class Fixtures(NamedTuple):
    """The contests that the user asks about, with one entry for each in every array."""

    source: NDArray[np.int64]
    target: NDArray[np.int64]
    """Vertex indices, of which -1 is a newcomer."""
    position: NDArray[np.int64]
    """The last position on the timeline up to the contest, or -1."""
    moment: Floats
    is_forecast: NDArray[np.bool_]
    covariates: dict[str, Floats]
    single: bool
    """Whether all arguments were single values."""


class Outcomes(NamedTuple):
    """The chances that the source wins, draws and loses."""

    win: Any
    draw: Any
    loss: Any


def fixtures(
    table: Contests,
    source: Any,
    target: Any,
    time: Any,
    by_name: bool | None,
    home: Any = 0,
    covariates: Any = None,
    newcomers: bool = False,
) -> Fixtures:
    """Looks up the user's arguments, each of which is one value or a sequence."""
    numbers = _covariates(table, home, covariates)
    sides = {"source": source, "target": target}
    many = {k: vertex_column(x, k) for k, x in sides.items() if not is_one_vertex(table, x)}
    if table.time is not None and not is_one(time):
        many["time"] = as_column(time, "time")
    many |= {name: values for name, values in numbers.items() if values.ndim}
    lengths = {name: len(column) for name, column in many.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise ValueError(f"the arguments differ in length: {found}.")

    ends = [
        vertex_indices(table, many.get(name, [value]), name, by_name, newcomers=newcomers)
        for name, value in sides.items()
    ]
    when = _when(table, None if time is None else many.get("time", [time]), "time" in many)
    columns = np.broadcast_arrays(*ends, *when, *numbers.values())
    first, second, position, moment, is_forecast, *values = columns
    asked = dict(zip(numbers, values, strict=True))
    return Fixtures(first, second, position, moment, is_forecast, asked, not many)


def predict(record: Record, asked: Fixtures) -> int | NDArray[np.int64]:
    """+1 where the source stands above the target, -1 where below, and else 0."""
    sign = np.sign(_lead(record, asked)).astype(np.int64)
    return int(sign[0]) if asked.single else sign


def probability(record: Record, asked: Fixtures) -> float | Floats:
    """The chance that the source wins, if either does."""
    chance = odds.as_chance(_log_odds(record, asked))
    return float(chance[0]) if asked.single else chance


def outcomes(record: Record, asked: Fixtures) -> Outcomes:
    """The chances of a win, a draw and a loss of the source."""
    log_odds = _log_odds(record, asked)
    draw = odds.chance_of_draw(log_odds, _draws_between_equals(record))
    chances = (1 - draw) * odds.as_chance(log_odds), draw, (1 - draw) * odds.as_chance(-log_odds)
    return Outcomes(*(float(chance[0]) if asked.single else chance for chance in chances))


def _log_odds(record: Record, asked: Fixtures) -> Floats:
    terms, chances, leads = record.problem.terms, _chances(record), _lead(record, asked)
    if by_lead := chances.by_lead:
        of_leader = np.interp(np.abs(leads), np.arange(len(by_lead)), by_lead).clip(0.5, 1 - 1e-12)
        return np.asarray(np.sign(leads) * np.log(of_leader / (1 - of_leader)))

    advantage, log_odds = np.zeros(len(leads)), np.zeros(len(leads))
    for name, effect in terms.effects:
        advantage += effect * asked.covariates.get(name, 0)
    apart = _across_parts(record, asked)
    for formula, rows in ((odds.within, ~asked.is_forecast), (odds.beyond, asked.is_forecast)):
        if rows.any():
            known = _in_hindsight(record) if formula is odds.within else record.for_forecasts
            sides = asked.source[rows], asked.target[rows]
            clues = known.clues(*sides, asked.moment[rows], advantage[rows])
            # Two parts of the network may differ by as much as two newcomers do.
            variance = clues.variance + apart[rows] * 2 * known.uncertainty.spread**2
            clues = clues._replace(lead=leads[rows] / terms.resolution, variance=variance)
            log_odds[rows] = formula(chances, clues)
    return log_odds


def _chances(record: Record) -> Chances:
    if record.chances is not None:
        return record.chances
    if record.problem.terms.penalty != "logistic":
        raise ValueError(
            "these ranks say who is above, but not by what chance: that takes held-out edges or a "
            'model. Call agony_auto(), or pass lam="auto" or penalty="logistic".'
        )
    unit = record.log_odds_per_step
    return Chances(slope=unit, effects=unit, forecast_effects=unit)


def _in_hindsight(record: Record) -> odds.Known:
    return odds.Known(record.contests, record.problem, record.answer, record.uncertainty)


def _draws_between_equals(record: Record) -> float:
    table, chances = record.contests, _chances(record)
    if chances.draws is not None or table.draw is None:
        return chances.draws or 0
    log_odds = odds.within(chances, _in_hindsight(record).clues_to(table))
    return odds.draws_between_equals(log_odds, table.draw, odds.contests_in(table))


def _lead(record: Record, asked: Fixtures) -> Floats:
    return odds.lead_at(record.contests, record.answer, asked.source, asked.target, asked.position)


def _across_parts(record: Record, asked: Fixtures) -> NDArray[np.bool_]:
    """Where both sides have edges but no chain of them joins the two. That gets a warning."""
    part = np.append(np.where(np.diff(record.starts) > 0, record.part, -1), -1)
    one, other = part[asked.source], part[asked.target]
    apart: NDArray[np.bool_] = (one != other) & (one >= 0) & (other >= 0)
    if apart.any():
        names, first = record.contests.names, apart.argmax()
        more = f" The same holds for {apart.sum() - 1:,} more of the pairs." * int(apart.sum() > 1)
        warnings.warn(
            f"no chain of edges joins {names[asked.source[first]]!r} and "
            f"{names[asked.target[first]]!r}, so their chance takes their two parts of the network "
            f"to be equally strong.{more}",
            stacklevel=5,
        )
    return apart


def _when(table: Contests, times: Any, many: bool) -> tuple[NDArray[Any], ...]:
    """Each time's position and moment, and whether it is at or after the end of the record."""
    if table.time is None or not len(table.time):
        return np.zeros(1, np.int64), np.zeros(1), np.zeros(1, bool)
    exact = table.unbinned.timeline
    if times is None:
        times = exact.times.take(np.array([-1]))

    def where(entry: int) -> str:
        return f"entry {entry} of time" if many else "the argument time"

    is_forecast = exact.last_up_to(times, where) == len(exact) - 1
    return (
        table.timeline.last_up_to(times, where),
        table.timeline.elapsed(times, where),
        is_forecast,
    )


def _covariates(table: Contests, home: Any, covariates: Any) -> dict[str, Floats]:
    """The values by name, each one number or a sequence of them."""
    if not (covariates is None or isinstance(covariates, Mapping)):
        raise TypeError(
            'covariates must be a dict such as {"rest": 2}, with the source\'s value less the '
            f"target's, not {covariates!r}."
        )
    numbers = {"home": _finite(home, "home")}
    if not np.isin(numbers["home"], (-1, 0, 1)).all():
        raise ValueError("home must be 1 where the source is at home, -1 where away, and else 0.")
    for name, values in (covariates or {}).items():
        if name not in table.covariates:
            known = ", ".join(map(repr, table.covariates)) or "none"
            raise ValueError(
                f"covariates names {name!r}, but the ranked edges have no such covariate. Those "
                f"that they have: {known}."
            )
        numbers[name] = _finite(values, f"covariates[{name!r}]")
    return numbers


def _finite(values: Any, argument: str) -> Floats:
    try:
        numbers = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        numbers = None
    if numbers is None or numbers.ndim > 1:
        raise TypeError(f"{argument} must be a number, or a sequence with one for each contest.")
    if not (is_finite := np.isfinite(numbers)).all():
        entry = f"entry {is_finite.argmin()} of " * numbers.ndim
        raise ValueError(f"{entry}{argument} is missing or infinite.")
    return numbers
