"""How low the agony gets: prints the table of docs/change-points.md. Needs AGONY_RS_DATA."""

import os
import sys
from functools import cache
from pathlib import Path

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


if __name__ == "__main__":
    agony()
