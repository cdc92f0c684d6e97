from algorithms.core.colony import abandon_limit, choose_sources, food_sources, onlooker_rule, send_scout
from algorithms.core.declaration import method
from algorithms.core.differential import crossover_rate, try_crossed
from algorithms.core.pollination import (
    dithered_move,
    one_coordinate_reading,
    pollinate_globally,
    reversed_scale_range,
    scale_limit,
    switch_probability,
)
from algorithms.core.population import random_population
from algorithms.core.random import uniform
from algorithms.core.search import Search, next_cycle


@method(
    "Agarwal and Mehta 2019, International Journal of Bio-Inspired Computation 14(1):46-61, Algorithm 2",
    check=reversed_scale_range,
)
def abc_de_fp(
    search: Search,
    population: int = food_sources(40, least=4),
    limit: int = abandon_limit(),
    p: float = switch_probability(),
    F_min: float = scale_limit(0.2),
    F_max: float = scale_limit(0.8),
    CR: float = crossover_rate(0.7),
    one_coordinate: bool = one_coordinate_reading(),
    onlookers: int = onlooker_rule("one_pass_share"),
) -> None:
    """ABC with differential evolution and flower pollination.

    As Algorithm 2 is written, each source gets an onlooker with probability fit / Σ fit: one a cycle on average.
    The Lévy step is Yang's (2012). Each trial draws one F, the single factor of eq. 5.
    """
    rate = 0.0 if one_coordinate else CR
    colony = random_population(search, population)
    while next_cycle(search):
        for i in range(population):
            dithered_move(search, colony, i, F_min, F_max, rate)  # eqs. 5 and 6
        for i in choose_sources(search, colony, onlookers):  # eq. 3
            if uniform(search) > p:  # Algorithm 1
                pollinate_globally(search, colony, i)  # eq. 7
                try_crossed(search, colony, i, rate)
            else:
                dithered_move(search, colony, i, F_min, F_max, rate)
        send_scout(search, colony, limit)
