"""Where a result goes: to standard output, to a file, or to a picture.

What can be refused is refused before the work, and files appear only when all of them are whole.
"""

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from agony_rs._contests.adapters import EdgeList
from agony_rs._extras import require
from agony_rs._record.table_columns import unused
from agony_rs._writing.whole_files import check_writable, real_path, save_text

TABLES = (".csv", ".json", ".parquet")
GRAPHS = (".graphml", ".gexf")
PAGE = ".html"
_PICTURES = (".png", ".pdf", ".svg")
_LONGEST_GROUP = 50
"""So many letters of a group go into the name of a file, which may have 255 bytes."""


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
    if (path := real_path(destination)).exists():
        for name in inputs:
            read = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).expanduser().stat()
            if os.path.samestat(read, path.stat()):
                raise ValueError(f"The output {destination!r} is the input. Choose another name.")
    check_writable(destination)


def file_of_each(destination: str, groups: list[str]) -> list[str]:
    """A picture, a graph or a page holds one group, so ``out.png`` becomes ``out-GROUP.png``."""
    path = Path(destination)
    taken: set[str] = set()  # In lower case, because many file systems do not tell cases apart.
    files = []
    for group in groups:
        name = re.sub(r"[^\w.-]+", "_", group)[:_LONGEST_GROUP]
        name += unused(name.lower(), taken)[len(name.lower()) :]
        taken.add(name.lower())
        files.append(str(path.with_name(f"{path.stem}-{name}{path.suffix}")))
    return files


def save_graph(suffix: str, edges: EdgeList, result: Any, path: Path) -> None:
    from agony_rs._writing.graphml_file import graphml_text

    if suffix == ".gexf":
        result.write_gexf(path)
    else:
        save_text(graphml_text(edges, result._record), path)


def save_picture(suffix: str, result: Any, path: Path) -> None:
    figure = result.plot()
    require("matplotlib.pyplot", "plot").close(figure)
    figure.savefig(path, format=suffix[1:], dpi=200)


def show(parts: Iterable[str]) -> None:
    """Writes to standard output."""
    sys.stdout.writelines(parts)
    sys.stdout.flush()


def _suffix(role: str, destination: str, allowed: tuple[str, ...]) -> str:
    if (suffix := Path(destination).suffix.lower()) not in allowed:
        raise ValueError(f"The {role} {destination!r} must end in one of {', '.join(allowed)}.")
    return suffix
