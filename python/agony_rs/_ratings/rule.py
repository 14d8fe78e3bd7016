"""All that `agony_auto` decides. Each setting follows from the evidence by a formula.

Nothing is drawn at random or searched, so the settings move only as much as the record does.
"""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agony_rs._advice import Message, keyword
from agony_rs._contests.bins import Bin, without_times
from agony_rs._contests.contests import Contests
from agony_rs._problems.problem import Solution
from agony_rs._problems.ranks import Fluc, explaining_no_optimum
from agony_rs._problems.terms import Margins, has_margins
from agony_rs._progress import Report
from agony_rs._ratings.bursts import choose_bin
from agony_rs._ratings.effects import why_not_home
from agony_rs._ratings.evidence import SIGNIFICANT, Evidence, clock_of, margin_scale
from agony_rs._ratings.link import Ratings, evidence_for

_RESOLUTION = 1000
"""Of ratings. One rank is a sixth of an Elo point, so ties are rare."""
_WEAK_PULL = 0.3
"""A chain of seven single wins still stands on seven levels under this pull."""
_RARELY = 0.05
"""How often luck may pay the price of a usual step, and the odds beforehand of any drift."""
_LEVEL = 2.0
"""The log-odds of an effect that is worth one level. Once wins at home are shifted by a level, a
vertex rises only by winning three contests in four, so a smaller effect must shift nothing."""


@dataclass(frozen=True, eq=False)
class Chosen:
    """The settings, and the exact ranks under them."""

    table: Contests
    """Binned and prepared."""
    problem: Fluc
    """Its `lam` is infinite where there are no times."""
    solution: Solution
    bin: Bin
    errors: dict[str, float]
    """The standard error of each effect that was fitted."""
    remarks: dict[str, str]
    """Lines for the summary."""


def choose_settings(
    table: Contests,
    report: Report | None,
    *,
    keep_weights: bool,
    bin: Bin = "auto",
    margins: Any = "auto",
    effects: Any = "auto",
    **options: Any,
) -> Chosen:
    """Chooses `lam`, `prior`, `lam_decay`, `start`, and whatever the options leave open.

    `table` has exact times or none. With `keep_weights`, margins that are weights stay weights.
    """
    is_logistic = isinstance(options.get("penalty"), str) and options["penalty"] == "logistic"
    if _is_auto(margins):
        margins = None if keep_weights else _way_to_count(table, is_logistic)
    if is_logistic and options.get("resolution") is None:
        options["resolution"] = _RESOLUTION
    ties = "top" if is_logistic else "steady"  # Logistic optima hardly ever tie.
    given = None if _is_auto(effects) else effects
    problem = Fluc.checked(math.inf, ties=ties, prior=1, margins=margins, effects=given, **options)
    problem.check_start(table)

    remarks: dict[str, str] = {}
    if table.time is None:
        if not (bin is None or _is_auto(bin)):
            raise without_times(bin)
        bin = None
        remarks["times"] = Message(
            "none, so each vertex has one rank; ", keyword("time"), " names them"
        )
    elif _is_auto(bin) and (bin := choose_bin(table)):
        remarks["bin"] = f"{bin}, because rows repeat in bursts at finer times"
    table = problem.prepared(table if bin is None else table.binned(bin))

    evidence = _with_effects(table, remarks) if _is_auto(effects) else evidence_for(table, problem)
    if len(evidence.lead) and not evidence.beats_a_coin():
        remarks["caution"] = "there is no sign of a hierarchy: ranks predict no better than a coin"
    problem = _from_evidence(problem, evidence)

    errors = evidence.errors if _is_auto(effects) else {}
    if errors:
        unit = 1.0 if is_logistic else _LEVEL / margin_scale(table)
        errors = {name: error / unit for name, error in errors.items()}
        fitted = [(x, _to_a_hundredth(evidence.effects[x] / unit, errors[x])) for x in errors]
        problem = _with_terms(problem, effects=tuple(fitted))
        table = problem.prepared(table)
    with explaining_no_optimum(table, problem.terms):
        solution = problem.solve(table, report)
    problem = replace(problem, chances=Ratings(table, problem, solution, evidence).fixed())
    return Chosen(table, problem, solution, bin, errors, remarks)


def _way_to_count(table: Contests, is_logistic: bool) -> Margins | None:
    """Ratings count a margin as a share of one win. A few whole levels gain nothing by it."""
    if not has_margins(table):
        return None
    margin = table.weights if table.margin is None else table.margin
    margin = margin[table.counted & ~table.is_draw]
    if not is_logistic or not len(margin) or margin.min() == margin.max():
        return "ignore" if table.weights_are == "margins" else None
    # If margins between equals are logistic, their mean is 2 log 2 times their scale.
    return _short(float(margin.mean()) / math.log(4), digits=2)


def _with_effects(table: Contests, remarks: dict[str, str]) -> Evidence:
    """The evidence with all covariates that the user named, and with home sides if they matter."""
    names = sorted(table.covariates)
    is_guess = "home" in names and "home" not in table.named_covariates
    if is_guess and (reason := why_not_home(table)):
        remarks["home"] = f"not used: {reason}"
        return Evidence(table, {}, [name for name in names if name != "home"])
    evidence = Evidence(table, {}, names)
    if is_guess and abs(evidence.effects["home"]) < SIGNIFICANT * evidence.errors["home"]:
        remarks["home"] = "not used: these contests cannot tell an advantage from the strengths"
        evidence.leave_out("home")
    return evidence


def _from_evidence(problem: Fluc, evidence: Evidence) -> Fluc:
    """The problem with its price, its prior and its starts."""
    table, rows, spread = evidence.table, evidence.rows, evidence.spread
    # Settings are rounded in the unit of the weights, so that this unit changes no rank.
    has_own_unit = rows.weights_are in (None, "importance") and rows.weight is not None
    unit = float(np.median(rows.weights)) if has_own_unit and len(rows.source) else 1
    noise, price = evidence.noise / unit, _price(evidence)
    if problem.terms.penalty == "logistic":
        prior, price, decay = 1 / spread**2, price, 1 / 4
        start = _starts(evidence) | dict(problem.terms.start)
        problem = _with_terms(problem, start=tuple(start.items()))
    else:
        prior, price, decay = _prior_of_levels(evidence), 2 * price, 0
    lam = _short(noise * price, unit)
    decay = decay if lam < math.inf and table.time is not None else 0
    return _with_terms(
        replace(problem, lam=lam), prior=_short(noise * prior, unit), lam_decay=decay
    )


def _prior_of_levels(evidence: Evidence) -> float:
    """The pull to the middle, in independent contests, under a penalty other than the logistic.

    The first part is weak, but grows as a Laplace prior does where strengths hardly differ. Below
    one contest, it would let a single lucky win lift a vertex over the leader. So it is raised past
    one as far as the least seen vertex has been seen less than half as often as the typical one.
    """
    rows = evidence.rows
    if not len(rows.source):
        return _WEAK_PULL
    ends = np.append(rows.source, rows.target)
    contests = np.bincount(ends, np.tile(evidence.contests, 2))[ends]
    barely_seen = max(1 - 2 * contests.min() / contests.mean(), 0)
    return float(_WEAK_PULL * (max(0.5 / evidence.starts[1], 1) + 3 * barely_seen))


def _price(evidence: Evidence) -> float:
    """The price of a step, in independent contests.

    Ranks are a step function fitted to a random walk. A stretch of `L` active times errs by
    ``1 / (information * L)`` from noise, and by about ``drift * pause * L`` from lag. The price is
    the standard deviation of the gradient, summed over the stretch that makes the two equal.

    As the evidence for any drift fades, it grows to the price that luck alone would hardly pay.
    Ranks then stay still in a lottery, but still follow a single take-over.
    """
    table, posterior, rows = evidence.table, evidence.posterior, evidence.rows
    vertex, moment = table.network.pair_vertex(), clock_of(table)[table.network.pair_time()]
    pauses = np.diff(moment)[vertex[1:] == vertex[:-1]]
    if not len(pauses) or not (step := posterior.drift * float(np.median(pauses))):
        return math.inf
    total = np.bincount(np.append(rows.source, rows.target), np.tile(evidence.information, 2))
    of_drift = float(total.sum() / len(vertex) / step) ** 0.25
    # Without drift the summed gradient is a Brownian bridge, whose maximum has Kolmogorov's tail.
    of_luck = math.sqrt(total.max() * math.log(2 * np.count_nonzero(total) / _RARELY) / 2)
    doubt = 1 / (1 + _RARELY * math.exp(min(posterior.drift_evidence, 100)))
    return float(of_drift * max(of_luck / of_drift, 1) ** doubt)


def _starts(evidence: Evidence) -> dict[Any, float]:
    """The starts that matter, by name. A vertex without a name of its own cannot be given one."""
    names, spread, (start, _) = evidence.table.names, evidence.spread, evidence.starts
    matters = np.flatnonzero(abs(start) >= spread / 4)
    count = Counter(name for name in names if isinstance(name, Hashable)) if len(matters) else {}
    found = zip(
        map(names.__getitem__, matters.tolist()), start[matters].round(2).tolist(), strict=True
    )
    return {name: x for name, x in found if isinstance(name, Hashable) and count[name] == 1}


def _with_terms(problem: Fluc, **terms: Any) -> Fluc:
    return replace(problem, terms=replace(problem.terms, **terms))


def _short(multiple: float, unit: float = 1, digits: int = 3) -> float:
    """Few digits read well in a call, and keep the solver's integers small."""
    short = float(f"{float(f'{multiple:.9g}'):.{digits}g}") * unit
    if short == math.inf:
        return short
    short = rounded if abs((rounded := float(f"{short:.12g}")) - short) < 1e-15 * short else short
    return int(short) if short.is_integer() and short < 2**53 else short


def _to_a_hundredth(effect: float, error: float) -> float:
    """The effect to about a hundredth of its error."""
    return round(effect, 1 - math.floor(math.log10(max(error, 1e-6 * abs(effect)))))


def _is_auto(argument: Any) -> bool:
    return isinstance(argument, str) and argument == "auto"
