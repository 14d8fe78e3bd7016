"""The entry point, where every failure becomes one line and an exit status."""

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit status."""
    is_whole_process = argv is None
    if is_whole_process:  # It makes hardly any cycles, and looking for them slows a short run.
        gc.disable()
    try:
        return _run(argv)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    finally:
        _discard_what_cannot_be_written()
        if is_whole_process:
            gc.freeze()


def _run(argv: Sequence[str] | None) -> int:
    # Imported only here, so that Ctrl-C is quiet during the imports too.
    from . import commands, messages
    from .arguments import parse

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    try:
        with _tidy_termination(), warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = messages.warning
            commands.run(*parse(argv))
            if sys.stdout is not None:
                sys.stdout.flush()
        return 0
    except BrokenPipeError:
        return 141  # What a shell reports for any program whose reader has gone.
    except MemoryError as error:
        messages.error(f"There is not enough memory{f' ({error})' if error.args else ''}.")
    except OSError as error:
        cause = f"{error.strerror}." if error.strerror else error
        messages.error(f"{error.filename}: {cause}" if error.filename else cause)
    except (ValueError, TypeError, OverflowError, ImportError) as error:
        messages.error(error)
    return 1


class _Terminated(BaseException):
    """Another process has asked this one to end. The argument is the signal."""


@contextmanager
def _tidy_termination() -> Iterator[None]:
    """Lets SIGTERM and SIGHUP end the process only after temporary folders have been removed."""
    caught: list[int] = []

    def unwind(number: int, frame: object) -> None:
        for other in caught:  # A second signal must not stop the tidying.
            signal.signal(other, signal.SIG_IGN)
        raise _Terminated(number)

    received = None
    try:
        for name in ("SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number is not None and signal.getsignal(number) == signal.SIG_DFL:
                with suppress(ValueError):  # Only the main thread may set a handler.
                    signal.signal(number, unwind)
                    caught.append(number)
        yield
    except _Terminated as termination:
        [received] = termination.args
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
    if received is not None:
        signal.raise_signal(received)
        raise SystemExit(128 + received)  # The first process of a container survives its signal.


def _discard_what_cannot_be_written() -> None:
    """Python flushes both streams as it exits, and would report a failure there again."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
