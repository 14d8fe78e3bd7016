"""The prestige of American mathematics departments from 1946 to 2006, in igraph from start to end.

    python examples/maths_hiring.py [FILE]

Needs the `plot` extra. FILE has the columns source, target, year and count: how many mathematicians
with a PhD from the source had a student of their own graduate at the target in that year. The data
is from Taylor, Myers, Clauset, Porter and Mucha, "Eigenvector-based centrality measures for
temporal networks", 2015. It is `data/PhD Exchange Network Data` of
github.com/PhilChodrow/prestige_reinforcement, with names put for the schools' numbers. Without
FILE, maths_hiring.csv is looked for in the folder `raw` of AGONY_RS_DATA.

Departments hire from those that they look up to, so here an edge does mean "above". Berkeley and
Stanford are outside the first eight in 1950, and among the first four in 2000. Each has a rise with
evidence, and Princeton a fall.
"""

import os
import re
import sys
from pathlib import Path

import igraph
from matplotlib import pyplot

import agony_rs

default = Path(os.environ.get("AGONY_RS_DATA", "."), "raw", "maths_hiring.csv")
path = Path(sys.argv[1]) if len(sys.argv) > 1 else default
if not path.is_file():
    sys.exit(f"{path} is missing.\n\n{__doc__}")

g = agony_rs.read(path)  # An igraph.Graph, with `time` and `weight` on its edges.
SHORT = {
    "University of California, Berkeley": "Berkeley",
    "University of California, Los Angeles": "UCLA",
    "Massachusetts Institute of Technology": "MIT",
    "California Institute of Technology": "Caltech",
    "New York University": "NYU",
    "Washington University": "Washington (St. Louis)",
}
filler = re.compile(r"^(The )?University of |^The | University$")
g.vs["name"] = [SHORT.get(name) or filler.sub("", name) for name in g.vs["name"]]

h = g.agony_ratings()


def surely_highest(year, count):
    """By the low end of the interval, so that a few lucky hires put no small department on top."""
    standings = h.standings(year)
    return standings.name[(-standings.low).argsort()[:count]].tolist()


for year in (1950, 1975, 2000):
    print(f"{year}: {', '.join(surely_highest(year, 8))}")
print(h.moves())

# A snapshot is an ordinary graph, so igraph can measure it, cut it and draw it.
snapshot = h.snapshot(2000, window=10)
upward = sum(snapshot.es.select(upset=True)["weight"]) / sum(snapshot.es["weight"])
print(f"\nFrom 1991 to 2000, {upward:.0%} of the hires came from a department that stands lower.")
print(f"The levels of 2000, from the top, hold {h.clustering(2000).sizes()} departments.")

figure, ax = pyplot.subplots(figsize=(7, 5), layout="constrained")
igraph.plot(
    h.clustering(2000, window=10),
    target=ax,
    layout=h.layout(2000),
    palette=igraph.GradientPalette("#0B4F82", "#DDE8F0", len(h.clustering(2000))),
    vertex_size=[6 + 2 * placed**0.5 for placed in snapshot.strength(mode="out", weights="weight")],
    vertex_frame_width=0.4,
    edge_color=["#D55E0080" if upset else "#88888830" for upset in snapshot.es["upset"]],
    edge_width=0.5,
    edge_arrow_size=0,
    autocurve=False,
)
ax.invert_yaxis()
ax.set_title("Hires from 1991 to 2000; orange ones came from a department that stands lower")
figure.savefig("hiring-igraph.png", dpi=150)

h.plot(vertices=["Princeton", "Berkeley", "Stanford"]).savefig("hiring-rise.png", dpi=200)
names = surely_highest(1950, 20) + surely_highest(2000, 20)
h.plot(at=[1950, 2000], vertices=names, window=10).savefig("hiring-layers.png", dpi=200)
print("The pictures are hiring-*.png")
