"""The result of the general problem."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class GeneralSolution(NamedTuple):
    """What `gen_agony` returns. Flow and objective are ints where all capacities are whole."""

    rank: NDArray[np.int64]
    """The pointwise smallest optimal ranks that are not negative, one a node."""
    flow: NDArray[Any]
    """A circulation, one value an arc, with ``flow @ shift == objective``: the proof."""
    objective: float
    """The least cost."""


GeneralSolution.__module__ = "agony_rs"  # Pickles name the class, and only this name will stay.
