"""What static and temporal hierarchies have in common."""

from abc import abstractmethod
from dataclasses import asdict
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters import adapt_graph
from agony_rs._contests.numbers import INT64_MAX
from agony_rs._contests.table import Contests
from agony_rs._hints import pandas, polars
from agony_rs._problems.base import Problem, Proof, Solution
from agony_rs._problems.stored import pack_problem, unpack_problem
from agony_rs._results import frames, storage
from agony_rs._results.by_vertex import ByVertex, Item
from agony_rs._results.input_facts import input_facts
from agony_rs._results.misleading import barely_seen_on_top
from agony_rs._results.result import format_number, read_only
from agony_rs._results.settings import Settings
from agony_rs._results.standings import Standings

_LEADERS_SHOWN = 10


class Ranking(ByVertex[Item]):
    """One rank for each active pair of an edge table, seen as a sequence of vertices.

    Every figure is measured from those ranks when it is first asked for.
    """

    def __init__(
        self,
        table: Contests,
        problem: Problem,
        solution: Solution,
        settings: Settings | None = None,
    ) -> None:
        """Not public: results come from the package's functions."""
        self._table = table
        self._problem = problem
        self._solution = solution
        self._settings = settings
        self._pair_rank = read_only(solution.rank)

    @abstractmethod
    def _final_standings(self) -> Standings: ...

    @abstractmethod
    def _vertex_attributes(self) -> dict[str, NDArray[np.int64]]: ...

    @abstractmethod
    def _facts(self) -> dict[str, str]:
        """The lines of the summary that only this kind of result has."""

    @cached_property
    def _measures(self) -> tuple[int, int, int]:
        return self._table.network.measure(self._pair_rank, self._problem.terms.resolution)

    @property
    def agony(self) -> float:
        """The sum of `edge_agony`: the paper's agony of ``rank / resolution``, under any penalty.

        It is an int where all weights are whole numbers and the resolution is 1.
        """
        agony, resolution = (
            self._table.in_user_units(self._measures[0]),
            self._problem.terms.resolution,
        )
        return agony if resolution == 1 else agony / resolution

    @property
    def objective(self) -> float:
        """What was minimised: the agony or other penalty, the price of the steps, and the prior."""
        return self._problem.objective(self._table, self._pair_rank)

    @property
    def middle(self) -> int | None:
        """The rank to which the prior draws every vertex, or None without a prior."""
        return self._solution.middle

    @property
    def settings(self) -> dict[str, Any] | None:
        """From ``agony_auto``, the keywords with which ``agony_fluc`` gives the same ranks.

        Without times they are those of ``agony``. Results of other calls have None.
        """
        if self._settings is None:
            return None
        return self._settings.as_keywords(self._table, self._problem.terms)

    @property
    def levels(self) -> int:
        """The largest rank plus 1."""
        return int(self._pair_rank.max(initial=-1)) + 1

    @property
    def score(self) -> float:
        """``1 - agony / total weight``: 1 for a perfect hierarchy, 0 for none."""
        total = self._table.network.total_weight * self._problem.terms.resolution
        return 1 - self._measures[0] / total if total else 1.0

    @property
    def optimal(self) -> bool:
        """Whether the ranks are proven to be the best possible."""
        return self._solution.optimal

    def verify(self) -> bool:
        """Checks the proof of optimality again, by code that shares nothing with the solver.

        False for ranks that are not `optimal`. A pickle leaves the proof behind, so a loaded
        result first solves its problem again.
        """
        return self.optimal and self._proof.proves(self._pair_rank)

    def bounds(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The smallest and the largest value of each rank over all optima within `levels` levels.

        The two arrays are aligned with `rank`. Where they agree, the data fixes the rank; where
        they differ, `rank` is one choice among equals. Each of the two is itself an optimum. The
        results of ``agony_seg`` and ``agony_eras`` have no bounds.
        """
        low, high = self._pair_bounds
        return self._aligned(low), self._aligned(high)

    @cached_property
    def _pair_bounds(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        if not self._problem.has_bounds:
            reason = (
                "no single flow describes all of its optima"
                if self.optimal
                else "it was searched for, so its optima are not known"
            )
            raise ValueError(
                f"a result of {self._problem.method} has no bounds: {reason}. "
                "Those of agony and agony_fluc have them."
            )
        low, high = self._proof.bounds(self.levels)
        return read_only(low), read_only(high)

    def _aligned(self, by_pair: NDArray[np.int64]) -> NDArray[np.int64]:
        """One value per pair, laid out as `rank` is."""
        return by_pair

    @cached_property
    def _proof(self) -> Proof:
        proof = self._solution.proof or self._problem.solve(self._table).proof
        assert proof is not None
        return proof

    def _count_fixed_ranks(self) -> int | None:
        """How many ranks are the same in all optima, if that is known without a solve."""
        if self._solution.proof is None or not self._problem.has_bounds:
            return self._solution.fixed_ranks
        return int(np.count_nonzero(np.equal(*self._pair_bounds)))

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
        resolution = self._problem.terms.resolution
        steps = np.where(table.source == table.target, 0, np.maximum(above - below + resolution, 0))
        if resolution > 1:
            steps = steps / resolution
        elif table.whole_weights and self.agony > INT64_MAX:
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
        for name, values in self._vertex_attributes().items():
            graph.write_vertices(name, values)
        for name, values in self._edge_attributes().items():
            graph.write_edges(name, values)

    def _edge_attributes(self) -> dict[str, NDArray[Any]]:
        above, below = self._end_ranks()
        return {"source_rank": above, "target_rank": below, "agony": self.edge_agony}

    def to_pandas(self, *, bounds: bool = False) -> "pandas.DataFrame":
        """A table with a row for each entry of `rank`, whose ``vertex`` column holds names.

        With `bounds` it has the columns ``low`` and ``high`` of `bounds()` too.
        """
        return frames.to_pandas(self._columns() | (self._bound_columns() if bounds else {}))

    def to_polars(self, *, bounds: bool = False) -> "polars.DataFrame":
        """The table of `to_pandas`, for Polars."""
        return frames.to_polars(self._columns() | (self._bound_columns() if bounds else {}))

    def _bound_columns(self) -> frames.Columns:
        low, high = self.bounds()
        return {"low": np.ma.masked_less(low, 0), "high": np.ma.masked_less(high, 0)}

    def _title(self) -> str:
        status = "proven optimal" if self.optimal else "not proven optimal"
        return f"{type(self).__name__} ({self._problem}), {status}"

    def _summary_facts(self) -> dict[str, str]:
        table = self._table
        facts = {
            **input_facts(table),
            "levels": f"{self.levels:,}"
            + f" (one whole step is {self._resolution} of them)" * (self._resolution > 1),
            "agony": f"{format_number(self.agony)} (score {self.score:.3f})",
            **self._facts(),
        }
        if self._problem.terms != Problem.terms:
            facts["objective"] = format_number(self.objective)
        if self.middle is not None:
            facts["middle"] = f"rank {self.middle:,}"
        fixed, ranks = self._count_fixed_ranks(), len(self._pair_rank)
        if fixed is not None and ranks:
            share = 1000 * fixed // ranks / 10  # Rounded down, so that 100% means all.
            facts["fixed ranks"] = f"{share:g}% ({fixed:,} of {ranks:,} are the same in all optima)"
        if self._settings is not None:
            facts |= self._settings.facts("agony" if table.time is None else "agony_fluc")
        if not self._is_auto and (doubts := list(filter(None, self._doubts()))):
            facts["caution"] = f"{', and '.join(doubts)}. Try agony_auto."
        elif self._is_auto and self._problem.terms.counts_agony and self._top_is_crowded():
            facts["note"] = 'many share the top level; penalty="logistic" tells them apart'
        return facts

    def _top_is_crowded(self) -> bool:
        position = self._final_standings().position
        return bool(np.count_nonzero(position == 1) > _LEADERS_SHOWN)

    def _doubts(self) -> list[str]:
        """The ways in which these ranks may mislead. An empty one does not apply."""
        on_top = self._table.network.pair_vertex()[self._pair_rank < self._resolution]
        return [barely_seen_on_top(self._table, np.flatnonzero(np.bincount(on_top)))]

    @property
    def _resolution(self) -> int:
        return self._problem.terms.resolution

    @property
    def _is_auto(self) -> bool:
        return self._settings is not None

    def summary(self) -> str:
        """A few lines on the input and the result, which ``print`` shows.

        From ``agony_auto`` they end with the top of the standings.
        """
        if self._settings is None:
            return super().summary()
        return f"{super().summary()}\n{self._final_standings()._top(_LEADERS_SHOWN)}"

    def _repr_html_(self) -> str:
        if self._settings is None:
            return super()._repr_html_()
        return self._final_standings()._top_as_html(
            _LEADERS_SHOWN, self._title(), self._summary_facts()
        )

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} ({self._problem}): {len(self):,} vertices, "
            f"{self.levels:,} levels, agony {format_number(self.agony)}>"
        )

    def _contents(self) -> dict[str, Any]:
        return {
            "version": storage.VERSION,
            "table": storage.pack_table(self._table),
            "problem": pack_problem(self._problem),
            "rank": storage.pack_array(self._pair_rank),
            "optimal": self._solution.optimal,
            "middle": self._solution.middle,
            "boundaries": self._solution.boundaries,
            "settings": self._settings and asdict(self._settings),
        }

    def __getstate__(self) -> dict[str, Any]:
        return self._contents() | {"fixed_ranks": self._count_fixed_ranks()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Ranking.__init__(self, *unpack_ranking(state))


def unpack_ranking(state: dict[str, Any]) -> tuple[Contests, Problem, Solution, Settings | None]:
    """The parts of a stored ranking."""
    storage.check_version(state)
    solution = Solution(
        storage.unpack_array(state["rank"]),
        proof=None,
        optimal=state["optimal"],
        middle=state.get("middle"),
        boundaries=state.get("boundaries"),
        fixed_ranks=state.get("fixed_ranks"),
    )
    settings = Settings(**state["settings"]) if state.get("settings") else None
    return (
        storage.unpack_table(state["table"]),
        unpack_problem(state["problem"]),
        solution,
        settings,
    )
