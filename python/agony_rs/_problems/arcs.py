"""Contests as weighted edges: what `margins` makes of scores, and `effects` of covariates."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.table import Contests
from agony_rs._contests.weights import read_weights
from agony_rs._problems.terms import Margins, Terms

_SHARE_DIGITS = 2
"""Shares of a win are whole percentages, which keeps the solver's integers small."""


def prepared(table: Contests, terms: Terms) -> Contests:
    """The table with the weights and shifts that the terms ask for. Twice is the same as once."""
    if terms.margins != "weight":
        table = _with_margins(table, terms.margins)
    if not terms.effects:
        return table
    shift = np.rint(advantage(table, terms) * terms.resolution)
    if (too_far := ~(abs(shift) <= _core.Network.MOST_SHIFT)).any():
        row = int(too_far.argmax())
        raise ValueError(
            f"effects={dict(terms.effects)} shifts edge {row} by {shift[row]:g} ranks, and the "
            f"limit is {_core.Network.MOST_SHIFT:,}. An effect is what one unit of its "
            "covariate is worth."
        )
    return replace(table, shift=shift.astype(np.int64) if shift.any() else None)


def advantage(table: Contests, terms: Terms) -> NDArray[np.float64]:
    """By how much the effects favour the source of each row, in units of `x` and not rounded."""
    total = np.zeros(len(table.source))
    for name, effect in terms.effects:
        if name in table.covariates:
            with np.errstate(over="ignore", invalid="ignore"):
                total += effect * table.covariates[name]
        elif len(total):
            known = ", ".join(map(repr, table.covariates)) or "none"
            option = "home=" if name == "home" else f"covariates=[{name!r}]"
            raise ValueError(
                f"effects names {name!r}, but the edges have no such covariate. Those that they "
                f"have: {known}. Name its column with agony_rs.read(..., {option})."
            )
    return total


def has_margins(table: Contests) -> bool:
    """Whether it is known by how much each contest was won."""
    return table.margin is not None or table.weights_are == "margins"


def has_points(table: Contests) -> bool:
    """Whether both scores are known, and could be counts of points won."""
    return table.loser_score is not None and bool((table.loser_score >= 0).all())


def worth_as_wins(table: Contests) -> NDArray[Any]:
    """What each row counts without its margin: 1 for a win and 1/2 for the half of a draw."""
    if table.weights_are != "margins":
        return table.weights if table.worth is None else table.worth
    return (table.weights > 0) * (1 if table.draw is None else np.where(table.draw, 0.5, 1))


def _with_margins(table: Contests, margins: Margins) -> Contests:
    if table.weights_are is None and table.margin is None and table.weight is not None:
        table = replace(table, weights_are="margins")  # Nobody had said what the weights are.
    decided = True if table.draw is None else ~table.draw
    if table.weights_are == "margins" and table.margin is None:
        table = replace(table, margin=table.weights.astype(np.float64) * decided)
    worth = worth_as_wins(table)
    table = replace(table, weights_are="counts") if table.weights_are == "margins" else table
    if margins == "ignore" or not len(worth):
        weight = read_weights(worth, "edge {}".format)
        return replace(table, weight=weight, against=None, worth=None)

    if table.margin is None or (margins == "points" and not has_points(table)):
        needed = (
            "both scores, from 0 up and the higher winning" if margins == "points" else "scores"
        )
        raise ValueError(
            f"margins={margins!r} needs {needed}, and the edges have none. Name their columns "
            "with agony_rs.read(..., scores=)."
        )
    if isinstance(margins, str):
        assert table.loser_score is not None
        won, lost = table.loser_score + table.margin, table.loser_score
        won, lost = (np.where(won == 0, 0.5, points) for points in (won, lost))  # 0-0 is one draw.
    else:
        with np.errstate(over="ignore"):
            won = (1 / (1 + np.exp(-table.margin / margins))).round(_SHARE_DIGITS)
        lost = (1 - won).round(_SHARE_DIGITS)
    worth = worth.astype(np.float64)
    return replace(table, weight=worth * won, against=worth * lost, worth=worth)
