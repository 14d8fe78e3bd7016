"""How well each method predicts each period of a record from those before it."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from records import RECORDS
from scoring import kept, loss, miscalibration
from tuned_peers import PEERS, forecast

import agony_rs


def ours(record, folder):
    """The winners' chances, and the CPU seconds. The file is read as a user's would be."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "games.csv")
        rows = record.rows(folder)
        if record.columns:
            rows.to_csv(path, index=False)
        else:
            day = (rows.time // 86400).to_numpy().astype("M8[D]")
            rows[["source", "target"]].assign(date=day).to_csv(path, index=False)
        g = agony_rs.read(path)
    start = time.process_time()
    backtest = agony_rs.agony_backtest(g, record.every, since=record.since)
    return backtest.chance, time.process_time() - start


def main(folder):
    print("| Data | Every | Since | Ours |", " | ".join(PEERS), "| Lead | Off by |")
    print("|---|---|---" + "|--:" * (len(PEERS) + 3) + "|")
    seconds = dict.fromkeys(["ours", *PEERS], 0)
    for title, record in RECORDS.items():
        games = record.games(folder)
        found = {"ours": ours(record, folder)}
        found |= {name: kept(f"{title}, {name}", partial(forecast, name, games)) for name in PEERS}
        assert len({len(chance) for chance, *_ in found.values()}) == 1
        losses = [loss(chance).mean() for chance, *_ in found.values()]
        gap = 100 * miscalibration(found["ours"][0])
        cells = [title, record.every, record.since[:7], *(f"{each:.3f}" for each in losses)]
        cells += [f"{min(losses[1:]) - losses[0]:+.3f}", "-" if np.isnan(gap) else f"{gap:.1f}"]
        print("|", " | ".join(cells), "|", flush=True)
        for name, (*_, spent) in found.items():
            seconds[name] += spent
    print("CPU seconds in all:", ", ".join(f"{name} {s:.0f}" for name, s in seconds.items()))
