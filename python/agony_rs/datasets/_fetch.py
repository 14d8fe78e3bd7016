"""Finds the file of a data set: in the user's data folder, in the cache, or by downloading it."""

import os
from pathlib import Path
from typing import NamedTuple

from agony_rs._extras import require


class Source(NamedTuple):
    """One published file, which never changes."""

    url: str
    sha256: str
    name: str
    """The name of the file in the cache or the data folder."""


def cache_folder() -> Path:
    """Where downloads are kept."""
    folder = os.environ.get("AGONY_RS_CACHE") or require("pooch", "datasets").os_cache("agony-rs")
    return Path(folder).expanduser()


def fetch(source: Source) -> Path:
    """The path of a copy whose checksum is right."""
    return _local_copy(source) or _download(source)


def _local_copy(source: Source) -> Path | None:
    if not (folder := os.environ.get("AGONY_RS_DATA")):
        return None
    for path in (Path(folder).expanduser() / inner / source.name for inner in ("", "raw")):
        if path.is_file():
            if require("pooch", "datasets").file_hash(str(path)) != source.sha256:
                raise ValueError(
                    f"{path} is not the expected file: its SHA-256 should be {source.sha256}. "
                    f"Remove it, or replace it with {source.url}."
                )
            return path
    return None


def _download(source: Source) -> Path:
    pooch, cache = require("pooch", "datasets"), cache_folder()
    try:
        return Path(pooch.retrieve(source.url, f"sha256:{source.sha256}", source.name, cache))
    except (OSError, ValueError) as error:  # pooch reports a wrong checksum as a ValueError.
        raise OSError(
            f"could not download {source.url} ({error}). Get it some other way, and save it as "
            f"{cache / source.name}, or under that name in a folder that the environment variable "
            "AGONY_RS_DATA names."
        ) from None
