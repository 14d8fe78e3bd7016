"""The flags that are the options of `read`."""

import argparse
from typing import Any, get_args

from agony_rs._methods.read import read
from agony_rs._reading.options import Layout, Negative, ResultIs, TimeFormat, Unranked, WeightsAre

from . import values
from .flags import AUTOMATIC, RESAMPLING
from .values import Merge, Parts

READING = list(read.__kwdefaults__ or ())
"""The flags that go to `read`."""

_NONE: dict[str, Any] = {"action": "store_const", "const": None, "help": argparse.SUPPRESS}
_YES_OR_NO = argparse.BooleanOptionalAction


def add_reading(command: argparse.ArgumentParser, name: str) -> None:
    """Most files need none of these."""
    _add_columns(command, name)
    _add_meaning(command, name)
    _add_selection(command)
    _add_format(command)


def _add_columns(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group(
        "reading: the columns",
        "Most files need no flag for reading; agony-rs read FILE shows what is guessed.\n"
        "COL is a name, or a position from 0. --no-time and the like say that there is none.",
    ).add_argument

    def add_column(keyword: str, *flags: str, **settings: Any) -> None:
        add(*flags or [f"--{keyword}"], dest=keyword, metavar="COL", **settings)
        add(f"--no-{keyword}", dest=keyword, **_NONE)

    meaning = "the options that agony-rs read has saved; flags come before them"
    add("--read-with", metavar="FILE.json", help=meaning)
    add_column("source", help="who stood above, or the first side; in races, the entrant")
    add_column("target", action=Parts, help="who stood below, or the second; in races, the event")
    add_column("time", action=Parts, help="when; give it twice for a date and a clock")
    add_column("weights", help="how much each edge counts")
    meaning = "the weights that the scores, the wins or the layout give"
    add("--own-weights", dest="weights", action="store_const", const=True, help=meaning)
    add_column("scores", nargs=2, help="the source's score and the target's")
    add_column("wins", nargs=2, help="how often the source won, and how often the target")
    add_column("result", help="who won: a name, a side, W and L, or a score such as 2-1")
    draws = ["--draws-column"] if name in RESAMPLING else ["--draws", "--draws-column"]
    add_column("draws", *draws, help="yes and no, which mark the draws")
    add_column("event", help="rows that share its value are one observation")
    add_column("home", help="whether the source was at home: 1, 0, -1; H, N, A; or who was")
    add_column("neutral", help="yes and no, which mark neutral ground")
    several = {"action": "extend", "type": values.items}
    add_column("covariates", **several, help="numbers, the source's less the target's: rest,age")
    add_column("keep", **several, help="further attributes of the edges")


def _add_meaning(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group("reading: what the cells mean").add_argument
    add("--layout", choices=get_args(Layout), help="the shape of the table")
    meaning = "of separate contests, of scores, or of one observation"
    add("--weights-are", choices=get_args(WeightsAre), help=meaning)
    kinds = get_args(ResultIs)
    add("--result-is", choices=kinds, metavar="KIND", help=", ".join(kinds))
    meaning = "what results mean, such as V=source,D=target,E=draw,P=unknown"
    add("--codes", type=values.codes, action=Merge, metavar="CELL=MEANING", help=meaning)
    meaning = f"a draw is half an edge each way (default: {'yes' if name in AUTOMATIC else 'no'})"
    add("--keep-draws", action=_YES_OR_NO, help=meaning)
    add("--mirrored", action=_YES_OR_NO, help="whether games are listed from both sides")
    add("--negative", choices=get_args(Negative), help="what to do with negative weights")
    add("--unranked", choices=get_args(Unranked), help="those whom a ballot does not place")
    add("--split", metavar="MARK", help="what stands between several targets in a cell")
    add("--no-split", dest="split", **_NONE)
    meaning = "a new name; those that get one name become one"
    add("--rename", type=values.new_name, action=Merge, metavar="OLD=NEW", help=meaning)
    meaning = "join names that differ only in case, by a seed as in (3) Oslo, or as 07 and 7 do"
    add(
        "--same-names",
        type=values.items,
        action="extend",
        metavar="case|seeds|digits",
        help=meaning,
    )
    meaning = f"a word for each column of the time: {', '.join(get_args(TimeFormat))}"
    add("--time-format", type=values.time_format, metavar="FORMAT", help=meaning)


def _add_selection(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading: which rows").add_argument
    meaning = "only these rows, such as behavior=chase,bite"
    add("--where", type=values.condition, action=Merge, metavar="COL=VALUE", help=meaning)
    add("--unknown", action="append", metavar="NAME", help="a code for somebody not identified")
    add("--skip-bad-rows", action="store_true", help="leave out and count unreadable rows")


def _add_format(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading: the file").add_argument
    add("--decimal", metavar="MARK", help="the mark before the decimals: . or ,")
    add("--header", action=_YES_OR_NO, help="whether a row names the columns")
    meaning = "what stands between cells, or tab"
    add("--separator", type=values.separator, metavar="MARK", help=meaning)
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
