"""Says whether a fall was one in contests, or came from being overtaken by newcomers."""

from typing import NamedTuple

import numpy as np

from agony_rs._plots.canvas import label
from agony_rs._plots.choice import Vertices
from agony_rs._tables.places import Places

_LEAST_FALL, _FEWEST_OVERTAKERS = 1 / 3, 2
"""A fall is worth a sentence if it takes a vertex down this share of the field, past so many."""
_MOST_FALLS = 3


class Fall(NamedTuple):
    """Those who came above a vertex between a high standing and a later low one."""

    size: float
    name: str
    newcomers: int
    """They had not been present up to the start of the fall."""
    returners: int
    rivals: int
    """They were present at its start, and not above."""


def on_falls(places: Places, vertices: Vertices, names: list[object], *, both_kinds: bool) -> str:
    """A sentence on the deepest falls; without `both_kinds`, on those mainly to newcomers."""
    falls = [_deepest(places, v, label(x)) for v, x in zip(vertices.tolist(), names, strict=True)]
    worth_it = [
        fall
        for fall in falls
        if fall.size >= _LEAST_FALL
        and fall.newcomers + fall.returners + fall.rivals >= _FEWEST_OVERTAKERS
        and (both_kinds or fall.newcomers + fall.returners > fall.rivals)
    ]
    clauses = "; ".join(map(_clause, sorted(worth_it, reverse=True)[:_MOST_FALLS]))
    return f"In {'their deepest falls' if worth_it[1:] else 'its deepest fall'}, {clauses}." * bool(
        clauses
    )


def _deepest(places: Places, vertex: int, name: str) -> Fall:
    own = np.flatnonzero(places.vertex == vertex)
    if not len(own):
        return Fall(0, name, 0, 0, 0)
    standing = places.standing[own]
    depth = np.maximum.accumulate(standing) - standing
    low = int(depth.argmax())
    high = low - int(standing[low::-1].argmax())  # The last time at the height before.
    before, after = (places.moment == places.moment[own[i]] for i in (high, low))
    above = places.vertex[after & (places.rank < places.rank[own[low]])]
    not_above_before = places.vertex[before & (places.rank >= places.rank[own[high]])]
    known = np.isin(above, places.vertex[places.moment <= places.moment[own[high]]])
    kinds = ~known, known & ~np.isin(above, places.vertex[before]), np.isin(above, not_above_before)
    return Fall(depth[low], name, *(int(kind.sum()) for kind in kinds))


def _clause(fall: Fall) -> str:
    arrivals = [f"{fall.newcomers:,} newcomer{'s' * (fall.newcomers > 1)}"] * bool(fall.newcomers)
    arrivals += [f"{fall.returners:,} who came back"] * bool(fall.returners)
    ways = [f"overtaken by {' and '.join(arrivals)}"] * bool(arrivals)
    ways += [f"passed by {fall.rivals:,} in contests"] * bool(fall.rivals)
    return f"{fall.name} was {' and '.join(ways)}"
