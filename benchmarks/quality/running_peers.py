"""The published ratings that follow a record as it grows.

Each is made from all games (for the names alone) and a setting. It then takes turns to `learn`
games and to give the first side's `lead` in coming ones, in a unit of its own.
"""

from typing import ClassVar

import kickscore
import numpy as np
import whr
from riix.models.elo import Elo as RiixElo
from riix.models.glicko import Glicko as RiixGlicko
from scipy.special import expit, logit, ndtri

SHARES = [0, 0.25, 0.5, 1, 2]
"""A margin of so many usual margins is 73% of a win. At 0 scores are not used."""


def _home_surplus(games, result):
    """How much more than a half the home side gets."""
    return (result - 0.5) @ games.home / max(games.home.sum(), 1)


def _won(games):
    return (np.sign(games.margin) + 1) / 2


class _Online:
    """These take a result from 0 to 1, and no home side. So its usual surplus is taken off."""

    history = None

    def __init__(self, system, share):
        self.system, self.share, self.surplus = system, share, None

    def learn(self, games):
        if self.surplus is None:
            self.scale = self.share * games.margin.abs().mean()
            self.surplus = _home_surplus(games, self._result(games))
        result = (self._result(games) - self.surplus * games.home).to_numpy()
        sides, day = games[["first", "second"]].to_numpy(), games.day.to_numpy()
        for rows in np.split(np.arange(len(day)), np.flatnonzero(np.diff(day)) + 1):
            # Glicko's clock starts at 0, and football before 1970.
            self.system.update(sides[rows], result[rows], time_step=day[rows[0]] + 40_000)

    def _result(self, games):
        return expit(games.margin / self.scale) if self.share else _won(games)

    def lead(self, games):
        return logit(self.system.predict(games[["first", "second"]].to_numpy()))


class Elo(_Online):
    ladders: ClassVar = {"k": [2, 4, 8, 16, 24, 32, 48, 64, 128, 256, 512], "share": SHARES}

    def __init__(self, vertices, k, share=0):
        super().__init__(RiixElo(range(vertices), k=k), share)


class Glicko(_Online):
    ladders: ClassVar = {
        "c": [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64],
        "deviation": [25, 50, 100, 200, 350, 700, 1400],
        "share": SHARES,
    }

    def __init__(self, vertices, c, deviation, share=0):
        super().__init__(RiixGlicko(range(vertices), initial_rating_dev=deviation, c=c), share)


class WholeHistory:
    """It takes draws, and the home side as a handicap, but no scores."""

    ladders: ClassVar = {"w2": [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10000]}
    history = 12_000

    def __init__(self, vertices, w2):
        self.base, self.vertices, self.handicap = whr.Base(w2=w2), vertices, None

    def learn(self, games):
        rounds = 5
        if self.handicap is None:
            rounds, self.start = 40, games.day.min()
            self.handicap = 400 / np.log(10) * logit(0.5 + _home_surplus(games, _won(games)))
        rows = games[["first", "second", "margin", "day", "home"]].to_numpy().tolist()
        self.base.create_games(
            [
                [str(a), str(b), "DBW"[np.sign(margin)], int(day - self.start), self.handicap * at]
                for a, b, margin, day, at in rows
            ]
        )
        self.base.iterate(rounds)

    def lead(self, games):
        rating = np.zeros(self.vertices)
        for vertex in np.union1d(games["first"], games.second):
            history = self.base.ratings_for_player(str(vertex))
            rating[vertex] = history[-1][1] if history else 0
        rating[np.abs(rating) > 10_000] = np.nan  # Its Newton steps have diverged.
        return rating[games["first"]] - rating[games.second]


class Kickscore:
    """Strengths return slowly to the mean. The home side is an item, and scores are differences."""

    ladders: ClassVar = {
        "days": [30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000],
        "variance": [0.01, 0.03, 0.1, 0.3, 1, 3, 10],
    }
    history = 12_000

    def __init__(self, vertices, days, variance):
        self.kernel, self.model = kickscore.kernel.Exponential(variance, days), None

    def learn(self, games, rounds=3):
        if self.model is None:
            rounds, self.spread = 12, games.margin.std()
            self.model = kickscore.DifferenceModel() if self.spread else kickscore.BinaryModel()
            self.model.add_item("home", kickscore.kernel.Constant(1.0))
        for first, second, day, margin in self._sides(games):
            if self.spread:
                self.model.observe(first, second, margin / self.spread, t=day)
            else:
                self.model.observe(first, second, t=day)
        self.converged = self.model.fit(lr=0.8, max_iter=rounds)

    def lead(self, games):
        chance = [self.model.probabilities(a, b, t=day)[0] for a, b, day, _ in self._sides(games)]
        return ndtri(np.clip(chance, 1e-12, 1 - 1e-12))

    def _sides(self, games):
        rows = games[["first", "second", "home", "day", "margin"]].to_numpy().tolist()
        for first, second, home, day, margin in rows:
            for name in {first, second} - self.model.item.keys():
                self.model.add_item(name, self.kernel)
            yield [first, *["home"] * home], [second], float(day), margin


PEERS = {"Elo": Elo, "Glicko": Glicko, "Kickscore": Kickscore, "WHR": WholeHistory}
