"""The lines of a summary that say what went in."""

import numpy as np

from agony_rs._contests.table import Contests


def input_facts(table: Contests) -> dict[str, str]:
    """How many vertices and edges there are, and how many of them played no part."""
    loops, weightless = table.left_out()
    vertices, edges = len(table.names), len(table.source) - loops - weightless
    unranked = vertices - int(np.count_nonzero(np.bincount(table.network.pair_vertex())))
    left_out = [
        f"{loops:,} self loop{'s' * (loops > 1)}" if loops else "",
        f"{weightless:,} of weight 0" if weightless else "",
    ]
    return {
        "vertices": f"{vertices:,}" + (f" ({unranked:,} without a rank)" if unranked else ""),
        "edges": f"{edges:,}"
        + (f" (left out: {', '.join(filter(None, left_out))})" if any(left_out) else ""),
    }
