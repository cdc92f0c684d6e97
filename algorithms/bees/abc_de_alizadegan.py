from algorithms.core.colony import abandon_limit, food_sources, onlooker_rule, run_colony
from algorithms.core.declaration import method
from algorithms.core.differential import crossover_rate, mutate_around, mutate_rand_1, scale_factor, try_crossed
from algorithms.core.jit import inlined
from algorithms.core.parameters import flag
from algorithms.core.population import Population, random_population
from algorithms.core.search import Search


@inlined
def _move(search: Search, colony: Population, i: int, F: float, CR: float, from_best: bool) -> None:
    if from_best:
        mutate_around(search, colony.x, i, search.best_x, F, colony.candidate)
    else:
        mutate_rand_1(search, colony.x, i, F, colony.candidate)
    try_crossed(search, colony, i, CR)


@method(
    "Alizadegan, Meybodi and Asady 2012, Advances in Computer Science and Engineering 8(1); ABC-DE in Jadon et al.",
    assumed="Only the idea is known: both kinds of bee use DE. The strategy rand/1/bin, F and CR are guesses.",
)
def abc_de_alizadegan(
    search: Search,
    population: int = food_sources(25, least=4),
    limit: int = abandon_limit(),
    F: float = scale_factor(0.5),
    CR: float = crossover_rate(0.9),
    from_best: bool = flag(False, "mutate the best point rather than a random source"),
    onlookers: int = onlooker_rule("cycle"),
) -> None:
    """Alizadegan's ABC with differential evolution."""
    run_colony(search, random_population(search, population), limit, onlookers, _move, (F, CR, from_best))
