"""Fixtures that the test modules share."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

# Matplotlib, which igraph imports, writes its list of fonts to the cache as soon as it is imported.
os.environ["XDG_CACHE_HOME"] = str(Path(__file__).resolve().parents[1] / "build" / "test-cache")
os.environ["MPLCONFIGDIR"] = os.environ["XDG_CACHE_HOME"]

import igraph
import numpy as np
import pytest

import agony_rs

ENRON_FIRST_TRUE_SECOND = 900_000_000


@pytest.fixture(scope="session", autouse=True)
def empty_cache(tmp_path_factory):
    """Data sets are cached in a folder of this run, never in the user's own cache."""
    os.environ["AGONY_RS_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def data_folder():
    """The folder of real data sets. Tests that ask for it are skipped without one."""
    folder = os.environ.get("AGONY_RS_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real data: set AGONY_RS_DATA to its folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def real_graph(data_folder):
    """Loads a clean data set by name, with times in Unix seconds. The graph is shared."""

    @cache
    def load(name):
        import pandas as pd

        path, text = data_folder / f"{name}.csv.gz", {0: str, 1: str}
        rows = pd.read_csv(path, header=None, skiprows=1, dtype=text, na_filter=False)
        if name == "enron":
            rows = rows[rows[2] > ENRON_FIRST_TRUE_SECOND]
        ends, names = pd.factorize(rows[[0, 1]].to_numpy().ravel())
        return igraph.Graph(
            len(names),
            zip(ends[::2].tolist(), ends[1::2].tolist(), strict=True),
            directed=True,
            vertex_attrs={"name": names.tolist()},
            edge_attrs={"time": rows[2].tolist(), "weight": rows[3].tolist()},
        )

    return load


@pytest.fixture
def company():
    return agony_rs.datasets.company()


@pytest.fixture
def swap():
    """ann stands above bob at times 1 and 2, and below at 3 and 4; cy is last; dee has no edge."""
    return igraph.Graph(
        n=4,
        edges=[(0, 1), (0, 1), (1, 0), (1, 0), (1, 2), (0, 2)],
        directed=True,
        vertex_attrs={"name": ["ann", "bob", "cy", "dee"]},
        edge_attrs={"time": [1, 2, 3, 4, 1, 4], "weight": [3, 3, 2, 2, 1, 1]},
    )


@pytest.fixture(scope="session")
def random_graph():
    """Makes a seeded graph with loops, parallel edges, zero weights and isolated vertices."""

    def make(seed, vertices=6, edges=20, times=4, heaviest=3):
        random = np.random.default_rng(seed)
        return igraph.Graph(
            n=vertices,
            edges=random.integers(vertices, size=(edges, 2)).tolist(),
            directed=True,
            edge_attrs={
                "time": random.integers(times, size=edges).tolist(),
                "weight": random.integers(heaviest + 1, size=edges).tolist(),
            },
        )

    return make


@pytest.fixture
def run_python(tmp_path):
    """Runs a fresh interpreter in an empty folder, on the package under test, and checks it."""

    def run(*arguments):
        package = Path(agony_rs.__file__).resolve().parents[1]
        environment = {**os.environ, "PYTHONPATH": str(package)}
        if folder := environment.get("AGONY_RS_DATA"):
            environment["AGONY_RS_DATA"] = str(Path(folder).resolve())
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=100
        )
        assert done.returncode == 0, done.stderr
        return done

    return run
