"""How often the intervals hold planted strengths: `python benchmarks/intervals.py [leagues]`.

Prints the table of docs/uncertainty.md. Needs kickscore, of quality/requirements.txt.
"""

import sys
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from seg import head, row

import agony_rs

PLAYERS, CONTESTS, DAYS = 40, 4000, 365
ASKED = np.linspace(0, DAYS - 1, 8).astype(int)[1:]
"""The days whose standings are checked. The last is the end of the record."""
JUMP, BETWEEN_GROUPS, RACERS = 1.5, 10, 8
PEER_LEAGUES = 4
"""Kickscore takes long, and rates only the first few. Widths differ little among leagues."""


class League(NamedTuple):
    edges: object
    strength: np.ndarray
    """In log-odds, by player and day."""
    contests: pd.DataFrame
    """Plain wins, for the peer."""


def still(random):
    return random.normal(size=(PLAYERS, 1)).repeat(DAYS, axis=1)


def drifting(random):
    """A random walk with a standard deviation of 1 over the year."""
    return still(random) + random.normal(0, DAYS**-0.5, (PLAYERS, DAYS)).cumsum(axis=1)


def jumping(random):
    """Half of the players jump once, up or down."""
    size = random.choice([-JUMP, 0, 0, JUMP], (PLAYERS, 1))
    return still(random) + size * (np.arange(DAYS) >= random.integers(DAYS, size=(PLAYERS, 1)))


def entrants(random, events, size, allowed=True):
    """Distinct players for each event. Their activity is log-normal, so some are barely seen."""
    luck = random.normal(size=PLAYERS) + random.gumbel(size=(events, PLAYERS))
    return np.argsort(np.where(allowed, -luck, np.inf), axis=1)[:, :size]


def duels(seed, plant, *, groups=False, draws=False):
    """With `groups`, two halves that differ by 1 meet only `BETWEEN_GROUPS` times."""
    random = np.random.default_rng(seed)
    strength, day = plant(random), random.integers(DAYS, size=CONTESTS)
    group = np.arange(PLAYERS) % 2
    ends = entrants(random, CONTESTS, 2, not groups or group == day[:, None] % 2)
    if groups:
        strength += group[:, None]
        ends[:BETWEEN_GROUPS] = 2 * random.integers(PLAYERS // 2, size=(BETWEEN_GROUPS, 2)) + [0, 1]
    chance = 1 / (1 + np.exp(strength[ends[:, 1], day] - strength[ends[:, 0], day]))
    # A draw takes as much from the chance of a win as from that of a loss: 30% between equals.
    off = random.random(CONTESTS) - chance
    drawn = draws & (abs(off) < 0.6 * chance * (1 - chance))
    ends[off > 0] = ends[off > 0, ::-1]
    table = pd.DataFrame({"source": ends[:, 0], "target": ends[:, 1], "time": day})
    if not draws:
        return League(table, strength, table)
    results = table.set_axis(["white", "black", "day"], axis=1)
    results["result"] = np.where(drawn, "1/2-1/2", "1-0")
    return League(agony_rs.read(results, keep_draws=True), strength, None)


def races(seed, plant):
    """Places follow strength plus Gumbel noise, so any two racers meet as in a duel."""
    random, events = np.random.default_rng(seed), CONTESTS // RACERS
    strength, day = plant(random), random.integers(DAYS, size=(events, 1))
    racer = entrants(random, events, RACERS)
    place = 1 + np.argsort(np.argsort(-strength[racer, day] - random.gumbel(size=racer.shape)))
    columns = {"race": np.arange(events)[:, None], "driver": racer, "position": place, "day": day}
    table = {name: np.broadcast_to(x, racer.shape).ravel() for name, x in columns.items()}
    return League(agony_rs.read(pd.DataFrame(table)), strength, None)


LEAGUES = {
    "Still": partial(duels, plant=still),
    "Drifting": partial(duels, plant=drifting),
    "Jumping": partial(duels, plant=jumping),
    "Two groups": partial(duels, plant=drifting, groups=True),
    "Draws": partial(duels, plant=drifting, draws=True),
    "Races": partial(races, plant=drifting),
}


def intervals(result):
    """Player, day, strength, low and high of all who are present on each day asked."""
    tables = [result.standings(day).to_pandas(full=True).assign(day=day) for day in ASKED]
    table = pd.concat(tables, ignore_index=True)
    return table.assign(player=table.name.astype(int))[["player", "day", "strength", "low", "high"]]


def kickscore(league, asked):
    """The same rows by Kickscore, which is told the planted spread and the mean squared change."""
    import kickscore as ks

    start, change = league.strength[:, 0], league.strength[:, -1] - league.strength[:, 0]
    kernel = ks.kernel.Constant(start.var())
    if change.any():
        kernel += ks.kernel.Wiener(np.mean(change**2) / DAYS, t0=-1)
    model = ks.BinaryModel(obs_type="logit")
    for player in range(PLAYERS):
        model.add_item(player, kernel=kernel)
    for winner, loser, day in league.contests.sort_values("time").itertuples(index=False):
        model.observe([winner], [loser], t=day)
    model.fit(tol=0.01)
    rated = np.array([model.item[player].predict(ASKED.astype(float)) for player in range(PLAYERS)])
    mean, variance = rated[asked.player, :, np.searchsorted(ASKED, asked.day)].T
    mean = mean - pd.Series(mean).groupby(asked.day).transform("mean")
    reach = 1.96 * np.sqrt(variance)
    return asked.assign(strength=mean, low=mean - reach, high=mean + reach)


def judged(league, table):
    """For each row, whether its interval holds the truth, its width, and what kind of row it is."""
    truth = pd.Series(league.strength[table.player, table.day])
    truth -= truth.groupby(table.day).transform("mean")
    edges = league.edges
    if isinstance(edges, pd.DataFrame):
        ends = edges[["source", "target"]].to_numpy()
    else:
        ends = np.array(edges.vs["name"], dtype=int)[edges.get_edgelist()]
    seen = np.bincount(ends.ravel(), minlength=PLAYERS)
    columns = {
        "holds": (table.low <= truth) & (truth <= table.high),
        "width": table.high - table.low,
        "least_seen": seen[table.player] <= np.quantile(seen, 0.25),
        "at_end": table.day == ASKED[-1],
    }
    return pd.DataFrame(columns)


def main(leagues=30):
    head("League", "All", "Least seen", "At the end", "Width", "Kickscore", "Its width")
    for title, make in LEAGUES.items():
        own, peer = [], []
        for seed in range(leagues):
            league = make(seed)
            table = intervals(agony_rs.agony_auto(league.edges, penalty="logistic", progress=False))
            own.append(judged(league, table))
            if league.contests is not None and seed < PEER_LEAGUES:
                peer.append(judged(league, kickscore(league, table)))
        own = pd.concat(own)
        shares = (own.holds, own.holds[own.least_seen], own.holds[own.at_end])
        cells = [*(f"{holds.mean():.1%}" for holds in shares), f"{own.width.mean():.2f}", "", ""]
        if peer:
            peer = pd.concat(peer)
            cells[-2:] = f"{peer.holds.mean():.1%}", f"{peer.width.mean():.2f}"
        row(title, *cells)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
