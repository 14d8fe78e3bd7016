"""The summary that follows a table: what was read, and the figures of the result."""

from typing import Any

from agony_rs._tables.columns import Columns

from .inputs import Network
from .messages import as_flags
from .values import as_words

_ROWS = 10
_ROWS_OF_A_GROUP = 3
_MOST_STARTS = 50
"""More starts than these would make a line of flags longer than a screen."""
_COUNTS = {
    "kept_draws": "draws kept",
    "left_out_draws": "draws left out",
    "left_out_where": "not asked for",
    "left_out_mirrored": "left out as listed from the other side",
    "left_out_unknown": "left out for an unknown name",
    "left_out_bad": "bad rows left out",
    "left_out_negative": "negative left out",
    "reversed_negative": "negative reversed",
    "comment_lines": "title or comment lines",
}


def reading(network: Network) -> list[str]:
    """How many rows there were, which columns were used, and what was left out."""
    report: dict[str, Any] = dict(network.edges.report)
    title = f"Read {report['rows']:,} rows"
    if network.by is not None:
        rows = report["rows"] - report.pop("left_out_where", 0)
        title = f"Read {rows:,} rows where {network.by} is {network.group}"
    counts = [f"{words}: {report[name]:,}" for name, words in _COUNTS.items() if report.get(name)]
    return [title, *(f"  {line}" for line in (report["read_as"], "; ".join(counts)) if line)]


def lines(command: str, network: Network, result: Any) -> list[str]:
    """What was read, and the summary of the result with flags in place of Python."""
    said = reading(network) + [f"  {sentence}" for sentence in network.edges.examples[:1]]
    facts = _for_the_command(result._summary_facts())
    facts.pop("same as", None)
    if command != "ratings" and (settings := getattr(result, "settings", None)):
        if (starts := len(settings.get("start", ()))) <= _MOST_STARTS:
            facts["as flags"] = _as_flags(command, network, settings)
        else:
            facts["settings"] = f"too many for flags, with a start for each of {starts:,} vertices"
    return said + titled(result._title(), facts)


def of_table(network: Network, table: Any, written: Columns | None) -> list[str]:
    """The heading of a table. If it was `written` and is not on the screen, its first rows too."""
    facts = _for_the_command(table._summary_facts())
    if written is None or not len(table):
        return titled(table._title(), facts)
    rows = table._printed_rows()[: _ROWS if network.by is None else _ROWS_OF_A_GROUP]
    if unwritten := [name for name in table._cells(rows) if name not in written]:
        facts["not written"] = f"{', '.join(unwritten)}; --full writes all columns"
    said = [*titled(table._title(), facts), *table._lines(rows)]
    if len(rows) < len(table):
        said.append(f"  {len(rows):,} of the {len(table):,} rows that were written.")
    return said


def titled(title: str, facts: dict[str, str]) -> list[str]:
    """As `Result.summary` sets them."""
    return [title, *(f"  {label:<12} {fact}" for label, fact in facts.items())]


def _for_the_command(facts: dict[str, str]) -> dict[str, str]:
    return {label: as_flags(fact) for label, fact in facts.items()}


def _as_flags(command: str, network: Network, settings: dict[str, Any]) -> str:
    """What gives the same ranks again, with the same file and flags for reading."""
    edges, drops_weights = network.edges, settings.pop("weights", "weight") is None
    settings.pop("time", None)
    settings.pop("chances", None)  # They change no rank.
    flags = {name: value for name, value in settings.items() if value not in (None, {})}
    if edges.report.get("kept_draws"):
        flags["keep_draws"] = True
    if drops_weights and edges.has("weight"):
        flags["weights"] = None
    if network.by is not None:
        flags["where"] = {network.by: network.group}
    if command != "backtest":
        command = "fluc" if "lam" in settings else "static"
    return f"{command} {as_words(flags)}".rstrip()
