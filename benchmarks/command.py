"""Where the command's time goes: `python benchmarks/command.py`.

Prints its start-up against that of NumPy, and the CPU time of each step of `agony-rs fluc` on a
large CSV file. With `--quick` it leaves out the ten million rows.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import reading

import agony_rs
from agony_rs._cli.output import writer
from agony_rs._methods.read import read_edges


def csv_file(folder, rows):
    return next(path for kind, path in reading.write(folder, rows) if kind.startswith("CSV"))


def process_seconds(*arguments):
    """The CPU time of a fresh interpreter."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *arguments], **quiet)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    assert process.returncode == 0
    return usage.ru_utime + usage.ru_stime


def start_up(folder):
    commands = [("-c", "import numpy"), ("-m", "agony_rs", "static", csv_file(folder, 1000))]
    rounds = [[process_seconds(*command) for command in commands] for _ in range(15)]
    numpy, ours = map(min, zip(*rounds, strict=True))
    print(f"static on 1,000 rows: {ours:.3f} s, {ours / numpy:.2f} times `import numpy`\n")


def steps(folder, rows):
    """The seconds of reading, solving and writing."""
    path, write = csv_file(folder, rows), writer(str(folder / "ranks.csv"), [], has_ranks=True)
    start = time.process_time()
    edges = read_edges(path)
    read = time.process_time()
    result = agony_rs.agony_fluc(edges)
    solved = time.process_time()
    write(edges, result)
    return read - start, solved - read, time.process_time() - solved


def main():
    with tempfile.TemporaryDirectory() as name:
        start_up(Path(name))
        print("| Rows | Read | Solve | Write |\n|--:|--:|--:|--:|")
        for rows in [10**6] if "--quick" in sys.argv else [10**6, 10**7]:
            seconds = " | ".join(f"{step:.2f} s" for step in steps(Path(name), rows))
            print(f"| {rows:,} | {seconds} |", flush=True)


if __name__ == "__main__":
    main()
