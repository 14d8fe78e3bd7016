"""One adapter for each library whose graphs or tables we take."""

import sys
from typing import Any

from agony_rs._contests.adapters.base import Adapter
from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._contests.adapters.frames import FrameAdapter
from agony_rs._contests.adapters.graph_tool import GraphToolAdapter
from agony_rs._contests.adapters.igraph import IgraphAdapter
from agony_rs._contests.adapters.networkx import NetworkxAdapter
from agony_rs._contests.adapters.text_copies import CopyingAdapter
from agony_rs._files.formats.frames import as_frame

_GRAPHS: dict[str, type[CopyingAdapter]] = {
    "igraph": IgraphAdapter,
    "graph_tool": GraphToolAdapter,
    "networkx": NetworkxAdapter,
}


def adapt(g: Any, source: Any, target: Any) -> Adapter:
    """The adapter for a graph, or for a data frame with those two columns."""
    if (graph := g if isinstance(g, EdgeList) else adapt_graph(g)) is not None:
        if source is not None or target is not None:
            raise TypeError("source= and target= name columns of a data frame; a graph has none.")
        return graph
    if (frame := as_frame(g)) is not None:
        return FrameAdapter(frame, source, target)
    raise TypeError(
        f"expected a graph (igraph, graph-tool, NetworkX) or a data frame (pandas, Polars, "
        f"PyArrow), not a {type(g).__name__}. To load a file, use agony_rs.read(path)."
    )


def adapt_graph(g: Any) -> CopyingAdapter | None:
    """The adapter for a graph, or None for anything else."""
    for library, adapter in _GRAPHS.items():
        # Whoever holds such a graph has imported its library, so we never need to.
        if isinstance(g, getattr(sys.modules.get(library), "Graph", ())):
            return adapter(g)
    return None
