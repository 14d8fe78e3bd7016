"""The result of the general problem."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._record.table_columns import read_only
from agony_rs._results import storage


class GeneralSolution(NamedTuple):
    """What `gen_agony` returns. Flow and objective are ints where all capacities are whole."""

    rank: NDArray[np.int64]
    """The pointwise smallest optimal ranks that are not negative, one per node."""
    flow: NDArray[Any]
    """A circulation, one value per arc, with ``flow @ shift == objective``: the proof."""
    objective: float
    """The least cost."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple):
            return NotImplemented
        ours: tuple[Any, ...] = self
        return len(other) == len(ours) and all(map(np.array_equal, ours, other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.rank.tobytes(), self.objective))

    def __reduce__(self) -> tuple[Any, ...]:
        rank, flow = storage.pack_array(self.rank), storage.pack_array(self.flow)
        state = {"version": storage.VERSION, "rank": rank, "flow": flow}
        return storage.reduce(self, state | {"objective": self.objective})

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> "GeneralSolution":
        rank, flow = (read_only(storage.unpack_array(state[name])) for name in ("rank", "flow"))
        return cls(rank, flow, state["objective"])
