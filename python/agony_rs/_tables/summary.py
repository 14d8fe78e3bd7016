"""The lines that are printed under the title of a result, by their labels."""

import numpy as np

from agony_rs._contests.parts import part_sizes
from agony_rs._problems.base import Problem
from agony_rs._resampling.folds import Curve
from agony_rs._tables.changes import large_changes
from agony_rs._tables.columns import format_number
from agony_rs._tables.misleading import barely_seen_on_top, restless
from agony_rs._tables.periods import leading
from agony_rs._tables.record import Record
from agony_rs._tables.standings import at_the_end, present
from agony_rs._terminal import printable

Facts = dict[str, str]

LEADERS_SHOWN = 10
_LEVELS_SHOWN = 12
_PARTS_SHOWN = 3


def hierarchy_facts(record: Record) -> Facts:
    """What went in, what came out, and how that may mislead."""
    step, settings = record.resolution, record.settings
    facts = {
        **_input(record),
        **_parts(record),
        "levels": f"{record.levels:,}" + f" (one whole step is {step} of them)" * (step > 1),
        "agony": f"{format_number(record.agony)} (score {record.score:.3f})",
        **(_over_time(record) if record.has_times else _level_sizes(record)),
    }
    if record.problem.terms != Problem.terms:
        facts["objective"] = format_number(record.objective)
    if record.answer.middle is not None:
        facts["middle"] = f"rank {record.answer.middle:,}"
    if record.effects:
        facts["effects"] = ", ".join(
            f"{printable(name)} {value:.3g}"
            + ("" if error is None else f" (standard error {error:.2g})")
            for name, (value, error) in record.effects.items()
        )
    fixed, ranks = record.fixed_ranks, len(record.rank)
    if fixed is not None and ranks:
        share = 1000 * fixed // ranks / 10  # Rounded down, so that 100% means all.
        facts["fixed ranks"] = f"{share:g}% ({fixed:,} of {ranks:,} are the same in all optima)"
    doubts = [barely_seen_on_top(record), restless(record)] if settings is None else []
    if any(doubts):
        facts["caution"] = f"{', and '.join(filter(None, doubts))}. Try agony_auto."
    if settings is not None:
        facts |= settings.facts("agony_fluc" if record.has_times else "agony")
        leads = leading(record, present(record, at_the_end(record)))
        if record.problem.terms.counts_agony and np.count_nonzero(leads) > LEADERS_SHOWN:
            facts["note"] = 'many share the top level; penalty="logistic" tells them apart'
    return facts


def bootstrap_facts(record: Record) -> Facts:
    """The range of the mean ranks, and the width of their intervals."""
    mean, spread = record.rank, record.spread
    assert spread is not None
    facts = {"vertices": f"{len(record.contests.names):,}"}
    if record.has_times:
        facts["active pairs"] = f"{len(mean):,}"
    if len(mean):
        width = np.mean(spread.high - spread.low)
        facts["mean ranks"] = f"{mean.min():.2f} to {mean.max():.2f}"
        facts["intervals"] = f"{100 * spread.confidence:g}%, {width:.2f} levels wide on average"
    return facts | _parts(record) | _presence(record)


def held_out(curve: Curve) -> Facts:
    """How well the chosen price predicted."""
    chosen = curve.accuracy[np.searchsorted(curve.lam, curve.best)]
    lowest = "lowest price" if curve.lam[0] else "snapshot"
    return {
        "held out": f"{chosen:.1%} of directions predicted at the best of {len(curve.lam)} prices, "
        f"which flatters it ({lowest}: {curve.accuracy[0]:.1%}; static: {curve.accuracy[-1]:.1%})"
    }


def _input(record: Record) -> Facts:
    """How many vertices and edges there are, and how many of them played no part."""
    table = record.contests
    loops, weightless = table.left_out()
    vertices, edges = len(table.names), len(table.source) - loops - weightless
    unranked = int(np.count_nonzero(np.diff(record.starts) == 0))
    left_out = [
        f"{loops:,} self loop{'s' * (loops > 1)}" if loops else "",
        f"{weightless:,} of weight 0" if weightless else "",
    ]
    return {
        "vertices": f"{vertices:,}" + (f" ({unranked:,} without a rank)" if unranked else ""),
        "edges": f"{edges:,}"
        + (f" (left out: {', '.join(filter(None, left_out))})" if any(left_out) else ""),
    }


def _parts(record: Record) -> Facts:
    if len(sizes := part_sizes(record.contests)) < 2:
        return {}
    shown = [f"{size:,}" for size in sizes[:_PARTS_SHOWN]] + ["..."] * (len(sizes) > _PARTS_SHOWN)
    return {
        "parts": f"{len(sizes):,} that no edge joins, so that their ranks cannot be compared "
        f"(vertices: {'; '.join(shown)})"
    }


def _level_sizes(record: Record) -> Facts:
    step = record.resolution
    counts = np.bincount(record.rank // step)
    sizes = [*map(str, counts[:_LEVELS_SHOWN]), *["..."] * (len(counts) > _LEVELS_SHOWN)]
    note = f" (taken {step} at a time)" * (step > 1)
    return {"level sizes": ", ".join(sizes) + note} if sizes else {}


def _over_time(record: Record) -> Facts:
    step, times = record.resolution, record.contests.timeline.times
    _, last = large_changes(record, step)
    movers = len(np.unique(record.vertex[record.steps[last]]))
    changes = "changes" if step == 1 else f"changes of {step} or more"
    facts = {
        "fluctuation": f"{record.fluctuation:,} ({changes}: {len(last):,}; "
        f"vertices that change: {movers:,})",
        "objective": format_number(record.objective),
    }
    if len(used := np.flatnonzero(np.bincount(record.position))):
        first, last = times.take(used[[0, -1]]).labels()
        facts["times"] = f"{len(used):,}, from {first} to {last}"
    facts |= _presence(record)
    if (eras := record.eras) is not None:
        facts["eras"] = f"{len(eras) + 1:,}" + (
            f", the later ones from {', '.join(map(str, eras))}" if 0 < len(eras) < 10 else ""
        )
    return facts if record.curve is None else facts | held_out(record.curve)


def _presence(record: Record) -> Facts:
    if record.is_large or not (record.has_times and len(record.rank)):
        return {}
    [count] = record.presence.count_at(record.contests.unbinned.clock[-1:])
    return {"present": f"{count:,} at the end ({record.presence.rule})"}
