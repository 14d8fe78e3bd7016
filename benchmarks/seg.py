"""Change points: `python benchmarks/seg.py [agony] [planted] [changes] [eras]`.

Prints the tables of docs/change-points.md, or those named. All but `planted` read the folder that
AGONY_RS_DATA names. It exits with an error if an agony is above its target.
"""

import os
import sys
import time
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import agony_rs

HOUR, DAY = 3600, 86400
MORE_EFFORT = 10
# The file and its bin, the paper's agony, and our targets for the default and for more effort.
NETWORKS = {
    "NHL, by day": ("nhl_2015_16", DAY, 1883, 1710, 1701),
    "Higgs replies, by hour": ("higgs_reply", HOUR, 4147, 3960, 3945),
    "Higgs mentions, by hour": ("higgs_mention", HOUR, 8219, 7480, 7464),
    "Higgs retweets, by hour": ("higgs_retweet", HOUR, 1070, 875, 840),
    "Enron, by day": ("enron", DAY, None, 48600, 48513),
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


def timed(call, *arguments, **options):
    start = time.perf_counter()
    result = call(*arguments, **options, progress=False)
    return result, time.perf_counter() - start


def head(*titles):
    print("\n| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|")


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def cell(result, seconds):
    return f"{result.agony:,} ({seconds:.1f} s)"


def agony():
    head("Agony", "Static", "Published", '`method="paper"`', "Default", f"`effort={MORE_EFFORT}`")
    missed = []
    for title, (name, bin, published, *targets) in NETWORKS.items():
        calls = {"method": "paper"}, {}, {"effort": MORE_EFFORT}
        runs = [timed(agony_rs.agony_seg, edges(name), bin=bin, **options) for options in calls]
        static = agony_rs.agony(edges(name)).agony
        published = f"{published:,}" if published else "(another copy)"
        row(title, f"{static:,}", published, *(cell(*run) for run in runs))
        for (result, _), target in zip(runs[1:], targets, strict=True):
            if result.agony > target:
                missed.append(f"{title}: {result.agony:,} is above the target of {target:,}.")
    if missed:
        sys.exit("\n".join(missed))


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


def changes():
    allowed = (2, 3)
    head("Agony", *(f"`changes={count}`" for count in allowed))
    for title, (name, bin, *_) in NETWORKS.items():
        runs = (timed(agony_rs.agony_seg, edges(name), bin=bin, changes=count) for count in allowed)
        row(title, *(cell(*run) for run in runs))


def eras():
    allowed = (2, 3)
    head("Agony", "Times", *(f"`eras={count}`" for count in allowed))
    for title, (name, bin, *_) in NETWORKS.items():
        runs = (timed(agony_rs.agony_eras, edges(name), count, bin=bin) for count in allowed)
        row(title, f"{(edges(name).time // bin).nunique():,}", *(cell(*run) for run in runs))


if __name__ == "__main__":
    tables = {table.__name__: table for table in (agony, planted, changes, eras)}
    if not set(sys.argv[1:]) <= set(tables):
        sys.exit(__doc__)
    for chosen in sys.argv[1:] or tables:
        tables[chosen]()
