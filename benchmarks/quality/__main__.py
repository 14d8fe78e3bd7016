"""How good the ranks are: `python benchmarks/quality [TABLE ...]`.

Prints the tables of docs/quality.md: forecasts, held-out, speed, tennis and planted. All but the
last need the real data in AGONY_RS_DATA, and `pip install -r benchmarks/quality/requirements.txt`.
If AGONY_RS_PEERS names a folder, what the peers predicted is kept there for the next run.
"""

import os
import sys
from importlib import import_module
from pathlib import Path

MODULES = {
    "forecasts": "rolling",
    "held-out": "contests",
    "speed": "speed",
    "tennis": "tennis",
    "planted": "planted",
}


def main(tables):
    folder = os.environ.get("AGONY_RS_DATA")
    if not set(tables) <= set(MODULES):
        sys.exit(__doc__)
    if set(tables) != {"planted"} and not folder:
        sys.exit("Set AGONY_RS_DATA to the folder of the real data, or ask for `planted` alone.")
    for table in tables:
        print(f"\n{table}\n")
        import_module(MODULES[table]).main(*[] if table == "planted" else [Path(folder)])


if __name__ == "__main__":
    main(sys.argv[1:] or MODULES)
