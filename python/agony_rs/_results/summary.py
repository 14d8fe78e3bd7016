"""The lines that are printed under the title of a result, by their labels."""

import math

import numpy as np

from agony_rs._advice import Message, function_name
from agony_rs._contests.contests import Contests
from agony_rs._contests.vertices import part_sizes
from agony_rs._problems.order import Order, inconsistencies
from agony_rs._problems.problem import Problem
from agony_rs._record.attributes import upsets
from agony_rs._record.methods_text import (
    are_contests,
    effect_as_text,
    first_and_last,
    number_of_contests,
)
from agony_rs._record.places import at_the_end, leading, present
from agony_rs._record.rank_changes import large_changes
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import ELO_PER_LOG_ODDS, has_strengths
from agony_rs._record.table_columns import format_number
from agony_rs._resampling.folds import Curve

Facts = dict[str, str]

LEADERS_SHOWN = 10
_LEVELS_SHOWN = 12
_PARTS_SHOWN = 3

# Exact ranks can mislead in two ways, which `_barely_seen_on_top` and `_restless` point out.
_FEW_EDGES, _SHARE_OF_USUAL = 10, 1 / 5
"""A vertex is barely seen with fewer edges than make it provisional, if others have far more."""
_FEWEST_ON_TOP = 3
"""Fewer that once reached the top level are no pattern."""
_HIGHEST = 10
"""A reader looks at the first ten positions, or at the top tenth of a smaller group."""
_FEWEST_CHANGES = 30
"""A reader can check fewer changes one by one."""
_EDGES_OF_A_CHANGE = 15
"""To tell winning one in four from three in four takes about 15 contests."""
_SHORT_LIVED = 1 / 100
"""A rank is short-lived if it lasts for less than this share of the record."""


def _are_ratings(record: Record) -> bool:
    """Whether the user asked for strengths and left the settings to us."""
    return record.settings is not None and has_strengths(record)


def hierarchy_title(record: Record, kind: str) -> str:
    """The first line of a summary. `kind` is the name of the result's class."""
    if not _are_ratings(record):
        status = "proven optimal" if record.answer.optimal else "not proven optimal"
        return f"{kind} ({record.problem}), {status}"
    rated, span = record.ranked_count, first_and_last(record.contests)
    title = f"Ratings of {rated:,} from {number_of_contests(record.contests)}"
    return f"{title}, {span[0]} to {span[1]}" if span else title


def hierarchy_facts(record: Record) -> Facts:
    """What went in, what came out, and how that may mislead."""
    if _are_ratings(record):
        return _rating_facts(record)
    if isinstance(record.problem, Order):
        # Levels and agony say nothing of an order that does not care how far an edge points up.
        return _input(record) | _parts(record) | _order_facts(record)
    step, settings = record.resolution, record.settings
    facts = {
        **_input(record),
        **_parts(record),
        "levels": f"{record.levels:,}",
        "agony": f"{format_number(record.agony)} (score {record.score:.3f})",
        **(_over_time(record) if record.has_times else _level_sizes(record)),
    }
    if step > 1:
        facts["levels"] += f" (one whole step is {step} of them)"
    if record.problem.terms != Problem.terms:
        facts["objective"] = format_number(record.objective)
    if record.answer.middle is not None:
        facts["middle"] = f"rank {record.answer.middle:,}"
    if effects := [effect_as_text(name, *effect) for name, effect in record.effects.items()]:
        facts["effects"] = ", ".join(effects)
    fixed, ranks = record.fixed_ranks, len(record.rank)
    if fixed is not None and ranks:
        share = 1000 * fixed // ranks / 10  # Rounded down, so that 100% means all.
        facts["fixed ranks"] = f"{share:g}% ({fixed:,} of {ranks:,} are the same in all optima)"
    doubts = [_barely_seen_on_top(record), _restless(record)] if settings is None else []
    if any(doubts):
        facts["caution"] = Message(
            f"{', and '.join(filter(None, doubts))}. Try ", function_name("auto"), "."
        )
    if settings is not None:
        facts |= settings.facts("agony_fluc" if record.has_times else "agony")
        facts |= _pointer_to_ratings(record)
    return facts


def _rating_facts(record: Record) -> Facts:
    """Ratings have fine ranks, whose levels, agony and steps would tell their user nothing."""
    assert record.settings is not None
    facts = {"left out": left_out} if (left_out := _left_out(record.contests)) else {}
    facts |= _parts(record)
    if record.effects:
        facts["effects"] = "; ".join(_effect_on_strength(record, name) for name in record.effects)
    if "home" in record.effects:
        share = (1 + math.tanh(record.ratings.effects["home"] / 2)) / 2
        facts["at home"] = f"between equals, the home side wins {share:.0%} of the time"
        if record.contests.draw is not None:
            facts["at home"] += ", a draw counting half"
    facts |= record.settings.remarks
    count = _present_at_the_end(record)
    if count is not None and (gone := record.ranked_count - count):
        facts["not listed"] = f"{gone:,} at the end ({record.presence.rule})"
    return facts


def _effect_on_strength(record: Record, name: str) -> str:
    """Where margins count, the unit of the strengths is not that of ``h.effects``."""
    scale, (effect, error) = record.ratings.scale, record.effects[name]
    text = effect_as_text(name, scale * effect, error and scale * error)
    return f"{text} in log-odds, or {scale * effect * ELO_PER_LOG_ODDS:.3g} Elo points"


def _pointer_to_ratings(record: Record) -> Facts:
    """A line for users of ``agony_auto`` whom whole levels will not serve."""
    if record.problem.terms.counts_agony:
        on_top = np.count_nonzero(leading(record, present(record, at_the_end(record))))
        if on_top > LEADERS_SHOWN:
            return {
                "note": Message(
                    f"{on_top:,} share the top level. Try ",
                    function_name("ratings"),
                    " to tell them apart.",
                )
            }
    if are_contests(record.contests):
        return {
            "note": Message(
                "these are contests. Try ",
                function_name("ratings"),
                " for strengths with intervals.",
            )
        }
    return {}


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
    facts = {"vertices": f"{len(table.names):,}", "edges": f"{np.count_nonzero(table.counted):,}"}
    if unranked := len(table.names) - record.ranked_count:
        facts["vertices"] += f" ({unranked:,} without a rank)"
    if left_out := _left_out(table):
        facts["edges"] += f" (left out: {left_out})"
    return facts


def _left_out(table: Contests) -> str:
    loops, weightless = table.left_out()
    counts = {"self loop" if loops == 1 else "self loops": loops, "of weight 0": weightless}
    return ", ".join(f"{count:,} {words}" for words, count in counts.items() if count)


def _parts(record: Record) -> Facts:
    if len(sizes := part_sizes(record.contests)) < 2:
        return {}
    shown = [f"{size:,}" for size in sizes[:_PARTS_SHOWN]]
    if len(sizes) > _PARTS_SHOWN:
        shown.append("...")
    return {
        "parts": f"{len(sizes):,} that no edge joins, so that their ranks cannot be compared "
        f"(vertices: {'; '.join(shown)})"
    }


def _level_sizes(record: Record) -> Facts:
    step = record.resolution
    counts = np.bincount(record.rank // step)
    sizes = list(map(str, counts[:_LEVELS_SHOWN]))
    if len(counts) > _LEVELS_SHOWN:
        sizes.append("...")
    note = f" (taken {step} at a time)" if step > 1 else ""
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
        facts["eras"] = f"{len(eras) + 1:,}"
        if 0 < len(eras) < 10:
            facts["eras"] += f", the later ones from {', '.join(map(str, eras))}"
    return facts if record.curve is None else facts | held_out(record.curve)


def _presence(record: Record) -> Facts:
    count = _present_at_the_end(record)
    return {} if count is None else {"present": f"{count:,} at the end ({record.presence.rule})"}


def _present_at_the_end(record: Record) -> int | None:
    """None without times, and where it would take long to find out."""
    if record.is_large or not (record.has_times and len(record.rank)):
        return None
    return int(record.presence.count_at(record.contests.unbinned.clock[-1:])[0])


def _order_facts(record: Record) -> Facts:
    """The lines in the summary of a strict order that say what goes against it."""
    table, up = record.contests, upsets(record)
    amount: float
    total: float
    if table.weight is None:
        amount, total, unit = len(up), int(np.count_nonzero(table.counted)), " edges"
    else:
        amount, unit = Order("weight").objective(table, record.rank), " in weight"
        total = table.in_user_units(table.network.total_weight)
    share = f" ({amount / total:.1%})" if total else ""
    facts = {"upsets": f"{format_number(amount)} of {format_number(total)}{unit}{share}"}
    if table.draw is not None:
        facts["upsets"] += "; half of each draw is one"
    pairs, distance = inconsistencies(table, record.rank)
    facts["pairs"] = (
        f"{pairs:,} whose lower side won more (I), {distance:,} places apart in all (SI)"
    )
    return facts


def _barely_seen_on_top(record: Record) -> str:
    """A remark if barely seen vertices fill the top level, or stand very high at the end."""
    table = record.contests
    if not len(record.rank):
        return ""
    rows = table.counted * (table.weights if table.weights_are == "counts" else 1.0)
    edges = sum(np.bincount(end, rows, len(table.names)) for end in (table.source, table.target))
    usual = np.dot(edges, edges / np.sum(edges))  # Those of the vertex at a random end of an edge.
    is_barely_seen = np.asarray((edges < _FEW_EDGES) & (edges <= usual * _SHARE_OF_USUAL))

    few = f"under {_FEW_EDGES} edges"
    top = np.flatnonzero(np.bincount(record.vertex[record.rank < record.resolution]))
    barely = np.count_nonzero(is_barely_seen[top])
    if barely >= _FEWEST_ON_TOP and 2 * barely > len(top):
        return f"{barely:,} of the {len(top):,} that reach the top level have {few}"

    if record.is_large and record.has_times:
        return ""
    places = present(record, at_the_end(record))
    highest = places.vertex[places.above < min(_HIGHEST, len(places.vertex) / 10)]
    if not len(strangers := highest[is_barely_seen[highest]]):
        return ""
    when = " at the end" if record.has_times else ""
    have = "has" if len(strangers) == 1 else "have"
    return f"{len(strangers):,} of the {len(highest):,} highest{when} {have} {few}"


def _restless(record: Record) -> str:
    """A remark if there are more changes than the edges can carry, or many are soon undone."""
    table = record.contests
    first, pair = (record.steps[x] for x in large_changes(record, record.resolution))
    before, after = record.rank[first - 1], record.rank[pair]
    changes, edges = len(pair), np.count_nonzero(table.counted)
    if changes < _FEWEST_CHANGES:
        return ""
    vertex, when = record.vertex[pair], table.clock[record.position[pair]]
    turns = (np.diff(vertex) == 0) & np.diff(after < before)
    soon = (np.diff(when) < _SHORT_LIVED * table.clock[-1]) | (np.diff(pair) == 1)
    undone = np.count_nonzero(turns & soon)
    if 5 * undone > changes:
        return f"{undone:,} of {changes:,} changes are soon undone"
    if _EDGES_OF_A_CHANGE * changes > edges:
        return f"{changes:,} changes rest on {edges:,} edges"
    return ""
