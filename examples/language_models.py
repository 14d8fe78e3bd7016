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

import agony_rs

folder = Path(os.environ.get("AGONY_RS_DATA", "."), "raw")
usual = [folder / "crowd-comparisons.csv", folder / "arena_counts.csv"]
for path in list(map(Path, sys.argv[1:])) or usual:
    if not path.is_file():
        sys.exit(f"{path} is missing.\n\n{__doc__}")

    g = agony_rs.read(path, keep_draws=True)  # A tie is half a win for each.
    print(f"{path.name}: {g['read_as']}\n")
    h = g.agony_auto(penalty="logistic")  # The Bradley-Terry model.
    table = h.standings(scale="elo")
    print(table, end="\n\n")

    placed = h.standings(provisional=False)
    if len(placed) > 1:
        first, second = placed.name[:2]
        print(f"{first} beats {second} with a chance of {h.probability(first, second):.0%}")
        print(f"Intervals that overlap the leader's: {sum(placed.high[1:] >= placed.low[0])}\n")
    print(h.methods(), end="\n\n")

    table.plot().savefig(picture := f"language_models-{path.stem}.png", dpi=150)
    print(f"The picture is {picture}\n")
