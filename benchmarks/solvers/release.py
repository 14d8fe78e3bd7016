"""Each workload's time as a ratio to the last release's. Above 1, this version is slower.

    python benchmarks/solvers/release.py [--quick] [--against COMMIT] [--edges COUNT ...]
                                         [--only TEXT ...]

The release is built once, into build/releases. The two versions take turns on the workloads of
workloads.py, and the best time of each counts. `--quick` gives every workload a tenth of its edges
and one turn.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from report import Report, is_chosen
from workloads import MILLION, WORKLOADS, Workload, measure

LAST_RELEASE = "e930b32"
ROOT = Path(__file__).resolve().parents[2]


def built(commit: str) -> Path:
    """The folder from which that commit's package can be imported."""
    name = subprocess.check_output(["git", "rev-parse", "--short=7", commit], cwd=ROOT, text=True)
    package = ROOT / "build" / "releases" / name.strip()
    if not (package / "agony_rs").exists():
        print(f"Building {commit}; that takes a minute or two.", file=sys.stderr)
        with tempfile.TemporaryDirectory() as sources:
            archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", sources], input=archive, check=True)
            install = ["pip", "install", "--quiet", "--no-deps", "--target", str(package), sources]
            subprocess.run([sys.executable, "-m", *install], check=True)
    return package


def compare(workload: Workload, edges: int, release: Path, turns: int) -> list[str]:
    times = [
        (measure(workload, edges, release)[0], measure(workload, edges)[0]) for _ in range(turns)
    ]
    then, now = map(min, zip(*times, strict=True))
    return [workload.name, f"{edges:,}", f"{then:.3g}", f"{now:.3g}", f"{now / then:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="small networks, in a few minutes")
    parser.add_argument("--against", default=LAST_RELEASE, help="the commit to compare with")
    parser.add_argument("--edges", type=int, nargs="+", help="sizes in place of the usual ones")
    parser.add_argument("--only", nargs="+", default=[], help="run what has one in its name")
    options = parser.parse_args()
    workloads = [workload for workload in WORKLOADS if is_chosen(workload.name, options.only)]
    if not workloads:
        parser.error(f"no workload has one of {options.only} in its name")

    release = built(options.against)
    report = Report("release", "Seconds beside a release", whole=False)
    report.table(["Work", "Edges", f"{options.against} (s)", "Now (s)", "Ratio"])
    for workload in workloads:
        usual = (workload.edges or MILLION) // (10 if options.quick else 1)
        for edges in options.edges or [usual]:
            report.row(compare(workload, edges, release, 1 if options.quick else workload.repeats))


if __name__ == "__main__":
    main()
