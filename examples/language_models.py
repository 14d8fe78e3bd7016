"""A leaderboard of language models, from votes between two answers.

    python examples/language_models.py [FILE]

Needs the `plot` extra. FILE is crowd-comparisons.csv of github.com/dustalov/llmfao (Dmitry Ustalov;
CC BY 4.0), or any table with the columns `left`, `right` and `winner`. Without it, the file is
looked for in the folder `raw` of AGONY_RS_DATA.

The votes have no times, so each model gets one rank. GPT 4 leads, but not by much: the next models
are close to it and to each other.
"""

import os
import sys
from pathlib import Path

import agony_rs

default = Path(os.environ.get("AGONY_RS_DATA", "."), "raw", "crowd-comparisons.csv")
path = Path(sys.argv[1]) if len(sys.argv) > 1 else default
if not path.is_file():
    sys.exit(f"{path} is missing.\n\n{__doc__}")

g = agony_rs.read(path, keep_draws=True)  # A tie is half a win for each.
print(f"{g['read_as']}; {g['kept_draws']:,} ties in {g['rows']:,} votes\n")

h = g.agony_auto(penalty="logistic")  # The Bradley-Terry model.
table = h.standings()
print(table, end="\n\n")

first, second, last = table.name[[0, 1, -1]]
for other in (second, last):
    print(f"{first} beats {other} with a chance of {h.probability(first, other):.0%}")

table.plot().savefig("language_models.png", dpi=150)
print("\nThe picture is language_models.png")
