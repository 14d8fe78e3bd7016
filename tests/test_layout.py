"""Imports point one way, along the flow of data."""

import ast
from pathlib import Path

import pytest

import agony_rs

PACKAGE = Path(agony_rs.__file__).parent
LAYERS = [
    "_files",
    "_contests",
    "_reading",
    "_problems",
    "_resampling",
    "_plots",
    "_results",
    "_methods",
]
LAYERS += ["datasets", "_public", "_plugin", "__init__", "_cli", "__main__"]
"""Each may import those before it. Any other module is a leaf, and imports only leaves."""


def height(part):
    return LAYERS.index(part) if part in LAYERS else -1


def imported_parts(folders, source):
    """The top-level parts of the package that the code imports, inside functions too."""
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            folder = ["agony_rs", *folders][: len(folders) + 2 - node.level] if node.level else []
            module = ".".join(filter(None, [*folder, node.module]))
            names = [f"{module}.{alias.name}" for alias in node.names]
        for package, part, *_ in (f"{name}.__init__".split(".") for name in names):
            if package == "agony_rs":
                is_module = (PACKAGE / part).is_dir() or any(PACKAGE.glob(f"{part}.*"))
                yield part if is_module else "__init__"


def wrong_way(path, source):
    part, folders = path.parts[0].removesuffix(".py"), path.parts[:-1]
    return [other for other in imported_parts(folders, source) if height(other) > height(part)]


def test_no_module_imports_a_later_layer():
    found = {}
    for path in PACKAGE.rglob("*.py"):
        if wrong := wrong_way(path.relative_to(PACKAGE), path.read_text("utf-8")):
            found[str(path.relative_to(PACKAGE))] = wrong
    assert not found


def test_every_folder_has_its_place_among_the_layers():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= set(LAYERS)


@pytest.mark.parametrize(
    "source",
    [
        "from agony_rs._results.result import Result",
        "def f():\n    import agony_rs._methods.fluc",
        "from agony_rs import Hierarchy",
        "import agony_rs",
        "from .._results import frames",
    ],
)
def test_an_import_that_points_the_wrong_way_is_noticed(source):
    assert wrong_way(Path("_resampling/folds.py"), source)
