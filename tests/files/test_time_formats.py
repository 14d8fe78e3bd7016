"""Times in all their spellings, against what `datetime` writes."""

import random
import re
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pytest

EPOCH = datetime(1970, 1, 1)
MOMENTS = [
    EPOCH + timedelta(minutes=m) for m in random.Random(0).sample(range(-(10**6), 28 * 10**6), 200)
]


@pytest.fixture
def times(read):
    def times(cells, header="date", **options):
        rows = "".join(f"a;b;{cell}\n" for cell in cells)
        return read(f"from;to;{header}\n{rows}", **options).es["time"]

    return times


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%d-%b-%y",
        "%a, %B %d, %Y",
    ],
)
def test_dates_come_back_as_dates(times, pattern):
    assert times(x.strftime(pattern) for x in MOMENTS) == [x.date() for x in MOMENTS]


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%dT%H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%Y%m%d%H%M",
        "%Y%m%dT%H%M%S",
        "%a %b %d %H:%M:%S %Y",
    ],
)
def test_moments_come_back_as_datetimes(times, pattern):
    assert times(x.strftime(pattern) for x in MOMENTS) == MOMENTS


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Date;Time", "%d.%m.%Y;%H:%M"),
        ("Date;Time", "%Y%m%d;%H%M"),
        ("Date;Time", "%Y%m%d;%H%M%S"),
        ("Date Sent;Time Sent", "%Y-%m-%d;%H:%M"),
        ("time;Tag", "%I:%M %p;%Y-%m-%d"),
    ],
)
def test_a_date_and_a_clock_are_joined(times, header, pattern):
    assert times((x.strftime(pattern) for x in MOMENTS), header) == MOMENTS


def test_a_clock_on_day_zero_is_not_taken_for_the_date(times):
    cells = ["2024-01-31;1899-12-30 08:25:00"]
    assert times(cells, "date;time") == [datetime(2024, 1, 31, 8, 25)]


def test_year_month_and_day_are_joined(times):
    cells = (f"{x.day};{x.month};{x.year}" for x in MOMENTS)
    assert times(cells, "Day;Month;Year") == [x.date() for x in MOMENTS]


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_unix_times_of_any_unit_are_dates(times, per_second):
    cells = ((x - EPOCH) // timedelta(seconds=1) * per_second for x in MOMENTS)
    assert times(cells, "time") == MOMENTS


def test_spreadsheet_numbers_are_dates_in_a_date_column(times):
    cells = [(x - datetime(1899, 12, 30)) / timedelta(days=1) for x in MOMENTS]
    assert times(cells) == times(cells, "time", time_format="spreadsheet") == MOMENTS
    assert times(cells, "time") == cells
    assert times(["45322;0.75"], "date;time") == [datetime(2024, 1, 31, 18)]


def test_small_numbers_stay_numbers_unless_told(times):
    assert times([0, 86400], "time") == [0, 86400]
    assert times([0, 86400], "time", time_format="unix") == [date(1970, 1, 1), date(1970, 1, 2)]
    assert times([1082040961], "time", time_format="number") == [1082040961]
    assert times(["0:01:05"], "time") == [65]


def test_fractions_of_a_second_are_kept(times):
    assert times(["1289241911,72836"], "time") == [datetime(2010, 11, 8, 18, 45, 11, 728360)]
    assert times(["2024-01-31 10:00:00.000000001"]) == [
        np.datetime64("2024-01-31T10:00:00.000000001")
    ]
    assert times([1_600_000_000_000_000_001]) == [np.datetime64(1_600_000_000_000_000_001, "ns")]


def test_one_zone_is_kept_and_several_become_utc(times):
    [alone] = times(["2024-01-31T23:30-05:00"])
    assert (alone.hour, alone.tzinfo) == (23, timezone(timedelta(hours=-5)))
    mixed = times(["Wed, 31 Jan 2024 23:30:00 -0500 (EST)", "2024-02-01 04:30Z"])
    assert mixed == [datetime(2024, 2, 1, 4, 30, tzinfo=UTC)] * 2


@pytest.mark.parametrize(
    ("cells", "time_format", "first"),
    [
        (["01/02/2024", "03/02/2024"], "day-first", date(2024, 2, 1)),
        (["01.02.2024", "03.02.2024"], "month-first", date(2024, 1, 2)),
        (["22-07-09", "22-07-20"], "year-first", date(2022, 7, 9)),
        (["31012024"], "number", 31012024),
    ],
)
def test_dates_with_two_readings_name_the_option(times, cells, time_format, first):
    with pytest.raises(ValueError, match=f'time_format="{time_format}"'):
        times(cells)
    assert times(cells, time_format=time_format)[0] == first


def test_both_orders_in_one_column_are_not_settled_by_skipping(times):
    with pytest.raises(ValueError, match="'13/01/2024' is day-first, '01/14/2024' month-first"):
        times(["13/01/2024", "15/01/2024", "01/14/2024", "02/01/2024"], skip_bad_rows=True)


@pytest.mark.parametrize(
    ("usual", "odd"),
    [
        ("2024-01-31 10:00", "2024-01-31 10:00Z"),
        ("2024-01-31 10:00", "2024-01-31 25:00"),
        (1_600_000_000_000, 1_600_000_000),
        (1_600_000_000, 1_600_000_000_000),
        ("2024-01-31 10:00Z", "0001-01-01 00:00+14:00"),
        (20240131, 20241331),
    ],
)
def test_a_time_unlike_the_others_is_a_bad_row(times, usual, odd):
    with pytest.raises(ValueError, match=re.escape(f"Line 4 has '{odd}'")):
        times([usual, usual, odd])
