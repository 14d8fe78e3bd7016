"""The records on which forecasts are made, read without the package so that the peers need none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Record:
    """A file, the length of a period, and the first day that is predicted."""

    file: str
    every: str
    since: str
    columns: tuple = ()
    """Where there are scores: the date, the home and the away side, and the scores of those."""

    def rows(self, folder):
        rows = pd.read_csv(folder / self.file, keep_default_na=False)
        # The league has had its present 32 teams since 2002.
        return rows[rows.season >= 2002] if "season" in rows else rows

    def games(self, folder):
        """In order of time: `first`, `second`, `day`, `home`, the first's `margin` and `period`."""
        rows = self.rows(folder)
        if self.columns:
            date, first, second, scored, conceded = (rows[name] for name in self.columns)
            day = pd.to_datetime(date).to_numpy().astype("M8[D]").astype(int)
            home, margin = 1 - rows.get("neutral", 0), scored - conceded
        else:
            first, second, day, home, margin = rows.source, rows.target, rows.time // 86400, 0, 1
        first, second = pd.factorize(np.concatenate([first, second]))[0].reshape(2, -1)
        games = pd.DataFrame({"first": first, "second": second, "day": np.asarray(day)})
        games["home"], games["margin"] = np.asarray(home, int), np.asarray(margin, int)
        games = games[first != second].sort_values("day", kind="stable", ignore_index=True)
        games["period"] = self._period(games.day.to_numpy())
        games["tested"] = games.day >= np.datetime64(self.since).astype(int)
        return games

    def _period(self, day):
        """Periods are those of `bin`: weeks begin on Mondays, and months count from January."""
        count, unit = int(self.every[0]), self.every[1:]
        month = day.astype("M8[D]").astype("M8[M]").astype(int)
        return {"D": day, "W": (day + 3) // 7, "mo": month, "y": month // 12}[unit] // count


RECORDS = {
    "NFL": Record(
        "raw/nfl_games.csv", "1W", "2015-06-01", ("date", "team1", "team2", "score1", "score2")
    ),
    "Football": Record(
        "raw/football_results.csv",
        "4mo",
        "2018-01-01",
        ("date", "home_team", "away_team", "home_score", "away_score"),
    ),
    "NHL": Record(
        "raw/nhl_20152016_res.csv",
        "1W",
        "2016-01-04",
        ("Date", "Home", "Visitor", "Home_Goals", "Visitor_Goals"),
    ),
    "Tennis": Record("atp_2000_2024.csv.gz", "3mo", "2021-01-01"),
    "Parakeets": Record("monk_parakeet_2021.csv.gz", "1D", "2021-06-18"),
    "Male chimpanzees": Record("chimpanzee_gombe_male.csv.gz", "3mo", "2000-01-01"),
    "Female chimpanzees": Record("chimpanzee_gombe_female.csv.gz", "1y", "2000-01-01"),
    "Hyenas": Record("hyena_talek_female.csv.gz", "1y", "1993-01-01"),
    "Vervets": Record("vervet.csv.gz", "1mo", "2017-01-01"),
}
