import numpy as np

from algorithms.core.colony import abandon_limit, abc_move, food_sources, forage, onlooker_rule, send_scout
from algorithms.core.declaration import method
from algorithms.core.parameters import flag
from algorithms.core.population import random_population, try_candidate
from algorithms.core.random import index, other, uniform
from algorithms.core.search import Search, copy, next_cycle


@method(
    "Yan, Zhu, Zou and Wang 2012, Neurocomputing 97:241-250; HABC in Huang et al. 2019",
    assumed="Known in outline. Binary tournaments fill a pool as large as the colony, every source is crossed, and "
    "the two weights are drawn independently for each coordinate.",
)
def habc_crossover(
    search: Search,
    population: int = food_sources(40, least=2),
    limit: int = abandon_limit(200),
    convex: bool = flag(False, "the weights add up to 1; independent ones pull toward the origin"),
    onlookers: int = onlooker_rule("roulette"),
) -> None:
    """ABC with arithmetic crossover."""
    colony, pool = random_population(search, population), np.empty((population, search.dim))
    while next_cycle(search):
        forage(search, colony, onlookers, abc_move, ())
        for i in range(population):
            a = index(search, population)
            b = other(search, population, a)
            copy(colony.x[a if colony.f[a] <= colony.f[b] else b], pool[i])
        for i in range(population):
            a = index(search, population)
            b = other(search, population, a)
            for j in range(search.dim):
                weight = uniform(search)
                colony.candidate[j] = weight * pool[a, j] + (1.0 - weight if convex else uniform(search)) * pool[b, j]
            try_candidate(search, colony, i)
        send_scout(search, colony, limit)
