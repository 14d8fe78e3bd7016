"""The bytes of a file, unpacked."""

import io
import os
import re
from importlib import import_module
from pathlib import Path
from typing import IO, TypeAlias

from . import limits

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

ZIP = b"PK\x03\x04"
_PACKED = {b"\x1f\x8b": "gzip", rb"BZh\d1AY&SY": "bz2", b"\xfd7zXZ": "lzma"}


def load(file: File) -> tuple[bytes, str]:
    """The contents, and the file's extension in lower case without that of its compression."""
    if isinstance(file, str | os.PathLike):
        path = Path(file).expanduser()
        with path.open("rb") as stream:
            limits.check_bytes(size := os.fstat(stream.fileno()).st_size)
            data, name = stream.read(size) + _read(stream), path.name  # A pipe has no size.
    else:
        data, name = _read(file), str(getattr(file, "name", ""))
    if data.startswith(ZIP) or any(re.match(magic, data) for magic in _PACKED):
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
    if data.startswith(ZIP):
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
