"""Leaderboards of language models, with error bars, from votes between two answers.

    python examples/language_models.py [FILE ...]

Needs the `plot` extra. A FILE has one vote a row (`left`, `right`, `winner`), or the wins each way
and the ties of each pair. Without any, these two are looked for in the folder `raw` of
AGONY_RS_DATA:

- crowd-comparisons.csv of github.com/dustalov/llmfao (Dmitry Ustalov; CC BY 4.0), 8,931 votes;
- arena_counts.csv, 1.4 million votes of LMSYS Chatbot Arena up to August 2024, as counted in
  github.com/suquark/leaderbot.

The votes have no times, so each model gets one strength. In the first file GPT 4 leads, but its
interval overlaps those of several others. In the second, the leader is beyond doubt.
"""

import os
import sys
from pathlib import Path

import matplotlib.pyplot as plt

import agony_rs

folder = Path(os.environ.get("AGONY_RS_DATA", "."), "raw")
usual = [folder / "crowd-comparisons.csv", folder / "arena_counts.csv"]
paths = list(map(Path, sys.argv[1:])) or usual
if missing := [path for path in paths if not path.is_file()]:
    sys.exit(f"{missing[0]} is missing.\n\n{__doc__}")

figure = plt.figure(figsize=(7 * len(paths), 8), layout="constrained")
for path, ax in zip(paths, figure.subplots(1, len(paths), squeeze=False)[0], strict=True):
    g = agony_rs.read(path, keep_draws=True)  # A tie is half a win for each.
    h = g.agony_ratings()  # The Bradley-Terry model.
    table = h.standings(scale="elo")
    ties = sum(g.es(draw=1)["weight"]) if "draw" in g.es.attributes() else 0
    print(f"{path.name}: {ties:,.0f} ties in {table.won.sum():,.0f} votes")
    print(table, end="\n\n")

    placed = h.standings(provisional=False)
    if len(placed) > 1:
        first, second = placed.name[:2]
        print(f"{first} beats {second} with a chance of {h.probability(first, second):.0%}")
        print(f"Intervals that overlap the leader's: {sum(placed.high[1:] >= placed.low[0])}\n")
    print(h.methods(), end="\n\n")
    table.plot(ax=ax)

figure.savefig("language_models.png", dpi=150)
print("The picture is language_models.png")
