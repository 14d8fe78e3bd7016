"""Decides which column is what: by the options, else by the header, else by the values."""

import re
from dataclasses import dataclass, field

from . import headers
from .column import Column, quoted
from .layout import Kind, kind_of
from .numbers import Values, read_numbers
from .options import Auto, Key, Options, keys
from .table import Table
from .times import DAY_ZERO, format_of


@dataclass
class Roles:
    """Positions of columns. A role that the table lacks has none."""

    sides: list[int]
    time: list[int] = field(default_factory=list)
    weights: list[int] = field(default_factory=list)
    scores: list[int] = field(default_factory=list)
    draws: list[int] = field(default_factory=list)

    @property
    def positions(self) -> list[int]:
        return [*self.sides, *self.time, *self.weights, *self.scores, *self.draws]


def find_roles(table: Table, options: Options) -> Roles:
    def given(*names: str) -> list[int]:
        return [_position(table, key) for name in names for key in keys(getattr(options, name))]

    roles = Roles(
        given("source", "target"), given("time"), given("weights"), given("scores"), given("draws")
    )
    if table.header is None:
        _by_values(table, roles, options)
    else:
        _by_header(table, table.header, roles, options)
    for position in roles.positions:
        if roles.positions.count(position) > 1:
            raise ValueError(f"Two options ask for {table.title(position)}; each needs its own.")
    return roles


def _position(table: Table, key: Key) -> int:
    if found := headers.find_key(table.header or [], key):
        return _only(table, found, "its position")[0]
    if re.fullmatch("[0-9]{1,9}", str(key)) and int(key) < table.width:
        return int(key)
    raise ValueError(f"There is no column {key!r}. {_listing(table)}")


def _listing(table: Table) -> str:
    names = table.header or table.sample[0]
    shown = ", ".join(f"{at} {quoted(name)}" for at, name in enumerate(names[:30]))
    start = "The columns are" if table.header else "There is no header, and the first row has"
    return f"{start} {shown}{', ...' if len(names) > 30 else '.'}"


def _no_sides(table: Table) -> ValueError:
    return ValueError(
        f"Say which columns hold the ends of an edge, with source= and target=. {_listing(table)}"
    )


def _only(table: Table, found: list[int], option: str) -> list[int]:
    if len(found) > 1:
        both = " and ".join(table.title(position) for position in found[:2])
        raise ValueError(f"Both {both} fit (at {found[0]} and {found[1]}). Choose by {option}.")
    return found


def _by_header(table: Table, header: list[str], roles: Roles, options: Options) -> None:
    if not roles.sides:
        if not (sides := headers.find_sides(header)):
            raise _no_sides(table)
        roles.sides = [_only(table, found, "source= and target=")[0] for found in sides]

    def free(patterns: tuple[str, ...]) -> list[int]:
        taken = roles.positions
        return headers.find([name * (at not in taken) for at, name in enumerate(header)], patterns)

    if isinstance(options.scores, Auto):
        scores = headers.find_scores(header, roles.sides)
        if scores is not None and options.source is None and (roles.weights or not scores):
            raise ValueError(
                "The table has the two sides of a contest. Say who won with scores=, whose margin "
                f"is then the weight, or with source= and target=. {_listing(table)}"
            )
        roles.scores = scores if scores and not roles.weights else []
    if isinstance(options.draws, Auto) and not roles.scores:
        # Beside a source and a target, a tie is a link.
        contest = headers.squash(header[roles.sides[0]]).startswith("winn")
        roles.draws = _only(table, free(headers.DRAW + ("tie",) * contest), "draws=")
    if isinstance(options.weights, Auto) and not roles.scores:
        filled = [at for at in free(headers.WEIGHT) if table.cells(at)]
        roles.weights = _only(
            table, free(headers.WEIGHT[:1]) or filled, "weights= (or weights=None)"
        )
    if isinstance(options.time, Auto):
        roles.time = _time_by_header(table, header, roles.positions)


def _time_by_header(table: Table, header: list[str], taken: list[int]) -> list[int]:
    """A whole time; else a date, with its clock if there is one; else whatever comes closest."""
    kinds = {at: kind_of(table.cells(at)) for at in range(len(header)) if at not in taken}

    def one(found: list[int]) -> list[int]:
        return _only(table, found, "time= (or time=None)")

    def holding(*wanted: Kind) -> list[int]:
        return [at for at, kind in kinds.items() if kind in wanted]

    def named(patterns: tuple[str, ...], *wanted: Kind) -> list[int]:
        among = set(holding(*wanted or ("date", "clock", "number")))
        return headers.find([name * (at in among) for at, name in enumerate(header)], patterns)

    clocks = one(named(headers.CLOCK)) + one(named(headers.MOMENT))
    if whole := [at for at in clocks if _is_whole_time(table, at)]:
        return whole[:1]
    plain = (*headers.DATE[:1], *headers.CLOCK, *headers.MOMENT)
    if unreadable := named(plain, "text"):
        return unreadable[:1]  # So that its rows are reported, not ranked without it.
    parts = [at for part in ("year", "month", "day") for at in named((part,), "number")]
    date = named(headers.DATE[:2]) or (parts if len(parts) > 1 else named(headers.DATE))
    if date == parts and len(parts) == 3:
        return parts
    twins = tuple(headers.squash(header[at]).replace("date", "time") for at in date)
    if clock := clocks[:1] or named(twins, "clock")[:1]:
        is_clock = kinds[clock[0]] != "number" or _may_be_clock(_sample_numbers(table, *clock))
        date = date or holding("date") * (kinds[clock[0]] == "clock")
        return one(date) + clock if is_clock else one(date + clock)
    others = named(headers.OTHER_TIME) or holding("date") or named(headers.PERIOD, "number")
    return one(date or others or named(plain, ""))


def _by_values(table: Table, roles: Roles, options: Options) -> None:
    """Without a header, only the layouts of SNAP and KONECT go without saying."""
    if table.width < 2:
        raise ValueError(
            f"The rows have one column, such as {quoted(table.sample[-1][0])}, and an edge needs "
            "two. If something else stands between the cells, name it with separator=."
        )
    kinds = [kind_of(table.cells(at)) for at in range(table.width)]
    if not roles.sides:
        one_is_a_time = _is_calendar_time(table, 0) != _is_calendar_time(table, 1)
        if one_is_a_time or {"date", "clock"} & {*kinds[:2]} or kinds[2:3] == ["text"]:
            raise _no_sides(table)
        roles.sides = [0, 1]
    taken = roles.positions
    free = [at for at, kind in enumerate(kinds) if at not in taken and kind not in ("", "text")]
    time = [3] * (3 in free) if table.konect else _time_by_values(table, kinds, free)
    if isinstance(options.time, Auto):
        with_clock = [kinds[at] for at in time] == ["date", "clock"]
        roles.time = time if with_clock else _only(table, time, "time=")
    rest = [at for at in free if at not in time]
    if isinstance(options.weights, Auto) and rest and not roles.scores:
        before_the_time = rest == [2] and 3 in (*time, *roles.time)
        if not (before_the_time or (table.konect and 2 in rest)):
            raise ValueError(
                f"The file has no header, and column {rest[0]} (counting from 0) could be a time, "
                f"a weight or neither. Say which: time={rest[0]}, weights={rest[0]} or "
                "weights=None."
            )
        roles.weights = [2]


def _time_by_values(table: Table, kinds: list[Kind], free: list[int]) -> list[int]:
    time = [at for at in free if kinds[at] in ("date", "clock") or _is_calendar_time(table, at)]
    return free if free == [2] and not time and _counts_seconds(_sample_numbers(table, 2)) else time


def _sample_numbers(table: Table, position: int) -> Values:
    column = Column.of(table.cells(position))
    values, valid = max(
        (read_numbers(column, mark, None) for mark in ".,"), key=lambda read: read.valid.sum()
    )
    return values[valid]


def _is_calendar_time(table: Table, position: int) -> bool:
    numeric = kind_of(table.cells(position)) == "number"
    return numeric and format_of(_sample_numbers(table, position), named_date=False) != "number"


def _is_whole_time(table: Table, position: int) -> bool:
    """Whether a column of times has the date too."""
    cells = table.cells(position)
    if kind_of(cells) == "date":
        return not DAY_ZERO.match(cells[0].encode())
    return _is_calendar_time(table, position)


def _may_be_clock(values: Values) -> bool:
    """Whether most are like 734 or 73400, or are fractions of a day."""
    digits = (values >= 100) & (values % 1 == 0) & (values % 100 < 60)
    return bool(len(values) and (digits | ((values >= 0) & (values < 1))).mean() > 0.8)


def _counts_seconds(values: Values) -> bool:
    """Whether they rise from 0 to an hour or more, as SNAP's seconds since the start do."""
    rises = len(values) > 1 and (values[1:] >= values[:-1]).all()
    return bool(rises and values[0] == 0 and values[-1] >= 3600)
