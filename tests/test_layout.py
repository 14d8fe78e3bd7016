"""Imports point one way, along the flow of data, and a name stands for one thing."""

import ast
import re
from collections import Counter
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import agony_rs

PACKAGE = Path(agony_rs.__file__).parent
SOURCES = {path.relative_to(PACKAGE): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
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
"""Each may import those before it. Any other module is a leaf, and imports only leaves.

`_record` has what a result knows, below the pictures, files and pages that read it. The public
classes of `_results` come after those, since their methods draw and write.
"""


def height(part):
    return LAYERS.index(part) if part in LAYERS else -1


@cache
def classes_and_imports(source):
    kinds = ast.ClassDef | ast.Import | ast.ImportFrom
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, kinds)]


def imported_names(folders, source):
    """The full names of all that the code imports, in functions and under TYPE_CHECKING too."""
    for node in classes_and_imports(source):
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
    found = {str(path): wrong_way(path, source) for path, source in SOURCES.items()}
    assert {path: wrong for path, wrong in found.items() if wrong} == {}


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
    assert circle(SOURCES) is None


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


def repeated(names):
    return [name for name, count in Counter(names).items() if count > 1]


def test_no_two_files_share_a_name():
    assert repeated(path.name for path in SOURCES) == ["__init__.py"]


def class_names():
    nodes = (node for source in SOURCES.values() for node in classes_and_imports(source))
    return [node.name for node in nodes if isinstance(node, ast.ClassDef)]


def test_no_two_classes_share_a_name():
    assert "Standings" in class_names()
    assert repeated(class_names()) == []


def test_no_type_alias_has_the_name_of_a_class():
    alias = re.compile(r"^([A-Z][a-z]\w*)(?:: TypeAlias)? =", re.MULTILINE)
    aliases = {name for source in SOURCES.values() for name in alias.findall(source)}
    assert "Column" in aliases
    assert aliases & set(class_names()) == set()
