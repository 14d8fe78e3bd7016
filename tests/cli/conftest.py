"""Ways to run the command, and files to run it on."""

import csv
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import agony_rs
from agony_rs._cli.main import main

TEAMS = np.array(["Ayr", "Bern", "Cork", "Doha", "Elm", "St. Ives"])


@pytest.fixture
def save(tmp_path):
    """Saves edges as CSV in the command's folder."""

    def save(name, rows):
        with open(tmp_path / name, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("from", "to", "time"), *rows])

    return save


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs the command in an empty folder. Returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def mail(tmp_path, save):
    graph = agony_rs.datasets.company(people=12, levels=3, movers=2, messages=400)
    names = graph.vs["name"]
    save("mail.csv", ((names[e.source], names[e.target], e["time"]) for e in graph.es))
    return agony_rs.read(tmp_path / "mail.csv")


@pytest.fixture
def league(tmp_path):
    """Six teams of rising strength, with goals, draws, an edge for the home side and for rest."""
    random = np.random.default_rng(1)
    home = random.integers(6, size=400)
    away = (home + random.integers(1, 6, size=400)) % 6
    neutral, rest = random.random(400) < 0.2, random.integers(-2, 3, size=400)
    lead = (home - away) / 6 + 0.4 * ~neutral + 0.2 * rest
    goals = random.poisson(np.exp([0.5 + lead / 2, 0.5 - lead / 2]))
    days = pd.date_range("2023-01-01", periods=400).strftime("%d/%m/%Y")
    columns = {"date": days, "away": TEAMS[away], "home": TEAMS[home], "neutral": neutral}
    columns |= {"home_goals": goals[0], "away_goals": goals[1], "rest": rest}
    frame = pd.DataFrame(columns | {"division": np.where(np.arange(400) % 3, "A", "B")})
    frame.to_csv(tmp_path / "league.csv", index=False)
    return frame


@pytest.fixture
def process(tmp_path):
    def start(line, program=("-m", "agony_rs"), **streams):
        environment = {**os.environ, "PYTHONPATH": str(Path(agony_rs.__file__).parents[1])}
        environment |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        command = [sys.executable, *program, *line.split()]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, **streams)

    return start
