"""What one fit costs, beside the field's own tools on the same contests."""

import time

import choix
import evalica
import igraph
import kickscore
import numpy as np
import pandas as pd
import whr
from records import RECORDS

import agony_rs

RECENT = 12_000
"""Over time, all fit this many of the latest tennis matches."""


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def quickest(work):
    """As `timed`, but the best of five unless it takes seconds: a first call imports modules."""
    first = timed(work)
    again = [timed(work) for _ in range(4)] if first[1] < 2 else []
    return min([first, *again], key=lambda run: run[1])


def static_fits(edges, vertices):
    """Functions that give each vertex's strength in log-odds. Each tool's input is ready-made."""
    wins = np.zeros((vertices, vertices))
    np.add.at(wins, (edges.source, edges.target), edges.weight)
    winners, weights = [evalica.Winner.X] * len(edges), edges.weight.tolist()
    ends = edges[["source", "target"]].to_numpy().tolist()
    g = igraph.Graph(vertices, ends, directed=True, edge_attrs={"weight": weights})

    def ours():
        return -agony_rs.agony(g, penalty="logistic", resolution=64, prior=0.01).rank / 64

    def with_evalica():
        fit = evalica.bradley_terry(edges.source, edges.target, winners, weights=weights)
        return np.log(fit.scores.sort_index().to_numpy())

    return {
        "agony": ours,
        "evalica": with_evalica,
        "choix": lambda: choix.ilsr_pairwise_dense(wins),
    }


def in_the_largest_cycle(edges):
    """Only where chains of wins lead both ways does a fit without a prior have an optimum."""
    g = igraph.Graph.DataFrame(edges, use_vids=False).connected_components().giant()
    return g.get_edge_dataframe(), g.vcount()


def over_time(games):
    edges = games.rename(columns={"first": "source", "second": "target", "day": "time"})
    settings = agony_rs.agony_ratings(edges).settings

    wins = games[["first", "second", "day"]].to_numpy().tolist()

    def with_whr():
        base = whr.Base(w2=10)
        base.create_games([[str(winner), str(loser), "B", day] for winner, loser, day in wins])
        base.iterate_until_converge(False)

    def with_kickscore(wins):
        model = kickscore.BinaryModel()
        for winner, loser, day in wins:
            for name in {winner, loser} - model.item.keys():
                model.add_item(name, kickscore.kernel.Exponential(0.3, 3000))
            model.observe([winner], [loser], t=float(day))
        model.fit(lr=0.8)

    with_kickscore(wins[:20])  # Its compiler's time does not count.
    return {
        "agony_fluc": lambda: agony_rs.agony_fluc(edges, **settings),
        "agony_ratings": lambda: agony_rs.agony_ratings(edges),
        "Kickscore": lambda: with_kickscore(wins),
        "WHR": with_whr,
    }


def backtest_in_solves(games, weeks=300):
    """What a backtest of the last `weeks` costs, as a multiple of one solve of the whole record."""
    edges = games.rename(columns={"first": "source", "second": "target", "day": "time"})
    edges = edges[["source", "target", "time"]]
    since = 7 * np.unique(edges.time // 7)[-weeks]
    settings = agony_rs.agony_ratings(edges[edges.time < since]).settings
    solve = min(timed(lambda: agony_rs.agony_fluc(edges, **settings))[1] for _ in range(3))
    return timed(lambda: agony_rs.agony_backtest(edges, 7, since=since, **settings))[1] / solve


def main(folder):
    tennis = RECORDS["Tennis"].games(folder)
    arena = agony_rs.read(folder / "raw/arena_counts.csv").get_edge_dataframe()
    matches = pd.DataFrame({"source": tennis["first"], "target": tennis.second, "weight": 1})
    for title, edges in {"Arena": arena[list(matches)], "Tennis": matches}.items():
        fits = static_fits(*in_the_largest_cycle(edges))
        found = {name: quickest(fit) for name, fit in fits.items()}
        for name, (strength, seconds) in found.items():
            apart = strength - found["choix"][0]
            usual = np.median(np.abs(apart - np.median(apart)))
            print(f"{title}, static, {name}: {seconds:.3f} s, usually {usual:.3f} from choix")
    for name, fit in over_time(tennis.tail(RECENT)).items():
        print(f"Tennis, over time, {name}: {timed(fit)[1]:.2f} s", flush=True)
    print(f"Tennis, a backtest of 300 weeks: {backtest_in_solves(tennis):.0f} solves")
