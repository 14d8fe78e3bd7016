"""Results pickle as plain data, and old pickles keep opening."""

import pickle
import pickletools
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import igraph
import numpy as np
import pytest

import agony_rs


@pytest.mark.parametrize("method", ["agony", "agony_fluc"])
def test_a_loaded_result_is_the_same_and_proves_itself(company, method):
    h = getattr(company, method)(k=3, ties="bottom")
    loaded = pickle.loads(pickle.dumps(h))
    assert (list(loaded), loaded.names, str(loaded)) == (list(h), h.names, str(h))
    assert loaded.edge_agony.tolist() == h.edge_agony.tolist()
    assert loaded.verify()


def test_a_pickle_names_no_private_module_and_no_other_library(company):
    results = [company.agony(), company.agony_fluc(), agony_rs.gen_agony([0], [1], 1, 1)]
    data = pickle.dumps(results, protocol=3)
    named = [argument for code, argument, _ in pickletools.genops(data) if code.name == "GLOBAL"]
    assert named == ["agony_rs _restore"]


def test_wrong_ranks_in_a_pickle_do_not_verify(swap):
    h = swap.agony()
    state = h.__getstate__()
    dtype, ranks = state["rank"]
    forged = object.__new__(type(h))
    forged.__setstate__(state | {"rank": (dtype, bytes(len(ranks)))})
    assert not forged.verify()


def test_a_later_format_is_refused(swap):
    h = swap.agony()
    with pytest.raises(ValueError, match="Upgrade"):
        h.__setstate__(h.__getstate__() | {"version": 999})


def test_a_general_solution_of_format_1_still_opens():
    rank, flow, objective = pickle.loads(
        (Path(__file__).parent / "general-format-1.pickle").read_bytes()
    )
    assert (rank.tolist(), flow.tolist(), objective) == ([0, 2], [1, 1], 2)


def test_pickles_of_format_1_still_open():
    """The file holds the results of `swap`. Never write it again: users hold such files."""
    static, temporal = pickle.loads(
        (Path(__file__).parent / "results-format-1.pickle").read_bytes()
    )
    first, last = (datetime(2001, 10, day, tzinfo=ZoneInfo("Europe/Paris")) for day in (1, 4))
    assert (list(static), static.agony) == ([0, 1, 2, None], 8)
    assert (temporal["cy"], temporal.objective) == ({first: 2, last: 2}, 1)
    assert static.verify()
    assert temporal.verify()


def test_paths_tests_and_bootstraps_of_format_1_still_open():
    """As above: never write the file again."""
    path, test, bootstrap = pickle.loads(
        (Path(__file__).parent / "statistics-format-1.pickle").read_bytes()
    )
    assert (path.exact_lam, path.agony.tolist(), path.at(4).agony) == ((0, 4), [0, 8], 8)
    assert (test.null.tolist(), test.pvalue) == ([2.5, 2, 1, 1.5], 0.4)
    assert bootstrap["ann"] == {1: 0, 2: 0, 3: 1, 4: 1}
    assert bootstrap.cross_validation.best == 1.5


def test_pickles_of_format_2_still_open():
    """As above: never write the file again. In it, bob overtakes ann on 21 January; cy leaves."""
    stored = pickle.loads((Path(__file__).parent / "results-format-2.pickle").read_bytes())
    objectives = {"auto": 24.6, "logistic": 14.0984716, "own penalty": 40.5, "chosen": 24}
    for name, objective in (objectives | {"seg": 0, "eras": 0}).items():
        assert stored[name].objective == pytest.approx(objective)
        assert stored[name].verify()
    auto = stored["auto"]
    assert (auto.settings["lam"], auto.settings["bin"], auto.middle) == (12, "1D", 1)
    assert "absent after a silence of 3D" in auto.summary()
    assert 0.85 < auto.probability("bob", "ann", "2024-02-05") < 1  # It is read off the ranks now.
    assert auto.standings() == stored["standings"]
    assert stored["standings"].name.tolist() == ["bob", "ann"]
    assert stored["periods"].leaders.tolist() == [("bob",), ("bob",)]
    assert (stored["moves"].name[0], stored["moves"].q[0]) == ("bob", 0.0025)
    assert stored["chosen"].cross_validation.best == 12
    assert (stored["bootstrap"].mean.max(), stored["test"].pvalue) == (2, 0.25)
    assert stored["path"].fluctuation.tolist() == [2, 1, 0]
    assert stored["general"].rank.tolist() == [0, 2]
    assert all(str(result) for result in stored.values())


FORMAT_3 = Path(__file__).parent / "results-format-3.pickle"


def test_pickles_of_format_3_still_open():
    """As above: never write the file again. It has games with scores, two races and a matrix."""
    stored = pickle.loads(FORMAT_3.read_bytes())
    objectives = {"auto": 60.0768927, "points": 223.795822, "races": 1.64784884, "counts": 30}
    for name, objective in objectives.items():
        assert stored[name].objective == pytest.approx(objective)
        assert stored[name].verify()
    auto, points = stored["auto"], stored["points"]
    assert auto.effects == {"home": (1.22, pytest.approx(0.219147))}
    assert (auto.settings["margins"], auto.settings["chances"]["draws"]) == ("ignore", 0.202)
    assert all(words in auto.methods() for words in ("120 contests", "bins of 1W", "20D"))
    assert 0.9 < auto.probability("ann", "dee", home=1) > auto.probability("ann", "dee", home=-1)
    assert points.effects == {"home": (0.5, None), "rest": (0.25, None)}
    assert points.standings().won.sum() == 120
    assert "2 events" in stored["races"].methods()
    assert "105 contests" in stored["counts"].methods()
    standings, track = stored["standings"], stored["track"]
    assert standings == auto.standings(every="1mo", scale="elo")
    assert [round(getattr(standings, x)[0]) for x in ("low", "strength", "high")] == [
        1563,
        1657,
        1753,
    ]
    assert (track.position.tolist(), track.present.tolist()) == ([1, None], [True, False])
    assert (list(stored["bootstrap"]), stored["test"].pvalue) == ([0, 1, 2], 0.1)
    assert stored["backtest"].log_loss == pytest.approx(0.379857)
    assert all(str(result) for result in stored.values())


def test_pickles_of_format_3_open_without_pandas(run_python):
    code = "import pickle, sys; sys.modules['pandas'] = None; file = open(sys.argv[1], 'rb'); "
    code += "print(*pickle.load(file).values())"
    assert "Track: 2 rows" in run_python("-c", code, FORMAT_3).stdout


def test_pickles_of_format_4_still_open():
    """As above: never write the file again. It has games with scores, and a matrix of wins."""
    stored = pickle.loads((Path(__file__).parent / "results-format-4.pickle").read_bytes())
    ratings, order = stored["ratings"], stored["order"]
    assert ratings.verify()
    assert stored["levels"].verify()
    assert (ratings.settings["start"]["dee"], ratings.settings["chances"]["draws"]) == (-1, 0.246)
    assert ratings.outcomes("ann", "dee", home=1).win == pytest.approx(0.895, abs=0.002)
    assert stored["known"].name.tolist() == ["ann", "bob", "cy", "dee"]
    assert (list(order), order.upsets.tolist()) == ([0, 1, 2, 3], [3, 6, 7, 9, 10])
    assert stored["measures"]["steepness"] == pytest.approx(0.619358)
    assert (stored["test"].pvalue, stored["test"].z) == (0.5, pytest.approx(0.578647))
    assert stored["backtest"].log_loss == pytest.approx(0.556, abs=0.002)
    assert all(str(result) for result in stored.values())


def modules_in(result):
    found = pickletools.genops(pickle.dumps(result, protocol=3))
    return {argument.split()[0] for code, argument, _ in found if code.name == "GLOBAL"}


@pytest.mark.parametrize("library", ["pytz", "dateutil.tz"])
def test_a_pickle_has_no_scalars_of_numpy_and_no_zones_of_other_libraries(library):
    module = pytest.importorskip(library)
    zone = (module.timezone if library == "pytz" else module.gettz)("Europe/Paris")
    graph = igraph.Graph([(0, 1), (1, 0)], directed=True)
    graph.vs["name"] = [np.int64(7), np.str_("bob")]
    graph.es["time"] = [datetime(2024, month, 1, tzinfo=UTC).astimezone(zone) for month in (1, 7)]
    h = graph.agony_fluc(lam=np.float32(0.5), k=np.int64(3), bin=np.timedelta64(1, "D"))
    for result in (h, h.standings()):
        assert modules_in(result) <= {"agony_rs", "builtins", "datetime", "zoneinfo"}
    loaded = pickle.loads(pickle.dumps(h))
    assert (loaded.names, loaded["bob"]) == ([7, "bob"], h["bob"])
    assert loaded == h
    assert loaded.verify()
