"""Bad input is refused with its cause and the first edge at fault; odd input just works."""

import math
from datetime import UTC, date, datetime, timedelta

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs

DAY, NOON = date(2001, 10, 1), datetime(2001, 10, 1, 12)


def third_is(bad, good):
    """Values for the edges of `swap`, of which edge 2 is the first at fault."""
    return [good, good, bad, good, bad, good]


@pytest.mark.parametrize(
    ("good", "bad", "error", "cause"),
    [
        (1, None, ValueError, "missing time"),
        (1, math.nan, ValueError, "missing time"),
        (1, -math.inf, ValueError, "infinite"),
        (2**70, math.nan, ValueError, "missing time"),
        (DAY, None, ValueError, "missing time"),
        (NOON, math.nan, ValueError, "missing time"),
        (np.datetime64(DAY), np.datetime64("NaT", "D"), ValueError, "missing time"),
        ("2001-10-01", " ", ValueError, "missing time"),
        ("2001-10-01", "10/01/2001", ValueError, "ISO 8601"),
        ("2001-10-01", "2001-02-30", ValueError, "ISO 8601"),
        ("2001-10-01", "1001894400", ValueError, "ISO 8601"),
        ("2001-10-01", "\ud800", ValueError, "ISO 8601"),
        ("2001-10-01", "2001-10-01T12:00[Europe/Paris]", ValueError, "ISO 8601"),
        (1, DAY, TypeError, "mixed"),
        (1, "2", TypeError, "mixed"),
        (DAY, NOON, TypeError, "mixed"),
        (1, [1], TypeError, "A time is a number"),
        (1, 1j, TypeError, "A time is a number"),
        (1, np.timedelta64(1, "s"), TypeError, "A time is a number"),
        (NOON, NOON.replace(tzinfo=UTC), ValueError, "zone-aware"),
        (NOON.replace(tzinfo=UTC), NOON, ValueError, "zone-aware"),
        ("2001-10-01T12:00", "2001-10-01T12:00Z", ValueError, "zone-aware"),
        (np.datetime64(1, "ns"), np.datetime64("1500-01-01"), ValueError, "1678"),
        (NOON.replace(tzinfo=UTC), datetime.fromisoformat("0001-01-01T00+05"), ValueError, "range"),
        ("2001-10-01T12:00:00.000000001", "1500-01-01", ValueError, "1678"),
    ],
)
def test_a_bad_time_is_named(swap, good, bad, error, cause):
    with pytest.raises(error, match=rf"edge 2 \(bob -> ann\) .*{cause}"):
        swap.agony_fluc(time=third_is(bad, good))


@pytest.mark.parametrize(
    ("bad", "error", "cause"),
    [
        (None, ValueError, "missing weight"),
        (math.nan, ValueError, "missing weight"),
        (math.inf, ValueError, "infinite"),
        (-2, ValueError, "weight -2.*reverse the edge"),
        ("3", TypeError, "must be a number"),
    ],
)
def test_a_bad_weight_is_named(swap, bad, error, cause):
    swap.es["weight"] = third_is(bad, 1)
    with pytest.raises(error, match=rf"edge 2 \(bob -> ann\) .*{cause}"):
        swap.agony()


def test_a_masked_value_is_missing(swap):
    with pytest.raises(ValueError, match=r"edge 2 .* missing weight"):
        swap.agony(weights=np.ma.masked_equal(third_is(7, 1), 7))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"time": "when"}, ValueError, "no edge attribute 'when'.*'time', 'weight'"),
        ({"weights": "w"}, ValueError, "no edge attribute 'w'.*'time', 'weight'"),
        ({"time": [1, 2]}, ValueError, "time has length 2, but there are 6 edges"),
        ({"weights": np.ones(7)}, ValueError, "weights has length 7"),
        ({"weights": np.ones((6, 1))}, ValueError, "one dimension"),
        ({"weights": 2}, TypeError, "weights must be a sequence"),
        ({"weights": dict.fromkeys(range(6), 1)}, TypeError, "weights must be a sequence"),
        ({"time": None}, TypeError, "time must be a sequence"),
        ({"lam": -1}, ValueError, "lam is -1"),
        ({"lam": math.nan}, ValueError, "lam is nan"),
        ({"lam": 10**400}, ValueError, "lam is too large"),
        ({"lam": [1]}, TypeError, "lam must be"),
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"k": 2.5}, ValueError, "k must be a whole number"),
        ({"k": "2"}, TypeError, "k must be a whole number"),
        ({"ties": "middle"}, ValueError, "ties must be"),
        ({"progress": "yes"}, TypeError, "progress must be"),
        ({"source": "from"}, TypeError, "columns of a data frame"),
        ({"bin": "1D"}, TypeError, "times are plain numbers"),
        ({"bin": 0}, ValueError, "positive"),
        ({"bin": math.nan}, ValueError, "positive"),
        ({"bin": [1]}, TypeError, "bin must be"),
        ({"time": [DAY] * 6, "bin": 7}, TypeError, "times are dates"),
        ({"time": [DAY] * 6, "bin": "1h"}, ValueError, "counted in days"),
        ({"time": [DAY] * 6, "bin": "1M"}, ValueError, "not understood"),
        ({"time": [DAY] * 6, "bin": "0D"}, ValueError, "positive"),
        ({"time": [DAY] * 6, "bin": "1.5mo"}, ValueError, "whole number of months"),
        ({"time": [DAY] * 6, "bin": "3000y"}, ValueError, "starts before"),
        ({"time": [NOON] * 6, "bin": "9" * 30 + "D"}, ValueError, "starts before"),
        ({"time": [NOON] * 6, "bin": timedelta(hours=-1)}, ValueError, "positive"),
    ],
)
def test_a_bad_option_is_named(swap, options, error, message):
    with pytest.raises(error, match=message):
        swap.agony_fluc(**options)


def test_an_undirected_graph_is_refused(swap):
    with pytest.raises(ValueError, match="undirected"):
        swap.as_undirected().agony()


@pytest.mark.parametrize("thing", [None, "mail.csv", [(0, 1)], np.zeros((2, 2))])
def test_what_is_no_graph_is_refused(thing):
    with pytest.raises(TypeError, match="expected a graph"):
        agony_rs.agony(thing)


@pytest.mark.parametrize("vertices", [0, 3])
@pytest.mark.parametrize("bin", [None, 5, "1D"])
def test_a_graph_without_edges_has_no_ranks(vertices, bin):
    g = igraph.Graph(n=vertices, directed=True)
    static, temporal = g.agony(), g.agony_fluc(bin=bin)
    assert list(static) == [None] * vertices
    assert list(temporal) == [{}] * vertices
    assert temporal.at("2001-10-01").tolist() == [-1] * vertices
    assert len(temporal.change_points()) == 0
    for h in (static, temporal):
        assert (h.agony, h.objective, h.levels, h.score, h.verify()) == (0, 0, 0, 1, True)
        assert "edges" in h.summary()
        assert (
            len(h.edge_agony) == len(h.to_pandas().dropna()) == len(h.to_polars().drop_nulls()) == 0
        )
        h.annotate(g)


def test_large_and_numpy_options_are_ordinary(swap):
    h = swap.agony_fluc(np.float32(1), k=10**30)
    assert list(h) == list(swap.agony_fluc(np.int64(1), k=np.uint8(9)))
    assert swap.agony_fluc(1e300).fluctuation == 0


@pytest.mark.parametrize("call", [agony_rs.agony, agony_rs.agony_fluc, agony_rs.agony_auto])
def test_a_frame_with_an_unused_column_of_results_gives_a_warning(call):
    rows = {"source": list("abc"), "target": list("bca"), "time": [1, 2, 3]}
    with pytest.warns(UserWarning, match="'winner' may say otherwise") as heard:
        call(pd.DataFrame(rows | {"winner": list("bba")}))
    assert [warning.filename for warning in heard] == [__file__]
    call(pd.DataFrame(rows | {"place": ["Oslo", "Rome", "Oslo"]}))
