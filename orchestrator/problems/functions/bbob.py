"""The 24 noiseless BBOB functions (instance 1), through the optional package `ioh`."""

from functools import partial
from typing import Any

from algorithms.errors import SettingError
from orchestrator.problems.definition import Definition, define


def _problem(number: int, dim: int, _: int = 0) -> Any:
    try:
        import ioh
    except ImportError:
        raise SettingError("The BBOB functions need a package that is not installed. Run: pip install ioh") from None
    return ioh.get_problem(number, instance=1, dimension=dim, problem_class=ioh.ProblemClass.BBOB)


def _optimum(number: int, field: str, dim: int) -> Any:
    return getattr(_problem(number, dim).optimum, field)


for _k in range(1, 25):
    define(
        Definition(
            f"bbob_f{_k}",
            partial(_problem, _k),
            __name__,
            "Hansen et al. 2009, through ioh",
            (-5, 5),
            partial(_optimum, _k, "x"),
            partial(_optimum, _k, "y"),
            smallest_dim=2,
            largest_dim=640,
            unshiftable="its instance is already shifted, and penalised outside its box",
        )
    )
