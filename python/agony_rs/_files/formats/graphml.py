"""GraphML. igraph's reader drops nested graphs, long integers and attributes of mixed type."""

import math
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .. import limits

Attributes = dict[str, list[Any]]

UNDIRECTED = "The file has undirected edges; a hierarchy needs directed ones."

_NUMBERS = ("int", "integer", "long", "float", "double")


def read_graphml(data: bytes) -> tuple[list[tuple[int, int]], Attributes, Attributes, Attributes]:
    """The ends of the edges, and the attributes of the vertices, the edges and the graph."""
    root = _parse(data)
    if len(root.findall("graph")) != 1 or root.find(".//hyperedge") is not None:
        raise ValueError("The GraphML file must hold one graph, without hyperedges.")
    for graph in root.iter("graph"):
        default = graph.get("edgedefault") == "directed"
        for edge in graph.iterfind("edge"):
            if edge.get("directed", str(default)).lower() not in ("true", "1"):
                raise ValueError(UNDIRECTED)
    index: dict[str | None, int] = {}
    for item in root.iter():  # An edge may name a vertex that is declared later, or never.
        for key in {"node": ("id",), "edge": ("source", "target")}.get(item.tag, ()):
            index.setdefault(item.get(key), len(index))
    if None in index:
        raise ValueError("The GraphML file has a node without an id, or an edge without an end.")
    declared = {node.get("id"): node for node in root.iter("node")}
    nodes = [declared.get(name, Element("node", id=str(name))) for name in index]
    edges = list(root.iter("edge"))
    ends = [(index[edge.get("source")], index[edge.get("target")]) for edge in edges]
    own = _attributes(root, "graph", root.findall("graph"))
    return ends, _attributes(root, "node", nodes), _attributes(root, "edge", edges), own


def _parse(data: bytes) -> Element:
    parser = ElementTree.XMLParser()
    try:
        for start in range(0, len(data), 2**20):  # Ctrl-C is seen between the parts.
            parser.feed(data[start : start + 2**20])
        root: Element = parser.close()
    except (ElementTree.ParseError, ValueError, LookupError) as why:
        raise ValueError(f"The file cannot be read as graphml: {why}.") from why
    for item in root.iter():
        item.tag = item.tag.rpartition("}")[2]
    return root


def _attributes(root: Element, kind: str, items: list[Element]) -> Attributes:
    """NetworkX declares one key for each type that an attribute has; they are joined here."""
    keys = {key.get("id"): key for key in _keys(root, kind)}
    limits.check(len(keys) * len(items), limits.CELLS, "values of attributes")
    columns: Attributes = {}
    for key in keys.values():
        if _name(key) not in columns or key.find("default") is not None:
            columns[_name(key)] = [_value(key, key.findtext("default"))] * len(items)
    for at, item in enumerate(items):
        for cell in item.iterfind("data"):
            if (found := keys.get(cell.get("key"))) is not None:
                columns[_name(found)][at] = _value(found, cell.text)
    if any("id" in item.attrib for item in items):
        columns.setdefault("id", [item.get("id", "") for item in items])
    return columns


def _keys(root: Element, kind: str) -> Iterator[Element]:
    for key in root.iterfind("key"):
        if key.get("attr.type") == "python_object":  # graph-tool's pickles, which are never opened.
            continue
        if key.get("for", "all") in (kind, "all") and {"attr.name", "attr.type"} & {*key.attrib}:
            yield key


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("id", "")


def _value(key: Element, text: str | None) -> Any:
    """Numbers are floats, as in igraph, unless that would round a whole number."""
    kind, plain = key.get("attr.type"), (text or "").strip()
    if kind == "boolean":
        return plain.lower() in ("true", "yes", "1")
    if kind not in _NUMBERS:
        return text or ""
    try:
        number = float(plain) if plain else math.nan
        return int(plain) if abs(number) >= 2**53 and plain.lstrip("-").isdecimal() else number
    except ValueError:
        raise ValueError(f"The GraphML has {plain[:60]!r} as a number in {_name(key)!r}.") from None
