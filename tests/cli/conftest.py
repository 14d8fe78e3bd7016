"""Ways to run the command, and files to run it on."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

import agony_rs
from agony_rs._cli.main import main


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
            status = main(line.split())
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
def process(tmp_path):
    def start(line, program=("-m", "agony_rs"), **streams):
        environment = {**os.environ, "PYTHONPATH": str(Path(agony_rs.__file__).parents[1])}
        environment |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        command = [sys.executable, *program, *line.split()]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, **streams)

    return start
