"""Columns of numbers: weights, and the numeric side of times and of the general problem."""

from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.columns import EdgeValues, Where, first_where, is_missing
from agony_rs._contests.times import Times

EXACT_FLOATS = 2**53
"""Every whole number up to this one is a float."""

INT64_MAX = 2**63 - 1


def is_number_type(kind: type) -> bool:
    """Whether values of this type are real numbers. NumPy counts its durations as integers."""
    return issubclass(kind, Real | Decimal | np.bool_) and not issubclass(kind, np.timedelta64)


def read_numbers(column: EdgeValues, what: str, where: Where) -> NDArray[Any]:
    """The column as int64 or float64, or as Python numbers where those would round an integer.

    Missing values and NaN are refused; infinities pass.
    """
    if isinstance(column, list):
        numbers = _from_list(column, what, where)
    elif isinstance(column, Times) or column.dtype.kind == "M":
        raise TypeError(f"each {what} must be a number, but these are dates.")
    elif column.dtype.kind == "f":
        numbers = column.astype(np.float64, copy=False)
    elif column.dtype == np.uint64 and int(column.max(initial=0)) > INT64_MAX:
        numbers = column.astype(object)
    else:
        numbers = column.astype(np.int64, copy=False)
    if numbers.dtype.kind != "i" and (nan := numbers != numbers).any():
        raise missing(what, where(int(nan.argmax())), "NaN")
    return numbers


def refuse_infinite(numbers: NDArray[Any], what: str, where: Where) -> None:
    """Raises for the first infinity."""
    if numbers.dtype.kind != "i" and (infinite := abs(numbers) == np.inf).any():
        i = int(infinite.argmax())
        raise ValueError(f"{where(i)} has {what} {numbers[i]}. A {what} cannot be infinite.")


def read_integers(column: EdgeValues, what: str, where: Where) -> NDArray[np.int64]:
    """The column as int64. Whole floats pass."""
    numbers = read_numbers(column, what, where)
    refuse_infinite(numbers, what, where)
    if numbers.dtype.kind != "i":
        for at_fault, rule in (
            (numbers % 1 != 0, "must be a whole number"),
            (abs(numbers) >= 2**63, "must fit in 64 bits"),
        ):
            if at_fault.any():
                i = int(at_fault.argmax())
                raise ValueError(f"{where(i)} has {what} {numbers[i]}, which {rule}.")
    return np.ascontiguousarray(numbers, dtype=np.int64)


def missing(what: str, place: str, value: Any) -> ValueError:
    """The error for a value that is not there."""
    return ValueError(f"{place} has a missing {what} ({value}). Fill it in, or leave it out.")


def _from_list(values: list[Any], what: str, where: Where) -> NDArray[Any]:
    types = _core.types_in(values)
    if not all(map(is_number_type, types)):
        i = first_where(values, lambda value: is_missing(value) or not is_number_type(type(value)))
        if is_missing(values[i]):
            raise missing(what, where(i), values[i])
        raise TypeError(
            f"{where(i)} has {what} {values[i]!r:.60}, a {type(values[i]).__name__}. "
            f"A {what} must be a number."
        )
    if np.bool_ in types:  # It has no `__index__`.
        return _from_list([_plain(value) for value in values], what, where)
    whole = [issubclass(kind, Integral) for kind in types]
    try:
        if all(whole):
            return _core.integers(values)
        floats = _core.floats(values)
        if not any(whole) or all(
            _plain(values[i]) == float(floats[i])
            for i in np.flatnonzero(abs(floats) >= EXACT_FLOATS)
        ):
            return floats
    except OverflowError:
        pass
    return np.array([_plain(value) for value in values], dtype=object)


def _plain(number: Any) -> int | float:
    return int(number) if isinstance(number, Integral | np.bool_) else float(number)
