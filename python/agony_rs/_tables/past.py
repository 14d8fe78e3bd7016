"""A result as it would have been earlier: the same problem, on the edges up to then."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from agony_rs._contests.contests import LOST_BIN, Contests
from agony_rs._contests.moments import Moments
from agony_rs._contests.presence import Presence
from agony_rs._contests.timeline import Timeline
from agony_rs._problems.change_points import Change2Ranks, Ranks2Change
from agony_rs._problems.ranks import Fluc, explaining_no_optimum, solve_grown
from agony_rs._progress import Report
from agony_rs._tables.record import Record


def as_known(record: Record, moments: Moments, report: Report | None) -> Iterator[Record]:
    """The record of the edges up to each moment, by their exact times. The settings stay.

    Its times are the first of the whole record's, so the same `moments` serve to read it.
    """
    _check_can_be_repeated(record)
    table, problem = record.contests, record.problem
    time = np.asarray(table.unbinned.time)
    order = np.argsort(time, kind="stable")
    lengths = np.searchsorted(time[order], moments.unbinned_position, side="right").tolist()
    known = None
    for done, length in enumerate(lengths, 1):
        if length == len(order):
            known = record
        elif known is None or length > len(known.contests.source):
            past = _with_own_timeline(table.take(order[:length]))
            with explaining_no_optimum(past, problem.terms):
                if known is not None and isinstance(problem, Fluc):
                    answer = solve_grown(problem, past, (known.contests, known.answer))
                else:
                    answer = problem.solve(past, report if len(lengths) == 1 else None)
            presence = record.given_presence and _of_those_seen(record.given_presence, past)
            known = replace(record, contests=past, answer=answer, given_presence=presence)
        yield known
        if report:
            report(done, len(lengths))


def _check_can_be_repeated(record: Record) -> None:
    if record.spread is not None or isinstance(record.problem, Change2Ranks | Ranks2Change):
        what = record.problem.method if record.spread is None else "a bootstrap"
        raise ValueError(
            f"hindsight=False is not for {what}. Repeat that call on the edges up to the time."
        )
    if record.contests.bin == LOST_BIN:
        raise ValueError(
            "this result was saved by a version that did not keep the exact times of its edges, "
            "which hindsight=False needs. Repeat the call."
        )


def _with_own_timeline(table: Contests) -> Contests:
    """The table with a timeline that ends at its last edge."""
    assert table.time is not None
    length = int(table.time.max()) + 1 if len(table.time) else 0
    return replace(table, timeline=Timeline(table.timeline.times.take(np.arange(length))))


def _of_those_seen(presence: Presence, table: Contests) -> Presence:
    """A user's table of stays may list vertices that have had no edge yet, and so have no rank."""
    seen = np.isin(presence.vertex, table.network.pair_vertex())
    return Presence(presence.vertex[seen], presence.start[seen], presence.end[seen], presence.rule)
