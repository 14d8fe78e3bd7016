"""Forecasts of each period from the record before it."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from agony_rs._advice import Message, keyword
from agony_rs._contests.bins import Bin
from agony_rs._contests.call_options import check_folds
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default
from agony_rs._problems.ranks import Fluc, explaining_no_optimum
from agony_rs._ratings.forecasts import Schedule, first_rows, fixed_odds, rolling_odds
from agony_rs._ratings.link import Ratings
from agony_rs._ratings.logistic import as_chance
from agony_rs._ratings.rule import choose_settings
from agony_rs._reading.given import temporal_table
from agony_rs._record.settings import USUAL_COLUMNS, Settings
from agony_rs._resampling.draws import Draws
from agony_rs._resampling.folds import cross_validate
from agony_rs._results.backtest import Backtest, Replay, decided

_OF_THE_DRAWS = {"seed": 0, "executor": None, "progress": None}
_WITH_OR_WITHOUT_LAM = ("penalty", "resolution", "margins", "effects", "start", "k", "bin")
_ONLY_WITH_LAM = ("lam", "prior", "lam_decay", "ties", "chances", "folds")
_RESOLUTION = 200
"""Coarser than that of ratings. It moves no chance by over a tenth of a point, and each period
then moves fewer ranks of the past."""


def agony_backtest(g: Any, every: Bin, *, since: Any = None, **settings: Any) -> Backtest:
    """Predicts each period from the record before it, as one would have done at the time.

    Before each period the ranks are the exact optimum for the edges so far. The settings and the
    numbers of the chances come from the edges before `since` alone, so no result has any part
    in a chance that was given before its period ended. A vertex that has not been seen yet starts
    where newcomers do.

    Parameters
    ----------
    g : graph or data frame
        As in `agony_fluc`. One from `read` brings its home sides, scores, draws and races along.
    every : number, timedelta or str
        The length of a period, as for ``bin``: ``"1W"`` or ``"4mo"``, say.
    since : date or number, optional
        The first time that is predicted. Left out, about the later half of the edges is.
    **settings
        Without `lam`, the keywords of `agony_auto`, with ``penalty="logistic"`` as the default.
        With it, those of `agony_fluc` but `budget`. Settings that were chosen on the whole record,
        such as ``**h.settings``, have seen the results, and so flatter the forecasts a little.

    Returns
    -------
    Backtest

    Examples
    --------
    >>> import agony_rs
    >>> b = agony_rs.datasets.company().agony_backtest("1mo", since="2024-09-01")
    >>> b.log_loss < 0.693
    True
    """
    _check_keywords(settings)
    of_edges = {name: settings.pop(name, default) for name, default in USUAL_COLUMNS.items()}
    of_draws = {name: settings.pop(name, default) for name, default in _OF_THE_DRAWS.items()}
    draws = Draws(**of_draws)
    table = temporal_table(g, bin=None, **of_edges)
    assert table.time is not None
    order = np.argsort(table.time, kind="stable")
    table = table.take(order)
    schedule = Schedule.of(table, every, since)
    first = int(schedule.rows[0])
    if not len(tested := decided(table, first)):
        raise ValueError("the periods to predict have no decided contest. Pass an earlier since.")

    if "lam" in settings:
        problem, bin, remarks = _as_given(first_rows(table, first), draws, **settings)
    else:
        keep_weights = of_edges["weights"] is not Default.WEIGHTS
        problem, bin, remarks = _chosen(first_rows(table, first), keep_weights, settings)
    table = problem.prepared(table.binned(bin))
    counted = np.zeros(len(order) - first)
    counted[tested] = table.copies[first + tested]
    with explaining_no_optimum(table, problem.terms):
        # Each thread takes a run of periods. Exact solves give the same wherever they start.
        job = partial(rolling_odds, table, problem, schedule)
        threads = Draws(seed=0, executor=None, progress=of_draws["progress"])
        rolling = np.concatenate(threads.run(job, len(schedule.ends), "agony_backtest", series=1))
        fixed = fixed_odds(table, problem, first, counted)
    chances = (as_chance(odds[tested]) for odds in (rolling, fixed))
    replay = Replay(table, problem, schedule, order[first + tested], *chances)
    return Backtest(replay, str(every), Settings.of_backtest(problem, bin, of_edges, remarks))


def _check_keywords(settings: dict[str, Any]) -> None:
    for name in settings:
        if name in _ONLY_WITH_LAM and "lam" not in settings:
            raise TypeError(
                Message(
                    keyword(name),
                    " needs a lam. Without one, all such settings are chosen from the edges "
                    "before since.",
                )
            )
        if name not in (*USUAL_COLUMNS, *_OF_THE_DRAWS, *_WITH_OR_WITHOUT_LAM, *_ONLY_WITH_LAM):
            raise TypeError(f"agony_backtest() got an unexpected keyword argument {name!r}")


def _chosen(
    past: Contests, keep_weights: bool, given: dict[str, Any]
) -> tuple[Fluc, Bin, dict[str, str]]:
    """The problem, the bin and the remarks that `agony_ratings` would come to."""
    given = {"penalty": "logistic"} | given
    if given["penalty"] == "logistic" and given.get("resolution") is None:
        given["resolution"] = _RESOLUTION
    chosen = choose_settings(past, None, keep_weights=keep_weights, **given)
    remarks = chosen.remarks | {"settings": "chosen from the earlier edges alone"}
    return chosen.problem, chosen.bin, remarks


def _as_given(
    past: Contests, draws: Draws, *, bin: Bin = None, folds: int = 5, **given: Any
) -> tuple[Fluc, Bin, dict[str, str]]:
    """The same for the keywords of `agony_fluc`. What they leave open is found on `past`."""
    problem, folds = Fluc.checked(**given), check_folds(folds)
    problem.check_start(past)
    if problem.lam is None or not (problem.chances and problem.chances.is_complete):
        past = problem.prepared(past.binned(bin))
        with explaining_no_optimum(past, problem.terms):
            if problem.lam is None:
                curve = cross_validate(past, problem, folds, draws)
                problem = replace(problem, lam=curve.best)
            problem = replace(problem, chances=Ratings(past, problem, problem.solve(past)).fixed())
    return problem, bin, {"settings": "as given"}
