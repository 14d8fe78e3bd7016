"""The numbers that turn ranks into chances of winning."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, Self

_MAY_BE_NEGATIVE = ("forecast_newcomers",)


@dataclass(frozen=True, kw_only=True)
class Chances:
    """How a lead becomes log-odds. The defaults are those of the logistic model itself.

    `odds` has the formulas. Pickles and ``h.settings`` hold the fields by name, so a new field
    needs a default.
    """

    slope: float = 1
    """A lead, in ranks over the resolution, is worth ``slope * lead**power`` in log-odds."""
    power: float = 1
    slope_variance: float | None = None
    """None if the slope was not fitted."""
    effects: float = 1
    """The log-odds of one unit of an effect, such as that of playing at home."""
    draws: float | None = None
    """The chance of a draw between equals. None leaves it to be read off the record."""

    # From the end of the record on.
    forecast_ranks: float = 1
    """How much of the lead's worth is left."""
    forecast_form: float = 0
    """The weight of the lead in smoothed strength, which shows results too few to move a rank."""
    forecast_newcomers: float = 0
    """The log-odds, before fading, that a vertex gains or mostly loses by being unseen."""
    forecast_fading: float = 0.2
    """The log-odds are divided by 1 plus this times their variance, which grows with the distance.

    For a small variance, the default is the same as averaging over it.
    """
    forecast_effects: float = 1
    forecast_spread: float | None = None
    forecast_drift: float | None = None
    """The two scales of the smoother. None leaves them to be estimated from the record."""

    by_lead: tuple[float, ...] = ()
    """In pickles of format 2, in place of the curve: the chance with a lead of 0, 1, 2... ranks."""

    @classmethod
    def checked(cls, chances: Any) -> Self | None:
        """The value for the user's ``chances=``, which is None or a dict from `as_dict`."""
        if chances is None:
            return None
        if not isinstance(chances, Mapping):
            raise TypeError(
                f'chances must be a dict such as h.settings["chances"], or None, not {chances!r}.'
            )
        known = [field.name for field in fields(cls)]
        values: dict[str, Any] = {}
        for name, value in chances.items():
            if name not in known:
                raise ValueError(f"chances has the key {name!r}, but takes only {known[:-1]}.")
            if name == "by_lead":
                values[name] = tuple(_number(name, each) for each in value)
            elif value is not None:
                values[name] = _number(name, value)
        return cls(**values)

    def as_dict(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}


def _number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"chances[{name!r}] must be a number, not {value!r}.")
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"chances[{name!r}] must be finite, not {value}.")
    if number < 0 and name not in _MAY_BE_NEGATIVE:
        raise ValueError(f"chances[{name!r}] cannot be negative, but is {value}.")
    if name == "draws" and number >= 1:
        raise ValueError(f"chances['draws'] is a chance below 1, not {value}.")
    if name in ("power", "forecast_spread") and number == 0:
        raise ValueError(f"chances[{name!r}] must be above 0.")
    return number
