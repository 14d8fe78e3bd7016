"""Optional packages, imported only by the call that needs them."""

from importlib import import_module
from typing import Any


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
