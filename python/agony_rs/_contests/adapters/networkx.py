"""NetworkX's `DiGraph` and `MultiDiGraph`."""

from itertools import chain
from operator import itemgetter, methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters.base import with_none
from agony_rs._contests.adapters.text_copies import CopyingAdapter
from agony_rs._contests.columns import EdgeValues


class NetworkxAdapter(CopyingAdapter):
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
