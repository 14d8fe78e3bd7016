"""What type checkers, editors and `help` make of the calls whose result depends on the times."""

import inspect
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import agony_rs

PROGRAM = """
from typing import assert_type

from agony_rs import Hierarchy, Moves, TemporalHierarchy, agony_auto, agony_ratings

g = object()
assert_type(agony_auto(g).moves(), Moves)
assert_type(agony_ratings(g).moves(), Moves)
assert_type(agony_auto(g, time="day", penalty="squared"), TemporalHierarchy)
assert_type(agony_ratings(g, time=[1, 2], bin="1W"), TemporalHierarchy)
assert_type(agony_auto(g, time=None, k=3), Hierarchy)
assert_type(agony_ratings(g, time=None), Hierarchy)
# Under --strict, an ignore that is not needed is an error.
agony_ratings(g, resolutoin=10)  # type: ignore[call-overload]
agony_ratings(g, penalty="agony")  # type: ignore[call-overload]
"""


def test_a_result_is_temporal_to_mypy_unless_time_is_none(tmp_path, monkeypatch):
    pytest.importorskip("mypy")
    monkeypatch.setenv("MYPYPATH", str(Path(agony_rs.__file__).parents[1]))
    if "site-packages" in agony_rs.__file__:  # It is found there without help.
        monkeypatch.delenv("MYPYPATH")
    # The types of other libraries would take ten times as long to read.
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\nstrict = True\nfollow_imports = silent\n"
        "[mypy-numpy.*,matplotlib.*,polars.*,narwhals.*,pyarrow.*,pandas.*,openpyxl.*]\n"
        "follow_imports = skip\nfollow_imports_for_stubs = True\n"
    )
    command = [sys.executable, "-m", "mypy", "-c", PROGRAM]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_ratings_show_the_options_of_auto_with_their_defaults():
    auto, ratings = (
        {name: option.default for name, option in inspect.signature(call).parameters.items()}
        for call in (agony_rs.agony_auto, agony_rs.agony_ratings)
    )
    assert ratings == auto | {"penalty": "logistic"}


@pytest.mark.parametrize("call", [agony_rs.agony_auto, agony_rs.agony_ratings])
def test_each_overload_has_every_option(call):
    overloads = typing.get_overloads(call)
    assert len(overloads) == 2
    for overload in overloads:
        hints = typing.get_type_hints(overload)
        [options] = typing.get_args(hints.pop("options"))
        assert {*hints, *options.__annotations__} == {*typing.get_type_hints(call)}
