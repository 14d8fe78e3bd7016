"""Tunes a peer on forecasts before the tested games, and then forecasts those."""

import time

import numpy as np
from running_peers import PEERS
from scipy.optimize import minimize
from scipy.special import expit

MOST_TUNING_GAMES, TUNING_STRETCHES = 3000, 10
"""A peer is tuned on the last half of the earlier games, or so many, in so many stretches."""
TUNING_HISTORY = 4000
"""While they are tuned, the slow peers start only so many games earlier."""


def _leads(peer, past, coming, stretch):
    """The lead in each coming game, from the games before its stretch."""
    leads = []
    for _, games in coming.groupby(stretch):
        peer.learn(past)
        leads.append(peer.lead(games))
        past = games
    return np.concatenate(leads)


def _curve(lead, games):
    """The least log loss of a logistic curve in the lead and the home side, and that curve."""
    unit, won = np.abs(lead).mean() or 1, np.sign(games.margin.to_numpy())

    def odds(slopes, lead, games):
        return slopes[0] * lead / unit + slopes[1] * games.home.to_numpy()

    fit = minimize(lambda x: np.logaddexp(0, -won * odds(x, lead, games))[won != 0].mean(), [0, 0])
    return fit.fun, lambda lead, games: expit(odds(fit.x, lead, games))


def _climb(ladders, loss):
    """From the middle of each ladder, one rung at a time, until no step lowers the loss."""
    best, before = tuple(len(ladder) // 2 for ladder in ladders), None
    while best != before:
        before = best
        for axis, ladder in enumerate(ladders):
            for step in (1, -1):
                while 0 <= best[axis] + step < len(ladder):
                    rungs = (*best[:axis], best[axis] + step, *best[axis + 1 :])
                    if loss(rungs) >= loss(best):
                        break
                    best = rungs


def forecast(name, games):
    """The winner's chance in each tested and decided game, the setting, and the CPU seconds."""
    start, kind = time.process_time(), PEERS[name]
    vertices = games[["first", "second"]].to_numpy().max() + 1
    earlier, tested = games[~games.tested], games[games.tested]
    first_period = earlier.period.iloc[-min(len(earlier) // 2, MOST_TUNING_GAMES)]
    first_period = max(first_period, earlier.period.min() + 1)
    past, tuning = earlier[earlier.period < first_period], earlier[earlier.period >= first_period]
    period = tuning.period.rank(method="dense") - 1
    stretch = period * TUNING_STRETCHES // (period.max() + 1)
    if kind.history:
        past, earlier = past.tail(TUNING_HISTORY), earlier.tail(kind.history)
    has_scores = games.margin.nunique() > 1
    ladders = {key: rungs for key, rungs in kind.ladders.items() if has_scores or key != "share"}

    def setting(rungs):
        return {key: ladders[key][rung] for key, rung in zip(ladders, rungs, strict=True)}

    tried = {}

    def loss(rungs):
        if rungs not in tried:
            lead = _leads(kind(vertices, **setting(rungs)), past, tuning, stretch)
            tried[rungs] = _curve(lead, tuning) if np.isfinite(lead).all() else (np.inf, None)
        return tried[rungs][0]

    _climb(list(ladders.values()), loss)
    for best in sorted(tried, key=loss):
        lead = _leads(kind(vertices, **setting(best)), earlier, tested, tested.period)
        if np.isfinite(lead).all():  # WHR can diverge, and then gets its next best setting.
            break
    chance = tried[best][1](lead, tested)
    of_winner = np.where(tested.margin > 0, chance, 1 - chance)[tested.margin != 0]
    return of_winner, setting(best), time.process_time() - start
