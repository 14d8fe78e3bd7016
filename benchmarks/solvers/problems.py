"""The networks of the solver benchmark, and their reduction to arcs in plain NumPy."""

import csv
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Ints = NDArray[np.int64]


@dataclass(frozen=True)
class Edges:
    source: Ints
    target: Ints
    time: Ints
    weight: Ints


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    problem: Callable[[], tuple[int, Ints]]  # as `reduce` returns it
    k: int | None = None
    objective: int | None = None


def planted(
    edges: int, degree: int, times: int, *, levels: int = 8, reversed_share: float = 0.1
) -> Edges:
    """A hierarchy with heavy-tailed activity, in which a fifth of the vertices move once."""
    rng = np.random.default_rng(0)
    vertices = edges // degree
    activity = 1 + rng.pareto(1.5, vertices)
    before = rng.integers(levels, size=vertices)
    after = np.where(rng.random(vertices) < 0.2, rng.integers(levels, size=vertices), before)
    change = rng.integers(times, size=vertices)
    ends = rng.choice(vertices, size=(2, edges), p=activity / activity.sum())
    time = rng.integers(times, size=edges)
    level = np.where(time < change[ends], before[ends], after[ends])
    flip = (level[0] > level[1]) ^ (rng.random(edges) < reversed_share)
    source, target = np.where(flip, ends[::-1], ends)
    return Edges(source, target, time, np.ones(edges, np.int64))


def ladder(reversed_share: float, vertices: int = 20_000, edges: int = 100_000) -> Edges:
    """Vertices on a line, and edges that each span 1 to 5 places."""
    rng = np.random.default_rng(0)
    upper = rng.integers(vertices - 5, size=edges)
    ends = np.stack([upper, upper + rng.integers(1, 6, size=edges)])
    source, target = np.where(rng.random(edges) < reversed_share, ends[::-1], ends)
    return _shuffled(source, target, rng.integers(50, size=edges), rng)


def citations(edges: int) -> Edges:
    """Each paper cites about ten earlier ones, the famous and the recent most: a deep hierarchy.

    One citation in 200 is reversed. A million give over 300 levels.
    """
    rng = np.random.default_rng(0)
    papers = edges // 10
    fame_so_far = np.cumsum(1 + rng.pareto(1.5, papers))
    citing = rng.integers(1, papers, size=edges)
    share_back = rng.exponential(0.15, edges) % 1
    cited = np.searchsorted(fame_so_far, fame_so_far[citing - 1] * (1 - share_back))
    ends = np.stack([citing, cited])
    source, target = np.where(rng.random(edges) < 1 / 200, ends[::-1], ends)
    return _shuffled(source, target, np.zeros_like(citing), rng)


def cycle(vertices: int = 100_000) -> Edges:
    line = np.arange(vertices)
    return _shuffled(line, np.roll(line, -1), np.zeros_like(line), np.random.default_rng(0))


def weighted(edges: Callable[[], Edges], orders: float) -> Edges:
    """The same edges, with weights spread evenly over that many orders of magnitude."""
    plain = edges()
    weight = 10 ** np.random.default_rng(1).uniform(0, orders, len(plain.source))
    return Edges(plain.source, plain.target, plain.time, weight.astype(np.int64))


def _shuffled(source: Ints, target: Ints, time: Ints, rng: np.random.Generator) -> Edges:
    """Numbers the vertices at random, so that their order gives nothing away."""
    label = rng.permutation(max(source.max(), target.max()) + 1)
    return Edges(label[source], label[target], time, np.ones_like(time))


def generated() -> Iterator[Case]:
    sparse, dense = partial(planted, 100_000, 5, 100), partial(planted, 100_000, 200, 100)
    noise = partial(planted, 100_000, 15, 100, reversed_share=0.5)
    long_lines = partial(planted, 100_000, 10_000, 100_000)
    cases: list[tuple[str, Callable[[], Edges], list[int | None]]] = [
        ("planted, sparse", sparse, [None, 1]),
        ("planted, dense", dense, [None, 2]),
        ("noise", noise, [None, 1]),
        ("10 long time lines", long_lines, [2, 200]),
        ("deep DAG", partial(ladder, 0), [None]),
        ("ladder, 5% reversed", partial(ladder, 0.05), [None, 1]),
        ("ladder, 30% reversed", partial(ladder, 0.3), [None]),
        ("cycle", cycle, [None]),
        ("cycle, weights to 1e3", partial(weighted, cycle, 3), [None]),
        ("planted, weights to 1e9", partial(weighted, sparse, 9), [None, 100_000]),
        ("ladder, weights to 1e9", partial(weighted, partial(ladder, 0.3), 9), [None]),
    ]
    for name, edges, lams in cases:
        for lam in lams:
            label = f"{name}, {'static' if lam is None else f'lam {lam}'}"
            yield Case(label, "generated", partial(_reduced, edges, lam))


def deep() -> Iterator[Case]:
    for edges in (100_000, 1_000_000):
        problem = partial(_reduced, partial(citations, edges), None)
        yield Case(f"{edges:,} citations, static", f"{edges:,} citations", problem)


def random_arcs() -> Iterator[Case]:
    """General problems of 100,000 arcs, whose ends, capacities and shifts are uniform."""

    def problem(nodes: int, capacity: int, shift: int) -> tuple[int, Ints]:
        low, high = [0, 0, 1, 0], [nodes - 1, nodes - 1, capacity, shift]
        return nodes, np.random.default_rng(0).integers(low, high, (100_000, 4), endpoint=True)

    for shift in (1_000, 1_000_000):
        for nodes, capacity in [(20_000, 100), (10_000, 1), (2_000, 10)]:
            name = f"random, {nodes:,} nodes, capacities to {capacity}, shifts to {shift:,}"
            yield Case(name, f"shifts to {shift:,}", partial(problem, nodes, capacity, shift))


def real() -> Iterator[Case]:
    """The known optima of over 30,000 edges, from `reference.csv` beside `AGONY_RS_DATA`."""
    if "AGONY_RS_DATA" not in os.environ:
        print("AGONY_RS_DATA is not set: the real data is left out.\n")
        return
    folder = Path(os.environ["AGONY_RS_DATA"]).resolve()
    with (folder.parent / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in sorted(rows, key=lambda row: row["method"]):
        path = folder / f"{row['data']}.csv.gz"
        if len(pd.read_csv(path, usecols=["time"], nrows=30_001)) <= 30_000:
            continue
        lam, k, step = (int(row[key]) if row[key] else None for key in ("lam", "k", "bin_seconds"))
        name = row["data"] + (", static" if lam is None else f", {step} s, lam {lam}")
        name += f", k {k}" if k else ""
        problem = partial(_reduced, partial(_read, path, step), lam)
        yield Case(name, f"{row['method']} on real data", problem, k, int(row["objective"]))


def _read(path: Path, step: int | None) -> Edges:
    table = pd.read_csv(path, dtype={"source": str, "target": str}, keep_default_na=False)
    if path.name.startswith("enron"):
        table = table[table["time"] > 631_152_000]  # the rows dated 1979 are errors
    source, target = np.split(pd.factorize(pd.concat([table["source"], table["target"]]))[0], 2)
    time = table["time"].to_numpy() // (step or 1)
    return Edges(source, target, time, table["weight"].to_numpy())


def _reduced(edges: Callable[[], Edges], lam: int | None) -> tuple[int, Ints]:
    return reduce(edges(), lam)


def reduce(edges: Edges, lam: int | None) -> tuple[int, Ints]:
    """The number of nodes, and a row of tail, head, capacity and shift for each arc."""
    keep = edges.source != edges.target
    time = np.unique(edges.time[keep] * (lam is not None), return_inverse=True)[1]
    times = time.max() + 1
    pairs, node = np.unique(
        np.concatenate([edges.source[keep] * times + time, edges.target[keep] * times + time]),
        return_inverse=True,
    )
    tail, head = np.split(node, 2)
    merged, arc = np.unique(tail * len(pairs) + head, return_inverse=True)
    capacity = np.zeros(len(merged), np.int64)
    np.add.at(capacity, arc, edges.weight[keep])
    arcs = [np.stack([*np.divmod(merged, len(pairs)), capacity, np.ones_like(merged)], axis=1)]
    if lam:
        step = np.flatnonzero(np.diff(pairs // times) == 0)
        price, zero = np.full_like(step, lam), np.zeros_like(step)
        both_ways = [step, step + 1, price, zero, step + 1, step, price, zero]
        arcs.append(np.stack(both_ways, axis=1).reshape(-1, 4))
    return len(pairs), np.concatenate(arcs)


def with_limit(nodes: int, arcs: Ints, k: int | None) -> tuple[int, Ints]:
    """The paper's two extra nodes, by which a general flow solver keeps within `k` levels."""
    if k is None:
        return nodes, arcs
    top, bottom, infinite = nodes, nodes + 1, arcs[:, 2].sum() + 1
    under_top = np.stack(np.broadcast_arrays(top, np.arange(nodes), infinite, 0), axis=1)
    over_bottom = np.stack(np.broadcast_arrays(np.arange(nodes), bottom, infinite, 0), axis=1)
    span = [[bottom, top, infinite, 1 - k]]
    return nodes + 2, np.concatenate([arcs, under_top, over_bottom, span])


def write(path: Path, nodes: int, arcs: Ints, k: int | None = None) -> None:
    """What the drivers read: 64-bit integers, first nodes, arcs, k (or 0) and 0, then the arcs."""
    np.concatenate([[[nodes, len(arcs), k or 0, 0]], arcs]).astype("<i8").tofile(path)
