"""How a solve behaves in its process: imports, Ctrl-C, threads, forks and the progress bar."""

import doctest
import gc
import io
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import agony_rs
from agony_rs import _progress
from agony_rs._extras import require

NO_PLOTS = "import sys; sys.modules['matplotlib'] = None\n"
"""igraph imports matplotlib if it can, which takes ten times as long as all else."""
NOISE = """
import igraph, numpy as np, agony_rs
def noise(edges):
    random = np.random.default_rng(0)
    g = igraph.Graph(n=edges // 100, directed=True)
    g.add_edges(random.integers(g.vcount(), size=(edges, 2)).tolist())
    g.es["time"] = random.integers(1000, size=edges).tolist()
    return g
"""
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")


def test_importing_brings_in_no_other_package(run_python):
    code = (
        "import sys, numpy; before = set(sys.modules); from agony_rs import *\n"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before})"
    )
    imported = set(run_python("-c", code).stdout.split())
    assert imported - set(sys.stdlib_module_names) <= {"agony_rs", "numpy"}


@pytest.mark.parametrize("imports", ["agony_rs, igraph", "igraph, agony_rs"])
def test_igraph_gains_the_methods_and_keeps_its_own_loader(imports, run_python):
    code = f"""import {imports}
print(list(igraph.Graph([(1, 0)], directed=True).agony()))
print(type(igraph.__loader__).__name__, igraph.__spec__.loader is igraph.__loader__)
"""
    assert run_python("-c", NO_PLOTS + code).stdout == "[1, 0]\nSourceFileLoader True\n"


@posix
def test_ctrl_c_stops_a_solve_and_the_next_one_works(run_python):
    # The bar is moved only while Rust is at work, so the signal cannot arrive anywhere else.
    code = """
import os, signal, tqdm
sent = []
def update(bar, steps):
    if not sent:
        sent.append(os.kill(os.getpid(), signal.SIGINT))
tqdm.tqdm.update = update
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    noise(600_000).agony_fluc(5, progress=True)
except KeyboardInterrupt:
    print("stopped", noise(1000).agony_fluc().verify())
"""
    assert run_python("-c", NO_PLOTS + NOISE + code).stdout == "stopped True\n"


@posix
def test_a_process_forked_after_a_solve_can_solve(run_python):
    code = """
import os, signal, agony_rs
g = agony_rs.datasets.company()
solve = lambda: (g.agony_fluc().objective, g.agony_seg(effort=0.1).agony)  # The second on threads.
expected = solve()
if (child := os.fork()) == 0:
    signal.alarm(60)
    os._exit(solve() != expected)
print(os.waitpid(child, 0)[1])
"""
    assert run_python("-c", NO_PLOTS + code).stdout == "0\n"


def test_threads_can_solve_one_graph_at_once(company):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda lam: company.agony_fluc(lam).objective, range(8)))
    assert found == [company.agony_fluc(lam).objective for lam in range(8)]


@pytest.mark.parametrize("enabled", [False, True])
def test_the_garbage_collector_is_left_as_it_was(swap, enabled):
    (gc.enable if enabled else gc.disable)()
    swap.agony()
    assert gc.isenabled() == enabled


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("progress", "stream", "patience", "shown"),
    [
        (None, Terminal, 0, True),
        (None, Terminal, 60, False),
        (None, io.StringIO, 0, False),
        (False, Terminal, 0, False),
        (True, io.StringIO, 60, True),
    ],
)
def test_a_bar_appears_on_long_work_that_someone_watches(
    progress, stream, patience, shown, monkeypatch
):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(_progress, "PATIENCE", patience)
    with _progress.progress_bar(progress, "work", "draws") as report:
        if report:
            report(1, 4)
    assert "4/4" in sys.stderr.getvalue() if shown else not sys.stderr.getvalue()


def test_a_solve_prints_only_the_bar_that_was_asked_for(swap, capsys):
    swap.agony_fluc()
    assert capsys.readouterr() == ("", "")
    swap.agony_fluc(progress=True)
    out, err = capsys.readouterr()
    assert (out, "100%" in err) == ("", True)


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(ImportError, match=r'needs rdata.*pip install "\.\[datasets\]"'):
        require("rdata.parser", "datasets")


@pytest.mark.parametrize("name", ["agony", "agony_fluc", "gen_agony"])
def test_the_examples_in_docstrings_hold(name):
    [examples] = doctest.DocTestFinder().find(getattr(agony_rs, name), globs={})
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > failed == 0
