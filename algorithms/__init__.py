"""Compiled global optimisers behind one function, `minimize`."""

from algorithms.front import minimize
from algorithms.registry import adapters, available, get_method

__all__ = ["adapters", "available", "get_method", "minimize"]
