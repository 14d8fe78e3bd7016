"""Writes files so that a failure leaves the old ones whole."""

import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

Destination = str | os.PathLike[str]
Save = Callable[[Path], None]
"""Writes a file at this path."""


def write_text(destination: Destination, parts: Iterable[str]) -> None:
    """Writes one file of text. The destination is checked before any part is asked for."""
    check_writable(destination)
    save_all({os.fspath(destination): partial(save_text, parts)})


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
                path = real_path(destination)
                folder = tempfile.TemporaryDirectory(prefix=".agony-rs-", dir=path.parent)
                drafts[destination] = draft = Path(folders.enter_context(folder), path.name)
                save(draft)
                if path.exists():
                    shutil.copymode(path, draft)
            for destination, draft in drafts.items():
                draft.replace(real_path(destination))
        except OSError as error:
            raise OSError(error.errno, error.strerror or str(error), destination) from error


def check_writable(destination: Destination) -> None:
    """Raises an OSError that says why the file must not be written, if there is a reason."""
    path, output = real_path(destination), f"output {os.fspath(destination)!r}"
    if not path.parent.is_dir():
        raise FileNotFoundError(f"The folder of the {output} does not exist.")
    if path.exists():
        if not path.is_file():
            raise OSError(f"The {output} is not an ordinary file.")
        # Replacing a file needs no right to write it, and root has every right: ask for both.
        if not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
            raise PermissionError(
                f"The {output} is read-only. Choose another name, or make it writable."
            )
    if not os.access(path.parent, os.W_OK):
        raise PermissionError(f"The folder of the {output} is read-only.")


def real_path(destination: Destination) -> Path:
    """Where the bytes go: a link is followed, and stays a link."""
    return Path(os.path.realpath(Path(destination).expanduser()))
