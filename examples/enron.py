"""Enron's e-mail through the company's collapse, and what it does and does not show.

    python examples/enron.py [FOLDER FOR THE PICTURES]

Needs the extras `datasets` and `plot`. The data is enron.rda of github.com/igraph/igraphdata
(Priebe, Conroy, Marchette and Park, 2005; CC BY-SA 4.0). It is downloaded, unless the folder that
AGONY_RS_DATA names has a copy.

What the data shows:

- There is an order, and it changes: both tests give the least p-value that their draws allow. But
  it is loose. The score is below 0.5. The tests take the recipients of one mail as independent,
  which flatters the p-values.
- Most moves with evidence fall in 2001, the year of the collapse, which also has the most mail.
- It is not the organisation chart. Chief executives stand about where employees do. Writing to
  someone is weak evidence of standing above them: a high rank mostly belongs to those who send more
  mail than comes back.
- Reversing the edges, so that the recipient stands above, only turns the order upside down.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np

import agony_rs

pictures = Path(sys.argv[1] if len(sys.argv) > 1 else ".")

# Most rows repeat another to the second. The tests below would take each for new evidence.
rows = agony_rs.datasets.enron()
distinct = {
    mail: i for i, mail in enumerate(zip(rows.get_edgelist(), rows.es["sent"], strict=True))
}
g = rows.subgraph_edges(list(distinct.values()), delete_vertices=False)
print(f"{g.ecount():,} distinct mails in {rows.ecount():,} rows\n")
titles = np.array([(title or "unknown").split(",")[0] for title in g.vs["title"]])


def show_titles(h, day="2001-10-01"):
    """How many people of each title are on each level, two months before the bankruptcy."""
    rank = h.at(day)
    by_title = {title: rank[(titles == title) & (rank >= 0)] for title in sorted(set(titles))}
    print(f"  {'rank on ' + day:<20}", *(f"{level:3}" for level in range(h.levels)), " mean")
    for title, ranks in sorted(by_title.items(), key=lambda item: item[1].mean()):
        counts = np.bincount(ranks, minlength=h.levels)
        print(f"  {title:<20}", *(f"{count:3}" for count in counts), f"{ranks.mean():5.1f}")


print("1. The settings are chosen by predicting held-out mail.")
h = g.agony_auto(bin="1mo")
print(h)

print("\n2. Job titles by level, with the sender above the recipient.")
show_titles(h)
sent, received = np.array(g.outdegree(loops=False)), np.array(g.indegree(loops=False))
share_sent = sent[h.vertex] / (sent + received)[h.vertex]
likeness = np.corrcoef(share_sent, h.rank)[0, 1]
print(f"Rank and the share of one's mail that one has sent correlate at {likeness:.2f}.")

print("\n3. Who moved, and how surely.")
moves = h.moves()
print(moves)
days = g.es["time"], moves.time[moves.q <= 0.05]
mails, moved = (Counter(day.year for day in some) for some in days)
for year in sorted(mails):
    print(f"In {year}: {moved[year]} moves with evidence, {mails[year]:,} mails")

print("\n4. Few ranks are left open by ties (see 1), but other mail would move many.")
bootstrap = g.agony_bootstrap(**h.settings, draws=50)
print(bootstrap)

print("\n5. Is there an order, and does it change?")
# A test needs a price that was not fitted to the data.
for null in ("direction", "dyad_time"):
    print(g.agony_test(lam=5, null=null, bin="1mo", draws=39))

print("\n6. With the recipient above the sender.")
turned = g.copy()
turned.reverse_edges()
upside_down = turned.agony_fluc(**h.settings)
print(f"The objective is {upside_down.objective:,}, and was {h.objective:,}.")
print(f"The two sets of ranks correlate at {np.corrcoef(h.rank, upside_down.rank)[0, 1]:.2f}.")
show_titles(upside_down)

h.periods("1mo").plot().savefig(pictures / "enron-leaders.png")
moves.plot().savefig(pictures / "enron-moves.png")
bootstrap.plot(vertices=["kenneth.lay", "jeff.dasovich"]).savefig(pictures / "enron-people.png")
print(f"\nThree pictures, enron-*.png, are in {pictures.resolve()}")
