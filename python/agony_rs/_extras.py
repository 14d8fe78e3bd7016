"""Optional packages, imported only when a call needs them or an annotation is resolved.

With the lazy modules here, ``"pandas.DataFrame"`` is a real type for type checkers and
`typing.get_type_hints`, and yet ``import agony_rs`` loads none of them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["axes", "figure", "futures", "igraph", "pandas", "polars", "require"]


def require(module: str, extra: str) -> Any:
    """Imports a module of one of our extras, or says how to install it."""
    package = module.partition(".")[0]
    try:
        import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        raise ModuleNotFoundError(
            f"This needs {package}, which is not installed. Run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in a clone of agony-rs.',
            name=package,
        ) from None
    return import_module(module)


class _LazyModule:
    """Stands for a module. Where that is not installed, its types resolve to `Any`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # Tools that inspect our modules must not cause an import.
            raise AttributeError(attribute)
        try:
            return getattr(import_module(self._name), attribute)
        except ModuleNotFoundError:
            return Any


if TYPE_CHECKING:
    from concurrent import futures

    import igraph
    import pandas
    import polars
    from matplotlib import axes, figure
else:
    axes = _LazyModule("matplotlib.axes")
    figure = _LazyModule("matplotlib.figure")
    futures = _LazyModule("concurrent.futures")
    igraph = _LazyModule("igraph")
    pandas = _LazyModule("pandas")
    polars = _LazyModule("polars")
