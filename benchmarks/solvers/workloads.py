"""The calls that users wait for, beside a plain solve. Writes results/workloads.md.

    python benchmarks/solvers/workloads.py [--edges COUNT] [--only TEXT ...]

Each call runs in a fresh process, on a planted network unless its name says otherwise. A short one
is repeated there for half a second, and its best time counts. Memory is the peak resident size
during the first call less that before it, which only Linux can tell. With an option, no file is
written.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from timeit import timeit
from typing import Any

import pandas as pd
import problems
from report import Report, is_chosen

import agony_rs

MILLION = 1_000_000
PLANTED = partial(problems.planted, degree=15, times=300)
Work = Callable[[], Any]


@dataclass(frozen=True)
class Workload:
    name: str
    prepare: Callable[[pd.DataFrame], Work]  # only the work that it returns is timed
    repeats: int = 1
    threads: str | None = None
    edges: int | None = None  # if not the number that all others get
    can_repeat: bool = True  # False if the second call would find its answer cached
    network: Callable[[int], problems.Edges] = PLANTED


def call(method: str, **options: Any) -> Callable[[pd.DataFrame], Work]:
    columns = {"source": "source", "target": "target", "progress": False}
    return lambda frame: partial(getattr(agony_rs, method), frame, **columns, **options)


plain = call("agony_fluc", lam=1)
logistic = partial(call, "agony_fluc", lam=1, penalty="logistic", prior=1)


def file_to_file(frame: pd.DataFrame) -> Work:
    frame.to_csv("edges.csv", index=False)
    command = [sys.executable, "-m", "agony_rs", "fluc", "edges.csv", "--lam", "1", "-o", "out.csv"]
    return partial(subprocess.run, command, check=True, capture_output=True)


def update(first: Callable[[pd.DataFrame], Work]) -> Callable[[pd.DataFrame], Work]:
    """Adds the last of the 300 times to the result of all others."""

    def prepare(frame: pd.DataFrame) -> Work:
        is_last = frame.time == frame.time.max()
        return partial(first(frame[~is_last])().update, frame[is_last], progress=False)

    return prepare


def chain(prior: float) -> Callable[[pd.DataFrame], Work]:
    """Each vertex beats the next, so only the prior keeps them together."""

    def prepare(frame: pd.DataFrame) -> Work:
        line = pd.DataFrame({"source": frame.index, "target": frame.index + 1})
        return call("agony", penalty="logistic", prior=prior)(line)

    return prepare


WORKLOADS = [
    Workload("`agony_fluc(lam=1)`, the plain solve", plain, repeats=3),
    Workload("the same on one thread", plain, repeats=2, threads="1"),
    Workload("`agony()`, shallow", call("agony"), repeats=2),
    Workload("`agony()` on citations", call("agony"), repeats=2, network=problems.citations),
    Workload(
        "a tenth of those citations", call("agony"), edges=100_000, network=problems.citations
    ),
    Workload("logistic, resolution 16", logistic(resolution=16), repeats=2),
    Workload("logistic, resolution 10,000", logistic(resolution=10_000)),
    Workload("`agony_auto()`", call("agony_auto", seed=0)),
    Workload("`agony_ratings()`", call("agony_auto", penalty="logistic", seed=0)),
    Workload("`update`", update(plain)),
    Workload("`update`, logistic", update(logistic(resolution=256))),
    Workload(
        "`moves()`",
        lambda frame: partial(plain(frame)().moves, seed=0, progress=False),
        can_repeat=False,
    ),
    Workload("printing a result", lambda frame: partial(str, plain(frame)()), can_repeat=False),
    Workload("`agony-rs fluc`, CSV to CSV", file_to_file),
    Workload("`agony_fluc(lam=1)`", plain, edges=10 * MILLION),
    Workload('`lam="auto"`', call("agony_fluc", lam="auto", seed=0), edges=200_000),
    Workload("`agony_path`", call("agony_path"), edges=50_000),
    Workload("`agony_eras(3)`", call("agony_eras", eras=3), edges=20_000),
    Workload("logistic on a chain, `prior=0.01`", chain(0.01), edges=1_000),
    Workload("the same with `prior=1e-9`", chain(1e-9), edges=1_000),
]


def resident(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def run(workload: Workload, edges: int) -> tuple[float, int]:
    """The seconds and the bytes of the work, in this process."""
    frame = pd.DataFrame(vars(workload.network(edges))).drop(columns="weight")
    plain(frame[:100])()  # imports what every call needs
    work = workload.prepare(frame)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = resident("VmRSS")
    times = [timeit(work, number=1)]
    memory = resident("VmHWM") - before
    while sum(times) < 0.5 and workload.can_repeat:
        times.append(timeit(work, number=1))
    return min(times), memory


def measure(workload: Workload, edges: int, package: Path | None = None) -> tuple[float, int]:
    """`run` in a process of its own, within an empty folder. `package` holds another version."""
    env = os.environ | ({"RAYON_NUM_THREADS": workload.threads} if workload.threads else {})
    if package:
        env["PYTHONPATH"] = str(package)
    script = Path(__file__).resolve()
    command = [sys.executable, str(script), "--child", str(WORKLOADS.index(workload)), str(edges)]
    with tempfile.TemporaryDirectory() as folder:
        printed = subprocess.check_output(command, env=env, cwd=folder)
    seconds, memory = json.loads(printed)
    return seconds, memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--edges", type=int, default=MILLION, help="the size of the network")
    parser.add_argument("--only", nargs="+", default=[], help="run what has one in its name")
    options = parser.parse_args()

    whole = not options.only and options.edges == MILLION
    report = Report("workloads", "The calls that users wait for", whole=whole)
    report.table(["Work", "Edges", "Seconds", "Plain solves", "Bytes per edge"])
    unit = None
    for workload in [WORKLOADS[0], *(w for w in WORKLOADS[1:] if is_chosen(w.name, options.only))]:
        edges = workload.edges or options.edges
        seconds, memory = min(measure(workload, edges) for _ in range(workload.repeats))
        unit = unit or seconds
        solves = "" if workload.edges else f"{seconds / unit:.2f}"
        per_edge = "" if workload.prepare is file_to_file else f"{memory / edges:,.0f}"
        report.row([workload.name, f"{edges:,}", f"{seconds:.3g}", solves, per_edge])
    report.save()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        print(json.dumps(run(WORKLOADS[int(sys.argv[2])], int(sys.argv[3]))))
    else:
        main()
