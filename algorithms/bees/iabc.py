import numpy as np

from algorithms.core.arrays import Matrix
from algorithms.core.colony import abandon_limit, food_sources, onlooker_rule, run_colony
from algorithms.core.declaration import method
from algorithms.core.jit import compiled, inlined
from algorithms.core.parameters import probability
from algorithms.core.population import Population, best_of_opposites, try_coordinate
from algorithms.core.random import between, index, two_others, uniform
from algorithms.core.search import Search, clip, width

_CHAOS_STEPS = 300


@compiled
def _chaotic_points(search: Search, count: int) -> Matrix:
    points = np.empty((count, search.dim))
    for i in range(count):
        for j in range(search.dim):
            chaos = uniform(search)
            for _ in range(_CHAOS_STEPS):
                chaos = 4.0 * chaos * (1.0 - chaos)
            points[i, j] = clip(search, j, search.lower[j] + chaos * width(search, j))
    return points


@inlined
def _move(search: Search, colony: Population, i: int, p: float) -> None:
    j, x = index(search, search.dim), colony.x
    r1, r2 = two_others(search, colony.size, i)
    base = search.best_x[j] if uniform(search) < p else x[r1, j]  # best/1 or rand/1
    try_coordinate(search, colony, i, j, base + between(search, -1.0, 1.0) * (x[i, j] - x[r2, j]))


@method(
    "Gao and Liu 2011, Information Processing Letters 111(17):871-882",
    assumed="Known in outline. The start uses the logistic map, a move changes one coordinate, p selects the best/1 "
    "rule, and onlookers and scouts are kept.",
)
def iabc(
    search: Search,
    population: int = food_sources(25, least=3),
    limit: int = abandon_limit(),
    p: float = probability(0.25, "chance of the best/1 rule rather than rand/1"),
    onlookers: int = onlooker_rule("roulette"),
) -> None:
    """Improved ABC, with a chaotic opposition start."""
    colony = best_of_opposites(search, _chaotic_points(search, population))
    run_colony(search, colony, limit, onlookers, _move, (p,))
