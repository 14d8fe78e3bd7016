"""Where a result goes: to standard output, to a file in one of the `formats`, or to a picture.

What can be refused is refused before the work, and files appear only when all of them are whole.
"""

import os
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._extras import require
from agony_rs._tables.columns import Columns

from .formats import csv
from .joining import unused

TABLES = (".csv", ".json", ".parquet")
GRAPHS = (".graphml", ".gexf")
_PICTURES = (".png", ".pdf", ".svg")
_LONGEST_GROUP = 50
"""So many letters of a group go into the name of a file, which may have 255 bytes."""

Save = Callable[[Path], None]
"""Writes a file at this path."""


def check_table(destination: str, inputs: list[str], allowed: tuple[str, ...]) -> str:
    """The extension of the output, or nothing for standard output."""
    if destination == "-":
        if sys.stdout is None:
            raise ValueError("Standard output is closed. Name a file with -o.")
        return ""
    if (suffix := _suffix("output", destination, allowed)) == ".parquet":
        require("pyarrow.parquet", "files")
    check_file(destination, inputs)
    return suffix


def check_picture(destination: str, inputs: list[str]) -> None:
    _suffix("plot", destination, _PICTURES)
    require("matplotlib", "plot").use("agg")  # No window, so no display is needed.
    check_file(destination, inputs)


def check_file(destination: str, inputs: list[str]) -> None:
    if objection := _objection(_real(destination), inputs):
        raise ValueError(objection.format(f"output {destination!r}"))


def file_of_each(destination: str, groups: list[str]) -> list[str]:
    """A picture or a graph holds one group, so ``out.png`` becomes ``out-GROUP.png``."""
    path = Path(destination)
    taken: set[str] = set()  # In lower case, because many file systems do not tell cases apart.
    files = []
    for group in groups:
        name = re.sub(r"[^\w.-]+", "_", group)[:_LONGEST_GROUP]
        name += unused(name.lower(), taken)[len(name.lower()) :]
        taken.add(name.lower())
        files.append(str(path.with_name(f"{path.stem}-{name}{path.suffix}")))
    return files


def save_table(suffix: str, columns: Columns, own: Sequence[str], path: Path) -> None:
    """`own` is as in `csv.text`."""
    from .formats import json, parquet

    if suffix == ".parquet":
        parquet.save(columns, path)
    else:
        save_text(csv.text(columns, own) if suffix == ".csv" else json.text(columns), path)


def save_graph(suffix: str, edges: EdgeList, result: Any, path: Path) -> None:
    from .formats import graphml

    if suffix == ".gexf":
        result.write_gexf(path)
    else:
        save_text(graphml.text(edges, result), path)


def save_picture(suffix: str, result: Any, path: Path) -> None:
    figure = result.plot()
    require("matplotlib.pyplot", "plot").close(figure)
    figure.savefig(path, format=suffix[1:], dpi=200)


def save_text(parts: Iterable[str], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(parts)


def save_all(files: dict[str, Save]) -> None:
    """Drafts each file beside its place, and moves them there when the last is whole."""
    if not files:
        return
    import shutil
    import tempfile

    with ExitStack() as folders:
        drafts = {}
        try:
            for destination, save in files.items():
                path = _real(destination)
                folder = tempfile.TemporaryDirectory(prefix=".agony-rs-", dir=path.parent)
                drafts[destination] = draft = Path(folders.enter_context(folder), path.name)
                save(draft)
                if path.exists():
                    shutil.copymode(path, draft)
            for destination, draft in drafts.items():
                draft.replace(_real(destination))
        except OSError as error:
            raise OSError(error.errno, error.strerror or str(error), destination) from error


def show(parts: Iterable[str]) -> None:
    """Writes to standard output."""
    sys.stdout.writelines(parts)
    sys.stdout.flush()


def _real(destination: str) -> Path:
    return Path(os.path.realpath(Path(destination).expanduser()))


def _suffix(role: str, destination: str, allowed: tuple[str, ...]) -> str:
    if (suffix := Path(destination).suffix.lower()) not in allowed:
        raise ValueError(f"The {role} {destination!r} must end in one of {', '.join(allowed)}.")
    return suffix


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
