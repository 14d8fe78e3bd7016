"""How good the ranks are: `python benchmarks/quality [planted] [held-out] [forecast] [tennis]`.

Prints the tables of docs/quality.md. All but the first need the real data in AGONY_RS_DATA, and
`pip install pandas scipy springrank==0.0.10 whr==2.2.0`.
"""

import os
import sys
from pathlib import Path

import planted

TABLES = ("planted", "held-out", "forecast", "tennis")


def main(tables):
    folder = os.environ.get("AGONY_RS_DATA")
    if not set(tables) <= set(TABLES):
        sys.exit(__doc__)
    if set(tables) != {"planted"} and not folder:
        sys.exit("Set AGONY_RS_DATA to the folder of the real data, or ask for `planted` alone.")
    for table in tables:
        print(f"\n{table}\n")
        if table == "planted":
            planted.main()
        elif table == "tennis":
            import tennis

            tennis.main(Path(folder))
        else:
            import contests
            import scoring

            split = scoring.at_random if table == "held-out" else scoring.last_fifth
            contests.main(Path(folder), split)


if __name__ == "__main__":
    main(sys.argv[1:] or TABLES)
