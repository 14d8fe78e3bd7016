"""Copies of edge attributes as text, with which a graph comes back from GraphML as it was.

GraphML has no type for dates: igraph leaves them out without a word. It also writes 15 digits of a
number, which can merge two times or break a tie between weights. So `annotate` adds a copy of such
an attribute, as ``time_as_text`` beside ``time``, and the copy stands in where the original is
lost or rounded.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, timezone
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.edge_values import EdgeValues
from agony_rs._contests.timeline import distinct, read_times
from agony_rs._contests.times import Times

SUFFIX = "_as_text"
_ROUNDING = 1e-14
"""The relative error of a number with 15 digits is below this."""
_NAMED_ZONE = re.compile(r"\[([\w/+-]+)\]$")
"""As in RFC 9557: 2001-10-01T07:30:00+00:00[Europe/Oslo]."""


def without_copies(attributes: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """The attributes of a file's edges, with each copy in the place of its original."""
    columns = dict(attributes)
    for name in copied(attributes):
        column = restored(columns.get(name), columns.pop(name + SUFFIX))
        columns[name] = column.labels() if isinstance(column, Times) else list(column)
    return columns


def copied(names: Iterable[Any]) -> list[str]:
    """The attributes that have a copy among these."""
    copies = (name for name in names if isinstance(name, str) and name.endswith(SUFFIX))
    return [name.removesuffix(SUFFIX) for name in copies]


def would_be_rounded(numbers: NDArray[Any]) -> bool:
    if numbers.dtype.kind == "i":
        return bool(numbers.min() <= -(10**15) or numbers.max() >= 10**15)
    return any(float(f"{float(number):.15g}") != number for number in np.unique(numbers).tolist())


def as_texts(times: Times) -> list[str]:
    """Numbers with all their digits, or ISO times. Each distinct one is spelled once."""
    place, firsts = distinct(times.values)
    times = times.take(firsts)
    if times.kind == "number":
        numbers = times.values.tolist()
        texts = [repr(number if isinstance(number, int) else float(number)) for number in numbers]
    else:
        zone = times.zone if times.zone is None or isinstance(times.zone, timezone) else UTC
        name = getattr(times.zone, "key", None) or getattr(times.zone, "zone", None)
        values = times.values.astype("datetime64[D]") if times.whole_days else times.values
        spelled = Times(values, "text", zone).spelled().labels()
        texts = [f"{text}[{name}]" for text in spelled] if name else spelled
    return list(np.array(texts, dtype=object)[place])


def restored(original: EdgeValues | None, copy: EdgeValues) -> EdgeValues:
    """The original, unless that is lost or is the copy with fewer digits."""
    if original is None:
        with suppress(TypeError, ValueError, LookupError):  # Else the call reports the bad text.
            return _numbers(copy) or _dates(copy)
        return copy
    if isinstance(original, Times) or not len(original) or not isinstance(original[0], float):
        return original
    with suppress(TypeError, ValueError):
        exact = _numbers(copy)
        rounded, whole = (np.array(numbers, dtype=np.float64) for numbers in (original, exact))
        if exact and np.allclose(rounded, whole, rtol=_ROUNDING, atol=0):
            return exact
    return original


def _numbers(texts: Any) -> list[Any]:
    """Empty if the texts are not all numbers."""
    for kind in (int, float):
        with suppress(TypeError, ValueError):
            return list(map(kind, texts))
    return []


def _dates(texts: Any) -> Times:
    named = _NAMED_ZONE.search(texts[0])
    times = read_times([text.removesuffix(named[0]) for text in texts] if named else texts, str)
    has_nanoseconds = times.values.dtype == "datetime64[ns]"
    from zoneinfo import ZoneInfo  # Importing it would slow every start of the command.

    zone = ZoneInfo(named[1]) if named else times.zone
    return replace(times, kind="numpy" if has_nanoseconds else "python", zone=zone, spellings=None)
