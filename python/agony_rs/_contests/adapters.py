"""What the contests need from any kind of input, and the two kinds that are no graph."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import keyword, refusal
from agony_rs._contests.edge_values import (
    EdgeValues,
    as_column,
    first_where,
    is_missing,
    is_number_type,
    missing,
    series_column,
)
from agony_rs._contests.timeline import distinct
from agony_rs._contests.times import Times

_BLOCK = 2**18


class Adapter(ABC):
    """The ends of the edges, the names of the vertices, and the raw attributes of the edges."""

    edge_word = "edge"
    attribute_word = "edge attribute"

    names: Sequence[Any]
    source: NDArray[np.uint32]
    target: NDArray[np.uint32]
    graph_index: NDArray[np.int64] | None = None
    """Where a view hides vertices, each vertex's index in the whole graph."""

    @abstractmethod
    def attributes(self) -> list[Any]:
        """The names of the edges' attributes."""

    @abstractmethod
    def column(self, name: Any) -> EdgeValues:
        """The values of an attribute that exists."""

    def graph_attribute(self, name: str) -> Any:
        """An attribute of the whole graph, or None if there is none of that name."""
        return None

    def has(self, name: Any) -> bool:
        """Whether this is the name of an attribute. A frame's columns may be named by numbers."""
        return isinstance(name, str | int) and name in self.attributes()

    def values(self, given: Any, argument: str) -> EdgeValues:
        """The values that the user passed in place of a name."""
        return as_column(given, argument)

    def no_such_attribute(self, name: Any, argument: str) -> ValueError:
        """The error for an argument that names nothing."""
        existing = ", ".join(map(repr, self.attributes())) or "none"
        return refusal(
            f"there is no {self.attribute_word} {name!r:.60} to use as {argument}. "
            f"Those that exist: {existing}. Say which is meant with ",
            keyword(argument),
            ".",
        )

    def describe(self, edge: int) -> str:
        """The edge, as an error message names it."""
        source, target = self.names[self.source[edge]], self.names[self.target[edge]]
        return f"{self.edge_word} {edge} ({source} -> {target})"


def check_size(vertices: int, edges: int) -> None:
    """Refuses what 32-bit indices cannot count."""
    if max(vertices, edges) > _core.Network.MOST_EDGES:
        raise ValueError(
            f"{vertices:,} vertices and {edges:,} edges are too many: the limit of each is "
            f"{_core.Network.MOST_EDGES:,}."
        )


@dataclass(eq=False)
class EdgeList(Adapter):
    """The edges that were read from a file or data frame, before any graph is built of them.

    Every call takes it in place of a graph, so ranking a file does not need igraph.
    """

    names: list[str]
    source: NDArray[np.uint32]
    target: NDArray[np.uint32]
    columns: dict[str, EdgeValues]
    """The edges' attributes: `time` and `weight`, and a graph file's own."""
    report: dict[str, int | str]
    """What was read and what was left out. These become the attributes of the graph."""
    vertex_columns: dict[str, list[Any]] = field(default_factory=dict)
    """A graph file's attributes of the vertices."""
    options: dict[str, Any] = field(default_factory=dict)
    """The keywords with which `read` gives these edges and guesses nothing."""
    examples: list[str] = field(default_factory=list)
    """Up to three of the edges, as sentences."""
    doubts: list[str] = field(default_factory=list)
    """What the caller of the reader should warn of."""

    def attributes(self) -> list[Any]:
        return list(self.columns)

    def column(self, name: Any) -> EdgeValues:
        return self.columns[name]

    def graph_attribute(self, name: str) -> Any:
        return self.report.get(name)

    def to_igraph(self) -> Any:
        """The same edges as an `igraph.Graph`."""
        import igraph

        # igraph takes pairs from an iterator twice as fast as from an array.
        pairs = (zip(self.source[x].data, self.target[x].data, strict=True) for x in self._blocks())
        graph = igraph.Graph(len(self.names), chain.from_iterable(pairs), directed=True)
        for name, values in {"name": self.names, **self.vertex_columns}.items():
            graph.vs[name] = values
        for name, column in self.columns.items():
            graph.es[name] = list(chain.from_iterable(as_list(column, x) for x in self._blocks()))
        for name, value in self.report.items():
            graph[name] = value
        return graph

    def _blocks(self) -> Iterator[slice]:
        """Parts of the edges, between which Ctrl-C is seen."""
        return (slice(start, start + _BLOCK) for start in range(0, len(self.source), _BLOCK))


def as_list(column: EdgeValues, part: slice = slice(None)) -> list[Any]:
    """The values, or some of them, as Python objects."""
    if isinstance(column, Times):
        return replace(column, values=column.values[part]).labels()
    return column[part] if isinstance(column, list) else list(column[part].tolist())


class FrameAdapter(Adapter):
    """A data frame with one row per edge: pandas, Polars, PyArrow, or another that narwhals reads.

    The vertices are the labels in the two columns, sorted, so the order of the rows is free.
    """

    edge_word = "row"
    attribute_word = "column"

    def __init__(self, frame: Any, source: Any, target: Any) -> None:
        self._frame = frame
        rows = len(frame)
        check_size(0, rows)
        source = "source" if source is None else source
        target = "target" if target is None else target
        sources, targets = self._labels(source, "source"), self._labels(target, "target")
        if source == target:
            raise ValueError(f"source and target are both the column {source!r}.")
        if (
            isinstance(sources, np.ndarray)
            and isinstance(targets, np.ndarray)
            and np.can_cast(sources.dtype, np.int64)
            and np.can_cast(targets.dtype, np.int64)
        ):
            labels = np.concatenate([sources, targets], dtype=np.int64)
            ends, firsts = distinct(labels)
            self.names = labels[firsts].tolist()
        else:
            self.names, ends = _number_labels(_as_list(sources), _as_list(targets))
        self.source, self.target = ends[:rows], ends[rows:]

    def attributes(self) -> list[Any]:
        return list(self._frame.columns)

    def column(self, name: Any) -> EdgeValues:
        return series_column(self._frame.get_column(name))

    def _labels(self, name: Any, argument: str) -> EdgeValues:
        if not self.has(name):
            raise self.no_such_attribute(name, argument)
        return self.column(name)


def _as_list(column: EdgeValues) -> list[Any]:
    if isinstance(column, list):
        return column
    return list(column.tolist()) if isinstance(column, np.ndarray) else column.labels()


def _number_labels(sources: list[Any], targets: list[Any]) -> tuple[list[Any], NDArray[np.uint32]]:
    """The distinct labels, and the place among them of each source and then each target."""
    labels = sources + targets
    try:
        names = list(dict.fromkeys(labels))
    except TypeError as error:
        raise TypeError(f"source and target must hold text or numbers: {error}.") from None
    if any(map(is_missing, names)):
        row = first_where(zip(sources, targets, strict=True), lambda e: any(map(is_missing, e)))
        end, label = (
            ("source", sources[row]) if is_missing(sources[row]) else ("target", targets[row])
        )
        raise missing(end, f"row {row}", label)
    kinds = [set(map(is_number_type, _core.types_in(column))) for column in (sources, targets)]
    if labels and not kinds[0] & kinds[1]:
        raise TypeError(
            f"the sources are like {sources[0]!r} and the targets like {targets[0]!r}, so no "
            "vertex could be in both columns. Convert the two to one type."
        )
    with suppress(TypeError):  # Labels that cannot be compared stay in order of appearance.
        names = sorted(names)
    index = {name: i for i, name in enumerate(names)}
    return names, np.fromiter(map(index.__getitem__, labels), np.uint32, len(labels))
