"""The methods compared. Each takes training contests and a setting, and returns a predictor.

Contests are a data frame with the columns source (the winner), target and time (in days). A
predictor takes such a frame, and returns a number a row that is positive if it favours the source.
"""

import math

import numpy as np
import pandas as pd
import whr
from scipy.sparse import csr_matrix
from springrank import SpringRank

import agony_rs

WHR_ROUNDS = 50


def _of_result(result):
    def predict(test):
        known = (test.source.isin(result.names) & test.target.isin(result.names)).to_numpy()
        sign = np.zeros(len(test))
        rows = test[known]
        sign[known] = result.predict(rows.source, rows.target, rows.time, by_name=True)
        return sign

    return predict


def static_agony(train, _setting):
    return _of_result(agony_rs.agony(train))


def fluc(train, lam):
    return _of_result(agony_rs.agony_fluc(train, lam))


def bootstrap(train, lam):
    return _of_result(agony_rs.agony_bootstrap(train, lam))


def _of_histories(histories, rating_at):
    """Compares ratings. A vertex that was never seen has the rating that all start from, 0."""

    def rating(vertex, time):
        values = np.zeros(len(vertex))
        for each, rows in vertex.groupby(vertex).indices.items():
            if each in histories:
                values[rows] = rating_at(time[rows], *np.transpose(histories[each])[:2])
        return values

    def predict(test):
        time = test.time.to_numpy()
        return rating(test.source, time) - rating(test.target, time)

    return predict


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


LAMS = (0.5, 1, 2, 4, 8, 16, 32, 64, math.inf)
PEERS = {
    "Static agony": (static_agony, [None]),
    "Elo": (elo, [4, 8, 16, 32, 64, 128, 256, 512]),
    "SpringRank": (springrank, [0.01, 0.1, 1, 10, 100]),
    "WHR": (whole_history, [0.1, 1, 10, 100, 1000, 10000]),
}
"""Each with the settings to tune over."""
