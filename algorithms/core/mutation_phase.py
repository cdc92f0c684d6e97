"""The mutation phase that EABC introduced and EHABC adopts (Huang et al. 2019, eq. 7)."""

from typing import Any

from algorithms.core.jit import compiled, inlined
from algorithms.core.parameters import flag
from algorithms.core.population import Population, try_candidate, try_coordinate
from algorithms.core.random import index, two_others, uniform
from algorithms.core.search import Search


def one_coordinate_mutation() -> Any:
    return flag(True, "the mutation changes one coordinate, as eq. 2 does, rather than all; the text does not say")


@inlined
def _mutated(search: Search, colony: Population, i: int, k1: int, k2: int, j: int) -> float:
    # The equation has no base point, so it pulls toward the origin as the colony contracts.
    x = colony.x
    return uniform(search) * (x[i, j] - x[k1, j]) + uniform(search) * (search.best_x[j] - x[k2, j])


@compiled
def mutation_phase(search: Search, colony: Population, one_coordinate: bool) -> None:
    for i in range(colony.size):
        k1, k2 = two_others(search, colony.size, i)
        if one_coordinate:
            j = index(search, search.dim)
            try_coordinate(search, colony, i, j, _mutated(search, colony, i, k1, k2, j))
        else:
            for j in range(search.dim):
                colony.candidate[j] = _mutated(search, colony, i, k1, k2, j)
            try_candidate(search, colony, i)
