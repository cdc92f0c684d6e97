import math

import numpy as np

from algorithms.core.arrays import Integers, Vector
from algorithms.core.declaration import method
from algorithms.core.differential import add_difference
from algorithms.core.jit import inlined
from algorithms.core.parameters import integer, probability
from algorithms.core.population import empty_population, leader, random_population, ranking, select
from algorithms.core.random import normal, uniform
from algorithms.core.search import Search, clip_point, copy, evaluate, next_cycle, width


@inlined
def _has_converged(values: Vector, best: Integers) -> bool:
    mean = squares = 0.0
    for i in best:
        mean += values[i] / len(best)
    for i in best:
        squares += (values[i] - mean) * (values[i] - mean)
    return math.sqrt(squares / len(best)) < 1e-4


@method(
    "Kao and Zahara 2008, Applied Soft Computing 8(2):849-857",
    assumed="The structure is known through one implementation, the formulas from memory. Particles follow their own "
    "best, speeds are limited to the box's width, and it restarts when the best dim + 1 values have an SD below 1e-4.",
)
def ga_pso(
    search: Search,
    population: int = integer(None, "members", least=4, derived=("4 × dim", lambda dim, _: 4 * dim)),
    mutation: float = probability(0.2, "chance that a child mutates"),
) -> None:
    """Hybrid of a genetic algorithm and PSO."""
    swarm, memory = random_population(search, population), empty_population(search, population)
    x, v, first, half = swarm.x, np.empty((population, search.dim)), swarm.candidate, population // 2
    for i in range(population):
        select(memory, i, x[i], swarm.f[i])
        for j in range(search.dim):
            v[i, j] = 0.0
    while next_cycle(search):
        order = ranking(swarm.f)
        if _has_converged(swarm.f, order[: search.dim + 1]):
            return
        copy(x[order[0]], first)
        for place, i in enumerate(order):
            if place < half:  # cross with the next in rank
                mate = x[order[place + 1]] if place + 1 < half else first
                add_difference(x[i], mate, uniform(search), x[i], mate)
                if uniform(search) < mutation:
                    for j in range(search.dim):
                        x[i, j] += uniform(search) * normal(search)
            else:
                w, best = 0.5 + uniform(search) / 2, memory.x[leader(memory)]
                for j in range(search.dim):
                    pull = uniform(search) * (memory.x[i, j] - x[i, j]) + uniform(search) * (best[j] - x[i, j])
                    v[i, j] = min(width(search, j), max(-width(search, j), w * v[i, j] + 2.0 * pull))
                    x[i, j] += v[i, j]
            clip_point(search, x[i])
            swarm.f[i] = evaluate(search, x[i])
            select(memory, i, x[i], swarm.f[i])
