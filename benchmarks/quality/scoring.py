"""Splits contests, tunes the peers on the training part, and scores chances of winning."""

import os
import pickle
from pathlib import Path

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


def kept(label, work):
    """What a peer's `work` gives, kept in the folder that AGONY_RS_PEERS names, if it is set."""
    if not (folder := os.environ.get("AGONY_RS_PEERS")):
        return work()
    path = Path(folder, f"{label}.pickle")
    if not path.exists():
        path.write_bytes(pickle.dumps(work()))
    return pickle.loads(path.read_bytes())


def points(chance):
    """For each contest 1 if its winner was favoured, 0 if its loser was, else one half."""
    return (np.sign(chance - 0.5) + 1) / 2


def loss(chance):
    """The log loss of each contest, from the chance that was given to its winner."""
    return -np.log(np.maximum(chance, 1e-12))


def miscalibration(chance):
    """The largest gap between predicted and won, over tenths of chance with 500 contests."""
    both = np.append(chance, 1 - chance)
    tenths = pd.Series(np.repeat([1, 0], len(chance)) - both).groupby((both * 10).astype(int))
    return tenths.mean()[tenths.size() >= 500].abs().max()


def tuned_peer(name, train):
    """A function from contests to their winners' chances.

    The setting, and the slope of the logistic curve from lead to chance, are those with the least
    log loss when the training contests are split as the data was.
    """
    method, settings = PEERS[name]
    parts = []
    for part in at_random(train):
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


def chances(fit, contests):
    """The chance that each tested contest's winner got from ``fit(train)``."""
    return pd.concat(pd.Series(fit(train)(test), test.index) for train, test in at_random(contests))
