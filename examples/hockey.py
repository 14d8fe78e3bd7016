"""The NHL's 2015-16 season in three levels, from the table of results to the paper's figure 4.

    python examples/hockey.py [FILE]

Needs the `plot` extra. FILE is nhl_20152016_res.csv of github.com/damelch/nhl_stuff, or any table
of games with dates and scores. Without it, the file is looked for in the folder `raw` of
AGONY_RS_DATA.

The change that saves most agony is the one that the paper points out: Montreal's fall from the top
level to the bottom, around the start of December. But one change per team is free, so every team
takes it, and one season of hockey is too noisy to confirm any: no move has q <= 0.05.
"""

import os
import sys
from pathlib import Path

import matplotlib.pyplot as plt

import agony_rs

default = Path(os.environ.get("AGONY_RS_DATA", "."), "raw", "nhl_20152016_res.csv")
path = Path(sys.argv[1]) if len(sys.argv) > 1 else default
if not path.is_file():
    sys.exit(f"{path} is missing.\n\n{__doc__}")

g = agony_rs.read(path)  # An edge runs from winner to loser, and weighs the margin.
h = g.agony_seg(k=3)
print(h, h.standings(), h.moves(), sep="\n\n")

figure, (left, right) = plt.subplots(1, 2, figsize=(12, 8.5), layout="constrained")
h.plot(kind="flows", ax=left)
h.plot(kind="changes", ax=right)
figure.savefig("hockey.png", dpi=150)
print("\nThe picture is hockey.png")
