"""The commands with their help, and the parsing of a command line."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from agony_rs import __version__
from agony_rs._terminal import printable

from . import flags

_COMMANDS = {
    "ratings": (
        "how strong each side is, with intervals, from games, fights or votes",
        [
            "ratings games.csv",
            "ratings games.csv -o board.html --title 'Our club'",
            "ratings games.csv --at 2024-06-30 --no-hindsight",
            "ratings games.csv --among Ann,Bob,Cy -o juniors.csv",
        ],
    ),
    "auto": (
        "who is on which level, with every setting chosen from the data",
        [
            "auto mail.csv",
            "auto mail.csv --at 2010-08-01 --no-hindsight",
            "auto baboons.csv --by group",
            "auto fights.xlsx --every 1y --presence stays.csv -o standings.csv",
        ],
    ),
    "read": (
        "how a file is read: the options, the counts, and some rows as sentences",
        ["read games.csv", "read games.csv --codes V=source,D=target -o options.json"],
    ),
    "track": (
        "where each name in a table of yours stood at its time",
        ["track fights.csv samples.csv", "track games.csv players.csv --penalty logistic"],
    ),
    "predict": (
        "the chances in a table of coming games",
        ["predict games.csv fixtures.csv", "predict votes.csv pairs.csv --sides left right"],
    ),
    "backtest": (
        "how well each period is predicted from the record before it",
        ["backtest games.csv --every 1W", "backtest games.csv --every 1mo --since 2018-01-01"],
    ),
    "moves": (
        "who rose or fell, when, and how strong the evidence is",
        ["moves fights.csv", "moves mail.csv --lam 2 --bin 1W --plot moves.png"],
    ),
    "periods": (
        "who led in each period, and how stable the group was",
        ["periods fights.csv --every 1mo"],
    ),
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
    "test": (
        "whether there is more hierarchy than chance would give",
        [
            "test fights.csv --bin 1D",
            "test fights.csv --null pair --lam inf",
            "test fights.csv --null time --draws 999",
        ],
    ),
    "measures": (
        "linearity, transitivity and steepness with their tests, and David's scores",
        [
            "measures fights.csv",
            "measures baboons.csv --by group --every 1y",
            "measures wins.csv --davids-scores",
        ],
    ),
    "order": (
        "one strict order with the fewest upsets",
        ["order citations.csv --effort 10", "order fights.csv --pairs --matrix --plot order.pdf"],
    ),
    "bootstrap": (
        "an interval for each rank",
        ["bootstrap fights.csv --lam auto --bin 1W", "bootstrap games.csv --at 2019-05-12"],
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
        self.exit(2, f"agony-rs: error: {printable(message)}. See {self.prog} --help.\n")


def parse(argv: Sequence[str] | None) -> tuple[str, dict[str, Any]]:
    """The command, and the flags that were given by their Python names."""
    argv = sys.argv[1:] if argv is None else argv
    parser = _Parser(
        prog="agony-rs",
        description="Finds who stands above whom in a directed network, and how that changes.\n"
        "An edge runs from the one above to the one below, and rank 0 is the top.\n"
        "Start with agony-rs ratings FILE for contests, and else with agony-rs auto FILE.",
        examples=[examples[0] for _, examples in _COMMANDS.values()],
    )
    parser.add_argument("--version", action="version", version=f"agony-rs {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="command")
    for name, (purpose, examples) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=purpose, description=f"Finds {purpose}.", examples=examples
        )
        if name in argv:  # Adding the flags of all commands would slow down every start.
            _add_flags(command, name)
    parsed, others = parser.parse_known_args(argv)
    given = vars(parsed)
    if others:  # argparse takes no further file once a flag has come between.
        if "files" not in given or any(x.startswith("-") and x != "-" for x in others):
            commands.choices[parsed.command].error(f"unrecognized arguments: {' '.join(others)}")
        given["files"] += others
    if (table := flags.OWN_TABLES.get(parsed.command)) and len(given.get("files", ())) < 2:
        commands.choices[parsed.command].error(f"both FILE and {table} are needed")
    return given.pop("command"), given


def _add_flags(command: argparse.ArgumentParser, name: str) -> None:
    if name == "demo":
        command.add_argument("--seed", type=int, help="another company")
        command.add_argument("-o", "--output", metavar="FILE", help="also write a page, to .html")
        return
    files = f"FILE... {flags.OWN_TABLES[name]}" if name in flags.OWN_TABLES else "[FILE...]"
    command.usage = f"%(prog)s {files} [options]"
    flags.add_files(command, name)
    if name != "read":
        flags.add_table(command, name)
        flags.add_ranking(command, name)
    flags.add_reading(command, name)
