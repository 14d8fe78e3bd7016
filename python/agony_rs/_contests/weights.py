"""The weights of the edges."""

from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.columns import EdgeValues, Where
from agony_rs._contests.numbers import EXACT_FLOATS, read_numbers, refuse_infinite

_LARGEST_AMOUNT = 1e250
"""Up to here, no total overflows a float."""


class Default(Enum):
    """The `weights` argument left out, which differs from None."""

    WEIGHTS = "weight"

    def __repr__(self) -> str:
        return '<"weight" if there is one>'


def read_weights(column: EdgeValues, where: Where) -> NDArray[Any] | None:
    """A checked copy of the weights: None if all are 1, int64 if all are whole, else float64."""
    weights = read_numbers(column, "weight", where)
    refuse_infinite(weights, "weight", where)
    if (negative := weights < 0).any():
        i = int(negative.argmax())
        raise ValueError(
            f"{where(i)} has weight {weights[i]}. Weights cannot be negative; to say that the "
            "target stood above the source, reverse the edge."
        )
    if (weights == 1).all():
        return None
    return exact_amounts(weights, "weight", where)


def exact_amounts(amounts: NDArray[Any], what: str, where: Where) -> NDArray[Any]:
    """A copy of non-negative numbers: int64 if all are whole and exact, else float64."""
    finite = amounts if amounts.dtype.kind == "i" else np.where(amounts == np.inf, 0, amounts)
    if amounts.dtype == object or finite.max(initial=0) > _LARGEST_AMOUNT:
        i = int(finite.argmax())
        raise ValueError(
            f"{where(i)} has a {what} that is too large to be exact ({amounts[i]}). "
            "Divide them all by a common factor."
        )
    if amounts.dtype.kind == "f" and not (
        amounts.max(initial=0) <= EXACT_FLOATS and (np.floor(amounts) == amounts).all()
    ):
        return amounts.copy()
    return amounts.astype(np.int64)
