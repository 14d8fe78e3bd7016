"""What each command does: read the files, rank each group, take a table, and write that."""

import json
import sys
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.bins import is_span
from agony_rs._record.table_columns import Columns, unused, with_groups
from agony_rs._results.result import Table
from agony_rs._terminal import CONTROLS, printable
from agony_rs._writing.table_files import csv_text, save_table
from agony_rs._writing.whole_files import Save, save_all, save_text

from . import calls, inputs, messages, output
from .flags import OF_NETWORKS, OF_PAGES, OWN_TABLES, Flags, take
from .inputs import Network


class Outcome(NamedTuple):
    """What came of one network."""

    network: Network
    result: Any
    table: Any
    """What is written: the result itself, or a table that it gave."""
    columns: Columns
    """Those of its columns that are written."""


def run(command: str, given: Flags) -> None:
    """Writes the table and the plot, and prints the summary to standard error."""
    if command == "demo":
        from .demo import demo

        return demo(**given)
    files, destination = given.pop("files", None) or ["-"], given.pop("output", "-")
    if files.count("-") > 1:
        raise ValueError("Standard input can be only one of the files.")
    for file in files:
        inputs.opened(file)
    protected = [*files, *_presence_file(given), *take(given, keep=("read_with",)).values()]
    if "matrix" in given and "by" in given:
        raise ValueError("--matrix is for one group, since each has its own columns. Use --where.")
    formats: tuple[str, ...] = output.TABLES
    if command in OF_NETWORKS and "matrix" not in given and not calls.asks_for_standings(given):
        formats += output.GRAPHS
    if command in OF_PAGES and "matrix" not in given:
        formats += (output.PAGE,)
    suffix = output.check_table(destination, protected, formats)
    if "plot" in given:
        output.check_picture(given["plot"], protected)
    if suffix in output.GRAPHS:
        given["ranks"] = True

    # Weights that the user has named are used, where `agony_auto` might drop them.
    insists = isinstance(given.get("weights"), str) and not {"weights_are", "margins"} & set(given)
    options, by = inputs.reading_options(command, given), given.pop("by", None)
    own_table = files.pop() if command in OWN_TABLES else None
    networks = inputs.networks(files, by, options)
    if command == "read":
        return show_reading(networks, options, destination, suffix)
    for network in networks:
        calls.check_times(command, network.edges, given)
    if insists and all(network.edges.has("weight") for network in networks):
        given["weights"] = "weight"
    if own_table is not None:
        return add_columns(command, networks, own_table, given, destination, suffix)
    return _rank_and_write(command, networks, given, destination, suffix, protected)


def _presence_file(given: Flags) -> list[str]:
    """The file that ``--presence`` names, if it does. A wrong name fails before the work."""
    presence = given.get("presence")
    if not isinstance(presence, str) or is_span(presence):
        return []
    Path(presence).expanduser().stat()
    return [presence]


def _rank_and_write(
    command: str,
    networks: list[Network],
    given: Flags,
    destination: str,
    suffix: str,
    protected: list[str],
) -> None:
    plot = given.pop("plot", None)
    pictures = _file_of_each(plot, networks, protected) if plot else []
    graphs = _file_of_each(destination, networks, protected) if suffix in output.GRAPHS else []
    pages = _file_of_each(destination, networks, protected) if suffix == output.PAGE else []
    page_options = calls.page_options(given, is_page=bool(pages))
    outcomes = []
    for network in networks:
        with messages.about(network.subject):
            result = calls.rank(command, network, given)
            table = calls.table(command, result, given)
        columns = {} if graphs or pages else calls.columns(command, table, given)
        outcomes.append(Outcome(network, result, table, columns))

    files: dict[str, Save] = {}
    for file, outcome in zip(pictures, outcomes, strict=False):
        files[file] = partial(output.save_picture, Path(plot).suffix.lower(), outcome.table)
    for file, (network, result, _, _) in zip(graphs, outcomes, strict=False):
        files[file] = partial(output.save_graph, suffix, network.edges, result)
    for file, (network, result, _, _) in zip(pages, outcomes, strict=False):
        title = page_options.get("title")
        if network.by is not None:
            title = f"{title or network.by}: {network.group}"
        files[file] = partial(result.write_html, **page_options | {"title": title})
    if suffix in output.TABLES:
        files[destination] = partial(save_table, suffix, _columns(outcomes))
    save_all(files)  # First, because the reader of the table may leave before it ends.
    is_on_screen = not suffix and sys.stdout.isatty()
    if not suffix:
        _print(outcomes, is_on_screen)
    for network, result, table, columns in outcomes:
        said = messages.summary_of_result(command, network, result)
        if table is not result:
            said += messages.summary_of_table(
                network, table, None if is_on_screen or pages else columns
            )
        elif command == "measures" and not (is_on_screen or "every" in given or network.by):
            said += table._lines(np.arange(1))
        messages.say(said)
    if networks[0].by is not None and pictures + graphs + pages:
        messages.say([f"One file for each group: {', '.join(pictures + graphs + pages)}"])


def _file_of_each(destination: str, networks: list[Network], protected: list[str]) -> list[str]:
    if networks[0].by is None:
        return [destination]
    files = output.file_of_each(destination, [network.group for network in networks])
    for file in files:
        output.check_file(file, protected)
    return files


def _columns(outcomes: list[Outcome]) -> Columns:
    tables = [outcome.columns for outcome in outcomes]
    by, groups = outcomes[0].network.by, [x.network.group for x in outcomes]
    return tables[0] if by is None else with_groups(by, groups, tables)


def _print(outcomes: list[Outcome], on_terminal: bool) -> None:
    """CSV, except that a person at a terminal gets standings, periods and moves in columns."""
    if not (on_terminal and isinstance(outcomes[0].table, Table)):
        output.show(csv_text(_columns(outcomes), on_terminal=on_terminal))
        return
    for network, _, table, _ in outcomes:
        heading = [] if network.by is None else [printable(f"{network.by} {network.group}")]
        output.show(f"{line}\n" for line in heading + table._lines(np.arange(len(table))))


def show_reading(networks: list[Network], given: Flags, destination: str, suffix: str) -> None:
    """The options go where a table would, and the counts and the sentences into the summary."""
    if suffix in ("", ".json"):
        text = [_as_json(_options(networks, given))]
        if suffix:
            save_all({destination: partial(save_text, text)})
        else:
            output.show(text)
    else:
        by, tables = networks[0].by, [_edges(network.edges) for network in networks]
        columns = tables[0] if by is None else with_groups(by, [x.group for x in networks], tables)
        save_all({destination: partial(save_table, suffix, columns)})
    for network in networks:
        edges = network.edges
        size = f"  vertices: {len(edges.names):,}; edges: {len(edges.source):,}"
        sentences = [f"  {sentence}" for sentence in edges.examples]
        messages.say([*messages.summary_of_reading(network), size, *sentences])


def _options(networks: list[Network], given: Flags) -> Flags:
    """With ``--by``, those in which all groups agree."""
    first, *others = (network.edges.options for network in networks)
    options = {k: x for k, x in first.items() if all(k in o and o[k] == x for o in others)}
    if networks[0].by is not None:
        options.pop("where", None)
    # Commands differ in whether they keep draws, so a "no" is worth saving too.
    return options | {name: given[name] for name in ("where", "keep_draws") if name in given}


def _as_json(options: Flags) -> str:
    """One option on each line."""
    lines = (f'  "{name}": {json.dumps(x, ensure_ascii=False)}' for name, x in options.items())
    safe = (CONTROLS.sub(lambda control: json.dumps(control[0])[1:-1], line) for line in lines)
    return "{\n" + ",\n".join(safe) + "\n}\n"


def _edges(edges: EdgeList) -> Columns:
    names = np.array(edges.names, dtype=object)
    columns: Columns = {"source": names[edges.source], "target": names[edges.target]}
    for name, cells in edges.columns.items():
        column = np.array(cells, dtype=object) if isinstance(cells, list) else cells
        columns[unused(name, columns)] = column
    return columns


def add_columns(
    command: str, networks: list[Network], file: str, given: Flags, destination: str, suffix: str
) -> None:
    """`track` and `predict`: writes the user's table with new columns after its own."""
    from agony_rs._lookup.new_columns import Games, Samples
    from agony_rs._lookup.own_table import OwnTable

    options = take(given, "names", "sides", "times", "times_format", keep=("scale",))
    if not any(len(network.edges.source) for network in networks):
        raise ValueError("The file has no edges, so there is nothing to look up.")
    name = "standard input" if file == "-" else file
    with messages.about(name):  # The table is checked before the work.
        ranked = {network.group: network.edges for network in networks}
        table = OwnTable(inputs.opened(file), ranked, networks[0].by)
        lookup = Samples(table, options) if command == "track" else Games(table, options)
    said, parts = [], []
    for at, network in enumerate(networks):
        if len(rows := lookup.rows_of_group(at)):
            with messages.about(network.subject):
                result = calls.rank(command, network, given)
                columns, facts = lookup.columns(network.edges, result, rows)
            parts.append((rows, columns))
            title = f"Looked up in {name}: {len(rows):,} of {len(table.sheet):,} rows"
            said += messages.summary_of_result(command, network, result)
            said += messages.titled(title, facts)
    with messages.about(name):
        added = lookup.joined(parts)
    if suffix:
        save_all({destination: partial(table.save, suffix, added)})
    else:
        output.show(csv_text(table.cells | added, table.header, on_terminal=sys.stdout.isatty()))
    messages.say(said + lookup.summary(added))
