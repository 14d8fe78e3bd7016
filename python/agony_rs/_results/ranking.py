"""What every result with ranks offers."""

import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any, Literal, Self, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import Bin
from agony_rs._contests.vertices import index_of_object, is_name, is_vertex_object
from agony_rs._progress import progress_bar
from agony_rs._record.methods_text import methods
from agony_rs._record.record import Record
from agony_rs._record.table_columns import Columns
from agony_rs._results import storage
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.prediction import Outcomes, asked_contests, outcomes, predict, probability
from agony_rs._results.result import Result
from agony_rs._results.standings import Standings, standings
from agony_rs._results.track import Track, track

Item = TypeVar("Item")


class Ranking(Result, Sequence[Item]):
    """A record, seen as a sequence with an item for each vertex."""

    _record: Record

    def __len__(self) -> int:
        return len(self._record.contests.names)

    def __iter__(self) -> Iterator[Item]:
        return map(self._record.ranks_of, range(len(self)))

    def __contains__(self, key: object) -> bool:
        """Whether a vertex has this name. A number, None or a dict is sought among the items."""
        if key is None or isinstance(key, Number | dict):
            return super().__contains__(key)
        return is_name(self._record.contests, key)

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> list[Item]: ...
    def __getitem__(self, key: SupportsIndex | str | slice) -> Item | list[Item]:
        """The item of a vertex, by index or, as in igraph, by a name that is text."""
        if isinstance(key, str):
            return self.by_name(key)
        if isinstance(key, slice):
            return [self._record.ranks_of(vertex) for vertex in range(len(self))[key]]
        if is_vertex_object(key):
            key = index_of_object(self._record.contests, key)
        if not isinstance(key, SupportsIndex):
            raise TypeError(f"{key!r} is neither an index nor text. Use by_name() for other names.")
        index = operator.index(key)
        if not -len(self) <= index < len(self):
            raise IndexError(
                f"there is no vertex with index {index} among {len(self)}. "
                "Use by_name() for a name that is a number."
            )
        item: Item = self._record.ranks_of(index % len(self))
        return item

    def by_name(self, name: Any) -> Item:
        """The item of the one vertex with this name, which may be of any type."""
        return self[self._record.contests.index_of(name)]

    @property
    def names(self) -> list[Any]:
        """The name of each vertex, or its index where the graph has no names."""
        return list(self._record.contests.names)

    def predict(
        self, source: Any, target: Any, time: Any = None, *, by_name: bool | None = None
    ) -> int | NDArray[np.int64]:
        """+1 where `source` stands above `target` at `time`, -1 where below, and 0 where level.

        A vertex has the rank of its last active time up to `time`, else of its first. One without
        edges stands in the `middle` if there is a prior, and otherwise gives 0.

        Parameters
        ----------
        source, target : vertex or sequence of vertices
            As in ``h[...]``, text is a name and an integer an index.
        time : time or sequence of times
            Any time, active or not. A single value in one argument goes with all of the others.
            Left out, it is the end of the record. It makes no difference to a static result.
        by_name : bool, optional
            Whether integers are names. It must be given where one could be read both ways.

        Returns
        -------
        int or numpy.ndarray
            An int if all three arguments are single values.
        """
        return predict(
            self._record, asked_contests(self._record.contests, source, target, time, by_name)
        )

    def probability(
        self,
        source: Any,
        target: Any,
        time: Any = None,
        *,
        home: Any = 0,
        covariates: Mapping[str, Any] | None = None,
        newcomers: bool = False,
        by_name: bool | None = None,
    ) -> float | NDArray[np.float64]:
        """The chance that `source` beats `target` at `time`, if the contest is not drawn.

        It follows from the two ranks at that time, which `standings` shows too, and from the
        effects. It is drawn towards a half as far as the two sides are uncertain, which they become
        with the time since their last contests. So on neutral ground the side that stands higher is
        never the underdog. It is never 0 or 1, and the two directions add up to 1.

        Results of ``agony_ratings``, ``agony_auto``, ``lam="auto"`` and ``penalty="logistic"`` have
        chances. Other calls need ``chances=`` from the settings of such a result.

        Parameters
        ----------
        source, target, time, by_name
            As in `predict`.
        home : number or sequence
            1 where the source is at home, -1 where the target is, and 0 on neutral ground.
        covariates : dict, optional
            The source's value less the target's, or a sequence of those, by name. Left out is 0.
        newcomers : bool
            Whether an unknown name starts where newcomers do, instead of being an error.

        Returns
        -------
        float or numpy.ndarray
            A float if all arguments are single values.

        Warns
        -----
        UserWarning
            If no chain of edges joins the two sides.
        """
        table = self._record.contests
        asked = asked_contests(table, source, target, time, by_name, home, covariates, newcomers)
        return probability(self._record, asked)

    def outcomes(
        self,
        source: Any,
        target: Any,
        time: Any = None,
        *,
        home: Any = 0,
        covariates: Mapping[str, Any] | None = None,
        newcomers: bool = False,
        by_name: bool | None = None,
    ) -> Outcomes:
        """The chances that `source` wins, draws and loses, as a tuple ``(win, draw, loss)``.

        The arguments are those of `probability`, which is ``win / (win + loss)``. Draws are as
        common as in the record, and most so between equals. There are none unless the record was
        read with ``keep_draws=True``.
        """
        table = self._record.contests
        asked = asked_contests(table, source, target, time, by_name, home, covariates, newcomers)
        return outcomes(self._record, asked)

    def standings(
        self,
        t: Any = None,
        *,
        every: Bin = None,
        scale: Literal["log-odds", "elo"] = "log-odds",
        provisional: bool = True,
        among: Any = None,
        hindsight: bool = True,
        progress: bool | None = None,
    ) -> Standings:
        """The table of those present at a time, best first.

        Unless `with_presence` says otherwise, a vertex is present from its first edge on, except
        in a silence that is unusually long for this record and in which the group goes on without
        it. A static result lists all that have a rank, whatever `t` is.

        Parameters
        ----------
        t : date or number, optional
            Any time, as in `at`. Left out, it is the end of the record.
        every : number, timedelta or str, optional
            In place of `t`, a length of time as for ``bin``, such as ``"1y"``. The table then
            holds the standings at the end of each period, and has a column ``time``.
        scale : {"log-odds", "elo"}
            The unit of strengths. Elo's is 1500 plus 173.7 times the log-odds.
        provisional : bool
            Whether to list those whose edges are worth fewer than 10 contests. If not, positions
            and standings are among the others.
        among : sequence of names or vertices, optional
            Only these are listed, such as the females or the juniors, with their positions and
            standings among themselves. Ranks and strengths stay those of the whole group. Names
            are found as in `track`; ``g.vs.select(sex="f")`` serves too.
        hindsight : bool
            The whole record is solved at once, so later edges shape a past table too. False gives
            the table as it was known: the edges up to its time are solved again, with the same
            settings. Where those were chosen from the data, effects and starts among them, they
            still come from the whole record; ``agony_backtest`` avoids that too.
        progress : bool, optional
            As in ``agony_fluc``, for the solves of ``hindsight=False``.

        Examples
        --------
        >>> import agony_rs
        >>> h = agony_rs.datasets.company().agony_fluc(lam=5, bin="1W")
        >>> int(h.standings().position[0])
        1
        """
        with progress_bar(progress, "standings") as report:
            return standings(
                self._record,
                t,
                every,
                scale=scale,
                provisional=provisional,
                among=among,
                hindsight=hindsight,
                report=report,
            )

    def track(
        self, names: Any, times: Any = None, *, scale: Literal["log-odds", "elo"] = "log-odds"
    ) -> Track:
        """Where each named vertex stood at its time: a row for each row of a table of yours.

        Parameters
        ----------
        names : name or sequence of names
            Always names, and never indices. 12, 12.0 and "12" find each other.
        times : time or sequence of times, optional
            Any times, in any order. A single name or time goes with all of the others. Left out,
            it is the end of the record.
        scale : {"log-odds", "elo"}
            As in `standings`.

        Examples
        --------
        >>> import agony_rs
        >>> h = agony_rs.datasets.company().agony_fluc(lam=5, bin="1W")
        >>> h.track(["employee00", "a visitor"], "2024-06-01").present.tolist()
        [True, False]
        """
        return track(self._record, names, times, scale)

    @property
    def effects(self) -> dict[str, tuple[float, float | None]]:
        """For each covariate that counts, such as ``"home"``, its effect and the standard error.

        The unit is that of ``effects=``: a whole step of rank. Under the logistic penalty that is
        one log-odds of a win, or of a point or share where `margins` count. Effects are estimated
        together with the strengths. A home side that ``read`` only guessed is left out where the
        contests cannot tell its effect from the strengths, and the summary says so. The error is
        None where you gave the effect yourself. The summary of ratings has each effect in the unit
        of the strengths.
        """
        return self._record.effects

    def methods(self) -> str:
        """A paragraph for the methods of a paper, true to this result, and the references."""
        return methods(self._record)

    def _with_presence(self, presence: Any) -> Self:
        from agony_rs._results.presence_table import read_presence

        given = None if presence is None else read_presence(self._record.contests, presence)
        result = object.__new__(type(self))
        result._hold(_record=replace(self._record, given_presence=given))
        return result

    def _pair_columns(self) -> Columns:
        """Whose each entry of the aligned arrays is, and of what time."""
        record, table = self._record, self._record.contests
        if not record.has_times:
            return {"vertex": table.name_array}
        return {
            "vertex": table.name_array[record.vertex],
            "time": table.timeline.times.take(record.position),
        }

    def _packed(self) -> dict[str, Any]:
        curve = self._record.curve and CrossValidation(self._record.curve)
        return storage.pack_record(self._record) | {"cross_validation": curve}

    def _contents(self) -> dict[str, Any]:
        return storage.without_spelling(self._packed())

    def _state(self) -> dict[str, Any]:
        return self._packed() | {"fixed_ranks": self._record.fixed_ranks}

    def _load(self, state: dict[str, Any]) -> None:
        chosen = state["cross_validation"]
        self._hold(_record=storage.unpack_record(state, chosen and chosen._curve))
