"""Workbooks, Parquet and graph files; and files that are damaged or too large."""

import gzip
import io
import pickle
import sys
import zipfile
from datetime import UTC, date, datetime, time, timedelta
from uuid import UUID

import igraph
import networkx as nx
import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest

import agony_rs
from agony_rs._files import limits

pytestmark = pytest.mark.filterwarnings("ignore:Some names differ only in the width")

TABLE = [["Winner", "Loser", "Date", "Time"], ["007", 7, date(2024, 1, 31), time(8, 25)]]
EDGE = ("007", "7", datetime(2024, 1, 31, 8, 25))


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def parquet(**columns):
    data = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), data, row_group_size=2)
    return data.getvalue()


def test_a_workbook_is_read_from_the_sheet_with_the_edges(edges):
    shifted = [["Fights"], [], *([None, *row] for row in TABLE)]
    data = workbook(Notes=[["Read me"]], Data=shifted, Empty=[])
    assert edges(data) == edges(gzip.compress(data)) == [EDGE]


def test_two_sheets_of_edges_need_a_choice(edges):
    data = workbook(Spring=[["from", "to"], ["a", "b"]], Autumn=TABLE)
    with pytest.raises(ValueError, match=r"sheet=.*'Spring', 'Autumn'"):
        edges(data)
    assert edges(data, sheet="Autumn") == edges(data, sheet=1) == [EDGE]
    with pytest.raises(ValueError, match="no sheet 'Winter'"):
        edges(data, sheet="Winter")


def test_a_bad_row_of_a_workbook_has_its_number_in_the_sheet(edges):
    with pytest.raises(ValueError, match="Row 5 has nothing in column 'Loser'"):
        edges(workbook(Data=[[], *TABLE, [], ["a", None, date(2024, 1, 31), time(9)]]))


def saved(book):
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("row", [["#REF!", "#REF!", "#N/A"], ["a", "b", "#N/A"]])
def test_an_error_cell_is_no_empty_cell(edges, row):
    with pytest.raises(ValueError, match=r"Row 3 has '#(REF!|N/A)'"):
        edges(workbook(Data=[["winner", "loser", "draw"], ["a", "b", None], row]))


def test_a_workbook_may_count_days_from_1904(edges):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.active.append(["from", "to", "day", "date"])
    book.active.append(["a", "b", date(2024, 1, 31), 43_860])
    expected = [("a", "b", date(2024, 1, 31))]
    assert edges(saved(book), time="day") == edges(saved(book), time="date") == expected


def test_an_empty_cell_with_a_format_does_not_enlarge_the_sheet(edges):
    book = openpyxl.Workbook()
    for row in TABLE:
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.0"
    assert edges(saved(book)) == [EDGE]


def test_networkx_may_write_weights_of_mixed_type(edges):
    graph = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 0.5})])
    assert edges("\n".join(nx.generate_graphml(graph))) == [("a", "b", 2), ("b", "c", 0.5)]


def test_parquet_values_mean_what_they_would_in_text(edges):
    moments = [datetime(2024, 1, 31, hour, tzinfo=UTC) for hour in (1, 2, 3)]
    data = parquet(
        tags=[[1], [], None],
        source=pa.array(["007", "na", "a\0"]).dictionary_encode(),
        target=[7.0, 1e15, 7.0],
        time=pa.array(moments, pa.timestamp("ns", "UTC")),
        weight=pa.array([0.1, 1.234, 2], pa.float32()),
    )
    ends = [("007", "7"), ("na", "1000000000000000"), ("a", "7")]
    expected = [(*x, t, w) for x, t, w in zip(ends, moments, [0.1, 1.234, 2], strict=True)]
    assert edges(data) == edges(gzip.compress(data)) == expected


def test_a_null_in_parquet_is_a_bad_row(edges):
    with pytest.raises(ValueError, match="Row 3 has nothing in column 'target'"):
        edges(parquet(source=[1, 2, 3], target=["a", "b", None]))


@pytest.mark.parametrize(
    ("module", "data"),
    [("pyarrow", b"PAR1PAR1"), ("python_calamine", workbook(Data=TABLE))],
    ids=["parquet", "xlsx"],
)
def test_a_missing_extra_says_what_to_install(read, monkeypatch, module, data):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ModuleNotFoundError, match=r'pip install ".\[files\]"'):
        read(data)


@pytest.fixture
def graph():
    return igraph.Graph(
        n=4,
        edges=[(0, 1), (1, 2)],
        directed=True,
        vertex_attrs={"name": ["ann", "007", "cy", "alone"], "age": [1, 2, 3, 4]},
        edge_attrs={"weight": [2, -1.5], "time": ["2024-01-31", "2024-02-01"], "kind": ["x", "y"]},
    )


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_a_graph_file_keeps_its_vertices_and_attributes(graph, listed, tmp_path, suffix):
    graph.write(str(path := tmp_path / f"g.{suffix}"))
    loaded = agony_rs.read(io.BytesIO(gzip.compress(path.read_bytes())), negative="reverse")
    assert listed(loaded) == [
        ("ann", "007", date(2024, 1, 31), 2),
        ("cy", "007", date(2024, 2, 1), 1.5),
    ]
    assert (loaded.vs["name"], loaded.vs["age"]) == (graph.vs["name"], [1, 2, 3, 4])
    assert agony_rs.read(path, negative="drop").es["kind"] == ["x"]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("g.net", '*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n2 1 3\n', ("b", "a", 3)),
        ("g.ncol", "b a 3\n", ("b", "a", 3)),
        ("g.lgl", "# b\na 3\n", ("b", "a", 3)),
        ("g.dl", "DL n=2\nformat=edgelist1\nlabels:\na,b\ndata:\n2 1 3\n", ("b", "a", 3)),
        ("g.dimacs", "p max 2 1\nn 1 s\nn 2 t\na 2 1 3\n", ("1", "0")),
        ("g.adj", "0 0\n1 0\n", ("1", "0")),
    ],
)
def test_the_plain_graph_formats_are_directed(listed, tmp_path, name, text, expected):
    (tmp_path / name).write_text(text)
    assert listed(agony_rs.read(tmp_path / name)) == [expected]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no rows"),
        (b"% sym unweighted\n1 2", "undirected"),
        (b"% bip unweighted\n1 2", "bipartite"),
        (b"graph [ node [ id 0 ] ]", "undirected"),
        (b"*Vertices 2\n*Edges\n1 2\n*Arcs\n2 1\n", "undirected"),
        (b"*Vertices 999999999\n", "limit"),
        (b"DL n=2\nformat=edgelist1\nlabels:\na,b\ndata:\n2 13\n", "cannot be read as dl"),
        (workbook(Data=TABLE).replace(b"docProps", b"", 1), "cannot be unpacked"),
        (b"<graphml><graph", "cannot be read as graphml"),
        (b'[{"source": "a", "target": "b"}', "not valid JSON"),
        (pickle.dumps(igraph.Graph(1)), "not text"),
        (gzip.compress(b"from,to\na,b")[:-5], "cannot be unpacked"),
        (workbook(Data=TABLE)[:-50], "cannot be unpacked"),
        (b"PAR1 nothing PAR1", "cannot be read as Parquet"),
        (b"a b {'weight': 2, 'time': 3}\n", "NetworkX"),
        (parquet(source=["ann"], target=["b"]).replace(b"ann", b"a\xcbn"), "as Parquet"),
        (b"a b 21e308", "could be a time"),
        (b"a," * 3000, "2,000 columns"),
        (b"a," * 2**20, "bytes in one line"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(read, data, message):
    with pytest.raises(ValueError, match=message):
        read(data)


def test_the_limit_is_on_the_unpacked_size(read, monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 100_000)
    text = b"from,to\n" + b"a,b\n" * 30_000
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("edges.csv", text)
    repeated = io.BytesIO()
    pyarrow.parquet.write_table(pa.table({"from": ["x" * 1000] * 200, "to": [1] * 200}), repeated)
    for data in (text, gzip.compress(text), archive.getvalue(), repeated.getvalue()):
        with pytest.raises(ValueError, match="more than 100,000 bytes when unpacked"):
            read(data)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 2)
    for data in (b"1 2\n2 3\n3 4", parquet(source=[1, 2, 3], target=[2, 3, 4])):
        with pytest.raises(ValueError, match="more than 2 "):
            read(data)


def test_one_far_cell_does_not_take_all_memory(read):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1000000"] = "from", "x"
    book.save(data)
    with pytest.raises(ValueError, match="cells in the used range"):
        read(data.getvalue())


def test_a_note_below_a_matrix_is_no_vertex(tmp_path):
    path = tmp_path / "wins.csv"
    path.write_text(",ann,bob,cy\nann,,4,0\nbob,1,,0\ncy,0,0,\nSource: field notes,,,\n")
    assert agony_rs.read(path).vs["name"] == ["ann", "bob", "cy"]


def test_igraph_is_extended_while_another_thread_imports_it(run_python):
    program = """
import sys, threading, time
from importlib.machinery import SourceFileLoader
usual, started = SourceFileLoader.exec_module, threading.Event()
def slow(loader, module):
    if loader.name == "igraph":
        started.set()
        time.sleep(0.3)
    return usual(loader, module)
SourceFileLoader.exec_module = slow
thread = threading.Thread(target=__import__, args=["igraph"])
thread.start()
started.wait()
import agony_rs
thread.join()
print(hasattr(sys.modules["igraph"].Graph, "agony"))
"""
    assert run_python("-c", program).stdout.strip() == "True"


def test_a_duration_in_a_workbook_may_have_days(edges):
    lengths = [timedelta(hours=2), timedelta(days=1), timedelta(days=5, seconds=61)]
    rows = [["winner", "loser", "time"], *(["a", "b", length] for length in lengths)]
    assert [edge[2] for edge in edges(workbook(Log=rows))] == [x.total_seconds() for x in lengths]


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="this PyArrow cannot write UUIDs")
def test_uuids_in_parquet_are_spelled_as_usual(edges):
    one, other = UUID(int=1), UUID(int=2**127)
    ends = [pa.array([x.bytes], pa.uuid()) for x in (one, other)]
    assert edges(parquet(source=ends[0], target=ends[1])) == [(str(one), str(other))]
