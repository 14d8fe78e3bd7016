"""`agony-rs track`: where the name in each row stood at its time."""

import warnings
from typing import Any

import numpy as np

from agony_rs._advice import Advice, refusal
from agony_rs._cli.flags import Flags
from agony_rs._cli.inputs import Network
from agony_rs._files.column import Ints
from agony_rs._reading import words
from agony_rs._tables.columns import Columns

from .own_table import OwnTable, warn_of_strangers

_HEADERS = (
    "(?:name|vertex|animal|individual|subject|focal|person|player|team|model)(?:name|id|code)?",
)
"""Where names are numbers, other columns have the same numbers by chance. These tell which."""


class Samples:
    """The columns of the table that are used."""

    def __init__(self, table: OwnTable, given: Flags) -> None:
        self._table, self._options = table, {x: given[x] for x in ["scale"] if x in given}
        sheet = table.sheet
        self._names = sheet.position(given["names"]) if "names" in given else _find_names(table)
        if not table.has_names([self._names]):
            raise table.no_names("names")
        time, self._times = table.times(given, [self._names])
        self.used = {"names": [self._names], "times": time}
        self.usable = sheet.each(self._names, bool)
        """The rows that have a name, and a time if the table has any."""
        if self._times is not None:
            self.usable &= self._times.known
        elif table.networks[0].edges.has("time") and "times" not in given:
            warnings.warn(
                "No column of times was found, so each row is as at the end of the record. "
                "Name one with times=. If that is meant, pass times=None.",
                stacklevel=1,
            )

    def columns(self, network: Network, result: Any, rows: Ints) -> tuple[Columns, dict[str, str]]:
        """The new cells of these rows, and some lines for the summary."""
        names, is_known = self._table.names(self._names, rows, network)
        warn_of_strangers(names[~is_known], network, "have no rank")
        if not is_known.any():
            return {}, {}
        times = None if self._times is None else self._times.times.take(rows)
        columns = result.track(names, times, **self._options)._columns()
        del columns["name"]
        columns.pop("time", None)
        present = np.count_nonzero(columns["present"])
        return columns, {"present": f"in {present:,} of {len(rows):,} rows"}


def _find_names(table: OwnTable) -> int:
    sheet, found = table.sheet, table.columns_of_names()
    if not found:
        raise table.no_names("names")
    others = table.shared("time") + [
        at for at in found if words.squash(sheet.name(at)) in words.GROUP
    ]
    found = [at for at in found if at not in others] or found
    if len(found := sheet.find(_HEADERS, found) or found) > 1:
        choices = (Advice(f"For {key!r}", names=key) for key in map(sheet.key, found[:4]))
        raise refusal("Several columns could hold the names.", *choices)
    return found[0]
