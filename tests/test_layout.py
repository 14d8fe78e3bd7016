"""Imports point one way, along the flow of data."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import agony_rs

PACKAGE = Path(agony_rs.__file__).parent
LAYERS = [
    "_files",
    "_contests",
    "_reading",
    "_problems",
    "_ratings",
    "_resampling",
    "_record",
    "_plots",
    "_writing",
    "_page",
    "_results",
    "_lookup",
    "_methods",
    "datasets",
    "_public",
    "_plugin",
    "__init__",
    "_cli",
    "__main__",
]
"""Each may import those before it. Any other module is a leaf, and imports only leaves."""


def height(part):
    return LAYERS.index(part) if part in LAYERS else -1


def imported_names(folders, source):
    """The full names of all that the code imports, in functions and under TYPE_CHECKING too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            folder = ["agony_rs", *folders][: len(folders) + 2 - node.level] if node.level else []
            module = ".".join(filter(None, [*folder, node.module]))
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imported_parts(folders, source):
    """The top-level parts of the package that the code imports."""
    for name in imported_names(folders, source):
        package, part, *_ = f"{name}.__init__".split(".")
        if package == "agony_rs":
            is_module = (PACKAGE / part).is_dir() or any(PACKAGE.glob(f"{part}.*"))
            yield part if is_module else "__init__"


def circle(sources):
    """Some modules that import each other, among these sources by their paths; else None."""
    paths = {
        ".".join(["agony_rs", *path.with_suffix("").parts]).removesuffix(".__init__"): path
        for path in sources
    }
    paths.pop("agony_rs", None)  # Every module lies within it, and the layers govern its own code.
    imports = {
        module: {
            name if name in paths else name.rpartition(".")[0]
            for name in imported_names(path.parts[:-1], sources[path])
        }
        for module, path in paths.items()
    }
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1]
    return None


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


def test_no_modules_import_each_other_in_a_circle():
    sources = {path.relative_to(PACKAGE): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
    assert circle(sources) is None


@pytest.mark.parametrize(
    "back",
    [
        "from agony_rs._record.a import x",
        "if TYPE_CHECKING:\n    from . import a",
        "def f():\n    import agony_rs._record.a",
    ],
)
def test_a_circle_inside_a_folder_is_noticed(back):
    sources = {Path("_record/a.py"): "from .b import x", Path("_record/b.py"): back}
    assert set(circle(sources)) == {"agony_rs._record.a", "agony_rs._record.b"}
