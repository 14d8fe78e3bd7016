"""The Python calls behind the commands, and the checks of flags that come before the work."""

import math
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.times import Times
from agony_rs._record.table_columns import Columns
from agony_rs._results.standings import order_columns

from .flags import AUTO_OR_LAM, Flags, pick, take
from .inputs import Group, presence_file
from .values import as_words, flag_of

_MODULES = {
    "static": "fluc",
    "path": "fluc",
    "ratings": "auto",
    "order": "dominance",
    "measures": "dominance",
    "test": "uncertainty",
    "bootstrap": "uncertainty",
    "backtest": "backtesting",
}
"""The module of `_methods` that has a command's call, where the two differ in name."""
_OPTIONS_OF_STANDINGS = ("scale", "provisional", "among", "hindsight")
_OF_STANDINGS = ("at", "every", "full", "standings", *_OPTIONS_OF_STANDINGS)
_OF_OTHER_TABLES = ("ranks", "tenures", "davids_scores", "matrix")
_NOT_FOR_THE_CALL = (*_OF_STANDINGS, *_OF_OTHER_TABLES, "presence", "copies")
_NOT_FOR_AUTO = ("prior", "lam_decay", "ties", "chances")
_NOT_FOR_STATIC = ("lam", "lam_decay", "seed", "bin")
_WORK_WITHOUT_TIMES = (
    *("auto", "ratings", "static", "order", "measures"),
    *("bootstrap", "track", "predict"),
)
_COLUMNS_OF_RATINGS = (
    *("time", "position", "name", "strength", "low", "high"),
    *("passed", "won", "lost", "last_seen", "part", "provisional"),
)
_EXAMPLE_FOR_DATES = {"at": "2024-12-31", "since": "2024-01-01", "every": "1mo", "presence": "90D"}
_LOOKS_LIKE_ELO = 100
"""No start in log-odds is this large, and hardly any rating on Elo's scale is smaller."""


def asks_for_standings(given: Iterable[str]) -> bool:
    """Whether any of these flags is for standings."""
    return any(name in _OF_STANDINGS for name in given)


def page_options(given: Flags, is_page: bool) -> Flags:
    """Takes out the flags for `write_html`. A flag that the output would ignore is refused."""
    options = take(given, "title", "include")
    if not is_page:
        if options:
            raise ValueError(f"--{next(iter(options))} is for a page. Add -o FILE.html.")
        return {}
    for name in (*_OF_STANDINGS, "ranks"):
        if name in given and name != "every":
            flag = f"--no-{name}" if given[name] is False else f"--{name}"
            raise ValueError(f"{flag} is for a table, not for a page.")
    return options | take(given, "every")


def rank(command: str, group: Group, given: Flags) -> Any:
    """The result of the command's call on this group."""
    edges = group.edges
    settings = {name: value for name, value in given.items() if name not in _NOT_FOR_THE_CALL}
    if given.get("ranks") and asks_for_standings(given):
        flag = next(name for name in _OF_STANDINGS if name in given)
        raise ValueError(f"--{flag} is for standings, not for --ranks.")
    if command == "ratings":
        _check_starts(given.get("start", {}))
    if command == "backtest":
        return _call(command)(edges, given["every"], **settings)
    if command == "measures":
        settings["every"] = given.get("every")
    if settings.pop("pairs", False):
        settings["by"] = "pairs"
    if command in ("test", "bootstrap", "measures") and "copies" in given:
        settings["draws"] = given["copies"]
    if command in AUTO_OR_LAM:
        command = _method(command, edges.has("time"), settings)
    result = _call(command)(edges, **settings)
    if "presence" in given:
        result = result.with_presence(_presence(given, group))
    return result


def table(command: str, result: Any, given: Flags) -> Any:
    """What is written: the result itself, or a table that it gives."""
    if command == "moves":
        return result.moves(draws=given.get("copies"), **pick(given, "seed", "progress"))
    if command == "periods":
        periods = result.periods(given["every"])
        return periods.tenures() if "tenures" in given else periods
    if command == "measures":
        return result.davids_scores if "davids_scores" in given else result
    if command == "order":
        return result
    options = pick(given, *_OPTIONS_OF_STANDINGS, "progress")
    if command == "ratings":
        options.setdefault("scale", "elo")
    if command == "backtest":
        if asks_for_standings(given.keys() - {"every"}):
            return result.standings(**options)
    elif asks_for_standings(given) or (command in ("auto", "ratings") and "ranks" not in given):
        return result.standings(given.get("at"), every=given.get("every"), **options)
    return result


def columns(command: str, table: Any, given: Flags) -> Columns:
    """The columns that are written of a result or table."""
    if command == "order":
        return order_columns(table._record, with_matrix="matrix" in given)
    if command == "ratings" and "full" not in given:
        # A fine rank tells nothing that the strength does not.
        written: Columns = table._full_columns()
        return {name: written[name] for name in _COLUMNS_OF_RATINGS if name in written}
    return dict(table._full_columns() if "full" in given or "scale" in given else table._columns())


def _check_starts(starts: Flags) -> None:
    """The table is on Elo's scale, which invites a start on that scale too."""
    for name, start in starts.items():
        if isinstance(start, int | float) and abs(start) >= _LOOKS_LIKE_ELO:
            raise ValueError(
                f"--start gives {name!r} {start:g}, but it is in log-odds above the middle, not on "
                "Elo's scale. Take off 1500 and divide by 174."
            )


def _call(command: str) -> Any:
    """Only its own module is imported, so that the command starts sooner."""
    module = import_module(f"agony_rs._methods.{_MODULES.get(command, command)}")
    return getattr(module, "agony" if command == "static" else f"agony_{command}")


def _method(command: str, has_times: bool, settings: Flags) -> str:
    """The command whose ranks this one builds on. `settings` are fitted to it."""
    manual = [name for name in _NOT_FOR_AUTO if name in settings]
    if not has_times and (manual or "lam" in settings):
        take(settings, *_NOT_FOR_STATIC)
        return "static"
    if "lam" in settings:
        return "fluc"
    if manual:
        raise ValueError(
            f"{flag_of(manual[0])} needs --lam. Without that, every setting is chosen for you."
        )
    if command == "predict":
        settings.setdefault("penalty", "logistic")
    return "auto"


def _presence(given: Flags, group: Group) -> Any:
    """A table of presence that has the column of ``--by`` gives each group its own rows."""
    if group.by is None or (file := presence_file(given)) is None:
        return given["presence"]
    from agony_rs._lookup.own_table import rows_of_group

    return rows_of_group(file, group.by, group.name)


def check_times(command: str, edges: EdgeList, given: Flags) -> None:
    """Refuses flags that do not fit the times of the file."""
    if not edges.has("time"):
        _check_without_times(command, given)
    elif len(edges.source):
        times = edges.column("time")
        if isinstance(times, Times) and times.kind != "number":
            _check_for_dates(given)
        else:
            _check_for_numbers(given)


def _check_without_times(command: str, given: Flags) -> None:
    if command == "test":
        works = given.get("null") not in ("time", "dyad_time")
    else:
        works = command in _WORK_WITHOUT_TIMES
    about_time = ("bin", *_EXAMPLE_FOR_DATES)
    flags = [flag_of(name) for name in about_time if given.get(name) is not None]
    if flags or not works:
        raise ValueError(
            f"{flags[0] if works else command} needs times, and none were found. Name their "
            "column with --time, or rank without them: agony-rs auto FILE, or static."
        )


def _check_for_dates(given: Flags) -> None:
    for name, example in _EXAMPLE_FOR_DATES.items():
        if isinstance(given.get(name), int | float) and math.isfinite(given[name]):
            raise ValueError(
                f"{as_words(pick(given, name))} is a number, but the times are dates. Give it as "
                f"in {flag_of(name)} {example}."
            )


def _check_for_numbers(given: Flags) -> None:
    for name in ("bin", "every", "at", "since"):
        if isinstance(given.get(name), str) and given[name] != "auto":
            raise ValueError(
                f"{as_words(pick(given, name))} needs dates, and the times are plain numbers. Give "
                f"a number as {flag_of(name)}, or say what they count, as with --time-format unix."
            )
