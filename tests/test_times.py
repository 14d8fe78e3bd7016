"""Every kind of time gives the same ranks, and comes back as it went in."""

import pickle
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import igraph
import numpy as np
import pytest

PARIS = ZoneInfo("Europe/Paris")


class Moment(datetime):
    def __sub__(self, other):
        raise NotImplementedError


KINDS = {
    "negative": lambda t: t - 3,
    "fractional": lambda t: t / 8 - 0.3,
    "whole and fractional": lambda t: t if t % 2 else t + 0.5,
    "nanosecond stamps": lambda t: 2**60 + t,
    "stamps beside a float": lambda t: 2**60 + t if t > 1 else 0.5,
    "beyond 64 bits": lambda t: 2**70 + t,
    "Decimal": lambda t: Decimal(f"1600000000.00000000{t}"),
    "date": lambda t: date(1969, 12, 29) + timedelta(t),
    "datetime": lambda t: datetime(1500, 1, 1, microsecond=t),
    "zone-aware": lambda t: datetime(2001, 10, t, tzinfo=PARIS),
    "several zones": lambda t: datetime(2001, 1, 1, tzinfo=timezone(timedelta(hours=-t))),
    "datetime64": lambda t: np.datetime64(2**60 + t, "ns"),
    "datetime64 months": lambda t: np.datetime64(t, "M"),
    "text dates": lambda t: f"2001-10-0{t}",
    "text months": lambda t: f"2001-0{t}",
    "compact text": lambda t: f"2001100{t}",
    "text with a space": lambda t: f"2001-10-01 09:3{t}",
    "text with offsets": lambda t: f"2001-10-01T00:00:00-0{t}:00",
    "text with nanoseconds": lambda t: f"2001-10-01T00:00:00.00000000{t}Z",
}


@pytest.mark.parametrize("convert", KINDS.values(), ids=KINDS)
def test_times_come_back_as_they_went_in(swap, convert):
    plain = swap.agony_fluc(0.5)
    h = swap.agony_fluc(0.5, time=[convert(t) for t in swap.es["time"]])
    for result in (h, pickle.loads(pickle.dumps(h))):
        assert list(result) == [{convert(t): r for t, r in own.items()} for own in plain]
        assert type(list(result[0])[-1]) is type(convert(4))
        assert list(result.time) == [convert(int(t)) for t in plain.time]
        assert list(result.change_points().time) == [convert(3)] * 2
        assert [result.at(convert(t))[0] for t in (1, 2, 3, 4)] == [0, 0, 1, 1]


@pytest.mark.parametrize("dtype", ["i1", "u8", ">i4", "f4", "M8[D]", "M8[15m]", "O"])
@pytest.mark.parametrize("container", [np.asarray, list, tuple, iter])
def test_arrays_and_their_scalars_are_times(swap, dtype, container):
    time = np.repeat(swap.es["time"], 2).astype(dtype)[::2]
    h = swap.agony_fluc(0.5, time=container(time))
    assert h.rank.tolist() == swap.agony_fluc(0.5).rank.tolist()
    assert h.time[0] == time[0]


def test_a_subclass_of_datetime_is_read_as_one(swap):
    h = swap.agony_fluc(0.5, time=[Moment(2001, 1, t) for t in swap.es["time"]])
    assert h["cy"] == {datetime(2001, 1, 1): 2, datetime(2001, 1, 4): 2}


@pytest.mark.parametrize(
    "same",
    [
        [0.0, -0.0],
        [1, 1.0],
        ["2001-10-01", "2001-10-01T00:00"],
        ["2001-10-01T02:00+02:00", "2001-10-01T00:00Z"],
        [np.datetime64("2001-10-01"), np.datetime64("2001-10-01T00:00:00")],
        [datetime(2001, 10, 1, 2, tzinfo=PARIS), datetime(2001, 10, 1, tzinfo=UTC)],
    ],
)
def test_two_ways_to_write_a_time_are_one_time(same):
    g = igraph.Graph([(0, 1), (1, 0)], directed=True)
    assert len(g.agony_fluc(time=same)[0]) == 1


def test_the_hour_that_autumn_repeats_keeps_both_passes():
    passes = [datetime(2021, 10, 31, 2, 30, tzinfo=PARIS, fold=fold) for fold in (0, 1)]
    h = igraph.Graph([(0, 1), (1, 0)], directed=True).agony_fluc(0, time=passes)
    assert {t.timestamp(): rank for t, rank in h[0].items()} == {
        passes[0].timestamp(): 0,
        passes[1].timestamp(): 1,
    }


@pytest.mark.parametrize(
    "kind",
    [date, datetime, lambda *day: np.datetime64(date(*day), "ns"), lambda *day: str(date(*day))],
)
def test_at_takes_any_kind_of_date(swap, kind):
    h = swap.agony_fluc(0.5, time=[kind(2001, 10, t) for t in swap.es["time"]])
    early = ["2001-10-02", "2001-10-02T23:59:59.999999999", date.min, np.datetime64("2001-10")]
    late = ["2001-10-03", date(2001, 10, 3), datetime(2001, 10, 3), datetime.max]
    assert [h.at(t)[0] for t in early + late] == [0] * 4 + [1] * 4


def test_at_reads_dates_and_text_on_the_clock_of_the_network(swap):
    h = swap.agony_fluc(0.5, time=[datetime(2001, 10, t, tzinfo=PARIS) for t in swap.es["time"]])
    asked = ["2001-10-02T23:59", "2001-10-02T21:59Z", "2001-10-02T22:00Z", date(2001, 10, 3)]
    assert [h.at(t)[0] for t in asked] == [0, 0, 1, 1]
    with pytest.raises(TypeError, match="zone-aware"):
        h.at(datetime(2001, 10, 3))


def test_at_refuses_a_time_of_another_kind(swap, company):
    with pytest.raises(TypeError, match="times are numbers"):
        swap.agony_fluc().at("2001-10-01")
    with pytest.raises(TypeError, match="times are dates"):
        company.agony_fluc().at(3)
    with pytest.raises(ValueError, match="ISO 8601"):
        company.agony_fluc().at("last May")


@pytest.mark.parametrize("kind", [datetime, Moment])
@pytest.mark.parametrize("zone", [UTC, PARIS, ZoneInfo("Pacific/Apia"), ZoneInfo("America/Havana")])
def test_zone_aware_times_are_the_moments_that_python_takes_them_for(kind, zone):
    """Among them are readings that the clocks skipped, repeated, or showed centuries ago."""
    random = np.random.default_rng(0)
    near = np.datetime64("2011-01-01", "us") + random.integers(
        366 * 48, size=8000
    ) * np.timedelta64(30, "m")
    far = np.datetime64("0002-01-01", "us") + random.integers(3 * 10**17, size=200).astype("m8[us]")
    times = [
        kind.combine(t.date(), t.time().replace(fold=i % 2), zone)
        for i, t in enumerate(np.append(near, far).tolist())
    ]
    h = igraph.Graph([(0, 1)] * len(times), directed=True).agony_fluc(time=times)
    assert [t.astimezone(UTC) for t in h[0]] == sorted({t.astimezone(UTC) for t in times})


@pytest.mark.parametrize("spread", [20_000, 10**6])
def test_few_or_many_distinct_times_are_sorted(spread):
    times = np.random.default_rng(0).integers(-spread, spread, 50_000)
    g = igraph.Graph([(0, 1), (1, 0)] * 25_000, directed=True)
    h = g.agony_fluc(0, time=times)
    distinct, places = np.unique(times, return_inverse=True)
    balance = np.bincount(places, np.tile([1, -1], 25_000))
    unopposed = abs(balance) == np.bincount(places)
    assert list(h[0]) == distinct.tolist()
    assert (h.rank[: len(distinct)] == (balance < 0))[unopposed].all()
