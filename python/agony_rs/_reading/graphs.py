"""A graph in memory, in the form that a graph file has."""

from typing import Any

import numpy as np

from agony_rs._contests.adapters import adapt_graph
from agony_rs._contests.adapters.graph_tool import GraphToolAdapter
from agony_rs._contests.adapters.igraph import IgraphAdapter
from agony_rs._contests.times import Times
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
        key: x.tolist() if isinstance(x, np.ndarray) else x.labels() if isinstance(x, Times) else x
        for key, x in columns.items()
    }
    ends = np.stack([graph.source, graph.target]).astype(np.int64)
    return GraphFile(Column.of_values(vertices["name"]).cells(), ends, vertices, edges, own, True)


def join_graphs(graphs: list[GraphFile]) -> GraphFile:
    """One graph with the edges of all. Vertices are matched by name, and lose their attributes."""
    if len(graphs) == 1:
        return graphs[0]
    if any("meaning" in graph.attributes for graph in graphs):
        raise ValueError("Graphs that came from read cannot be joined. Read their tables together.")
    codes, names = Column.of([name for graph in graphs for name in graph.names]).distinct()
    starts = np.cumsum([0, *(len(graph.names) for graph in graphs)])
    ends = np.hstack([codes[x.ends + start] for x, start in zip(graphs, starts, strict=False)])
    edges = {
        key: [v for x in graphs for v in x.edge_attributes.get(key, [None] * x.ends.shape[1])]
        for key in dict.fromkeys(key for graph in graphs for key in graph.edge_attributes)
    }
    return GraphFile(names, ends, {}, edges, {}, False)
