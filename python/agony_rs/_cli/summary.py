"""The summary that follows a table: what was read, and the figures of the result."""

from typing import Any

from .inputs import Network
from .messages import as_flags
from .values import as_words

_ROWS = 10
_ROWS_OF_A_GROUP = 3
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


def lines(command: str, network: Network, result: Any, table: Any, *, with_rows: bool) -> list[str]:
    """`table` is what was written: the result itself, or a table that it gave."""
    said = reading(network) + [f"  {sentence}" for sentence in network.edges.examples[:1]]
    facts = {label: _for_the_command(fact) for label, fact in result._summary_facts().items()}
    if facts.pop("same as", None):
        facts["as flags"] = _as_flags(command, network, result.settings)
    said += titled(result._title(), facts)
    if table is not result:
        said += titled(table._title(), table._summary_facts())
        if with_rows and len(table):
            most = _ROWS if network.by is None else _ROWS_OF_A_GROUP
            said += table._lines(table._printed_rows()[:most])
    return said


def titled(title: str, facts: dict[str, str]) -> list[str]:
    """As `Result.summary` sets them."""
    return [title, *(f"  {label:<12} {fact}" for label, fact in facts.items())]


def _for_the_command(fact: str) -> str:
    return as_flags(fact) if "=" in fact or "agony_" in fact else fact


def _as_flags(command: str, network: Network, settings: dict[str, Any]) -> str:
    """What gives the same ranks again, with the same file and flags for reading."""
    edges, drops_weights = network.edges, settings.pop("weights", "weight") is None
    settings.pop("time", None)
    # Chances change no rank, but they are the unit of strengths where margins count.
    if command not in ("predict", "backtest") and settings.get("margins", "ignore") == "ignore":
        del settings["chances"]
    flags = {name: value for name, value in settings.items() if value not in (None, {})}
    if edges.report.get("kept_draws"):
        flags["keep_draws"] = True
    if drops_weights and edges.has("weight"):
        flags["weights"] = None
    if network.by is not None:
        flags["where"] = {network.by: network.group}
    if command not in ("predict", "backtest"):
        command = "fluc" if "lam" in settings else "static"
    return f"{command} {as_words(flags)}".rstrip()
