import numpy as np

from algorithms.core.colony import abandon_limit, abc_move, choose_sources, food_sources, onlooker_rule, send_scout
from algorithms.core.declaration import method
from algorithms.core.mutation_phase import mutation_phase, one_coordinate_mutation
from algorithms.core.population import best_of_opposites, leader, try_coordinate
from algorithms.core.random import index, other, random_point, uniform
from algorithms.core.search import Search, next_cycle


@method("Huang, Zeng, Han and Wang 2019, An enhanced hybridized artificial bee colony algorithm, Algorithm 2")
def ehabc(
    search: Search,
    population: int = food_sources(40, least=3),
    limit: int = abandon_limit(200),
    one_coordinate: bool = one_coordinate_mutation(),
    onlookers: int = onlooker_rule("roulette"),
) -> None:
    """Enhanced hybridized ABC."""
    points = np.empty((population, search.dim))
    for i in range(population):
        random_point(search, points[i])
    colony = best_of_opposites(search, points)  # Algorithm 1
    while next_cycle(search):
        for i in range(population):
            abc_move(search, colony, i)  # eq. 2
        for i in choose_sources(search, colony, onlookers):  # eqs. 3 and 4
            j, k = index(search, search.dim), other(search, population, i)
            start, best = colony.x[k, j], colony.x[leader(colony), j]
            try_coordinate(search, colony, i, j, start + uniform(search) * (best - start))  # eq. 6
        mutation_phase(search, colony, one_coordinate)  # eq. 7
        send_scout(search, colony, limit)
