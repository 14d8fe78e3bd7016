"""Our solver against LEMON and OR-Tools, on the same arcs in one run. Prints Markdown tables.

    python benchmarks/solvers/run.py [--cap SECONDS] [--only TEXT]

It needs cargo, a C++ compiler with LEMON's headers (Debian: liblemon-dev), OR-Tools and pandas.
Every solver runs in a process of its own, and reports its best time from arcs to answer over one
second of repeats.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import timeit
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import problems

from agony_rs import _core

HERE = Path(__file__).parent
PEERS = ["simplex", "cost scaling", "OR-Tools"]


@dataclass(frozen=True)
class Row:
    case: problems.Case
    arcs: int
    reduction: float
    one_thread: float
    all_threads: float
    peers: list[float | None]  # None where the peer ran into the cap
    cap: float

    @property
    def ratio(self) -> float:
        """How many times faster than the fastest peer, at least, on one thread."""
        return min(self.cap if peer is None else peer for peer in self.peers) / self.one_thread

    def __str__(self) -> str:
        peers = [f"> {_ms(self.cap)}" if peer is None else _ms(peer) for peer in self.peers]
        ours = map(_ms, [self.reduction, self.one_thread, self.all_threads])
        ratio = f"{'' if any(self.peers) else '> '}{self.ratio:.1f}"
        return f"| {' | '.join([self.case.name, f'{self.arcs:,}', *ours, *peers, ratio])} |"


def _ms(seconds: float) -> str:
    return f"{seconds * 1e3:,.0f}" if seconds >= 0.01 else f"{seconds * 1e3:.2g}"


def build(folder: Path) -> tuple[list[str], list[list[str]]]:
    """Our command and those of the peers. Each takes a problem file."""
    cargo = ["cargo", "build", "--release", "--bench", "driver", "--message-format=json", "-q"]
    messages = subprocess.run(cargo, cwd=HERE, check=True, stdout=subprocess.PIPE).stdout
    built = [json.loads(line).get("executable") for line in messages.splitlines()]
    lemon = str(folder / "lemon")
    flags = ["-O3", "-DNDEBUG", "-std=c++17", "-w"]
    subprocess.run(["c++", *flags, HERE / "lemon.cpp", "-o", lemon, "-llemon"], check=True)
    or_tools = [sys.executable, str(HERE / "or_tools.py")]
    return [next(filter(None, built))], [[lemon, "simplex"], [lemon, "scaling"], or_tools]


def measure(
    case: problems.Case, ours: list[str], peers: list[list[str]], folder: Path, cap: float
) -> Row:
    edges = case.edges()
    nodes, arcs = problems.reduce(edges, case.lam)
    problems.write(folder / "ours", nodes, arcs, case.k)
    problems.write(folder / "peers", *problems.with_limit(nodes, arcs, case.k))
    objectives = {case.objective} - {None}

    def seconds(command: list[str], file: str, timeout: float | None, **env: str) -> float:
        call = [*command, str(folder / file)]
        printed = subprocess.check_output(call, timeout=timeout, env=os.environ | env)
        objective, seconds = printed.split()
        objectives.add(int(objective))
        if len(objectives) > 1:
            sys.exit(f"{case.name}: {command} disagrees on the objective: {objectives}")
        return float(seconds)

    def capped(command: list[str]) -> float | None:
        try:  # two more seconds to start and to read the file
            return seconds(command, "peers", cap + 2)
        except subprocess.TimeoutExpired:
            return None

    one_thread = seconds(ours, "ours", None, RAYON_NUM_THREADS="1")
    all_threads = seconds(ours, "ours", None)
    others = [capped(peer) for peer in peers]
    return Row(case, len(arcs), reduction(edges, case), one_thread, all_threads, others, cap)


def reduction(edges: problems.Edges, case: problems.Case) -> float:
    """The seconds that our own reduction takes from edges to merged arcs."""
    source, target = edges.source.astype(np.uint32), edges.target.astype(np.uint32)
    time = np.unique(edges.time, return_inverse=True)[1].astype(np.uint32)
    vertices = int(max(source.max(), target.max())) + 1
    arguments = vertices, source, target, None if case.lam is None else time, edges.weight
    return min(timeit.repeat(lambda: _core.Network(*arguments), number=1, repeat=5))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cap", type=float, default=15, help="seconds that a peer may take")
    parser.add_argument("--only", default="", help="run the problems with this in their name")
    options = parser.parse_args()
    cases = [
        case for case in [*problems.real(), *problems.generated()] if options.only in case.name
    ]
    if not cases:
        parser.error(f"no problem has {options.only!r} in its name")

    header = ["Problem", "Arcs", "Reduction", "1 thread", "All threads", *PEERS, "Times faster"]
    rows = []
    with tempfile.TemporaryDirectory() as name:
        ours, peers = build(Path(name))
        print(f"| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
        for case in cases:
            rows.append(measure(case, ours, peers, Path(name), options.cap))
            print(rows[-1], flush=True)

    print("\n| Against the fastest peer, on one thread | Times faster |\n|---|--:|")
    for group in ["fluc", "static"]:
        if ratios := [row.ratio for row in rows if row.case.group == group]:
            print(f"| {group} on real data, geometric mean | {geometric_mean(ratios):.1f} |")
    worst = min(rows, key=lambda row: row.ratio)
    print(f"| the worst problem of all ({worst.case.name}) | {worst.ratio:.1f} |")


if __name__ == "__main__":
    main()
