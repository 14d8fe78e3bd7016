"""How well each method predicts the winners of real contests that it has not seen."""

from functools import partial

import igraph
import numpy as np
import pandas as pd
from peers import PEERS
from scoring import chances, kept, loss, miscalibration, points, tuned_peer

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


OURS = {
    "Auto": agony_rs.agony_auto,
    "Ratings": agony_rs.agony_ratings,
}


def fitted(rank, vertices, train):
    """A function from contests to their winners' chances. The graph knows unseen vertices too."""
    edges = train[["source", "target"]].to_numpy().tolist()
    h = rank(igraph.Graph(vertices, edges, True, edge_attrs={"time": train.time.tolist()}))
    return lambda test: h.probability(*test.to_numpy().T)


def of_peer(title, name, contests):
    return kept(f"{title}, held out, {name}", lambda: chances(tuned_peer(name, contests), contests))


def row(title, contests):
    vertices = contests[["source", "target"]].to_numpy().max() + 1
    found = {name: chances(partial(fitted, f, vertices), contests) for name, f in OURS.items()}
    gaps = [100 * miscalibration(found[name].to_numpy()) for name in OURS]
    found |= {name: of_peer(title, name, contests) for name in PEERS}
    return [
        *(f"{100 * points(x).mean():.1f} ({loss(x).mean():.3f})" for x in found.values()),
        ", ".join("-" if np.isnan(gap) else f"{gap:.1f}" for gap in gaps),
    ]


def main(folder):
    print("| Data |", " | ".join([*OURS, *PEERS]), "| Off by |")
    print("|---" + "|--:" * (len(OURS) + len(PEERS) + 1) + "|")
    sets = {title: load(folder / f"{name}.csv.gz") for title, name in DATA.items()}
    for title, contests in (sets | {t: planted_jumps(n) for t, n in JUMPS.items()}).items():
        print("|", " | ".join([title, *row(title, contests)]), "|", flush=True)
