"""How fast files are read: `python benchmarks/reading.py`.

With `--quick` it leaves out the ten million rows.
"""

import gzip
import io
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

import agony_rs
from agony_rs._methods.read import read_edges

MILLION = 1_000_000


def edges(rows):
    """Fifteen edges per vertex, at random seconds of three years."""
    random = np.random.default_rng(0)
    source, target = random.integers(rows // 15, size=(2, rows))
    seconds = 1_600_000_000 + random.integers(10**8, size=rows)
    return source, target, seconds, random.integers(1, 1000, rows) / 10


def write(folder, rows):
    """Yields each kind of file, once it is written."""
    source, target, seconds, weight = edges(rows)
    path = folder / "edges"

    def as_text(table, **settings):
        options = pyarrow.csv.WriteOptions(quoting_style="none", **settings)
        pyarrow.csv.write_csv(table, path, options)

    as_text(pa.table([source, target, seconds], list("uvt")), include_header=False, delimiter=" ")
    yield "SNAP list, Unix seconds", path
    names = [
        pc.binary_join_element_wise("user", pc.cast(x, "string"), "") for x in (source, target)
    ]
    header = ["source", "target", "time", "weight"]
    table = pa.table([*names, seconds.astype("M8[s]"), weight], header)
    as_text(table)
    yield "CSV: names, ISO times, weights", path
    path.write_bytes(gzip.compress(path.read_bytes(), compresslevel=1))
    yield "the same, gzipped", path
    pyarrow.parquet.write_table(table, path)
    yield "the same as Parquet", path


def first_call(call, path):
    """The CPU time of a call. Each gets a new process: memory that is used again is faster."""
    call = {"edges": read_edges, "graph": agony_rs.read}[call]
    call(io.StringIO("source,target,time\nann,bob,2024-01-31"))  # Imports what the call needs.
    start = time.process_time()
    call(path)
    return time.process_time() - start


def fastest(call, path, rounds):
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return min(pool.map(first_call, [call] * rounds, [path] * rounds))


def measure(rows, rounds):
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, path in write(Path(folder), rows):
            times[name] = fastest("edges", path, rounds)
            if name.startswith("SNAP"):
                times["the same, as an igraph graph"] = fastest("graph", path, 1)
    return times


def main():
    small = measure(MILLION, rounds=3)
    large = {} if "--quick" in sys.argv else measure(10 * MILLION, rounds=2)
    print("| File | 1 million rows | 10 million | Ratio |\n|---|--:|--:|--:|")
    for name, seconds in small.items():
        more = f"{large[name]:.1f} s | {large[name] / seconds:.1f}" if large else " | "
        print(f"| {name} | {seconds:.2f} s | {more} |")


if __name__ == "__main__":
    main()
