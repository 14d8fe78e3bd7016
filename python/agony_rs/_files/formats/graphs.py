"""The graph formats that igraph reads. Their edges go through the same checks as any table's."""

import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import limits
from ..column import Column
from ..table import SAMPLE, Rows, Table
from .encoding import as_utf8

# Pickles are not among them: opening one runs whatever code it holds.
_BY_SUFFIX = {
    ".graphml": "graphml",
    ".graphmlz": "graphml",
    ".gml": "gml",
    ".net": "pajek",
    ".pajek": "pajek",
    ".ncol": "ncol",
    ".lgl": "lgl",
    ".dl": "dl",
    ".dimacs": "dimacs",
    ".adj": "adjacency",
    ".adjacency": "adjacency",
    ".graphdb": "graphdb",
}
_BY_START = {
    "graphml": rb"(?s)<.*<graphml[\s>]|<graphml[\s>]",
    "gml": rb"(?:(?:Creator|Version|#).*+\s*+)*+graph\s*\[",
    "pajek": rb"(?i)(?:(?:%|\*network).*+\s*+)*+\*vertices\s",
    "dl": rb"(?i)dl[\s,]+n\s*=",
}


def graph_format(data: bytes, suffix: str) -> str | None:
    start = data[:4096].removeprefix(b"\xef\xbb\xbf").lstrip()
    by_start = (name for name, pattern in _BY_START.items() if re.match(pattern, start))
    return next(by_start, _BY_SUFFIX.get(suffix))


def load_graph(data: bytes, name: str, encoding: str | None) -> Any:
    import igraph

    if name not in ("graphml", "graphdb"):
        data = as_utf8(data, encoding)[0]
    for count in re.findall(rb"(?im)^\s?(?:\*vertices|dl[\s,]+n\s*=|p \w+)\s*(\d{1,30})", data):
        limits.check(int(count), limits.ROWS, "vertices")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # About attributes that igraph skips.
        path = Path(folder, "graph")
        path.write_bytes(data)
        if name == "dl":
            _try_dl(path)
        try:
            graph = _reader(name)(str(path))
        except (igraph.InternalError, ValueError, NotImplementedError) as why:
            raise ValueError(f"The file cannot be read as {name}: {why}.") from why
    some_undirected = {
        "pajek": rb"(?im)^\*edges\w*\s+\d",
        "graphml": rb'<edge [^>]*directed="false"',
    }
    if not graph.is_directed() or re.search(some_undirected.get(name, rb"\A(?!)"), data):
        raise ValueError("The file has undirected edges; a hierarchy needs directed ones.")
    return graph


def vertex_names(graph: Any) -> list[str]:
    """The first of these attributes that every vertex has; else the indices."""
    for attribute in ("name", "label", "id"):
        if attribute in graph.vertex_attributes() and all(names := _texts(graph.vs[attribute])):
            return names
    return list(map(str, range(graph.vcount())))


def edge_table(graph: Any) -> Table:
    """The two ends of each edge, as indices, and its attributes."""
    attributes = [name for name in graph.edge_attributes() if name not in ("source", "target")]
    ends = list(zip(*graph.get_edgelist(), strict=True)) or [(), ()]
    values = [*map(list, ends), *(graph.es[name] for name in attributes)]

    def fetch(positions: list[int]) -> Rows:
        columns = [Column.of(_texts(values[position])) for position in positions]
        return Rows.even(columns, range(graph.ecount()), len(values))

    sample = zip(*(_texts(column[:SAMPLE]) for column in values), strict=True)
    return Table(list(map(list, sample)), fetch, ["source", "target", *attributes], "edge")


def _try_dl(path: Path) -> None:
    """igraph crashes on a DL file with fewer labels than vertices, so a child tries first."""
    code = "import igraph, sys; igraph.Graph.Read_DL(sys.argv[1])"
    trial = subprocess.run([sys.executable, "-P", "-c", code, path], capture_output=True)
    if trial.returncode not in (0, 1):
        raise ValueError("The file cannot be read as dl. Check that each vertex has a label.")


def _reader(name: str) -> Callable[[str], Any]:
    import igraph

    if name in ("ncol", "lgl", "dl", "dimacs", "graphdb"):  # These do not say what they are.
        return lambda path: igraph.Graph.Read(path, name, directed=True)
    return lambda path: igraph.Graph.Read(path, name)


def _texts(values: list[object]) -> list[str]:
    """These formats hold every number as a float, and a missing one as NaN."""
    return [
        "" if x is None or x != x else str(x).removesuffix(".0") if isinstance(x, float) else str(x)
        for x in values
    ]
