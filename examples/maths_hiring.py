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

# All departments would be a tangle. Each of these ten gets a column, which has room for its name.
best = snapshot.subgraph(surely_highest(2000, 10))
columns = sorted(best.vs["x"])
figure, ax = pyplot.subplots(figsize=(9, 5.5), layout="constrained")
igraph.plot(
    best,
    target=ax,
    layout=[(columns.index(v["x"]), v["strength"]) for v in best.vs],
    vertex_label=best.vs["name"],
    vertex_label_size=8,
    vertex_size=70,
    vertex_color="#DDE8F0",
    vertex_frame_width=0,
    edge_color=["#D55E00" if upset else "#A0A0A0" for upset in best.es["upset"]],
    edge_width=[0.3 * hires for hires in best.es["weight"]],
    edge_arrow_size=8,
    edge_arrow_width=8,
    edge_curved=0.08,
)
low, high = min(best.vs["strength"]), max(best.vs["strength"])
ax.set(aspect="auto", ylim=(low - 0.15, high + 0.15), ylabel="strength in 2000 (log-odds)")
ax.yaxis.set_major_locator(pyplot.AutoLocator())
ax.set_title("From PhD to post, 1991 to 2000; orange goes to a department that stands higher")
figure.savefig("hiring-igraph.png", dpi=150)

h.plot(vertices=["Princeton", "Berkeley", "Stanford"]).savefig("hiring-rise.png", dpi=200)
names = surely_highest(1950, 20) + surely_highest(2000, 20)
h.plot(at=[1950, 2000], vertices=names, window=10).savefig("hiring-layers.png", dpi=200)
print("The pictures are hiring-*.png")
