"""From a file to an igraph graph, by way of a table."""

from dataclasses import replace
from typing import Any

import numpy as np

from agony_rs._input.adapters.edge_list import EdgeList

from .contents import ZIP, load
from .edges import Edges, read_edges
from .formats import graphs
from .formats.delimited import open_delimited
from .formats.parquet import PARQUET, open_parquet
from .formats.workbook import XLS, open_workbook
from .layout import with_header
from .options import File, Options
from .roles import find_roles
from .table import Table


def read_graph(path: File, options: Options) -> EdgeList:
    data, suffix = load(path)
    if data.startswith((ZIP, XLS)):
        table = open_workbook(data, options)
    elif data.startswith(PARQUET) and (data.endswith(PARQUET) or suffix == ".parquet"):
        table = open_parquet(data)
    elif name := graphs.graph_format(data, suffix):
        return _from_graph(graphs.load_graph(data, name, options.encoding), options)
    else:
        table = open_delimited(data, options)
    edges = _edges(table, options)
    return _graph(edges.labels.names, edges)


def _edges(table: Table, options: Options) -> Edges:
    table = with_header(table, options)
    return read_edges(table, find_roles(table, options), options)


def _graph(names: list[str], edges: Edges) -> EdgeList:
    source, target = edges.labels.ends.astype(np.uint32, order="C")
    return EdgeList(names, source, target, dict(edges.attributes), edges.report)


def _from_graph(loaded: Any, options: Options) -> EdgeList:
    """Keeps the vertices of a graph file as they are, and the attributes that were not read."""
    names = graphs.vertex_names(loaded)
    unknown = [str(index) for index, name in enumerate(names) if name in options.unknown]
    if options.source is None:
        options = replace(options, source=0, target=1)
    elif {options.source, options.target} not in ({0, 1}, {"source", "target"}):
        raise ValueError("In a graph file, the ends of an edge are called 'source' and 'target'.")
    edges = _edges(graphs.edge_table(loaded), replace(options, unknown=unknown))
    index = np.array(edges.labels.names, np.int64)
    edges.labels = edges.labels._replace(ends=index[edges.labels.ends])
    graph = _graph(names, edges)
    kept = loaded.es.select(np.flatnonzero(edges.kept).tolist())
    for name in loaded.edge_attributes():
        if name not in ("time", "weight"):
            graph.columns[name] = kept[name]
    for name in loaded.vertex_attributes():
        if name != "name":
            graph.vertex_columns[name] = loaded.vs[name]
    return graph
