"""One value per edge, from whatever holds the values, and its checks as a number or a weight."""

import sys
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from enum import Enum
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import refusal
from agony_rs._contests.times import Kind, Times
from agony_rs._files.data_frames import fits_numpy, in_utc

EdgeValues = list[Any] | NDArray[Any] | Times
"""Python objects, an array of numbers or `datetime64`, or the times of a data frame's column."""

Where = Callable[[int], str]
"""Names a position of a column in an error message, such as "edge 17 (ann -> bob)"."""

_FRAME_LIBRARIES = ("pandas", "polars", "pyarrow", "narwhals")
EXACT_FLOATS = 2**53
"""Every whole number up to this one is a float."""

INT64_MAX = 2**63 - 1
_LARGEST_AMOUNT = 1e250
"""Up to here, no total overflows a float."""


def as_column(values: Any, argument: str) -> EdgeValues:
    """The values of a list, array, series or other iterable."""
    if isinstance(values, list | Times):
        return values
    if isinstance(values, np.ndarray):
        if values.ndim != 1:
            raise ValueError(f"{argument} must have one dimension, not the shape {values.shape}.")
        if values.dtype.kind in "biufM" and not np.ma.is_masked(values):
            return np.asarray(values, dtype=values.dtype.newbyteorder("="))
        return list(values) if values.dtype.kind == "m" else list(values.tolist())
    if (series := _as_series(values)) is not None:
        return series_column(series)
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{argument} must be a sequence of values, not {values!r:.60}.")
    return list(values)


def series_column(series: Any) -> EdgeValues:
    """The values of a narwhals series, without a Python object for each where that is possible."""
    import narwhals as nw

    dtype = series.dtype
    if series.null_count():
        return list(series.to_list())
    if fits_numpy(dtype):
        return as_column(series.to_numpy(), series.name)
    if dtype == nw.Date:
        return Times(np.asarray(series.to_numpy()).astype("datetime64[D]"), "python")
    if dtype == nw.Datetime:
        return _series_times(series)
    return list(series.to_list())


def is_missing(value: Any) -> bool:
    """Whether the value is one of the many ways to say that there is none."""
    if isinstance(value, float | np.floating | Decimal | np.datetime64):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NaTType", "NAType")


def first_where(values: Iterable[Any], at_fault: Callable[[Any], bool]) -> int:
    """The position of the first value at fault. It is slow: call it to word an error."""
    return next(i for i, value in enumerate(values) if at_fault(value))


def _as_series(values: Any) -> Any:
    if not any(c.__module__.startswith(_FRAME_LIBRARIES) for c in type(values).__mro__):
        return None
    import narwhals as nw

    pandas, arrow = sys.modules.get("pandas"), sys.modules.get("pyarrow")
    if pandas and isinstance(values, pandas.Index | pandas.api.extensions.ExtensionArray):
        values = pandas.Series(values)
    elif arrow and isinstance(values, arrow.Array):
        values = arrow.chunked_array([values])
    series = nw.from_native(values, series_only=True, pass_through=True)
    return series if isinstance(series, nw.Series) else None


def _series_times(series: Any) -> Times:
    values, zone = in_utc(series)
    kind: Kind = "pandas" if series.implementation.is_pandas_like() else "python"
    if kind == "python":
        microseconds = values.astype("datetime64[us]")
        if (microseconds == values).all():
            values = microseconds
        else:
            kind = "numpy"  # A datetime has no nanoseconds.
    return Times(values, kind, zone)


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
        raise refusal(where(i), f" has {what} {numbers[i]}. A {what} cannot be infinite.")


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
    return refusal(place, f" has a missing {what} ({value}). Fill it in, or leave it out.")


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
