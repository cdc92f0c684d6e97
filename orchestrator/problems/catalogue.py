"""Finds a problem by name: a built-in one, or a user's `file.py:function`."""

import hashlib
from functools import cache
from typing import Any

from algorithms.core.parameters import flag, integer, real
from algorithms.core.sources import digest, module_fingerprint
from algorithms.errors import SettingError, unknown
from orchestrator.problems import functions
from orchestrator.problems.definition import DATA, DEFINITIONS, Definition
from orchestrator.problems.problem import Problem
from orchestrator.user_code import is_reference, materialise, read

DEFAULT_DIM = 30


def available() -> list[str]:
    """The names of the built-in functions."""
    return list(DEFINITIONS)


def users_definition(name: str, function: Any) -> Definition:
    if not callable(function):
        raise SettingError(f"{name} is not a function.")
    return Definition(name, lambda *_: function, "", "user's own", unshiftable="its optimiser is not known")


def get_definition(name: str) -> Definition:
    if is_reference(name):
        return users_definition(name, materialise(read(name)))
    if name not in DEFINITIONS:
        raise unknown("function", name, DEFINITIONS)
    return DEFINITIONS[name]


def default_dim(definition: Definition) -> int:
    if definition.supports(DEFAULT_DIM):
        return DEFAULT_DIM
    return definition.dims[-1] if definition.dims else DEFAULT_DIM - DEFAULT_DIM % definition.dim_step


def get_problem(
    name: str, dim: int | None = None, *, bounds: Any = None, optimum: float | None = None, shift: bool = False
) -> Problem:
    """A callable problem with `bounds`, `optimum` and `optimiser`.

    >>> problem = get_problem("cec2014_f9", 30)
    >>> problem(problem.optimiser), problem.optimum
    (900.0, 900.0)

    Args:
        name: One of `available()`, or `file.py:function`.
        dim: By default 30, or the function's own.
        bounds: One (low, high) pair, or one for each coordinate, in place of the function's usual box.
        optimum: The lowest value, where it is not built in.
        shift: Move the optimum to a fixed place away from the centre and the diagonal.
    """
    definition = get_definition(name)
    dim = default_dim(definition) if dim is None else integer(None, least=1).check("dim", dim)
    optimum = None if optimum is None else real(0).check("optimum", optimum)
    return Problem(definition, dim, bounds, optimum, flag(False).check("shift", shift))


@cache
def _data_fingerprint() -> str:
    files = (DATA / "cec2014.npz", DATA / "constants.json")
    return digest(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)


def built_in_fingerprint(definition: Definition) -> str:
    """Changes when the code or the data behind a function does."""
    uses_data = definition.module in (
        functions.cec2014.__name__,
        functions.cec2005.__name__,
        functions.tabulated.__name__,
    )
    modules = (definition.module, Problem.__module__)
    return digest([*map(module_fingerprint, modules), _data_fingerprint() if uses_data else ""])
