"""The Enron e-mail network: found or downloaded, decoded once, and kept in the user's cache."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import require
from agony_rs._hints import igraph
from agony_rs.datasets._fetch import Source, cache_folder, fetch

SOURCE = Source(
    url="https://raw.githubusercontent.com/igraph/igraphdata/"
    "289b9c7bad9681c2789458b7be4a501820073c88/data/enron.rda",
    sha256="68df616583a009c323131574c833f615443756087dda9a97e27a0ad8d658fd5a",
    name="enron.rda",
)
_FIRST_TRUE_DAY = np.datetime64("1980-01-01")

_Columns = dict[str, NDArray[Any]]


def enron() -> "igraph.Graph":
    """The e-mail among 184 people at Enron from 1998 to 2002, with an edge to each recipient.

    The file (200 kB) is downloaded once, to the user's cache or to the folder that the environment
    variable ``AGONY_RS_CACHE`` names. A copy of ``enron.rda`` in the folder that ``AGONY_RS_DATA``
    names, or in its ``raw`` folder, is used first. The first call takes some seconds to decode it.
    Needs the ``datasets`` extra.

    Returns
    -------
    igraph.Graph
        Vertices have ``name`` (the e-mail handle), ``full_name`` and ``title`` (None if unknown).
        Edges have ``time`` (the day) and ``sent`` (the moment). The 174 edges that the source
        falsely dates 1979 are left out.

    Notes
    -----
    The data is from C. E. Priebe, J. M. Conroy, D. J. Marchette and Y. Park, "Scan Statistics on
    Enron Graphs", Computational and Mathematical Organization Theory 11, 2005, as published in
    igraph's ``igraphdata`` package under the licence CC BY-SA 4.0.
    """
    columns = _decode_once(fetch(SOURCE), cache_folder() / f"enron-{SOURCE.sha256[:12]}.npz")

    kept = columns["sent"] >= _FIRST_TRUE_DAY
    graph = igraph.Graph(n=len(columns["name"]), directed=True)
    graph.add_edges(columns["ends"][kept].tolist())
    graph.es["time"] = columns["sent"][kept].astype("datetime64[D]").tolist()
    graph.es["sent"] = columns["sent"][kept].tolist()
    for attribute in ("name", "full_name", "title"):
        graph.vs[attribute] = [
            None if text == "NA" else text for text in columns[attribute].tolist()
        ]
    graph["citation"] = (
        'Priebe, Conroy, Marchette and Park, "Scan Statistics on Enron Graphs", 2005'
    )
    graph["licence"] = "CC BY-SA 4.0"
    return graph


def _decode_once(path: Path, decoded: Path) -> _Columns:
    """rdata needs seconds for this file, so its columns are kept where there is room for them."""
    from tempfile import TemporaryDirectory
    from zipfile import BadZipFile

    with suppress(OSError, ValueError, EOFError, BadZipFile), decoded.open("rb") as file:
        return dict(np.load(file))
    columns = _decode(path)
    with suppress(OSError):
        decoded.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=decoded.parent) as folder:
            np.savez(written := Path(folder, decoded.name), **columns)  # type: ignore[arg-type]
            written.replace(decoded)
    return columns


def _decode(path: Path) -> _Columns:
    """An R igraph object is a list: its ends are at 2 and 3, and its attributes at 8."""
    rdata = require("rdata", "datasets")
    parts = rdata.parser.parse_file(path).object.value[0].value
    _, _, on_vertices, on_edges = parts[8].value
    name, full_name, title = (_texts(column) for column in on_vertices.value)
    return {
        "ends": np.column_stack([parts[2].value, parts[3].value]).astype(np.int64),
        "sent": _texts(on_edges.value[0]).astype("datetime64[s]"),
        "name": name,
        "full_name": full_name,
        "title": title,
    }


def _texts(column: Any) -> NDArray[np.str_]:
    return np.array(["NA" if cell.value is None else cell.value.decode() for cell in column.value])
