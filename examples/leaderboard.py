"""Keeps a leaderboard of the NFL through one season, after checking how well it would forecast.

    python examples/leaderboard.py [FILE]

Needs pandas and the `plot` extra. FILE is data/nfl_games.csv of
github.com/fivethirtyeight/nfl-elo-game (MIT). Without it, the file is looked for in the folder
`raw` of AGONY_RS_DATA.
"""

import os
import sys
from pathlib import Path

import pandas as pd

import agony_rs

default = Path(os.environ.get("AGONY_RS_DATA", "."), "raw", "nfl_games.csv")
path = Path(sys.argv[1]) if len(sys.argv) > 1 else default
if not path.is_file():
    sys.exit(f"{path} is missing.\n\n{__doc__}")
games = pd.read_csv(path, parse_dates=["date"]).query("season >= 2010")
earlier, season = games.query("season < 2020"), games.query("season == 2020")
final, season = season.iloc[-1], season.iloc[:-1]

# Would these forecasts have been any good? Each week is predicted from the weeks before it.
g = agony_rs.read(earlier)
backtest = g.agony_backtest("1W", since="2017-06-01")
print(backtest, end="\n\n")
backtest.plot().savefig("leaderboard.png", dpi=150)

# Rate the earlier seasons, and go on with the same settings, one week at a time.
h = g.agony_ratings()
for _, week in season.groupby(season.date.dt.to_period("W")):
    h = h.update(agony_rs.read(week))
print(h.standings(scale="elo"), end="\n\n")

chance = h.probability(final.team1, final.team2, final.date, home=1 - final.neutral)
print(f"In the Super Bowl, {final.team1} beats {final.team2} with a chance of {chance:.0%}.")
print(f"FiveThirtyEight said {final.elo_prob1:.0%}. It ended {final.score1}-{final.score2}.")
print("\nThe picture is leaderboard.png")
