"""One seed gives one result, wherever the draws run and in whatever order the edges come."""

import os
import pickle
import signal
import sys
import threading
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor

import igraph
import numpy as np
import pytest

import agony_rs


def outcomes(g, **options):
    """What each call that makes draws gives, free of the numbering of vertices."""
    tests = (
        g.agony_test(0.2, null=n, draws=9, **options) for n in ("direction", "time", "dyad_time")
    )
    bootstrap = g.agony_bootstrap(0.2, draws=9, **options)
    return [
        g.agony_fluc("auto", folds=2, **options).cross_validation.accuracy.tolist(),
        *(test.null.tolist() for test in tests),
        sorted(bootstrap.to_polars().rows()),
    ]


@pytest.fixture(scope="module")
def graph():
    g = agony_rs.datasets.company(people=14, days=20, messages=400, noise=0.2)
    g.es["weight"] = (np.random.default_rng(0).integers(4, size=400) / 10).tolist()
    return g


@pytest.fixture(scope="module")
def expected(graph):
    return outcomes(graph, seed=7)


def test_another_seed_gives_other_draws(graph, expected):
    assert all(a != b for a, b in zip(outcomes(graph, seed=8), expected, strict=True))


def test_the_order_of_edges_and_vertices_changes_nothing(graph, expected):
    rows = [(*graph.vs[e.tuple]["name"], e["time"], e["weight"]) for e in graph.es]
    rows = [rows[i] for i in np.random.default_rng(0).permutation(len(rows))]
    shuffled = igraph.Graph.TupleList(rows, directed=True, edge_attrs=["time", "weight"])
    assert shuffled.vs["name"] != graph.vs["name"]
    assert outcomes(shuffled, seed=7) == expected


@pytest.mark.parametrize("threads", ["1", "5"])
def test_the_number_of_threads_changes_nothing(graph, expected, monkeypatch, threads):
    monkeypatch.setenv("RAYON_NUM_THREADS", threads)
    assert outcomes(graph, seed=7) == expected


def test_a_dask_cluster_gives_the_local_result_from_few_tasks(graph, expected):
    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=http, **loopback) as local,
        Client(local) as client,
    ):
        assert os.getpid() not in client.run(os.getpid).values()

        def tasks_run():
            return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

        graph.agony_bootstrap(draws=100, executor=client.get_executor())
        assert tasks_run() == 4
        assert outcomes(graph, seed=7, executor=client.get_executor()) == expected
        with pytest.raises(TypeError, match=r"Pass client.get_executor\(\)"):
            graph.agony_test(executor=client)


class Wire(Executor):
    """Runs each task from its pickle, and counts the bytes."""

    sent = 0

    def submit(self, *task):
        message = pickle.dumps(task)
        self.sent += len(message)
        function, *arguments = pickle.loads(message)
        future = Future()
        future.set_result(function(*arguments))
        return future


@pytest.mark.parametrize("call", [agony_rs.agony_test, agony_rs.agony_bootstrap])
def test_more_draws_send_no_more_edges(graph, call):
    few, many = Wire(), Wire()
    call(graph, draws=40, executor=few)
    call(graph, draws=240, executor=many)
    assert 0 < many.sent == few.sent


def test_the_executor_stays_usable(graph):
    with ThreadPoolExecutor(1) as pool:
        graph.agony_test(draws=8, executor=pool)
        assert pool.submit(abs, -1).result() == 1


@pytest.mark.parametrize("error", [MemoryError, CancelledError])
def test_one_lost_task_is_raised_and_cancels_the_rest(graph, error):
    futures = []

    class Stuck(Executor):
        def submit(self, *task):
            futures.append(future := Future())
            if len(futures) == 2:
                future.cancel() if error is CancelledError else future.set_exception(error())
            return future

    with pytest.raises(error):
        graph.agony_bootstrap(executor=Stuck())
    assert all(future.cancelled() for future in [futures[0], *futures[2:]])


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_draws_and_their_threads(company):
    before = threading.active_count()
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            company.agony_test(draws=10**8)
    finally:
        timer.join()
        signal.signal(signal.SIGINT, usual)
    assert threading.active_count() == before


def test_a_bar_counts_the_solves(graph, capsys):
    graph.agony_bootstrap(draws=12, progress=True)
    assert "12/12" in capsys.readouterr().err
