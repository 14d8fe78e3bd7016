"""Graph files. Their edges make a table, so that they go through the same checks as any other."""

import math
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import limits
from .column import Ints, RawColumn, quoted
from .encoding import as_utf8
from .raw_table import RawTable

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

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
    "gexf": rb"(?s)(?:<.*)?<gexf[\s>]",
    "graphml": rb"(?s)<.*<graphml[\s>]|<graphml[\s>]",
    "gml": rb"(?:(?:Creator|Version|#).*+\s*+)*+graph\s*\[",
    "pajek": rb"(?i)(?:(?:%|\*network).*+\s*+)*+\*vertices\s",
    "dl": rb"(?i)dl[\s,]+n\s*=",
}
_OURS = ("meaning", "read_with")
"""The attributes in which `read` says what the edges mean, and how it found them."""
_PAJEK_EDGES = re.compile(rb"(?im)^\s?\*edges.*\s+(?:%.*\s+)*\d")
_TIME_MARK = re.compile(rb'[ \t]\[([-\d,* ]+)\](?=(?:[^"\n]*"[^"\n]*")*[^"\n]*$)', re.MULTILINE)
_RELATION = re.compile(rb':\s*(\d+)\s*(?:"([^"]*)")?')
_WITHOUT_WEIGHT = {
    "ncol": rb"[ \t]*\S+[ \t]+\S+",
    "lgl": rb"[ \t]*[^#\s]\S*",
}
"""What a line has before the weight, in the formats where that may be left out."""
_Attributes = dict[str, list[Any]]

_UNDIRECTED = "The file has undirected edges; a hierarchy needs directed ones."

_GRAPHML_NUMBERS = ("int", "integer", "long", "float", "double")
_DL_WORD = re.compile(r'"[^"]*"|[^\s,]+')
_DL_HEAD = re.compile(
    r"(?is)\s*dl[\s,]+n\s*=\s*(?P<n>\d{1,30})(?:[\s,]+|nm\s*=\s*1\b|diagonal\s*=?\s*present"
    r"|format\s*=?\s*(?P<format>fullmatrix|edgelist1|nodelist1)|(?P<embedded>labels\s+embedded):?"
    r"|labels:(?P<labels>(?:(?!labels\s+embedded|data:).)*+))*+data:"
)


class GraphFile(NamedTuple):
    names: list[str]
    ends: Ints
    """Two rows of indices into `names`: the sources and the targets."""
    vertex_attributes: dict[str, list[Any]]
    edge_attributes: dict[str, list[Any]]
    attributes: dict[str, Any]
    is_settled: bool
    """Whether it was in memory or has been read before, so that a number under `time` stays one."""
    doubts: Sequence[str] = ()

    def table(self) -> RawTable:
        """The names of the two ends of each edge, and then its attributes."""
        others = {k: v for k, v in self.edge_attributes.items() if k not in ("source", "target")}
        columns = [*np.array(self.names, object)[self.ends].tolist(), *others.values()]
        numbers = range(self.ends.shape[1])
        return RawTable.of_lists(["source", "target", *others], columns, numbers, unit="edge")


def graph_format(data: bytes, suffix: str) -> str | None:
    start = data[:4096].removeprefix(b"\xef\xbb\xbf").lstrip()
    by_start = (name for name, pattern in _BY_START.items() if re.match(pattern, start))
    return next(by_start, _BY_SUFFIX.get(suffix))


def open_graph(data: bytes, name: str, encoding: str | None) -> GraphFile:
    import html

    if name == "gexf":
        raise ValueError("The file is GEXF, which is not read. Export it as GraphML.")
    own: dict[str, Any] = {}
    if name == "graphml":
        pairs, vertices, edges, of_graph = _read_graphml(data)
        own = {key: value for key, [value] in of_graph.items() if key in _OURS and value}
        count = len(vertices.get("id", ()))
    elif name == "dl":
        pairs, names, edges = _read_dl(as_utf8(data, encoding)[0].decode())
        count, vertices = len(names), {"name": names}
    else:
        graph = _read_mended(data if name == "graphdb" else as_utf8(data, encoding)[0], name)
        if not graph.is_directed() or (name == "pajek" and _PAJEK_EDGES.search(data)):
            raise ValueError(_UNDIRECTED)
        pairs, count = graph.get_edgelist(), graph.vcount()
        vertices, edges = ({key: x[key] for key in x.attributes()} for x in (graph.vs, graph.es))
    # The names are the first of these attributes that tells all vertices apart; else the indices.
    texts = {x: RawColumn.of_values(vertices.get(x, [""])).cells() for x in ("name", "label", "id")}
    full = [key for key, cells in texts.items() if all(cells)]
    key = next((key for key in full if len(set(texts[key])) == count), next(iter(full), None))
    names, doubts = texts[key] if key else list(map(str, range(count))), []
    for repeated, times in Counter(texts[full[0]] if full else ()).most_common(1):
        if times > 1 and (
            key == full[0] or re.fullmatch(r"n?\d+", names[0])
        ):  # Else ids are names.
            instead = "" if key == full[0] else f", so they are named by their {key}"
            doubts.append(f"{times} vertices have the {full[0]} {quoted(repeated)}{instead}.")
        if times > 1:
            vertices.setdefault("label", texts[full[0]])
    if name == "gml":  # NetworkX writes what is not ASCII as an entity such as &#235;.
        names = [re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), x) for x in names]
    vertices.pop("name", None)
    return GraphFile(
        names,
        np.array(pairs, np.int64).reshape(-1, 2).T,
        vertices,
        edges,
        own,
        "meaning" in own,
        doubts,
    )


def _read_mended(text: bytes, name: str) -> Any:
    """Reads the file with igraph, after rewriting what igraph would read wrongly."""
    for count in re.findall(rb"(?im)^\s?(?:\*vertices|p \w+)\s*(\d{1,30})", text):
        limits.check(int(count), limits.ROWS, "vertices")
    times: list[bytes] = []
    relations: list[bytes] = []
    long_ids: dict[bytes, int] = {}
    if name == "pajek":
        _check_pajek(text)
        text, times, relations = _plain_pajek(text)
    elif name == "gml":
        text, long_ids = _plain_gml(text)
    elif name in _WITHOUT_WEIGHT:
        # A missing weight is 1. Left to igraph it is 0, 1 or NaN, by format and version.
        ends = _WITHOUT_WEIGHT[name]
        if re.search(rb"(?m)^" + ends + rb"[ \t]+\S+[ \t]*$", text):
            text = re.sub(rb"(?m)^(" + ends + rb")[ \t]*$", rb"\1 1", text)
    graph = _read_with_igraph(text, name)
    if graph.ecount() < len(times):
        raise ValueError(f"Only {graph.ecount():,} of the {len(times):,} Pajek arcs can be read.")
    if any(times):
        if len(times) != graph.ecount():
            raise ValueError("The Pajek file has time marks on some of its arcs only.")
        graph.es["time"] = list(map(bytes.decode, times))
    if len(set(relations)) > 1:
        graph.es["relation"] = list(map(bytes.decode, relations))
    if long_ids:
        original = {short: int(digits) for digits, short in long_ids.items()}
        graph.vs["id"] = [original.get(short) for short in graph.vs["id"]]
    return graph


def _read_with_igraph(data: bytes, name: str) -> Any:
    import tempfile

    import igraph

    options: dict[str, Any] = {}
    if name in ("ncol", "lgl", "dimacs", "graphdb"):  # These do not say what they are.
        options["directed"] = True
    if name == "adjacency" and re.search(rb"(?m)^[^#\n]*(\.0*[1-9]|[-eE])", data):
        options["attribute"] = "weight"  # Otherwise a cell counts edges, and is rounded down.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # About attributes that igraph skips.
        path = Path(folder, "graph")
        path.write_bytes(data)
        try:
            return igraph.Graph.Read(str(path), name, **options)
        except (igraph.InternalError, ValueError, NotImplementedError) as why:
            raise ValueError(f"The file cannot be read as {name}: {why}.") from why


def _check_pajek(text: bytes) -> None:
    """igraph stops at a line that it cannot parse, and returns what came before."""
    section, number = b"", rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
    starts = {
        b"*vertices": rb"\d+(?:\s|$)",
        b"*arcs": rb"(?:\d+:\s*)?\d+\s+\d+(?:$|\s+(?:" + number + rb"(?:\s|$)|[a-zA-Z]+\s|\[))",
        b"*arcslist": rb"[\d\s]+(?:$|\[)",
        b"*matrix": rb"(?:" + number + rb"(?:\s+|$))+$",
    }
    for at, line in enumerate(map(bytes.strip, text.split(b"\n")), 1):
        if line.startswith(b"*"):
            section = line.split()[0].lower()
            fits = section in (
                *starts,
                b"*network",
                b"*edges",
                b"*edgeslist",
                b"*partition",
                b"*vector",
            )
        else:
            fits = line[:1] in b"%" or bool(re.match(starts.get(section, b""), line))
        if not fits:
            raise ValueError(f"Line {at} is not Pajek: {quoted(line.decode())}. Mend or remove it.")


def _plain_pajek(text: bytes) -> tuple[bytes, list[bytes], list[bytes]]:
    """The file with one plain arc on each line, and the time and the relation of each arc."""
    head, *sections = re.split(rb"(?m)^[ \t]*(?=\*)", re.sub(rb"(?m)^%.*\n", b"", text))
    kept, arcs, times, relations = [head], [], [], []
    for section in sections:
        title, _, body = section.partition(b"\n")
        numbered = _RELATION.search(title)
        relation = (numbered[2] or numbered[1]) if numbered else b"unnamed"
        title = title.lower()
        if title.startswith(b"*matrix"):
            title, body = b"*arcs", _matrix_as_arcs(body, text)
        if not title.startswith(b"*arcs"):
            if body.strip() or not title.startswith(b"*edges"):
                kept.append(_TIME_MARK.sub(b"", section))
            continue
        for line in filter(bytes.strip, body.splitlines()):
            own = re.match(rb"\s*(\d+):", line)  # An arc may state its relation itself.
            line = line[own.end() :] if own else line
            mark, cells = _TIME_MARK.search(line), _TIME_MARK.sub(b"", line).split()
            if mark and not mark[1].strip().isdigit():
                raise ValueError(
                    f"A Pajek arc has the time mark [{mark[1].decode()}], but an edge has one "
                    "time. Write the arc once for each time, with a mark such as [5]."
                )
            listed = [[cells[0], x] for x in cells[1:]] if b"arcslist" in title else [cells]
            arcs += listed
            relations += [own[1] if own else relation] * len(listed)
            times += [mark[1].strip() if mark else b""] * len(listed)
    weighted = [len(arc) > 2 and not arc[2][:1].isalpha() for arc in arcs]
    if any(weighted):
        arcs = [x if has else [*x[:2], b"1", *x[2:]] for x, has in zip(arcs, weighted, strict=True)]
    kept.append(b"\n".join([b"\n*Arcs", *map(b" ".join, arcs), b""]))
    # igraph takes an empty line for the end of the file.
    return re.sub(rb"(?m)^\s*\n", b"", b"".join(kept)), times, relations


def _matrix_as_arcs(body: bytes, text: bytes) -> bytes:
    """igraph would read only one matrix of several.

    After ``*Vertices 5 2`` the rows are the first two vertices, and the columns the other three.
    """
    sizes = re.search(rb"(?im)^\s*\*vertices[ \t]+(\d+)(?:[ \t]+(\d+))?", text)
    count, first_mode = map(int, sizes.groups(b"0")) if sizes else (0, 0)
    cells, height, width = body.split(), first_mode or count, count - first_mode
    if len(cells) != height * width:
        raise ValueError(f"A Pajek matrix has {len(cells):,} cells, not {height:,} by {width:,}.")
    filled = ((*divmod(at, width), cell) for at, cell in enumerate(cells) if float(cell))
    return b"\n".join(b"%d %d %s" % (u + 1, first_mode + v + 1, cell) for u, v, cell in filled)


def _plain_gml(text: bytes) -> tuple[bytes, dict[bytes, int]]:
    """igraph rounds long numbers. So long labels become text, and ids are numbered afresh."""
    text = re.sub(rb"\b(label|name)(\s+)(-?\d{16,})\b", rb'\1\2"\3"', text)
    # NetworkX writes 1.E-05, and igraph needs a digit after the point.
    text = re.sub(rb'("[^"]*")|(?<=\d)\.(?=[eE][-+]?\d|\s)', lambda x: x[1] or b".0", text)
    ids: dict[bytes, int] = {}

    def shorten(match: re.Match[bytes]) -> bytes:
        return match[1] + b"%d" % ids.setdefault(match[2], len(ids)) if match[1] else match[0]

    if re.search(rb"\bid\s+-?\d{10}", text):
        text = re.sub(rb'"[^"]*"|\b((?:id|source|target)\s+)(-?\d{1,30})\b', shorten, text)
    return text, ids


# GraphML. igraph's reader drops nested graphs, long integers and attributes of mixed type.


def _read_graphml(
    data: bytes,
) -> tuple[list[tuple[int, int]], _Attributes, _Attributes, _Attributes]:
    """The ends of the edges, and the attributes of the vertices, the edges and the graph."""
    root = _parse_xml(data)
    if len(root.findall("graph")) != 1 or root.find(".//hyperedge") is not None:
        raise ValueError("The GraphML file must hold one graph, without hyperedges.")
    for graph in root.iter("graph"):
        default = graph.get("edgedefault") == "directed"
        for edge in graph.iterfind("edge"):
            if edge.get("directed", str(default)).lower() not in ("true", "1"):
                raise ValueError(_UNDIRECTED)
    index: dict[str | None, int] = {}
    for item in root.iter():  # An edge may name a vertex that is declared later, or never.
        for key in {"node": ("id",), "edge": ("source", "target")}.get(item.tag, ()):
            index.setdefault(item.get(key), len(index))
    if None in index:
        raise ValueError("The GraphML file has a node without an id, or an edge without an end.")
    declared = {node.get("id"): node for node in root.iter("node")}
    nodes = [declared.get(name, root.makeelement("node", {"id": str(name)})) for name in index]
    edges = list(root.iter("edge"))
    ends = [(index[edge.get("source")], index[edge.get("target")]) for edge in edges]
    own = _graphml_attributes(root, "graph", root.findall("graph"))
    return (
        ends,
        _graphml_attributes(root, "node", nodes),
        _graphml_attributes(root, "edge", edges),
        own,
    )


def _parse_xml(data: bytes) -> "Element":
    from xml.etree import ElementTree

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


def _graphml_attributes(root: "Element", kind: str, items: "list[Element]") -> _Attributes:
    """NetworkX declares one key for each type that an attribute has; they are joined here."""
    keys = {key.get("id"): key for key in _graphml_keys(root, kind)}
    limits.check(len(keys) * len(items), limits.CELLS, "values of attributes")
    columns: _Attributes = {}
    for key in keys.values():
        if _key_name(key) not in columns or key.find("default") is not None:
            columns[_key_name(key)] = [_key_value(key, key.findtext("default"))] * len(items)
    for at, item in enumerate(items):
        for cell in item.iterfind("data"):
            if (found := keys.get(cell.get("key"))) is not None:
                columns[_key_name(found)][at] = _key_value(found, cell.text)
    if any("id" in item.attrib for item in items):
        columns.setdefault("id", [item.get("id", "") for item in items])
    return columns


def _graphml_keys(root: "Element", kind: str) -> "Iterator[Element]":
    for key in root.iterfind("key"):
        if key.get("attr.type") == "python_object":  # graph-tool's pickles, which are never opened.
            continue
        if key.get("for", "all") in (kind, "all") and {"attr.name", "attr.type"} & {*key.attrib}:
            yield key


def _key_name(key: "Element") -> str:
    return key.get("attr.name") or key.get("id", "")


def _key_value(key: "Element", text: str | None) -> Any:
    """Numbers are floats, as in igraph, unless that would round a whole number."""
    kind, plain = key.get("attr.type"), (text or "").strip()
    if kind == "boolean":
        return plain.lower() in ("true", "yes", "1")
    if kind not in _GRAPHML_NUMBERS:
        return text or ""
    try:
        number = float(plain) if plain else math.nan
        return int(plain) if abs(number) >= 2**53 and plain.lstrip("-").isdecimal() else number
    except ValueError:
        raise ValueError(
            f"The GraphML has {plain[:60]!r} as a number in {_key_name(key)!r}."
        ) from None


# UCINET's DL. igraph's reader ends the whole program on a vertex that has no label.


def _read_dl(text: str) -> tuple[list[tuple[int, int]], list[str], dict[str, list[Any]]]:
    """The ends of the edges, the names of the vertices, and the attributes of the edges."""
    if not (head := _DL_HEAD.match(text)):
        raise ValueError(
            "The file cannot be read as dl. It must have one square fullmatrix, edgelist1 or "
            "nodelist1, after a line 'data:'."
        )
    count, layout = int(head["n"]), (head["format"] or "fullmatrix").lower()
    limits.check(count, limits.ROWS, "vertices")
    names = _dl_words(head["labels"] or "")[:count]
    if not head["embedded"] and 0 < len(names) < count:
        raise ValueError(f"The DL file has {len(names):,} labels for {count:,} vertices.")
    index = {name: at for at, name in enumerate(names)}

    def vertex(word: str, line: int) -> int:
        if head["embedded"] and word not in index:
            index[word] = len(names)
            names.append(word)
        at = index[word] if head["embedded"] else int(word) - 1 if word.isdecimal() else -1
        if not 0 <= at < count:
            raise ValueError(
                f"The file cannot be read as dl: {quoted(word)} in line {line} is not one of its "
                f"{count:,} vertices."
            )
        return at

    lines = enumerate(map(_dl_words, text[head.end() :].split("\n")), head[0].count("\n") + 1)
    arcs: list[tuple[int, int, str]] = []
    if layout == "fullmatrix":
        cells = [(word, line) for line, words in lines for word in words]
        labelled = int(bool(head["embedded"]))
        if len(cells) != count * (count + 2 * labelled):
            raise ValueError(f"The DL file does not have {count:,} rows of {count:,} cells.")
        order = [vertex(*cell) for cell in cells[:count]] if labelled else range(count)
        for at, start in enumerate(range(count * labelled, len(cells), max(count + labelled, 1))):
            source = vertex(*cells[start]) if labelled else at
            row = zip(order, cells[start + labelled : start + labelled + count], strict=True)
            arcs += [(source, to, "" if x == "1" else x) for to, (x, _) in row if x.strip("0.")]
    for line, words in lines:
        if layout == "nodelist1":
            arcs += [(vertex(words[0], line), vertex(x, line), "") for x in words[1:]]
        elif words:
            first, second, weight, *more = [*words, "", ""]
            if any(more) or not second:
                raise ValueError(f"Line {line} of the DL file is not two vertices and a weight.")
            arcs.append((vertex(first, line), vertex(second, line), weight))
    weights = {"weight": [x or "1" for *_, x in arcs]} if any(x for *_, x in arcs) else {}
    return [arc[:2] for arc in arcs], names or list(map(str, range(count))), weights


def _dl_words(text: str) -> list[str]:
    return [word.strip('"') for word in _DL_WORD.findall(text)]


def joined_graphs(graphs: list[GraphFile]) -> GraphFile:
    """One graph with the edges of all. Vertices are matched by name, and lose their attributes."""
    if len(graphs) == 1:
        return graphs[0]
    if any("meaning" in graph.attributes for graph in graphs):
        raise ValueError("Graphs that came from read cannot be joined. Read their tables together.")
    codes, names = RawColumn.of([name for graph in graphs for name in graph.names]).distinct()
    starts = np.cumsum([0, *(len(graph.names) for graph in graphs)])
    ends = np.hstack([codes[x.ends + start] for x, start in zip(graphs, starts, strict=False)])
    edges = {
        key: [v for x in graphs for v in x.edge_attributes.get(key, [None] * x.ends.shape[1])]
        for key in dict.fromkeys(key for graph in graphs for key in graph.edge_attributes)
    }
    return GraphFile(names, ends, {}, edges, {}, False)
