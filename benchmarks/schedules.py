"""Generated records with known strengths, under the ways in which real contests are arranged.

A schedule is a generator. It yields the pairs of each round, and is sent which first sides won.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

FIRST_DAY = np.datetime64("2020-01-04")
REACH = 3
"""On a ladder, opponents are at most this many places apart."""
DIVISIONS, CUP_EVERY = 3, 10
"""One round in ten is a cup round, in which a third of the players meet anybody."""
SEEDING_ERROR = 0.3
"""Organisers know the strengths at the start up to this share of their spread."""
HOSTING = 0.8
"""Where the stronger side hosts more often, it hosts this share of the games."""


def _in_twos(players):
    return players[: len(players) // 2 * 2].reshape(-1, 2)


def _seeded(random, strength):
    """The players as the organisers would order them, best first."""
    return np.argsort(-strength + random.normal(0, SEEDING_ERROR * strength.std(), len(strength)))


def _neighbours(random, players):
    """Pairs of places on a ladder, the higher first. Nobody plays twice in a round."""
    is_free, pairs = np.append(np.ones(players, bool), [False] * REACH), []
    for place in random.permutation(players):
        other = place + random.integers(1, REACH + 1)
        if is_free[place] and is_free[other]:
            is_free[[place, other]] = False
            pairs.append((place, other))
    return np.array(pairs, int).reshape(-1, 2)


def league(random, strength):
    """Everybody meets everybody in turn. The number of players is even."""
    players = random.permutation(len(strength))
    while True:
        yield np.column_stack([players, players[::-1]])[: len(players) // 2]
        players[1:] = np.roll(players[1:], 1)


def fixed_ladder(random, strength):
    """Neighbours in the true first order meet, and places never change."""
    ladder = np.argsort(-strength)
    while True:
        yield ladder[_neighbours(random, len(ladder))]


def challenge_ladder(random, strength):
    """The ladder starts in any order, and a challenger who wins swaps places with the loser."""
    ladder = random.permutation(len(strength))
    while True:
        places = _neighbours(random, len(ladder))
        swapped = places[~(yield ladder[places])]
        ladder[swapped] = ladder[swapped[:, ::-1]]


def divisions(random, strength):
    """Seeded divisions that meet only in a cup."""
    groups = np.array_split(_seeded(random, strength), DIVISIONS)
    while True:
        yield _in_twos(random.permutation(len(strength))[: len(strength) // 3])
        for _ in range(CUP_EVERY - 1):
            yield np.vstack([_in_twos(random.permutation(group)) for group in groups])


def matchmaking(random, strength):
    """A server pairs those with similar Elo ratings, which start as a guess of the strengths."""
    rating = strength + random.normal(0, SEEDING_ERROR * strength.std(), len(strength))
    while True:
        pairs = _in_twos(np.argsort(rating + random.normal(0, 0.3, len(rating))))
        first_won = yield pairs
        gain = 0.2 * (first_won - 1 / (1 + np.exp(rating[pairs] @ [-1, 1])))
        rating[pairs] += gain[:, None] * [1, -1]


def knock_outs(random, strength):
    """One cup after another, with a new draw in each round and a bye for an odd one out."""
    while True:
        alive = np.arange(len(strength))
        while len(alive) > 1:
            pairs = _in_twos(random.permutation(alive))
            first_won = yield pairs
            alive = np.setdiff1d(alive, np.where(first_won, pairs[:, 1], pairs[:, 0]))


SCHEDULES = {
    "League": league,
    "Fixed ladder": fixed_ladder,
    "Challenge ladder": challenge_ladder,
    "Divisions": divisions,
    "Matchmaking": matchmaking,
    "Knock-outs": knock_outs,
}


class Record(NamedTuple):
    games: pd.DataFrame
    """As a user would have them: `date`, `home`, `away`, and `result` or both scores."""
    strength: pd.DataFrame
    """In log-odds, with a row for each date and a column for each name."""


def record(
    seed, schedule, players, rounds, spread, *, drift=0, home=0, stronger_hosts=False, goals=False
):
    """Weekly rounds among players whose strengths start with a standard deviation of `spread`.

    Strengths take a random walk, with `drift` as its standard deviation over the whole record.
    `home` is the host's true advantage in log-odds. With `goals`, results are Poisson scores whose
    decided games have about those odds, and the schedule takes a draw for a win of the guest.
    """
    random = np.random.default_rng(seed)
    steps = random.normal(0, drift / np.sqrt(rounds), (rounds, players))
    strength = random.normal(0, spread, players) + steps.cumsum(axis=0)
    names = np.array([f"P{number}" for number in random.permutation(players)])
    dates = FIRST_DAY + 7 * np.arange(rounds)
    draw, first_won, games = schedule(random, strength[0].copy()), None, []
    for date, now in zip(dates, strength, strict=True):
        pairs = draw.send(first_won)
        chance = HOSTING if stronger_hosts else 0.5
        first_hosts = (now[pairs] @ [1, -1] > 0) == (random.random(len(pairs)) < chance)
        host, guest = np.where(first_hosts, pairs.T, pairs.T[::-1])
        lead = now[host] - now[guest] + home
        columns = {"date": date, "home": names[host], "away": names[guest]}
        if goals:
            scored, conceded = random.poisson(1.3 * np.exp([0.3 * lead, -0.3 * lead]))
            host_won = scored > conceded
            columns |= {"home_score": scored, "away_score": conceded}
        else:
            host_won = lead > random.logistic(size=len(lead))
            columns["result"] = np.where(host_won, "H", "A")
        games.append(columns)
        first_won = host_won == first_hosts
    table = {
        name: np.concatenate([np.broadcast_to(each[name], len(each["home"])) for each in games])
        for name in games[0]
    }
    return Record(pd.DataFrame(table), pd.DataFrame(strength, dates, names))
