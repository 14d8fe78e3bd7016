"""The plain data inside a pickle, which every later release must be able to read.

Arrays are stored as bytes, since NumPy's own pickles do not open in its older versions. This is
the only module that knows of earlier formats: `upgraded` brings a state to today's, and the checks
at the end refuse what needs something that an old pickle did not keep.
"""

import sys
from dataclasses import asdict, fields, replace
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Message
from agony_rs._contests.contests import COLUMNS, Contests
from agony_rs._contests.presence import Presence
from agony_rs._contests.timeline import Timeline
from agony_rs._contests.times import Times
from agony_rs._problems.change_points import Change2Ranks, Eras, Ranks2Change, Seg, SegPaper
from agony_rs._problems.order import Order
from agony_rs._problems.problem import Chances, Problem, Solution
from agony_rs._problems.ranks import Fluc, Static
from agony_rs._problems.terms import Terms
from agony_rs._record.record import Record, Spread
from agony_rs._record.settings import Settings
from agony_rs._record.table_columns import Column, SomeTimes
from agony_rs._resampling.folds import Curve

VERSION = 4

_PLAIN_TYPES = {str, bytes, int, float, bool, type(None)}
_STAYS = ("vertex", "start", "end")
_PROBLEMS: dict[str, type[Problem]] = {
    kind.method: kind
    for kind in (Static, Fluc, Seg, SegPaper, Eras, Change2Ranks, Ranks2Change, Order)
}
_LOST_BIN = "lost"
"""The bin of a table of format 1, which says neither what its bin was nor whether it had one."""


def _restore(class_name: str, state: dict[str, Any]) -> Any:
    """Rebuilds a result of the public class with this name.

    Pickles from format 2 on call this as ``agony_rs._restore``, so it keeps that name for ever.
    Those of format 1 name the class itself.
    """
    _check_version(state)
    return getattr(sys.modules["agony_rs"], class_name)._from_state(state)


_restore.__module__ = "agony_rs"


def reduce(result: object, state: dict[str, Any]) -> tuple[Any, ...]:
    """What a result's ``__reduce__`` returns. It names no private module, since those may move."""
    return _restore, (type(result).__name__, _plain(state))


def _plain(value: Any) -> Any:
    """Python's own types in place of those of NumPy, pandas, pytz and dateutil, whose pickles need
    that library, and often that version of it."""
    if type(value) is dict:
        return {_plain(key): _plain(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        is_plain = _PLAIN_TYPES.issuperset(map(type, value))  # Names may be millions.
        return value if is_plain else type(value)(map(_plain, value))
    if isinstance(value, np.datetime64 | np.timedelta64):
        in_microseconds = value.astype(f"{value.dtype.kind}8[us]")
        item = (in_microseconds if isinstance(value.item(), int) else value).item()
        return item if in_microseconds == value else value
    if isinstance(value, np.generic | np.ndarray):
        return _plain(float(value) if isinstance(value, np.floating) else value.tolist())
    if isinstance(value, Message):
        return str(value)
    if isinstance(value, tzinfo):
        return _plain_zone(value)
    if isinstance(value, datetime) and not getattr(value, "nanosecond", 0):
        moment = value.to_pydatetime() if hasattr(value, "to_pydatetime") else value
        return moment.astimezone(_plain_zone(moment.tzinfo)) if moment.tzinfo else moment
    if isinstance(value, timedelta) and not getattr(value, "nanoseconds", 0):
        return timedelta(value.days, value.seconds, value.microseconds)
    return value


def _plain_zone(zone: tzinfo) -> tzinfo:
    from zoneinfo import ZoneInfo

    if isinstance(zone, ZoneInfo | timezone):
        return zone
    if (offset := zone.utcoffset(None)) is not None:
        return timezone(offset)
    # pytz knows the name of a zone, and dateutil that of its file.
    name = getattr(zone, "zone", None) or getattr(zone, "_filename", "").split("zoneinfo/")[-1]
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError):
        return zone


def without_spelling(state: dict[str, Any]) -> dict[str, Any]:
    """A state as a pickle has it, less the names of the columns read and the bin as typed."""
    plain: dict[str, Any] = _plain(state | {"given": None})
    return plain | {"table": plain["table"] | {"bin": None}} if "table" in plain else plain


def pack_array(array: NDArray[Any] | None) -> tuple[str, Any] | None:
    """A one-dimensional array as its dtype and contents."""
    if array is None:
        return None
    return array.dtype.str, array.tolist() if array.dtype == object else array.tobytes()


def unpack_array(packed: tuple[str, Any] | None) -> Any:
    """The inverse of `pack_array`."""
    if packed is None:
        return None
    dtype, contents = np.dtype(packed[0]), packed[1]
    if dtype.kind == "O":
        return np.fromiter(contents, dtype=object, count=len(contents))
    return np.frombuffer(contents, dtype=dtype).astype(dtype.newbyteorder("="))


def pack_column(column: Column) -> dict[str, Any]:
    """A column of a table as plain data."""
    if isinstance(column, SomeTimes):
        return pack_column(column.times) | {"known": pack_array(column.known)}
    if isinstance(column, np.ma.MaskedArray):
        return {
            "array": pack_array(column.filled(0)),
            "mask": pack_array(np.ma.getmaskarray(column)),
        }
    if not isinstance(column, Times):
        return {"array": pack_array(column)}
    return {
        "times": pack_array(column.values),
        "kind": column.kind,
        "zone": column.zone,
        "spellings": pack_array(column.spellings),
    }


def unpack_column(packed: dict[str, Any]) -> Any:
    """The inverse of `pack_column`."""
    if "mask" in packed:
        return np.ma.masked_array(unpack_array(packed["array"]), unpack_array(packed["mask"]))
    if "array" in packed:
        return unpack_array(packed["array"])
    values, spellings = unpack_array(packed["times"]), unpack_array(packed["spellings"])
    times = Times(values, packed["kind"], packed["zone"], spellings)
    return SomeTimes(times, unpack_array(packed["known"])) if "known" in packed else times


def pack_table(table: Contests) -> dict[str, Any]:
    """An edge table as plain data."""
    return {
        "names": table.names,
        **{name: pack_array(getattr(table, name)) for name in COLUMNS},
        "weights_are": table.weights_are,
        "bin": table.bin,
        "covariates": {name: pack_array(values) for name, values in table.covariates.items()},
        **pack_column(table.timeline.times),
        "graph_index": pack_array(table.graph_index),
        "exact_times": None if table.exact_times is None else pack_column(table.exact_times),
    }


def unpack_table(packed: dict[str, Any]) -> Contests:
    """The inverse of `pack_table`."""
    return Contests(
        names=packed["names"],
        timeline=Timeline(unpack_column(packed)),
        graph_index=unpack_array(packed["graph_index"]),
        exact_times=packed["exact_times"] and unpack_column(packed["exact_times"]),
        weights_are=packed["weights_are"],
        bin=packed["bin"],
        covariates={name: unpack_array(values) for name, values in packed["covariates"].items()},
        **{name: unpack_array(packed[name]) for name in COLUMNS},
    )


def pack_problem(problem: Problem) -> dict[str, Any]:
    """The problem's method and options."""
    return {"method": problem.method, **asdict(problem)}


def unpack_problem(packed: dict[str, Any]) -> Any:
    """The inverse of `pack_problem`. An option that is not stored has its default."""
    kind = _PROBLEMS[packed["method"]]
    options: dict[str, Any] = packed | {
        "terms": Terms(**packed.get("terms", {})),
        "chances": Chances.checked(packed.get("chances")),
    }
    return kind(**{f.name: options[f.name] for f in fields(kind) if f.name in options})


def pack_record(record: Record) -> dict[str, Any]:
    """A record as plain data, but for its curve, which is a result of its own."""
    answer, spread, presence = record.answer, record.spread, record.given_presence
    packed = {
        "table": pack_table(record.contests),
        "given": record.contests.given,
        "problem": pack_problem(record.problem),
        "rank" if spread is None else "mean": pack_array(answer.rank),
        "optimal": answer.optimal,
        "middle": answer.middle,
        "boundaries": answer.boundaries,
        "settings": record.settings and asdict(record.settings),
        "presence": presence
        and {name: pack_array(getattr(presence, name)) for name in _STAYS}
        | {"rule": presence.rule},
    }
    if spread is not None:
        packed |= spread._asdict() | {
            "low": pack_array(spread.low),
            "high": pack_array(spread.high),
        }
    return packed


def unpack_record(packed: dict[str, Any], curve: Curve | None) -> Record:
    """The inverse of `pack_record`."""
    spread = presence = None
    if "mean" in packed:
        low, high = unpack_array(packed["low"]), unpack_array(packed["high"])
        spread = Spread(low, high, packed["draws"], packed["confidence"])
    if stays := packed["presence"]:
        vertex, start, end = (unpack_array(stays[name]) for name in _STAYS)
        presence = Presence(vertex, start, end, stays["rule"])
    answer = Solution(
        unpack_array(packed["rank" if spread is None else "mean"]),
        proof=None,
        optimal=packed["optimal"],
        middle=packed["middle"],
        boundaries=packed["boundaries"],
        fixed_ranks=packed["fixed_ranks"],
    )
    settings = Settings(**packed["settings"]) if packed["settings"] else None
    contests, problem = unpack_table(packed["table"]), unpack_problem(packed["problem"])
    contests = replace(contests, given=packed["given"])
    return Record(contests, problem, answer, settings, curve, spread, presence)


def upgraded(class_name: str, state: dict[str, Any]) -> dict[str, Any]:
    """The state of a result of this class, from any format, as today's format would have it."""
    _check_version(state)
    state = dict(state)
    if "table" in state:
        state["table"] = _upgraded_table(state["table"])
    if "problem" in state:
        state["problem"] = _upgraded_problem(state["problem"])
    if class_name in ("Hierarchy", "TemporalHierarchy", "Bootstrap"):
        return _upgraded_record(state)
    if class_name == "Standings":
        return _upgraded_standings(state)
    if class_name == "PermutationTest":
        return {"one_level": None} | state
    return state


def _check_version(state: dict[str, Any]) -> None:
    """Refuses a state that a later release wrote in a later format."""
    if state["version"] > VERSION:
        raise ValueError(
            f"this result was saved in format {state['version']}, and this release of agony-rs "
            f"reads formats up to {VERSION}. Upgrade it."
        )


def _upgraded_table(table: dict[str, Any]) -> dict[str, Any]:
    missing: dict[str, Any] = dict.fromkeys([*COLUMNS, "graph_index", "exact_times", "weights_are"])
    missing |= {"covariates": {}, "bin": None if "exact_times" in table else _LOST_BIN}
    return missing | table


def _upgraded_problem(problem: dict[str, Any]) -> dict[str, Any]:
    """Format 1 holds the per-vertex arguments of two methods as the tuple "given"."""
    arguments = {"change2ranks": ["change_points"], "ranks2change": ["before", "after"]}
    names = arguments.get(problem["method"], [])
    return problem | dict(zip(names, problem.get("given", ()), strict=False))


def _upgraded_record(state: dict[str, Any]) -> dict[str, Any]:
    optional = ("middle", "boundaries", "fixed_ranks", "presence", "settings", "cross_validation")
    missing: dict[str, Any] = {**dict.fromkeys(optional), "optimal": False, "given": {}}
    state = missing | state
    if not state["settings"]:
        return state

    settings, table = dict(state["settings"]), state["table"]
    if table["exact_times"] and table["bin"] is None:  # Format 2 has it only among the settings.
        table = table | {"bin": settings["keywords"]["bin"]}
    settings.pop("chances", None)  # Format 2's chances by lead. They now come from the record.
    if (accuracy := settings.pop("accuracy", None)) is not None:  # Formats 2 and 3 held edges out.
        held_out = f"{accuracy:.1%} of directions predicted, on the edges that chose the settings"
        settings["remarks"] = settings["remarks"] | {"held out": held_out}
        settings["chosen_by"] = (
            f"cross-validation (agony_auto), in which {accuracy:.1%} of held-out directions were "
            "predicted"
        )
    return state | {"settings": settings, "table": table}


def _upgraded_standings(state: dict[str, Any]) -> dict[str, Any]:
    """Format 3 does not name the stretch of the printed wins, so the totals are printed."""
    columns = state["columns"]
    if "_won" not in columns or "_stretch" in columns:
        return state
    return state | {
        "columns": columns | {"_won": columns["won"], "_lost": columns["lost"]},
        "facts": {label: fact for label, fact in state["facts"].items() if label != "won, lost"},
    }


def check_bin_was_kept(table: Contests) -> None:
    """Format 1 never has the bin, and format 2 only in a result of ``agony_auto``."""
    is_lost = table.bin == _LOST_BIN or (table.bin is None and table.exact_times is not None)
    if table.time is not None and is_lost:
        raise ValueError(
            "this result was saved by a version that did not keep its bin=, so the new times "
            "cannot be treated as the old ones were. Repeat the call on all edges."
        )


def check_exact_times_were_kept(table: Contests) -> None:
    """Format 1 has only the starts of the bins."""
    if table.bin == _LOST_BIN:
        raise ValueError(
            "this result was saved by a version that did not keep the exact times of its edges, "
            "which hindsight=False needs. Repeat the call."
        )


def check_choice_of_weights_was_kept(old: Contests, further: Contests) -> None:
    """Formats 1 and 2 do not say whether the first call found no weights, or ignored them."""
    if not old.given and old.weight is None and further.weight is not None:
        raise ValueError(
            "the new edges have weights and the old ones have none, and this result was saved by "
            'a version that did not keep its weights=. Pass weights=None or weights="weight".'
        )
