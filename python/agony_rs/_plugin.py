"""Adds our functions as methods to the graph classes of igraph and graph-tool."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

import igraph

from agony_rs._methods.bootstrap import agony_bootstrap
from agony_rs._methods.changes import agony_eras, agony_seg
from agony_rs._methods.fluc import agony_fluc
from agony_rs._methods.path import agony_path
from agony_rs._methods.permutation import agony_test
from agony_rs._methods.static import agony

METHODS = (
    agony,
    agony_fluc,
    agony_seg,
    agony_eras,
    agony_path,
    agony_test,
    agony_bootstrap,
)


def install() -> None:
    """Extends igraph now, and graph-tool as soon as the user has imported it."""
    _extend(igraph)
    if (graph_tool := sys.modules.get("graph_tool")) is not None:
        _extend(graph_tool)
    else:
        sys.meta_path.insert(0, _GraphToolWatcher())


def _extend(library: ModuleType) -> None:
    if (graph_class := getattr(library, "Graph", None)) is not None:
        for method in METHODS:
            setattr(graph_class, method.__name__, method)


class _GraphToolWatcher:
    """An import hook that lets the usual finders find graph-tool, and extends it once loaded."""

    def __init__(self) -> None:
        self._searching = False

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != "graph_tool" or self._searching:
            return None
        self._searching = True
        try:
            spec = find_spec(name)
        finally:
            self._searching = False
        if spec is not None and spec.loader is not None:
            spec.loader = _ExtendingLoader(spec.loader)  # type: ignore[assignment]
        return spec


class _ExtendingLoader:
    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        _extend(module)
