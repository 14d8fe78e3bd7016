"""What a flag does if it is given twice.

The advice in a message is added to the end of a command line, so the later flag must prevail.
"""

from argparse import Action, ArgumentParser, Namespace
from typing import Any


class Parts(Action):
    """Adds a column to a list. One that is named a second time starts the list anew."""

    def __call__(self, parser: ArgumentParser, given: Namespace, value: Any, _: Any = None) -> None:
        setattr(given, self.dest, _extended(getattr(given, self.dest, None), [value]))


class Merge(Action):
    """Adds pairs to a dict. The lists of one key are joined as in `Parts`."""

    def __call__(self, parser: ArgumentParser, given: Namespace, value: Any, _: Any = None) -> None:
        pairs = dict(getattr(given, self.dest, None) or {})
        for key, new in value.items():
            old = pairs.get(key)
            are_lists = isinstance(old, list) and isinstance(new, list)
            pairs[key] = _extended(old, new) if are_lists else new
        setattr(given, self.dest, pairs)


def _extended(old: list[Any] | None, new: list[Any]) -> list[Any]:
    return new if not old or any(value in old for value in new) else old + new
