"""The flags. Each has the name of a Python keyword, and one left out keeps Python's default."""

import argparse
from typing import Any, get_args

from agony_rs._contests.options import Ties
from agony_rs._methods.read import read
from agony_rs._reading.options import Negative, TimeFormat

Flags = dict[str, Any]
"""The flags that were given, by their Python names. Each step takes out those that it uses."""

READING = list(read.__kwdefaults__ or ())
"""The flags that go to `read`."""

AUTOMATIC = ("auto", "moves", "periods")
"""The commands that rank with `agony_auto`, and keep draws unless told otherwise."""

RESAMPLING = ("moves", "test", "bootstrap")
"""The commands in which ``--draws`` is a number of random copies, as it is in their Python call."""


def number(text: str) -> float:
    """Whole numbers stay integers, so that the objective is one. argparse shows this name."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def _number_or_text(text: str) -> float | str:
    try:
        return number(text)
    except ValueError:
        return text


def _lam(text: str) -> float | str:
    if isinstance(lam := _number_or_text(text), str) and lam != "auto":
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor auto")
    return lam


def _draws(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a count; to name the column that marks draws, use --draws-column"
        )
    return int(text)


def _separator(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text


def add_files(command: argparse.ArgumentParser) -> None:
    """What is read and written."""
    add = command.add_argument
    add("file", nargs="?", metavar="FILE", help="a table or graph file (default: standard input)")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="a .csv, .parquet, .json or .graphml file (default: CSV on standard output)",
    )
    add("--plot", metavar="FILE", help="also draw the result, to a .png, .pdf or .svg file")


def add_ranking(command: argparse.ArgumentParser, name: str) -> None:
    """The problem that is solved."""
    group = command.add_argument_group("ranking")
    add = group.add_argument
    price = "the price of a step of rank"
    if name == "fluc":
        either = group.add_mutually_exclusive_group().add_argument
        either("--lam", type=_lam, help=f"{price}: 0 to inf, or auto (default: 1)")
        either("--budget", type=number, help="the most fluctuation allowed, instead of a price")
    if name == "bootstrap":
        add("--lam", type=_lam, help=f"{price}: 0 to inf, or auto (default: 1)")
    if name == "test":
        add("--lam", type=number, help=f"{price}: 0 to inf (default: 1)")
    if name in ("moves", "periods"):
        add("--lam", type=_lam, help=f"rank as fluc does, not as auto does, with this as {price}")
    if name in ("fluc", "bootstrap"):
        add("--folds", type=int, help="the folds of the cross-validation behind --lam auto")
    if name == "seg":
        add("--changes", type=int, help="the most changes of one vertex (default: 1)")
        add("--effort", type=number, help="a factor on the work of the search (default: 1)")
        add("--method", help="'paper' for the published heuristic instead of our search")
    if name == "path":
        add("--min-lam", type=number, metavar="LAM", help="where the path starts (default: 0)")
        add("--max-lam", type=number, metavar="LAM", help="where it ends (default: inf)")
        add("--max-solves", type=int, metavar="N", help="stop early, and mark the gaps")
    if name != "static":
        meaning = "the resolution of time: 1h, 1D, 1W, 1mo, 1y, or a number"
        add("--bin", type=_number_or_text, help=meaning)
    if name in AUTOMATIC:
        add("--no-bin", dest="bin", action="store_const", const=None, help="keep the exact times")
    add("--k", type=int, help="the most levels allowed")
    if name not in ("auto", "seg"):
        add("--prior", type=number, help="the pull on each vertex towards the middle (default: 0)")
    if name not in ("seg", "path", "test"):
        add(
            "--penalty",
            choices=("agony", "squared", "logistic"),
            help="the cost of an edge; logistic is the Bradley-Terry model (default: agony)",
        )
        add("--resolution", type=int, metavar="N", help="how many ranks make one unit of penalty")
    if name in ("static", "fluc", "bootstrap", "moves", "periods"):
        add("--ties", choices=get_args(Ties), help="which of the optima (default: top)")
    if name in ("fluc", "bootstrap", "moves", "periods"):
        meaning = "makes a step cheaper after a longer pause (default: 0)"
        add("--lam-decay", type=number, metavar="POWER", help=meaning)
    if name in RESAMPLING:
        add("--draws", type=_draws, dest="copies", metavar="N", help="how many random copies")
    if name == "test":
        nulls = ("direction", "time", "dyad_time")
        add("--null", choices=nulls, help="what is shuffled (default: direction)")
    if name == "bootstrap":
        add("--confidence", type=float, metavar="SHARE", help="of the intervals (default: 0.95)")
    if name not in ("static", "path"):
        add("--seed", type=int, help="the same seed gives the same result (default: 0)")
    add("--progress", action=argparse.BooleanOptionalAction, help="always or never show a bar")


def add_table(command: argparse.ArgumentParser, name: str) -> None:
    """Which table of the result is written."""
    if name in ("static", "path", "test"):
        return
    group = command.add_argument_group("the table")
    length: dict[str, Any] = {"type": _number_or_text, "metavar": "LENGTH"}
    if name == "periods":
        meaning = "the length of a period: 1W, 1mo, 1y, or a number"
        group.add_argument("--every", required=True, help=meaning, **length)
    elif name != "moves":
        either = group.add_mutually_exclusive_group().add_argument
        either("--at", type=_number_or_text, metavar="TIME", help="the standings at this time")
        either("--every", help="the standings at the end of each period, such as 1y", **length)
        if name == "auto":
            either("--ranks", action="store_true", help="every rank, instead of the standings")
    group.add_argument(
        "--presence",
        type=_number_or_text,
        metavar="LENGTH|FILE",
        help="the longest silence of someone present, such as 90D, or a table of who was there",
    )


def add_reading(command: argparse.ArgumentParser, name: str) -> None:
    """The options of `read`."""
    group = command.add_argument_group("reading (COL is a name, or a position from 0)")
    add = group.add_argument

    def add_column(keyword: str, *flags: str, **settings: Any) -> None:
        either = group.add_mutually_exclusive_group().add_argument
        either(*flags or [f"--{keyword}"], dest=keyword, metavar="COL", **settings)
        either(f"--no-{keyword}", dest=keyword, action="store_const", const=None, help="read none")

    add("--source", metavar="COL", help="who stood above")
    add("--target", metavar="COL", help="who stood below")
    add_column("time", action="append", help="when; give it twice for a date and a clock")
    add_column("weights", help="how much each edge counts")
    add_column("scores", nargs=2, help="the source's score and the target's")
    add_column("result", help="who won: a name, a side, W and L, or a score such as 2-1")
    draws = ["--draws-column"] if name in RESAMPLING else ["--draws", "--draws-column"]
    add_column("draws", *draws, help="a column of yes and no that marks draws")
    add(
        "--keep-draws",
        action=argparse.BooleanOptionalAction,
        help=f"a draw is half an edge each way (default: {'yes' if name in AUTOMATIC else 'no'})",
    )
    add("--layout", choices=("edges", "matrix", "races"), help="the shape of the table")
    add("--negative", choices=get_args(Negative), help="what to do with negative weights")
    add("--unknown", action="append", metavar="NAME", help="a code for somebody not identified")
    add("--skip-bad-rows", action="store_true", help="leave out and count unreadable rows")
    formats = get_args(TimeFormat)
    add("--time-format", choices=formats, metavar="FORMAT", help=", ".join(formats))
    add("--decimal", metavar="MARK", help="the mark before the decimals: . or ,")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--separator", type=_separator, metavar="MARK", help="what stands between cells, or tab")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
