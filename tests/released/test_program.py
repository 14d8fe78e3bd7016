"""Programs written against earlier releases still get the values that they got then."""

from pathlib import Path

import pytest

HERE = Path(__file__).parent


def agrees(now, then):
    """Values stay exactly, but a graph may gain attributes."""
    if now == then or " attributes = " not in then:
        return now == then
    now, then = (eval(line.partition(" = ")[2], {"nan": "nan"}) for line in (now, then))
    return now.items() >= then.items()


@pytest.mark.parametrize("program", ["first", "second", "third"])
def test_a_released_program_gets_the_same_values(run_python, program):
    recorded = (HERE / f"{program}.txt").read_text("utf-8").splitlines()
    printed = run_python("-X", "utf8", HERE / f"{program}.py").stdout.splitlines()
    assert [pair for pair in zip(printed, recorded, strict=True) if not agrees(*pair)] == []


def test_only_further_attributes_are_let_through():
    then = "g attributes = {'weight': [1]}"
    assert agrees("g attributes = {'home': [0], 'weight': [1]}", then)
    assert not agrees("g attributes = {'home': [0], 'weight': [2]}", then)
    assert not agrees("g attributes = {'home': [0]}", then)
    assert not agrees("table = {'a': 1, 'b': 2}", "table = {'a': 1}")
