"""Who stands above whom, and who would win, for any two vertices at any time."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Keywords, Wording, refusal
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import as_column
from agony_rs._contests.vertices import is_one, is_one_vertex, vertex_column, vertex_indices
from agony_rs._problems.problem import lead_at
from agony_rs._ratings.logistic import Floats, as_chance, chance_of_draw
from agony_rs._record.record import Record


class AskedContests(NamedTuple):
    """The contests that the user asks about, with one entry for each in every array."""

    source: NDArray[np.int64]
    target: NDArray[np.int64]
    """Vertex indices, of which -1 is a newcomer."""
    position: NDArray[np.int64]
    """The last position on the timeline up to the contest, or -1."""
    moment: Floats
    covariates: dict[str, Floats]
    single: bool
    """Whether all arguments were single values."""


class Outcomes(NamedTuple):
    """The chances that the source wins, draws and loses."""

    win: Any
    draw: Any
    loss: Any


def asked_contests(
    table: Contests,
    source: Any,
    target: Any,
    time: Any,
    by_name: bool | None,
    home: Any = 0,
    covariates: Any = None,
    newcomers: bool = False,
) -> AskedContests:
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
    first, second, position, moment, *values = columns
    asked = dict(zip(numbers, values, strict=True))
    return AskedContests(first, second, position, moment, asked, not many)


def predict(record: Record, asked: AskedContests) -> int | NDArray[np.int64]:
    """+1 where the source stands above the target, -1 where below, and else 0."""
    lead = lead_at(record.contests, record.answer, asked.source, asked.target, asked.position)
    sign = np.sign(lead).astype(np.int64)
    return int(sign[0]) if asked.single else sign


def probability(record: Record, asked: AskedContests) -> float | Floats:
    """The chance that the source wins, if either does."""
    chance = as_chance(_log_odds(record, asked))
    return float(chance[0]) if asked.single else chance


def outcomes(record: Record, asked: AskedContests) -> Outcomes:
    """The chances of a win, a draw and a loss of the source."""
    log_odds = _log_odds(record, asked)
    draw = chance_of_draw(log_odds, record.ratings.draws)
    chances = (1 - draw) * as_chance(log_odds), draw, (1 - draw) * as_chance(-log_odds)
    return Outcomes(*(float(chance[0]) if asked.single else chance for chance in chances))


def _log_odds(record: Record, asked: AskedContests) -> Floats:
    if not record.has_chances:
        raise refusal(
            "these ranks say who is above, but not by what chance: that takes a model. Call ",
            Wording("agony_ratings() or agony_auto()", "agony-rs ratings or agony-rs auto"),
            ", or pass ",
            Keywords(lam="auto"),
            " or ",
            Keywords(penalty="logistic"),
            ".",
        )
    _warn_across_parts(record, asked)
    favour = np.zeros(len(asked.source))
    for name, effect in record.problem.terms.effects:
        favour += effect * asked.covariates.get(name, 0)
    return record.ratings.log_odds(asked.source, asked.target, asked.moment, favour)


def _warn_across_parts(record: Record, asked: AskedContests) -> None:
    """Warns where both sides have edges but no chain of them joins the two."""
    part = np.append(np.where(record.is_ranked, record.part, -1), -1)
    one, other = part[asked.source], part[asked.target]
    apart: NDArray[np.bool_] = (one != other) & (one >= 0) & (other >= 0)
    if apart.any():
        names, first = record.contests.names, apart.argmax()
        others = int(apart.sum()) - 1
        more = f" The same holds for {others:,} more of the pairs." if others else ""
        warnings.warn(
            f"no chain of edges joins {names[asked.source[first]]!r} and "
            f"{names[asked.target[first]]!r}, so their chance takes their two parts of the network "
            f"to be equally strong.{more}",
            stacklevel=5,
        )


def _when(table: Contests, times: Any, many: bool) -> tuple[NDArray[Any], ...]:
    """Each time's position and moment."""
    if table.time is None or not len(table.time):
        return np.zeros(1, np.int64), np.zeros(1)
    if times is None:
        times = table.unbinned.timeline.times.take(np.array([-1]))

    def where(entry: int) -> str:
        return f"entry {entry} of time" if many else "the argument time"

    return table.timeline.last_up_to(times, where), table.timeline.elapsed(times, where)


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
        entry = f"entry {is_finite.argmin()} of " if numbers.ndim else ""
        raise ValueError(f"{entry}{argument} is missing or infinite.")
    return numbers
