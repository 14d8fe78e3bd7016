"""Splits contests, tunes the peers on the training part, and scores chances of winning."""

import numpy as np
import pandas as pd
from peers import PEERS
from scipy.optimize import minimize_scalar
from scipy.special import expit

FOLDS = 5
ENOUGH_TO_TUNE = 2000
"""A peer is tuned on one fold after the other, until they have this many contests."""


def at_random(contests):
    """Training and test sets. All contests of two vertices on one day stay on one side."""
    ends = np.sort(contests[["source", "target"]].to_numpy())
    meeting = contests.groupby([*ends.T, contests.time]).ngroup().to_numpy()
    fold = (np.random.default_rng(0).permutation(meeting.max() + 1) % FOLDS)[meeting]
    for each in range(FOLDS):
        yield contests[fold != each], contests[fold == each]


def last_fifth(contests):
    """The first four fifths of the time span, and the rest."""
    late = contests.time > contests.time.min() + 0.8 * np.ptp(contests.time.to_numpy())
    yield contests[~late], contests[late]


def points(chance):
    """For each contest 1 if its winner was favoured, 0 if its loser was, else one half."""
    return (np.sign(chance - 0.5) + 1) / 2


def loss(chance):
    """The log loss of each contest, from the chance that was given to its winner."""
    return -np.log(np.maximum(chance, 1e-12))


def tuned_peer(name, train, split):
    """A function from contests to their winners' chances.

    The setting, and the slope of the logistic curve from lead to chance, are those with the least
    log loss when the training contests are split as the data was.
    """
    method, settings = PEERS[name]
    parts = []
    for part in split(train):
        if sum(len(test) for _, test in parts) < ENOUGH_TO_TUNE:
            parts.append(part)

    def fitted(setting):
        lead = np.concatenate([np.asarray(method(a, setting)(b)) for a, b in parts])
        unit = np.abs(lead).mean() or 1
        fit = minimize_scalar(lambda s: loss(expit(s * lead / unit)).mean(), bounds=(0.01, 30))
        return fit.fun, fit.x / unit, setting

    _, slope, setting = min(map(fitted, settings))
    predict = method(train, setting)
    return lambda test: expit(slope * np.asarray(predict(test)))


def chances(fit, contests, split):
    """The chance that each tested contest's winner got from ``fit(train)``."""
    return pd.concat(pd.Series(fit(train)(test), test.index) for train, test in split(contests))
