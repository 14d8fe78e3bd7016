"""Dominance among wild vervet monkeys, from the field file to a picture.

    python examples/vervets.py [FILE]

Needs the `plot` extra. FILE is dominance.data.csv of github.com/tbonne/rankReliability (Vilette,
Bonnell, Henzi and Barrett, Behavioral Ecology 31, 2020). Without it, the file is looked for in the
folder `raw` of AGONY_RS_DATA.

In three years few ranks change, and one event stands out: in April 2016 panc falls from the top
level, and by May flyn has risen to it.
"""

import os
import sys
from pathlib import Path

import agony_rs

default = Path(os.environ.get("AGONY_RS_DATA", "."), "raw", "dominance.data.csv")
path = Path(sys.argv[1]) if len(sys.argv) > 1 else default
if not path.is_file():
    sys.exit(f"{path} is missing.\n\n{__doc__}")

# The file has 0 for winner and loser where nobody saw who won.
g = agony_rs.read(path, unknown="0", keep_draws=True)
print(g["read_as"])
print(f"{g['kept_draws']} draws kept, {g['left_out_unknown']} unknown outcomes left out\n")

h = g.agony_auto()
print(h, h.periods("6mo"), h.moves(), sep="\n\n")

h.plot(kind="heatmap").savefig("vervets.png", dpi=150)
print("\nThe picture is vervets.png")
