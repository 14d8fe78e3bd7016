"""Adds the functions whose names start with `agony` to the graphs of igraph and graph-tool."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_LIBRARIES = ("igraph", "graph_tool")


def install() -> None:
    """Extends the libraries that are already imported, and the others as soon as they are."""
    sys.meta_path.insert(0, _ImportWatcher())
    # Another thread may be importing one, past our hook. It then holds the module's lock, even
    # before the module is listed, and importing it here waits until it is whole.
    under_way = getattr(sys.modules.get("_frozen_importlib"), "_module_locks", {})
    for name in _LIBRARIES:
        if name in sys.modules or name in under_way:
            with suppress(ImportError):
                _extend(import_module(name))


def _extend(library: ModuleType) -> None:
    if (graph_class := getattr(library, "Graph", None)) is not None:
        from agony_rs import _public

        for name in _public.__all__:
            if name.startswith("agony"):
                setattr(graph_class, name, getattr(_public, name))


class _ImportWatcher:
    """An import hook that lets the usual finders find a library, and extends it once loaded."""

    def __init__(self) -> None:
        self._searching = False

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _LIBRARIES or self._searching:
            return None
        self._searching = True  # Python holds its import lock here, so no other thread sees this.
        try:
            spec = find_spec(name)
        finally:
            self._searching = False
        if spec is not None and spec.loader is not None:
            spec.loader = _ExtendingLoader(spec.loader)  # type: ignore[assignment]
        return spec


class _ExtendingLoader:
    """Stands in for a library's own loader until the library runs, and then steps aside."""

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._loader
        if module.__spec__ is not None:
            module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _extend(module)
