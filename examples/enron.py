"""The hierarchy in Enron's e-mail, and its largest moves.

Needs the `datasets` extra. The data is downloaded from igraph's igraphdata repository, unless the
folder that AGONY_RS_DATA names has a copy of enron.rda.
"""

import numpy as np

import agony_rs

SHOWN = 5

g = agony_rs.datasets.enron()
h = g.agony_fluc(lam=1)
print(h)


def person(v):
    return f"{v['full_name'] or v['name']} ({v['title'] or 'title unknown'})"


day = "2001-10-01"
rank, mails = h.at(day), g.degree()
print(f"\nThe levels on {day}, each with its busiest people")
for level in np.unique(rank[rank >= 0]):
    members = sorted(np.flatnonzero(rank == level).tolist(), key=lambda v: -mails[v])
    print(f"  rank {level}: {len(members)} people")
    for v in members[:SHOWN]:
        print(f"      {person(g.vs[v])}")

print("\nThe largest moves")
moves = h.change_points()
for name, time, before, after, _ in moves[np.argsort(-abs(moves.after - moves.before))[:10]]:
    verb = "rose" if after < before else "fell"
    print(f"  {time}  {person(g.vs.find(name))} {verb} from {before} to {after}")
