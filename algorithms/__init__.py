"""Compiled global optimisers behind one function, `minimize`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from algorithms.errors import SettingError
    from algorithms.front import minimize
    from algorithms.registry import adapters, available, get_method

__all__ = ["SettingError", "adapters", "available", "get_method", "minimize"]


def __getattr__(name: str) -> Any:
    # On first use, so that code which only needs `algorithms.errors` does not wait for Numba.
    if name not in __all__:
        raise AttributeError(f"module 'algorithms' has no attribute {name!r}")
    home = {"SettingError": "errors", "minimize": "front"}.get(name, "registry")
    return getattr(import_module(f"algorithms.{home}"), name)
