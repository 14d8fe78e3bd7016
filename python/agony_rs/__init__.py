"""Who stands above whom in a directed network, and how that changes over time.

Importing this package adds its methods to ``igraph.Graph`` and ``graph_tool.Graph``, whether those
are imported before or after it. Each is also a function whose first argument is a graph or a data
frame.

>>> import agony_rs
>>> g = agony_rs.datasets.company()
>>> g.vs["rank"] = g.agony_fluc(lam=1)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from agony_rs import _plugin

__version__ = "0.3.0"

if TYPE_CHECKING:
    from agony_rs._public import *  # noqa: F403
    from agony_rs._public import __all__ as __all__
else:
    # The command starts sooner by importing only the parts that it uses.

    def __getattr__(name: str) -> object:
        if not name.startswith("_") or name in ("__all__", "_restore"):
            _load()
        if name not in globals():
            raise AttributeError(f"module 'agony_rs' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        _load()
        return sorted(globals().keys() - {"TYPE_CHECKING"})

    def _load() -> None:
        public = _import_module("agony_rs._public")
        names = [*public.__all__, "__all__", "_restore"]
        globals().update({name: getattr(public, name) for name in names})


_plugin.install()
