"""GraphML: the graph that was read, with the attributes that `annotate` gives it.

The keys and types are those that igraph writes. Its own writer cannot be interrupted.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.times import Times
from agony_rs._record.attributes import edge_attributes, vertex_attributes
from agony_rs._record.record import Record
from agony_rs._record.table_columns import Column

from .rows import Style, rows

_NOT_IN_XML = re.compile(r"[\0-\x08\v\f\r\x0e-\x1f\ufffe\uffff]")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_INDEX = Style(str)


def graphml_text(edges: EdgeList, record: Record) -> Iterator[str]:
    """The file, in parts."""
    on_vertices = {"name": edges.names, **edges.vertex_columns}
    attributes: dict[str, Mapping[str, Any]] = {
        "graph": {name: [value] for name, value in edges.report.items()},
        "node": on_vertices | _with_gaps(vertex_attributes(record)),
        "edge": edges.columns | _with_gaps(edge_attributes(record)),
    }
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    data: dict[str, list[str | tuple[Column, Style]]] = {}
    for (owner, columns), prefix in zip(attributes.items(), "gve", strict=True):
        data[owner] = []
        for name, values in columns.items():
            column = np.array(values, dtype=object) if isinstance(values, list) else values
            name, kind = _spell(name), _type(column)
            key = f"{prefix}_{name}"
            yield f'<key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
            style = Style(_spell, before=f'<data key="{key}">', after="</data>")
            data[owner].append((column, style))

    yield '<graph id="G" edgedefault="directed">\n'
    yield from rows([*data["graph"], "\n"])
    vertices = np.arange(len(edges.names))
    yield from rows(['<node id="n', (vertices, _INDEX), '">', *data["node"], "</node>\n"])
    source, target = (edges.source, _INDEX), (edges.target, _INDEX)
    yield from rows(
        ['<edge source="n', source, '" target="n', target, '">', *data["edge"], "</edge>\n"]
    )
    yield "</graph>\n</graphml>\n"


def _with_gaps(columns: dict[str, NDArray[Any]]) -> dict[str, Any]:
    """A negative number stands for no value."""
    return {
        name: np.ma.masked_less(values, 0) if (values < 0).any() else values
        for name, values in columns.items()
    }


def _type(column: Column) -> str:
    if isinstance(column, Times) and column.kind == "number":
        values = column.values
        # Readers hold every number as a double, which would merge times that are this large.
        too_long = values.dtype.kind != "f" and (abs(values) > 2**53).any()
        return "string" if too_long else "double"
    if not isinstance(column, np.ndarray):
        return "string"
    if column.dtype != object:
        return "boolean" if column.dtype == bool else "double"
    types = set(map(type, column)) - {type(None)}
    return "boolean" if types == {bool} else "double" if types <= {int, float} else "string"


def _spell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if _NOT_IN_XML.search(value := str(value)):
        raise ValueError(f"GraphML cannot hold the control character in {value!r}. Use .json.")
    return str(value).translate(_ESCAPES)
