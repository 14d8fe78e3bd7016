"""The picture of the README, from a generated company.

    python examples/readme_picture.py docs/company.png

Needs the `plot` extra.
"""

import sys

import matplotlib.pyplot as plt

import agony_rs

g = agony_rs.datasets.company(seed=19, people=14, movers=3, messages=1200)
g.vs["name"] = list("ABCDEFGHIJKLMN")
h = g.agony_fluc(lam=3, bin="1W")

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.3), layout="constrained")
h.plot(ax=left)
h.plot(vertices=h.change_points().vertex, ax=right)
left.set_title("A generated company, ranked from its mail", loc="left", pad=19, size=10, weight=700)
right.set_title("Who moved", loc="left", pad=19, size=10, weight=700)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "company.png", dpi=130)
