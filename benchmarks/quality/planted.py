"""How much of a known order the ranks recover, on generated networks with planted changes."""

import itertools

import igraph
import numpy as np

import agony_rs

PEOPLE, MOVERS, DAYS = 30, 15, 360
NOISES = (0.05, 0.3)
SEEDS = {20: 20, 180: 3}
"""For each number of edges per vertex, how many networks are made: sparse ones vary more."""
FIRST_DAY = np.datetime64("2024-01-01")


def company(seed, noise, edges):
    """Messages that go one or two of four levels down; movers rise or fall by one."""
    options = {"people": PEOPLE, "movers": MOVERS, "days": DAYS, "messages": edges}
    return agony_rs.datasets.company(seed, noise=noise, **options)


def league(seed, noise, edges):
    """Contests between any two players on six levels; movers jump to any other level."""
    random = np.random.default_rng(seed)
    before = random.integers(6, size=PEOPLE)
    after = (before + random.integers(1, 6, PEOPLE) * (np.arange(PEOPLE) < MOVERS)) % 6
    change = FIRST_DAY + random.integers(DAYS // 4, 3 * DAYS // 4, PEOPLE)
    time = FIRST_DAY + random.integers(DAYS, size=edges)
    first = random.integers(PEOPLE, size=edges)
    ends = np.column_stack([first, (first + random.integers(1, PEOPLE, edges)) % PEOPLE])
    rank = np.where(time[:, None] < change[ends], before[ends], after[ends])
    second_wins = (rank[:, 0] > rank[:, 1]) ^ (random.random(edges) < noise)
    ends[second_wins] = ends[second_wins, ::-1]
    truth = {"true_before": before, "true_after": after, "true_change": change}
    return igraph.Graph(
        n=PEOPLE,
        edges=ends.tolist(),
        directed=True,
        vertex_attrs={name: values.tolist() for name, values in truth.items()},
        edge_attrs={"time": time.tolist()},
    )


def recovered(g, result):
    """The share of truly unequal pairs in the right order, every fifth day. Level counts half."""
    day = FIRST_DAY + np.arange(2, DAYS, 5)
    changed = day[:, None] >= np.array(g.vs["true_change"], dtype="M8[D]")
    truth = np.where(changed, g.vs["true_after"], g.vs["true_before"])
    when, upper, lower = np.nonzero(truth[:, :, None] < truth[:, None, :])
    return 50 + 50 * result.predict(upper, lower, day[when]).mean()


def measure(g):
    """Snapshot, static, lam="auto", the best price on its grid, agony_auto and agony_ratings."""
    chosen = g.agony_fluc("auto")
    on_grid = [recovered(g, g.agony_fluc(lam)) for lam in chosen.cross_validation.lam]
    automatic = (recovered(g, g.agony_auto()), recovered(g, g.agony_ratings()))
    return on_grid[0], on_grid[-1], recovered(g, chosen), max(on_grid), *automatic


def main():
    print(
        '| Network | Edges per vertex | Noise | Snapshot | Static | `lam="auto"` | Best `lam` '
        "| Auto | Ratings |"
    )
    print("|---" + "|--:" * 8 + "|")
    for make, density, noise in itertools.product((company, league), SEEDS, NOISES):
        networks = (make(seed, noise, density * PEOPLE) for seed in range(SEEDS[density]))
        means = np.mean([measure(g) for g in networks], axis=0)
        cells = [make.__name__, density, f"{noise:.0%}", *(f"{mean:.1f}" for mean in means)]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
