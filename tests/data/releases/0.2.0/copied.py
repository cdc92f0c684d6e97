from algorithms.core.colony import (
    abandon_limit,
    choose_sources,
    food_sources,
    guided_move,
    largest_pull,
    onlooker_rule,
    send_all_scouts,
)
from algorithms.core.declaration import method
from algorithms.core.differential import crossover_rate, mutate_around, scale_factor, try_crossed
from algorithms.core.population import leader, random_population
from algorithms.core.search import Search, next_cycle


@method("Jadon, Tiwari, Sharma and Bansal 2017, Applied Soft Computing 58:11-24, Algorithm 4")
def habcde(
    search: Search,
    population: int = food_sources(25, least=3),
    limit: int = abandon_limit(),
    F: float = scale_factor(0.7),
    CR: float = crossover_rate(0.6),
    C: float = largest_pull(),
    onlookers: int = onlooker_rule("one_pass"),
) -> None:
    """Hybrid ABC with differential evolution.

    Algorithm 4 passes over the sources once; `onlookers=cycle` goes round until every onlooker is placed, as
    the usual ABC program does. Eq. 3 uses the fitness 1/(1 + f), since the paper's -f gives no probabilities.
    """
    colony = random_population(search, population)
    while next_cycle(search):
        for i in range(population):
            guided_move(search, colony, i, colony.x[leader(colony)], C)  # eq. 7
        for i in choose_sources(search, colony, onlookers):  # eq. 3
            mutate_around(search, colony.x, i, colony.x[leader(colony)], F, colony.candidate)  # eq. 4
            try_crossed(search, colony, i, CR)  # eqs. 5 and 6
        send_all_scouts(search, colony, limit)
