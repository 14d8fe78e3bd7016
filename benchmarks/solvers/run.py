"""Our solver against LEMON and OR-Tools, on the same arcs in one run. Writes results/peers.md.

    python benchmarks/solvers/run.py [--generated] [--cap SECONDS] [--only TEXT ...]

It needs cargo, a C++ compiler with LEMON's headers (Debian: liblemon-dev), OR-Tools and pandas.
Every solver runs on one thread in a process of its own, and reports its best time from arcs to
answer over half a second of repeats. A peer is stopped at the cap, or once it is slower than an
earlier one. `--generated` runs ladders, cycles and planted networks instead.
With that or `--only`, no file is written.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from statistics import geometric_mean

import problems
from report import Report, is_chosen

HERE = Path(__file__).parent
PEERS = ["Cost scaling", "OR-Tools", "Simplex"]


@dataclass(frozen=True)
class Row:
    case: problems.Case
    arcs: int
    ours: float
    peers: list[tuple[float, bool]]  # the seconds, and whether the peer was stopped by then

    @property
    def ratio(self) -> float:
        """How many times faster than the fastest peer, at least."""
        return min(self.peers)[0] / self.ours

    def cells(self) -> list[str]:
        peers = ["> " * stopped + _ms(seconds) for seconds, stopped in self.peers]
        ratio = "> " * min(self.peers)[1] + f"{self.ratio:.1f}"
        return [self.case.name, f"{self.arcs:,}", _ms(self.ours), *peers, ratio]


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
    return [next(filter(None, built))], [[lemon, "scaling"], or_tools, [lemon, "simplex"]]


def measure(
    case: problems.Case, ours: list[str], peers: list[list[str]], folder: Path, cap: float
) -> Row:
    nodes, arcs = case.problem()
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

    one_thread = seconds(ours, "ours", None, RAYON_NUM_THREADS="1")
    others = []
    for peer in peers:
        try:  # with time to start, and to read the file
            others.append((seconds(peer, "peers", cap + 1), False))
            cap = min(cap, max(0.5, others[-1][0]))
        except subprocess.TimeoutExpired:
            others.append((cap, True))
    return Row(case, len(arcs), one_thread, others)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cap", type=float, default=30, help="seconds that a peer may take")
    parser.add_argument(
        "--only", nargs="+", default=[], help="run what has one in its name or group"
    )
    parser.add_argument("--generated", action="store_true", help="run the generated networks")
    options = parser.parse_args()
    usual = chain(problems.real(), problems.deep(), problems.random_arcs())
    every = problems.generated() if options.generated else usual
    cases = [case for case in every if is_chosen(f"{case.name} {case.group}", options.only)]
    if not cases:
        parser.error(f"no problem has {options.only!r} in its name")

    whole = not (options.only or options.generated)
    report = Report("peers", "Milliseconds for one solve", whole=whole)
    report.table(["Problem", "Arcs", "Ours", *PEERS, "Times faster"])
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        ours, peers = build(Path(folder))
        for case in cases:
            rows.append(measure(case, ours, peers, Path(folder), options.cap))
            report.row(rows[-1].cells())

    report.table(["Against the fastest peer", "Times faster"])
    for group in dict.fromkeys(case.group for case in cases):
        ratios = [row.ratio for row in rows if row.case.group == group]
        name = f"{group}, geometric mean" if len(ratios) > 1 else group
        report.row([name, f"{geometric_mean(ratios):.1f}"])
    worst = min(rows, key=lambda row: row.ratio)
    report.row([f"the worst problem of all ({worst.case.name})", f"{worst.ratio:.1f}"])
    report.save()


if __name__ == "__main__":
    main()
