"""The settings that `agony_auto` or a backtest came to, as keywords for another call."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from agony_rs._contests.bins import Bin
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default
from agony_rs._problems.ranks import Fluc
from agony_rs._problems.terms import Terms
from agony_rs._ratings.rule import Chosen

USUAL_COLUMNS: dict[str, Any] = {
    "source": None,
    "target": None,
    "time": "time",
    "weights": Default.WEIGHTS,
}
"""Where a call looks for the edges unless it is told otherwise."""


@dataclass(frozen=True)
class Settings:
    """The explicit call that gives the same ranks, and what is known of how it was chosen.

    Pickles hold the fields by name, as plain data.
    """

    keywords: dict[str, Any]
    rebuilt: tuple[str, ...]
    """The keywords whose values are arrays or a function. The result holds those already."""
    remarks: dict[str, str]
    """Lines for the summary, on what was done to the edges."""
    errors: dict[str, float] = field(default_factory=dict)
    """The standard error of each effect that was fitted."""
    chosen_by: str | None = None
    """For the methods of a paper, how the price and the prior were chosen, if not by formula."""

    @staticmethod
    def of_auto(chosen: Chosen, table: Contests, given: dict[str, Any]) -> "Settings":
        """`given` has the arguments time, weights, source and target that found the `table`."""
        sides = {name: given[name] for name in ("source", "target") if given[name] is not None}
        keywords = _keywords(chosen.problem, chosen.bin, sides)
        if table.time is None:
            del keywords["lam"], keywords["ties"], keywords["bin"]
        else:
            keywords["time"] = given["time"]
        weights = given["weights"]
        if weights is Default.WEIGHTS:
            weights = None if table.weight is None else weights.value
        keywords |= {"weights": weights, "chances": keywords.pop("chances")}

        rebuilt = [name for name in ("time", "weights") if not _is_name_or_none(keywords.get(name))]
        if chosen.problem.terms.penalty == "callable":
            rebuilt.append("penalty")
        plain = {name: value for name, value in keywords.items() if name not in rebuilt}
        if "weights" in rebuilt and "margins" in keywords:  # The result holds other weights.
            rebuilt.remove("weights")
            plain["weights"] = table.weights.tolist()
        return Settings(plain, tuple(rebuilt), chosen.remarks, chosen.errors)

    @staticmethod
    def of_backtest(
        problem: Fluc, bin: Bin, given: dict[str, Any], remarks: dict[str, str]
    ) -> "Settings":
        """A backtest puts its rows in another order, so it leaves out what is not plain data."""
        names = {
            name: value
            for name, value in given.items()
            if _is_name_or_none(value) and value != USUAL_COLUMNS[name]
        }
        keywords = _keywords(problem, bin, names)
        if problem.terms.penalty == "callable":
            del keywords["penalty"]
        return Settings(keywords, (), remarks)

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
        obvious = [("time", "time"), ("bin", None), ("weights", "weight")]
        if "weights" not in self.remarks:
            obvious.append(("weights", None))
        # The chances change no rank, and there may be thousands of starts.
        arguments = [
            f"{name}={_as_code(value)}"
            for name, value in self.keywords.items()
            if name not in ("chances", "start") and (name, value) not in obvious
        ]
        looked_up = [*self.rebuilt, "start"] if "start" in self.keywords else self.rebuilt
        arguments += [f'{name}=h.settings["{name}"]' for name in looked_up]
        return self.remarks | {"same as": f"{call}({', '.join(['g', *arguments])})"}


def _keywords(problem: Fluc, bin: Bin, columns: dict[str, Any]) -> dict[str, Any]:
    """The keywords of ``agony_fluc`` that set this problem on edges with these columns."""
    assert problem.chances is not None
    keywords = {"lam": problem.lam, **problem.terms.as_keywords()}
    if problem.k is not None:
        keywords["k"] = problem.k
    keywords |= columns
    return keywords | {"ties": problem.ties, "bin": bin, "chances": problem.chances.as_dict()}


def _is_name_or_none(argument: Any) -> bool:
    return argument is None or isinstance(argument, str | int)


def _as_code(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_as_code(k)}: {_as_code(v)}' for k, v in value.items())}}}"
    if isinstance(value, str) and value.isprintable() and not set(value) & set('"\\'):
        return f'"{value}"'
    return 'float("inf")' if isinstance(value, float) and value == float("inf") else repr(value)
