"""The outcome of a permutation test."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Keywords, Message
from agony_rs._extras import axes, figure
from agony_rs._problems.ranks import Fluc
from agony_rs._record.methods_text import GUPTE, TATTI, software
from agony_rs._record.table_columns import Columns, format_number
from agony_rs._results import storage
from agony_rs._results.result import Result, amounts

_LEVEL = 0.05


class _Wording(NamedTuple):
    """What is said of one null."""

    copies: str
    finding: str
    limit: str
    """What a small p-value does not show."""


_WORDINGS = {
    "direction": _Wording(
        "a coin decided the direction of each observation",
        "the edges are more ordered than if a coin decided each",
        Message(
            "one order of all: one-sided pairs (",
            Keywords(null="pair"),
            ") or unequal degrees (",
            Keywords(null="degree"),
            ") can do this too",
        ),
    ),
    "pair": _Wording(
        "a coin turned all edges of each pair of vertices together",
        "the pairs fit one order better than if a coin decided who leads in each",
        Message(
            "more order than unequal degrees give (",
            Keywords(null="degree"),
            "), nor that any one rank is right",
        ),
    ),
    "degree": _Wording(
        "pairs of vertices were rewired, keeping all degrees in and out and the mutual pairs",
        "there is more order than the degrees in and out account for",
        "that any one rank is right",
    ),
    "time": _Wording(
        "the times were shuffled among all observations",
        "the edges depend on time",
        Message(
            "a change of rank: a change in who meets whom can do this too (",
            Keywords(null="dyad_time"),
            ")",
        ),
    ),
    "dyad_time": _Wording(
        "the times were shuffled among the observations of the same vertices",
        "who wins among the same vertices depends on time",
        "who moved, or when",
    ),
}


class PermutationTest(Result):
    """The optimum of the data beside those of randomised copies of it. Lower is more ordered.

    Attributes
    ----------
    pvalue : float
        ``(1 + copies whose objective is at most the observed one) / (1 + draws)``.
    observed : int or float
        The objective of the data.
    null : numpy.ndarray
        The objective of each copy.
    null_model : str
        How the copies were made: the ``null`` that was passed.
    lam : float
        The price of one step of rank.
    """

    pvalue: float
    observed: float
    null: NDArray[Any]
    null_model: str
    lam: float
    _problem: Fluc
    _one_level: float | None
    """The objective with all vertices on one level. A loaded test may lack it."""

    def __init__(
        self,
        problem: Fluc,
        null_model: str,
        observed: float,
        null: list[float],
        pvalue: float,
        one_level: float | None,
    ) -> None:
        """Not public: results come from the package's functions."""
        self._hold(_problem=problem, lam=problem.lam, null_model=null_model, _one_level=one_level)
        self._hold(observed=observed, null=amounts(null), pvalue=pvalue)

    @property
    def draws(self) -> int:
        """The number of copies."""
        return len(self.null)

    @property
    def score(self) -> float:
        """The share of the objective that the best ranks save, against all being on one level.

        For static agony it is the ``score`` of the hierarchy. It is NaN without edges, and in a
        test that was saved before version 0.3.
        """
        return self._as_score(self.observed)

    @property
    def null_score(self) -> float:
        """The mean `score` of the copies: what chance gives."""
        return self._as_score(self.null.astype(np.float64).mean())

    @property
    def z(self) -> float:
        """By how many standard deviations of the copies the data is more ordered than their mean.

        It is NaN if the copies are all alike.
        """
        null = self.null.astype(np.float64)
        if np.allclose(null, null[0], rtol=1e-12, atol=0):
            return math.nan
        null, observed = null / null.max(), self.observed / null.max()  # Squares might overflow.
        return float((null.mean() - observed) / null.std(ddof=1))

    def _as_score(self, objective: float) -> float:
        return float(1 - objective / self._one_level) if self._one_level else math.nan

    def methods(self) -> str:
        """A paragraph for the methods of a paper, true to this test, and the references."""
        problem = self._problem.as_static() if self.lam == math.inf else self._problem
        return (
            f"We compared the least objective of the data ({problem}; Gupte et al. 2011, Tatti "
            f"2019) with that of {self.draws:,} copies in which "
            f"{_WORDINGS[self.null_model].copies}, with "
            f"{software()}. The p-value is the share of the copies, with "
            f"the data counted among them, whose objective was at most the data's.\n\n"
            f"{GUPTE}\n{TATTI}"
        )

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws the copies' objectives beside the observed one, in `ax` or else a new figure."""
        from agony_rs._plots import curves

        return curves.permutation_test(self.observed, self.null, self.null_model, self.pvalue, ax)

    def _columns(self) -> Columns:
        return {"draw": np.arange(self.draws), "objective": self.null}

    def _title(self) -> str:
        return f"PermutationTest ({self._problem}, null={self.null_model}): p = {self.pvalue:.3g}"

    def _summary_facts(self) -> dict[str, str]:
        null = sorted(self.null.tolist())
        facts = {
            "observed": format_number(self.observed),
            "null": f"{format_number(null[0])} to {format_number(null[-1])} (median "
            f"{format_number(null[len(null) // 2])}; draws: {self.draws:,})",
        }
        if not math.isnan(self.score):
            facts["score"] = f"{self.score:.3f}, and {self.null_score:.3f} by chance"
            facts["score"] += "" if math.isnan(self.z) else f" (z = {self.z:.1f})"
        if self.observed < null[0]:
            facts["p"] = "the least that this many draws can give"
        return facts | self._verdict()

    def _verdict(self) -> dict[str, str]:
        wording = _WORDINGS[self.null_model]
        if self.pvalue <= _LEVEL:
            return {"shown": f"that {wording.finding}", "not shown": wording.limit}
        reason = "Nor is it ruled out"
        if 1 / (1 + self.draws) > _LEVEL:
            reason = f"So few draws cannot give p <= {_LEVEL}"
        elif math.isnan(self.z) and self.pvalue == 1:
            reason = "The copies are all alike, so this null cannot tell"
        elif self.null_model == "direction" and self.z < -2:
            reason = Message(
                "They are less ordered, as where edges are answered: try ", Keywords(null="pair")
            )
        return {"not shown": Message(f"that {wording.finding}. ", reason)}

    def _state(self) -> dict[str, Any]:
        return {
            "problem": storage.pack_problem(self._problem),
            "null_model": self.null_model,
            "observed": self.observed,
            "null": self.null.tolist(),
            "pvalue": self.pvalue,
            "one_level": self._one_level,
        }

    def _contents(self) -> dict[str, Any]:
        """A test that was saved without its score equals the same test made today."""
        return super()._contents() | {"one_level": None}

    def _load(self, state: dict[str, Any]) -> None:
        names = ("null_model", "observed", "null", "pvalue", "one_level")
        outcome: list[Any] = [state[name] for name in names]
        PermutationTest.__init__(self, storage.unpack_problem(state["problem"]), *outcome)
