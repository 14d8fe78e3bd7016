"""What each command does: read the files, rank each group, take a table, and write that."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from agony_rs._record.table_columns import Columns, with_groups
from agony_rs._results.result import Table
from agony_rs._terminal import printable
from agony_rs._writing.table_files import csv_text, edge_table, save_table
from agony_rs._writing.whole_files import Save, save_all, write_text

from . import calls, inputs, messages
from .flags import OF_NETWORKS, OF_PAGES, OWN_TABLES, Flags, pick, take
from .inputs import Group
from .output import GRAPHS, PAGE, TABLES, Output, save_page, show


class _Ranked(NamedTuple):
    """What came of one group."""

    group: Group
    result: Any
    table: Any
    """What is written: the result itself, or a table that it gave."""
    columns: Columns
    """Those of its columns that are written."""


def run(command: str, given: Flags) -> None:
    """Checks the files, reads the input, and runs the command."""
    if command == "demo":
        from .demo import demo

        return demo(**given)
    files = given.pop("files", None) or ["-"]
    output = _checked_output(command, files, given)
    if output.suffix in GRAPHS:
        given["ranks"] = True

    # Weights that the user has named are used, where `agony_auto` might drop them.
    must_weigh = isinstance(given.get("weights"), str) and not pick(given, "weights_are", "margins")
    options = inputs.reading_options(command, given)
    own_table = files.pop() if command in OWN_TABLES else None
    groups = inputs.groups(files, given.pop("by", None), options)
    if command == "read":
        return _show_reading(groups, options, output)
    for group in groups:
        calls.check_times(command, group.edges, given)
    if must_weigh and all(group.edges.has("weight") for group in groups):
        given["weights"] = "weight"
    if own_table is not None:
        return _add_columns(command, groups, own_table, given, output)
    return _rank_and_write(command, groups, given, output)


def _checked_output(command: str, files: list[str], given: Flags) -> Output:
    """Where the result goes. A name that will not do fails here, before the work."""
    read = inputs.all_files(files, given)
    if "matrix" in given and "by" in given:
        raise ValueError("--matrix is for one group, since each has its own columns. Use --where.")
    formats: tuple[str, ...] = TABLES
    if command in OF_NETWORKS and "matrix" not in given and not calls.asks_for_standings(given):
        formats += GRAPHS
    if command in OF_PAGES and "matrix" not in given:
        formats += (PAGE,)
    return Output(given.pop("output", "-"), formats, read, given.pop("plot", None))


def _rank_and_write(command: str, groups: list[Group], given: Flags, output: Output) -> None:
    """Every command that writes a result or one of its tables."""
    is_table, is_page = output.suffix in ("", *TABLES), output.suffix == PAGE
    pictures = output.file_of_each(output.plot, groups) if output.plot else []
    documents = [] if is_table else output.file_of_each(output.file, groups)
    page_options = calls.page_options(given, is_page)
    ranked = []
    for group in groups:
        with messages.about(group.subject):
            result = calls.rank(command, group, given)
            table = calls.table(command, result, given)
        columns = calls.columns(command, table, given) if is_table else {}
        ranked.append(_Ranked(group, result, table, columns))

    files: dict[str, Save] = {}
    for file, one in zip(pictures, ranked, strict=False):
        files[file] = partial(output.save_picture, one.table)
    for file, one in zip(documents, ranked, strict=False):
        if is_page:
            files[file] = partial(save_page, one.group, one.result, page_options)
        else:
            files[file] = partial(output.save_graph, one.group.edges, one.result)
    tables = [one.columns for one in ranked]
    if output.suffix in TABLES:
        files[output.file] = partial(save_table, output.suffix, _joined(groups, tables))
    save_all(files)  # First, because the reader of the table may leave before it ends.
    if output.is_terminal and isinstance(ranked[0].table, Table):
        _show_aligned(ranked)
    elif not output.suffix:
        show(csv_text(_joined(groups, tables), on_terminal=output.is_terminal))

    for group, result, table, columns in ranked:
        said = messages.summary_of_result(command, group, result)
        if table is not result:
            written = None if output.is_terminal or is_page else columns
            said += messages.summary_of_table(group, table, written)
        elif command == "measures" and not (output.is_terminal or "every" in given or group.by):
            said += table._lines(np.arange(1))
        messages.say(said)
    if groups[0].by is not None and (pictures or documents):
        messages.say([f"One file for each group: {', '.join(pictures + documents)}"])


def _joined(groups: list[Group], tables: list[Columns]) -> Columns:
    """One table for all groups. With ``--by``, its first column names them."""
    by = groups[0].by
    return tables[0] if by is None else with_groups(by, [group.name for group in groups], tables)


def _show_aligned(ranked: list[_Ranked]) -> None:
    """A person at a terminal gets standings, periods and moves in columns, and not as CSV."""
    for group, _, table, _ in ranked:
        heading = [] if group.by is None else [printable(f"{group.by} {group.name}")]
        show(f"{line}\n" for line in heading + table._lines(np.arange(len(table))))


def _add_columns(
    command: str, groups: list[Group], file: str, given: Flags, output: Output
) -> None:
    """`track` and `predict`, which write the user's table with new columns after its own."""
    from agony_rs._lookup.new_columns import Games, Samples
    from agony_rs._lookup.own_table import OwnTable

    options = take(given, "names", "sides", "times", "times_format") | pick(given, "scale")
    if not any(len(group.edges.source) for group in groups):
        raise ValueError("The file has no edges, so there is nothing to look up.")
    name = "standard input" if file == "-" else file
    with messages.about(name):  # The table is checked before the work.
        edges = {group.name: group.edges for group in groups}
        table = OwnTable(inputs.opened(file), edges, groups[0].by)
        lookup = Samples(table, options) if command == "track" else Games(table, options)
    said, parts = [], []
    for at, group in enumerate(groups):
        if len(rows := lookup.rows_of_group(at)):
            with messages.about(group.subject):
                result = calls.rank(command, group, given)
                columns, facts = lookup.columns(group.edges, result, rows)
            parts.append((rows, columns))
            title = f"Looked up in {name}: {len(rows):,} of {len(table.sheet):,} rows"
            said += messages.summary_of_result(command, group, result)
            said += messages.titled(title, facts)
    with messages.about(name):
        added = lookup.joined(parts)
    if output.suffix:
        save_all({output.file: partial(table.save, output.suffix, added)})
    else:
        show(csv_text(table.cells | added, table.header, on_terminal=output.is_terminal))
    messages.say(said + lookup.summary(added))


def _show_reading(groups: list[Group], options: Flags, output: Output) -> None:
    """`read`, which writes the options of reading or the edges, and says what it understood."""
    if not output.suffix:
        show([inputs.options_as_json(groups, options)])
    elif output.suffix == ".json":
        write_text(output.file, [inputs.options_as_json(groups, options)])
    else:
        columns = _joined(groups, [edge_table(group.edges) for group in groups])
        save_all({output.file: partial(save_table, output.suffix, columns)})
    for group in groups:
        edges = group.edges
        size = f"  vertices: {len(edges.names):,}; edges: {len(edges.source):,}"
        sentences = [f"  {sentence}" for sentence in edges.examples]
        messages.say([*messages.summary_of_reading(group), size, *sentences])
