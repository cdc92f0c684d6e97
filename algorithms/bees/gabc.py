from algorithms.core.colony import abandon_limit, food_sources, guided_move, largest_pull, onlooker_rule, run_colony
from algorithms.core.declaration import method
from algorithms.core.population import random_population
from algorithms.core.search import Search


@method("Zhu and Kwong 2010, Applied Mathematics and Computation 217(7):3166-3173")
def gabc(
    search: Search,
    population: int = food_sources(25, least=2),
    limit: int = abandon_limit(),
    C: float = largest_pull(),
    onlookers: int = onlooker_rule("cycle"),
) -> None:
    """Gbest-guided ABC."""
    run_colony(search, random_population(search, population), limit, onlookers, guided_move, (search.best_x, C))
