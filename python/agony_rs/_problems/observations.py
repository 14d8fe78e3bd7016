"""How much each row says, in independent contests, whatever it weighs in the objective."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests

_UNSEEN_WINS = 3
"""So many plain wins are added to the results seen, so that a league of nothing but draws is not
known without error. What is not seen in n trials has a chance below 3 / n, with 95% confidence."""


def in_contests(table: Contests) -> Contests:
    """The same rows, with a `weight` and an `against` that count single wins.

    A count of n is n contests. A vertex has at most one contest in an event, which its rows share.
    Importance weights keep their ratios but not their unit, and margins as weights count as 1.
    """
    counted = table.counted
    if table.against is not None or not counted.any():
        return table
    if table.event is None and (table.weights_are == "counts" or table.weight is None):
        return table
    contests = np.where(counted, _part_of_observation(table) * _copies(table), 0.0)
    if table.weights_are == "margins":
        return replace(table, weight=contests)
    weight = np.where(counted, table.weights, 0.0)
    weight /= weight.max()
    importance = weight[counted] / contests[counted]
    # Unequal weights leave a fit as uncertain as so many fewer equal ones would (Kish, 1965).
    return replace(table, weight=weight * _total(weight) / _total(weight[counted] * importance))


def opponents(table: Contests) -> NDArray[np.float64]:
    """How many others each row's source meets in the row's event, and below that its target."""
    if table.event is None:
        return np.ones((2, len(table.source)))
    keys = _entries(table)
    return np.asarray(
        np.bincount(keys.ravel(), np.tile(_half(table) * table.counted, 2))[keys].clip(1)
    )


def noise(table: Contests) -> float:
    """The variance of one observation's result for a vertex, against that of a toss of a coin.

    It is 1 for wins and losses, and less where results lie between the two: draws, places in a race
    and shares of a win. It is more where the points of a game come in lumps.
    """
    if table.draw is None and table.event is None and table.against is None:
        return 1.0
    won = _part_of_observation(table) * table.counted
    if table.against is None:
        net, total = won if table.draw is None else np.where(table.draw, 0, won), won
    else:
        won = np.where(table.counted, table.weights, 0)
        lost = np.where(table.counted, table.against, 0)
        net, total = won - lost, won + lost
    copies = _copies(table)
    if table.event is None:
        squares = _total(copies * net**2)
    else:
        scaled = np.sqrt(copies) * net
        of_vertex = np.bincount(_entries(table).ravel(), np.concatenate([scaled, -scaled]))
        squares = _total(of_vertex.astype(np.float64) ** 2) / 2
    return (squares + _UNSEEN_WINS) / (_total(copies * total) + _UNSEEN_WINS)


def margin_scale(table: Contests) -> float:
    """The log-odds of the expected score that one log-odds of the table's weights is worth.

    It is 1 unless margins count. The weights are then points or shares, and a lead that wins a few
    more points wins many more games. This is the slope of who won on the net points won.
    """
    if table.against is None or table.worth is None:
        return 1.0
    rows = table.take(table.counted & (table.worth > 0))
    assert rows.against is not None
    assert rows.worth is not None
    net, total = abs(rows.weights - rows.against), rows.weights + rows.against
    if not (squares := _total(net**2 / rows.worth)):
        return 1.0
    return _total(net) / squares * _total(total) / _total(rows.worth)


def contests_in(table: Contests) -> NDArray[np.float64]:
    """How many single contests each row is worth, whatever its margin."""
    if table.against is not None:
        table = replace(table, weight=table.worth, against=None, worth=None)
    return np.asarray(in_contests(table).weights * table.counted, dtype=np.float64)


def copies_of(table: Contests) -> NDArray[np.float64]:
    """For how many observations each row stands."""
    if table.count is None and table.weights_are == "counts" and table.event is None:
        return contests_in(table) * (1 + draws_in(table))
    return _copies(table)


def draws_in(table: Contests) -> NDArray[np.bool_]:
    """Which rows are halves of a draw."""
    return np.zeros(len(table.source), bool) if table.draw is None else table.draw


def _copies(table: Contests) -> NDArray[np.float64]:
    return np.ones(len(table.source)) if table.count is None else table.count.astype(np.float64)


def _part_of_observation(table: Contests) -> NDArray[np.float64]:
    """1 for a win and 1/2 for each half of a draw. In an event, that over the opponents met."""
    return np.asarray(_half(table) / opponents(table).max(axis=0))


def _half(table: Contests) -> NDArray[np.float64]:
    return np.ones(len(table.source)) if table.draw is None else np.where(table.draw, 0.5, 1.0)


def _entries(table: Contests) -> NDArray[np.intp]:
    """A number for each vertex in each event: one row of them for sources, and one for targets."""
    assert table.event is not None
    keys = table.event.astype(np.int64) * len(table.names) + np.array([table.source, table.target])
    return np.unique(keys.ravel(), return_inverse=True)[1].reshape(keys.shape)


def _total(values: NDArray[np.float64]) -> float:
    """A sum whose rounding does not depend on the order of the rows."""
    return float(np.sort(values).sum())
