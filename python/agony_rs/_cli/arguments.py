"""The flags. Each has the name of a Python keyword, and one left out keeps Python's default."""

import argparse
import inspect
import re
from collections.abc import Sequence
from typing import Any, NoReturn, get_args

import agony_rs
from agony_rs._files.options import Negative, TimeFormat
from agony_rs._input.options import Ties

READING = list(inspect.signature(agony_rs.read).parameters)[1:]
"""The flags that go to `read`."""

_COMMANDS = {
    "static": (
        "one rank for each vertex",
        ["static results.csv", "static ratings.csv --negative reverse --k 4 -o ranks.graphml"],
    ),
    "fluc": (
        "ranks that may change over time, at a price",
        ["fluc mail.csv --lam 1 --bin 1D", "fluc mail.csv --lam auto --bin 1W -o ranks.parquet"],
    ),
    "seg": (
        "ranks that change at most once, or a few times, for each vertex",
        ["seg fights.xlsx --time Date --skip-bad-rows", "seg games.csv --changes 2 -o ranks.json"],
    ),
    "path": (
        "the trade-off between agony and fluctuation, for every lam",
        ["path mail.csv --bin 1mo"],
    ),
    "demo": ("who rose and fell in a generated company", ["demo"]),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, *, examples: list[str], **settings: Any) -> None:
        super().__init__(
            epilog="examples:\n" + "\n".join(f"  agony-rs {line}" for line in examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
            **settings,
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"agony-rs: error: {message}. See {self.prog} --help.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("agony-rs", version("agony-rs"))
        parser.exit()


def parse(argv: Sequence[str] | None) -> tuple[str, dict[str, Any]]:
    """The command, and the flags that were given by their Python names."""
    parser = _Parser(
        prog="agony-rs",
        description="Finds who stands above whom in a directed network, and how that changes.\n"
        "An edge runs from the one above to the one below, and rank 0 is the top.",
        examples=[examples[0] for _, examples in _COMMANDS.values()],
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="command")
    for name, (purpose, examples) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=purpose, description=f"Finds {purpose}.", examples=examples
        )
        if name == "demo":
            command.add_argument("--seed", type=int, help="another company")
            continue
        command.usage = "%(prog)s [FILE] [options]"
        _add_files(command)
        _add_ranking(command, name)
        _add_reading(command)
    given = vars(parser.parse_args(argv))
    return given.pop("command"), given


def as_flags(message: str) -> str:
    """Rewrites the keywords in an error as flags: `negative="drop"` is `--negative drop`."""

    def flag(match: re.Match[str]) -> str:
        if not match["name"]:  # Text in quotes is the user's.
            return match[0]
        name, value = match["name"].replace("_", "-"), (match["value"] or "").strip("\"'")
        if value in ("None", "False"):
            return f"--no-{name}"
        return f"--{name}" if value in ("", "True") else f"--{name} {value}"

    ranking = "bin|budget|changes|effort|folds|k|(?:min_|max_)?lam|max_solves|method|seed|ties"
    names = "|".join([*READING, ranking])
    keyword = rf"""\b(?P<name>{names})=(?P<value>"[^"]*"|'[^']*'|\w+(?:\.\d+)?(?![\w(]))?"""
    return re.sub(rf"(?<!\w)'[^']*'|{keyword}", flag, message)


def _add_files(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", nargs="?", metavar="FILE", help="a table or graph file (default: standard input)")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="a .csv, .parquet, .json or .graphml file (default: CSV on standard output)",
    )
    add("--plot", metavar="FILE", help="also draw the result, to a .png, .pdf or .svg file")


def _add_ranking(command: argparse.ArgumentParser, name: str) -> None:
    group = command.add_argument_group("ranking")
    add = group.add_argument
    if name == "fluc":
        either = group.add_mutually_exclusive_group().add_argument
        either(
            "--lam", type=_lam, help="the price of a step of rank: 0 to inf, or auto (default: 1)"
        )
        either("--budget", type=number, help="the most fluctuation allowed, instead of a price")
        add("--folds", type=int, help="the folds of the cross-validation behind --lam auto")
    if name == "seg":
        add("--changes", type=int, help="the most changes of one vertex (default: 1)")
        add("--effort", type=number, help="a factor on the work of the search (default: 1)")
        add("--method", help="'paper' for the published heuristic instead of our search")
    if name == "path":
        add("--min-lam", type=number, metavar="LAM", help="where the path starts (default: 0)")
        add("--max-lam", type=number, metavar="LAM", help="where it ends (default: inf)")
        add("--max-solves", type=int, metavar="N", help="stop early, and mark the gaps")
    if name in ("fluc", "seg"):
        add("--seed", type=int, help="the same seed gives the same result (default: 0)")
    if name != "static":
        add("--bin", type=_bin, help="the resolution of time: 1h, 1D, 1W, 1mo, 1y, or a number")
    add("--k", type=int, help="the most levels allowed")
    if name in ("static", "fluc"):
        add("--ties", choices=get_args(Ties), help="which of the optima (default: top)")
    add("--progress", action=argparse.BooleanOptionalAction, help="always or never show a bar")


def _add_reading(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading (COL is a name, or a position from 0)")
    add = group.add_argument

    def add_column(name: str, **settings: Any) -> None:
        either = group.add_mutually_exclusive_group().add_argument
        either(f"--{name}", metavar="COL", **settings)
        either(f"--no-{name}", dest=name, action="store_const", const=None, help="read none")

    add("--source", metavar="COL", help="who stood above")
    add("--target", metavar="COL", help="who stood below")
    add_column("time", action="append", help="when; give it twice for a date and a clock")
    add_column("weights", help="how much each edge counts")
    add_column("scores", nargs=2, help="the source's score and the target's")
    add_column("draws", help="a column of yes and no that marks draws")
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


def number(text: str) -> float:
    """Whole numbers stay integers, so that the objective is one. argparse shows this name."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def _lam(text: str) -> float | str:
    if isinstance(lam := _bin(text), str) and lam != "auto":
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor auto")
    return lam


def _bin(text: str) -> float | str:
    try:
        return number(text)
    except ValueError:
        return text


def _separator(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text
