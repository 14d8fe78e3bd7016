"""The real networks. Their files are found in the user's data folder or cache, or downloaded."""

import gc
import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import igraph, require
from agony_rs._methods.read import read
from agony_rs._writing.whole_files import save_all


class PublishedFile(NamedTuple):
    """Its URL names a commit, so its content never changes."""

    url: str
    sha256: str
    name: str
    """The name of the file in the cache or the data folder."""


FOOTBALL = PublishedFile(
    url="https://raw.githubusercontent.com/martj42/international_results/"
    "65d212aac5deec5157071dcf6e9b05fce0223c84/results.csv",
    sha256="100afa17b2258ffcc0e9ef9612e374c5349e2b9390ec450b72147d4643c42070",
    name="football_results.csv",
)
ENRON = PublishedFile(
    url="https://raw.githubusercontent.com/igraph/igraphdata/"
    "289b9c7bad9681c2789458b7be4a501820073c88/data/enron.rda",
    sha256="68df616583a009c323131574c833f615443756087dda9a97e27a0ad8d658fd5a",
    name="enron.rda",
)
_FIRST_TRUE_DAY = np.datetime64("1980-01-01")
_UNKNOWN = "NA"
_HOURS_BEFORE_THE_ORIGINAL = (3, 4, 10, 11, 12)
"""How much earlier a copy in another time zone is dated.

At each of these gaps, exact to the second, a sender writes again to the same recipients far too
often for chance. At no other gap up to 13 hours is that so.
"""

_FULL_NAMES = {"d..thomas": "Paul Thomas"}
"""What the source leaves out. Mail to this address is headed "Paul D. Thomas", and it writes to the
same people as "paul.thomas".

"m..smith" is not taken for "matt.smith". A letter before two dots is a middle initial, as in
"m..presto" for Kevin Presto, and the two write to different people.
"""

_Columns = dict[str, NDArray[Any]]


def football(*, keep_draws: bool = False) -> "igraph.Graph":
    """Men's international football from 1872 to July 2026, with an edge from winner to loser.

    The file (4 MB) is downloaded once, to the user's cache or to the folder that the environment
    variable ``AGONY_RS_CACHE`` names. A copy called ``football_results.csv`` in the folder that
    ``AGONY_RS_DATA`` names, or in its ``raw`` folder, is used first. Needs the ``datasets`` extra.

    Parameters
    ----------
    keep_draws : bool
        Whether to keep each draw as two edges of half weight, as `read` does.

    Returns
    -------
    igraph.Graph
        Vertices have the ``name`` of a team; some teams are not members of FIFA. Edges have
        ``time`` (the day) and ``weight`` (the goal difference). A match that a shoot-out
        settled is a draw. The graph has what `read` gives, with the scores and who was at home.

    Notes
    -----
    The data is Mart Jürisoo's "International football results", under the licence CC0 1.0.
    """
    graph = read(_fetch(FOOTBALL), keep_draws=keep_draws)
    graph["citation"] = 'Mart Jürisoo, "International football results"'
    graph["licence"] = "CC0 1.0"
    return graph


def enron(*, clean: bool = False) -> "igraph.Graph":
    """The e-mail within Enron from 1998 to 2002, with an edge from the sender to each recipient.

    By default it is the published table, with its faults. Its 184 vertices are addresses, of about
    148 people, so a change of address looks like an arrival. Of its 125,235 rows, seven in ten
    repeat another, because a mail was kept in several folders. Only the 174 rows that it falsely
    dates 1979 are left out.

    The file (200 kB) is downloaded once, to the user's cache or to the folder that the environment
    variable ``AGONY_RS_CACHE`` names. A copy of ``enron.rda`` in the folder that ``AGONY_RS_DATA``
    names, or in its ``raw`` folder, is used first. The first call takes some seconds to decode it.
    Needs the ``datasets`` extra.

    Parameters
    ----------
    clean : bool
        Whether to give people instead of addresses, and each mail once. Addresses to which the
        source gives one full name are one person, and so are two of Paul Thomas. "M Smith", who
        only sends, is not Matt Smith. Repeated rows, mail to oneself and the copies of a mail in
        another time zone are left out. The edges of one mail share a number in ``event``, so that
        tests and the bootstrap take them for one observation.

    Returns
    -------
    igraph.Graph
        Vertices have ``name``, ``full_name`` and ``title``; the last two are None if unknown. The
        name is the address, such as "kenneth.lay". With `clean` it is the person's, such as
        "Kenneth Lay", and ``addresses`` lists theirs. Edges have ``time`` (the day) and ``sent``
        (the moment).

    Notes
    -----
    The data is from C. E. Priebe, J. M. Conroy, D. J. Marchette and Y. Park, "Scan Statistics on
    Enron Graphs", Computational and Mathematical Organization Theory 11, 2005, as published in
    igraph's ``igraphdata`` package under the licence CC BY-SA 4.0.
    """
    columns = _decode_once(_fetch(ENRON), _cache_folder() / f"enron-{ENRON.sha256[:12]}.npz")
    is_dated = columns["sent"] >= _FIRST_TRUE_DAY
    ends, sent = columns["ends"][is_dated], columns["sent"][is_dated]
    vertices = {attribute: columns[attribute] for attribute in ("name", "full_name", "title")}
    if clean:
        vertices, person = _people(vertices)
        ends, sent, mail = _distinct_mails(person[ends], sent)

    graph = igraph.Graph(n=len(vertices["name"]), directed=True)
    graph.add_edges(ends.tolist())
    graph.es["time"] = sent.astype("datetime64[D]").tolist()
    graph.es["sent"] = sent.tolist()
    if clean:
        graph.es["event"] = mail.tolist()
        graph["meaning"] = json.dumps({"event": "event"})
    for attribute, texts in vertices.items():
        graph.vs[attribute] = [None if text == _UNKNOWN else text for text in texts.tolist()]
    graph["citation"] = (
        'Priebe, Conroy, Marchette and Park, "Scan Statistics on Enron Graphs", 2005'
    )
    graph["licence"] = "CC BY-SA 4.0"
    return graph


def _people(addresses: _Columns) -> tuple[_Columns, NDArray[np.intp]]:
    """The attributes of the people, and the person behind each address."""
    spelled_out = [_name_of(address) for address in addresses["name"].tolist()]
    names = np.where(addresses["full_name"] == _UNKNOWN, spelled_out, addresses["full_name"])
    names, first, person = np.unique(names, return_index=True, return_inverse=True)
    lists = [", ".join(addresses["name"][person == one]) for one in range(len(names))]
    named = np.flatnonzero(addresses["full_name"] != _UNKNOWN)[::-1]
    first[person[named]] = named  # The first address that has a name speaks for its person.
    known = {attribute: addresses[attribute][first] for attribute in ("full_name", "title")}
    return {"name": names, **known, "addresses": np.array(lists)}, person


def _name_of(address: str) -> str:
    """For an address that the source gives no name."""
    return _FULL_NAMES.get(address) or " ".join(re.findall(r"\w+", address)).title()


def _distinct_mails(ends: NDArray[Any], sent: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    """The ends, the moment and the mail's number of each edge that is left, in the order of time.

    A mail is what one person sent in one second.
    """
    rows = np.column_stack([sent.astype("datetime64[s]").view(np.int64), ends])
    rows = np.unique(rows[ends[:, 0] != ends[:, 1]], axis=0)
    mails, first, mail = np.unique(rows[:, :2], axis=0, return_index=True, return_inverse=True)
    recipients = (tuple(part.tolist()) for part in np.split(rows[:, 2], first[1:]))
    contents = list(zip(*mails.T.tolist(), recipients, strict=True))
    known = set(contents)
    is_copy = [
        any((second + 3600 * hours, sender, to) in known for hours in _HOURS_BEFORE_THE_ORIGINAL)
        for second, sender, to in contents
    ]
    original = ~np.array(is_copy)[mail.ravel()]
    numbers = np.unique(mail.ravel()[original], return_inverse=True)[1]
    return rows[original, 1:], rows[original, 0].astype("datetime64[s]"), numbers


def _decode_once(path: Path, decoded: Path) -> _Columns:
    """rdata needs seconds for this file, so its columns are kept where there is room for them."""
    from zipfile import BadZipFile

    with suppress(OSError, ValueError, EOFError, BadZipFile), decoded.open("rb") as file:
        return dict(np.load(file))
    columns = _decode(path)
    with suppress(OSError):
        decoded.parent.mkdir(parents=True, exist_ok=True)
        save_all({str(decoded): lambda file: np.savez(file, **columns)})  # type: ignore[arg-type]
    return columns


def _decode(path: Path) -> _Columns:
    """An R igraph object is a list: its ends are at 2 and 3, and its attributes at 8."""
    rdata = require("rdata", "datasets")
    was_collecting = gc.isenabled()
    gc.disable()  # rdata makes an object for each string, and scanning those doubles its time.
    try:
        parts = rdata.parser.parse_file(path).object.value[0].value
    finally:
        if was_collecting:
            gc.enable()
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
    return np.array([_UNKNOWN if x.value is None else x.value.decode() for x in column.value])


def _cache_folder() -> Path:
    folder = os.environ.get("AGONY_RS_CACHE") or require("pooch", "datasets").os_cache("agony-rs")
    return Path(folder).expanduser()


def _fetch(source: PublishedFile) -> Path:
    """The path of a copy whose checksum is right."""
    pooch = require("pooch", "datasets")
    if folder := os.environ.get("AGONY_RS_DATA"):
        for path in (Path(folder).expanduser() / inner / source.name for inner in ("", "raw")):
            if not path.is_file():
                continue
            if pooch.file_hash(str(path)) != source.sha256:
                raise ValueError(
                    f"{path} is not the expected file: its SHA-256 should be {source.sha256}. "
                    f"Remove it, or replace it with {source.url}."
                )
            return path
    cache = _cache_folder()
    try:
        return Path(pooch.retrieve(source.url, f"sha256:{source.sha256}", source.name, cache))
    except (OSError, ValueError) as error:  # pooch reports a wrong checksum as a ValueError.
        raise OSError(
            f"could not download {source.url} ({error}). Get it some other way, and save it as "
            f"{cache / source.name}, or under that name in a folder that the environment variable "
            "AGONY_RS_DATA names."
        ) from None
