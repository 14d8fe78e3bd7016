"""Finds the columns that say when an edge happened, and their formats."""

import re
from typing import Any

from agony_rs._advice import Advice, keyword, option_name, refusal
from agony_rs._files.cell_dates import (
    DAY_ZERO,
    NUMERIC_DATES,
    WRITTEN_DATES,
    format_of,
    is_clock,
    is_date,
)
from agony_rs._files.cell_numbers import is_number
from agony_rs._files.column import TypedColumn, quoted
from agony_rs._files.raw_table import Kind, are_seasons, ordinal

from . import words
from .sheet import Guess, Sheet, at_most_one
from .words import squash

_DAY_AND_MONTH = r"([0-2]?[1-9]|[123]0|31)\.(0?[1-9]|1[0-2])\.?|(0?[1-9]|1[0-2])\.[0-3]\d"
_MONTH_AND_YEAR = r"(0?[1-9]|1[0-2])\.(19|20)\d\d"
_TESTS: dict[Kind, Any] = {"number": is_number, "date": is_date, "clock": is_clock}
_CLOCK_UNITS = ("hour", "minute", "second")


def time_by_header(guess: Guess, free: list[int], sides: list[int]) -> list[int]:
    """A whole time; else a date or the parts of one, with a clock if there is one."""
    sheet = guess.sheet
    free = [at for at in free if "%" not in sheet.name(at)]  # TS% is no time stamp.
    free = _without_dates_of_vertices(guess, free, sides)

    def holding(*kinds: Kind) -> list[int]:
        return [at for at in free if _kind(sheet, at) in kinds]

    def named(patterns: tuple[str, ...], *kinds: Kind) -> list[int]:
        return sheet.find(patterns, holding(*kinds or ("date", "clock", "number")))

    def one(found: list[int]) -> list[int]:
        return at_most_one(sheet, found, "time")

    clocks = one(named(words.CLOCK)) + one(named(words.MOMENT))
    if whole := [at for at in clocks if _has_the_date(sheet, at)]:
        return whole[:1]
    if unreadable := named(words.TIME, "text"):
        return unreadable[:1]  # So that its rows are reported, not ranked without it.

    date, day = _find_date(sheet, free)
    # Beside `match_date`, the clock may be called `match_time`.
    twins = tuple(re.escape(squash(sheet.name(at))).replace("date", "time") for at in date)
    clock = clocks[:1] or (named(twins + words.OTHER_CLOCK, "clock")[:1] if date else [])
    if len(date) > 1 and date[-1] != day:  # A clock says nothing within a week or a month.
        one(date[-1:] + [at for at in clock if _kind(sheet, at) == "number"])  # Refuses a rival.
        return one(named(words.OTHER_TIME, "number")) or date
    if clock and sheet.kind(clock[0]) != "number":
        return (date or one(holding("date"))) + clock
    if clock:  # Numbers are the time of day, or else a rival of the date.
        return date + clock if _may_be_clock(sheet, clock[0]) else one(date[-1:] + clock)
    if date:
        date += _parts_of_a_clock(sheet, holding("number"))
        if date != [day] or sheet.find(("day",), date):  # `tag` alone is no German day.
            return date
    periods = named(words.PERIOD, "number")
    return one(named(words.OTHER_TIME) or holding("date") or periods or named(words.TIME, ""))


def _find_date(sheet: Sheet, free: list[int]) -> tuple[list[int], int | None]:
    """The column of the date or the columns of its parts, and the column that counts days."""
    dates = [at for at in free if _kind(sheet, at) == "date"]
    times = [at for at in free if _kind(sheet, at) in ("date", "clock", "number")]
    units = _find_units(sheet, free)
    named = sheet.find(words.DATE[:1], times) or sheet.find(("sent|when",), dates)
    named = named or sheet.find(words.DATE, times) or sheet.find(("day",), dates)
    if not named and (len(units) > 1 or "day" in units):
        # Any whole date is better than parts, unless those are whole too or count all days.
        counts_days = units.keys() == {"day"} and any(sheet.first_numbers(units["day"]) > 31)
        named = [] if counts_days or units.keys() >= {"year", "month", "day"} else dates
    named = [at for at in named if len(set(sheet.filled_cells(at))) > 1] or named
    return at_most_one(sheet, named, "time") or _parts_of_a_date(sheet, units), units.get("day")


def _without_dates_of_vertices(guess: Guess, free: list[int], sides: list[int]) -> list[int]:
    """A date of birth or hire is known by its header, or by being the same for each vertex."""
    sheet = guess.sheet
    free = [at for at in free if not re.search(words.OF_A_PERSON, squash(sheet.name(at)))]
    dates = [at for at in free if _kind(sheet, at) == "date" or sheet.is_calendar_time(at)]
    plain = [at for at in dates if sheet.is_called(at, *words.TIME)]
    if dates == plain:
        return free
    repeats = 1 if len(dates) > 1 else 10
    fixed = [at for at in dates if sheet.belongs_to_a_vertex(at, sides, repeats)]
    if len(fixed) < len(dates):
        free = [at for at in free if at in plain or at not in fixed]
        fixed = [at for at in fixed if at in plain and sheet.belongs_to_a_vertex(at, sides, 2)]
    if len(fixed) == 1 and sheet.kind(fixed[0]) == "date":
        guess.warn(
            f"The {sheet.title(fixed[0])} is always the same for a vertex, as a date of birth is.",
            Advice("If it does not say when the edges happened", time=None),
        )
    return free


def _find_units(sheet: Sheet, free: list[int]) -> dict[str, int]:
    """The column of each part of a date that the table has."""
    units: dict[str, int] = {}
    for unit in ("year", "season", "quarter", "month", "week", "round", "day"):
        for at in sheet.find([words.UNITS[unit]], free):
            cells = sheet.distinct_cells(at) if unit == "round" else set(sheet.filled_cells(at))
            counted = bool(cells) and all(ordinal(cell) is not None for cell in cells)
            counted |= _kind(sheet, at) == "number" and unit != "round"  # Rounds may have names.
            if counted and _kind(sheet, at) != "date":
                spans_two_years = _is_season(sheet, at)
                units.setdefault("season" if spans_two_years else unit, at)
    return units


def _parts_of_a_date(sheet: Sheet, units: dict[str, int]) -> list[int]:
    for parts in (
        ("year", "month", "day"),
        ("season", "week", "day"),
        ("season", "week"),
        ("season", "round"),
        ("year", "week", "day"),
        ("year", "week"),
        ("year", "month"),
        ("year", "round"),
        ("year", "quarter"),
    ):
        if units.keys() >= set(parts):
            return [units[unit] for unit in parts]
    if "month" in units and units.keys() & {"day", "season"}:
        raise refusal(
            f"The {sheet.title(units['month'])} has months, but no column has their year. Add one, "
            "or say which columns give the order, the largest unit first, with ",
            keyword("time"),
            ".",
            Advice("To read no times", time=None),
        )
    if "day" not in units:
        return []
    larger = [units[unit] for unit in ("season", "year", "week") if unit in units]
    return [*larger[:1], units["day"]]


def _parts_of_a_clock(sheet: Sheet, numbers: list[int]) -> list[int]:
    parts: list[int] = []
    for unit, limit in (("hour", 24), ("minute", 60), ("second", 60)):
        found = sheet.find([words.UNITS[unit]], numbers)
        values = sheet.first_numbers(found[0]) if found else None
        if values is None or not ((values >= 0) & (values < limit) & (values % 1 == 0)).all():
            break
        parts += found[:1]
    return parts


def time_by_values(sheet: Sheet, free: list[int]) -> list[int]:
    """Without a header: the dates and clocks, or seconds that rise from 0 as SNAP's do."""
    time = [at for at in free if _kind(sheet, at) != "number" or sheet.is_calendar_time(at)]
    if free == [2] and not time:
        values = sheet.first_numbers(2)
        rises = len(values) > 1 and (values[1:] >= values[:-1]).all()
        return free if rises and values[0] == 0 and values[-1] >= 3600 else []
    return time


def _has_the_date(sheet: Sheet, at: int) -> bool:
    if _kind(sheet, at) == "date":
        return not DAY_ZERO.match(sheet.filled_cells(at)[0].encode())
    return sheet.is_calendar_time(at)


def _may_be_clock(sheet: Sheet, at: int) -> bool:
    """Whether the numbers are seconds by their header, mostly like 734, or fractions of a day."""
    values = sheet.first_numbers(at)
    digits = (values >= 100) & (values % 1 == 0) & (values % 100 < 60)
    most = len(values) and (digits | ((values >= 0) & (values < 1))).mean() > 0.8
    return _counts_seconds(sheet, at) or bool(most)


def _counts_seconds(sheet: Sheet, at: int) -> bool:
    """Whether the column holds durations, or its header gives seconds as in `Time (s)`."""
    column = sheet.column(at)
    by_header = re.search(r"(?i)[(\[](s|secs?|seconds?)[)\]]", sheet.name(at))
    return bool(by_header) or (isinstance(column, TypedColumn) and column.is_duration)


def _unit(sheet: Sheet, at: int) -> str:
    return next((unit for unit, known in words.UNITS.items() if sheet.is_called(at, known)), "")


def _is_season(sheet: Sheet, at: int) -> bool:
    """Under `season`, 2011-12 is one. Under `date` or `month` it is December."""
    cells = sheet.filled_cells(at)
    return are_seasons(cells) and (
        sheet.kind(at) == "number" or _unit(sheet, at) in ("season", "year")
    )


def _kind(sheet: Sheet, at: int) -> Kind:
    kind = sheet.kind(at)
    return "number" if kind in ("date", "text") and _is_season(sheet, at) else kind


def time_formats(sheet: Sheet) -> str | None:
    """`time_format`, completed to one word for each column of the time."""
    columns, told = sheet.named("time"), (sheet.options.time_format or "").split()
    if not columns or (len(told) == len(columns) > 1):
        return sheet.options.time_format
    if len(told) > 1:
        text = f" has {len(told)} words for {len(columns)} columns of time."
        raise refusal(option_name("time_format"), text)
    # The first `size` columns make the date, and the others the clock.
    units, size = [_unit(sheet, at) for at in columns], 1
    while size < min(len(columns), 3) and not (
        units[size] in _CLOCK_UNITS
        or squash(sheet.name(columns[size])).startswith("time")
        or _kind(sheet, columns[size]) in ("clock", "date")
    ):
        size += 1
    if units[1:size] in (["month"], ["quarter"]):
        formats = ["year", units[1]]
    elif size == 3 and not {"week", "round"} & {*units[:size]}:
        formats = ["year", "quarter" if units[1] == "quarter" else "month", "day"]
    else:
        is_date = "date" in squash(sheet.name(columns[0])) or (len(columns) > 1 and not units[0])
        formats = [_first_format(sheet, columns[0], "".join(told), is_date)]
        if formats[0] not in (*WRITTEN_DATES, *NUMERIC_DATES):
            formats += ["ordinal"] * (size - 1)
    clock = columns[len(formats) :]
    has_hours = units[-1] == "hour" and sheet.kind(columns[-1]) == "number"
    if len(clock) == 1 and not (has_hours and _parts_of_a_clock(sheet, clock)):
        formats.append("seconds-of-day" if _counts_seconds(sheet, clock[0]) else "time-of-day")
    elif len(clock) > len(_CLOCK_UNITS):
        raise refusal(keyword("time"), " has too many parts after the date: a clock has three.")
    else:
        formats += _CLOCK_UNITS[: len(clock)]
    return " ".join(formats)


def _first_format(sheet: Sheet, at: int, told: str, is_named_date: bool) -> str:
    column, kind, cells = sheet.column(at), sheet.kind(at), sheet.filled_cells(at)
    if told != "year" and (_is_season(sheet, at) or (kind == "text" and _unit(sheet, at))):
        return "ordinal"
    if told and told not in WRITTEN_DATES:
        return told
    if isinstance(column, TypedColumn) and (column.is_duration or column.values.dtype.kind == "M"):
        return "number" if column.is_duration else "calendar"
    if kind in ("", "text"):
        kind = max(_TESTS, key=lambda kind: column.count(_TESTS[kind]))
    if kind == "date" or (cells and all(re.fullmatch(_MONTH_AND_YEAR, x) for x in cells)):
        return told or "calendar"
    if kind == "clock":
        return "time-of-day"
    if sheet.graph and sheet.graph.is_settled and sheet.name(at) == "time":
        return "number"
    # No number would be written as 1.10 beside 30.9.
    endings = {cell.partition(".")[2] for cell in cells}
    uneven = "10" in endings and any(len(ending) == 1 for ending in endings)
    as_numbers = Advice("If they are plain numbers", time_format="number")
    may_be_dates = uneven or re.search("dat[eua]|fecha", squash(sheet.name(at)))
    if may_be_dates and cells and all(re.fullmatch(_DAY_AND_MONTH, x) for x in cells):
        raise refusal(f"The dates, such as {quoted(cells[0])}, have no year. Add it.", as_numbers)
    values, valid = sheet.numbers(at)
    found = format_of(values[valid], is_named_date)
    if found == "number" and is_named_date and (large := abs(values) >= 10**5).any():
        raise refusal(
            f"The date {quoted(column[int(large.argmax())])} is in no known format.",
            Advice("If they are seconds since 1970", time_format="unix"),
            as_numbers,
        )
    return found
