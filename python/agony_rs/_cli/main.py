"""The entry point, where every failure becomes one line and an exit status."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from . import commands
from .arguments import as_flags, parse


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    try:
        command, given = parse(argv)
        if command == "demo":
            commands.demo(**given)
        else:
            commands.rank(command, given)
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return 141  # What a shell reports for any program whose reader has gone.
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except MemoryError:
        return _fail("There is not enough memory.")
    except OSError as error:
        _discard_output()
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except (ValueError, TypeError, OverflowError, ImportError) as error:
        return _fail(as_flags(str(error)))
    return 0


def _fail(message: str) -> int:
    print("agony-rs: error:", " ".join(message.splitlines()), file=sys.stderr)
    return 1


def _discard_output() -> None:
    """Python flushes standard output as it exits, and would report a failure there again."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
