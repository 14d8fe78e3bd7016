"""How well each method predicts the winners of real contests that it has not seen."""

from functools import partial

import igraph
import numpy as np
import pandas as pd
from peers import PEERS
from scoring import chances, loss, points, tuned_peer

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
JUMPS = {"Planted jumps, sparse": 100, "Planted jumps, dense": 400}
"""With the contests per player."""


def load(path):
    """Winner, loser and day. Margins are dropped, since not every method can use them."""
    rows = pd.read_csv(path, dtype={"source": str, "target": str}, keep_default_na=False)
    rows = rows[rows.source != rows.target]
    source, target = pd.factorize(np.concatenate([rows.source, rows.target]))[0].reshape(2, -1)
    return pd.DataFrame({"source": source, "target": target, "time": rows.time.array // 86400})


def planted_jumps(per_player, leagues=4, players=30, days=720):
    """Leagues whose strengths are drawn anew on two days per player, with Bradley-Terry upsets."""
    random, count = np.random.default_rng(0), leagues * players * per_player // 2
    strength = random.normal(0, 1.5, (leagues * players, 3))
    jumps = random.integers(days, size=(leagues * players, 2))
    first, time = random.integers(players, size=count), random.integers(days, size=count)
    ends = np.array([first, (first + random.integers(1, players, count)) % players])
    ends += players * random.integers(leagues, size=count)
    now = strength[ends, (jumps[ends] <= time[:, None]).sum(axis=2)]
    ends = np.where(now[0] - now[1] > random.logistic(size=count), ends, ends[::-1])
    return pd.DataFrame({"source": ends[0], "target": ends[1], "time": time})


def lam_auto(g):
    return g.agony_fluc("auto")


def logistic(g):
    return g.agony_auto(penalty="logistic")


def bootstrap(g):
    return g.agony_bootstrap(draws=20, **logistic(g).settings)


OURS = {
    '`lam="auto"`': lam_auto,
    "Auto": agony_rs.agony_auto,
    "Logistic": logistic,
    "Bootstrap": bootstrap,
}


def fitted(rank, vertices, train):
    """A function from contests to their winners' chances. The graph knows unseen vertices too."""
    edges = train[["source", "target"]].to_numpy().tolist()
    h = rank(igraph.Graph(vertices, edges, True, edge_attrs={"time": train.time.tolist()}))
    return lambda test: h.probability(*test.to_numpy().T)


def standard_error(difference, test):
    """Of a mean difference in points. The contests of one dyad are not taken as independent."""
    ends = np.sort(test[["source", "target"]].to_numpy())
    sums = (difference - difference.mean()).groupby([*ends.T]).sum()
    return np.sqrt((sums**2).sum()) / len(test)


def miscalibration(chance):
    """The largest gap between predicted and won, over tenths of chance with 500 contests."""
    both = np.append(chance, 1 - chance)
    tenths = pd.Series(np.repeat([1, 0], len(chance)) - both).groupby((both * 10).astype(int))
    return tenths.mean()[tenths.size() >= 500].abs().max()


def row(contests, split):
    vertices = contests[["source", "target"]].to_numpy().max() + 1
    fits = {name: partial(fitted, rank, vertices) for name, rank in OURS.items()}
    fits |= {name: partial(tuned_peer, name, split=split) for name in PEERS}
    chance = pd.DataFrame({name: chances(fit, contests, split) for name, fit in fits.items()})
    score = 100 * points(chance)
    lead = score["Logistic"] - score[score[list(PEERS)].mean().idxmax()]
    error = standard_error(lead, contests.loc[chance.index])
    gaps = (100 * miscalibration(chance[name].to_numpy()) for name in ("Auto", "Logistic"))
    return [
        *(f"{score[name].mean():.1f} ({loss(chance[name]).mean():.3f})" for name in fits),
        f"{lead.mean():+.2f} ± {error:.1f}",
        ", ".join("-" if np.isnan(gap) else f"{gap:.1f}" for gap in gaps),
    ]


def main(folder, split):
    print("| Data |", " | ".join([*OURS, *PEERS]), "| Lead | Off by |")
    print("|---" + "|--:" * (len(OURS) + len(PEERS) + 2) + "|")
    sets = {title: load(folder / f"{name}.csv.gz") for title, name in DATA.items()}
    for title, contests in (sets | {t: planted_jumps(n) for t, n in JUMPS.items()}).items():
        print("|", " | ".join([title, *row(contests, split)]), "|", flush=True)
