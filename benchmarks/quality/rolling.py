"""How well each method predicts each period of a record from those before it."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from records import RECORDS
from running_peers import PEERS
from scoring import kept, loss, miscalibration
from tuned_peers import tuned, untuned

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


def of_peers(title, games, forecast):
    """Each peer's `Forecast`, by `tuned` or by `untuned`."""
    label = f"{title}, {forecast.__name__}"
    return {name: kept(f"{label} {name}", partial(forecast, name, games)) for name in PEERS}


def better_of(with_tuning, without):
    """The chances that did better, and a mark if they are the untuned ones.

    A short record can mislead the tuning. To choose in hindsight can only flatter the peer.
    """
    if loss(without.chance).mean() < loss(with_tuning.chance).mean():
        return without.chance, "†"
    return with_tuning.chance, ""


def lead_and_error(own, other, period):
    """Our lead in mean log loss, and its standard error if periods are independent."""
    gain = loss(other) - loss(own)
    by_period = np.bincount(np.unique(period, return_inverse=True)[1], gain - gain.mean())
    return gain.mean(), by_period.std(ddof=1) * np.sqrt(len(by_period)) / len(gain)


def main(folder):
    print("| Data | Every | Since | Ours |", " | ".join(PEERS), "| Lead | Off by |")
    print("|---|---|---" + "|--:" * (len(PEERS) + 3) + "|")
    seconds, remarks = dict.fromkeys(["ours", *PEERS], 0), []
    for title, record in RECORDS.items():
        games = record.games(folder)
        own, spent = ours(record, folder)
        seconds["ours"] += spent
        peers, plain = of_peers(title, games, tuned), of_peers(title, games, untuned)
        shown = [better_of(peers[name], plain[name]) for name in PEERS]
        best = min((chance for chance, _ in shown), key=lambda chance: loss(chance).mean())
        lead, error = lead_and_error(own, best, games.period[games.tested & (games.margin != 0)])
        gap = 100 * miscalibration(own)
        cells = [title, record.every, record.since[:7]]
        cells += [f"{loss(chance).mean():.3f}{mark}" for chance, mark in [(own, ""), *shown]]
        cells += [f"{lead:+.3f} ± {error:.3f}", "-" if np.isnan(gap) else f"{gap:.1f}"]
        print("|", " | ".join(cells), "|", flush=True)
        for name, peer in peers.items():
            seconds[name] += peer.seconds
            losses = (loss(each.chance).mean() for each in (plain[name], peer))
            remark = "{:.3f} untuned, and {:.3f} with {}".format(*losses, peer.setting)
            remarks.append(f"{title}, {name}: {remark}")
    print("CPU seconds in all:", ", ".join(f"{name} {s:.0f}" for name, s in seconds.items()))
    print(*remarks, sep="\n")
