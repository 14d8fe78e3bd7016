"""Dominance among wild vervet monkeys, from the field file to a picture.

    python examples/vervets.py [FILE]

Needs the `plot` extra. FILE is dominance.data.csv of github.com/tbonne/rankReliability (Vilette,
Bonnell, Henzi and Barrett, Behavioral Ecology 31, 2020). Without it, the file is looked for in the
folder `raw` of AGONY_RS_DATA.

In three years few ranks change, and one event stands out: in May 2016 flyn rises to the top
level, and panc leaves it.
"""

import os
import sys
from pathlib import Path

import numpy as np

import agony_rs

default = Path(os.environ.get("AGONY_RS_DATA", "."), "raw", "dominance.data.csv")
path = Path(sys.argv[1]) if len(sys.argv) > 1 else default
if not path.is_file():
    sys.exit(f"{path} is missing.\n\n{__doc__}")

g = agony_rs.read(
    path, unknown="0"
)  # The file has 0 for winner and loser where nobody saw who won.
print(g["read_as"])
print(f"Left out: {g['left_out_draws']} draws, {g['left_out_unknown']} unknown outcomes\n")

h = g.agony_fluc(lam="auto", bin="1mo")
print(h, end="\n\n")

moves = np.sort(h.change_points(), order="gain")[::-1]
for name, month, before, after, gain in moves.tolist():
    print(f"{month:%Y-%m}  {name}  {before} -> {after}  (saves {gain} of agony)")

h.plot().savefig("vervets.png", dpi=150)
print("\nThe picture is vervets.png")
