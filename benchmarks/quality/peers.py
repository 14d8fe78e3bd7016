"""The ratings that we are compared with.

Each takes training contests and a setting, and returns a predictor. Contests are a data frame with
the columns source (the winner), target and time (in days). A predictor takes such a frame, and
returns each source's lead in the method's own unit. An unseen vertex has the starting rating, 0.
"""

import itertools
import math

import numpy as np
import pandas as pd
import through_time
import whr
from scipy.sparse import csr_matrix
from springrank import SpringRank

WHR_ROUNDS = 50


def _looked_up(histories, value_at, vertex, time, unseen=0.0):
    values, time = np.full(len(vertex), unseen), time.to_numpy()
    for each, rows in vertex.groupby(vertex).indices.items():
        if each in histories:
            values[rows] = value_at(time[rows], *np.transpose(histories[each])[:2])
    return values


def _of_histories(histories, rating_at):
    return lambda test: np.subtract(
        *(_looked_up(histories, rating_at, end, test.time) for end in (test.source, test.target))
    )


def elo(train, k):
    """The rating after all training contests up to and including the day."""
    histories = {}
    for winner, loser, day in train.sort_values("time", kind="stable").itertuples(index=False):
        won, lost = (histories.setdefault(v, [(-math.inf, 0.0)]) for v in (winner, loser))
        gain = k / (1 + 10 ** ((won[-1][1] - lost[-1][1]) / 400))
        won.append((day, won[-1][1] + gain))
        lost.append((day, lost[-1][1] - gain))
    return _of_histories(
        histories, lambda time, days, ratings: ratings[np.searchsorted(days, time, "right") - 1]
    )


def springrank(train, alpha):
    ends, vertices = pd.factorize(np.concatenate([train.source, train.target]))
    wins = csr_matrix((np.ones(len(train)), ends.reshape(2, -1)), shape=[len(vertices)] * 2)
    ranks = dict(zip(vertices, SpringRank(alpha=alpha).fit(wins).ranks, strict=True))
    return lambda test: (test.source.map(ranks).fillna(0) - test.target.map(ranks).fillna(0)).array


def whole_history(train, w2):
    """Ratings are interpolated between a vertex's days, as the model's Wiener process has it."""
    base, first = whr.Base(w2=w2), train.time.min()
    games = train.sort_values("time", kind="stable").itertuples(index=False)
    base.create_games([[str(won), str(lost), "B", int(day - first)] for won, lost, day in games])
    base.iterate(WHR_ROUNDS)
    histories = {int(vertex): history for vertex, history in base.get_ordered_ratings()}
    return _of_histories(histories, lambda time, *history: np.interp(time - first, *history))


def trueskill_through_time(train, setting):
    """The lead in standard deviations. Skills are interpolated, and grow unsure beyond the ends."""
    sigma, gamma = setting
    vertex, day, mean, variance = through_time.skills(*train.to_numpy().T, sigma, gamma)
    rows = pd.Series(vertex).groupby(vertex).indices
    lead = _of_histories({v: np.c_[day[at], mean[at]] for v, at in rows.items()}, np.interp)
    variances = {v: np.c_[day[at], variance[at]] for v, at in rows.items()}

    def variance_at(time, days, known):
        return np.interp(time, days, known) + gamma**2 * abs(time - time.clip(days[0], days[-1]))

    def predict(test):
        ends = (test.source, test.target)
        unsure = sum(_looked_up(variances, variance_at, end, test.time, sigma**2) for end in ends)
        return lead(test) / np.sqrt(2 + unsure)

    return predict


PEERS = {
    "WHR": (whole_history, [0.1, 1, 3, 10, 30, 100, 300, 1000, 10000]),
    "TTT": (
        trueskill_through_time,
        list(itertools.product([0.3, 1, 3], [0.003, 0.01, 0.03, 0.1, 0.3])),
    ),
    "Elo": (elo, [4, 8, 16, 32, 64, 128, 256, 512]),
    "SpringRank": (springrank, [0.01, 0.1, 1, 10, 100]),
}
"""Each with the settings to tune over."""
