from algorithms.core.colony import abandon_limit, abc_move, food_sources, onlooker_rule, run_colony
from algorithms.core.declaration import method
from algorithms.core.parameters import flag
from algorithms.core.population import random_population
from algorithms.core.search import Search


@method("Karaboga 2005, technical report TR06, Erciyes University; as stated in Jadon et al. 2017, Algorithm 1")
def abc(
    search: Search,
    population: int = food_sources(25, least=2),
    limit: int = abandon_limit(),
    onlookers: int = onlooker_rule("cycle"),
    accept_ties: bool = flag(False, "a trial as good as its source replaces it, as in Kang et al. 2013"),
) -> None:
    """Artificial bee colony."""
    run_colony(search, random_population(search, population, accept_ties), limit, onlookers, abc_move, ())
