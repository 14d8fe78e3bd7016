"""Checks the arguments of a hierarchy's or a bootstrap's plot, and chooses its kind."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from agony_rs._advice import Keywords, Message, keyword, refusal
from agony_rs._plots import events, flows, layered, leaderboard, lines, strips
from agony_rs._plots.canvas import Canvas, TableData, Vertices
from agony_rs._plots.time_axis import TimeAxis
from agony_rs._plots.trajectories import History, Measure
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import has_strengths

_KINDS = ("heatmap", "steps", "leaders", "flows", "changes", "layers")


def draw_hierarchy(
    record: Record,
    chosen: Vertices | None,
    kind: str | None,
    ax: Any,
    *,
    measure: str | None = None,
    moves: TableData | bool | None = None,
    since: Any = None,
    until: Any = None,
    at: Any = None,
    window: Any = None,
) -> Figure:
    """The arguments are those of `TemporalHierarchy.plot`; `chosen` is its `vertices`."""
    kinds = _KINDS if record.has_times else ("layers", "matrix")
    if kind is not None and kind not in kinds:
        listed = ", ".join(f'"{name}"' for name in kinds)
        raise ValueError(f"kind must be one of {listed} for this result, not {kind!r}.")
    if kind == "matrix":
        return leaderboard.matrix(record, chosen, ax)
    if kind == "layers" or (kind is None and (at is not None or not record.has_times)):
        _refuse('kind="layers"', measure=measure, since=since, until=until)
        return layered.layers(record, chosen, at if record.has_times else None, window, moves, ax)
    _refuse('any kind but "layers"', at=at, window=window)
    if measure not in (None, "rank", "standing", "strength"):
        raise ValueError(f'measure must be "rank", "standing" or "strength", not {measure!r}.')
    if measure == "strength" and not has_strengths(record):
        raise refusal(
            'measure="strength" needs the logistic penalty, and this result has only ranks. ',
            "Call agony_auto(",
            Keywords(penalty="logistic"),
            ").",
        )
    if not len(record.rank):
        return Canvas(ax).say_empty("Ranks over time")

    history = History(record, TimeAxis(record.contests.timeline, since, until))
    if kind is None and chosen is not None:
        kind = "steps"
    elif kind is None:
        kind = "heatmap" if len(history.ranked) <= strips.MOST_ROWS else "leaders"
    if kind == "changes":
        return events.changes(history, chosen, ax)
    shown = history.measure(measure or _usual_measure(record, kind))
    if kind == "flows":
        return flows.flows(history, shown, chosen, ax)
    wants_marks = record.settings is not None if moves is None else moves is not False
    marks = events.Marks.of(record, moves, history.axis) if wants_marks else None
    if kind == "heatmap":
        return strips.heatmap(history, shown, chosen, marks, ax)
    if kind == "leaders":
        return lines.leaders(history, shown, chosen, marks, ax)
    band = record.bounds if record.problem.has_bounds and shown.is_rank else ()
    note = "A band spans the ranks of all optima."
    return lines.steps(history, shown, chosen, marks, ax, band=band, band_note=note)


def draw_bootstrap(record: Record, chosen: Vertices | None, at: Any, ax: Axes | None) -> Figure:
    """The arguments are those of `Bootstrap.plot`."""
    if not len(record.rank):
        return Canvas(ax).say_empty("Mean ranks")
    spread = record.spread
    assert spread is not None
    band = spread.low, spread.high
    note = f"Bands are {100 * spread.confidence:g}% intervals over {spread.draws:,} draws."
    if at is not None or not record.has_times:
        return leaderboard.mean_ranks(record, chosen, at, ax, band=band, band_note=note)
    history = History(record, TimeAxis(record.contests.timeline))
    return lines.steps(history, Measure("mean rank"), chosen, None, ax, band=band, band_note=note)


def _usual_measure(record: Record, kind: str) -> str:
    if kind == "steps" and has_strengths(record):
        return "strength"
    if kind == "leaders" or record.settings or record.resolution > 1:
        return "standing"
    return "rank"


def _refuse(kind: str, **arguments: Any) -> None:
    if given := [name for name, value in arguments.items() if value is not None]:
        raise TypeError(Message(keyword(given[0]), f" does not apply to a plot of {kind}."))
