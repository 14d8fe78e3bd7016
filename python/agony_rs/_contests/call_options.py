"""Checks of the options that the public calls share."""

import math
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal, cast, get_args

Ties = Literal["top", "bottom", "steady"]

_MORE_LEVELS_THAN_ANY_NETWORK = 2**32 - 1
_MOST_EFFORT = 1e6
_MOST_DRAWS = 100_000_000
_MOST_FOLDS = 100_000
"""More draws or folds than these would run for days, and are surely a slip of the hand."""


def whole_number(name: str, value: Any, least: int) -> int:
    """The option as an int. Whole floats pass, since files and sliders produce them."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    number: Any = value
    if not (isinstance(number, Integral) or float(number).is_integer()):
        raise ValueError(f"{name} must be a whole number, not {value}.")
    if int(number) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(number)


def check_draws(draws: Any) -> int:
    """The number of random draws."""
    count = whole_number("draws", draws, 1)
    if count > _MOST_DRAWS:
        raise ValueError(
            f"draws must be at most {_MOST_DRAWS:,}, not {count:,}. A few thousand are plenty."
        )
    return count


def check_folds(folds: Any) -> int:
    """The number of parts into which cross-validation splits the edges."""
    count = whole_number("folds", folds, 2)
    if count > _MOST_FOLDS:
        raise ValueError(
            f"folds must be at most {_MOST_FOLDS:,}, not {count:,}: each fold is solved at every "
            "price. 5 or 10 are usual."
        )
    return count


def check_k(k: Any) -> int | None:
    """The most levels allowed, or None for no limit."""
    if k is None:
        return None
    return min(whole_number("k", k, 1), _MORE_LEVELS_THAN_ANY_NETWORK)


def check_lam(lam: Any, name: str = "lam") -> float:
    """The price of one step of rank, as a Python int or float."""
    if isinstance(lam, bool) or not isinstance(lam, Real | Decimal):
        raise TypeError(f"{name} must be a number from 0 to inf, not {lam!r}.")
    try:
        price = float(lam)
    except OverflowError:
        raise ValueError(f"{name} is too large. Pass float('inf') to forbid all change.") from None
    if math.isnan(price) or price < 0:
        raise ValueError(
            f"{name} is {lam}. It is the price of a step of rank, from 0 to inf, and cannot be "
            "negative or NaN."
        )
    return int(lam) if isinstance(lam, Integral) else price


def check_ties(ties: Any) -> Ties:
    """The rule that picks one of the optima."""
    if isinstance(ties, str) and ties in get_args(Ties):
        return cast(Ties, str(ties))
    raise ValueError(f'ties must be "top", "bottom" or "steady", not {ties!r}.')


def check_effort(effort: Any) -> float:
    """The factor on the work of a search."""
    if isinstance(effort, bool) or not isinstance(effort, Real):
        raise TypeError(
            f"effort must be a number, such as 10 for ten times the work, not {effort!r}."
        )
    number: Any = effort
    if not 0 < number <= _MOST_EFFORT:
        raise ValueError(f"effort must be above 0 and at most {_MOST_EFFORT:,.0f}, not {effort}.")
    return int(number) if number % 1 == 0 else float(number)
