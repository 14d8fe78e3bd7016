"""Ranks each group, and writes the user's table with the new columns after its own."""

import sys
from functools import partial

import numpy as np

from agony_rs._cli import calls, messages, output, summary
from agony_rs._cli.flags import Flags, take
from agony_rs._cli.formats import csv, parquet
from agony_rs._cli.inputs import Network
from agony_rs._files.column import Ints
from agony_rs._tables.columns import Columns, stacked, unused

from .fixtures import Fixtures
from .own_table import OwnTable
from .samples import Samples


def add_columns(
    command: str, networks: list[Network], file: str, given: Flags, destination: str, suffix: str
) -> None:
    """The table is checked before the work. A row that cannot be looked up gets empty cells."""
    of_table = take(given, "names", "sides", "times", "times_format", keep=("scale",))
    if not any(len(network.edges.source) for network in networks):
        raise ValueError("The file has no edges, so there is nothing to look up.")
    name = "standard input" if file == "-" else file
    with messages.about(name):
        table = OwnTable(file, networks)
        asked = Samples(table, of_table) if command == "track" else Fixtures(table, of_table)
    group = np.where(asked.usable, table.groups, -1)
    said: list[str] = []
    parts: list[tuple[Ints, Columns]] = [(np.flatnonzero(group < 0), {})]
    for at, network in enumerate(networks):
        if len(rows := np.flatnonzero(group == at)):
            with messages.about(network.subject):
                result = calls.rank(command, network, given)
                columns, facts = asked.columns(network, result, rows)
            parts.append((rows, columns))
            said += summary.lines(command, network, result)
            said += summary.titled(
                f"Looked up in {name}: {len(rows):,} of {len(group):,} rows", facts
            )
    if not (added := _in_order_of_rows(parts)):
        raise ValueError(f"{name}: No row could be looked up. {_used(table, asked.used)}.")

    added = {unused(title, table.cells): cells for title, cells in added.items()}
    _write(table, added, destination, suffix)
    said.append(f"Columns added: {', '.join(added)}")
    said.append(f"  {_used(table, asked.used)}")
    if (group < 0).any():
        reasons = "a name or a time"
        if networks[0].by is not None:
            reasons += ", or of a group that was ranked"
        said.append(f"  empty for lack of {reasons}: {table.sheet.places(group < 0)}")
    if table.sheet.rows.comments:
        said.append(f"  title or comment lines left out: {table.sheet.rows.comments:,}")
    messages.say(said)


def _write(table: OwnTable, added: Columns, destination: str, suffix: str) -> None:
    columns = table.cells | added
    if not suffix:
        output.show(csv.text(columns, table.header, on_terminal=sys.stdout.isatty()))
    elif suffix == ".parquet" and table.data.startswith(b"PAR1"):  # So that every type is kept.
        output.save_all({destination: partial(parquet.save_beside, table.data, added)})
    else:
        output.save_all({destination: partial(output.save_table, suffix, columns, table.header)})


def _in_order_of_rows(parts: list[tuple[Ints, Columns]]) -> Columns:
    rows, tables = zip(*parts, strict=True)
    order = np.argsort(np.concatenate(rows))
    columns = stacked(list(tables), list(map(len, rows)))
    return {name: cells.take(order) for name, cells in columns.items()}


def _used(table: OwnTable, used: dict[str, list[int]]) -> str:
    header = list(map(str.strip, table.header))
    return "; ".join(f"{k}: {' and '.join(header[at] for at in x)}" for k, x in used.items() if x)
