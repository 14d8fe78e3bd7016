"""Tables 2 and 3 of Tatti's "Dynamic hierarchies in temporal directed networks", beside ours.

    AGONY_RS_DATA=FOLDER python examples/paper_tables.py [Enron Reply Retweet Mention NHL]

Enron needs the `datasets` extra. FOLDER holds the others:

- raw/nhl_20152016_res.csv, from github.com/damelch/nhl_stuff.
- higgs_reply.csv.gz, higgs_retweet.csv.gz and higgs_mention.csv.gz: the rows marked RE, RT and MT
  in snap.stanford.edu/data/higgs-twitter.html (De Domenico, Lima, Mougel and Musolesi, 2013), as in
  `zcat higgs-activity_time.txt.gz | grep RE | cut -d' ' -f1-3 | gzip > higgs_reply.csv.gz`.
"""

import os
import sys
from pathlib import Path

import numpy as np

import agony_rs

DIFFERENCES = """
Where the paper differs:
- Its "score" is the agony alone, without the term for fluctuation, and it drops self loops.
- Its text gives lam=2 for NHL, but its figures are those of lam=5, which is used here.
- Its Enron has 146 people and 105,522 edges. The public copy has 184 and 125,235, so those rows
  cannot be compared.
- Its method for seg ("seg" here) is a heuristic with many ties to break. Ours gives the published
  figures on NHL; on the Higgs networks it has up to 3% more agony, and far fewer changes.
- "search" is the default method of agony_seg, beside the same published figures."""

# The file, the resolution of time and lam.
SETTINGS = {
    "Enron": (None, "1D", 2),
    "Reply": ("higgs_reply.csv.gz", "1h", 1),
    "Retweet": ("higgs_retweet.csv.gz", "1h", 1),
    "Mention": ("higgs_mention.csv.gz", "1h", 1),
    "NHL": ("raw/nhl_20152016_res.csv", "1D", 5),
}
COLUMNS = ("agony", "levels", "fluc", "maxdiff", "change")
# Those columns for the static ranks, fluc and seg.
PUBLISHED = {
    "Enron": ((57054, 6), (21434, 9, 28.2, 3.2, 21.8), (50393, 7, 1, 1, 0.66)),
    "Reply": ((6017, 13), (5401, 12, 0.013, 0.012, 0.01), (4147, 16, 0.43, 0.43, 0.36)),
    "Retweet": ((2629, 23), (1384, 21, 0.003, 0.003, 0.002), (1070, 18, 0.17, 0.17, 0.13)),
    "Mention": ((12756, 20), (10082, 19, 0.016, 0.014, 0.011), (8219, 18, 0.3, 0.3, 0.2)),
    "NHL": ((2090, 2), (1414, 4, 2.7, 1.5, 2.6), (1883, 4, 0.73, 0.73, 0.5)),
}


def figures(h):
    """Table 2's agony and levels, and table 3's means over the vertices that have a rank."""
    if isinstance(h, agony_rs.Hierarchy):
        return h.agony, h.levels
    starts = np.unique(h.vertex, return_index=True)[1]
    spans = np.maximum.reduceat(h.rank, starts) - np.minimum.reduceat(h.rank, starts)
    means = np.array([h.fluctuation, spans.sum(), h.changes]) / len(starts)
    return h.agony, h.levels, *(float(f"{mean:.3g}") for mean in means)


def compare(name):
    file, resolution, lam = SETTINGS[name]
    path = file and Path(os.environ.get("AGONY_RS_DATA", "."), file)
    if path and not path.is_file():
        sys.exit(f"{path} is missing.\n\n{__doc__}")
    g = agony_rs.read(path) if path else agony_rs.datasets.enron()
    static, fluc, seg = PUBLISHED[name]
    for method, h, published in (
        ("static", g.agony(), static),
        ("fluc", g.agony_fluc(lam, bin=resolution), fluc),
        ("seg", g.agony_seg(method="paper", bin=resolution), seg),
        ("search", g.agony_seg(bin=resolution), seg),
    ):
        cells = zip(figures(h), published, strict=True)
        print(f"{name:8}{method:7}", *(f"{ours:>8,} {f'({its:,})':8}" for ours, its in cells))


names = sys.argv[1:] or SETTINGS
if not set(names) <= set(SETTINGS):
    sys.exit(__doc__)
print(f"{'ours (paper)':15}", *(f"{column:>8} {'':8}" for column in COLUMNS))
for name in names:
    compare(name)
print(DIFFERENCES)
