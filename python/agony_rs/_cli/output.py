"""Writes a result as CSV, JSON, Parquet or GraphML, and its picture."""

import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import igraph
import numpy as np
from numpy.typing import NDArray

from agony_rs import Hierarchy, TemporalHierarchy
from agony_rs._extras import require

_BLOCK = 100_000
_PICTURES = (".png", ".pdf", ".svg")

Write = Callable[[igraph.Graph, Any], None]


def writer(destination: str, source: str, has_ranks: bool) -> Write:
    """The function that will write the result. What can be refused is refused before the work."""
    if destination == "-":
        return _print
    path = Path(destination).expanduser()
    formats = {".csv": _save_csv, ".json": _save_json, ".parquet": _save_parquet}
    if has_ranks:
        formats[".graphml"] = _save_graphml
    if (save := formats.get(path.suffix.lower())) is None:
        raise ValueError(f"The output {destination!r} must end in one of {', '.join(formats)}.")
    if save is _save_parquet:
        require("pyarrow.parquet", "files")
    return _to_file(destination, source, save)


def painter(destination: str, source: str) -> Write:
    """The function that will save the result's plot, checked as a `writer` is."""
    if (suffix := Path(destination).suffix.lower()) not in _PICTURES:
        raise ValueError(f"The plot {destination!r} must end in one of {', '.join(_PICTURES)}.")
    require("matplotlib", "plot").use("agg")  # No window, so no display is needed.

    def save(path: Path, graph: igraph.Graph, result: Any) -> None:
        figure = result.plot()
        require("matplotlib.pyplot", "plot").close(figure)
        figure.savefig(path, format=suffix[1:], dpi=200)

    return _to_file(destination, source, save)


def _to_file(
    destination: str, source: str, save: Callable[[Path, igraph.Graph, Any], None]
) -> Write:
    path = Path(os.path.realpath(Path(destination).expanduser()))
    if not path.parent.is_dir():
        raise ValueError(f"The folder of the output {destination!r} does not exist.")
    if path.exists():
        read = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).expanduser().stat()
        if os.path.samestat(read, path.stat()):
            raise ValueError(f"The output {destination!r} is the input. Choose another name.")
        if not path.is_file():
            raise ValueError(f"The output {destination!r} is not an ordinary file.")

    def write(graph: igraph.Graph, result: Any) -> None:
        """The file takes its place only when it is whole."""
        try:
            with tempfile.TemporaryDirectory(prefix=".agony-rs-", dir=path.parent) as folder:
                draft = Path(folder, path.name)
                save(draft, graph, result)
                if path.exists():
                    shutil.copymode(path, draft)
                draft.replace(path)
        except OSError as error:
            raise OSError(error.errno, error.strerror or str(error), destination) from error

    return write


def _columns(result: Any) -> dict[str, NDArray[Any]]:
    if isinstance(result, Hierarchy):
        return {"vertex": np.array(result.names, object), "rank": np.array(list(result), object)}
    if isinstance(result, TemporalHierarchy):
        names = np.array(result.names, object)[result.vertex]
        return {"vertex": names, "time": result.time, "rank": result.rank}
    columns = {"lam": result.lam, "agony": result.agony, "fluctuation": result.fluctuation}
    return columns if result.complete else {**columns, "proven": result.proven}


def _print(graph: igraph.Graph, result: Any) -> None:
    sys.stdout.writelines(_csv(result))
    sys.stdout.flush()


def _save_csv(path: Path, graph: igraph.Graph, result: Any) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(_csv(result))


def _save_json(path: Path, graph: igraph.Graph, result: Any) -> None:
    columns = _columns(result)
    row = "{{" + ", ".join(f'"{name}": {{}}' for name in columns) + "}}"
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("[")
        for at, cells in enumerate(_blocks(columns, lambda x: json.dumps(x, ensure_ascii=False))):
            file.write((",\n" if at else "\n") + ",\n".join(map(row.format, *cells)))
        file.write("\n]\n")


def _save_parquet(path: Path, graph: igraph.Graph, result: Any) -> None:
    table = require("pyarrow", "files").table(_columns(result))
    require("pyarrow.parquet", "files").write_table(table, path)


def _save_graphml(path: Path, graph: igraph.Graph, result: Any) -> None:
    if name := next(
        filter(re.compile(r"[\0-\x08\v\f\r\x0e-\x1f\ufffe\uffff]").search, result.names), None
    ):
        raise ValueError(f"GraphML cannot hold the control character in {name!r}. Use .json.")
    result.annotate(graph)
    if "time" in graph.edge_attributes():
        times = _spelled(graph.es["time"], lambda time: time)
        # igraph keeps 15 digits of a number, so longer ones go as text.
        exact = all(isinstance(x, str) or float(f"{x:.15g}") == x for x in set(times))
        graph.es["time"] = times if exact else list(map(str, times))
    try:
        graph.write_graphml(str(path))
    except igraph.InternalError as error:
        raise OSError(str(error)) from error


def _csv(result: Any) -> Iterator[str]:
    columns = _columns(result)
    yield ",".join(columns) + "\n"
    for cells in _blocks(columns, _csv_cell):
        yield "\n".join(map(",".join, zip(*cells, strict=True))) + "\n"


def _csv_cell(value: object) -> str:
    """An apostrophe keeps a spreadsheet from running a name; quotes keep it from splitting one."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if re.match(r"\s*[-=+@\uff0b\uff0d\uff1d\uff20]", value) and not re.fullmatch(
        r"[-+][0-9.]+", value
    ):
        value = "'" + value
    return '"' + value.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', value) else value


def _blocks(
    columns: dict[str, NDArray[Any]], spell: Callable[[object], str]
) -> Iterator[list[list[str]]]:
    """The cells as text, some rows at a time."""
    for start in range(0, max(map(len, columns.values())), _BLOCK):
        parts = (column[start : start + _BLOCK] for column in columns.values())
        yield [_spelled(list(x) if x.dtype.kind == "M" else x.tolist(), spell) for x in parts]


def _spelled(values: list[Any], spell: Callable[[object], Any]) -> list[Any]:
    """Spells each distinct value once, with times as ISO text."""

    def plain(value: Any) -> object:
        if isinstance(value, np.datetime64):
            return str(value)
        return value.isoformat() if hasattr(value, "isoformat") else value

    spelling = {value: spell(plain(value)) for value in set(values)}
    return list(map(spelling.__getitem__, values))
