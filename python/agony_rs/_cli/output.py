"""Where a result goes: to standard output, to a file in one of the `formats`, or to a picture.

All that can be refused is refused when the `Write` is made, before any work is done.
"""

import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._extras import require
from agony_rs._results.table import Table

from .formats import csv

_TABLES = (".csv", ".json", ".parquet")
_PICTURES = (".png", ".pdf", ".svg")

Write = Callable[[EdgeList, Any], None]
"""Writes a result of these edges."""


def writer(destination: str, inputs: list[str], *, has_ranks: bool) -> Write:
    """The function that will write the result's table, or the graph with its ranks."""
    if destination == "-":
        if sys.stdout is None:
            raise ValueError("Standard output is closed. Name a file with -o.")
        return _print
    suffix = _suffix("output", destination, (*_TABLES, ".graphml") if has_ranks else _TABLES)
    if suffix == ".parquet":
        require("pyarrow.parquet", "files")

    def save(path: Path, edges: EdgeList, result: Any) -> None:
        from .formats import graphml, json, parquet

        if suffix == ".parquet":
            parquet.save(result._columns(), path)
        elif suffix == ".graphml":
            _save_text(path, graphml.text(edges, result))
        else:
            _save_text(path, (csv.text if suffix == ".csv" else json.text)(result._columns()))

    return _to_file(destination, inputs, save)


def painter(destination: str, inputs: list[str]) -> Write:
    """The function that will save the result's plot."""
    suffix = _suffix("plot", destination, _PICTURES)
    require("matplotlib", "plot").use("agg")  # No window, so no display is needed.

    def save(path: Path, edges: EdgeList, result: Any) -> None:
        figure = result.plot()
        require("matplotlib.pyplot", "plot").close(figure)
        figure.savefig(path, format=suffix[1:], dpi=200)

    return _to_file(destination, inputs, save)


def _suffix(role: str, destination: str, allowed: tuple[str, ...]) -> str:
    if (suffix := Path(destination).suffix.lower()) not in allowed:
        raise ValueError(f"The {role} {destination!r} must end in one of {', '.join(allowed)}.")
    return suffix


def _print(edges: EdgeList, result: Any) -> None:
    """CSV, except that a person at a terminal gets standings, periods and moves in columns."""
    on_terminal = sys.stdout.isatty()
    if on_terminal and isinstance(result, Table):
        print(*result._lines(np.arange(len(result))), sep="\n")
    else:
        sys.stdout.writelines(csv.text(result._columns(), on_terminal=on_terminal))
    sys.stdout.flush()


def _save_text(path: Path, parts: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(parts)


def _to_file(
    destination: str, inputs: list[str], save: Callable[[Path, EdgeList, Any], None]
) -> Write:
    """A `Write` whose file takes its place only when it is whole."""
    import shutil
    import tempfile

    path = Path(os.path.realpath(Path(destination).expanduser()))
    if objection := _objection(path, inputs):
        raise ValueError(objection.format(f"output {destination!r}"))

    def write(edges: EdgeList, result: Any) -> None:
        try:
            with tempfile.TemporaryDirectory(prefix=".agony-rs-", dir=path.parent) as folder:
                draft = Path(folder, path.name)
                save(draft, edges, result)
                if path.exists():
                    shutil.copymode(path, draft)
                draft.replace(path)
        except OSError as error:
            raise OSError(error.errno, error.strerror or str(error), destination) from error

    return write


def _objection(path: Path, inputs: list[str]) -> str | None:
    """Why the file must not be written, with a gap for its name."""
    if not path.parent.is_dir():
        return "The folder of the {} does not exist."
    if path.exists():
        for name in inputs:
            read = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).expanduser().stat()
            if os.path.samestat(read, path.stat()):
                return "The {} is the input. Choose another name."
        if not path.is_file():
            return "The {} is not an ordinary file."
        # Replacing a file needs no right to write it, and root has every right: ask for both.
        if not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
            return "The {} is read-only. Choose another name, or make it writable."
    if not os.access(path.parent, os.W_OK):
        return "The folder of the {} is read-only."
    return None
