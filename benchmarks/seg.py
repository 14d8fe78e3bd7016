"""Change points: `python benchmarks/seg.py [agony] [planted]`.

Prints the tables of docs/change-points.md, or those named. `agony` reads the folder that
AGONY_RS_DATA names.
"""

import os
import sys
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import agony_rs

HOUR, DAY = 3600, 86400
# The file, its bin, and the paper's agony.
NETWORKS = {
    "NHL, by day": ("nhl_2015_16", DAY, 1883),
    "Higgs replies, by hour": ("higgs_reply", HOUR, 4147),
    "Higgs mentions, by hour": ("higgs_mention", HOUR, 8219),
    "Higgs retweets, by hour": ("higgs_retweet", HOUR, 1070),
    "Enron, by day": ("enron", DAY, None),
}
ENRON_FIRST_TRUE_SECOND = 900_000_000
COMPANIES = 20
NEAR = np.timedelta64(14, "D")
LARGE_GAIN = 10


@cache
def edges(name):
    folder = os.environ.get("AGONY_RS_DATA") or sys.exit("Set AGONY_RS_DATA to the data's folder.")
    frame = pd.read_csv(Path(folder) / f"{name}.csv.gz", keep_default_na=False)
    return frame[frame.time > ENRON_FIRST_TRUE_SECOND] if name == "enron" else frame


def head(*titles):
    print("\n| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|")


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def agony_of(call, name, bin, **options):
    return f"{call(edges(name), bin=bin, progress=False, **options).agony:,}"


def agony():
    searches = {
        '`method="paper"`': {"method": "paper"},
        "Default": {},
        "`effort=10`": {"effort": 10},
        "`changes=2`": {"changes": 2},
    }
    head("Agony", "Static", "Published", *searches, "3 eras")
    for title, (name, bin, published) in NETWORKS.items():
        static = agony_rs.agony(edges(name)).agony
        found = (agony_of(agony_rs.agony_seg, name, bin, **each) for each in searches.values())
        published = f"{published:,}" if published else "(another copy)"
        row(
            title,
            f"{static:,}",
            published,
            *found,
            agony_of(agony_rs.agony_eras, name, bin, eras=3),
        )


def tally(g, reported):
    """How many changes were planted, how many are reported, and how many of those are right."""
    right = 0
    for name, day, before, after, _ in reported:
        person = g.vs.find(name=name)
        if person["true_change"] is not None:
            same_way = (after - before) * (person["true_after"] - person["true_before"]) > 0
            right += same_way and abs(np.timedelta64(day - person["true_change"])) <= NEAR
    return sum(day is not None for day in g.vs["true_change"]), len(reported), right


def planted():
    head("Found / false", '`method="paper"`', "Default", f"Default, `gain >= {LARGE_GAIN}`")
    for noise, k in product((0, 0.05, 0.15), (None, 4)):
        counts = np.zeros((3, 3), dtype=int)
        for seed in range(COMPANIES):
            g = agony_rs.datasets.company(seed, noise=noise)
            results = (g.agony_seg(method=method, k=k) for method in ("paper", "search"))
            paper, ours = (result.change_points() for result in results)
            counts += [tally(g, each) for each in (paper, ours, ours[ours.gain >= LARGE_GAIN])]
        shares = (f"{right / true:.0%} / {1 - right / told:.0%}" for true, told, right in counts)
        row(f"`noise={noise}`" + (f", `k={k}`" if k else ""), *shares)


if __name__ == "__main__":
    tables = {table.__name__: table for table in (agony, planted)}
    if not set(sys.argv[1:]) <= set(tables):
        sys.exit(__doc__)
    for chosen in sys.argv[1:] or tables:
        tables[chosen]()
