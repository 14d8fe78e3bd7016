"""What `agony_auto` chose, as its result keeps it."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from agony_rs._contests.contests import Contests
from agony_rs._problems.terms import Terms


@dataclass(frozen=True)
class Settings:
    """The explicit call that gives the same ranks, and how it fared on held-out edges.

    Pickles hold the fields by name, as plain data.
    """

    keywords: dict[str, Any]
    rebuilt: tuple[str, ...]
    """The keywords whose values are arrays or a function. The result holds those already."""
    accuracy: float | None
    remarks: dict[str, str]
    """Lines for the summary, on what was done to the edges."""
    errors: dict[str, float] = field(default_factory=dict)
    """The standard error of each effect that was fitted."""
    chances: tuple[float, ...] = ()
    """In pickles of format 2, the chance of winning with a lead of 0, 1, 2 ranks and so on."""

    def as_keywords(self, table: Contests, terms: Terms) -> dict[str, Any]:
        """A new dict for ``agony_fluc`` or ``agony``."""
        keywords = deepcopy(self.keywords)
        if "time" in self.rebuilt:
            timeline = table.unbinned.timeline
            # A NumPy array would turn pandas stamps into times of another kind.
            is_pandas = timeline.times.kind == "pandas"
            times = timeline.times.pandas_index() if is_pandas else timeline.array
            keywords["time"] = times[table.unbinned.time]
        if "weights" in self.rebuilt:
            keywords["weights"] = None if table.weight is None else table.weight.copy()
        if "penalty" in self.rebuilt:
            keywords["penalty"] = terms.as_callable()
        return keywords

    def facts(self, call: str) -> dict[str, str]:
        """The lines of the summary. `call` names the function that takes the keywords."""
        unsaid: list[tuple[str, Any]] = [("time", "time"), ("bin", None), ("weights", "weight")]
        unsaid += [] if "weights" in self.remarks else [("weights", None)]
        unsaid += [("chances", self.keywords.get("chances"))]  # They change no rank.
        unsaid += [("start", self.keywords.get("start"))]  # There may be thousands.
        shown = [f"{k}={_as_code(v)}" for k, v in self.keywords.items() if (k, v) not in unsaid]
        shown += [f'{name}=h.settings["{name}"]' for name in self.rebuilt]
        shown += ['start=h.settings["start"]'] if "start" in self.keywords else []
        facts = self.remarks | {"same as": f"{call}({', '.join(['g', *shown])})"}
        if self.accuracy is not None:
            facts["held out"] = (
                f"{self.accuracy:.1%} of directions predicted, on the edges that chose the settings"
            )
        return facts


def _as_code(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_as_code(k)}: {_as_code(v)}' for k, v in value.items())}}}"
    if isinstance(value, str) and value.isprintable() and not set(value) & set('"\\'):
        return f'"{value}"'
    return 'float("inf")' if isinstance(value, float) and value == float("inf") else repr(value)
