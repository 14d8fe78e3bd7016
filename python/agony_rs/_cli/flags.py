"""The flags. Each has the name of a Python keyword, and one left out keeps Python's default."""

import argparse
from typing import Any, get_args

from agony_rs._contests.call_options import Ties
from agony_rs._methods.read import read
from agony_rs._reading.read_options import (
    Layout,
    Negative,
    ResultIs,
    TimeFormat,
    Unranked,
    WeightsAre,
)

from . import values
from .values import Merge, Parts, number, number_or_text

Flags = dict[str, Any]
"""The flags that were given, by their Python names. Each step takes out those that it uses."""

AUTO_OR_LAM = ("moves", "periods", "track", "predict", "backtest")
"""The commands that choose their settings as `agony_auto` does, unless ``--lam`` is given."""

_ALWAYS_AUTO = ("auto", "ratings")
"""The commands that always choose their settings."""

AUTOMATIC = (*_ALWAYS_AUTO, *AUTO_OR_LAM)
"""The commands that can choose their settings. They keep draws unless told otherwise."""

OF_NETWORKS = ("auto", "static", "fluc", "seg", "order")
"""The commands that can write the network with its ranks."""

OF_PAGES = (*OF_NETWORKS, "ratings")
"""The commands that can write a page."""

RESAMPLING = ("moves", "test", "bootstrap", "measures")
"""The commands in which ``--draws`` is a number of random copies, as it is in their Python call."""

OWN_TABLES = {"track": "SAMPLES", "predict": "FIXTURES"}
"""The commands that add columns to a table of the user's, and what their help calls it."""

READING = list(read.__kwdefaults__ or ())
"""The flags that go to `read`."""

_LENGTH: dict[str, Any] = {"type": number_or_text, "metavar": "LENGTH"}
_NONE: dict[str, Any] = {"action": "store_const", "const": None}
_NUMBERS: dict[str, Any] = {"type": values.numbers_by_name, "action": Merge, "metavar": "NAME=X"}


def take(given: Flags, *names: str) -> Flags:
    """Those of these flags that were given. Later steps no longer see them."""
    return {name: given.pop(name) for name in names if name in given}


def pick(given: Flags, *names: str) -> Flags:
    """The same, but they are left for later steps too."""
    return {name: given[name] for name in names if name in given}


def add_files(command: argparse.ArgumentParser, name: str) -> None:
    """What is read and written."""
    add = command.add_argument
    meaning = "a table or graph file, or several of one kind"
    if name in OWN_TABLES:
        meaning += f"; then {OWN_TABLES[name]}, the table that gets the columns"
    else:
        meaning += " (default: standard input)"
    add("files", nargs="*", metavar="FILE", help=meaning)
    if name == "read":
        meaning = "a .json file for the options, or a .csv or .parquet file for the edges"
    else:
        graphs = "; .graphml or .gexf for the network" if name in OF_NETWORKS else ""
        page = "; .html for a page to publish" if name in OF_PAGES else ""
        meaning = f"a .csv, .parquet or .json file{graphs}{page} (default: CSV on standard output)"
    add("-o", "--output", metavar="FILE", help=meaning)
    if name in OF_PAGES:
        add("--title", metavar="TEXT", help="the headline of a page")
        meaning = "names that the page of a large network keeps beside its leaders"
        add("--include", type=values.items, action="extend", metavar="NAME,NAME", help=meaning)
    if name not in ("read", "measures", *OWN_TABLES):
        add("--plot", metavar="FILE", help="also draw the result, to a .png, .pdf or .svg file")
    add("--by", metavar="COL", help="run once for each value of this column, or each 'file'")


def add_table(command: argparse.ArgumentParser, name: str) -> None:
    """Which table of the result is written."""
    group = command.add_argument_group("the table")
    add = group.add_argument
    if name in ("periods", "backtest"):
        meaning = "the length of a period: 1W, 1mo, 1y, or a number"
        add("--every", required=True, help=meaning, **_LENGTH)
    if name == "periods":
        add("--tenures", action="store_true", help="how long each leader stayed on top, instead")
    if name == "measures":
        add("--every", help="one row for each period, such as 1y", **_LENGTH)
        add("--davids-scores", action="store_true", help="David's score of each vertex, instead")
    if name == "order":
        add("--matrix", action="store_true", help="the wins of each over each, in that order")
    if name == "backtest":
        meaning = "the first time to predict (default: about the middle of the record)"
        add("--since", type=number_or_text, metavar="TIME", help=meaning)
        meaning = "the standings as known at the end of each period, instead of the chances"
        add("--standings", action="store_true", help=meaning)
    if name in (*_ALWAYS_AUTO, "fluc", "seg", "bootstrap"):
        either = group.add_mutually_exclusive_group().add_argument
        either("--at", type=number_or_text, metavar="TIME", help="the standings at this time")
        either("--every", help="the standings at the end of each period, such as 1y", **_LENGTH)
        if name == "auto":
            either("--ranks", action="store_true", help="every rank, instead of the standings")
    if name in (*_ALWAYS_AUTO, "fluc", "seg"):
        meaning = "whether later results shape a past table too (default: yes)"
        add("--hindsight", action=argparse.BooleanOptionalAction, help=meaning)
    if name in (*_ALWAYS_AUTO, "static", "fluc", "seg", "bootstrap"):
        meaning = "list only these, with their positions among themselves"
        add("--among", type=values.items, action="extend", metavar="NAME,NAME", help=meaning)
    if name in (*_ALWAYS_AUTO, "static", "fluc", "seg", "bootstrap", "backtest"):
        add("--full", action="store_true", help="standings with all of their columns")
        meaning = "whether standings list those with fewer than 10 contests (default: yes)"
        add("--provisional", action=argparse.BooleanOptionalAction, help=meaning)
    if name in OWN_TABLES:
        _add_own_table(command, name)
    if name in (*_ALWAYS_AUTO, "static", "fluc", "backtest", "track"):
        meaning = "write strengths, in this unit" + (" (default: elo)" if name == "ratings" else "")
        add("--scale", choices=("log-odds", "elo"), help=meaning)
    if name in (*_ALWAYS_AUTO, "fluc", "seg", "bootstrap", "moves", "periods", "track"):
        meaning = "the longest silence of someone present, such as 90D, or a table of who was there"
        add("--presence", type=number_or_text, metavar="LENGTH|FILE", help=meaning)


def _add_own_table(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group(
        f"the columns of {OWN_TABLES[name]}",
        "Left out, they are those with the headers of FILE's, or else are guessed.",
    ).add_argument
    if name == "track":
        add("--names", metavar="COL", help="who")
    else:
        add("--sides", nargs=2, metavar="COL", help="who meets whom; chances are the first's")
    add("--times", action=Parts, metavar="COL", help="when; give it twice for a date and a clock")
    add("--no-times", dest="times", help="take the end of the record", **_NONE)
    add("--times-format", type=values.time_format, metavar="FORMAT", help="as --time-format")


def add_ranking(command: argparse.ArgumentParser, name: str) -> None:
    """The problem that is solved."""
    group = command.add_argument_group("ranking")
    if name == "order":
        meaning = "minimise inconsistent pairs and their distances (I&SI), not the weight of upsets"
        group.add_argument("--pairs", action="store_true", help=meaning)
        meaning = "a factor on the work of the search and the proof (default: 1)"
        group.add_argument("--effort", type=number, help=meaning)
    elif name == "measures":
        meaning = "how many random tables for each test, or 0 for no tests (default: 1999)"
        group.add_argument("--draws", type=values.copies, dest="copies", metavar="N", help=meaning)
    else:
        _add_agony(group, name)
    add = group.add_argument
    if name not in ("static", "path"):
        meaning = "the same seed gives the same result (default: 0)"
        # These draw nothing at random. The flag stays so that no script breaks.
        add("--seed", type=int, help=argparse.SUPPRESS if name in _ALWAYS_AUTO else meaning)
    add("--progress", action=argparse.BooleanOptionalAction, help="always or never show a bar")


def _add_agony(group: argparse._ArgumentGroup, name: str) -> None:
    add = group.add_argument
    price = "the price of a step of rank"
    if name == "fluc":
        either = group.add_mutually_exclusive_group().add_argument
        either("--lam", type=values.lam, help=f"{price}: 0 to inf, or auto (default: 1)")
        either("--budget", type=number, help="the most fluctuation allowed, instead of a price")
    if name == "bootstrap":
        add("--lam", type=values.lam, help=f"{price}: 0 to inf, or auto (default: 1)")
    if name == "test":
        add("--lam", type=number, help=f"{price}: 0 to inf (default: 1)")
    if name in AUTO_OR_LAM:
        meaning = f"rank as fluc does, not as auto does, with this as {price}"
        add("--lam", type=values.lam, help=meaning)
    if name in ("fluc", "bootstrap", "backtest"):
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
        add("--bin", type=number_or_text, help=meaning)
    if name in AUTOMATIC:
        add("--no-bin", dest="bin", help="keep the exact times", **_NONE)
    add("--k", type=int, help="the most levels allowed")
    if name not in (*_ALWAYS_AUTO, "seg"):
        add("--prior", type=number, help="the pull on each vertex towards the middle (default: 0)")
    if name != "seg":
        unit = "log-odds" if name == "ratings" else "levels, or log-odds,"
        meaning = f"where a vertex is expected to start, in {unit} above the middle: cub7=-2"
        add("--start", help=meaning, **_NUMBERS)
    if name not in ("seg", "path"):
        _add_penalty(group, name)
    if name != "seg":
        _add_margins_and_effects(group, name)
    if name in RESAMPLING:
        meaning = "how many random copies"
        add("--draws", type=values.copies, dest="copies", metavar="N", help=meaning)
    if name == "test":
        nulls = ("direction", "pair", "degree", "time", "dyad_time")
        add("--null", choices=nulls, help="what is shuffled (default: direction)")
    if name == "bootstrap":
        add("--confidence", type=float, metavar="SHARE", help="of the intervals (default: 0.95)")


def _add_penalty(group: argparse._ArgumentGroup, name: str) -> None:
    add = group.add_argument
    if name != "ratings":
        default = "logistic, but with --lam agony" if name in ("predict", "backtest") else "agony"
        meaning = f"the cost of an edge; logistic is the Bradley-Terry model (default: {default})"
        add("--penalty", choices=("agony", "squared", "logistic"), help=meaning)
    add("--resolution", type=int, metavar="N", help="how many ranks make one unit of penalty")
    if name not in _ALWAYS_AUTO:
        add("--ties", choices=get_args(Ties), help="which of the optima (default: top)")
        add("--chances", help="how ranks become chances, as in saved settings", **_NUMBERS)
    if name not in (*_ALWAYS_AUTO, "static"):
        meaning = "makes a step cheaper after a longer pause (default: 0)"
        add("--lam-decay", type=number, metavar="POWER", help=meaning)


def _add_margins_and_effects(group: argparse._ArgumentGroup, name: str) -> None:
    add, chosen = group.add_argument, name in AUTOMATIC
    meaning = (
        "how scores count: the margin as the weight, ignore them, points as contests, or a number "
        f"s for the share expit(margin / s) of a win (default: {'auto' if chosen else 'weight'})"
    )
    add("--margins", type=number_or_text, metavar="weight|ignore|points|S", help=meaning)
    meaning = "what playing at home or a covariate is worth, such as home=0.4"
    add("--effects", help=f"{meaning} (default: {'fitted' if chosen else 'none'})", **_NUMBERS)
    if chosen:
        add("--no-effects", dest="effects", help="fit none", **_NONE)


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
        add(f"--no-{keyword}", dest=keyword, help=argparse.SUPPRESS, **_NONE)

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
    add("--keep-draws", action=argparse.BooleanOptionalAction, help=meaning)
    add(
        "--mirrored",
        action=argparse.BooleanOptionalAction,
        help="whether games are listed from both sides",
    )
    add("--negative", choices=get_args(Negative), help="what to do with negative weights")
    add("--unranked", choices=get_args(Unranked), help="those whom a ballot does not place")
    add("--split", metavar="MARK", help="what stands between several targets in a cell")
    add("--no-split", dest="split", help=argparse.SUPPRESS, **_NONE)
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
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    meaning = "what stands between cells, or tab"
    add("--separator", type=values.separator, metavar="MARK", help=meaning)
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
