"""The command among files, streams and signals: nothing is lost, half written or left behind."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from agony_rs._writing import table_files

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and file descriptors")
HOSTILE = "a\x1b[2J\x9b\x7fb"


def test_the_input_is_never_overwritten(run, mail, monkeypatch):
    before = Path("mail.csv").read_bytes()
    os.symlink("mail.csv", "soft.csv")
    os.link("mail.csv", "hard.csv")
    with open("mail.csv") as file:
        monkeypatch.setattr(sys, "stdin", file)
        for line in (
            "mail.csv -o ./mail.csv",
            "mail.csv -o soft.csv",
            "mail.csv -o hard.csv",
            "-o mail.csv",
        ):
            assert "is the input" in run(f"static {line}")[2]
    assert Path("mail.csv").read_bytes() == before


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_leaves_the_old_file_and_no_other(run, mail, monkeypatch, failure):
    def half(columns, own):
        yield "vertex,rank\n"
        raise failure

    monkeypatch.setattr(table_files, "csv_text", half)
    Path("out.csv").write_text("old")
    assert run("static mail.csv -o out.csv")[0] in (1, 130)
    assert Path("out.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["mail.csv", "out.csv"]


def test_standard_input_and_output_are_utf8_in_any_locale(process):
    command = process("static", stdin=subprocess.PIPE)
    out, _ = command.communicate("from,to\nZoë,张".encode())
    assert (command.returncode, out.decode()) == (0, "vertex,rank\nZoë,0\n张,1\n")


def test_a_closed_pipe_is_quiet(process, mail):
    reader, writer = os.pipe()
    os.close(reader)
    command = process("fluc mail.csv", stdout=writer)
    os.close(writer)
    assert (command.communicate()[1], command.returncode) == (b"", 141)


@pytest.mark.parametrize("flag", ["-o out.csv", "--plot out.svg"])
def test_a_read_only_file_is_not_replaced(run, mail, flag):
    (path := Path(flag.split()[1])).write_text("old")
    path.chmod(0o444)
    status, _, err = run(f"static mail.csv {flag}")
    assert (status, "is read-only" in err, path.read_text()) == (1, True, "old")


@posix
@pytest.mark.parametrize(
    ("line", "closed", "status", "out", "err"),
    [
        ("static in.csv", 2, 0, "vertex,rank\na,0\nb,1\n", ""),
        ("static absent.csv", 2, 1, "", ""),
        ("static in.csv", 1, 1, "", "agony-rs: error: Standard output is closed."),
        ("static in.csv -o out.csv", 1, 0, "", "Read 1 rows"),
    ],
)
def test_a_closed_stream_gives_no_traceback(process, save, line, closed, status, out, err):
    save("in.csv", [("a", "b", 1)])
    command = process(line, preexec_fn=lambda: os.close(closed), text=True)
    printed, said = command.communicate()
    assert (command.returncode, printed, said[: len(err)]) == (status, out, err)
    assert "Traceback" not in said


def test_the_table_is_whole_if_nobody_reads_the_summary(process, save):
    save("in.csv", [("a", "b", 1)])
    reader, writer = os.pipe()
    os.close(reader)
    command = process("static in.csv --progress", stderr=writer)
    os.close(writer)
    assert (command.communicate()[0], command.returncode) == (b"vertex,rank\na,0\nb,1\n", 0)


@posix
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", -15), ("SIGHUP", -1), ("SIGINT", 130)])
def test_a_signal_during_a_write_leaves_nothing(process, save, tmp_path, name, status):
    save("in.csv", [("a", "b", 1)])
    code = f"""import os, signal, sys
from agony_rs._cli import main
from agony_rs._writing import table_files
def half(columns, own):
    yield "vertex,rank"
    os.kill(os.getpid(), signal.{name})
table_files.csv_text = half
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
sys.exit(main.main())
"""
    command = process("static in.csv -o out.csv", program=["-c", code])
    assert (command.communicate(), command.returncode) == ((b"", b""), status)
    assert os.listdir(tmp_path) == ["in.csv"]


@pytest.mark.parametrize(
    "line",
    [
        "static in.csv",
        "fluc in.csv --at 1",
        "periods in.csv --every 1 --lam 1",
        "fluc in.csv --presence stays.csv",
        "static in.csv -o out.graphml",
        "static bad.csv",
        f"static {HOSTILE}.csv",
        f"static in.csv {HOSTILE}",
    ],
    ids=ascii,
)
def test_a_terminal_gets_no_control_character(run, save, monkeypatch, line):
    save("in.csv", [(HOSTILE, "c", 1), (HOSTILE, "c", 2)])
    Path("bad.csv").write_text(f"from,to,weight\na,b,1\na,b,{HOSTILE}", "utf-8")
    Path("stays.csv").write_text("name,start,end\nc,1,2\n")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = "".join(run(line)[1:])
    assert r"a\x1b[2J\x9b\x7fb" in shown
    assert not set(shown) & set("\x1b\x9b\x7f")


def test_a_pipe_gets_names_as_they_are(run, save):
    save("in.csv", [(HOSTILE, "c", 1)])
    assert HOSTILE in run("static in.csv")[1]


def test_ranking_a_table_imports_numpy_and_no_other_package(process, mail):
    code = """import sys, numpy
before = set(sys.modules)
from agony_rs._cli.main import main
main()
print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    command = process("fluc mail.csv -o out.graphml", program=["-c", code], text=True)
    assert set(command.communicate()[0].split()) <= {"agony_rs", "numpy"}
    assert command.returncode == 0
