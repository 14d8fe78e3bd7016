"""From a path, an open file or a data frame to a table. The format is found by the contents."""

import io
import os
import re
from importlib import import_module
from pathlib import Path
from typing import IO, Any, TypeAlias

from . import limits
from .data_frames import open_frame, open_parquet
from .encoding import as_utf8
from .graph_files import GraphFile, graph_format, open_graph
from .raw_table import RawTable
from .text_files import IsHeader, open_delimited, open_records

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_ZIP = b"PK\x03\x04"
_PACKED = {b"\x1f\x8b": "gzip", rb"BZh\d1AY&SY": "bz2", b"\xfd7zXZ": "lzma"}
_PARQUET = b"PAR1"
_XLS = b"\xd0\xcf\x11\xe0"
_FEATHER = "Feather, which is not read. Load it with pandas.read_feather, and pass the frame."
_NOT_READ = {
    b"ARROW1\0\0": _FEATHER,
    b"FEA1\0\0\0\0": _FEATHER,
    "\u26fe gt".encode(): "graph-tool's. Load it with graph_tool.load_graph, and pass the graph.",
}
"""What other formats start with, and how to bring them in."""


def load(file: File) -> tuple[bytes, str]:
    """The contents, and the file's extension in lower case without that of its compression."""
    if isinstance(file, str | os.PathLike):
        path = Path(file).expanduser()
        with path.open("rb") as stream:
            limits.check_bytes(size := os.fstat(stream.fileno()).st_size)
            data, name = stream.read(size) + _read(stream), path.name  # A pipe has no size.
    else:
        data, name = _read(file), str(getattr(file, "name", ""))
    if data.startswith(_ZIP) or any(re.match(magic, data) for magic in _PACKED):
        import lzma
        import zipfile
        import zlib

        damaged = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
        try:
            data, name = _unpack(data, name)
        except damaged as why:
            raise ValueError(f"The file cannot be unpacked: {why}.") from why
    return data, Path(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix


def _unpack(data: bytes, name: str) -> tuple[bytes, str]:
    import zipfile

    for magic, module in _PACKED.items():
        if re.match(magic, data):
            data = _read(import_module(module).open(io.BytesIO(data)))
            break
    if data.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(data))
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))
        names = [name for name in archive.namelist() if not re.search("^__MACOSX/|/$", name)]
        if any(member.header_offset < 0 for member in archive.infolist()):
            raise zipfile.BadZipFile("a part of it is missing")
        if len(names) == 1:
            return _read(archive.open(names[0])), names[0]
    return data, name


def _read(stream: IO[bytes] | IO[str]) -> bytes:
    data = io.BytesIO()
    while block := stream.read(2**20):
        data.write(block.encode() if isinstance(block, str) else block)
        limits.check_bytes(data.tell())
    return data.getvalue()


def open_table(
    given: Any,
    is_header: IsHeader,
    *,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> RawTable | GraphFile:
    """The contents of a path, an open file, a data frame or an array.

    `is_header` helps to choose among the separators of a text and the sheets of a workbook.
    """
    if not isinstance(given, str | os.PathLike) and not callable(getattr(given, "read", None)):
        return open_frame(given)
    data, suffix = load(given)
    for start, remedy in _NOT_READ.items():
        if data.startswith(start):
            raise ValueError(f"The file's format is {remedy}")
    if data.startswith((_ZIP, _XLS)):
        from .workbook import open_workbook

        return open_workbook(data, sheet, is_header)
    if data.startswith(_PARQUET) and (data.endswith(_PARQUET) or suffix == ".parquet"):
        return open_parquet(data)
    if name := graph_format(data, suffix):
        return open_graph(data, name, encoding)
    text, guessed = as_utf8(data, encoding)
    table = open_records(text, suffix) or open_delimited(text, separator, is_header)
    if guessed:
        table.notes.append(f"encoding: {guessed} (a guess)")
        table.settled["encoding"] = guessed
    return table
