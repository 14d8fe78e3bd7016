"""Chooses a peer's setting, and its curve from lead to chance, on predictions of earlier contests.

Both are the most probable ones under priors around what the peer would use untuned. So a short
record leaves a peer near its usual setting, and a long one takes it wherever it predicts best.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

RUNG_DEVIATION = 2
"""The prior's standard deviation for a setting, in rungs of its ladder."""
LOG_SLOPE_DEVIATION = 0.5
"""The same for the logarithm of the factor on a peer's own log-odds, which is thus positive."""
EFFECT_DEVIATIONS = np.array([0.1, 1.0])
"""The same for two corrections in log-odds: of the peer's home advantage, and for a debut."""
RECENT_GAMES = 100
"""A newcomer joins the players of this many latest games. Those of the first ones are founders."""


class Ladder(NamedTuple):
    """The values that a setting may take, and the one that it has without tuning."""

    rungs: list
    usual: float


START = Ladder([-2, -1, -0.5, -0.25, -0.1, 0, 0.1, 0.25, 0.5, 1, 2, 4, 8], 0)
"""How far below those whom it joins a newcomer starts, in log-odds."""
REPEATS = Ladder([False, True], True)
"""Whether a win counts if the same side has already beaten the same opponent on that day."""
FEW_REPEATS = 0.01
"""Up to this share of such wins, that setting cannot matter and is not tried."""


def generations(first, second):
    """For each vertex: 0 for a founder, and else 1 more than the mean of those whom it joins.

    The games are in order of time. Only who played is read, and no result.
    """
    sides = np.column_stack([first, second])
    vertices, debut = np.unique(sides, return_index=True)
    generation = np.zeros(vertices.max() + 1)
    for game, vertex in sorted(zip(debut // 2, vertices, strict=True)):
        if game >= RECENT_GAMES:
            generation[vertex] = 1 + generation[sides[game - RECENT_GAMES : game]].mean()
    return generation


def fitted_curve(lead, effects):
    """The cost in nats of the most probable curve, and that curve as a function like this one.

    `lead` holds the peer's log-odds of each winner. The two columns of `effects` say whether the
    winner was at home and whether it was unseen, less the same for the loser.
    """
    if not np.isfinite(lead).all():
        return np.inf, None
    deviation = np.append(LOG_SLOPE_DEVIATION, EFFECT_DEVIATIONS)

    def cost_and_gradient(x):
        scaled = np.exp(x[0]) * lead
        odds = scaled + effects @ x[1:]
        cost = np.logaddexp(0, -odds).sum() + np.sum((x / deviation) ** 2) / 2
        return cost, x / deviation**2 - expit(-odds) @ np.column_stack([scaled, effects])

    fit = minimize(cost_and_gradient, np.zeros(3), jac=True, bounds=[(-5, 5)] * 3)
    return fit.fun, lambda lead, effects: expit(np.exp(fit.x[0]) * lead + effects @ fit.x[1:])


def best_settings(ladders, predict):
    """Each setting that was tried with its curve, the most probable first.

    `predict(**setting)` gives the arguments of `fitted_curve`. The search climbs from the usual
    setting, along one ladder at a time and along the first two together, until no step helps.
    """
    usual = np.array([ladder.rungs.index(ladder.usual) for ladder in ladders.values()])
    lengths = [len(ladder.rungs) for ladder in ladders.values()]
    axes = np.eye(len(ladders), dtype=int)
    steps = [sign * axis for axis in axes for sign in (1, -1)]
    if len(axes) > 1:
        steps += [a * axes[0] + b * axes[1] for a, b in product((1, -1), repeat=2)]
    tried = []

    @cache
    def cost(*rungs):
        if not all(0 <= rung < length for rung, length in zip(rungs, lengths, strict=True)):
            return np.inf
        setting = {key: ladders[key].rungs[rung] for key, rung in zip(ladders, rungs, strict=True)}
        nats, curve = fitted_curve(*predict(**setting))
        nats += np.sum(((rungs - usual) / RUNG_DEVIATION) ** 2) / 2
        tried.append((nats, setting, curve))
        return nats

    best, has_moved = usual, True
    while has_moved:
        has_moved = False
        for step in steps:
            while cost(*(best + step)) < cost(*best):
                best, has_moved = best + step, True
    tried.sort(key=lambda each: each[0])
    return [(setting, curve) for _, setting, curve in tried if curve]
