"""The ratings that we are compared with on held-out contests.

Each takes training contests and a setting, and returns a predictor. Contests are a data frame with
the columns source (the winner), target, time (in days) and handicap, which is by how much the
source starts above the target. A predictor takes such a frame, and returns each source's lead.
Both are in log-odds. An unseen vertex has the starting rating, 0.
"""

import math

import numpy as np
import pandas as pd
import through_time
import whr
from running_peers import ELO_POINTS, VIRTUAL_GAMES, W2, K, shrunk
from scipy.sparse import csr_matrix
from scipy.special import log_ndtr
from springrank import SpringRank
from tuning import REPEATS, START, Ladder

WHR_ROUNDS = 50
PROBITS = math.sqrt(math.pi / 8)
"""Per unit of log-odds."""


def _at_both_ends(histories, value_at, test, unseen=0.0):
    """For the sources and the targets: `value_at` the time, given the columns of its history."""
    values, time = np.full((2, len(test)), unseen), test.time.to_numpy()
    for end, vertex in enumerate((test.source, test.target)):
        for each, rows in vertex.groupby(vertex).indices.items():
            if each in histories:
                values[end, rows] = value_at(time[rows], *np.transpose(histories[each]))
    return values


def _lead_and_variance(histories, test, drift, unseen_variance):
    """From rows of day, mean and variance. These are interpolated, and drift beyond the ends."""

    def mean_at(time, days, means, _):
        return np.interp(time, days, means)

    def variance_at(time, days, _, variances):
        return np.interp(time, days, variances) + drift * abs(time - time.clip(days[0], days[-1]))

    lead = np.subtract(*_at_both_ends(histories, mean_at, test))
    return lead, _at_both_ends(histories, variance_at, test, unseen_variance).sum(axis=0)


def elo(train, k):
    """The rating after all training contests up to and including the day."""
    histories = {}
    in_order = train[["source", "target", "time", "handicap"]].sort_values("time", kind="stable")
    for winner, loser, day, handicap in in_order.itertuples(index=False):
        won, lost = (histories.setdefault(v, [(-math.inf, 0.0)]) for v in (winner, loser))
        gain = k / ELO_POINTS / (1 + math.exp(won[-1][1] - lost[-1][1] + handicap))
        won.append((day, won[-1][1] + gain))
        lost.append((day, lost[-1][1] - gain))

    def rating_at(time, days, ratings):
        return ratings[np.searchsorted(days, time, "right") - 1]

    return lambda test: np.subtract(*_at_both_ends(histories, rating_at, test)) + test.handicap


def springrank(train, alpha):
    """Its own chances are logistic in twice the lead, times a temperature that the curve fits."""
    ends, vertices = pd.factorize(np.concatenate([train.source, train.target]))
    wins = csr_matrix((np.ones(len(train)), ends.reshape(2, -1)), shape=[len(vertices)] * 2)
    ranks = dict(zip(vertices, 2 * SpringRank(alpha=alpha).fit(wins).ranks, strict=True))
    return lambda test: test.source.map(ranks).fillna(0) - test.target.map(ranks).fillna(0)


def whole_history(train, w2, virtual_games):
    base, first = whr.Base(w2=w2, virtual_games=virtual_games), train.time.min()
    in_order = train[["source", "target", "time", "handicap"]].sort_values("time", kind="stable")
    base.create_games(
        [
            [str(winner), str(loser), "B", int(day - first), ELO_POINTS * handicap]
            for winner, loser, day, handicap in in_order.itertuples(index=False)
        ]
    )
    base.iterate(WHR_ROUNDS)
    histories = {}
    for vertex, history in base.get_ordered_ratings():
        day, rating, deviation = np.transpose(history)
        in_log_odds = [day + first, rating / ELO_POINTS, (deviation / ELO_POINTS) ** 2]
        histories[int(vertex)] = np.column_stack(in_log_odds)

    def predict(test):
        lead, variance = _lead_and_variance(histories, test, w2 / ELO_POINTS**2, 4 / virtual_games)
        return shrunk(lead + test.handicap, variance)

    return predict


def trueskill_through_time(train, gamma, sigma):
    unit = PROBITS * math.sqrt(2)  # The difference of two performances has a variance of 2.
    contests = train[["source", "target", "time"]].to_numpy().T
    vertex, *columns = through_time.skills(
        *contests, sigma, gamma, unit * train.handicap.to_numpy()
    )
    rows, table = pd.Series(vertex).groupby(vertex).indices, np.column_stack(columns)
    histories = {each: table[at] for each, at in rows.items()}

    def predict(test):
        lead, variance = _lead_and_variance(histories, test, gamma**2, float(sigma**2))
        probits = (lead + unit * test.handicap) / np.sqrt(2 + variance)
        return log_ndtr(probits) - log_ndtr(-probits)

    return predict


_OF_ALL_OVER_TIME = {"start": START, "repeats": REPEATS}
PEERS = {
    "WHR": (whole_history, {"w2": W2, "virtual_games": VIRTUAL_GAMES} | _OF_ALL_OVER_TIME),
    "TTT": (
        trueskill_through_time,
        {
            "gamma": Ladder([0.001, 0.002, 0.004, 0.008, 0.015, 0.03, 0.06, 0.12, 0.25, 0.5], 0.03),
            "sigma": Ladder([0.06, 0.12, 0.25, 0.5, 1, 2, 4, 8], 1),
        }
        | _OF_ALL_OVER_TIME,
    ),
    "Elo": (elo, {"k": K} | _OF_ALL_OVER_TIME),
    "SpringRank": (
        springrank,
        {"alpha": Ladder([0.01, 0.1, 0.3, 1, 3, 10, 30, 100], 1), "repeats": REPEATS},
    ),
}
"""Each with the settings to tune over."""
