"""Checks of the options that the public calls share."""

import math
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal, cast, get_args

Ties = Literal["top", "bottom", "steady"]

_MORE_LEVELS_THAN_ANY_NETWORK = 2**32 - 1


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
