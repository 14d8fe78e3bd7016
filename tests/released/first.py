"""A program written against release a069802. It uses every public call, member and flag.

`first.txt` is what that release printed. Never record it again: users have such programs.
Each line is `label = value`. Run it in an empty folder.
"""

import contextlib
import hashlib
import io
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import igraph
import matplotlib.pyplot as plt
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow.parquet

import agony_rs
from agony_rs._cli.main import main  # What the installed `agony-rs` script calls.

NAMES = ["ann", "bob", "cy", "dee", "eve"]
# Who won, who lost, the day and the weight. bob passes ann on day 3; eve has no contest.
CONTESTS = [
    *[(0, 1, day, 3) for day in (0, 1, 2)],
    *[(1, 0, day, 2) for day in (3, 4, 5)],
    *[(0, 2, day, 2) for day in (0, 2, 3, 5)],
    *[(1, 2, day, 1) for day in (1, 4)],
    *[(2, 3, day, 2) for day in (0, 3, 5)],
    (3, 1, 2, 1),
]
DAYS = [date(2024, 1, 1) + timedelta(day) for day in range(6)]


def plain(value):
    """The value in Python's own types, which print alike under every version of NumPy."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype.names or value.dtype}", plain(value.tolist())
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, pd.DataFrame):
        return {name: (column.dtype.kind, plain(column.tolist())) for name, column in value.items()}
    if isinstance(value, pl.DataFrame):
        return {column.name: (str(column.dtype), plain(column.to_list())) for column in value}
    if isinstance(value, dict):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(plain, value))
    if isinstance(value, float):
        return round(value, 10)
    return f"{type(value).__name__} {value}" if isinstance(value, date) else value


def show(label, value):
    print(label, "=", repr(plain(value)))


def show_members(label, result, names):
    for name in names.split():
        member = getattr(result, name)
        show(f"{label}.{name}", member() if callable(member) else member)


def show_result(label, result, members):
    show(f"{label} type", type(result) is getattr(agony_rs, type(result).__name__))
    show_members(label, result, f"{members} to_pandas to_polars")
    show(f"{label} prints its summary", str(result) == result.summary())
    show(f"{label} pickled", pickle.loads(pickle.dumps(result)).to_pandas())


def show_plot(label, result, **options):
    figure, ax = plt.subplots()
    show(f"{label}.plot", result.plot(ax=ax, **options) is figure and ax.has_data())
    plt.close(figure)


def show_ranks(label, result):
    show(label, (result.rank, result.objective, result.optimal))


def show_graph(label, g):
    show(f"{label} edges", g.get_edgelist())
    for items in (g.vs, g.es):
        show(f"{label} attributes", {name: items[name] for name in sorted(items.attributes())})


def graph():
    source, target, day, weight = map(list, zip(*CONTESTS, strict=True))
    return igraph.Graph(
        n=len(NAMES),
        edges=list(zip(source, target, strict=True)),
        directed=True,
        vertex_attrs={"name": NAMES},
        edge_attrs={"time": day, "weight": weight, "day": [DAYS[at] for at in day]},
    )


def hierarchies(g):
    shared = "rank names agony objective score levels edge_agony optimal verify bounds"
    temporal = "vertex time change_points fluctuation changes lam cross_validation eras"
    for label, h, own in (("static", g.agony(), ""), ("fluc", g.agony_fluc(), temporal)):
        show_result(label, h, f"{shared} {own}")
        show(f"{label} items", (len(h), list(h), h[1], h[-1], h[1:3], h["cy"], h.by_name("dee")))
        show(f"{label} as a list", (h.index(h[2]), h.count(h[2]), h[2] in h, list(reversed(h))))
        show(f"{label} bounds", (h.to_pandas(bounds=True), h.to_polars(bounds=True)))
        show(f"{label}.predict", h.predict(["ann", "dee"], ["bob", "cy"], [4, 0], by_name=True))
        show(f"{label}.predict one", h.predict(0, 1, 1))
        h.annotate(copy := g.copy())
        show_graph(f"{label}.annotate", copy)
        show_plot(label, h, vertices=["ann", "bob"], by_name=True)
    show("static.layout", g.agony().layout().coords)
    show("fluc.at", [h.at(time) for time in (-1, 2.5, 9)])
    for kind in ("heatmap", "steps", "flows", "changes"):
        show_plot(kind, h, kind=kind)


def options(g):
    for ties in ("top", "bottom", "steady"):
        show_ranks(f"agony ties={ties}", agony_rs.agony(g, k=3, ties=ties, weights=None))
        show_ranks(f"fluc ties={ties}", agony_rs.agony_fluc(g, 0.5, k=4, ties=ties))
    show_ranks("fluc lam=inf", g.agony_fluc(lam=float("inf"), progress=False))
    show_ranks("fluc budget", g.agony_fluc(budget=2))
    show_ranks("fluc bin=2", g.agony_fluc(bin=2, weights=[0.5] * g.ecount()))
    show_result("fluc of dates", g.agony_fluc(time="day", bin="2D"), "time change_points")
    with ThreadPoolExecutor(1) as executor:
        h = g.agony_fluc("auto", folds=2, seed=3, executor=executor)
    show_result("auto", h, "lam rank objective")
    show_result("folds", h.cross_validation, "lam accuracy error best folds")
    show_plot("folds", h.cross_validation)

    rows = [(NAMES[u], NAMES[v], DAYS[day], weight) for u, v, day, weight in CONTESTS]
    columns = ["winner", "loser", "when", "count"]
    roles = {"source": "winner", "target": "loser", "weights": "count"}
    for frame in (pd.DataFrame(rows, columns=columns), pl.DataFrame(rows, columns, orient="row")):
        show("static of a frame", agony_rs.agony(frame, **roles).to_pandas())
        show("fluc of a frame", agony_rs.agony_fluc(frame, time="when", **roles).to_polars())


def change_points(g):
    # Two levels and two vertices leave one best answer, however the search numbers them.
    pair = g.subgraph(["ann", "bob"])
    members = "rank time objective optimal changes change_points eras lam"
    show_result("seg", pair.agony_seg(k=2, seed=1, effort=0.5), members)
    show("seg changes=2", g.agony_seg(changes=2, bin=1).objective)
    show("seg paper", pair.agony_seg(method="paper").objective)
    show_result("eras", g.agony_eras(2, k=4, ties="top"), members)
    show_result("change2ranks", agony_rs.change2ranks(g, [3, 3, None, None, None], k=4), members)
    h = agony_rs.ranks2change(g, [0, 1, 2, 3, 0], [1, 0, 2, 3, 0])
    show_result("ranks2change", h, members)


def statistics(g):
    path = g.agony_path()
    show_result("path", path, "lam exact_lam agony fluctuation proven complete")
    show("path figures", (len(path), path.objective(1.5)))
    show_ranks("path.at", path.at(1.5, ties="top", progress=False))
    show("part of a path", g.agony_path(min_lam=0.5, max_lam=9, max_solves=2, k=3).to_pandas())
    show_plot("path", path)

    for null in ("direction", "time", "dyad_time"):
        test = g.agony_test(1, null=null, draws=5, seed=2)
        show_result(f"test {null}", test, "pvalue observed null null_model draws lam")
    show_plot("test", test)

    b = g.agony_bootstrap(1, draws=5, confidence=0.8, seed=2, ties="top", k=4)
    show_result("bootstrap", b, "vertex time mean low high lam draws confidence cross_validation")
    show("bootstrap items", (len(b), b.names, b[0], b["bob"], b.by_name("cy"), b.at(3)))
    show("bootstrap.predict", b.predict(["ann"], ["dee"], [2]))
    show("bootstrap auto", g.agony_bootstrap("auto", draws=2, folds=2).cross_validation.best)
    show_plot("bootstrap", b, vertices=[0, 1], at=3, by_name=False)


def others():
    solution = agony_rs.gen_agony([0, 1, 2], [1, 2, 0], [3, 2, 1], 1, n=4, progress=False)
    show_members("general", solution, "rank flow objective")
    show("general as a tuple", (isinstance(solution, tuple), solution._fields, *solution))
    show("general pickled", pickle.loads(pickle.dumps(solution)).rank)
    company = agony_rs.datasets.company(
        1, people=6, levels=2, days=9, messages=8, movers=1, noise=0
    )
    show_graph("company", company)
    show("enron", callable(agony_rs.datasets.enron))


def write_files():
    rows = [f"{NAMES[u]},{NAMES[v]},{DAYS[day]},{weight}" for u, v, day, weight in CONTESTS]
    Path("all.csv").write_text("\n".join(["from,to,time,weight", *rows]))
    Path("pair.csv").write_text("\n".join(["from,to,time,weight", *rows[:6]]))
    games = ["H;A;x;y;d;c", "Åre;b;1;2;1/2/24;7:34", "b;c;1;1;2/2/24;8:00", "b;?;1;0;3/2/24;8:00"]
    Path("games.txt").write_text("\n".join([*games, "b;c;3;0;never;"]), encoding="cp1252")
    Path("rates.txt").write_text("a|b|-1,5|no|86400\nb|c|2,5|no|0\nc|a|1,0|yes|0\n")
    book = openpyxl.Workbook()
    sheet = book.create_sheet("fights")
    for row in (["winner", "loser"], ["a", "b"], ["b", "c"]):
        sheet.append(row)
    book.save("book.xlsx")


def reading():
    counts = "rows left_out_draws left_out_unknown left_out_bad left_out_negative reversed_negative"
    games = {"source": "H", "target": 1, "scores": ("x", "y"), "time": ("d", "c"), "unknown": "?"}
    games |= {"time_format": "month-first", "skip_bad_rows": True, "encoding": "cp1252"}
    rates = {"separator": "|", "header": False, "decimal": ",", "weights": 2, "draws": 3}
    rates |= {"time": 4, "time_format": "unix"}
    for label, file, keywords in (
        ("plain", "all.csv", {}),
        ("none", "pair.csv", dict.fromkeys(["time", "weights", "scores", "draws"])),
        ("games", "games.txt", games),
        ("reverse", "rates.txt", {**rates, "negative": "reverse"}),
        ("drop", "rates.txt", {**rates, "negative": "drop"}),
        ("sheet", Path("book.xlsx"), {"sheet": "fights"}),
        ("stream", io.StringIO("from,to\na,b"), {}),
    ):
        g = agony_rs.read(file, **keywords)
        show_graph(f"read {label}", g)
        show(f"read {label} counts", {name: g[name] for name in counts.split()})
        show(f"read {label} says how", (type(g["read_as"]).__name__, g["comment_lines"]))


def command(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main(line.split())
        except SystemExit as exit:
            status = exit.code
    return status, out.getvalue(), err.getvalue()


def commands():
    rates = "rates.txt --separator | --no-header --decimal , --weights 2 --draws 3 --time 4"
    for line in (
        "static all.csv",
        "static all.csv --k 2 --ties bottom --no-time --no-weights --no-scores --no-draws",
        "static book.xlsx --sheet fights --no-progress",
        "fluc all.csv",
        "fluc all.csv --lam 0.5 --bin 2D --k 3 --ties steady",
        "fluc all.csv --lam inf -o -",
        "fluc all.csv --lam auto --folds 2 --seed 3",
        "fluc all.csv --budget 2",
        f"fluc {rates} --time-format unix --negative reverse",
        "fluc games.txt --source H --target 1 --scores x y --time d --time c --unknown ? "
        "--time-format month-first --skip-bad-rows --encoding cp1252 --header",
        "seg pair.csv --changes 1 --effort 0.5 --seed 1 --k 2 --bin 1D --method search",
        "path all.csv",
        "path all.csv --min-lam 0.5 --max-lam 9 --max-solves 2 --k 3 --bin 1D",
    ):
        show(line, command(line)[:2])
    for name in ("static", "fluc", "path"):
        for suffix in ("csv", "json", "parquet"):
            command(f"{name} all.csv --output out.{suffix}")
        show(f"{name} csv", hashlib.sha256(Path("out.csv").read_bytes()).hexdigest()[:16])
        show(f"{name} json", json.loads(Path("out.json").read_text()))
        table = pyarrow.parquet.read_table("out.parquet")
        show(f"{name} parquet", (list(map(str, table.schema.types)), table.to_pydict()))
    for name in ("static", "fluc"):
        command(f"{name} all.csv -o out.graphml")
        show_graph(f"{name} graphml", igraph.Graph.Read_GraphML("out.graphml"))
    status, _, _ = command("static all.csv --plot out.svg --progress")
    show("--plot", (status, "<svg" in Path("out.svg").read_text("utf-8")))
    for line in ("--version", "--help", "demo --seed 1", "static absent.csv", "static --lam 1"):
        show(f"status of {line}", command(line)[0])


if __name__ == "__main__":
    plt.switch_backend("agg")
    for part in (hierarchies, options, change_points, statistics):
        part(graph())
    others()
    write_files()
    reading()
    commands()
