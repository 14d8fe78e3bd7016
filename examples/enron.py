"""Enron's e-mail before and after the company's collapse, and what its ranks do and do not show.

    python examples/enron.py [FOLDER FOR THE FILES]

Needs the extras `datasets` and `plot`. The data is enron.rda of github.com/igraph/igraphdata
(Priebe, Conroy, Marchette and Park, 2005; CC BY-SA 4.0). It is downloaded, unless the folder that
AGONY_RS_DATA names has a copy.

An edge runs from the sender of a mail to each recipient. What the output shows:

- These ranks measure who sends more than comes back. They are not the organisation chart: chief
  executives stand no higher than employees. Counting who writes to a person tells the two apart.
  "M Smith", alone on top in January 2002, sent a few mails and got none.
- The order is more than chance, and so is its change over time.
- At `lam=1` most people are on another level after the collapse. But so they are after the four
  months before it, and few of all the moves have evidence. The picture colours only those.
- The moves that have evidence do not gather at the collapse.
"""

import sys
from datetime import date
from pathlib import Path

import numpy as np

import agony_rs

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
# The loss that began the collapse was announced on 16 October 2001; bankruptcy came on 2 December.
COLLAPSE = date(2001, 10, 16)
EARLIER, BEFORE, AFTER = "2001-05-31", "2001-09-30", "2002-01-31"

g = agony_rs.datasets.enron(clean=True)  # People instead of addresses, and each mail once.
h = g.agony_fluc(lam=1)
g.vs["rank"] = h  # A {day: rank} dict for each person.
print(h)
day, rank = max(g.vs.find("Kenneth Lay")["rank"].items())
print(f"Kenneth Lay had rank {rank} on {day}, the last day of his mail.")

moves = h.moves()
h.plot(kind="layers", at=[BEFORE, AFTER], moves=moves).savefig(folder / "enron.png", dpi=200)
h.write_gexf(folder / "enron.gexf")
del g.vs["rank"]  # GraphML cannot hold a dict. It holds what annotate writes.
h.annotate(g)
g.write_graphml(str(folder / "enron.graphml"))

print("\n1. What the ranks measure.")
months = h.standings(every="1mo")
people = g.vs.select(lambda person: person["name"] in months.name)
standing = np.array([months.standing[months.name == name].mean() for name in people["name"]])
likeness = np.corrcoef(standing, np.divide(people.outdegree(), people.degree()))[0, 1]
print(f"Mean standing and the share of one's mail that one has sent correlate at {likeness:.2f}.")
titles = np.array([(title or "").split(",")[0] for title in people["title"]])
senders = np.array([len(set(person.predecessors())) for person in people])
print(f"  {'title':<16}people  mean standing  people who wrote to each")
for title in ("CEO", "President", "Vice President", "Director", "Manager", "Employee", "Trader"):
    own = titles == title
    print(f"  {title:<16}{own.sum():6}{standing[own].mean():15.2f}{senders[own].mean():26.1f}")

print("\n2. Is there an order, and does it change? Each mail is shuffled whole.")
for null in ("direction", "dyad_time"):
    print(g.agony_test(lam=1, null=null, draws=39))

print("\n3. Did the collapse move people?")
for start, end in ((EARLIER, BEFORE), (BEFORE, AFTER)):
    one, other = ({v["name"]: v["level"] for v in h.snapshot(t).vs} for t in (start, end))
    changed = [one[name] != other[name] for name in one.keys() & other.keys()]
    print(f"From {start} to {end}, {sum(changed)} of {len(changed)} people changed level.")
evident = moves.time[moves.q <= 0.05]
mails = dict(zip(g.es["event"], g.es["time"], strict=True)).values()
print(f"Of {len(moves):,} moves, {len(evident)} have evidence.")
for what, days in (("those", evident), ("the mails", mails)):
    print(f"From {COLLAPSE} on: {np.mean([day >= COLLAPSE for day in days]):.0%} of {what}.")

print(f"\nenron.png, enron.gexf and enron.graphml are in {folder.resolve()}")
