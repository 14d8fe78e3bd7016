"""The same problem on other edges: with new ones added, or with only those up to a time."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from agony_rs._advice import Keywords, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import Default
from agony_rs._contests.graph_adapters import adapt_graph
from agony_rs._contests.joining import joined, on_the_scale_of
from agony_rs._contests.moments import Moments
from agony_rs._contests.presence import Presence
from agony_rs._contests.timeline import Timeline
from agony_rs._files.data_frames import as_frame
from agony_rs._problems.change_points import Change2Ranks, Ranks2Change
from agony_rs._problems.order import Order
from agony_rs._problems.ranks import Fluc, Static, explaining_no_optimum, solve_grown
from agony_rs._progress import Report, progress_bar
from agony_rs._reading.given import static_table, temporal_table
from agony_rs._record.record import Record
from agony_rs._record.settings import USUAL_COLUMNS
from agony_rs._results import storage


def updated(record: Record, new: Any, columns: dict[str, Any], progress: bool | None) -> Record:
    """`columns` says where `new` has its sides, times or weights, if not as the first call did."""
    problem, settings = record.problem, record.settings
    if isinstance(problem, Order):
        raise ValueError(
            "a strict order cannot be updated, since further edges may move every vertex. Call "
            "agony_order on all edges."
        )
    if not isinstance(problem, Fluc | Static):
        raise ValueError(
            f"a result of {problem.method} cannot be updated, since further edges may move all of "
            "its change points. Repeat the call on all edges. The results of agony, agony_fluc "
            "and agony_auto can be updated."
        )
    old = record.contests
    storage.check_bin_was_kept(old)
    further = _read(old, new, _columns_of(record) | columns)
    if "weights" not in columns:
        storage.check_choice_of_weights_was_kept(old, further)
    if settings and isinstance(weights := settings.keywords.get("weights"), list):
        keywords = settings.keywords | {"weights": weights + further.weights.tolist()}
        settings = replace(settings, keywords=keywords)
    if problem.terms.margins != "weight" and old.loser_score is None and not further.weights_are:
        further = replace(further, weights_are="margins")  # Also where all happen to be 1.
    table, renumbering = joined(old, problem.prepared(further))

    with progress_bar(progress, "update") as report, explaining_no_optimum(table, problem.terms):
        earlier = record.contests, record.answer
        solution = solve_grown(problem, table, earlier, report, renumbering=renumbering)
    if record.given_presence is not None:
        warnings.warn(
            "The account of who was present does not cover the new edges, so the updated result "
            "has the default one. Call with_presence on it again.",
            stacklevel=3,
        )
    return Record(table, problem, solution, settings, record.curve)


def _columns_of(record: Record) -> dict[str, Any]:
    """What the first call passed for the sides, times and weights."""
    columns = dict(USUAL_COLUMNS)
    columns |= {name: given for name, given in record.contests.given.items() if name in columns}
    if record.settings and record.settings.keywords.get("weights", True) is None:
        columns["weights"] = None  # `agony_auto` chose to leave them out.
    return columns


def _read(old: Contests, new: Any, columns: dict[str, Any]) -> Contests:
    """The contests of a graph, frame or file, at their exact times."""
    if old.time is None:
        del columns["time"]
    for name, given in columns.items():
        if given is True:
            raise ValueError(
                f"the first call got its {name}= as values, not as the name of an attribute or "
                f"column. Pass {name}= for the new edges too."
            )
    is_graph = isinstance(new, EdgeList) or adapt_graph(new) is not None
    if not is_graph and (frame := as_frame(new)) is not None:
        is_plain = old.weights_are is None and not old.covariates and old.event is None
        is_direct = old.given.get("frame") or (
            is_plain and "source" in frame.columns and not _is_like_the_record(old, frame)
        )
    else:
        is_direct = is_graph
    if not is_direct:
        new = _through_the_reader(old, new, columns)
        if columns["weights"] is not None:
            columns["weights"] = Default.WEIGHTS
        if "time" in columns:
            columns["time"] = "time"
    if is_graph or not is_direct:
        columns |= {"source": None, "target": None}
    if old.time is None:
        return static_table(new, **columns)
    further = temporal_table(new, bin=None, **columns)
    return on_the_scale_of(old, further, was_read=not is_direct)


def _is_like_the_record(old: Contests, frame: Any) -> bool:
    """Whether a frame has the sides under the headers by which `read` found the record's."""
    how = old.given.get("read_with", {})
    options = how.get("given", {}) | how.get("guessed", {})
    return all(options.get(side) in frame.columns for side in ("source", "target"))


def _through_the_reader(old: Contests, file: Any, columns: dict[str, Any]) -> EdgeList:
    """What `read` finds with the options of the record."""
    from agony_rs._reading.reader import read_further

    is_file = isinstance(file, str | os.PathLike | list) or hasattr(file, "read")
    if not is_file and as_frame(file) is None:
        raise TypeError(f"expected a graph, a data frame or a file, not a {type(file).__name__}.")
    usual = {"time": "time", "weights": "weight"}
    named: dict[str, Any] = {
        name: given
        for name, given in columns.items()
        if isinstance(given, str) and given != usual.get(name)
    }
    if old.given.get("frame"):
        named = {"source": "source", "target": "target"} | named
    how = old.given.get("read_with", {})
    if old.draw is not None:
        named["keep_draws"] = True
    if covariates := [name for name in old.covariates if name != "home"]:
        named["covariates"] = how.get("given", {}).get("covariates", covariates)
    edges = read_further(file, how, named)
    for doubt in edges.doubts:
        warnings.warn(doubt, stacklevel=5)
    return edges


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
        raise refusal(
            Keywords(hindsight=False),
            f" is not for {what}. Repeat that call on the edges up to the time.",
        )
    storage.check_exact_times_were_kept(record.contests)


def _with_own_timeline(table: Contests) -> Contests:
    """The table with a timeline that ends at its last edge."""
    assert table.time is not None
    length = int(table.time.max()) + 1 if len(table.time) else 0
    return replace(table, timeline=Timeline(table.timeline.times.take(np.arange(length))))


def _of_those_seen(presence: Presence, table: Contests) -> Presence:
    """A user's table of stays may list vertices that have had no edge yet, and so have no rank."""
    seen = np.isin(presence.vertex, table.network.pair_vertex())
    return Presence(presence.vertex[seen], presence.start[seen], presence.end[seen], presence.rule)
