"""Results with a value for each active (vertex, time) pair."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import Bin
from agony_rs._problems.base import Problem
from agony_rs._resampling.chances import Chances
from agony_rs._results.by_vertex import ByVertex
from agony_rs._results.frames import Columns
from agony_rs._results.prediction import matchups, predict, probability
from agony_rs._results.presence import Presence
from agony_rs._results.result import read_only
from agony_rs._results.silences import usual_presence
from agony_rs._results.standings import Standings, standings_at, standings_every
from agony_rs._results.stays import read_presence

Value = TypeVar("Value")


class OverTime(ByVertex[dict[Any, Value]]):
    """Gives each vertex a ``{time: rank}`` dict, and compares vertices at any time."""

    _problem: Problem
    _given_presence: Presence | None

    @abstractmethod
    def _pair_values(self) -> NDArray[Any]:
        """The rank of each pair, whole or not."""

    @abstractmethod
    def _chances(self) -> Chances | None:
        """The chance of winning with each lead, if held-out edges have shown it."""

    @cached_property
    def vertex(self) -> NDArray[np.int64]:
        """The index of the vertex of each active pair."""
        return read_only(self._table.network.pair_vertex().astype(np.int64))

    @cached_property
    def time(self) -> NDArray[Any]:
        """The time of each active pair, or the start of its bin, of the kind that went in."""
        return read_only(self._table.timeline.array[self._position])

    @property
    @abstractmethod
    def middle(self) -> float | None:
        """The rank to which the prior draws every vertex, or None without a prior."""

    def predict(
        self, source: Any, target: Any, time: Any, *, by_name: bool | None = None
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
        by_name : bool, optional
            Whether integers are names. It must be given where one could be read both ways.

        Returns
        -------
        int or numpy.ndarray
            An int if all three arguments are single values.
        """
        asked = matchups(self._table, source, target, time, by_name)
        return predict(self._pair_values(), self.middle, asked)

    def probability(
        self, source: Any, target: Any, time: Any, *, by_name: bool | None = None
    ) -> float | NDArray[np.float64]:
        """The chance that `source` comes out above `target` at `time`. Arguments as in `predict`.

        Under the logistic penalty it is the model's, ``1 / (1 + exp(-lead / resolution))``, where
        the lead is the target's rank less the source's. ``agony_auto`` and ``lam="auto"`` correct
        that curve where held-out contests show it to be clearly off. Under the other penalties it
        is the share of held-out contests that were won with such a lead, so the result must come
        from one of those two. It is never 0 or 1, and the two directions add up to 1.
        """
        asked = matchups(self._table, source, target, time, by_name)
        rank, terms = self._pair_values(), self._problem.terms
        return probability(rank, self.middle, asked, terms, self._chances())

    def standings(self, t: Any = None, *, every: Bin = None) -> Standings:
        """The table of those present at a time, best first.

        Unless `with_presence` says otherwise, a vertex is present from its first edge on, except
        in a silence that is unusually long for this record. The summary says how long that is.

        Parameters
        ----------
        t : date or number, optional
            Any time, as in `at`. Left out, it is the end of the record.
        every : number, timedelta or str, optional
            In place of `t`, a length of time as for ``bin``, such as ``"1y"``. The table then
            holds the standings at the end of each period, and has a column ``time``.

        Examples
        --------
        >>> import agony_rs
        >>> h = agony_rs.datasets.company().agony_fluc(lam=5, bin="1W")
        >>> int(h.standings().position[0])
        1
        """
        if every is None:
            return standings_at(self._table, self._pair_values(), self._presence, t)
        if t is not None:
            raise TypeError("pass either a time or every=, not both.")
        return standings_every(self._table, self._pair_values(), self._presence, every)

    def with_presence(self, presence: Any) -> Self:
        """The same ranks, read with your own account of who was present when.

        Presence decides who is in standings, periods, moves and plots. It changes no rank.

        Parameters
        ----------
        presence : length of time, data frame, path or None
            - The longest silence after which a vertex is still present: ``"90D"``, a timedelta,
              or a number where times are numbers. With ``math.inf`` nobody ever leaves.
            - A table with the columns ``name``, ``start`` and ``end``, and one row per stay. Both
              ends belong to the stay, and an empty one leaves it open.
            - A table with a column of dates, and a column of 0 and 1 for each vertex. Each row
              holds until the next.
            - None, for the default rule of `standings`.

            A vertex that a table does not name is absent.

        Warns
        -----
        UserWarning
            If a vertex has an edge when the table calls it absent.
        """
        given = None if presence is None else read_presence(self._table, presence)
        # A copy shares the arrays and the proof. Nothing cached depends on the given presence.
        result = object.__new__(type(self))
        vars(result).update(vars(self), _given_presence=given)
        return result

    @property
    def _presence(self) -> Presence:
        return self._given_presence or self._usual_presence

    @cached_property
    def _usual_presence(self) -> Presence:
        return usual_presence(self._table)

    def _presence_facts(self) -> dict[str, str]:
        if not len(self.vertex):
            return {}
        [count] = self._presence.count_at(self._table.unbinned.clock[-1:])
        return {"present": f"{count:,} at the end ({self._presence.rule})"}

    def _packed_presence(self) -> dict[str, Any]:
        return {"presence": self._given_presence and self._given_presence.pack()}

    def _pairs_at(self, t: Any) -> NDArray[np.int64]:
        """The pair that gives each vertex its rank at `t`; -1 for a vertex without edges."""
        [position] = self._table.timeline.last_up_to([t], lambda _: "the argument t")
        vertices = np.arange(len(self), dtype=np.uint32)
        return self._table.network.locate(vertices, np.full_like(vertices, max(position, 0)))

    @cached_property
    def _position(self) -> NDArray[np.uint32]:
        """Where each pair is on the timeline."""
        return self._table.network.pair_time()

    @cached_property
    def _starts(self) -> NDArray[np.intp]:
        """The pairs of vertex `v` are those from `_starts[v]` up to `_starts[v + 1]`."""
        return np.searchsorted(self.vertex, np.arange(len(self) + 1))

    def _item(self, vertex: int) -> dict[Any, Value]:
        pairs = slice(self._starts[vertex], self._starts[vertex + 1])
        times = map(self._table.timeline.labels.__getitem__, self._position[pairs].tolist())
        return dict(zip(times, self._pair_values()[pairs].tolist(), strict=True))

    def _pair_columns(self) -> Columns:
        return {
            "vertex": self._table.name_array[self.vertex],
            "time": self._table.timeline.times.take(self._position),
        }
