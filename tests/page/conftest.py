"""Results to make pages of."""

import numpy as np
import pandas as pd
import pytest

import agony_rs

TEAMS = np.array(["Ayr", "Bern", "Cork", "Doha", "Évora", "Fez", "Graz", "Hull"])


@pytest.fixture(scope="session")
def games():
    """Forty weeks with goals and a home advantage. Ayr leaps from last to first in week 20, Graz
    is away in weeks 12 to 27, and Hull joins in week 8."""
    random = np.random.default_rng(3)
    week = np.repeat(np.arange(40), 20)
    home = random.integers(8, size=len(week))
    away = (home + random.integers(1, 8, size=len(week))) % 8
    strength = [np.where((team == 0) & (week >= 20), 10, team) / 5 for team in (home, away)]
    lead = strength[0] - strength[1] + 0.4
    goals = random.poisson(np.exp([0.3 + lead / 2, 0.3 - lead / 2]))
    frame = pd.DataFrame(
        {
            "date": (np.datetime64("2023-01-07") + 7 * week).astype(str),
            "home": TEAMS[home],
            "away": TEAMS[away],
            "home_goals": goals[0],
            "away_goals": goals[1],
        }
    )
    is_graz, is_hull = ((home == team) | (away == team) for team in (6, 7))
    return frame[~(is_graz & (week >= 12) & (week < 28)) & ~(is_hull & (week < 8))]


@pytest.fixture(scope="session")
def ratings(games):
    graph = agony_rs.read(games, keep_draws=True)
    options = {"penalty": "logistic", "prior": 0.5, "margins": "ignore", "effects": {"home": 0.5}}
    return graph.agony_fluc(lam=2, **options).with_presence("30D")


@pytest.fixture(scope="session")
def messages():
    return agony_rs.datasets.company(people=16, levels=3, movers=2, messages=1200)


@pytest.fixture(scope="session")
def levels(messages):
    return messages.agony_fluc(lam=2, bin="1mo")
