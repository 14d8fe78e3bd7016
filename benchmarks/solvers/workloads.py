"""The calls that users wait for, timed beside another build. Writes results/workloads.md.

    python benchmarks/solvers/workloads.py [--against FOLDER] [--only TEXT]

FOLDER holds the other build's package `agony_rs`: `pip install --no-deps --target FOLDER ...`.
Each call runs in a fresh process, on a planted network, and the run fails unless both builds give
the same result. Memory is the peak resident size during the call less that before it, which only
Linux can tell.
"""

import argparse
import cProfile
import hashlib
import json
import os
import pstats
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import problems
from report import Report

MILLION = 1_000_000
COLUMNS = {"source": "source", "target": "target", "progress": False}


@dataclass(frozen=True)
class Workload:
    name: str
    edges: int
    run: Callable[[Path], dict[str, Any]]  # from a folder with the input, to the figures
    repeats: int = 1
    threads: str | None = None


def resident(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def digest(*values: Any) -> str:
    return hashlib.sha256(b"".join(np.asarray(x, float).tobytes() for x in values)).hexdigest()


def call(name: str, answer: Callable[[Any], Any], **options: Any) -> Callable[[Path], Any]:
    """Times one public call on a data frame. `answer` picks what both builds must agree on."""

    def run(folder: Path) -> dict[str, Any]:
        import agony_rs

        function = getattr(agony_rs, name)
        frame = pd.DataFrame(dict(np.load(folder / "edges.npz")))
        Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
        before, start = resident("VmRSS"), time.perf_counter()
        result = function(frame, **COLUMNS, **options)
        seconds, memory = time.perf_counter() - start, resident("VmHWM") - before
        note = f"{memory / len(frame):.0f} bytes per edge"
        return {"seconds": seconds, "answer": digest(*answer(result)), "note": note}

    return run


def start_up(folder: Path) -> dict[str, Any]:
    """The whole process of the command, beside one that only imports NumPy."""

    def seconds(*arguments: str) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        return time.perf_counter() - start

    command = ["-m", "agony_rs", "static", str(folder / "edges.csv")]
    rounds = [(seconds(*command), seconds("-c", "import numpy")) for _ in range(7)]
    ours, numpy = np.min(rounds, axis=0)
    return {"seconds": ours, "answer": "", "note": f"{ours / numpy:.2f} times `import numpy`"}


def file_to_file(folder: Path) -> dict[str, Any]:
    """The command in this process, and what its solve and its summary take of that."""
    sys.argv[1:] = ["fluc", str(folder / "edges.csv"), "--lam", "1", "-o", str(folder / "out.csv")]
    start = time.perf_counter()
    with cProfile.Profile() as profile, suppress(SystemExit):
        runpy.run_module("agony_rs", run_name="__main__")
    seconds = time.perf_counter() - start
    (folder / "out.csv").unlink()  # fails if the command did
    calls = pstats.Stats(profile).stats.items()
    solve, summary = (
        max(figures[3] for (*_, function), figures in calls if function == name)
        for name in ("agony_fluc", "summary")
    )
    rest = seconds - solve - summary
    note = f"solving {solve:.2f} s, summary {summary:.2f} s, reading and writing {rest:.2f} s"
    return {"seconds": seconds, "answer": "", "note": note}


fluc = call("agony_fluc", lambda h: [h.rank], lam=1)
auto = call("agony_fluc", lambda h: [h.rank, h.lam], lam="auto", seed=0)
path = call("agony_path", lambda path: [path.agony, path.fluctuation])
eras = call("agony_eras", lambda h: [h.rank], eras=3)
WORKLOADS = [
    Workload("`agony_fluc`, one thread", MILLION, fluc, repeats=3, threads="1"),
    Workload("`agony_fluc`", MILLION, fluc, repeats=3),
    Workload("`agony_fluc`", 10 * MILLION, fluc),
    Workload('`lam="auto"`', 200_000, auto),
    Workload("`agony_path`", 200_000, path),
    Workload("`agony_eras(3)`", 20_000, eras),
    Workload("`agony-rs static`", 1_500, start_up),
    Workload("`agony-rs fluc`, CSV to CSV", MILLION, file_to_file),
    Workload("`agony-rs fluc`, CSV to CSV", 10 * MILLION, file_to_file),
]


def write_input(workload: Workload, folder: Path) -> None:
    planted = problems.planted(workload.edges, degree=15, times=300)
    columns = {"source": planted.source, "target": planted.target, "time": planted.time}
    if workload.run in (start_up, file_to_file):
        pd.DataFrame(columns).to_csv(folder / "edges.csv", index=False)
    else:
        np.savez(folder / "edges.npz", **columns)


def measure(workload: Workload, folder: Path, build: Path | None) -> dict[str, Any]:
    """The figures of one run in a process of its own."""
    # An installed package has its bytecode, so let the first run write it.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    if build:
        environment["PYTHONPATH"] = str(build)
    if workload.threads:
        environment["RAYON_NUM_THREADS"] = workload.threads
    command = [sys.executable, __file__, "--child", str(WORKLOADS.index(workload)), str(folder)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{workload.name} failed:\n{done.stderr}")
    return dict(json.loads(done.stdout))


def row(workload: Workload, builds: list[Path | None]) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        write_input(workload, Path(name))
        rounds = [
            [measure(workload, Path(name), build) for build in builds]
            for _ in range(workload.repeats)
        ]
    if len({figures["answer"] for runs in rounds for figures in runs}) > 1:
        sys.exit(f"{workload.name}: the results differ.")
    best = [min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds, strict=True)]
    cells = [workload.name, f"{workload.edges:,}"]
    for figures in best:
        cells += [f"{figures['seconds']:.2f}", figures["note"]]
    return cells + [f"{other['seconds'] / best[0]['seconds']:.1f}" for other in best[1:]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", type=Path, help="the folder with another build's package")
    parser.add_argument("--only", default="", help="run the workloads with this in their name")
    options = parser.parse_args()
    if options.against and not (options.against / "agony_rs").is_dir():
        parser.error(f"{options.against} has no folder agony_rs")
    chosen = [workload for workload in WORKLOADS if options.only in workload.name]
    if not chosen:
        parser.error(f"no workload has {options.only!r} in its name")

    builds: list[Path | None] = [None, options.against.resolve()] if options.against else [None]
    other = ["Other build", "", "Times faster"] if options.against else []
    report = Report("workloads", "The calls that users wait for", whole=not options.only)
    report.table(["Work", "Edges", "Seconds", "", *other])
    for workload in chosen:
        report.row(row(workload, builds))
    report.save()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        print(json.dumps(WORKLOADS[int(sys.argv[2])].run(Path(sys.argv[3]))))
    else:
        main()
