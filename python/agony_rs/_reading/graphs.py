"""A graph in memory, in the form that a graph file has."""

from typing import Any

import numpy as np

from agony_rs._contests.adapters import adapt_graph
from agony_rs._contests.adapters.graph_tool import GraphToolAdapter
from agony_rs._contests.adapters.igraph import IgraphAdapter
from agony_rs._files.column import Column
from agony_rs._files.formats.graphs import GraphFile


def open_graph(given: Any) -> GraphFile | None:
    """None for anything but a graph of igraph, graph-tool or NetworkX."""
    if (graph := adapt_graph(given)) is None:
        return None
    if isinstance(graph, IgraphAdapter):
        vertices = {key: given.vs[key] for key in given.vs.attributes()}
        own = {key: given[key] for key in given.attributes()}
    elif isinstance(graph, GraphToolAdapter):
        vertices = {key: [given.vp[key][v] for v in given.vertices()] for key in given.vp}
        own = {key: given.gp[key] for key in given.gp}
    else:
        records = list(given.nodes.values())
        keys = dict.fromkeys(key for record in records for key in record)
        vertices = {str(key): [record.get(key) for record in records] for key in keys}
        own = {str(key): value for key, value in given.graph.items()}
    vertices["name"] = list(graph.names)
    columns = {str(key): graph.column(key) for key in graph.attributes()}
    edges: dict[str, Any] = {
        key: x.tolist() if isinstance(x, np.ndarray) else x for key, x in columns.items()
    }
    ends = np.stack([graph.source, graph.target]).astype(np.int64)
    return GraphFile(Column.of_values(vertices["name"]).cells(), ends, vertices, edges, own)
