"""The evidence for moves: `python benchmarks/moves.py [unchanged] [unseen] [planted] [real]`.

Prints the tables of docs/uncertainty.md, or those named. `unseen` and `real` read the folder that
AGONY_RS_DATA names.
"""

import sys
import time
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from schedules import SCHEDULES, record
from seg import edges, head, row

import agony_rs

PLAYERS, CONTESTS, UPSETS, DAYS = 30, 3000, 0.1, 360
LEAST_JUMP = 8
"""A planted move passes at least so many players."""
NEAR = 14
"""A move is found if its vertex and direction are right, and its dates are within so many days."""
METHODS = {
    "`lam=0.5`": partial(agony_rs.agony_fluc, lam=0.5),
    "`lam=2`": partial(agony_rs.agony_fluc, lam=2),
    "`lam=8`": partial(agony_rs.agony_fluc, lam=8),
    "`agony_seg`": partial(agony_rs.agony_seg, effort=0.1),
    "`agony_auto`": agony_rs.agony_auto,
}
REAL = {
    "Parakeets": "monk_parakeet_2021",
    "Male chimpanzees": "chimpanzee_gombe_male",
    "Football": "football_international",
    "Tennis": "atp_2000_2024",
    "Enron": "enron",
    "MathOverflow": "mathoverflow",
}


def league(seed, movers=0, *, returns=False, stay=None, copies=1, burst=0.0):
    """Contests between players in a strict order, and the (vertex, day, direction) of each move.

    With `returns`, movers fall and return 90 days later. With `stay`, each player is there for so
    many days. Each contest is recorded `copies` times, within `burst` days.
    """
    random = np.random.default_rng(seed)
    before = random.permutation(PLAYERS)
    after, places = before.copy(), np.arange(PLAYERS)
    moving = random.permutation(places[before < PLAYERS - LEAST_JUMP] if returns else places)
    for player in moving[:movers]:
        jump = places - before[player]
        after[player] = random.choice(places[(jump if returns else abs(jump)) >= LEAST_JUMP])
    start = random.integers(DAYS // 4, DAYS // 2 if returns else 3 * DAYS // 4, PLAYERS)
    end = start + (DAYS // 4 if returns else DAYS)

    day = random.uniform(0, DAYS, (30 * CONTESTS, 1))
    ends = random.integers(PLAYERS, size=(len(day), 2))
    possible = ends[:, 0] != ends[:, 1]
    if stay:
        middle = np.where(before != after, start, random.uniform(0, DAYS, PLAYERS))
        possible &= (abs(day - middle[ends]) < stay / 2).all(axis=1)
    day, ends = day[possible][:CONTESTS], ends[possible][:CONTESTS]
    place = np.where((start[ends] <= day) & (day < end[ends]), after[ends] + 0.5, before[ends])
    second_wins = (place[:, 0] > place[:, 1]) ^ (random.random(CONTESTS) < UPSETS)
    ends[second_wins] = ends[second_wins, ::-1]

    source, target, day = (x.repeat(copies) for x in (*ends.T, day))
    day = day + random.uniform(0, burst, len(day)) if burst else np.floor(day)
    truth = [(v, start[v], np.sign(before[v] - after[v])) for v in moving[:movers]]
    truth += [(v, end[v], -direction) for v, _, direction in truth if returns]
    return pd.DataFrame({"source": source, "target": target, "time": day}), truth


def company(seed, movers=0):
    """Messages down a chain of command, where a move is one level."""
    options = {"people": PLAYERS, "messages": CONTESTS, "noise": UPSETS, "days": DAYS}
    g = agony_rs.datasets.company(seed, movers=movers, **options)
    first = min(g.es["time"])
    g.es["time"] = [(day - first).days for day in g.es["time"]]
    truth = [
        (v["name"], (v["true_change"] - first).days, v["true_before"] - v["true_after"])
        for v in g.vs.select(true_change_ne=None)
    ]
    return g, truth


def places(seed, movers):
    """A function from players and days to their places, and the moves as `league` gives them."""
    random = np.random.default_rng([seed, 1])
    before, start = random.permutation(PLAYERS), random.integers(DAYS // 4, 3 * DAYS // 4, PLAYERS)
    after = np.where(np.arange(PLAYERS) < movers, (before + PLAYERS // 2) % PLAYERS + 0.5, before)
    truth = [(v, start[v], np.sign(before[v] - after[v])) for v in range(movers)]
    return lambda player, day: np.where(day < start[player], before[player], after[player]), truth


def numbered(g, truth):
    g.vs["name"] = [int(name) for name in g.vs["name"]]
    return g, truth


def races(seed, movers=0, *, skill=0.1, times=DAYS):
    """Races of 12. One place in the true order is worth `skill` in log-odds."""
    random, (place, truth) = np.random.default_rng(seed), places(seed, movers)
    day = random.integers(times, size=(CONTESTS // 20, 1)) * (DAYS // times)
    driver = np.argsort(random.random((len(day), PLAYERS)))[:, :12]
    finish = np.argsort(skill * place(driver, day) - random.gumbel(size=driver.shape))
    columns = {"race": np.arange(len(day))[:, None], "driver": driver, "day": day}
    table = {name: np.broadcast_to(x, driver.shape).ravel() for name, x in columns.items()}
    table["position"] = 1 + np.argsort(finish).ravel()
    return numbered(agony_rs.read(pd.DataFrame(table)), truth)


def mails(seed, movers=0, *, times=DAYS):
    """Mails to up to 12 people, sent by the highest of them all, or in 30% by anyone."""
    random, (place, truth) = np.random.default_rng(seed), places(seed, movers)
    rows = []
    for mail, day in enumerate(random.integers(times, size=CONTESTS // 2) * (DAYS // times)):
        party = random.permutation(PLAYERS)[: 1 + min(random.geometric(0.3), 12)]
        sender = party[place(party, day).argmin() if random.random() > 0.3 else 0]
        rows += [(sender, other, day, mail) for other in party if other != sender]
    table = pd.DataFrame(rows, columns=["source", "target", "time", "mail"])
    return numbered(agony_rs.read(table, event="mail"), truth)


def scores(seed, movers=0, *, home=0.0):
    """Games with goals, a fifth of them drawn. `home` adds to the log of the ratio of goals.

    The lower number is the host in the first half of the record, and the higher in the second.
    """
    random, (place, truth) = np.random.default_rng(seed), places(seed, movers)
    day = random.integers(DAYS, size=CONTESTS)
    ends = np.sort(np.argsort(random.random((CONTESTS, PLAYERS)))[:, :2]).T
    host, guest = np.where(day < DAYS // 2, ends, ends[::-1])
    lead = 0.07 * (place(guest, day) - place(host, day)) + home
    goals = random.poisson(1.3 * np.exp([lead / 2, -lead / 2]))
    columns = {"home": host, "away": guest, "home_score": goals[0], "away_score": goals[1]}
    return numbered(agony_rs.read(pd.DataFrame(columns | {"day": day}), keep_draws=True), truth)


NETWORKS = {
    "League": league,
    "Every row five times": partial(league, copies=5),
    "Bursts of five in 15 minutes": partial(league, copies=5, burst=0.01),
    "Players stay 150 days": partial(league, stay=150),
    "Company": company,
    "Races": races,
    "Mails to several": mails,
    "Scores and draws": scores,
}


def flagged(result):
    moves = result.moves(progress=False).to_pandas()
    return moves[moves.q <= 0.05]


def unchanged():
    """Any method has the same evidence, and those that make the most moves show the most of it."""
    methods = ["`lam=0.5`", "`lam=2`"]
    head("Networks with a flagged move", *methods)
    for title, make in NETWORKS.items():
        graphs = [make(seed)[0] for seed in range(200)]
        tried = (map(METHODS[name], graphs) for name in methods)
        row(title, *(f"{np.mean([len(flagged(h)) > 0 for h in each]):.1%}" for each in tried))


def unchanging_schedule(schedule):
    """Records of three sizes and three spreads, in which upsets follow Bradley and Terry."""
    cases = product(range(15), [(12, 150), (40, 60), (100, 40)], [0.3, 1, 2.5])
    for seed, (_, size, spread) in enumerate(cases):
        yield agony_rs.read(record(seed, schedule, *size, spread).games)


def shuffled_times(name):
    """The latest 5,000 edges of a real network with their times dealt anew, so nothing changes."""
    frame = edges(name).sort_values("time", kind="stable").tail(5000)
    for seed in range(60):
        time = np.random.default_rng(seed).permutation(frame.time)
        yield frame.assign(time=pd.to_datetime(time, unit="s"))


def unseen():
    """As `unchanged`, on kinds of network that had no part in choosing any constant of the test.

    They vouch for the test only as long as that is so: do not set a constant by this table.
    """
    kinds = {title: unchanging_schedule(schedule) for title, schedule in SCHEDULES.items()}
    for title, name in (REAL | {"Vervets": "vervet", "NHL": "nhl_2015_16"}).items():
        kinds[f"{title}, times shuffled"] = shuffled_times(name)
    head("Kind", "Networks", "With a flagged move")
    for title, graphs in kinds.items():
        is_flagged = [len(flagged(METHODS["`lam=0.5`"](g))) > 0 for g in graphs]
        row(title, str(len(is_flagged)), f"{np.mean(is_flagged):.1%}")


class Recovery(NamedTuple):
    share: float
    false: float
    date_inside: float
    days_wide: float
    days_off: float


def recovery(make, rank, networks=20):
    """How the flagged moves compare with the planted ones. Days are medians."""
    true = reported = 0
    widths, misses = [], []
    for g, truth in map(make, range(networks)):
        moves = flagged(rank(g))
        true, reported = true + len(truth), reported + len(moves)
        for name, day, direction in truth:
            own = moves[(moves.name == name) & (np.sign(moves.passed) == direction)]
            miss = np.maximum(own.since - day, day - own.time).clip(lower=0)
            if (miss <= NEAR).any():
                misses.append(miss.min())
                widths.append((own.time - own.since)[miss.idxmin()])
    misses = np.array(misses)
    shares = (len(misses) / true, 1 - len(misses) / reported, np.mean(misses == 0))
    return Recovery(
        *shares, np.median(widths), np.median(misses[misses > 0]) if misses.any() else 0
    )


def planted():
    head("Six moves", "Method", "Found", "False", "Date inside", "Days wide", "Days off")
    cases = [("League", partial(league, movers=6), method) for method in ("`lam=2`", "`agony_seg`")]
    cases += [(title, partial(make, movers=6), "`agony_auto`") for title, make in NETWORKS.items()]
    returns = partial(league, movers=3, returns=True)
    cases += [("Three falls and returns", returns, name) for name in ("`lam=2`", "`agony_auto`")]
    for title, make, method in cases:
        found = recovery(make, METHODS[method])
        row(title, method, *(f"{x:.0%}" for x in found[:3]), *(f"{x:.0f}" for x in found[3:]))


def real():
    head("From `agony_auto`", "Moves", "`q <= 0.05`", "CPU time against `agony_auto`")
    for title, name in REAL.items():
        frame = edges(name).assign(time=lambda frame: pd.to_datetime(frame.time, unit="s"))
        start = time.process_time()
        result = agony_rs.agony_auto(frame, progress=False)
        ranked = time.process_time()
        moves = result.moves(progress=False)
        ratio = (time.process_time() - ranked) / (ranked - start)
        row(title, f"{len(moves):,}", f"{np.count_nonzero(moves.q <= 0.05):,}", f"{ratio:.2f}")


if __name__ == "__main__":
    tables = {table.__name__: table for table in (unchanged, unseen, planted, real)}
    for name in sys.argv[1:] or tables:
        tables[name]()
