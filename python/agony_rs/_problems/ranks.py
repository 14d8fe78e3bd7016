"""The two problems that one flow solves: ranks that never change, and ranks that may.

`solve_grown` goes on from the solution of a record's first rows. The functions of prices translate
between the solver's exact fractions and the floats that users read and pass.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import Keywords, Message, keyword, refusal
from agony_rs._contests.call_options import Ties, check_k, check_lam, check_ties
from agony_rs._contests.contests import Contests
from agony_rs._contests.joining import UNCHANGED, Renumbering
from agony_rs._problems.problem import Chances, Problem, Solution
from agony_rs._problems.terms import Terms
from agony_rs._progress import Report

_OPTIONS = ["k", "ties", "chances"]
_OPTIONS += ["penalty", "resolution", "prior", "start", "lam_decay", "margins", "effects"]
"""The keywords of `Fluc` and its `Terms`, which all calls that solve it share."""

ExactPrice = tuple[int, int]
"""A numerator and a denominator in the network's integer weights. Infinity is ``(1, 0)``."""


@dataclass(frozen=True)
class Static(Problem):
    """One rank per vertex, with the least agony or other `terms`."""

    method = "static"

    ties: Ties = field(default="top", kw_only=True)
    terms: Terms = field(default=Terms(), kw_only=True, repr=False)

    def solve(self, edges: Contests, report: Report | None = None) -> Solution:
        return self.as_fluc().solve(edges, report)

    def objective(self, table: Contests, rank: NDArray[np.int64]) -> float:
        return self.as_fluc().objective(table, rank)

    def as_fluc(self) -> "Fluc":
        """The same problem, as the one whose steps have an infinite price."""
        return Fluc(math.inf, k=self.k, ties=self.ties, terms=self.terms, chances=self.chances)


@dataclass(frozen=True)
class Fluc(Problem):
    """Ranks over time, with the least ``agony + lam * fluctuation`` or other `terms`."""

    method = "fluc"

    lam: float | None = None
    """None while the price is open: before it is chosen, and in a path over all prices."""
    ties: Ties = field(default="top", kw_only=True)
    terms: Terms = field(default=Terms(), kw_only=True, repr=False)

    @classmethod
    def checked(
        cls, lam: Any, *, k: Any = None, ties: Any = "top", chances: Any = None, **terms: Any
    ) -> Self:
        """The problem for the user's options. With ``lam="auto"`` the price stays open."""
        if isinstance(lam, str) and lam != "auto":
            raise TypeError(f'lam must be a number from 0 to inf, or "auto", not {lam!r}.')
        return cls(
            terms=Terms.checked(**terms),
            lam=None if isinstance(lam, str) else check_lam(lam),
            k=check_k(k),
            ties=check_ties(ties),
            chances=Chances.checked(chances),
        )

    @classmethod
    def of_call(cls, lam: Any, arguments: Mapping[str, Any]) -> Self:
        """The same from all arguments of a call, as `locals` gives them. It picks the options."""
        return cls.checked(lam, **{name: arguments[name] for name in _OPTIONS})

    def as_static(self) -> Static:
        """The same problem for one rank per vertex."""
        terms = replace(self.terms, lam_decay=0)
        return Static(k=self.k, ties=self.ties, terms=terms, chances=self.chances)

    def solve(
        self, edges: Contests, report: Report | None = None, near: _core.Solved | None = None
    ) -> Solution:
        assert self.lam is not None
        return next(self.solve_each(edges, [self.lam], report, near))

    def solve_each(
        self,
        edges: Contests,
        prices: Iterable[float],
        report: Report | None = None,
        near: _core.Solved | None = None,
    ) -> Iterator[Solution]:
        """The solution at each price in place of `lam`, solved only when it is asked for.

        Each solve goes on from the one before, so prices in order are fastest. The first goes on
        from `near`, an optimum of this problem on these edges at any price.
        """
        network, terms = edges.network, self.terms_for(edges)
        optimum = near
        for lam in map(network.lam, prices):
            if optimum is None:
                optimum = _core.fluc(network, lam, terms, self.k, self.ties, report)
            else:
                optimum = optimum.at(lam, self.ties, report)
            yield self.solution(network, terms, optimum)

    def terms_for(self, edges: Contests) -> _core.Terms:
        """The terms as Rust holds them, with the clock of these edges if pauses matter."""
        return self.terms.for_rust(edges.clock if self.terms.lam_decay else None, edges.names)

    def check_start(self, table: Contests) -> None:
        """Refuses a `start` that would be lost in silence.

        Saved settings, which have `chances`, may come from a record with other vertices.
        """
        if self.terms.start and not self.terms.prior:
            raise refusal(
                keyword("start"),
                " says where the prior draws a vertex, so it needs a ",
                keyword("prior"),
                ".",
            )
        for name, vertices in self.terms.started(table.names).items():
            if not vertices and self.chances is None:
                raise ValueError(f"start names {name!r}, but no vertex has that name.")

    def by_index(self, table: Contests) -> Self:
        """The same problem for a table that has the indices of these vertices as its names."""
        vertices = self.terms.started(table.names)
        start = tuple((vertex, x) for name, x in self.terms.start for vertex in vertices[name])
        return replace(self, terms=replace(self.terms, start=start))

    def solution(self, network: _core.Network, terms: _core.Terms, best: _core.Solved) -> Solution:
        """The ranks of an optimum, with its proof and its middle."""
        rank = best.rank()
        highest, lowest = terms.middles(network, rank) or (None, None)
        return Solution(rank, best, middle=lowest if self.ties == "bottom" else highest)

    @property
    def step_price(self) -> float | None:
        return self.lam

    def objective(self, table: Contests, rank: NDArray[np.int64]) -> float:
        assert self.lam is not None
        network = table.network
        if not self.terms.is_plain:
            return self.terms.for_rust(table.clock, table.names).objective(network, self.lam, rank)
        agony, fluctuation, _ = network.measure(rank)
        distance = self.terms_for(table).distance(network, rank)
        return self.with_steps(self.with_prior(table.in_user_units(agony), distance), fluctuation)

    def exact_objective(self, network: _core.Network, rank: NDArray[np.int64]) -> Fraction:
        """The objective in integer weights, for terms that are plain and `by_index`."""
        agony, fluctuation, _ = network.measure(rank)
        distance = self.terms.for_rust(None, range(len(network.parts()))).distance(network, rank)
        priced = (self.lam or 0, fluctuation), (self.terms.prior, distance)
        return sum((Fraction(*network.lam(price)) * n for price, n in priced if n), Fraction(agony))

    def with_prior(self, agony: float, distance: int) -> float:
        """The agony plus the prior's term, for first ranks this far from the middle in all."""
        return agony + _int_if_whole(self.terms.prior) * distance

    def with_steps(self, cost: float, fluctuation: int) -> float:
        """`cost` plus ``lam * fluctuation``."""
        if self.lam is None or self.lam == math.inf:
            return cost
        return cost + _int_if_whole(self.lam) * fluctuation


@contextmanager
def explaining_no_optimum(table: Contests, terms: Terms) -> Iterator[None]:
    """Names the vertices in the error of a problem that has no optimum, and what to pass."""
    try:
        yield
    except _core.NoOptimum as error:
        above, below = (table.names[vertex] for vertex in error.args)
        advice = (
            "A prior holds only each vertex's first rank, so pass a lam above 0."
            if terms.prior
            else Message(
                "Pass a prior, such as ",
                Keywords(prior=1),
                ", which draws every vertex to the middle.",
            )
        )
        raise refusal(
            f"there is no optimum: {above!r} stood above {below!r} and no chain of edges leads "
            "back, so this penalty would part them without end. ",
            advice,
        ) from None


def _int_if_whole(price: float) -> float:
    return int(price) if price % 1 == 0 else price


def solve_grown(
    problem: Fluc | Static,
    table: Contests,
    earlier: tuple[Contests, Solution],
    report: Report | None = None,
    *,
    renumbering: Renumbering = UNCHANGED,
) -> Solution:
    """What ``problem.solve(table)`` gives, from an earlier table and its solution.

    Both tables are prepared, and `table` begins with the earlier one's rows.
    """
    before, solution = earlier
    if not isinstance(solution.proof, _core.Solved):  # A pickle has left the flow behind.
        return problem.solve(table, report)
    if "network" not in vars(table):
        further = table.take(np.arange(len(before.source), len(table.source)))
        if (joined := before.network.joined(renumbering, further.network)) is not None:
            vars(table)["network"] = joined  # Where the cached property looks first.
    fluc = problem if isinstance(problem, Fluc) else problem.as_fluc()
    assert fluc.lam is not None
    network, terms = table.network, fluc.terms_for(table)
    lam = network.lam(fluc.lam)
    optimum = solution.proof.update(network, renumbering, lam, terms, fluc.ties, report)
    return fluc.solution(network, terms, optimum)


def price_in_user_units(network: _core.Network, price: ExactPrice) -> Fraction:
    """A finite price in the units of the user's weights."""
    worth, per = network.unit
    return Fraction(*price) * Fraction(worth) / per


def price_at_least(network: _core.Network, price: Fraction) -> float:
    """The float nearest to `price`, or one just above it if the solver would read that as less."""
    lam = float(price)
    step = math.ulp(lam)
    while (read := network.lam(lam))[1] and price_in_user_units(network, read) < price:
        lam, step = lam + step, 2 * step
    return lam


def price_between(network: _core.Network, start: ExactPrice, end: ExactPrice) -> float:
    """The roundest price strictly between two, or one just above `start` if no float is between."""
    low = price_in_user_units(network, start)
    high = price_in_user_units(network, end) if end[1] else 2 * low or Fraction(2)
    step = Fraction(10) ** (len(str(high.numerator)) - len(str(high.denominator)) + 1)
    while (price := (low // step + 1) * step) >= high:
        step /= 10
    lam = price_at_least(network, price)
    return int(lam) if lam.is_integer() and lam < 2**53 else lam
