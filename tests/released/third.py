"""A program written against release e930b32. It uses what that added to the second.

`third.txt` is what that release printed. Never record it again: users have such programs.
`third.pickle` holds results and settings that it stored. Of what `agony_auto` chooses, of chances
and of intervals, the program shows only what must hold.
"""

import io
import json
import pickle
import sys
from datetime import date, timedelta
from pathlib import Path
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from first import command, show, show_graph, show_members, show_plot, show_ranks, show_result

import agony_rs

STORED = Path(__file__).with_suffix(".pickle")
TEAMS = ["Rome", "Oslo", "Bern", "Graz", "Nice"]
GIVEN = {"penalty": "logistic", "prior": 0.5, "resolution": 8}
TERMS = {"margins": "ignore", "effects": {"home": 0.5, "rest": 0.125}}
EXACT_IN_STANDINGS = "name rank won lost last_seen provisional"


def write_files():
    """Each team is better than the next, and home is worth a goal. Riga joins in the new round."""
    rows, number = [], 1
    for game in range(240):
        home, away = game % 5, (game + 1 + game // 5 % 4) % 5
        number = number * 48271 % 2147483647
        lead = away - home + number % 7 - 2
        day = date(2024, 1, 1) + timedelta(game)
        goals = 1 + max(lead, 0), 1 + max(-lead, 0)
        rows.append((day, TEAMS[home], TEAMS[away], *goals, number // 7 % 3 - 1, game % 30 == 0))
    names = ["date", "home", "away", "home_score", "away_score", "rest", "neutral"]
    pd.DataFrame(rows, columns=names).to_csv("games.csv", index=False)
    Path("round.csv").write_text(
        f"{','.join(names)}\n2024-09-01,Oslo,Rome,2,0,1,False\n2024-09-01,Bern,Riga,0,1,0,False\n"
    )
    Path("fixtures.csv").write_text("date,home,away\n2024-09-07,Rome,Nice\n2024-09-07,Kyiv,Oslo\n")
    Path("samples.csv").write_text("name,date\nRome,2024-03-01\nNice,2024-05-01\n")
    Path("counts.csv").write_text("a,b,x,y,ties\nann,bob,7,2,1\nbob,cy,5,1,0\n")


def games():
    return agony_rs.read("games.csv", keep_draws=True, covariates=["rest"])


def reading():
    sides = {"source": "a", "target": "b"}
    codes = {"V": "source", "D": "target", "E": "draw", "P": "unknown"}
    for text, options in (
        ("a,b,r\nx,y,V\ny,z,D\nx,z,E\nz,x,P", sides | {"result": "r", "codes": codes}),
        ("a,b,r\nx,y,y\ny,z,y", sides | {"result": "r", "result_is": "loser-name"}),
        ("a,b,r\nx,y,3-1\ny,z,0-2", sides | {"result": "r", "result_is": "target-first"}),
        ("a,b,p,q,t\nx,y,3,1,2", sides | {"wins": ("p", "q"), "draws": "t", "keep_draws": True}),
        ("from,to,id\nx,y,1\nx,z,1\ny,z,2", {"event": "id"}),
        ("from,to\nx,y;z\ny,z", {"split": ";", "separator": ","}),
        ("winner,loser,n\nx,y,3\ny,z,2", {"weights": "n", "weights_are": "importance"}),
        ("winner,loser,at\nx,y,H\ny,z,A\nx,z,N", {"home": "at"}),
        ("winner,loser,act\nx,y,bite\ny,z,play", {"where": {"act": ["bite"]}, "keep": "act"}),
        ("winner,loser\nX,y\nx,w", {"same_names": "case", "rename": {"w": "z"}}),
        ("team,opponent,result\nx,y,W\ny,x,L\ny,z,W\nz,y,L", {"mirrored": True}),
        ("winner,loser,season,week\nx,y,2020,1\ny,x,2021,2", {"time": ("season", "week")}),
    ):
        g = agony_rs.read(io.StringIO(text), **options)
        show_graph(f"read {sorted(options)}", g)
        show_ranks("its ranks", g.agony())
    options = agony_rs.read_options("games.csv", keep_draws=True)
    again = agony_rs.read("games.csv", **json.loads(json.dumps(options)))
    show("read again", again.get_edgelist() == games().get_edgelist())
    show("meaning", "meaning" in games().attributes())


def terms(g):
    for margins in ("weight", "ignore", "points", 2):
        show_ranks(f"static {margins}", g.agony(margins=margins, effects={"home": 0.5}, **GIVEN))
        show_ranks(f"fluc {margins}", g.agony_fluc(2, bin="1mo", margins=margins, **GIVEN))
    h = g.agony_fluc(1, bin="1mo", **GIVEN, **TERMS)
    show_ranks("effects", h)
    show_members("effects", h, "effects middle verify")
    show("methods", "Tatti" in h.methods())
    show("path", g.agony_path(bin="3mo", margins="ignore", effects={"home": 1}).to_pandas())
    show("test", g.agony_test(2, draws=9, **TERMS).pvalue)
    show("bootstrap", g.agony_bootstrap(2, draws=3, **GIVEN, **TERMS).standings().name[0])
    for new in ("round.csv", agony_rs.read("round.csv", keep_draws=True, covariates=["rest"])):
        later = h.update(new, progress=False)
        show_ranks("updated", later)
        show("its names", later.names)
    return h


def tables(g, h):
    table = h.standings("2024-06-01", scale="elo", provisional=False)
    show_members("standings", table, EXACT_IN_STANDINGS)
    show("in order", bool(((table.low < table.strength) & (table.strength < table.high)).all()))
    show("full", (list(table.to_pandas(full=True)), table.to_polars(full=True).columns))
    track = h.track(["Rome", "Kyiv"], ["2024-03-01", "2024-05-01"], scale="log-odds")
    show_members("track", track, "name present position")
    show("track columns", list(track.to_pandas()))
    levels = g.agony_fluc(3, bin="1mo", margins="ignore")
    snapshot = levels.snapshot("2024-06-01", window="10D")
    show("snapshot", (snapshot.get_edgelist(), snapshot.vs["level"], snapshot.es["upset"]))
    show("its attributes", (sorted(snapshot.vs.attributes()), sorted(snapshot.es.attributes())))
    show("layout", [y for _, y in levels.layout("2024-06-01").coords])
    show("clustering", levels.clustering(window="1mo").membership)
    levels.write_gexf("out.gexf")
    nodes = [x for x in ElementTree.parse("out.gexf").iter() if x.tag.endswith("}node")]
    show("gexf", [node.get("label") for node in nodes])
    levels.annotate(copy := g.copy())
    show("annotated", (sorted(copy.vs.attributes()), sorted(copy.es.attributes())))
    show_result("periods", levels.periods("3mo"), "time present edges")
    show_plot("strength", h, vertices=["Rome"], measure="strength")
    show_plot("layers", levels, kind="layers", at="2024-06-01", window="1mo")


def chances(label, h):
    asked = {"home": [1, -1], "covariates": {"rest": 0}, "newcomers": True}
    win, draw, loss = h.outcomes(["Rome", "Kyiv"], ["Nice", "Rome"], "2024-09-07", **asked)
    chance = h.probability(["Rome", "Kyiv"], ["Nice", "Rome"], "2024-09-07", **asked)
    show(f"{label} outcomes", (win + draw + loss, bool((draw > 0).all()), chance > 0.5))
    show(f"{label} agree", np.allclose(chance, win / (win + loss)))


def results(g):
    return {
        "levels": g.agony_auto(margins="auto", effects="auto"),
        "ratings": g.agony_auto(penalty="logistic", margins="ignore", seed=3),
        "static": g.agony_auto(penalty="logistic", time=None, effects={"home": 0.5}),
        "chosen": g.agony_fluc("auto", bin="1mo", folds=2),
        "backtest": g.agony_backtest("1mo", since="2024-06-01"),
    }


def use(label, g, found, settings):
    for name in ("levels", "ratings", "static", "chosen"):
        h = found[name]
        chances(f"{label} {name}", h)
        show(f"{label} {name}", (h.verify(), h.standings().name[0], bool(str(h) and h.methods())))
    for name, call in (("levels", g.agony_fluc), ("ratings", g.agony_fluc), ("static", g.agony)):
        again = call(**settings[name])
        show(f"{label} {name} again", list(again) == list(found[name]))
        show("its chances", isinstance(settings[name]["chances"], dict))
        chances(f"{label} {name} again", again)
    effect, error = found["ratings"].effects["home"]
    show(f"{label} home", effect > 2 * error > 0)
    chances(f"{label} updated", found["ratings"].update("round.csv"))
    b = found["backtest"]
    show_members(f"{label} backtest", b, "source target time count edge")
    show("its figures", (b.log_loss < 0.6, b.accuracy > 0.6, list(b.to_pandas()), len(b.chance)))
    show("its standings", list(b.standings(scale="elo", provisional=True).to_pandas()))
    show_plot("calibration", b, kind="calibration")
    chances(f"{label} as tested", g.agony_fluc(**settings["backtest"]))
    show("tested again", g.agony_backtest("1mo", **settings["ratings"]).log_loss < 0.6)


def settings_of(found):
    return {name: result.settings for name, result in found.items()}


def commands():
    given = "--penalty logistic --prior 0.5 --margins ignore --effects home=0.5 --keep-draws"
    for line in (
        f"static games.csv {given} --chances slope=1.2,power=0.75,forecast_form=0.7,draws=0.2",
        "static games.csv --by neutral --margins 2 --covariates rest --effects rest=1",
        "static counts.csv --source a --target b --wins x y --draws ties --weights-are counts",
        "fluc games.csv round.csv --lam 2 --bin 3mo --where neutral=False --rename Rome=Roma",
    ):
        show(line, command(line)[:2])
    for line in (
        "auto games.csv --penalty logistic --full --scale elo --no-provisional",
        "auto games.csv --no-keep-draws --no-home --no-neutral --margins ignore",
        f"fluc games.csv --lam 2 {given} --full",
        "track games.csv samples.csv --names name --times date --penalty logistic --scale elo",
        "predict games.csv fixtures.csv --sides home away --no-times",
        "backtest games.csv --every 1mo --since 2024-06-01 --seed 1",
        "backtest games.csv --every 3mo --lam 2 --folds 2 --standings --full",
    ):
        status, out, _ = command(line)
        show(f"columns of {line}", (status, out.splitlines()[0]))
    for line in (
        "read games.csv -o options.json",
        "static games.csv --read-with options.json -o out.graphml",
        "read games.csv -o edges.csv",
        "fluc games.csv -o out.gexf",
    ):
        show(line, (command(line)[0], Path(line.split()[-1]).exists()))


if __name__ == "__main__":
    plt.switch_backend("agg")
    write_files()
    found = results(games())
    if sys.argv[1:] == ["--store"]:
        with STORED.open("xb") as file:
            pickle.dump((found, settings_of(found), agony_rs.read_options("games.csv")), file)
    reading()
    tables(games(), terms(games()))
    use("fresh", games(), found, settings_of(found))
    stored, settings, options = pickle.loads(STORED.read_bytes())
    use("stored", games(), stored, settings)
    show_ranks("stored options", agony_rs.read("games.csv", **options).agony())
    for name in ("levels", "ratings", "static", "chosen"):
        show_ranks(f"stored {name}", stored[name])
    show_members("stored backtest", stored["backtest"], "chance log_loss accuracy")
    commands()
