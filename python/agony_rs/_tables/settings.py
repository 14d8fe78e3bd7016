"""What `agony_auto` chose, as its result keeps it."""

from dataclasses import dataclass
from typing import Any

from agony_rs._contests.table import Contests
from agony_rs._problems.terms import Terms
from agony_rs._resampling.chances import Chances


@dataclass(frozen=True)
class Settings:
    """The explicit call that gives the same ranks, and how it fared on held-out edges.

    Pickles hold the fields by name, as plain data.
    """

    keywords: dict[str, Any]
    rebuilt: tuple[str, ...]
    """The keywords whose values are arrays or a function. The result holds those already."""
    accuracy: float | None
    chances: Chances
    remarks: dict[str, str]
    """Lines for the summary, on what was done to the edges."""

    def as_keywords(self, table: Contests, terms: Terms) -> dict[str, Any]:
        """A new dict for ``agony_fluc`` or ``agony``."""
        keywords = dict(self.keywords)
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
        unsaid = [("time", "time"), ("bin", None), ("weights", "weight")]
        unsaid += [] if "weights" in self.remarks else [("weights", None)]
        shown = [f"{k}={_as_code(v)}" for k, v in self.keywords.items() if (k, v) not in unsaid]
        shown += [f'{name}=h.settings["{name}"]' for name in self.rebuilt]
        facts = self.remarks | {"same as": f"{call}({', '.join(['g', *shown])})"}
        if self.accuracy is not None:
            facts["held out"] = (
                f"{self.accuracy:.1%} of directions predicted, on the edges that chose the settings"
            )
        return facts


def _as_code(value: Any) -> str:
    if isinstance(value, str) and value.isprintable() and not set(value) & set('"\\'):
        return f'"{value}"'
    return 'float("inf")' if isinstance(value, float) and value == float("inf") else repr(value)
