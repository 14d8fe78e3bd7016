"""The ranks that one solve found: what all hierarchies offer, and the static one."""

import os
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import Bin
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import chosen_vertices
from agony_rs._extras import axes, figure, igraph, pandas, polars, require
from agony_rs._problems.order import Order
from agony_rs._problems.problem import Problem, Solution
from agony_rs._record import attributes
from agony_rs._record.places import from_the_top
from agony_rs._record.record import Record
from agony_rs._record.settings import Settings
from agony_rs._record.snapshots import Snapshot, coordinates, snapshot_coordinates
from agony_rs._record.table_columns import Column, Columns, SomeTimes, format_number, read_only
from agony_rs._results import to_frames
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.ranking import Item, Ranking
from agony_rs._results.solving_again import updated
from agony_rs._results.standings import standings
from agony_rs._results.summary import LEADERS_SHOWN, hierarchy_facts, hierarchy_title


class BaseHierarchy(Ranking[Item]):
    """The whole ranks that one solve found."""

    def __init__(
        self,
        table: Contests,
        problem: Problem,
        solution: Solution,
        settings: Settings | None = None,
        *,
        cross_validation: CrossValidation | None = None,
    ) -> None:
        """Not public: results come from the package's functions."""
        curve = cross_validation._curve if cross_validation else None
        self._hold(_record=Record(table, problem, solution, settings, curve))

    @property
    def agony(self) -> float:
        """The sum of `edge_agony`: the paper's agony of ``rank / resolution``, under any penalty.

        It is an int where all weights are whole numbers and the resolution is 1.
        """
        return self._record.agony

    @property
    def objective(self) -> float:
        """What was minimised: the agony or other penalty, the price of the steps, and the prior.

        From ``agony_order`` it is the weight of the upsets, or the number of inconsistent pairs.
        """
        return self._record.objective

    @property
    def middle(self) -> int | None:
        """The rank to which the prior draws every vertex, or None without a prior."""
        return self._record.answer.middle

    @property
    def settings(self) -> dict[str, Any] | None:
        """From ``agony_auto``, the keywords with which ``agony_fluc`` gives the same ranks.

        Without times they are those of ``agony``. Results of other calls have None.
        """
        record = self._record
        if record.settings is None:
            return None
        return record.settings.as_keywords(record.contests, record.problem.terms)

    @property
    def levels(self) -> int:
        """The largest rank plus 1."""
        return self._record.levels

    @property
    def score(self) -> float:
        """``1 - agony / total weight``: 1 for a perfect hierarchy, 0 for none.

        ``agony_order`` does not minimise agony, so the score of its ranks may be far below 0.
        """
        return self._record.score

    @property
    def optimal(self) -> bool:
        """Whether the ranks are proven to be the best possible."""
        return self._record.answer.optimal

    def verify(self) -> bool:
        """Checks the proof of optimality again, by code that shares nothing with the solver.

        False for ranks that are not `optimal`. A pickle leaves the proof behind, so a loaded
        result first solves its problem again. For ``agony_order`` the proof is the search itself:
        the upsets are counted again, and must be the least that it has left possible.
        """
        return self.optimal and self._record.proof.proves(self._record.rank)

    def bounds(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The smallest and the largest value of each rank over all optima within `levels` levels.

        The two arrays are aligned with `rank`. Where they agree, the data fixes the rank; where
        they differ, `rank` is one choice among equals. Each of the two is itself an optimum. The
        results of ``agony_seg``, ``agony_eras`` and ``agony_order`` have no bounds.
        """
        low, high = map(self._record.aligned, self._record.bounds)
        return low, high

    def update(
        self,
        new: Any,
        *,
        time: Any = None,
        weights: Any = Default.WEIGHTS,
        source: str | None = None,
        target: str | None = None,
        progress: bool | None = None,
    ) -> Self:
        """The result for the old and the new edges together. This one stays as it is.

        It is what the same call gives on all edges, found sooner by going on from these ranks and
        their proof. Nothing is chosen again: `lam`, the bin and all `settings` stay, also where
        ``agony_auto``, ``lam="auto"`` or a ``budget`` chose them. A pickle leaves the proof
        behind, so the first update of a loaded result takes a whole solve.

        Parameters
        ----------
        new : graph, data frame or file
            Further edges, of any dates. Their vertices are matched by name, or by index where there
            are no names. Newcomers follow the others, but the names of a data frame stay sorted.
            A race or other event must come whole, in the old edges or in the new.
            A file goes through ``read``, with the options that the record was read with.
        time, weights, source, target : optional
            As in ``agony_fluc``. Left out, they are what the first call was given.
        progress : bool, optional
            As in ``agony_fluc``.

        Raises
        ------
        ValueError
            For a result of ``agony_seg``, ``agony_eras``, ``agony_order``, ``change2ranks`` or
            ``ranks2change``.

        Examples
        --------
        >>> import igraph
        >>> def won(winner, loser, week):
        ...     return igraph.Graph.TupleList([(winner, loser, week)], True, edge_attrs="time")
        >>> h = won("ann", "bob", 1).agony_fluc(lam=2).update(won("cy", "ann", 2))
        >>> h["cy"], h["ann"]
        ({2: 0}, {1: 1, 2: 1})
        """
        named = {"time": time, "source": source, "target": target}
        columns = {name: given for name, given in named.items() if given is not None}
        if weights is not Default.WEIGHTS:
            columns["weights"] = weights
        result = object.__new__(type(self))
        result._hold(_record=updated(self._record, new, columns, progress))
        return result

    @cached_property
    def edge_agony(self) -> NDArray[Any]:
        """The agony of each edge, in the graph's order. Self loops have none."""
        return read_only(attributes.edge_agony(self._record))

    def annotate(self, g: Any, prefix: str = "") -> None:
        """Writes the result to the graph that it came from, as attributes that files can hold.

        Edges get ``source_rank``, ``target_rank`` and ``agony``. Vertices get ``rank`` from a
        static result, and ``rank_first``, ``rank_last`` and ``rank_changes`` from a temporal one.
        No rank is None in igraph, -1 in graph-tool, and no attribute in NetworkX.

        GraphML has no dates, so each edge attribute of dates also gets a copy, such as
        ``time_as_text``. Every call uses that where a graph comes back without the original.

        Parameters
        ----------
        g : graph
            The graph that was ranked, or the one of which a reversed copy was, as for citations.
            ``source_rank`` is that of the edge's source in `g`.
        prefix : str
            It goes before the name of each attribute of the result.

        Warns
        -----
        UserWarning
            Before it overwrites an attribute that an earlier ``annotate`` did not write.
        """
        attributes.annotate(self._record, g, prefix)

    def snapshot(self, t: Any = None, *, window: Any = None) -> "igraph.Graph":
        """The network at one time: those who are present, and their edges of late.

        Parameters
        ----------
        t : date or number, optional
            Any time, as in `standings`. Left out, it is the end of the record.
        window : number, timedelta or str, optional
            How far back from `t` the edges go: a length of time as for ``bin``, or ``math.inf``.
            The default is a tenth of the record. A static result has all of its edges.

        Returns
        -------
        igraph.Graph
            Its vertices are in the order of the graph that was ranked, with their index there as
            ``vertex``. They have the columns of full standings, ``x`` and ``y`` of `layout`, and
            ``level``, which is ``rank // resolution``. The edges from one vertex to another are
            merged, with the sums of their ``weight`` and of their `edge_agony` as ``agony``. An
            edge is an ``upset`` if it points up at `t`.

        Examples
        --------
        >>> import agony_rs
        >>> june = agony_rs.datasets.company().agony_fluc(lam=5).snapshot("2024-06-30")
        >>> june.vcount(), max(june.vs["level"])
        (40, 3)
        """
        return _snapshot_graph(self._record, t, window)

    def layout(self, t: Any = None) -> "igraph.Layout":
        """A layered layout of ``snapshot(t)``: ``y`` is the rank.

        Within a level, vertices are at least one unit apart, and each has about the same ``x`` at
        all times. Call ``ax.invert_yaxis()`` after drawing with Matplotlib to have rank 0 on top.
        """
        snapshot = Snapshot.of(self._record, t, window=None)
        return igraph.Layout(snapshot_coordinates(self._record, snapshot).tolist(), dim=2)

    def clustering(self, t: Any = None, *, window: Any = None) -> "igraph.VertexClustering":
        """The `snapshot` divided into its levels, which are numbered from the top without gaps."""
        graph = self.snapshot(t, window=window)
        membership = np.unique(graph.vs["level"], return_inverse=True)[1].tolist()
        return igraph.VertexClustering(graph, membership, modularity_params={"weights": "weight"})

    def write_gexf(self, path: str | os.PathLike[str]) -> None:
        """Writes the network with its ranks as GEXF 1.3, for Gephi's time line.

        Each vertex that has a rank gets its ``name`` as text, the spells in which it is present,
        and its ``rank`` in each. The edges from one vertex to another become one, with a spell, a
        ``weight`` and an ``agony`` for each of their times. Self loops are left out.

        Dates and numbers are written as they are, or as the starts of their bins. Times of day are
        milliseconds since 1970, which Gephi shows as dates once its time format is set to that.
        """
        from agony_rs._writing.gexf import gexf_text
        from agony_rs._writing.whole_files import write_text

        write_text(path, gexf_text(self._record))

    def write_html(
        self,
        path: str | os.PathLike[str],
        *,
        title: str | None = None,
        include: Any = None,
        every: Bin = None,
    ) -> None:
        """Writes a page to explore and to publish: one file that needs no network or server.

        Its reader can move through the standings, follow names, and compare two of them. If the
        writing fails, an older file stays whole.

        Parameters
        ----------
        path : str or path
            Where to write it.
        title : str, optional
            The headline.
        include : name or sequence of names, optional
            The page of a large network keeps only its leaders, and these names.
        every : number, timedelta or str, optional
            The step of the slider: a length of time as for ``bin``. Left out, it is the shortest
            that gives at most 400 dates.
        """
        from agony_rs._page.document import html
        from agony_rs._writing.whole_files import write_text

        write_text(path, html(self._record, title, include, every))

    def explore(
        self, *, title: str | None = None, include: Any = None, every: Bin = None
    ) -> object:
        """The page of `write_html`, which a notebook shows as the value of a cell."""
        from agony_rs._page.document import NotebookPage, html

        return NotebookPage("".join(html(self._record, title, include, every)))

    def to_pandas(self, *, full: bool = False, bounds: bool = False) -> "pandas.DataFrame":
        """A table with a row for each entry of `rank`, whose ``vertex`` column holds names.

        With `full`, dates are a ``datetime64`` column however they went in. With `bounds` it has
        the columns ``low`` and ``high`` of `bounds()` too.
        """
        return to_frames.to_pandas(self._chosen_columns(bounds), full)

    def to_polars(self, *, full: bool = False, bounds: bool = False) -> "polars.DataFrame":
        """The table of `to_pandas`, for Polars."""
        return to_frames.to_polars(self._chosen_columns(bounds), full)

    def _chosen_columns(self, bounds: bool) -> Columns:
        columns = self._columns()
        if bounds:
            low, high = self.bounds()
            columns |= {"low": np.ma.masked_less(low, 0), "high": np.ma.masked_less(high, 0)}
        return columns

    def _title(self) -> str:
        return hierarchy_title(self._record, type(self).__name__)

    def _summary_facts(self) -> dict[str, str]:
        return hierarchy_facts(self._record)

    def summary(self) -> str:
        """A few lines on the input and the result, which ``print`` shows.

        From ``agony_auto`` they end with the top of the standings.
        """
        if self._record.settings is None:
            return super().summary()
        return f"{super().summary()}\n{self.standings()._top(LEADERS_SHOWN)}"

    def _repr_html_(self) -> str:
        if self._record.settings is None:
            return super()._repr_html_()
        return self.standings()._top_as_html(LEADERS_SHOWN, self._title(), self._summary_facts())

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} ({self._record.problem}): {len(self):,} vertices, "
            f"{self.levels:,} levels, agony {format_number(self.agony)}>"
        )


class Hierarchy(BaseHierarchy[int | None]):
    """One rank per vertex, with 0 at the top.

    It is a sequence with an int for each vertex, or None for one without edges: ``h[3]`` goes by
    index and ``h["ann"]`` by name, and ``g.vs["rank"] = h`` works.
    """

    @cached_property
    def rank(self) -> NDArray[np.int64]:
        """The rank of each vertex; -1 for one without edges."""
        return self._record.aligned(self._record.rank)

    @property
    def membership(self) -> list[int]:
        """The level of each vertex, for igraph's calls that need a number for every one.

        It is ``rank // resolution``, and vertices without a rank form one more level at the end. It
        fits ``g.assortativity``, ``g.modularity`` and ``g.layout_sugiyama(layers=)``.
        """
        level = self.rank // self._record.resolution
        return list(np.where(level < 0, level.max(initial=-1) + 1, level).tolist())

    @cached_property
    def upsets(self) -> NDArray[np.int64]:
        """The indices of the edges that point up, in the graph's order.

        Self loops and edges of weight 0 are never among them. In a result of ``agony_order``, the
        other edges that count form no cycle.
        """
        return read_only(attributes.upsets(self._record))

    def matrix(self, *, vertices: Any = None, by_name: bool | None = None) -> "pandas.DataFrame":
        """The wins of each row over each column, with the vertices from the top down.

        Upsets lie below the diagonal. A draw is half a win for each side, and a margin counts as
        one win. `vertices` limits the matrix to some, named as for `plot`. Needs pandas.
        """
        pd, record = require("pandas", "pandas"), self._record
        listed = from_the_top(record, chosen_vertices(record.contests, vertices, by_name))
        names = pd.Index(record.contests.name_array[listed].tolist(), tupleize_cols=False)
        frame: pandas.DataFrame = pd.DataFrame(attributes.win_matrix(record, listed), names, names)
        return frame

    def layout(self, t: Any = ...) -> "igraph.Layout":
        """A layered layout: ``y`` is the rank, and ``x`` keeps neighbours close, one unit apart.

        Without `t` it is for the graph that was ranked, and vertices without a rank form one more
        layer at the end. With any `t`, None included, it is for the `snapshot`, which lacks those.
        Call ``ax.invert_yaxis()`` after drawing with Matplotlib to have rank 0 on top.
        """
        if t is not ...:
            return super().layout(t)
        return igraph.Layout(coordinates(self._record).tolist(), dim=2)

    def plot(
        self,
        *,
        vertices: Any = None,
        kind: Literal["layers", "matrix"] | None = None,
        at: Any = None,
        by_name: bool | None = None,
        ax: "axes.Axes | None" = None,
    ) -> "figure.Figure":
        """Draws the levels, with arrows for the edges that go against them; or the `matrix`.

        The arguments are those of `TemporalHierarchy.plot`; `at` makes no difference here. Without
        `vertices`, each level shows as many of its busiest as fit. ``kind="matrix"`` shows the
        highest 40, and is the default for a result of ``agony_order``.
        """
        from agony_rs._plots.drawing import draw_hierarchy

        chosen = chosen_vertices(self._record.contests, vertices, by_name)
        if kind is None and isinstance(self._record.problem, Order):
            kind = "matrix"
        return draw_hierarchy(self._record, chosen, kind, ax, at=at)

    def __repr__(self) -> str:
        if not isinstance(problem := self._record.problem, Order):
            return super().__repr__()
        return f"<Hierarchy ({problem}): {len(self):,} vertices, {len(self.upsets):,} upsets>"

    def _columns(self) -> Columns:
        # Masked arrays take longer to import than a small network takes to rank.
        rank = np.ma.masked_less(self.rank, 0) if (self.rank < 0).any() else self.rank
        return {**self._pair_columns(), "rank": rank}


def _snapshot_graph(record: Record, t: Any, window: Any) -> "igraph.Graph":
    """The snapshot, with the columns of the standings on its vertices."""
    snapshot, columns = Snapshot.of(record, t, window), standings(record, t)._data
    graph = igraph.Graph(len(snapshot.vertex), snapshot.ends.tolist(), directed=True)
    in_order = np.argsort(np.asarray(columns["_index"]))
    for name, column in columns.items():
        if not name.startswith("_") and (record.has_times or name != "last_seen"):
            graph.vs[name] = _objects(column.take(in_order))
    index = record.contests.graph_index
    graph.vs["vertex"] = (snapshot.vertex if index is None else index[snapshot.vertex]).tolist()
    graph.vs["level"] = snapshot.level.tolist()
    graph.vs["x"], graph.vs["y"] = snapshot_coordinates(record, snapshot).T.tolist()
    source_rank, target_rank = snapshot.rank[snapshot.ends].T
    graph.es["weight"], graph.es["agony"] = snapshot.weight.tolist(), snapshot.agony.tolist()
    graph.es["upset"] = (source_rank > target_rank).tolist()
    return graph


def _objects(column: Column) -> list[Any]:
    if isinstance(column, SomeTimes):
        both = zip(column.times.labels(), column.known, strict=True)
        return [time if known else None for time, known in both]
    return column.labels() if isinstance(column, Times) else list(column.tolist())
