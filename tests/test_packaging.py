"""The lists of dependencies, and the places that state the version, agree with each other."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import agony_rs

ROOT = Path(__file__).parents[1]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())
EXTRAS = SETTINGS["project"]["optional-dependencies"]


def test_the_extra_all_is_the_sum_of_the_others():
    others = {need for extra, needs in EXTRAS.items() if extra != "all" for need in needs}
    assert set(EXTRAS["all"]) == others


def test_the_lock_file_pins_every_dependency():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pinned = {canonicalize_name(Requirement(line).name) for line in lines if "==" in line}
    needs = (
        SETTINGS["project"]["dependencies"] + EXTRAS["all"] + SETTINGS["dependency-groups"]["dev"]
    )
    assert {canonicalize_name(Requirement(need).name) for need in needs} <= pinned, "run make lock"


def test_python_and_rust_have_one_version():
    crate = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]
    assert agony_rs.__version__ == crate["version"]
