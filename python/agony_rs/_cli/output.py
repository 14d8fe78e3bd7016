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

from .flags import Flags
from .inputs import Group

TABLES = (".csv", ".json", ".parquet")
GRAPHS = (".graphml", ".gexf")
PAGE = ".html"
_PICTURES = (".png", ".pdf", ".svg")
_LONGEST_GROUP = 50
"""The most letters of a group that go into the name of a file, which may have 255 bytes."""


class Output:
    """The files of ``-o`` and ``--plot``, which must have known formats and be none of `inputs`."""

    def __init__(
        self, file: str, formats: tuple[str, ...], inputs: list[str], plot: str | None = None
    ) -> None:
        self.file, self.plot, self._inputs = file, plot, inputs
        self.suffix = ""
        """The extension of the file, or nothing for standard output."""
        if file != "-":
            self.suffix = _suffix("output", file, formats)
            if self.suffix == ".parquet":
                require("pyarrow.parquet", "files")
            self._check(file)
        elif sys.stdout is None:
            raise ValueError("Standard output is closed. Name a file with -o.")
        self.is_terminal = file == "-" and sys.stdout.isatty()
        if plot is not None:
            self._plot_format = _suffix("plot", plot, _PICTURES).removeprefix(".")
            require("matplotlib", "plot").use("agg")  # No window, so no display is needed.
            self._check(plot)

    def file_of_each(self, file: str, groups: list[Group]) -> list[str]:
        """A picture, graph or page holds one group, so ``out.png`` becomes ``out-GROUP.png``."""
        if groups[0].by is None:
            return [file]
        path, files = Path(file), []
        taken: set[str] = set()  # In lower case, because many file systems do not tell cases apart.
        for group in groups:
            name = re.sub(r"[^\w.-]+", "_", group.name)[:_LONGEST_GROUP]
            name += unused(name.lower(), taken).removeprefix(name.lower())
            taken.add(name.lower())
            files.append(str(path.with_name(f"{path.stem}-{name}{path.suffix}")))
            self._check(files[-1])
        return files

    def save_graph(self, edges: EdgeList, result: Any, path: Path) -> None:
        from agony_rs._writing.graphml_file import graphml_text

        if self.suffix == ".gexf":
            result.write_gexf(path)
        else:
            save_text(graphml_text(edges, result._record), path)

    def save_picture(self, result: Any, path: Path) -> None:
        figure = result.plot()
        require("matplotlib.pyplot", "plot").close(figure)
        figure.savefig(path, format=self._plot_format, dpi=200)

    def _check(self, file: str) -> None:
        if (path := real_path(file)).exists():
            for name in self._inputs:
                read = (
                    os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).expanduser().stat()
                )
                if os.path.samestat(read, path.stat()):
                    raise ValueError(f"The output {file!r} is the input. Choose another name.")
        check_writable(file)


def save_page(group: Group, result: Any, options: Flags, path: Path) -> None:
    """`options` are for `write_html`. The page of a group has its name in the title."""
    if group.by is not None:
        options = options | {"title": f"{options.get('title') or group.by}: {group.name}"}
    result.write_html(path, **options)


def show(parts: Iterable[str]) -> None:
    """Writes to standard output."""
    sys.stdout.writelines(parts)
    sys.stdout.flush()


def _suffix(role: str, file: str, allowed: tuple[str, ...]) -> str:
    if (suffix := Path(file).suffix.lower()) not in allowed:
        raise ValueError(f"The {role} {file!r} must end in one of {', '.join(allowed)}.")
    return suffix
