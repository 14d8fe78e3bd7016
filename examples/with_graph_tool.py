"""Ranks in graph-tool: property maps in, a filtered view, and property maps out.

graph-tool is not on PyPI, so install agony-rs into the Python that has it. On Debian, in a clone:

    /usr/bin/python3 -m venv --system-site-packages env && env/bin/pip install .
    env/bin/python examples/with_graph_tool.py

The data is generated.
"""

import graph_tool as gt

import agony_rs

# Any graph-tool graph will do. This one is the generated company, with days as numbers.
company = agony_rs.datasets.company()
g = gt.Graph()
g.add_vertex(company.vcount())
g.vp["name"] = g.new_vp("string", vals=company.vs["name"])
g.ep["time"] = g.new_ep("int")
mails = [(*mail.tuple, mail["time"].timetuple().tm_yday) for mail in company.es]
g.add_edge_list(mails, eprops=[g.ep.time])

h = g.agony_fluc(lam=5)
print(h, end="\n\n")
for name, day, before, after, _ in h.change_points().tolist():
    print(f"{name} went from rank {before} to {after} on day {day}")

# A view is ranked as it is seen.
first_quarter = gt.GraphView(g, efilt=g.ep.time.fa <= 91)
print(f"\nThe first quarter alone: {first_quarter.agony()!r}")

# The result becomes property maps, which can filter the graph and are saved with it.
h.annotate(g)
against_the_order = gt.GraphView(g, efilt=g.ep.agony.fa > 0)
print(f"{against_the_order.num_edges()} of {g.num_edges()} mails do not point down")

# A snapshot says which vertex of the graph each of its own is.
june = h.snapshot(181)
g.vp["pos"] = g.new_vp("vector<double>")
for vertex, place in zip(june.vs["vertex"], h.layout(181), strict=True):
    g.vp.pos[vertex] = place  # For graph_tool.draw.graph_draw(g, pos=g.vp.pos).
g.save("company.graphml")
print("The annotated graph is company.graphml")
