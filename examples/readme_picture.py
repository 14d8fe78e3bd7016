"""The picture of the README: who has led men's international football since 1950.

    python examples/readme_picture.py docs/football.png

Needs the extras `datasets` and `plot`. The data is Mart Jürisoo's "International football
results" (CC0 1.0), which is downloaded once.
"""

import sys

import agony_rs

# Goals forecast better, but a team leads by its results. The home side is allowed for either way.
h = agony_rs.datasets.football(keep_draws=True).agony_ratings(margins="ignore")
assert "home" in h.effects
figure = h.periods("1y").plot(since="1950-01-01")

[ax] = figure.axes
ax.set_title("Who led world football", loc="left", pad=19, size=14, weight="bold")
[caption] = ax.texts
caption.set_text("At the end of each year, by wins and draws, allowing for who was at home.")
ax.tick_params(labelsize=9.5)
credit = "Data: Mart Jürisoo, International football results (CC0)"
figure.text(0.983, 0.04, credit, ha="right", size=6.5, color="#777777")
figure.set_size_inches(9, 4.4)
figure.set_layout_engine("constrained", w_pad=0.15, h_pad=0.15)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "football.png", dpi=170)
