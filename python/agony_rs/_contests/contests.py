"""The one validated form of every input."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.bins import Bin, as_plain_data
from agony_rs._contests.timeline import Timeline, index_times
from agony_rs._contests.times import Times

WeightsAre = Literal["counts", "margins", "importance"]

COLUMNS = ["source", "target", "weight", "time"]
COLUMNS += ["draw", "event", "count", "margin", "loser_score", "against", "worth", "shift"]
"""The fields of `Contests` that are None or have one entry per row."""


@dataclass(frozen=True, eq=False)
class Contests:
    """The user's edges in their order, self loops and zero weights included.

    It owns its arrays, and nobody writes to them. `dataclasses.replace` gives a table with other
    weights, times or directions, and `pickle` carries one to another process.
    """

    names: Sequence[Any]
    """One per vertex: the indices themselves where the input has no names."""
    source: NDArray[np.uint32]
    target: NDArray[np.uint32]
    weight: NDArray[Any] | None
    """None if all are 1, int64 if all are whole, else float64."""
    time: NDArray[np.uint32] | None
    """Positions on `timeline`. None in a static problem, whose timeline is empty."""
    timeline: Timeline
    graph_index: NDArray[np.int64] | None = None
    """Where a graph-tool view hides vertices, each vertex's index in the whole graph."""
    exact_times: Times | None = None
    """Where the times are binned, the time of each edge before that."""
    bin: Bin = None
    """The `bin` that was given, as a number or text."""
    given: dict[str, Any] = field(default_factory=dict)
    """How the call found the edges, so that further ones can be read alike.

    It has ``source``, ``target``, ``time`` and ``weights`` where the call named a column or passed
    None, and True where it passed values. ``frame`` says that the input was a data frame, and
    ``time_scale`` how `read` made one number of a season and a round. ``read_with`` has the options
    of `read`, as a dict of those that were ``given`` and one of those that were ``guessed``.
    ``contests`` says that `read` knew the rows for contests, and not for links such as e-mails.
    """

    # What the rows mean, as `read` has said it.
    weights_are: WeightsAre | None = None
    """None where nobody has said. A row is then one observation, as under "importance"."""
    draw: NDArray[np.bool_] | None = None
    """Which rows are halves of a draw. A draw is two rows, one each way, of half its weight."""
    event: NDArray[np.uint32] | None = None
    """Rows with one number are one observation, such as a race."""
    count: NDArray[np.int64] | None = None
    """For how many separate observations each row, with the rest of its event, stands."""
    margin: NDArray[np.float64] | None = None
    """By how many points the source won; 0 in a draw."""
    loser_score: NDArray[np.float64] | None = None
    """The points of the target."""
    covariates: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    """Each is the source's less the target's. Under "home", 1 says that the source was at home."""

    # How the rows enter a problem. `_problems.terms` sets these, and may put its own `weight`.
    against: NDArray[np.float64] | None = None
    """The weight with which each row also puts its target above its source."""
    worth: NDArray[np.float64] | None = None
    """Beside `against`, what each row counts as a win."""
    shift: NDArray[np.int64] | None = None
    """By how many ranks the effects favour the source of each row."""

    @cached_property
    def network(self) -> _core.Network:
        """The edges as Rust holds them."""
        edges = self.as_edges()
        columns = [edges.source, edges.target, edges.time, edges.weight, edges.shift]
        # On a Dask worker the arrays lie where they arrived in the message, perhaps unaligned.
        arrays: list[Any] = [
            x if x is None else np.require(x, requirements=["C", "A"]) for x in columns
        ]
        return _core.Network(len(self.names), *arrays)

    @property
    def named_covariates(self) -> list[str]:
        """The covariates that the user asked for: all but a "home" that `read` guessed.

        To name a side as the home side only repeats that guess, as saved options do.
        """
        how = self.given.get("read_with", {})
        given, options = how.get("given", {}), how.get("given", {}) | how.get("guessed", {})
        names_home = given.get("home") not in (None, options.get("source"), options.get("target"))
        return [name for name in self.covariates if name != "home" or names_home]

    def take(self, rows: Any) -> "Contests":
        """The rows that indices, a mask or a slice pick, with the same names and timeline."""
        columns = {name: x[rows] for name in COLUMNS if (x := getattr(self, name)) is not None}
        return replace(
            self,
            covariates={name: values[rows] for name, values in self.covariates.items()},
            exact_times=None if self.exact_times is None else self.exact_times.take(rows),
            **columns,
        )

    @property
    def clock(self) -> NDArray[np.float64]:
        """For each position on the timeline, how long after the first it is."""
        return self.timeline.clock

    @property
    def unbinned(self) -> "Contests":
        """The same edges at their exact times, which tell who was seen when."""
        return self if self.exact_times is None else self._at_exact_times

    @cached_property
    def _at_exact_times(self) -> "Contests":
        assert self.exact_times is not None
        timeline, time = index_times(self.exact_times, None)
        return replace(self, time=time, timeline=timeline, exact_times=None, bin=None)

    @cached_property
    def bin_of(self) -> NDArray[np.int64]:
        """For each position on the timeline of `unbinned`, its position on this one."""
        assert self.time is not None
        position = np.zeros(len(self.unbinned.timeline), dtype=np.int64)
        position[self.unbinned.time] = self.time
        return position

    def binned(self, bin: Bin) -> "Contests":
        """The table that the same edges give with this `bin`."""
        table = self.unbinned
        if bin is None:
            return table
        assert table.time is not None
        timeline, position = index_times(table.timeline.times, bin)
        exact = replace(table.timeline.times, spellings=None).take(table.time)
        return replace(
            table,
            time=position[table.time],
            timeline=timeline,
            exact_times=exact,
            bin=as_plain_data(bin),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    # What each row counts for: in the objective, in a table of results, and as evidence.

    @cached_property
    def counted(self) -> NDArray[np.bool_]:
        """Which edges count: all but self loops and those of weight 0."""
        counted: NDArray[np.bool_] = self.source != self.target
        return counted if self.weight is None else counted & (self.weight > 0)

    @property
    def is_draw(self) -> NDArray[np.bool_]:
        """`draw`, spelled out where there is none."""
        return np.zeros(len(self.source), bool) if self.draw is None else self.draw

    @property
    def weights(self) -> NDArray[Any]:
        """`weight`, spelled out where all are 1."""
        return np.ones(len(self.source), np.int64) if self.weight is None else self.weight

    @property
    def wins(self) -> NDArray[Any]:
        """What each row adds to its source's wins and its target's losses."""
        return self.weights if self.worth is None else self.worth

    @property
    def wins_ignoring_margins(self) -> NDArray[Any]:
        """`wins`, but where weights are margins: 1 for a win and 1/2 for each half of a draw."""
        if self.weights_are != "margins":
            return self.wins
        return (self.weights > 0) * (1 if self.draw is None else np.where(self.draw, 0.5, 1))

    @property
    def copies(self) -> NDArray[np.float64]:
        """For how many separate observations each row stands."""
        if self.count is not None:
            return self.count.astype(np.float64)
        if self.weights_are == "counts" and self.event is None:  # None is above 1, but some below.
            return np.asarray(self.effective_count * (1 + self.is_draw))
        return np.ones(len(self.source))

    @cached_property
    def share(self) -> NDArray[np.float64]:
        """The row's share of one observation: 1 for a win, and 1/2 for each half of a draw.

        A vertex has at most one contest in an event, which its rows there share.
        """
        return np.asarray(np.where(self.is_draw, 0.5, 1.0) / self.opponents().max(axis=0))

    @cached_property
    def effective_count(self) -> NDArray[np.float64]:
        """How many single contests each row is worth, whatever its margin. 0 if it is left out.

        A count of n is n contests. Weights of importance keep their ratios, but not their unit.
        """
        counted = self.counted
        weight = np.where(counted, self.wins, 0.0)
        weights_are_counts = self.weights_are == "counts" or self.weight is None
        if (weights_are_counts and self.event is None) or not counted.any():
            return weight
        contests = np.where(counted, self.share * self.copies, 0.0)
        if self.weights_are == "margins":
            return contests
        weight /= weight.max()
        importance = weight[counted] / contests[counted]
        # Unequal weights tell less than equal ones. They sum to Kish's effective sample size.
        return weight * sorted_sum(weight) / sorted_sum(weight[counted] * importance)

    def opponents(self) -> NDArray[np.float64]:
        """How many others each row's source meets in the row's event, and below that its target."""
        if self.event is None:
            return np.ones((2, len(self.source)))
        entrants, met = self.entrants(), np.where(self.is_draw, 0.5, 1.0) * self.counted
        return np.asarray(np.bincount(entrants.ravel(), np.tile(met, 2))[entrants].clip(1))

    def entrants(self) -> NDArray[np.intp]:
        """A number for each vertex in each event: one row of them for sources, one for targets."""
        assert self.event is not None
        keys = self.event.astype(np.int64) * len(self.names) + np.array([self.source, self.target])
        return np.unique(keys.ravel(), return_inverse=True)[1].reshape(keys.shape)

    def as_edges(self) -> "Contests":
        """The rows, and after them a reversed edge for the weight that is `against` each."""
        if self.against is None:
            return self
        return Contests(
            self.names,
            np.append(self.source, self.target),
            np.append(self.target, self.source),
            np.append(self.weights, self.against),
            None if self.time is None else np.tile(self.time, 2),
            self.timeline,
            shift=None if self.shift is None else np.append(self.shift, -self.shift),
        )

    def as_effective_edges(self) -> "Contests":
        """The same with weights that count single wins. Points and shares of a win do already."""
        if self.against is None:
            return replace(self, weight=self.effective_count)
        return self.as_edges()

    # Sums in the user's units, and vertices by name.

    @property
    def whole_weights(self) -> bool:
        """Whether sums of weights are reported as ints."""
        return self.weight is None or self.weight.dtype.kind == "i"

    def in_user_units(self, integer_weight: int) -> float:
        """What an amount in the network's integer weights is worth in the user's."""
        worth, per = self.network.unit
        numerator, denominator = worth.as_integer_ratio()
        amount, parts = integer_weight * numerator, per * denominator
        return amount // parts if self.whole_weights else amount / parts

    def left_out(self) -> tuple[int, int]:
        """How many self loops there are, and how many other edges of weight 0."""
        loops = self.source == self.target
        weightless = 0 if self.weight is None else np.count_nonzero((self.weight == 0) & ~loops)
        return int(np.count_nonzero(loops)), int(weightless)

    @cached_property
    def name_array(self) -> NDArray[np.object_]:
        """The names, to be indexed with an array of vertices."""
        return np.fromiter(self.names, dtype=object, count=len(self.names))

    def index_of(self, name: Any) -> int:
        """The one vertex with this name."""
        index = self._indices.get(name) if _hashable(name) else None
        if index is not None:
            return index
        shared = not _hashable(name) or name in self._indices
        found = [i for i, other in enumerate(self.names) if other == name] if shared else []
        if len(found) == 1:
            return found[0]
        if found:
            raise ValueError(
                f"{len(found)} vertices share the name {name!r}, first {found[0]} and {found[1]}. "
                "Ask for one of them by its index."
            )
        raise KeyError(f"no vertex is named {name!r}.")

    @cached_property
    def _indices(self) -> dict[Any, int | None]:
        """The vertex of each name, or None where several share it."""
        indices: dict[Any, int | None] = {}
        for index, name in enumerate(self.names):
            if _hashable(name):
                indices[name] = None if name in indices else index
        return indices


def sorted_sum(values: NDArray[np.float64]) -> float:
    """A sum whose rounding does not depend on the order of the rows."""
    return float(np.sort(values).sum())


def _hashable(name: Any) -> bool:
    try:
        hash(name)
    except TypeError:
        return False
    return True
