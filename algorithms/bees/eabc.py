from algorithms.core.colony import (
    abandon_limit,
    food_sources,
    forage,
    guided_move,
    largest_pull,
    onlooker_rule,
    send_scout,
)
from algorithms.core.declaration import method
from algorithms.core.mutation_phase import mutation_phase, one_coordinate_mutation
from algorithms.core.population import random_population
from algorithms.core.search import Search, next_cycle


@method(
    "Tran, Wu, Wang and Deng 2015, Chinese Journal of Electronics 24(4):694-701",
    assumed="Known through Huang et al. 2019. Both kinds of bee make the GABC move, the mutation phase comes before "
    "the scout, and it changes one coordinate.",
)
def eabc(
    search: Search,
    population: int = food_sources(40, least=3),
    limit: int = abandon_limit(200),
    C: float = largest_pull(),
    one_coordinate: bool = one_coordinate_mutation(),
    onlookers: int = onlooker_rule("roulette"),
) -> None:
    """GABC with a mutation phase."""
    colony = random_population(search, population)
    while next_cycle(search):
        forage(search, colony, onlookers, guided_move, (search.best_x, C))
        mutation_phase(search, colony, one_coordinate)
        send_scout(search, colony, limit)
