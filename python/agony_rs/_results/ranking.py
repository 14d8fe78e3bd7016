"""What static and temporal hierarchies have in common."""

import operator
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._input.adapters import adapt_graph
from agony_rs._input.numbers import INT64_MAX
from agony_rs._input.table import EdgeTable
from agony_rs._results import frames, storage
from agony_rs._results.problem import Problem

Item = TypeVar("Item")
Scalar = TypeVar("Scalar", bound=np.generic)


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """The same array, locked: results hand out their own arrays, not copies."""
    array.flags.writeable = False
    return array


class Ranking(Sequence[Item]):
    """One rank for each active pair of an edge table, seen as a sequence of vertices.

    Every figure is measured from those ranks when it is first asked for.
    """

    def __init__(
        self,
        table: EdgeTable,
        problem: Problem,
        pair_rank: NDArray[np.int64],
        *,
        optimal: bool,
        optimum: _core.Optimum | None = None,
    ) -> None:
        """Not public: results come from the package's functions."""
        self._table = table
        self._problem = problem
        self._pair_rank = read_only(pair_rank)
        self._optimal = optimal
        self._optimum = optimum

    @abstractmethod
    def _item(self, vertex: int) -> Item: ...

    @abstractmethod
    def _columns(self) -> frames.Columns: ...

    @abstractmethod
    def _vertex_attributes(self) -> dict[str, NDArray[np.int64]]: ...

    @abstractmethod
    def _facts(self) -> dict[str, str]:
        """The lines of the summary that only this kind of result has."""

    def __len__(self) -> int:
        return len(self._table.names)

    def __iter__(self) -> Iterator[Item]:
        return map(self._item, range(len(self)))

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> list[Item]: ...
    def __getitem__(self, key: SupportsIndex | str | slice) -> Item | list[Item]:
        """The item of a vertex, by index or, as in igraph, by a name that is text."""
        if isinstance(key, str):
            return self.by_name(key)
        if isinstance(key, slice):
            return [self._item(vertex) for vertex in range(len(self))[key]]
        if not isinstance(key, SupportsIndex):
            raise TypeError(f"{key!r} is neither an index nor text. Use by_name() for other names.")
        index = operator.index(key)
        if not -len(self) <= index < len(self):
            raise IndexError(
                f"there is no vertex with index {index} among {len(self)}. "
                "Use by_name() for a name that is a number."
            )
        return self._item(index % len(self))

    def by_name(self, name: Any) -> Item:
        """The item of the one vertex with this name, which may be of any type."""
        return self._item(self._table.index_of(name))

    @property
    def names(self) -> list[Any]:
        """The name of each vertex, or its index where the graph has no names."""
        return list(self._table.names)

    @cached_property
    def _measures(self) -> tuple[int, int, int]:
        return self._table.network.measure(self._pair_rank)

    @property
    def agony(self) -> float:
        """The sum of `edge_agony`: an int where all weights are whole numbers."""
        return self._table.in_user_units(self._measures[0])

    @property
    def objective(self) -> float:
        """What was minimised: the agony, plus ``lam * fluctuation`` where steps have a price."""
        lam, fluctuation = self._problem.lam, self._measures[1]
        if lam is None or lam == np.inf:
            return self.agony
        return self.agony + (int(lam) if lam % 1 == 0 else lam) * fluctuation

    @property
    def levels(self) -> int:
        """The largest rank plus 1."""
        return int(self._pair_rank.max(initial=-1)) + 1

    @property
    def score(self) -> float:
        """``1 - agony / total weight``: 1 for a perfect hierarchy, 0 for none."""
        total = self._table.network.total_weight
        return 1 - self._measures[0] / total if total else 1.0

    @property
    def optimal(self) -> bool:
        """Whether the ranks are proven to be the best possible."""
        return self._optimal

    def verify(self) -> bool:
        """Checks the proof of optimality again, by code that shares nothing with the solver.

        False for ranks that are not `optimal`. A pickle leaves the proof behind, so a loaded
        result first solves its problem again.
        """
        return self._optimal and self._proof().proves(self._pair_rank)

    def _proof(self) -> _core.Optimum:
        if self._optimum is None:
            self._optimum = self._problem.solve(self._table)
        return self._optimum

    def _ranks_at(
        self, vertex: NDArray[np.uint32], time: NDArray[np.uint32] | None
    ) -> NDArray[np.int64]:
        """The rank of each vertex at its last active position up to `time`, else its first."""
        pair = self._table.network.locate(vertex, np.zeros_like(vertex) if time is None else time)
        return np.append(self._pair_rank, -1)[pair]  # No pair is -1, and so is its rank.

    def _end_ranks(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        table = self._table
        return self._ranks_at(table.source, table.time), self._ranks_at(table.target, table.time)

    @cached_property
    def edge_agony(self) -> NDArray[Any]:
        """The agony of each edge, in the graph's order. Self loops have none."""
        table = self._table
        above, below = self._end_ranks()
        steps = np.where(table.source == table.target, 0, np.maximum(above - below + 1, 0))
        if table.whole_weights and self.agony > INT64_MAX:
            steps = steps.astype(object)  # Python's integers do not overflow.
        return read_only(steps if table.weight is None else steps * table.weight)

    def annotate(self, g: Any) -> None:
        """Writes the result to the graph that it came from, as attributes that files can hold.

        Edges get ``source_rank``, ``target_rank`` and ``agony``. Vertices get ``rank`` from a
        static result, and ``rank_first``, ``rank_last`` and ``rank_changes`` from a temporal one.
        No rank is None in igraph, -1 in graph-tool, and no attribute in NetworkX.
        """
        graph, table = adapt_graph(g), self._table
        if graph is None:
            raise TypeError(f"only a graph can be annotated, not a {type(g).__name__}.")
        if not (
            len(graph.names) == len(self)
            and np.array_equal(graph.source, table.source)
            and np.array_equal(graph.target, table.target)
        ):
            raise ValueError(
                "this is not the graph that was ranked: its vertices or edges differ, or are in "
                f"another order. It has {len(graph.names)} vertices and {len(graph.source)} "
                f"edges; the result has {len(self)} and {len(table.source)}."
            )
        above, below = self._end_ranks()
        on_edges = {"source_rank": above, "target_rank": below, "agony": self.edge_agony}
        for name, values in self._vertex_attributes().items():
            graph.write_vertices(name, values)
        for name, values in on_edges.items():
            graph.write_edges(name, values)

    def to_pandas(self) -> Any:
        """A table with a row for each entry of `rank`, whose ``vertex`` column holds names."""
        return frames.to_pandas(self._columns())

    def to_polars(self) -> Any:
        """The table of `to_pandas`, for Polars."""
        return frames.to_polars(self._columns())

    def summary(self) -> str:
        """A few lines on the input and the result, which ``print`` shows."""
        table = self._table
        loops, weightless = table.left_out()
        unranked = len(self) - len(np.unique(table.network.pair_vertex()))
        facts = {
            "vertices": f"{len(self):,}" + _aside(_counted(unranked, "without a rank")),
            "edges": f"{len(table.source) - loops - weightless:,}"
            + _aside(
                _counted(loops, "self loop" if loops == 1 else "self loops"),
                _counted(weightless, "of weight 0"),
                lead="left out: ",
            ),
            "levels": f"{self.levels:,}",
            "agony": f"{figure(self.agony)} (score {self.score:.3f})",
            **self._facts(),
        }
        status = "proven optimal" if self.optimal else "not proven optimal"
        lines = [f"  {label:<12} {fact}" for label, fact in facts.items()]
        return "\n".join([f"{type(self).__name__} ({self._problem}), {status}", *lines])

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} ({self._problem}): {len(self):,} vertices, "
            f"{self.levels:,} levels, agony {figure(self.agony)}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            "table": storage.pack_table(self._table),
            "problem": asdict(self._problem),
            "rank": storage.pack_array(self._pair_rank),
            "optimal": self._optimal,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        storage.check_version(state)
        table, rank = storage.unpack_table(state["table"]), storage.unpack_array(state["rank"])
        Ranking.__init__(self, table, Problem(**state["problem"]), rank, optimal=state["optimal"])


def figure(number: float) -> str:
    """A number as a summary shows it."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"


def _counted(count: int, words: str) -> str:
    return f"{count:,} {words}" if count else ""


def _aside(*remarks: str, lead: str = "") -> str:
    text = ", ".join(filter(None, remarks))
    return f" ({lead}{text})" if text else ""
