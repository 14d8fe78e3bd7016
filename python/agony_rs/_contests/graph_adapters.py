"""An adapter for the graphs of igraph, graph-tool and NetworkX, and the choice of one."""

import gc
import sys
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from itertools import chain, repeat
from operator import itemgetter, methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.adapters import Adapter, EdgeList, FrameAdapter, check_size
from agony_rs._contests.edge_values import EdgeValues
from agony_rs._contests.text_copies import SUFFIX, as_texts, copied, restored, would_be_rounded
from agony_rs._contests.timeline import read_times
from agony_rs._contests.times import Times
from agony_rs._files.data_frames import as_frame

_DENSE = 5
"""From this many edges per vertex, asking vertex by vertex is quicker than the edge list."""


class GraphAdapter(Adapter):
    """An adapter that can also write attributes back, and that sees through their `text_copies`."""

    rounds_numbers = False
    """Whether the library's GraphML keeps only 15 digits."""

    def __init__(self, graph: Any) -> None:
        if not graph.is_directed():
            raise ValueError(
                "the graph is undirected, so its edges do not say who stood above whom. "
                "Build it as a directed graph, with each edge from the higher vertex to the lower."
            )
        self.graph = graph

    @abstractmethod
    def graph_attributes(self) -> dict[str, Any]:
        """All attributes of the whole graph."""

    @abstractmethod
    def vertex_attributes(self) -> dict[str, list[Any]]:
        """All attributes of the vertices."""

    @abstractmethod
    def vertex_values(self, name: str) -> Any:
        """The value of a vertex attribute for each vertex, or None if there is none."""

    @abstractmethod
    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        """Sets a vertex attribute. A negative number stands for no value."""

    @abstractmethod
    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        """Sets an edge attribute. A negative number stands for no value."""

    @abstractmethod
    def stored_attributes(self) -> list[Any]:
        """The names of the edges' attributes, as the graph has them."""

    @abstractmethod
    def stored_column(self, name: Any) -> EdgeValues:
        """The values of one of those."""

    @abstractmethod
    def write_texts(self, name: str, texts: list[str]) -> None:
        """Sets an edge attribute."""

    def attributes(self) -> list[Any]:
        stored = self.stored_attributes()
        return [*stored, *(name for name in copied(stored) if name not in stored)]

    def column(self, name: Any) -> EdgeValues:
        stored = self.stored_attributes()
        if name not in copied(stored):
            return self.stored_column(name)
        original = self.stored_column(name) if name in stored else None
        return restored(original, self.stored_column(name + SUFFIX))

    def write_copies(self, ranked_times: Times | None) -> None:
        """Copies all dates, and times and weights that would be rounded.

        `ranked_times` are those of the edges in a result. They serve if the graph has no ``time``.
        """
        if not len(self.source):
            return
        columns = {name: self.column(name) for name in self.attributes() if isinstance(name, str)}
        if "time" not in columns and ranked_times is not None:
            self.write_texts("time" + SUFFIX, as_texts(ranked_times))
        for name, column in columns.items():
            first = column.values[0] if isinstance(column, Times) else column[0]
            is_date = isinstance(first, date | np.datetime64)
            if not (is_date or (self.rounds_numbers and name in ("time", "weight"))):
                continue
            try:
                times = read_times(column, self.describe)
            except (TypeError, ValueError):  # Gaps or mixed kinds: no call accepts this attribute.
                continue
            if is_date or (times.kind == "number" and would_be_rounded(times.values)):
                self.write_texts(name + SUFFIX, as_texts(times))


class IgraphAdapter(GraphAdapter):
    """igraph hands over Python lists only, which Rust reads."""

    rounds_numbers = True

    def __init__(self, graph: Any) -> None:
        import igraph

        super().__init__(graph)
        vertices, edges = graph.vcount(), graph.ecount()
        check_size(vertices, edges)
        self.names = graph.vs["name"] if "name" in graph.vs.attributes() else range(vertices)
        if edges >= _DENSE * vertices:
            self.source, self.target = _ends(graph, igraph.OUT), _ends(graph, igraph.IN)
        else:
            with _collector_paused():
                self.source, self.target = _core.unzip(graph.get_edgelist())

    def stored_attributes(self) -> list[Any]:
        return list(self.graph.es.attributes())

    def stored_column(self, name: Any) -> EdgeValues:
        values: list[Any] = self.graph.es[name]
        return values

    def graph_attribute(self, name: str) -> Any:
        return self.graph[name] if name in self.graph.attributes() else None

    def graph_attributes(self) -> dict[str, Any]:
        return {name: self.graph[name] for name in self.graph.attributes()}

    def vertex_attributes(self) -> dict[str, list[Any]]:
        return {name: self.graph.vs[name] for name in self.graph.vs.attributes()}

    def vertex_values(self, name: str) -> Any:
        return self.graph.vs[name] if name in self.graph.vs.attributes() else None

    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        self.graph.vs[name] = with_none(values)

    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        self.graph.es[name] = with_none(values)

    def write_texts(self, name: str, texts: list[str]) -> None:
        self.graph.es[name] = texts


def _ends(graph: Any, mode: int) -> NDArray[np.uint32]:
    """One end of every edge, without the 150 bytes an edge that the edge list takes."""
    import igraph

    incident = map(igraph.GraphBase.incident, repeat(graph), range(graph.vcount()), repeat(mode))
    return _core.owners(incident, graph.ecount())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Searching igraph's fresh lists for cycles would take a third of the time to make them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class GraphToolAdapter(GraphAdapter):
    """Takes the vertices and edges that the filters let through, in the order of their indices."""

    attribute_word = "edge property"

    def __init__(self, graph: Any) -> None:
        super().__init__(graph)
        self._vertices = np.asarray(graph.get_vertices(), dtype=np.int64)
        edges = np.asarray(graph.get_edges([graph.edge_index]), dtype=np.int64).reshape(-1, 3)
        check_size(len(self._vertices), len(edges))
        # graph-tool walks through the edges by source, not by index.
        self._order = np.argsort(edges[:, 2])
        self._edges: NDArray[np.int64] = edges[self._order, 2]
        position = np.zeros(graph.num_vertices(ignore_filter=True), dtype=np.uint32)
        position[self._vertices] = np.arange(len(self._vertices))
        if len(self._vertices) < len(position):
            self.graph_index = self._vertices
        self.source = position[edges[self._order, 0]]
        self.target = position[edges[self._order, 1]]
        if "name" in graph.vp:
            names = graph.vp["name"]
            array = names.get_array()
            self.names = list(names) if array is None else array[self._vertices].tolist()
        else:
            self.names = self._vertices.tolist()

    def stored_attributes(self) -> list[Any]:
        return list(self.graph.ep.keys())

    def stored_column(self, name: Any) -> EdgeValues:
        return self.values(self.graph.ep[name], name)

    def graph_attribute(self, name: str) -> Any:
        return self.graph.gp[name] if name in self.graph.gp else None  # noqa: SIM401

    def values(self, given: Any, argument: str) -> EdgeValues:
        if not hasattr(given, "key_type"):
            return super().values(given, argument)
        if given.key_type() != "e":
            raise TypeError(f"{argument} must be a property map of the edges, and this is not.")
        if given.get_graph().base is not self.graph.base:
            raise ValueError(f"{argument} is a property map of another graph.")
        if given is given.get_graph().edge_index:
            return self._edges
        ours = self.graph.own_property(given)
        if (array := ours.get_array()) is not None:
            return np.asarray(array[self._edges])
        walked = np.fromiter(ours, dtype=object, count=len(self._edges))
        return list(walked[self._order])

    def graph_attributes(self) -> dict[str, Any]:
        return {name: self.graph.gp[name] for name in self.graph.gp}

    def vertex_attributes(self) -> dict[str, list[Any]]:
        graph = self.graph
        return {name: [graph.vp[name][v] for v in graph.vertices()] for name in graph.vp}

    def vertex_values(self, name: str) -> Any:
        if name not in self.graph.vp:
            return None
        array = self.graph.vp[name].get_array()
        return list(self.graph.vp[name]) if array is None else array[self._vertices]

    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        self.graph.vp[name] = _filled(self.graph.new_vp, self._vertices, values)

    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        self.graph.ep[name] = _filled(self.graph.new_ep, self._edges, values)

    def write_texts(self, name: str, texts: list[str]) -> None:
        walked = np.array(texts, dtype=object)[np.argsort(self._order)]
        self.graph.ep[name] = self.graph.new_ep("string", vals=walked.tolist())


def _filled(new_map: Any, indices: NDArray[np.int64], values: NDArray[Any]) -> Any:
    """A new property map, with -1 for whatever the filters hide."""
    filled = new_map("double" if values.dtype.kind == "f" else "int64_t")
    array = filled.get_array()
    array[:] = -1
    array[indices] = values
    return filled


class NetworkxAdapter(GraphAdapter):
    """The nodes are the names; vertices and edges are in the order of `g.nodes` and `g.edges`."""

    def __init__(self, graph: Any) -> None:
        super().__init__(graph)
        self.names = list(graph)
        index = {name: i for i, name in enumerate(self.names)}.__getitem__
        edges = list(graph.edges(data=True))
        self.source = np.fromiter(map(index, map(itemgetter(0), edges)), np.uint32, len(edges))
        self.target = np.fromiter(map(index, map(itemgetter(1), edges)), np.uint32, len(edges))
        self._data: list[dict[Any, Any]] = list(map(itemgetter(2), edges))

    def stored_attributes(self) -> list[Any]:
        return list(dict.fromkeys(chain.from_iterable(self._data)))

    def stored_column(self, name: Any) -> EdgeValues:
        return list(map(methodcaller("get", name), self._data))

    def graph_attribute(self, name: str) -> Any:
        return self.graph.graph.get(name)

    def graph_attributes(self) -> dict[str, Any]:
        return {str(name): value for name, value in self.graph.graph.items()}

    def vertex_attributes(self) -> dict[str, list[Any]]:
        records = list(self.graph.nodes.values())
        names = dict.fromkeys(chain.from_iterable(records))
        return {str(name): [record.get(name) for record in records] for name in names}

    def vertex_values(self, name: str) -> Any:
        values = list(map(methodcaller("get", name), self.graph.nodes.values()))
        return values if any(value is not None for value in values) else None

    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        _write(list(self.graph.nodes.values()), name, values)

    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        _write(self._data, name, values)

    def write_texts(self, name: str, texts: list[str]) -> None:
        for record, text in zip(self._data, texts, strict=True):
            record[name] = text


def _write(records: list[dict[Any, Any]], name: str, values: NDArray[Any]) -> None:
    for record, value in zip(records, with_none(values), strict=True):
        if value is None:  # NetworkX refuses to write None to GraphML.
            record.pop(name, None)
        else:
            record[name] = value


def with_none(values: NDArray[Any]) -> list[Any]:
    """Python numbers, with None for the negative ones."""
    return list(np.where(values < 0, None, values).tolist())  # type: ignore[call-overload]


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


def adapt_graph(g: Any) -> GraphAdapter | None:
    """The adapter for a graph, or None for anything else."""
    adapters: dict[str, type[GraphAdapter]] = {
        "igraph": IgraphAdapter,
        "graph_tool": GraphToolAdapter,
        "networkx": NetworkxAdapter,
    }
    for library, adapter in adapters.items():
        # Whoever holds such a graph has imported its library, so we never need to.
        if isinstance(g, getattr(sys.modules.get(library), "Graph", ())):
            return adapter(g)
    return None
