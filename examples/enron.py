"""Enron's e-mail through the company's collapse, and what it does and does not show.

    python examples/enron.py [FOLDER FOR THE PICTURES]

Needs the extras `datasets` and `plot`. The data is enron.rda of github.com/igraph/igraphdata
(Priebe, Conroy, Marchette and Park, 2005; CC BY-SA 4.0). It is downloaded, unless the folder that
AGONY_RS_DATA names has a copy.

What the data shows:

- There is an order, and it changes: both tests give the least p-value that their draws allow. But
  it is loose. The score is below 0.5, and change adds two points to the accuracy on held-out mail.
  The tests take the recipients of one mail as independent, which flatters the p-values.
- Three quarters of the moves fall in 2001, the year of the collapse, which also has the most mail.
- It is not the organisation chart. Chief executives stand about where employees do, and Kenneth
  Lay and Jeffrey Skilling are in the middle. Writing to someone is weak evidence of standing above
  them: a high rank mostly belongs to those who send more mail than comes back.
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


def show_moves(moves):
    for name, month, before, after, gain in np.sort(moves, order="gain")[::-1][:6].tolist():
        who = f"{name} ({g.vs.find(name)['title'] or 'title unknown'})"
        verb = "rose" if after < before else "fell"
        print(f"  {month:%Y-%m}  {verb} from {before} to {after}, gain {gain:3}  {who}")


print("1. The price of a change is chosen by predicting held-out mail.")
h = g.agony_fluc(lam="auto", bin="1mo")
print(h)

print("\n2. Job titles by level, with the sender above the recipient.")
show_titles(h)
sent, received = np.array(g.outdegree(loops=False)), np.array(g.indegree(loops=False))
share_sent = sent[h.vertex] / (sent + received)[h.vertex]
likeness = np.corrcoef(share_sent, h.rank)[0, 1]
print(f"Rank and the share of one's mail that one has sent correlate at {likeness:.2f}.")

print("\n3. The moves that save most agony.")
moves = h.change_points()
show_moves(moves)
print("From August 2001, when Skilling resigned:")
show_moves(moves[[(month.year, month.month) >= (2001, 8) for month in moves.time]])
mails, moved = (Counter(day.year for day in days) for days in (g.es["time"], moves.time))
for year in sorted(mails):
    print(f"In {year}: {moved[year]} moves, {mails[year]:,} mails")

print("\n4. Few ranks are left open by ties (see 1), but other mail would move many.")
bootstrap = g.agony_bootstrap(h.lam, bin="1mo", draws=50)
print(bootstrap)

print("\n5. Is there an order, and does it change?")
# A test needs a price that was not fitted to the data.
for null in ("direction", "dyad_time"):
    print(g.agony_test(lam=5, null=null, bin="1mo", draws=39))

print("\n6. With the recipient above the sender.")
turned = g.copy()
turned.reverse_edges()
upside_down = turned.agony_fluc(h.lam, bin="1mo")
print(f"The objective is {upside_down.objective:,}, and was {h.objective:,}.")
print(f"The two sets of ranks correlate at {np.corrcoef(h.rank, upside_down.rank)[0, 1]:.2f}.")
show_titles(upside_down)

h.plot().savefig(pictures / "enron-ranks.png")
h.cross_validation.plot().savefig(pictures / "enron-lam.png")
bootstrap.plot(vertices=["kenneth.lay", "jeff.dasovich"]).savefig(pictures / "enron-people.png")
print(f"\nThree pictures, enron-*.png, are in {pictures.resolve()}")
