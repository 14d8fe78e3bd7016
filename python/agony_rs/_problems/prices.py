"""Between the solver's exact prices and the floats that users read and pass."""

import math
from fractions import Fraction

from agony_rs import _core

Exact = tuple[int, int]
"""A numerator and a denominator in the network's integer weights. Infinity is ``(1, 0)``."""


def in_user_units(network: _core.Network, price: Exact) -> Fraction:
    """A finite price in the units of the user's weights."""
    worth, per = network.unit
    return Fraction(*price) * Fraction(worth) / per


def at_least(network: _core.Network, price: Fraction) -> float:
    """The float nearest to `price`, or one just above it if the solver would read that as less."""
    lam = float(price)
    step = math.ulp(lam)
    while (read := network.lam(lam))[1] and in_user_units(network, read) < price:
        lam, step = lam + step, 2 * step
    return lam


def between(network: _core.Network, start: Exact, end: Exact) -> float:
    """The roundest price strictly between two, or one just above `start` if no float is between."""
    low = in_user_units(network, start)
    high = in_user_units(network, end) if end[1] else 2 * low or Fraction(2)
    step = Fraction(10) ** (len(str(high.numerator)) - len(str(high.denominator)) + 1)
    while (price := (low // step + 1) * step) >= high:
        step /= 10
    lam = at_least(network, price)
    return int(lam) if lam.is_integer() and lam < 2**53 else lam
