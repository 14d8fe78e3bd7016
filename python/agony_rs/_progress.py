"""The progress bar of long solves and searches."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

Report = Callable[[int, int], None]
"""Takes the work done and the work in all."""

PATIENCE = 2.0
"""Seconds of work before a bar that nobody asked for appears."""


@contextmanager
def progress_bar(progress: bool | None, title: str, unit: str = "") -> Iterator[Report | None]:
    """Yields the function that moves the bar, or None where no bar will be shown.

    Counts are shown only if they have a `unit`, such as "draws".
    """
    if progress not in (None, True, False):
        raise TypeError(f"progress must be True, False or None, not {progress!r}.")
    if sys.stderr is None or not (_watched() if progress is None else progress):
        yield None
        return

    due = time.monotonic() + (0 if progress else PATIENCE)
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if time.monotonic() < due:
            return
        with suppress(OSError):  # A bar that cannot be drawn must not stop the work.
            if bar is None:
                bar = _open_bar(title, unit)
            bar.total = max(total, 1)
            bar.update(min(done, total) - bar.n)

    try:
        if progress:
            report(0, 1)
        yield report
        if bar is not None:
            bar.n = bar.total
    finally:
        if bar is not None:
            with suppress(OSError):
                bar.close()


def _watched() -> bool:
    """Whether standard error is a terminal or a notebook cell."""
    if type(sys.stderr).__module__.startswith(("ipykernel", "google.colab", "marimo")):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # It is no real stream, or it is closed.
        return False


def _open_bar(title: str, unit: str) -> Any:
    from tqdm import tqdm

    layout = None if unit else "{l_bar}{bar}| {elapsed}"
    return tqdm(desc=title, total=1, unit=f" {unit}", bar_format=layout, miniters=0)
