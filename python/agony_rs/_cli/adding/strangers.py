"""Names in the user's table that the ranked file lacks. Often they are only spelled otherwise."""

import warnings
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from agony_rs._cli.inputs import Network
from agony_rs._files.column import quoted

_MOST_NAMED = 5
_MOST_COMPARED = 20_000
"""The search for a like name takes about a tenth of a second among so many vertices."""


def warn_of_strangers(names: NDArray[np.object_], network: Network, fate: str) -> None:
    """`fate` goes on from "Names that were not ranked"."""
    if not (strangers := list(dict.fromkeys(names.tolist()))):
        return
    shown = [quoted(x) + _hint(x, network.edges.names) for x in strangers[:_MOST_NAMED]]
    more = f" and {len(strangers) - len(shown):,} more" * (len(strangers) > len(shown))
    warnings.warn(f"Names that were not ranked {fate}: {', '.join(shown)}{more}.", stacklevel=1)


def _hint(name: str, vertices: list[str]) -> str:
    if name.isdecimal() or len(vertices) > _MOST_COMPARED:
        return ""
    by_lower = {vertex.lower(): vertex for vertex in vertices}
    like = get_close_matches(name.lower(), by_lower, 1, cutoff=0.8)
    like = like or [vertex for vertex in by_lower if name.lower() in vertex.split()]
    return f" (a spelling of {quoted(by_lower[like[0]])}?)" if like else ""
