"""The Python calls behind the commands."""

from importlib import import_module
from typing import Any

from agony_rs._contests.bins import is_span

from .flags import AUTO_OR_LAM, Flags, take
from .inputs import Network

_MODULES = {"seg": "changes", "test": "permutation"}
_OF_STANDINGS = ("at", "every", "full", "scale", "provisional", "standings")
_NOT_FOR_AUTO = ("prior", "lam_decay", "ties", "chances")
_NOT_FOR_STATIC = ("lam", "lam_decay", "seed", "bin")


def asks_for_standings(given: Flags) -> bool:
    return not given.keys().isdisjoint(_OF_STANDINGS)


def rank(command: str, network: Network, given: Flags) -> Any:
    """The result of the command's call on this network."""
    edges, settings = network.edges, dict(given)
    of_table = take(settings, *_OF_STANDINGS, "ranks", "presence", "copies")
    if given.get("ranks") and asks_for_standings(given):
        raise ValueError("--full, --scale and --provisional are for standings, not for --ranks.")
    if command == "backtest":
        return _call(command)(edges, of_table["every"], **settings)
    if command in ("test", "bootstrap") and "copies" in given:
        settings["draws"] = given["copies"]
    if command in AUTO_OR_LAM:
        command = _method(command, edges.has("time"), settings)
    result = _call(command)(edges, **settings)
    if "presence" in given:
        result = result.with_presence(_presence(given["presence"], network))
    return result


def table(command: str, result: Any, given: Flags) -> Any:
    """What is written: the result itself, or a table that it gives."""
    if command == "moves":
        return result.moves(draws=given.get("copies"), **take(given, keep=("seed", "progress")))
    if command == "periods":
        return result.periods(given["every"])
    options = take(given, keep=("scale", "provisional"))
    if command == "backtest":
        if options or "standings" in given or "full" in given:
            return result.standings(**options, progress=given.get("progress"))
    elif asks_for_standings(given) or (command == "auto" and "ranks" not in given):
        return result.standings(given.get("at"), every=given.get("every"), **options)
    return result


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
        raise ValueError(f"{manual[0]}= needs lam=. Without that, every setting is chosen for you.")
    if command == "predict":
        settings.setdefault("penalty", "logistic")
    return "auto"


def _presence(presence: Any, network: Network) -> Any:
    """A table of presence that has the column of ``--by`` gives each group its own rows."""
    if network.by is None or not isinstance(presence, str) or is_span(presence):
        return presence
    from .adding.own_table import rows_of_group

    return rows_of_group(presence, network.by, network.group)
