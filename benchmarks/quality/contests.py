"""How well each method predicts the winners of real contests that it has not seen."""

import numpy as np
import pandas as pd
from methods import LAMS, PEERS, bootstrap, fluc

import agony_rs

DATA = {
    "NHL 2015-16": "nhl_2015_16",
    "International football": "football_international",
    "ATP tennis": "atp_2000_2024",
    "Monk parakeets": "monk_parakeet_2021",
    "Male chimpanzees": "chimpanzee_gombe_male",
    "Female chimpanzees": "chimpanzee_gombe_female",
    "Hyenas": "hyena_talek_female",
    "Vervets": "vervet",
}
FOLDS = 5
ENOUGH = 2000
"""Folds are held out one after the other until they have this many contests."""


def load(path):
    """Winner, loser and day. Margins are dropped, since not every method can use them."""
    rows = pd.read_csv(path, dtype={"source": str, "target": str}, keep_default_na=False)
    rows = rows[rows.source != rows.target]
    source, target = pd.factorize(np.concatenate([rows.source, rows.target]))[0].reshape(2, -1)
    return pd.DataFrame({"source": source, "target": target, "time": rows.time.array // 86400})


def at_random(contests):
    """Training and test sets. All contests of two vertices on one day stay on one side."""
    ends = np.sort(contests[["source", "target"]].to_numpy())
    meeting = contests.groupby([*ends.T, contests.time]).ngroup().to_numpy()
    fold = (np.random.default_rng(0).permutation(meeting.max() + 1) % FOLDS)[meeting]
    for each in range(FOLDS):
        if np.count_nonzero(fold < each) < ENOUGH:
            yield contests[fold != each], contests[fold == each]


def last_fifth(contests):
    """The first four fifths of the time span, and the rest."""
    late = contests.time > contests.time.min() + 0.8 * np.ptp(contests.time.to_numpy())
    yield contests[~late], contests[late]


def points(predict, test):
    """For each contest 1 if its winner was favoured, 0 if its loser was, else one half."""
    return (np.sign(np.asarray(predict(test))) + 1) / 2


def tuned(method, settings, train, split):
    """The setting that does best when the training contests are split as the data was."""
    if len(settings) == 1:
        return settings[0]
    parts = list(split(train))
    return max(settings, key=lambda s: sum(points(method(a, s), b).sum() for a, b in parts))


def fit_all(train, split):
    if split is at_random:
        lam = agony_rs.agony_fluc(train, "auto").lam
    else:
        lam = tuned(fluc, LAMS, train, split)
    predictors = {"Fluc": fluc(train, lam), "Bootstrap": bootstrap(train, lam)}
    for name, (method, settings) in PEERS.items():
        predictors[name] = method(train, tuned(method, settings, train, split))
    return predictors


def standard_error(difference, test):
    """Of a mean difference in points. The contests of one dyad are not taken as independent."""
    ends = np.sort(test[["source", "target"]].to_numpy())
    sums = (difference - difference.mean()).groupby([*ends.T]).sum()
    return np.sqrt((sums**2).sum()) / len(test)


def row(contests, split):
    tests, scores = [], []
    for train, test in split(contests):
        tests.append(test)
        scores.append(pd.DataFrame({k: points(p, test) for k, p in fit_all(train, split).items()}))
    test, score = pd.concat(tests), 100 * pd.concat(scores, ignore_index=True)
    mean = score.mean().round(1)
    lead = score["Bootstrap"] - score[score[list(PEERS)].mean().idxmax()]
    cells = [f"**{each:.1f}**" if each == mean.max() else f"{each:.1f}" for each in mean]
    return [f"{len(test):,}", *cells, f"{lead.mean():+.1f} ± {standard_error(lead, test):.1f}"]


def main(folder, split):
    print("| Data | Tested | Fluc | Bootstrap |", " | ".join(PEERS), "| Lead |")
    print("|---" + "|--:" * (len(PEERS) + 4) + "|")
    for title, name in DATA.items():
        cells = row(load(folder / f"{name}.csv.gz"), split)
        print("|", " | ".join([title, *cells]), "|", flush=True)
