"""Splits contests, tunes the peers on the training part, and scores chances of winning."""

import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
from peers import PEERS
from tuning import FEW_REPEATS, best_settings, generations

FOLDS = 5
ENOUGH_TO_TUNE = 4000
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


def tuned_peer(name, contests):
    """A function from training contests to a function from contests to their winners' chances.

    The setting and the curve are chosen once, by splitting the first training set as the data was.
    That set holds the other four test sets, which can only flatter the peer.
    """
    method, ladders = PEERS[name]
    in_order = contests.sort_values("time", kind="stable")
    generation = generations(in_order.source, in_order.target)
    if contests.duplicated().mean() <= FEW_REPEATS:
        ladders = {key: ladder for key, ladder in ladders.items() if key != "repeats"}

    def predicted(train, test, start=0, repeats=True, **setting):
        """The winners' leads and effects, as `fitted_curve` takes them."""
        train, test = (
            part.assign(handicap=start * (generation[part.target] - generation[part.source]))
            for part in (train if repeats else train.drop_duplicates(), test)
        )
        is_unseen = ~np.isin(test[["source", "target"]], train[["source", "target"]])
        effects = np.column_stack([np.zeros(len(test)), is_unseen @ [1, -1]])
        return np.asarray(method(train, **setting)(test)), effects

    parts = []
    for part in at_random(next(at_random(contests))[0]):
        if sum(len(test) for _, test in parts) < ENOUGH_TO_TUNE:
            parts.append(part)

    def on_all_parts(**setting):
        return map(np.concatenate, zip(*(predicted(*x, **setting) for x in parts), strict=True))

    setting, curve = best_settings(ladders, on_all_parts)[0]
    return lambda train: lambda test: curve(*predicted(train, test, **setting))


def chances(fit, contests):
    """The chance that each tested contest's winner got from ``fit(train)``."""
    return pd.concat(pd.Series(fit(train)(test), test.index) for train, test in at_random(contests))
