"""Time and memory of fluc at lam 1 on planted networks. Prints a Markdown table.

    python benchmarks/solvers/scale.py [EDGES ...]

Each size runs in a fresh process, through the public call on a data frame. Memory is the peak
resident size during the call less that before it, which only Linux can tell.
"""

import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import problems

import agony_rs


def resident(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def measure(edges: int) -> None:
    planted = problems.planted(edges, degree=15, times=300)
    columns = {"source": planted.source, "target": planted.target, "time": planted.time}
    frame = pd.DataFrame(columns)
    del planted, columns
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before, start = resident("VmRSS"), time.perf_counter()
    ranks = agony_rs.agony_fluc(frame, lam=1, source="source", target="target", progress=False)
    seconds, memory = time.perf_counter() - start, resident("VmHWM") - before
    if not ranks.verify():
        sys.exit("the proof does not hold")
    print(len(ranks.rank), seconds, memory / edges)


def main(sizes: list[int]) -> None:
    print("| Edges | Active pairs | Seconds | Times the row above | Bytes an edge |")
    print("|--:|--:|--:|--:|--:|")
    above = None
    for edges in sizes:
        printed = subprocess.check_output([sys.executable, __file__, "--one", str(edges)])
        pairs, seconds, memory = map(float, printed.split())
        growth = f"{seconds / above:.1f}" if above else ""
        print(f"| {edges:,} | {pairs:,.0f} | {seconds:.1f} | {growth} | {memory:.0f} |", flush=True)
        above = seconds


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        measure(int(sys.argv[2]))
    else:
        main([int(size) for size in sys.argv[1:]] or [1_000_000, 10_000_000])
