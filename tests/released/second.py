"""A program written against release a3e8e53. It uses what that added to the first.

`second.txt` is what that release printed. Never record it again: users have such programs.
Of what `agony_auto` chooses, of chances and of resampled figures, it shows only what must hold.
"""

import io
import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pyarrow.parquet
from first import command, show, show_graph, show_members, show_plot, show_ranks, show_result

import agony_rs

LOGISTIC = {"penalty": "logistic", "prior": 0.5, "resolution": 4}
STANDINGS = "name position rank standing won lost last_seen"
SURE_OF_A_MOVE = ["name", "before", "after", "passed", "gain"]


def write_files():
    """For 60 days each beats all below. bob passes ann on day 30, and dee is not seen after 19."""
    rows = ["winner,loser,date"]
    for day in range(60):
        order = (["ann", "bob"] if day < 30 else ["bob", "ann"]) + ["cy"] + ["dee"] * (day < 20)
        pairs = [(u, v) for at, u in enumerate(order) for v in order[at + 1 :]]
        pairs += [("cy", "ann")] * (day % 17 == 5)
        rows += [f"{u},{v},{date(2024, 1, 1) + timedelta(day)}" for u, v in pairs]
    Path("fights.csv").write_text("\n".join(rows))
    Path("stays.csv").write_text("name,start,end\nann,,\nbob,,\ncy,,\ndee,2024-01-01,2024-02-05\n")
    Path("chess.csv").write_text("white,black,result\na,b,1-0\nb,c,1/2-1/2\nc,a,0-1\n")
    Path("matrix.csv").write_text(",a,b,c\na,0,3,2\nb,1,0,4\nc,0,0,0\n")
    Path("races.csv").write_text("race,driver,position\n1,a,1\n1,b,2\n1,c,3\n2,b,1\n2,a,2\n")


def terms(g):
    for label, options in {
        "prior": {"prior": 0.5},
        "squared": {"penalty": "squared", "resolution": 2},
        "logistic": LOGISTIC,
        "own": {"penalty": lambda x: max(0, x + 2)},
    }.items():
        for h in (g.agony(**options), g.agony_fluc(2, bin="1W", lam_decay=0.5, **options)):
            show_ranks(label, h)
            show_members(label, h, "middle settings agony score levels verify bounds")
            show(f"{label} edges", float(h.edge_agony.sum()))
    show("small changes", g.agony_fluc(2, **LOGISTIC).change_points(least=1))
    show("path", g.agony_path(bin="1mo", prior=0.5, penalty="agony").to_pandas())
    show("test", g.agony_test(2, prior=0.5, penalty="agony", draws=9).pvalue)
    show("seg", g.agony_seg(penalty="agony").objective)
    show("eras", g.agony_eras(2, penalty="agony").eras)


def tables(g):
    h = g.agony_fluc(2)
    show_result("static standings", g.agony().standings(), STANDINGS)
    show_result("standings", h.standings(), STANDINGS)
    show_result("standings then", h.standings("2024-01-10"), STANDINGS)
    show_result("monthly", h.standings(every="1mo"), f"time {STANDINGS}")
    show_result("periods", h.periods("3W"), "time present edges levels score stability leaders")
    stays = pd.read_csv("stays.csv")
    for presence in ("30D", timedelta(3), math.inf, "stays.csv", stays, None):
        show("present", h.with_presence(presence).standings(date(2024, 2, 3)).name)
    moves = h.moves(draws=199, seed=1, progress=False)
    show("moves", (list(moves.to_pandas()), moves.to_polars().columns))
    show("a move", moves.to_pandas().loc[moves.q <= 0.05, SURE_OF_A_MOVE])
    show("its dates", (moves.since[0] < date(2024, 1, 31) <= moves.time[0], moves.p[0] <= 0.01))
    for label, table in {"standings": h.standings(), "monthly": h.standings(every="1mo")}.items():
        show_plot(label, table)
    show_plot("periods", h.periods("1W"), since="2024-01-08", until="2024-02-20")
    show_plot("moves", moves, q=0.1)
    show_plot("leaders", h, kind="leaders", measure="standing", moves=moves, since="2024-01-08")
    show("equal", (h == g.agony_fluc(2), h == g.agony_fluc(3), len({h, g.agony_fluc(2)})))
    show("by name", ("ann" in h, "eve" in h))


def chances(label, h):
    there, back = h.probability(["bob", "cy"], ["cy", "bob"], "2024-02-20", by_name=True).tolist()
    show(f"{label} chances", (0.5 < there < 1, there + back))


def chosen(g):
    with ThreadPoolExecutor(1) as executor:
        plain = agony_rs.agony_auto(g, bin=None, k=9, seed=1, executor=executor, progress=False)
    for label, h in {"auto": plain, "fine": g.agony_auto(penalty="logistic", resolution=8)}.items():
        show(f"{label} leader", h.standings().name[0])
        show(f"{label} again", list(g.agony_fluc(**h.settings)) == list(h))
        show(f"{label} settings", {"lam", "prior", "ties"} <= h.settings.keys())
        show(f"{label} pickled", pickle.loads(pickle.dumps(h)) == h)
        chances(label, h)
    h = g.agony_auto(time=None, weights=None)
    show("static auto", (type(h).__name__, list(g.agony(**h.settings)) == list(h)))
    chances("static", h)
    chances("model", g.agony_fluc(2, **LOGISTIC))
    b = g.agony_bootstrap(2, draws=5, bin="1W", lam_decay=0.5, **LOGISTIC)
    show("bootstrap", (b.with_presence("9D").standings().name, bool(np.isfinite(b.middle))))
    chances("bootstrap", b)


def reading():
    for label, file, options in (
        ("result", "chess.csv", {"result": "result", "keep_draws": True}),
        ("matrix", "matrix.csv", {"layout": "matrix"}),
        ("races", "races.csv", {"layout": "races"}),
        ("frame", pd.read_csv("chess.csv"), {}),
        ("scores", io.StringIO("home,away,home_score,away_score\na,b,1,3\nb,c,2,2"), {}),
    ):
        g = agony_rs.read(file, **options)
        show_graph(f"read {label}", g)
        show(f"read {label} draws", {key: g[key] for key in g.attributes() if "_draws" in key})
        show_ranks(f"read {label} ranks", g.agony())
    show("football", callable(agony_rs.datasets.football))


def commands():
    for line in (
        "static fights.csv --prior 0.5 --penalty logistic --resolution 4",
        "static chess.csv --result result --keep-draws",
        "static matrix.csv --layout matrix --no-result --no-keep-draws",
        "fluc fights.csv --lam 2 --bin 1W --penalty squared --lam-decay 0.5",
        "fluc fights.csv --lam 2 --at 2024-02-03 --presence stays.csv",
        "fluc fights.csv --lam 2 --every 1mo --presence 3D",
        "seg fights.csv --k 2 --every 1y --no-progress",
        "periods fights.csv --lam 2 --every 3W --no-bin --ties steady --prior 0.5 --k 5",
    ):
        status, out, _ = command(line)
        show(line, (status, out.splitlines()[0] if line.startswith("seg") else out))
    for line in (
        "auto fights.csv",
        "auto fights.csv --at 2024-01-10 --penalty logistic --resolution 4 --bin 1D --seed 1",
        "auto fights.csv --every 1mo --no-bin --k 5 --presence 30D",
        "auto fights.csv --ranks",
        "moves fights.csv --lam 2 --draws 99 --seed 1",
        "test fights.csv --draws 9",
        "bootstrap fights.csv --draws 3 --bin 1W",
    ):
        status, out, _ = command(line)
        show(f"columns of {line}", (status, out.splitlines()[0]))
    for suffix in ("json", "parquet"):
        command(f"fluc fights.csv --lam 2 --every 1mo -o out.{suffix}")
    show("json", json.loads(Path("out.json").read_text()))
    table = pyarrow.parquet.read_table("out.parquet")
    show("parquet", (list(map(str, table.schema.types)), table.to_pydict()))


if __name__ == "__main__":
    plt.switch_backend("agg")
    write_files()
    for part in (terms, tables, chosen):
        part(agony_rs.read("fights.csv"))
    reading()
    commands()
