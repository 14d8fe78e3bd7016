"""Refuses, before the work, flags that do not fit the times of the file."""

import math

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._contests.times import Times

from .flags import Flags

_EXAMPLES = {"at": "2024-12-31", "since": "2024-01-01", "every": "1mo", "presence": "90D"}


def check_times(command: str, edges: EdgeList, given: Flags) -> None:
    """Raises a ValueError that names the flag."""
    if not edges.has("time"):
        _need_no_times(command, given)
    elif len(edges.source):
        times = edges.column("time")
        are_dates = isinstance(times, Times) and times.kind != "number"
        (_fit_dates if are_dates else _fit_numbers)(given)


def _need_no_times(command: str, given: Flags) -> None:
    is_static = command in ("auto", "static", "bootstrap", "track", "predict")
    if command == "test":
        is_static = given.get("null", "direction") == "direction"
    needing = [f"{name}=" for name in ("bin", *_EXAMPLES) if given.get(name) is not None]
    if needing or not is_static:
        raise ValueError(
            f"{needing[0] if is_static else command} needs times, and none were found. Name their "
            "column with time=, or rank without them: agony-rs auto FILE, or static."
        )


def _fit_dates(given: Flags) -> None:
    for name, example in _EXAMPLES.items():
        if isinstance(given.get(name), int | float) and math.isfinite(given[name]):
            raise ValueError(
                f"{name}={given[name]} is a number, but the times are dates. Give it as in "
                f'{name}="{example}".'
            )


def _fit_numbers(given: Flags) -> None:
    for name in ("bin", "every", "at", "since"):
        if isinstance(given.get(name), str) and given[name] != "auto":
            raise ValueError(
                f"{name}={given[name]!r} needs dates, and the times are plain numbers. Give a "
                f'number as {name}=, or say what they count, as with time_format="unix".'
            )
