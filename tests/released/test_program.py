"""A program written against the first release still prints what it printed then."""

from pathlib import Path

HERE = Path(__file__).parent


def test_a_released_program_gives_the_same_output(run_python):
    """Values stay exactly. A summary may gain lines, and the wording of accuracy may change."""
    recorded = (HERE / "output.txt").read_text("utf-8").splitlines()
    printed = run_python("-X", "utf8", HERE / "program.py").stdout.splitlines()

    def is_summary(line):
        return " ~ " in line

    values = [[line for line in lines if not is_summary(line)] for lines in (printed, recorded)]
    for now, then in zip(*values, strict=True):
        assert now == then
    lost = [line for line in recorded if line not in printed]
    assert [line for line in lost if " ~   held out " not in line] == []
