from algorithms.core.colony import abandon_limit, abc_move, choose_sources, food_sources, onlooker_rule, send_scout
from algorithms.core.declaration import method
from algorithms.core.differential import crossover_rate, rand_1_move, scale_factor
from algorithms.core.population import random_population
from algorithms.core.search import Search, next_cycle


@method(
    "Abdullah, Deris and Mohamad 2013, ICIC Express Letters Part B 4(1):1-6",
    assumed="Only the idea is known: employed bees use DE. The strategy rand/1/bin, F and CR are guesses, and the "
    "other phases are ABC's.",
)
def debco(
    search: Search,
    population: int = food_sources(25, least=4),
    limit: int = abandon_limit(),
    F: float = scale_factor(0.5),
    CR: float = crossover_rate(0.9),
    onlookers: int = onlooker_rule("cycle"),
) -> None:
    """Differential evolution bee colony optimisation."""
    colony = random_population(search, population)
    while next_cycle(search):
        for i in range(population):
            rand_1_move(search, colony, i, F, CR)
        for i in choose_sources(search, colony, onlookers):
            abc_move(search, colony, i)
        send_scout(search, colony, limit)
