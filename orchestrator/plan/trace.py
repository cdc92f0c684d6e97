"""What a run records on its way, at a size that does not grow with the budget."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orchestrator.plan.competitions import CEC2022, CEC_PERCENTS, at_percent, competition_of

# Errors whose first hit is recorded: powers of ten from 1e10, then COCO's 51 targets from 1e2 to 1e-8.
LADDER = np.array([10.0**k for k in range(10, 2, -1)] + [10.0 ** (k / 5) for k in range(10, -41, -1)])


def _grid(budget: int, official: list[int], logarithmic: int) -> NDArray[np.int64]:
    linear = [at_percent(budget, percent) for percent in (*CEC_PERCENTS, *range(5, 100, 10))]
    return np.unique(
        [*official, *linear, *(min(budget, round(budget ** (k / logarithmic))) for k in range(logarithmic))]
    )


@lru_cache(maxsize=256)
def checkpoints(budget: int, function: str = "", dim: int = 0) -> NDArray[np.int64]:
    """At most 64 evaluation counts: CEC's, every 5 % of the budget, and the rest on a logarithmic scale."""
    if competition_of(function) == CEC2022:
        return _grid(budget, CEC2022.checkpoints(dim, budget), 25)
    return _grid(budget, [], 40)


def value_at(optimum: float, error: float) -> float:
    """The largest value whose error, as computed, is at most `error`."""
    value = optimum + error
    while value - optimum > error:
        value = math.nextafter(value, -math.inf)
    return value


def lowest_sound_error(optimum: ArrayLike, dim: ArrayLike = 0) -> Any:
    """How far below zero rounding can take an error. Anything lower means that the optimum is wrong."""
    size = np.fmax(np.abs(optimum), np.divide(dim, 100))
    return -1e-10 * np.fmax(1.0, size)
