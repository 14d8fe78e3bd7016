"""A data frame is understood as a file is, and both keep the types of their columns."""

import io
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest

import agony_rs

TOKYO, PARIS = ZoneInfo("Asia/Tokyo"), ZoneInfo("Europe/Paris")
WINS = [[0, 4, 2], [1, 0, 3], [0, 0, 0]]
EDGES = [("ann", "bob", 4), ("ann", "cy", 2), ("bob", "ann", 1), ("bob", "cy", 3)]
NAMES = ["ann", "bob", "cy"]


def as_parquet(columns):
    data = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), data)
    return io.BytesIO(data.getvalue())


def as_polars(columns):
    return pl.from_arrow(pa.table(columns))


@pytest.fixture(params=[pd.DataFrame, as_polars, pa.table, as_parquet])
def table(request):
    return request.param


def test_a_named_zone_gives_the_days_of_that_zone(table):
    """In summer and in winter, half past midnight in Paris is the day before in UTC."""
    moments = [datetime(2024, m, 1, hour, 30, tzinfo=PARIS) for m in (1, 7) for hour in (0, 12)]
    columns = {"source": list("abab"), "target": list("baba"), "time": moments}
    graph = agony_rs.read(table(columns))
    assert graph.es["time"] == moments
    assert str(graph.es["time"][0].tzinfo) == "Europe/Paris"
    direct = agony_rs.agony_fluc(pa.table(columns), 0, bin="1D")
    assert graph.agony_fluc(0, bin="1D").objective == direct.objective == 4


def test_a_clock_joins_a_date_on_the_clock_of_its_zone(table):
    day = datetime(2024, 3, 31, tzinfo=PARIS)  # The clocks jump that night.
    graph = agony_rs.read(table({"from": ["a"], "to": ["b"], "date": [day], "time": ["09:30"]}))
    assert graph.es["time"] == [day.replace(hour=9, minute=30)]


def test_nan_is_no_vertex(table, listed):
    columns = {"source": [1.0, float("nan"), 2.0], "target": [2, 3, 3]}
    with pytest.raises(ValueError, match="has nothing in column 'source'"):
        agony_rs.read(table(columns))
    assert listed(agony_rs.read(table(columns), skip_bad_rows=True)) == [("1", "2"), ("2", "3")]


def test_typed_results_and_lists_of_recipients_are_understood(table, listed):
    day = date(2024, 1, 31)
    games = {"home": [7, 8], "away": [8, 2**62], "home_win": [False, True], "day": [day, day]}
    assert listed(agony_rs.read(table(games))) == [("8", "7", day), ("8", str(2**62), day)]
    mail = {"from": ["a", "b"], "to": [["b", "c"], ["c"]]}
    assert listed(agony_rs.read(table(mail))) == [("a", "b"), ("a", "c"), ("b", "c")]


def test_nanoseconds_keep_their_zone(table):
    stamps = pd.to_datetime([10**18 + 1, 10**18 + 2]).tz_localize(TOKYO)
    columns = {"source": ["a", "b"], "target": ["b", "a"], "time": pd.Series(stamps)}
    assert agony_rs.read(table(columns)).es["time"] == list(stamps)


@pytest.mark.parametrize(
    "text",
    ["2024-01-31T10", "2024-01-31 10:30:15,5", "20240131T103015+0100", "2016-12-31T23:59:60Z"],
)
def test_iso_text_is_the_same_time_in_a_file_and_in_a_graph(read, text):
    graph = read(f"from;to;time\na;b;{text}")
    from_text = graph.agony_fluc(time=[text])
    assert from_text.at(graph.es["time"][0]).tolist() == [0, 1]
    assert graph.agony_fluc().at(text).tolist() == [0, 1]


def test_a_labelled_frame_is_a_matrix(listed):
    frame = pd.DataFrame(WINS, NAMES, NAMES)
    parquet = io.BytesIO(frame.iloc[::-1].to_parquet())
    games = pd.DataFrame([edge[:2] for edge in EDGES for _ in range(edge[2])])
    crossed = pd.crosstab(games[0].rename("winner"), games[1].rename("loser"))
    polars = pl.from_pandas(frame.reset_index())
    for matrix in (frame, frame.replace(0, np.nan), parquet, crossed, crossed.T, polars):
        assert sorted(listed(agony_rs.read(matrix))) == EDGES
    numbered = pd.DataFrame(WINS).iloc[::-1]
    assert sorted(listed(agony_rs.read(numbered)))[0] == ("0", "1", 4)


@pytest.mark.parametrize("array", [np.array, list, lambda x: np.ma.masked_equal(x, 0)])
def test_an_array_needs_its_layout(array, listed):
    with pytest.raises(TypeError, match='layout="matrix"'):
        agony_rs.read(array(WINS))
    graph = agony_rs.read(array(WINS), layout="matrix")
    assert listed(graph) == [("0", "1", 4), ("0", "2", 2), ("1", "0", 1), ("1", "2", 3)]


@pytest.mark.parametrize("size", [2, 600])
def test_a_matrix_of_any_size_keeps_every_cell(size):
    wins = np.random.default_rng(size).poisson(2 / size, (size, size))
    graph = agony_rs.read(wins, layout="matrix")
    found = np.zeros_like(wins)
    found[tuple(np.reshape(graph.get_edgelist(), (-1, 2)).astype(int).T)] = graph.es["weight"]
    assert (graph.vcount(), found.tolist()) == (size, wins.tolist())


@pytest.mark.parametrize("shape", [(3, 4), (4, 3), (3,), (2, 2, 2)])
def test_an_array_that_is_not_square_is_refused(shape):
    with pytest.raises(ValueError, match=r"matrix|rows and columns"):
        agony_rs.read(np.ones(shape), layout="matrix")


def test_an_index_of_dates_gives_the_times(listed):
    frame = pd.DataFrame({"winner": ["a"], "loser": ["b"]}, pd.to_datetime(["2024-01-31"]))
    assert listed(agony_rs.read(frame)) == [("a", "b", date(2024, 1, 31))]


@pytest.mark.skipif(not hasattr(pl, "Int128"), reason="this Polars has no Int128")
def test_integers_of_128_bits_are_exact(listed):
    frame = pl.DataFrame(
        {"source": [2**100, 1], "target": [1, 2], "time": [1, 2], "weight": [3, 4]},
        dict.fromkeys(["source", "target", "time", "weight"], pl.Int128),
    )
    assert listed(agony_rs.read(frame)) == [(str(2**100), "1", 1, 3), ("1", "2", 2, 4)]
    assert agony_rs.agony_fluc(frame).by_name(2**100) == {1: 0}


@pytest.mark.parametrize("call", [agony_rs.read, agony_rs.agony])
def test_a_repeated_column_name_is_named(call):
    with pytest.raises(ValueError, match="2 columns are called 'target'"):
        call(pd.DataFrame([[1, 2, 3]], columns=["source", "target", "target"]))


def test_a_subclass_of_timedelta_is_a_bin(company):
    class Span(timedelta):
        def __floordiv__(self, other):
            raise NotImplementedError

    expected = company.agony_fluc(bin="7D")
    for week in (Span(7), pd.Timedelta(days=7)):
        assert company.agony_fluc(bin=week) == expected


def test_a_series_per_vertex_goes_by_the_names_in_its_index(swap):
    before, after = {"ann": 0, "bob": 1, "cy": 2}, {"cy": 2, "bob": 0, "ann": 1}
    expected = agony_rs.ranks2change(swap, before, after)
    assert agony_rs.ranks2change(swap, pd.Series(before)[::-1], pd.Series(after)) == expected
    in_order = [pd.Series([0, 1, 2, 0]), pd.Series([1, 0, 2, 0], index=[9, 3, 5, 1])]
    assert agony_rs.ranks2change(swap, *in_order) == expected
    with pytest.raises(ValueError, match="'eve', which names no vertex"):
        agony_rs.ranks2change(swap, pd.Series(before | {"eve": 1}), after)
    with pytest.raises(ValueError, match="'ann' twice"):
        agony_rs.ranks2change(swap, pd.Series([0, 1], ["ann", "ann"]), after)


def test_a_series_goes_by_names_that_are_integers():
    games = pd.DataFrame({"source": [30, 10], "target": [10, 30], "time": [1, 2]})
    h = agony_rs.change2ranks(games, pd.Series({30: 2, 10: None}))
    assert h == agony_rs.change2ranks(games, {30: 2})


@pytest.mark.parametrize("unit", ["D", "M", "Q", "Q-MAR", "Y", "Y-JUN", "W", "W-MON", "W-SAT", "h"])
def test_a_period_is_its_start(unit):
    if unit == "Y-JUN":
        pytest.importorskip("pandas", "2.2", "earlier ones have no such period")
    periods = pd.period_range("2023-12-30", periods=3, freq=unit)
    frame = pd.DataFrame({"source": list("abc"), "target": list("bca"), "date": periods})
    # Without pandas, PyArrow sees numbers with a note. Another name for the type gives the same.
    note = {"ARROW:extension:name": "other", "ARROW:extension:metadata": f'{{"freq": "{unit}"}}'}
    fields = [
        ("source", pa.string()),
        ("target", pa.string()),
        pa.field("date", pa.int64(), metadata=note),
    ]
    bare = pa.table([list("abc"), list("bca"), periods.asi8], schema=pa.schema(fields))
    for given in (frame, io.BytesIO(frame.to_parquet()), as_parquet(bare)):
        assert list(map(pd.Timestamp, agony_rs.read(given).es["time"])) == list(periods.start_time)


def test_durations_are_seconds(table):
    spans = [timedelta(seconds=1.5), timedelta(days=15_000)]
    columns = {"source": ["a", "b"], "target": ["b", "c"], "time": spans}
    assert agony_rs.read(table(columns)).es["time"] == [1.5, 1_296_000_000]
    columns |= {"date": [date(2024, 1, 31)] * 2, "time": [timedelta(minutes=5)] * 2}
    assert agony_rs.read(table(columns)).es["time"] == [datetime(2024, 1, 31, 0, 5)] * 2


def test_an_unused_binary_column_does_no_harm(table, listed):
    columns = {"source": ["a"], "target": ["b"], "photo": [b"\xff\x00\xd8"]}
    assert listed(agony_rs.read(table(columns))) == [("a", "b")]


@pytest.mark.parametrize("zone", ["Europe/Oslo", "dateutil/Europe/Oslo"])
@pytest.mark.parametrize("kind", [None, "category", object])
def test_any_column_of_zoned_times_keeps_its_zone(zone, kind):
    if "dateutil" in zone:
        pytest.importorskip("pandas", "2.2", "the oldest cannot put times into this zone")
    times = pd.Series(pd.to_datetime(["2024-01-01", "2024-07-01", None])).dt.tz_localize(zone)
    frame = pd.DataFrame({"source": list("abc"), "target": list("bca")})
    frame["time"] = times.astype(kind or times.dtype)
    found = agony_rs.read(frame, skip_bad_rows=True).es["time"]
    assert [x.isoformat() for x in found] == [x.isoformat() for x in times[:2]]
    assert len(set(agony_rs.agony_fluc(frame[:2], bin="1Y").time)) == 1
