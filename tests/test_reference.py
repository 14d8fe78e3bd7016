"""The known optima of real networks, each confirmed by another solver."""

import csv
import os
from pathlib import Path

import pytest

import agony_rs


def reference_rows():
    path = Path(os.environ.get("AGONY_RS_DATA", "")).resolve().parent / "reference.csv"
    if "AGONY_RS_DATA" not in os.environ or not path.is_file():
        reason = "needs reference.csv, beside the folder that AGONY_RS_DATA names"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    return [pytest.param(row, id="-".join(filter(None, [*row.values()][:5]))) for row in rows]


@pytest.mark.parametrize("row", reference_rows())
def test_the_optimum_matches_the_reference_in_every_column(row, real_graph):
    g, k = real_graph(row["data"]), int(row["k"]) if row["k"] else None
    if row["method"] == "static":
        h = agony_rs.agony(g, k=k)
        found = {"fluctuation": 0, "changes": 0}
    else:
        h = agony_rs.agony_fluc(g, int(row["lam"]), k=k, bin=int(row["bin_seconds"]))
        found = {"fluctuation": h.fluctuation, "changes": h.changes}
    found |= {"objective": h.objective, "agony": h.agony, "levels": h.levels}

    assert found == {column: int(row[column]) for column in found}
    assert h.edge_agony.sum() == h.agony
    assert h.verify()
