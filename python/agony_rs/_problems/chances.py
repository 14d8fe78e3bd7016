"""The numbers that turn ranks into chances of winning."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from numbers import Real
from typing import Any, Self

_RETIRED = ("power", "slope_variance", "effects", "by_lead")
"""Keys of version 0.2.0, with those that begin with "forecast_". Its slope belonged to them."""


@dataclass(frozen=True, kw_only=True)
class Chances:
    """What `_ratings.link` needs beside the ranks. A None is found from the record.

    Pickles and ``h.settings`` hold the fields by name, so a new field needs a default.
    """

    slope: float | None = None
    """The log-odds that `resolution` ranks are worth."""
    spread: float | None = None
    """The standard deviation of a newcomer's strength, in log-odds."""
    drift: float | None = None
    """The variance that a unit of time, or a second between dates, adds to a strength."""
    noise: float | None = None
    """How much weight says as much as one independent contest."""
    fading: float | None = None
    """A lead is divided by 1 plus this times its variance."""
    newcomers: float | None = None
    """The strength of a vertex that has not been seen, above those who were last active."""
    draws: float | None = None
    """The chance of a draw between equals."""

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
        retired = [x for x in chances if x in _RETIRED or str(x).startswith("forecast_")]
        for name in chances:
            if name not in known and name not in retired:
                raise ValueError(f"chances has the key {name!r}, but takes only {known}.")
            if name in retired and name != "by_lead" and chances[name] is not None:
                _number(name, chances[name])
        values = {x: _number(x, chances[x]) for x in known if chances.get(x) is not None}
        return cls(draws=values.get("draws")) if retired else cls(**values)

    @property
    def is_complete(self) -> bool:
        return len(self.as_dict()) == len(fields(self))

    def as_dict(self) -> dict[str, float]:
        """The fields that are set."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def rounded(self) -> Self:
        """Three digits read well in the settings, and hide the rounding of sums."""
        return type(self)(**{name: float(f"{x:.3g}") for name, x in self.as_dict().items()})


def _number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"chances[{name!r}] must be a number, not {value!r}.")
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"chances[{name!r}] must be finite, not {value}.")
    if number < 0 and not name.endswith("newcomers"):
        raise ValueError(f"chances[{name!r}] cannot be negative, but is {value}.")
    if name == "draws" and number >= 1:
        raise ValueError(f"chances['draws'] is a chance below 1, not {value}.")
    if name in ("spread", "noise") and number == 0:
        raise ValueError(f"chances[{name!r}] must be above 0.")
    return number
