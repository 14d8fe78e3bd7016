"""The published ratings that follow a record as it grows.

Each is made from the games that it will learn first, where each vertex starts in log-odds, and a
setting. It then takes turns to `learn` games and to give the first side's `lead` in coming ones, in
log-odds. Games are a NumPy record array with the columns of `Record.games`. Those that iterate
go on from their last fit, and `effort` is a factor on their rounds.
"""

from typing import ClassVar

import compiled_kickscore
import numpy as np
import whr
from riix.models.elo import Elo as RiixElo
from riix.models.glicko import Glicko as RiixGlicko
from scipy.special import expit, log_ndtr, logit
from tuning import Ladder

ELO_POINTS = 400 / np.log(10)
"""Per unit of log-odds."""
DIVERGED = 10_000
"""WHR's Newton steps have diverged if a rating is this many Elo points from 0."""
SHARES = Ladder([0, 0.25, 0.5, 1, 2], 0)
"""A margin of this many mean margins is 73% of a win. At 0 scores are not used."""
W2 = Ladder([0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000], 30)
VIRTUAL_GAMES = Ladder([1, 2, 4, 8, 16, 32, 64, 128], 2)
"""WHR's prior: the draws against a rating of 0 that each player gets on its first day."""
K = Ladder([2, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 512, 1024, 2048], 32)


def shrunk(lead, variance):
    """The log-odds of a win if the lead is uncertain, by MacKay's approximation."""
    return lead / np.sqrt(1 + np.pi * variance / 8)


def _won(games):
    return (np.sign(games.margin) + 1) / 2


def _home_advantage(games, result):
    """The log-odds of the home side's mean result, or 0 if nobody is at home."""
    return logit(0.5 + (result - 0.5) @ games.home / max(games.home.sum(), 1))


class _Online:
    """These take a result from 0 to 1. A home side's rating is raised while it plays."""

    def __init__(self, system, past, start, share):
        self.system, self.scale = system, share * np.abs(past.margin).mean()
        self.home = _home_advantage(past, self._result(past))
        system.ratings += ELO_POINTS * start

    def learn(self, games, _effort):
        sides, result = np.column_stack([games.first, games.second]), self._result(games)
        day, at_home = games.day, games.home == 1
        for rows in np.split(np.arange(len(day)), np.flatnonzero(np.diff(day)) + 1):
            hosts = sides[rows[at_home[rows]], 0]
            self.system.ratings[hosts] += ELO_POINTS * self.home
            # Glicko's clock starts at 0, and football before 1970.
            self.system.update(sides[rows], result[rows], time_step=day[rows[0]] + 40_000)
            self.system.ratings[hosts] -= ELO_POINTS * self.home

    def _result(self, games):
        return expit(games.margin / self.scale) if self.scale else _won(games)

    def lead(self, games):
        chance = self.system.predict(np.column_stack([games.first, games.second]))
        return logit(chance) + self.home * games.home


class Elo(_Online):
    ladders: ClassVar = {"k": K}
    for_scores: ClassVar = {"share": SHARES}

    def __init__(self, past, start, k, share=0):
        super().__init__(RiixElo(range(len(start)), k=k), past, start, share)


class Glicko(_Online):
    ladders: ClassVar = {
        "c": Ladder([0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 512], 4),
        "deviation": Ladder([25, 50, 100, 200, 350, 700, 1400, 2800], 350),
    }
    for_scores: ClassVar = {"share": SHARES}

    def __init__(self, past, start, c, deviation, share=0):
        system = RiixGlicko(range(len(start)), initial_rating_dev=deviation, c=c)
        super().__init__(system, past, start, share)


class WholeHistory:
    """It takes draws, and the home side and the starts as a handicap, but no scores."""

    ladders: ClassVar = {"w2": W2, "virtual_games": VIRTUAL_GAMES}
    for_scores: ClassVar = {}
    first_rounds, later_rounds = 40, 4

    def __init__(self, past, start, w2, virtual_games):
        self.base = whr.Base(w2=w2, virtual_games=virtual_games)
        self.start, self.home = start, _home_advantage(past, _won(past))
        self.drift, self.prior_variance = w2 / ELO_POINTS**2, 4 / virtual_games
        self.first_day, self.rounds = past.day.min(), self.first_rounds

    def _handicap(self, games):
        return self.home * games.home + self.start[games.first] - self.start[games.second]

    def learn(self, games, effort):
        columns = (
            games.first.astype(str),
            games.second.astype(str),
            np.array(["D", "B", "W"])[np.sign(games.margin)],
            games.day - self.first_day,
            ELO_POINTS * self._handicap(games),
        )
        self.base.create_games([*map(list, zip(*(x.tolist() for x in columns), strict=True))])
        self.base.iterate(effort * self.rounds)
        self.rounds = self.later_rounds

    def lead(self, games):
        rating, variance = np.zeros(len(self.start)), np.full(len(self.start), self.prior_variance)
        today = games.day.mean() - self.first_day
        for vertex in np.union1d(games.first, games.second):
            if history := self.base.ratings_for_player(str(vertex)):
                day, points, deviation = history[-1]
                rating[vertex] = points / ELO_POINTS if abs(points) < DIVERGED else np.nan
                variance[vertex] = (deviation / ELO_POINTS) ** 2 + self.drift * (today - day)
        lead = rating[games.first] - rating[games.second] + self._handicap(games)
        return shrunk(lead, variance[games.first] + variance[games.second])


class Kickscore:
    """It learns the home advantage itself. Margins are raised to a `power`, which damps routs."""

    ladders: ClassVar = {
        "varying": Ladder([0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30], 0.3),
        "days": Ladder([0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000], 1000),
        "constant": Ladder([0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10], 0.3),
    }
    for_scores: ClassVar = {"power": Ladder([0, 0.25, 0.5, 0.75, 1], 1)}
    first_rounds, later_rounds = 60, 6

    def __init__(self, past, start, varying, days, constant, power=None):
        self.model = compiled_kickscore.Model(len(start), constant, varying, days)
        self.power, self.rounds = power, self.first_rounds
        self.start = start * np.sqrt(np.pi / 8)  # From log-odds to probits.
        if power is not None:
            self.unit = self._damped(past).std()

    def _damped(self, games):
        return np.sign(games.margin) * np.abs(games.margin) ** self.power

    def _facts(self, games):
        handicap = self.start[games.first] - self.start[games.second]
        return games.first, games.second, games.home, games.day, handicap

    def learn(self, games, effort):
        if self.power is None:
            margin = np.full(len(games), np.nan)
        else:
            margin = self._damped(games) / self.unit
        self.model.observe(*self._facts(games), margin)
        self.model.fit(effort * self.rounds)
        self.rounds = self.later_rounds

    def lead(self, games):
        probits = self.model.lead(*self._facts(games))
        return log_ndtr(probits) - log_ndtr(-probits)


PEERS = {"Elo": Elo, "Glicko": Glicko, "Kickscore": Kickscore, "WHR": WholeHistory}
