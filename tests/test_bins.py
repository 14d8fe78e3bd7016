"""A bin is named by its start."""

from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from functools import cache
from zoneinfo import ZoneInfo

import igraph
import numpy as np
import pytest


def starts(times, bin):
    """The bin of each time, each on a pair of vertices of its own."""
    g = igraph.Graph([(2 * i, 2 * i + 1) for i in range(len(times))], directed=True)
    return [time for own in g.agony_fluc(time=times, bin=bin)[::2] for time in own]


@pytest.mark.parametrize(
    ("times", "bin", "expected"),
    [
        ([-11, -10, -1, 0, 19], 10, [-20, -10, -10, 0, 10]),
        ([86399, 86400], 86400.0, [0, 86400]),
        ([2**60 + 1, 2**60 + 2], 2, [2**60, 2**60 + 2]),
        ([-(2**63), 2**70 + 1], 3, [-(2**63) - 1, 2**70 - 1]),
        ([5], 10**30, [0]),
        ([0.3, 0.6, 0.7, 0.79, -0.3], 0.1, [0.3, 0.6, 0.7, 0.7, -0.3]),
        ([1.0, 0.7], 1 / 3, [1.0, 2 / 3]),
        ([4, 5], 2.5, [2.5, 5.0]),
        ([1.5, -0.5], 1, [1.0, -1.0]),
        ([1.5, 1e300], 1e-300, [1.5, 1e300]),
    ],
)
def test_numbers_are_floored(times, bin, expected):
    found = starts(times, bin)
    assert found == expected
    assert list(map(type, found)) == list(map(type, expected))


@pytest.mark.parametrize("width", ["0.1", "0.07", "0.001", "2.4"])
def test_decimal_times_fall_in_the_bins_of_exact_arithmetic(width):
    times = [Fraction(i, 100) for i in range(-500, 500)]
    expected = [float(time // Fraction(width) * Fraction(width)) for time in times]
    assert starts([float(time) for time in times], float(width)) == expected


@pytest.mark.parametrize(
    ("bin", "expected"),
    [
        ("30s", datetime(1969, 11, 16, 17, 47, 30)),
        ("15min", datetime(1969, 11, 16, 17, 45)),
        ("1.5h", datetime(1969, 11, 16, 16, 30)),
        (timedelta(hours=6), datetime(1969, 11, 16, 12)),
        (np.timedelta64(1, "D"), datetime(1969, 11, 16)),
        ("day", datetime(1969, 11, 16)),
        ("1W", datetime(1969, 11, 10)),
        (timedelta(weeks=1), datetime(1969, 11, 10)),
        ("1mo", datetime(1969, 11, 1)),
        ("3mo", datetime(1969, 10, 1)),
        ("1y", datetime(1969, 1, 1)),
        ("100 years", datetime(1900, 1, 1)),
    ],
)
def test_the_calendar_is_floored_and_weeks_start_on_monday(bin, expected):
    sunday = datetime(1969, 11, 16, 17, 47, 59, 5)
    assert starts([sunday], bin) == [expected]
    assert starts(np.array([sunday], "M8[ns]"), bin) == [np.datetime64(expected)]
    assert starts([sunday.isoformat()], bin) == [expected.isoformat()]


def test_bins_keep_the_kind_of_their_times():
    assert starts([date(2001, 10, 7)], "1W") == [date(2001, 10, 1)]
    assert starts(["2001-10-07"], "1W") == ["2001-10-01"]
    assert starts(["2001-10-07T01:00+05:30"], "1D") == ["2001-10-07T00:00:00+05:30"]


def test_times_of_several_zones_are_binned_in_utc():
    times = ["2001-10-07T01:00+02:00", "2001-10-07T01:00+01:00"]
    assert starts(times, "1D") == ["2001-10-06T00:00:00+00:00", "2001-10-07T00:00:00+00:00"]


# Among them: half an hour of daylight saving, a midnight that is skipped, and one that repeats.
@cache
def around_changes_of_the_clocks(zone):
    """Every half hour within three days of a change in 2017, and elsewhere every sixth hour."""
    first = datetime(2017, 1, 2, tzinfo=ZoneInfo(zone)).astimezone(UTC)
    steps = (first + timedelta(minutes=30 * i) for i in range(-48, 16000))
    times = [moment.astimezone(ZoneInfo(zone)) for moment in steps]
    changes = [i for i in range(1, len(times)) if times[i].utcoffset() != times[i - 1].utcoffset()]
    near = {*range(48), *(i for change in changes for i in range(change - 144, change + 144))}
    return [t for i, t in enumerate(times) if i in near or t.hour % 6 == t.minute == 0]


@pytest.mark.parametrize(
    "zone",
    [
        "Europe/Paris",
        "Asia/Kathmandu",
        "Australia/Lord_Howe",
        "America/Sao_Paulo",
        "America/Havana",
    ],
)
@pytest.mark.parametrize(
    ("bin", "name"), [("1D", "%F"), ("6h", None), ("1W", "%G %V"), ("1mo", "%Y %m")]
)
def test_bins_follow_the_wall_clock_through_daylight_saving(zone, bin, name):
    times, openings = around_changes_of_the_clocks(zone), {}
    expected = [
        openings.setdefault(t.strftime(name) if name else (t.date(), t.hour // 6), t.timestamp())
        for t in times
    ]
    found = [start.timestamp() for start in starts(times, bin)]
    assert found[48:] == expected[48:]


def test_the_hour_that_autumn_repeats_is_two_bins():
    times = [datetime(2021, 10, 31, 2, 30, tzinfo=ZoneInfo("Europe/Paris"), fold=f) for f in (0, 1)]
    assert [start.timestamp() for start in starts(times, "1h")] == [
        t.timestamp() - 1800 for t in times
    ]
