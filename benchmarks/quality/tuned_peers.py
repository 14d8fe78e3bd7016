"""Tunes a peer on forecasts before the tested games, and then forecasts those."""

import time
from typing import NamedTuple

import numpy as np
from running_peers import PEERS
from scipy.special import expit
from tuning import FEW_REPEATS, REPEATS, START, best_settings, generations

MOST_TUNING_GAMES = 6000
"""A peer is tuned on the periods that hold the last three quarters of the earlier games, or this
many of them. Each is predicted from the record before it, just as the tested ones are."""
TUNING_HISTORY = 10_000
"""While it is tuned, a peer starts this many games before those. In the test it has all."""
TEST_EFFORT = 3
"""In the test, a peer that iterates gets this many times the rounds that it had while tuned."""


class Forecast(NamedTuple):
    chance: np.ndarray
    """Of the winner, in each tested and decided game."""
    seconds: float
    setting: dict


def _prepared(games):
    """The games as a record array with the columns `debut` and `is_repeat`, and the generations."""
    sides = games[["first", "second"]].to_numpy()
    first_period = np.full(sides.max() + 1, games.period.max())
    np.minimum.at(first_period, sides, games[["period"]].to_numpy())
    is_unseen = first_period[sides] == games[["period"]].to_numpy()
    games = games.assign(
        debut=is_unseen[:, 0].astype(int) - is_unseen[:, 1],
        is_repeat=games.duplicated(["first", "second", "day", "margin"]),
    )
    return games.to_records(index=False), generations(*sides.T)


def _predicted(kind, generation, past, coming, effort=1, start=0, repeats=True, **setting):
    """The winners' leads and effects in the coming games, each from the periods before its own."""
    peer, leads = kind(past, -start * generation, **setting), []
    for games in np.split(coming, np.flatnonzero(np.diff(coming.period)) + 1):
        peer.learn(past if repeats else past[~past.is_repeat], effort)
        leads.append(peer.lead(games))
        past = games
    won = np.sign(coming.margin)
    effects = won[:, None] * np.column_stack([coming.home, coming.debut])
    return (won * np.concatenate(leads))[won != 0], effects[won != 0]


def _ladders(kind, games):
    return kind.ladders | (kind.for_scores if np.ptp(games.margin) else {})


def untuned(name, games):
    """With the usual setting, and the peer's own chances."""
    began, kind = time.process_time(), PEERS[name]
    games, generation = _prepared(games)
    setting = {key: ladder.usual for key, ladder in _ladders(kind, games).items()}
    lead, _ = _predicted(kind, generation, games[~games.tested], games[games.tested], **setting)
    return Forecast(expit(lead), time.process_time() - began, setting)


def tuned(name, games):
    """With the setting and the curve that the games before the tested ones make most probable."""
    began, kind = time.process_time(), PEERS[name]
    games, generation = _prepared(games)
    earlier, tested = games[~games.tested], games[games.tested]
    first_period = earlier.period[-min(3 * len(earlier) // 4, MOST_TUNING_GAMES)]
    is_past = earlier.period < max(first_period, earlier.period[0] + 1)
    past, tuning = earlier[is_past][-TUNING_HISTORY:], earlier[~is_past]

    ladders = _ladders(kind, games) | {"start": START}
    if earlier.is_repeat.mean() > FEW_REPEATS:
        ladders["repeats"] = REPEATS
    found = best_settings(ladders, lambda **x: _predicted(kind, generation, past, tuning, **x))
    for setting, curve in found:
        lead, effects = _predicted(kind, generation, earlier, tested, TEST_EFFORT, **setting)
        if np.isfinite(lead).all():  # WHR can diverge, and then gets its next best setting.
            return Forecast(curve(lead, effects), time.process_time() - began, setting)
    raise ArithmeticError(f"{name} diverges under every setting")
