"""A column of times that remembers which kind of value it came from."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests import zones

Kind = Literal["number", "numpy", "python", "pandas", "text"]
"""Numbers, `datetime64`, `date` or `datetime` (the unit tells which), `Timestamp`, or ISO text."""


@dataclass(frozen=True, eq=False)
class Times:
    """Times in a form that NumPy can sort, and what is needed to hand them back as they came."""

    values: NDArray[Any]
    """Numbers, or `datetime64` for every other kind: in UTC where there is a zone."""
    kind: Kind
    zone: tzinfo | None = None
    spellings: NDArray[np.object_] | None = None
    """The text of each value, where the kind is text."""

    def __len__(self) -> int:
        return len(self.values)

    @property
    def whole_days(self) -> bool:
        """Whether these are dates, with no time of day."""
        return self.kind != "number" and np.datetime_data(self.values.dtype)[0] in "YMWD"

    @property
    def all_midnights(self) -> bool:
        """Whether these are dates, or moments that could as well be."""
        return self.kind != "number" and _is_whole(self._wall_clock(), "D")

    def short_texts(self) -> list[str]:
        """For printing: as the wall clock shows them, and no finer than these times need."""
        if self.kind == "number":
            return list(map(str, self.values.tolist()))
        clock = self._wall_clock()
        unit: Any = next((x for x in ("D", "m", "s", "ms", "us") if _is_whole(clock, x)), "ns")
        return [text.replace("T", " ") for text in np.datetime_as_string(clock, unit).tolist()]

    def _wall_clock(self) -> NDArray[Any]:
        if self.zone is None or not len(self):
            return self.values
        offsets = zones.offsets_at(self.zone, self.values.astype("datetime64[s]").view(np.int64))
        return np.asarray(self.values + offsets.astype("timedelta64[s]"))

    def take(self, indices: NDArray[Any]) -> "Times":
        """The times at these positions."""
        spellings = None if self.spellings is None else self.spellings[indices]
        return Times(self.values[indices], self.kind, self.zone, spellings)

    def spelled(self) -> "Times":
        """These times, with ISO text for those that should have text and lack it: binned ones."""
        if self.kind != "text" or self.spellings is not None:
            return self
        midnight = time(tzinfo=self.zone)
        clock = self.values
        if offset := midnight.utcoffset():
            clock = clock + np.timedelta64(offset // timedelta(seconds=1), "s")
        if not self.whole_days and (clock == (seconds := clock.astype("datetime64[s]"))).all():
            clock = seconds
        suffix = midnight.isoformat().removeprefix("00:00:00")
        return replace(self, spellings=np.datetime_as_string(clock).astype(object) + suffix)

    def labels(self) -> list[Any]:
        """One Python object per time, of the kind that went in. Distinct times stay distinct."""
        if self.spellings is not None:
            return list(self.spellings)
        if self.kind == "numpy":
            return list(self.values)
        if self.kind == "pandas":
            return list(self.pandas_index())
        labels: list[Any] = self.values.tolist()
        return labels if self.zone is None else _in_zone(labels, self.zone)

    def array(self) -> NDArray[Any]:
        """The labels as an array: of objects, unless NumPy has the kind that went in."""
        if self.kind in ("number", "numpy") or (self.kind == "pandas" and self.zone is None):
            return self.values
        return np.fromiter(self.labels(), dtype=object, count=len(self))

    def pandas_index(self) -> Any:
        """The moments as a `pandas.DatetimeIndex` in their zone."""
        import pandas as pd

        index = pd.DatetimeIndex(self.values)
        return index if self.zone is None else index.tz_localize("UTC").tz_convert(self.zone)


def _is_whole(moments: NDArray[Any], unit: str) -> bool:
    return bool((moments == moments.astype(f"datetime64[{unit}]")).all())


def _in_zone(utc: list[datetime], zone: tzinfo) -> list[datetime]:
    local = [moment.replace(tzinfo=UTC).astimezone(zone) for moment in utc]
    # Python takes both passes through the hour that autumn repeats for equal, which would merge
    # two keys of a dict. With a fixed offset the second stays apart.
    first_pass = {moment for moment in local if not moment.fold}
    return [
        moment.astimezone(timezone(offset))
        if moment.fold and moment in first_pass and (offset := moment.utcoffset()) is not None
        else moment
        for moment in local
    ]
