"""`agony-rs read`, which shows how a file is read and saves the options that say so."""

import json
from functools import partial

import numpy as np

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._tables.columns import Columns, unused, with_groups
from agony_rs._terminal import CONTROLS

from . import messages, output, summary
from .flags import Flags
from .inputs import Network


def show_reading(networks: list[Network], given: Flags, destination: str, suffix: str) -> None:
    """The options go where a table would, and the counts and the sentences into the summary."""
    if suffix in ("", ".json"):
        text = [_as_json(_options(networks, given))]
        if suffix:
            output.save_all({destination: partial(output.save_text, text)})
        else:
            output.show(text)
    else:
        by, tables = networks[0].by, [_edges(network.edges) for network in networks]
        columns = tables[0] if by is None else with_groups(by, [x.group for x in networks], tables)
        output.save_all({destination: partial(output.save_table, suffix, columns, ())})
    for network in networks:
        edges = network.edges
        size = f"  vertices: {len(edges.names):,}; edges: {len(edges.source):,}"
        sentences = [f"  {sentence}" for sentence in edges.examples]
        messages.say([*summary.reading(network), size, *sentences])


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
