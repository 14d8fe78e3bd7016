"""The totals of wins are exact, also beside much larger ones."""

import pandas as pd

import agony_rs


def test_a_small_total_keeps_its_digits_after_a_large_one():
    weights = [1e9 / 3, 0.1, 0.2]
    games = pd.DataFrame({"source": list("abb"), "target": list("ccc"), "weight": weights})
    table = agony_rs.agony(games).standings()
    won = dict(zip(table.name, table.won, strict=True))
    assert won == {"a": 1e9 / 3, "b": 0.1 + 0.2, "c": 0}
