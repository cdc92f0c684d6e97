"""A solver in plain Python, `solve(fun, lower, upper, budget, rng, **params)`, under the same accounting."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from algorithms.core.arrays import VECTOR, Vector
from algorithms.core.declaration import Method
from algorithms.core.jit import Native, build_once
from algorithms.core.parameters import Parameter
from algorithms.core.search import Search, evaluate
from algorithms.errors import SettingError

_LEADING_ARGUMENTS = 5

Objective = Callable[[ArrayLike], float]


class RunOver(BaseException):
    """Unwinds a solver whose run has ended. Not an `Exception`, so that a solver's own handlers let it pass."""


def clipped(fun: Objective, lower: Vector, upper: Vector) -> Objective:
    """For libraries whose rescaling can round past a bound, and which cannot take an infinite value."""
    return lambda x: min(fun(np.fmin(np.fmax(x, lower), upper)), 1e150)


def _evaluate() -> Native:
    return build_once(evaluate, Search._numba_type_, VECTOR)


@dataclass(frozen=True)
class PythonMethod(Method):
    library: str = ""  # the module that an adapter calls

    @cached_property
    def _signature(self) -> inspect.Signature:
        signature = inspect.signature(self.function)
        try:
            signature.bind_partial(*range(_LEADING_ARGUMENTS))
        except TypeError:
            raise SettingError(
                f"A solver takes (fun, lower, upper, budget, rng, **params), but {self.name} takes {signature}."
            ) from None
        return signature

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        leading = self._signature.bind_partial(*range(_LEADING_ARGUMENTS)).arguments
        return {
            name: argument.default if isinstance(argument.default, Parameter) else Parameter(object, argument.default)
            for name, argument in self._signature.parameters.items()
            if name not in leading and argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL)
        }

    @property
    def fidelity(self) -> str:
        return "adapter" if self.library else super().fidelity

    def accepts(self, name: str) -> bool:
        takes_any = any(argument.kind is argument.VAR_KEYWORD for argument in self._signature.parameters.values())
        return takes_any or name in self.parameters

    def validate(self, given: Mapping[str, Any]) -> dict[str, Any]:
        if self.library and find_spec(self.library.partition(".")[0]) is None:
            raise SettingError(f"{self.name} needs a package that is not installed. Run: pip install {self.library}")
        return super().validate(given)

    def prepare(self) -> None:
        _evaluate()
        if self.library:
            __import__(self.library)

    def run(self, search: Search, settings: Mapping[str, Any], seed: int) -> None:
        counted, shape = _evaluate().call, (search.dim,)

        def fun(x: ArrayLike) -> float:
            if search.over:
                raise RunOver
            point = np.array(x, dtype=np.float64)
            if point.shape != shape:
                raise ValueError(f"fun takes one point of shape {shape}, not an array of shape {point.shape}")
            value = counted(search, point)
            if search.strayed:
                raise RunOver
            return value

        box = search.lower.copy(), search.upper.copy()
        with suppress(RunOver):
            self.function(fun, *box, search.budget, np.random.default_rng(seed), **settings)
        if not search.evaluations and not search.strayed:
            raise RuntimeError(f"{self.name} returned without evaluating a point")
