"""Known contests, written in each shape that is understood, come back as they were.

`AGONY_RS_FUZZ=5000 pytest tests/files/test_round_trip.py --timeout 0` runs more rounds.
"""

import csv
import io
import json
import os
import random
from collections import Counter
from datetime import date, timedelta
from itertools import combinations
from typing import NamedTuple

import pandas as pd
import pytest

import agony_rs
from agony_rs._files.raw_table import SAMPLE

ROUNDS = int(os.environ.get("AGONY_RS_FUZZ", "12"))
CASTS = [
    ["ann", "bob", "cy", "dee", "Zoë Lee", "O'Hara", "R&D"],
    ["1", "2", "3", "10", "11", "12", "20"],
    ["a", "b", "d", "w", "l", "x", "h"],
    ["gpt-4", "v1.5", "7B", "東京", "Real Madrid", "Win", "Home"],
]


class Game(NamedTuple):
    day: date
    first: str
    second: str
    goals: tuple[int, int]

    def said(self, won, lost, drawn):
        return won if self.goals[0] > self.goals[1] else lost if len({*self.goals}) > 1 else drawn

    @property
    def in_order(self):
        return self.said((self.first, self.second), *[(self.second, self.first)] * 2)


# Each shape has the headers of the two sides, and what it writes beside them.
CONTESTS = {
    "name": ("initiator", "recipient", lambda g: {"winner": g.said(g.first, g.second, "draw")}),
    "loser": ("Player 1", "Player 2", lambda g: {"Loser": g.said(g.second, g.first, "tie")}),
    "side": ("model_a", "model_b", lambda g: {"winner": g.said("model_a", "model_b", "tie")}),
    "left": ("left", "right", lambda g: {"choice": g.said("left", "right", "both")}),
    "letter": ("HomeTeam", "AwayTeam", lambda g: {"FTR": g.said(*"HAD")}),
    "win": ("team", "opponent", lambda g: {"result": g.said(*"WLD")}),
    "words": ("Heim", "Gast", lambda g: {"Ausgang": g.said("Sieg", "Niederlage", "Remis")}),
    "points": ("player1", "player2", lambda g: {"result": g.said(1, 0, 0.5)}),
    "chess": ("White", "Black", lambda g: {"Result": g.said("1-0", "0-1", "1/2-1/2")}),
    "yes": (
        "home",
        "away",
        lambda g: {"away_won": g.said("no", "yes", "no"), "draw": g.said(0, 0, 1)},
    ),
    "flags": ("a", "b", lambda g: {"a_wins": g.said(1, 0, 0), "b_wins": g.said(0, 1, 0)}),
    "score": ("Team 1", "Team 2", lambda g: {"FT": "{}-{}".format(*g.goals)}),
    "scores": ("home", "away", lambda g: {"home_goals": g.goals[0], "away_goals": g.goals[1]}),
}
TIMES = [
    lambda day: {"date": day.isoformat()},
    lambda day: {"Played": day.strftime("%d %b %Y")},
    lambda day: {"Day": day.day, "Year": day.year, "Month": day.strftime("%B")},
]


def play(chance, seed):
    """Every sixth table is longer than the sample from which the reader guesses."""
    count = SAMPLE + 30 if seed % 6 == 0 else chance.choice([8, 30, 30])
    cast = chance.choice(CASTS)
    return [
        Game(
            date(2020, 1, 1) + timedelta(chance.randrange(1000)),
            *chance.sample(cast, 2),
            (chance.randrange(4), chance.randrange(4)),
        )
        for _ in range(count)
    ]


def saved(chance, records):
    """The records as a file or a frame."""
    form = chance.choice([",", ";", "\t", "json", "lines", "frame", "parquet"])
    if form in ("frame", "parquet"):
        frame = pd.DataFrame(records)
        return frame if form == "frame" else io.BytesIO(frame.astype(str).to_parquet())
    if form in ("json", "lines"):
        return io.StringIO(
            json.dumps(records) if form == "json" else "\n".join(map(json.dumps, records))
        )
    writer = csv.DictWriter(text := io.StringIO(), list(records[0]), delimiter=form)
    writer.writeheader()
    writer.writerows(records)
    return io.BytesIO(text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"])))


def totals(graph):
    found, names = Counter(), graph.vs["name"]
    for edge in graph.es:
        values = edge.attributes()
        found[names[edge.source], names[edge.target], values.get("time")] += values.get("weight", 1)
    return found


def add(expected, above, below, time, weight, draw, keep_draws):
    if not draw:
        expected[above, below, time] += weight
    elif keep_draws:
        expected[above, below, time] += weight / 2
        expected[below, above, time] += weight / 2


@pytest.mark.parametrize("shape", CONTESTS)
def test_contests_come_back(shape):
    first, second, result = CONTESTS[shape]
    for seed in range(ROUNDS):
        chance = random.Random(f"{shape} {seed}")
        games, time, keep_draws = play(chance, seed), chance.choice(TIMES), chance.random() < 0.5
        parts = [
            lambda g: {first: g.first, second: g.second},
            result,
            lambda g, time=time: time(g.day),
            lambda g: {"crowd": g.day.toordinal() % 97, "venue": g.day.strftime("%a")},
        ]
        chance.shuffle(parts)
        records = [{k: v for part in parts for k, v in part(g).items()} for g in games]
        expected = Counter()
        for g in games:
            margin = abs(g.goals[0] - g.goals[1])
            weight = max(margin, 1) if shape.startswith("score") else 1
            add(expected, *g.in_order, g.day, weight, not margin, keep_draws)
        graph = agony_rs.read(saved(chance, records), keep_draws=keep_draws)
        assert totals(graph) == expected, seed


@pytest.mark.parametrize("shape", ["matrix", "wins each way", "recipients"])
def test_counts_come_back(shape):
    for seed in range(ROUNDS):
        chance = random.Random(f"{shape} {seed}")
        games = play(chance, seed)
        wins = Counter(g.in_order for g in games)
        cast = sorted({name for pair in wins for name in pair})
        rows = chance.sample(cast, len(cast))
        if shape == "matrix":
            records = [{"": u} | {v: "-" if u == v else wins[u, v] for v in cast} for u in rows]
        elif shape == "wins each way":
            records = [
                {"player1": u, "player2": v, "wins1": wins[u, v], "wins2": wins[v, u]}
                for u, v in combinations(rows, 2)
            ]
        else:
            below = {u: [v for v in cast for _ in range(wins[u, v])] for u in rows}
            records = [{"from": u, "to": "; ".join(below[u])} for u in rows if below[u]]
        expected = Counter({(*pair, None): count for pair, count in wins.items()})
        assert totals(agony_rs.read(saved(chance, records))) == expected, seed


def test_races_come_back():
    for seed in range(3 * ROUNDS):
        chance = random.Random(seed)
        cast, keep_draws = chance.choice(CASTS), chance.random() < 0.5
        records, expected = [], Counter()
        for race in range(chance.randint(2, 9)):
            day, field = date(2020, 1, 1 + race // 2), chance.sample(cast, chance.randint(2, 7))
            seconds = {name: chance.randrange(20) for name in field}
            for name, own in seconds.items():
                place = 1 + sum(other < own for other in seconds.values())
                records.append({"race": race % 2, "name": name, "place": place, "date": str(day)})
            for u, v in combinations(sorted(field, key=seconds.get), 2):
                add(expected, u, v, day, 1 / (len(field) - 1), seconds[u] == seconds[v], keep_draws)
        chance.shuffle(records)
        graph = agony_rs.read(saved(chance, records), keep_draws=keep_draws)
        assert totals(graph) == pytest.approx(expected), seed
