"""Whether ratings are as sure as they say: `python benchmarks/intervals.py [TABLE ...]`.

- `activity`: the cover of the intervals where players are unequally active, beside Kickscore's.
  It needs kickscore, of quality/requirements.txt.
- `schedules`: their cover, and claims of a home advantage, on ladders, in divisions and so on.
- `weekly`: how far a team moves in a league that is rated again each week.
"""

import sys
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from schedules import SCHEDULES, record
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


def rated(g):
    return agony_rs.agony_ratings(g, progress=False)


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


def activity(leagues=30):
    head("League", "All", "Least seen", "At the end", "Width", "Kickscore", "Its width")
    for title, make in LEAGUES.items():
        own, peer = [], []
        for seed in range(leagues):
            league = make(seed)
            table = intervals(rated(league.edges))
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


SEED = 3000
"""The first one. Lower seeds were looked at while the model was designed."""
SIZES = [(12, 22), (40, 60), (150, 30)]
"""Players and rounds."""
SPREADS = [0.3, 1, 2.5]
HOSTS = {"by lot": {}, "stronger": {"stronger_hosts": True}, "advantaged": {"home": 0.4}}


def checked(games, strength, is_dated):
    """The cover and width of the intervals, the error of the strengths, and the claim on home.

    A dated record is checked in its middle and at its end. A home effect is claimed if it is given
    with a 95% interval that leaves out 0.
    """
    h = rated(agony_rs.read(games if is_dated else games.drop(columns="date")))
    tables = []
    for date in strength.index[[len(strength) // 2, -1] if is_dated else [-1]]:
        table = h.standings(*[date] if is_dated else []).to_pandas(full=True)
        truth = strength.loc[date, table.name].to_numpy()
        tables.append(table.assign(truth=truth - truth.mean()))
    table = pd.concat(tables)
    effect, error = h.effects.get("home", (0, 0))
    return {
        "cover": table.truth.between(table.low, table.high).mean(),
        "width": (table.high - table.low).mean(),
        "error": np.sqrt(np.mean((table.strength - table.truth) ** 2)),
        "claimed": abs(effect) > 1.96 * error,
    }


def on_schedules(repeats):
    """A row for each record. Dated ones drift by half their spread, and the others stand still."""
    rows = []
    cases = product(range(repeats), SCHEDULES, SIZES, SPREADS, (False, True), HOSTS)
    for seed, (_, title, (players, rounds), spread, is_dated, hosts) in enumerate(cases, SEED):
        options = HOSTS[hosts] | {"drift": spread / 2 if is_dated else 0}
        made = record(seed, SCHEDULES[title], players, rounds, spread, **options)
        case = {"seed": seed, "schedule": title, "players": players, "spread": spread}
        rows.append(case | {"is_dated": is_dated, "hosts": hosts} | checked(*made, is_dated))
    return pd.DataFrame(rows)


def schedules(repeats=2):
    covers = ("Cover, static", "Over time", "Worst size and spread", "Width")
    head("Schedule", *covers, "False home", "If the stronger hosts", "True home")
    for title, found in on_schedules(repeats).groupby("schedule", sort=False):
        worst = found.groupby(["players", "spread"]).cover.mean().min()
        cover = [f"{x:.0%}" for x in (*found.groupby("is_dated").cover.mean(), worst)]
        claims = [f"{x:.0%}" for x in found.groupby("hosts").claimed.mean()[list(HOSTS)]]
        row(title, *cover, f"{found.width.mean():.1f}", *claims)


WEEKS, OPENING_WEEKS = 60, 10
"""In the opening weeks one game is a large part of all that is known, so they are shown apart."""


def weekly_moves(games):
    """Each team's change in Elo points, with a row for each week from the second on."""
    tables = []
    for date in games.date.unique():
        h = rated(agony_rs.read(games[games.date <= date], keep_draws=True))
        tables.append(h.standings(scale="elo").to_pandas(full=True).set_index("name").strength)
    return pd.DataFrame(tables).reset_index(drop=True).diff().iloc[1:]


def weekly():
    head("Teams", "Spread", "Results", "Largest move, opening", "Later", "Median")
    cases = product((10, 18), (0.3, 0.7, 1.5), (False, True))
    for seed, (teams, spread, goals) in enumerate(cases, SEED):
        options = {"drift": spread / 2, "home": 0.3, "goals": goals}
        games, _ = record(seed, SCHEDULES["League"], teams, WEEKS, spread, **options)
        moves = weekly_moves(games).abs().to_numpy()
        opening, later = np.split(moves, [OPENING_WEEKS - 1])
        figures = (f"{x:.0f}" for x in (opening.max(), later.max(), np.median(later)))
        row(str(teams), str(spread), "scores" if goals else "wins", *figures)


if __name__ == "__main__":
    tables = {table.__name__: table for table in (activity, schedules, weekly)}
    for name in sys.argv[1:] or tables:
        tables[name]()
